#include "coordinator/master/proofs.h"

#include "coordinator/master/state.h"
#include "coordinator/pool/penalties.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "core/simplex/simplex.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* The margins that the search for an interior point tries, relative to the size of x. */
static const double MARGINS[] = {1e-1, 1e-3, 1e-5};
enum { INTERIOR_STEPS = 40 };

static double *unscale(const Region *region, const double *z, double *x) {
    for (int j = 0; j < region->dimension; j++)
        x[j] = z[j] * region->scale[j] + 0.0;
    return x;
}

static double *unscale_duals(Search *search, const double *dual) {
    const Region *region = &search->region;
    for (int i = 0; i < region->model->master.matrix.rows; i++)
        search->row_dual[i] =
            dual[i] * region->row_factor[i] * region->value_unit / region->model->units.row[i];
    return search->row_dual;
}

static int fill(Search *search, const Recipe *recipe) {
    Pool *pool = &search->run->pool;
    return pool->setup.solution ? pool_fill_solution(pool, recipe) : RAVINE_OK;
}

int give_solution(Search *search, bool with_values, bool with_duals) {
    const Region *region = &search->region;
    const Proof *proof = &search->proof;
    BlockSolution master = {0};
    if (with_values)
        master.primal = unscale(region, search->best.z, search->candidate);
    if (with_duals)
        master.dual = unscale_duals(search, proof->row_dual);
    if (with_duals && program_is_quadratic(&region->program))
        master.dual_point = unscale(region, proof->point, search->scratch);
    return fill(search, &(Recipe){.values = with_values ? VALUES_BEST : VALUES_NONE,
                                  .master = &master,
                                  .has_duals = with_duals,
                                  .weights = proof->weights,
                                  .weight_count = with_duals ? proof->weight_count : 0});
}

static int solve_region(Search *search, Simplex *simplex, Status *status) {
    for (int j = 0; j < search->n; j++)
        simplex_set_cost(simplex, j, 0);
    LpStatus outcome;
    TRY(simplex_solve(simplex, &outcome));
    if (outcome == LP_OPTIMAL) {
        vector_copy(search->n, simplex_primal(simplex), search->candidate);
        return RAVINE_OK;
    }
    *status = outcome == LP_INFEASIBLE ? STATUS_INFEASIBLE : STATUS_STALLED;
    if (outcome != LP_INFEASIBLE)
        return RAVINE_OK;
    BlockSolution master = {.dual = unscale_duals(search, simplex_dual(simplex))};
    return fill(search, &(Recipe){.master = &master, .has_duals = true});
}

int enter_region(Search *search, Status *status) {
    ProjectionStatus projected;
    TRY(region_project(&search->region, search->candidate, &projected));
    if (projected == PROJECTION_FOUND)
        return RAVINE_OK;
    Simplex *simplex;
    TRY(simplex_create(search->context, &search->region.program, &simplex));
    int code = solve_region(search, simplex, status);
    simplex_destroy(simplex);
    return code;
}

/* Sweeps once more with records, which hold the block's ray. */
static int record_rays(Search *search, const double *z) {
    Run *run = search->run;
    SweepRequest request = {
        .id = ++run->sweep_id, .goal = search->goal, .record = true, .seconds = INFINITY};
    TRY(pool_sweep(&run->pool, &request, z, NULL, NULL, &search->tally));
    run_setup(run)->result->block_solves += search->tally.solves;
    return RAVINE_OK;
}

static int conclude_empty(Search *search, Status *status) {
    *status = STATUS_INFEASIBLE;
    TRY(record_rays(search, search->last.z));
    vector_fill(search->region.program.matrix.rows, 0, search->row_dual);
    BlockSolution master = {.dual = search->row_dual};
    return fill(search, &(Recipe){.master = &master, .has_duals = true, .farkas = true});
}

int decide_by_block(Search *search, Status *status) {
    if (search->state == SEARCH_EMPTY_BLOCK)
        return conclude_empty(search, status);
    TRY(decide_feasibility(search->run, status));
    if (*status != STATUS_UNSOLVED)
        return RAVINE_OK;
    *status = search->run->feasible ? STATUS_UNBOUNDED : STATUS_STALLED;
    if (*status != STATUS_UNBOUNDED)
        return RAVINE_OK;
    TRY(record_rays(search, search->last.z));
    vector_fill(search->n, 0, search->candidate);
    BlockSolution master = {.primal = search->candidate};
    return fill(search, &(Recipe){.values = VALUES_RAY, .master = &master});
}

static int search_from(Search *search, const double *z, int step_limit) {
    vector_copy(search->n, z, search->candidate);
    TRY(search_begin(search));
    return search_finish(search, step_limit);
}

static int seek_feasibility(Run *run, Search *search, Status *status) {
    TRY(search_create(run, GOAL_FEASIBILITY, search));
    search->phase = "feasibility";
    search->record = true;
    TRY(search_from(search, run->search.centre.z, INT_MAX));
    if (search->state == SEARCH_EMPTY_BLOCK)
        return conclude_empty(search, status);
    if (search->state == SEARCH_STOPPED)
        *status = STATUS_LIMIT;
    if (!(search->proof.bound > CONFLICT_TOLERANCE * search->proof.size) || run->feasible ||
        search->centre.miss <= FEASIBILITY_TOLERANCE)
        return RAVINE_OK;
    *status = STATUS_INFEASIBLE;
    return give_solution(search, false, true);
}

int decide_feasibility(Run *run, Status *status) {
    if (run->feasible || run->feasibility_checked)
        return RAVINE_OK;
    run->feasibility_checked = true;
    Search search = {0};
    int code = seek_feasibility(run, &search, status);
    search_free(&search);
    return code;
}

static int seek_direction(Run *run, Search *search, Status *status) {
    TRY(search_create(run, GOAL_RECESSION, search));
    search->phase = "direction";
    search->record = true;
    /* The way that the centre has gone is a good first guess. */
    const double *centre = run->search.centre.z;
    vector_add(search->n, 1 / point_size(search->n, centre), centre, search->candidate);
    Status entered = STATUS_UNSOLVED;
    TRY(enter_region(search, &entered));
    if (entered == STATUS_UNSOLVED)
        TRY(search_from(search, search->candidate, INT_MAX));
    if (search->state == SEARCH_STOPPED)
        *status = STATUS_LIMIT;
    if (search->state == SEARCH_UNBOUNDED_BLOCK)
        return decide_by_block(search, status);
    if (search->state != SEARCH_FOUND)
        return RAVINE_OK;
    TRY(decide_feasibility(run, status));
    if (*status != STATUS_UNSOLVED)
        return RAVINE_OK;
    *status = run->feasible ? STATUS_UNBOUNDED : STATUS_STALLED;
    return run->feasible ? give_solution(search, true, false) : RAVINE_OK;
}

/* The coefficients that a long way has inflated would hide a direction's fall in their noise. */
static int seek_direction_afresh(Run *run, Search *search, double *penalties, Status *status) {
    int count = run_setup(run)->model->block_count;
    vector_fill(count, run->usual_penalty, penalties + count);
    TRY(pool_list_penalties(&run->pool, penalties, NULL));
    TRY(pool_set_penalties(&run->pool, penalties + count));
    TRY(seek_direction(run, search, status));
    return pool_set_penalties(&run->pool, penalties);
}

int decide_boundedness(Run *run, Status *status) {
    /* The recession of a callback is not known. */
    if (run->recession_checked || run->has_functions || run->search.proof.bound > -INFINITY)
        return RAVINE_OK;
    run->recession_checked = true;
    Search search = {0};
    double *penalties = allocate(run_setup(run)->model->block_count, 2 * sizeof(double));
    int code = penalties ? seek_direction_afresh(run, &search, penalties, status)
                         : FAIL_MEMORY(run_setup(run)->context);
    free(penalties);
    search_free(&search);
    return code;
}

int try_interior(Run *run, const double *z) {
    int flat_rows;
    TRY(pool_anchor(&run->pool, z, &run->has_interior, &flat_rows));
    vector_copy(run->pool.dimension, z, run->interior);
    run->feasible |= run->has_interior && flat_rows == 0;
    if (run->has_interior && flat_rows > 0 && run_options(run)->treatment == TREATMENT_CONIC)
        log_info(run_setup(run)->context, "%d rows have no interior, and keep the sum penalty",
                 flat_rows);
    /* Laptin's test need not ever pass while such rows are violated. */
    run->interior_is_strict = run->has_interior && flat_rows == 0;
    return RAVINE_OK;
}

static int seek_interior(Run *run, Search *search, double margin) {
    TRY(search_create(run, GOAL_FEASIBILITY, search));
    const double *start = run->search.candidate;
    search->phase = "interior";
    search->margin = margin * point_size(search->n, start);
    TRY(search_from(search, start, INTERIOR_STEPS));
    return search->state == SEARCH_FOUND ? try_interior(run, search->best.z) : RAVINE_OK;
}

int find_interior(Run *run) {
    const Model *model = run_setup(run)->model;
    run->interior_checked = true;
    for (int j = 0; model->interior && j < run->pool.dimension; j++)
        run->interior[j] = model->interior[j] / run->pool.units.column[j];
    if (model->interior)
        TRY(try_interior(run, run->interior));
    for (int i = 0; i < COUNT_OF(MARGINS) && !run->has_interior; i++) {
        Search search = {0};
        int code = seek_interior(run, &search, MARGINS[i]);
        search_free(&search);
        TRY(code);
    }
    if (!run->has_interior)
        log_info(run_setup(run)->context,
                 "No interior point was found, so the sum penalty and the residual rule stand in");
    return RAVINE_OK;
}

#include "coordinator/rows/priced.h"

#include "coordinator/claims/measure.h"
#include "coordinator/master/drivers/run.h"
#include "coordinator/rows/dual_model.h"
#include "coordinator/rows/numbering.h"
#include "coordinator/rows/share_model.h"
#include "coordinator/units/units.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A run whose point fails on the original rows goes on with a smaller gap: so many in all. */
enum { MOST_RUNS = 4 };
#define TIGHTENING 0.1

/* The master keeps dense matrices of this order: 800 MB each. */
enum { MOST_LINKING = 10000 };

typedef enum {
    BY_PRICES,
    BY_PRICES_COSTLESS, /* looks for any feasible point */
    BY_SHARES
} Route;

typedef struct {
    const Task *outer;
    Route route;
    bool hides_remote;
    DualModel dual;
    Model shared;
    Options options; /* a shallow copy */
    Run *run;
    Result result; /* of the run in hand */
    Result blank;  /* the caller's, before anything was known */
    Result spent;  /* the counts of the runs before it */
} Restated;

static double relative_gap(const Result *result) {
    return fabs(result->objective - result->bound) / larger(1, fabs(result->objective));
}

static void add_counts(Result *sum, const Result *a, const Result *b) {
    sum->sweeps = a->sweeps + b->sweeps;
    sum->block_solves = a->block_solves + b->block_solves;
    sum->penalty_increases = a->penalty_increases + b->penalty_increases;
    sum->evaluations = a->evaluations + b->evaluations;
    sum->seconds = (Seconds){.read = sum->seconds.read,
                             .start = a->seconds.start + b->seconds.start,
                             .blocks = a->seconds.blocks + b->seconds.blocks,
                             .master = a->seconds.master + b->seconds.master,
                             .bound = a->seconds.bound + b->seconds.bound};
}

/* Feasible prices give the bound. The dual's own bound is the cost of the point to be recovered. */
static void publish(const Restated *restated) {
    const Result *inner = &restated->result;
    Result *result = restated->outer->result;
    add_counts(result, &restated->spent, inner);
    memcpy(result->method, inner->method, sizeof result->method);
    result->phase = restated->route == BY_PRICES_COSTLESS ? "feasibility" : inner->phase;
    result->sweep_value = inner->sweep_value;
    result->sweep_violation = inner->sweep_violation;
    result->largest_penalty = inner->largest_penalty;
    result->objective = restated->route == BY_SHARES   ? inner->objective
                        : restated->route == BY_PRICES ? inner->bound
                                                       : NAN;
    result->bound = restated->route == BY_SHARES ? inner->bound : NAN;
    if (restated->route == BY_PRICES && inner->max_violation <= NOISE_TOLERANCE)
        result->bound = inner->objective;
    result->gap = relative_gap(result);
}

static int observe(void *data) {
    const Restated *restated = data;
    publish(restated);
    return restated->outer->observe ? restated->outer->observe(restated->outer->data) : RAVINE_OK;
}

static void forget_run_result(Restated *restated) {
    Result *inner = &restated->result;
    free(inner->linking);
    free(inner->penalties);
    free(inner->multipliers);
    *inner = restated->blank;
}

/* Collective. */
static int recover(const Restated *restated, const Solution *found, Solution *solution) {
    const Task *outer = restated->outer;
    Status status = restated->result.status;
    if (restated->route == BY_SHARES)
        return share_model_recover(outer->model, &restated->shared, outer->ranks, found, status,
                                   solution);
    return dual_model_recover(&restated->dual, outer->ranks, found, status, solution);
}

/* Collective. Runs the master, and fills `solution` for the original. */
static int run_once(Restated *restated, const double *start, Solution *solution) {
    const Task *outer = restated->outer;
    add_counts(&restated->spent, &restated->spent, &restated->result);
    forget_run_result(restated);
    solution_clear(solution);
    if (outer->options->sweep_limit >= 0)
        restated->options.sweep_limit =
            larger_int(0, outer->options->sweep_limit - restated->spent.sweeps);
    Solution found = {0};
    Task task = *outer;
    task.options = &restated->options;
    task.model = restated->route == BY_SHARES ? &restated->shared : &restated->dual.model;
    task.result = &restated->result;
    task.solution = &found;
    task.proofs_only = false;
    task.start = restated->run ? NULL : start;
    task.strict = true;
    task.observe = observe;
    task.data = restated;
    TRY(units_find(task.model, task.ranks));
    int code = run_solve(&task, &restated->run);
    restated->options.resume = NULL;
    publish(restated);
    if (code == RAVINE_OK)
        code = recover(restated, &found, solution);
    arena_free(&found.arena);
    return code;
}

/* Collective. Whether the solution ends the search. */
static int measure(const Restated *restated, const Solution *solution, bool *settled) {
    const Task *outer = restated->outer;
    Figures figures;
    TRY(measure_point(outer->model, outer->ranks, solution, &figures));
    *settled = restated->route == BY_PRICES_COSTLESS
                   ? claim_feasible(figures)
                   : claim_optimal(outer->model, outer->options->gap, figures);
    return RAVINE_OK;
}

/* Collective. With prices, "unbounded" only says that the dual is infeasible. */
static int search(Restated *restated, const double *start, Solution *solution) {
    Result *result = restated->outer->result;
    for (int runs = 0; runs < MOST_RUNS; runs++) {
        TRY(run_once(restated, start, solution));
        Status status = restated->result.status;
        if (status == STATUS_INFEASIBLE || status == STATUS_UNBOUNDED) {
            bool infeasible = (status == STATUS_INFEASIBLE) == (restated->route == BY_SHARES);
            result->status = infeasible ? STATUS_INFEASIBLE : STATUS_UNBOUNDED;
            result->objective = result->bound = result->gap = result->max_violation = NAN;
            return RAVINE_OK;
        }
        bool settled;
        TRY(measure(restated, solution, &settled));
        result->status = settled ? STATUS_OPTIMAL : status;
        if (settled || status != STATUS_OPTIMAL)
            return RAVINE_OK;
        restated->options.gap = TIGHTENING * smaller(restated->options.gap, FEASIBILITY_TOLERANCE);
    }
    result->status = STATUS_STALLED;
    return RAVINE_OK;
}

/* Collective. A start gives x, and leaves the shares open. */
static int solve_by_shares(Restated *restated, Solution *solution) {
    const Task *outer = restated->outer;
    restated->route = BY_SHARES;
    TRY(share_model_build(outer->model, outer->ranks, &restated->shared));
    int count = restated->shared.master.matrix.columns;
    double *start = NEW(double, count);
    int code = ranks_agree(outer->ranks, start ? RAVINE_OK : FAIL_MEMORY(outer->context));
    if (code == RAVINE_OK && outer->start) {
        vector_fill(count, NAN, start);
        vector_copy(outer->model->master.matrix.columns, outer->start, start);
    }
    if (code == RAVINE_OK)
        code = search(restated, outer->start ? start : NULL, solution);
    free(start);
    return code;
}

static int search_prices(Restated *restated, Route route, Solution *solution) {
    run_destroy(restated->run);
    restated->run = NULL;
    restated->route = route;
    dual_model_free(&restated->dual);
    DualForm form = {route == BY_PRICES_COSTLESS, restated->hides_remote};
    TRY(dual_model_build(restated->outer->model, restated->outer->ranks, form, &restated->dual));
    return search(restated, NULL, solution);
}

/* Collective. A remote bound would be a huge cost in the dual, so such bounds come in only if the
 * model has no optimum within them otherwise, or if the checkpoint was made with them. */
static int search_with_costs(Restated *restated, Solution *solution) {
    const Task *outer = restated->outer;
    restated->hides_remote = true;
    int code = search_prices(restated, BY_PRICES, solution);
    Status status = outer->result->status;
    bool is_refused = code == RAVINE_BAD_INPUT && outer->options->resume;
    bool is_undecided =
        code == RAVINE_OK && (status == STATUS_UNBOUNDED || status == STATUS_STALLED);
    if (restated->dual.remote_count == 0 || !(is_refused || is_undecided))
        return code;
    restated->hides_remote = false;
    restated->options = *outer->options;
    restated->options.resume = is_refused ? outer->options->resume : NULL;
    return search_prices(restated, BY_PRICES, solution);
}

/* Collective. Where no prices are feasible, the model is unbounded if it has any feasible point. */
static int solve_by_prices(Restated *restated, Solution *solution) {
    Result *result = restated->outer->result;
    if (restated->outer->start)
        log_warning(restated->outer->context,
                    "--start is not used: the master of this model works on prices");
    TRY(search_with_costs(restated, solution));
    if (result->status != STATUS_UNBOUNDED)
        return RAVINE_OK;
    Solution direction = *solution;
    *solution = (Solution){0};
    restated->options.checkpoint = NULL; /* it would be another model's */
    int code = search_prices(restated, BY_PRICES_COSTLESS, solution);
    result->objective = result->max_violation = NAN;
    if (result->status == STATUS_UNBOUNDED)
        result->status = STATUS_STALLED; /* zero prices are feasible, so that cannot be true */
    if (result->status != STATUS_INFEASIBLE)
        solution_clear(solution);
    if (result->status == STATUS_OPTIMAL) {
        result->status = STATUS_UNBOUNDED;
        *solution = direction;
    } else {
        solution_clear(&direction);
    }
    return code;
}

static int refuse_callbacks(const Model *model) {
    char scratch[BLOCK_NAME_SIZE];
    const char *owner = model->objective ? "the master" : NULL;
    for (int i = 0; i < model->held_count && !owner; i++)
        if (model->held[i].shape->functions)
            owner = block_name(&model->held[i], scratch);
    if (!owner)
        return RAVINE_OK;
    return FAIL(model->context, RAVINE_BAD_INPUT,
                "%s has callbacks, and linking rows need an explicit dual: give each block's part "
                "of such a row a linking variable instead",
                owner);
}

/* Collective. The master's work grows with the cube of its variables, so the fewer win. */
static int choose_route(const Task *task, Route *route) {
    const Model *model = task->model;
    Arena arena = {0};
    Indices *touched;
    double counts[] = {0, 0};
    int code = refuse_callbacks(model);
    if (code == RAVINE_OK)
        code = list_touched_rows(model, &arena, &touched);
    for (int i = 0; code == RAVINE_OK && i < model->held_count; i++) {
        const Shape *shape = model->held[i].shape;
        counts[0] += shape->linked;
        counts[1] += touched[shape->position].count;
    }
    arena_free(&arena);
    TRY(ranks_agree(task->ranks, code));
    ranks_combine(task->ranks, COMBINE_SUM, counts, COUNT_OF(counts));
    double prices = model->border.matrix.rows + counts[0];
    double shares = model->master.matrix.columns + counts[1];
    *route = counts[0] > 0 && shares < prices ? BY_SHARES : BY_PRICES;
    double linking = *route == BY_SHARES ? shares : prices;
    if (linking > MOST_LINKING)
        return FAIL(task->context, RAVINE_BAD_INPUT,
                    "the linking rows would give the master %.0f variables, and its limit is %d: "
                    "choose blocks that share fewer rows and columns",
                    linking, MOST_LINKING);
    log_info(task->context, "The master works on %.0f %s", linking,
             *route == BY_SHARES ? "linking variables and blocks' shares of the linking rows"
                                 : "prices; \"value\" and \"violation\" are those of the dual");
    return RAVINE_OK;
}

/* The restated model's first blocks stand for the original's. */
static int keep_result(Restated *restated, const Solution *solution) {
    const Model *model = restated->outer->model;
    Result *result = restated->outer->result, *inner = &restated->result;
    result->penalties = inner->penalties;
    result->multipliers = inner->multipliers;
    result->penalty_count = smaller_int(inner->penalty_count, model->block_count);
    inner->penalties = inner->multipliers = NULL;
    if (!solution->master.primal || result->status == STATUS_UNBOUNDED)
        return RAVINE_OK;
    result->linking =
        duplicate(solution->master.primal, model->master.matrix.columns, sizeof(double));
    return result->linking ? RAVINE_OK : FAIL_MEMORY(model->context);
}

int solve_priced(const Task *task) {
    Route route;
    TRY(choose_route(task, &route));
    Restated restated = {.outer = task, .options = *task->options, .blank = *task->result};
    Solution *solution = task->solution;
    int code = route == BY_SHARES ? solve_by_shares(&restated, solution)
                                  : solve_by_prices(&restated, solution);
    if (code == RAVINE_OK)
        code = ranks_agree(task->ranks, keep_result(&restated, solution));
    run_destroy(restated.run);
    forget_run_result(&restated);
    dual_model_free(&restated.dual);
    model_clear(&restated.shared);
    return code;
}

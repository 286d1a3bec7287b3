/* Opens a phase, and turns what it found into a solution in the model's units. */
#include "coordinator/master/drivers/phase.h"

#include "coordinator/worker/records.h"
#include "core/simplex/simplex.h"

int phase_open(Run *run, const char *name, SweepRequest sweep, Aim aim, Phase *phase) {
    const Task *task = run_task(run);
    aim.observe = run_observe;
    *phase = (Phase){aim, run, name, .oracle = penalised_oracle(&run->worker, sweep)};
    TRY(cuts_create(task->context, run->worker.dimension, run->worker.group_count, &phase->cuts));
    TRY(master_create(task->model, sweep.goal, &phase->cuts, &phase->master));
    phase->bundle =
        (Bundle){&phase->master, &phase->oracle.oracle, &run->method, &phase->aim, .task = task};
    return bundle_create(&phase->bundle, goal_has_costs(sweep.goal)
                                             ? (PenaltyRule)task->options->penalty_rule
                                             : RULE_FIXED);
}

void phase_close(Phase *phase) {
    bundle_free(&phase->bundle);
    master_free(&phase->master);
    cuts_free(&phase->cuts);
    *phase = (Phase){0};
}

static double *restore_values(const Region *region, const double *z, double *x) {
    for (int j = 0; j < region->dimension; j++)
        x[j] = z[j] * region->scale[j] + 0.0;
    return x;
}

static double *restore_duals(MasterProblem *master, const double *dual) {
    const Region *region = &master->region;
    for (int i = 0; i < region->model->master.matrix.rows; i++)
        master->row_dual[i] =
            dual[i] * region->row_factor[i] * region->value_unit / region->model->units.row[i];
    return master->row_dual;
}

int phase_give_solution(Phase *phase, bool with_values, bool with_duals) {
    const Region *region = &phase->master.region;
    const LowerBound *bound = &phase->bundle.bound;
    BlockSolution master = {0};
    if (with_values)
        master.primal = restore_values(region, phase->bundle.best.z, phase->bundle.trial.z);
    if (with_duals)
        master.dual = restore_duals(&phase->master, bound->row_dual);
    if (with_duals && program_is_quadratic(&region->program))
        master.dual_point = restore_values(region, bound->point, phase->master.scratch);
    return worker_fill_solution(&phase->run->worker,
                                &(Recipe){.values = with_values ? VALUES_BEST : VALUES_NONE,
                                          .master = &master,
                                          .has_duals = with_duals,
                                          .weights = bound->weights,
                                          .weight_count = with_duals ? bound->weight_count : 0});
}

/* Sweeps once more with records, which hold the rays. */
int phase_give_block_rays(Phase *phase) {
    Worker *worker = &phase->run->worker;
    MasterProblem *master = &phase->master;
    SweepRequest request = {
        .id = ++worker->sweep_id, .goal = phase->oracle.sweep.goal, .record = true};
    SweepTotals totals;
    TRY(worker_sweep(worker, &request, phase->bundle.last.z, NULL, NULL, &totals));
    worker->task.result->block_solves += totals.solves;
    vector_fill(master->region.program.matrix.rows, 0, master->row_dual);
    vector_fill(master->n, 0, master->scratch);
    if (phase->bundle.state == BUNDLE_EMPTY_BLOCK)
        return worker_fill_solution(worker,
                                    &(Recipe){.master = &(BlockSolution){.dual = master->row_dual},
                                              .has_duals = true,
                                              .farkas = true});
    return worker_fill_solution(
        worker, &(Recipe){VALUES_RAY, .master = &(BlockSolution){.primal = master->scratch}});
}

static int solve_region(Phase *phase, Simplex *simplex, Status *status) {
    for (int j = 0; j < phase->master.n; j++)
        simplex_set_cost(simplex, j, 0);
    LpStatus outcome;
    TRY(simplex_solve(simplex, &outcome));
    if (outcome == LP_OPTIMAL) {
        vector_copy(phase->master.n, simplex_primal(simplex), phase->bundle.trial.z);
        return RAVINE_OK;
    }
    *status = outcome == LP_INFEASIBLE                    ? STATUS_INFEASIBLE
              : context_is_overdue(phase->master.context) ? STATUS_LIMIT
                                                          : STATUS_STALLED;
    if (outcome != LP_INFEASIBLE)
        return RAVINE_OK;
    BlockSolution master = {.dual = restore_duals(&phase->master, simplex_dual(simplex))};
    return worker_fill_solution(&phase->run->worker,
                                &(Recipe){.master = &master, .has_duals = true});
}

int phase_enter_region(Phase *phase, Status *status) {
    ProjectionStatus projected;
    TRY(region_project(&phase->master.region, phase->bundle.trial.z, &projected));
    if (projected == PROJECTION_FOUND)
        return RAVINE_OK;
    Simplex *simplex;
    TRY(simplex_create(phase->master.context, &phase->master.region.program, &simplex));
    int code = solve_region(phase, simplex, status);
    simplex_destroy(simplex);
    return code;
}

void phase_convert(Phase *phase, const Units *from) {
    Bundle *bundle = &phase->bundle;
    const Units *to = &phase->run->worker.units;
    double *factor = phase->master.scratch, value_factor = from->cost / to->cost;
    for (int j = 0; j < phase->master.n; j++) {
        factor[j] = from->column[j] / to->column[j];
        bundle->trial.z[j] *= factor[j];
        bundle->best.z[j] *= factor[j];
    }
    cuts_rescale(&phase->cuts, factor, value_factor);
    double length_factor = vector_typical_size(phase->master.n, factor);
    proximal_resume(&bundle->proximal,
                    bundle->proximal.weight * value_factor / (length_factor * length_factor),
                    bundle->proximal.length * length_factor);
    bundle->best.at.value *= value_factor;
    bundle->best.at.cost *= value_factor;
    phase->run->outer_bound *= value_factor;
}

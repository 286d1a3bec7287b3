/* Starts the bundle method, calls other phases when in doubt, and concludes. */
#include "coordinator/master/drivers/convex.h"

#include "coordinator/claims/claim.h"
#include "coordinator/master/drivers/checkpoint.h"
#include "coordinator/master/drivers/direct.h"
#include "coordinator/master/drivers/feasibility.h"
#include "coordinator/master/drivers/recession.h"
#include "coordinator/master/drivers/warm_up.h"
#include "coordinator/master/parameters.h"
#include "coordinator/worker/balance.h"
#include "coordinator/worker/mean_problem.h"
#include "coordinator/worker/penalties.h"

#include <math.h>

static double tolerance(const Bundle *bundle) {
    Valuation at = isfinite(bundle->best.at.value) ? bundle->best.at : bundle->centre.at;
    double unit = bundle->master->region.value_unit, cost = isfinite(at.value) ? at.cost : 0;
    return claim_tolerance(bundle->task->model, bundle->task->gap, unit * cost) / unit;
}

/* The excess is worth the bound's multipliers, which the coefficients may be far above. */
static bool is_optimal_with(const Bundle *bundle, double blocks_debt) {
    const LowerBound *bound = &bundle->bound;
    const Region *region = &bundle->master->region;
    Valuation at = bundle->best.at;
    if (!isfinite(at.value - bound->value))
        return false;
    double multiplier = vector_max_norm(bundle->master->cuts->group_count, bound->multipliers);
    double debt = blocks_debt + smaller(multiplier * at.excess, at.penalty_term) +
                  region_debt(region, bundle->best.z, bound->row_dual);
    double unit = region->value_unit;
    return claim_optimal(
        region->model, bundle->task->gap,
        (Figures){unit * at.cost, at.violation, at.miss, unit * debt, unit * bound->value});
}

/* The blocks overstate their debt, and no bound makes up for a large one: the verdict judges it. */
static bool is_optimal(const Bundle *bundle) {
    return is_optimal_with(bundle, smaller(bundle->best.at.debt, tolerance(bundle) / 2));
}

int convex_open(Run *run) {
    return phase_open(run, "", (SweepRequest){.goal = GOAL_COST, .record = run->recorded},
                      (Aim){tolerance, bundle_is_feasible, .is_reached = is_optimal}, &run->cost);
}

static int choose_start(Run *run) {
    const Task *task = run_task(run);
    const double *given = task->start ? task->start : task->model->interior;
    double *z = run->cost.bundle.trial.z;
    int n = run->worker.dimension;
    bool complete = given != NULL;
    for (int j = 0; given && j < n; j++)
        complete &= !isnan(given[j]);
    if (!complete && n > 0)
        TRY(solve_mean_problem(&run->worker, z, &run->outer_bound));
    for (int j = 0; given && j < n; j++)
        if (!isnan(given[j]))
            z[j] = given[j] / task->model->units.column[j];
    return RAVINE_OK;
}

static bool wants_interior(const Run *run) {
    const Options *options = run_task(run)->options;
    return options->treatment == TREATMENT_CONIC || options->penalty_rule == RULE_LAPTIN ||
           run->worker.has_iterative;
}

static int begin(Run *run, bool has_start, Status *status) {
    Bundle *bundle = &run->cost.bundle;
    double start = clock_seconds();
    if (run->worker.sweep_id == 0) /* later, the sweeps decide */
        TRY(worker_balance(&run->worker));
    if (!has_start)
        TRY(choose_start(run));
    TRY(phase_enter_region(&run->cost, status));
    vector_copy(run->worker.dimension, bundle->trial.z, bundle->centre.z);
    run->start_size = point_size(run->worker.dimension, bundle->trial.z);
    run_task(run)->result->seconds.start += clock_seconds() - start;
    if (*status != STATUS_UNSOLVED)
        return RAVINE_OK;
    if (wants_interior(run))
        TRY(find_interior(run));
    if (!has_start)
        TRY(warm_up(run));
    return bundle_begin(bundle);
}

/* Starts the phase that would confirm what the last steps suggest. */
static int investigate(Run *run, Status *status) {
    Bundle *bundle = &run->cost.bundle;
    bool stalled = bundle->state == BUNDLE_STALLED, was_feasible = run->feasible;
    double size = vector_max_norm(run->worker.dimension, bundle->centre.z);
    if (stalled || bundle->penalty.raises >= RAISES_BEFORE_DOUBT)
        TRY(decide_feasibility(run, status));
    if (run->feasible && !was_feasible)
        TRY(bundle_evaluate(bundle, bundle->trial.z, INFINITY, 0));
    if (*status == STATUS_UNSOLVED && run->worker.dimension > 0 &&
        (stalled || size > WAY_BEFORE_DOUBT * run->start_size))
        TRY(decide_boundedness(run, status));
    if (size > FARTHEST)
        bundle->state = BUNDLE_STALLED;
    return RAVINE_OK;
}

/* Cuts from a checkpoint have no duals behind them. If the bound rests on any, they all go, and it
 * is proved again near the answer. */
static void demand_recorded_proof(Run *run) {
    Bundle *bundle = &run->cost.bundle;
    CutPool *cuts = &run->cost.cuts;
    if (!run->recorded || bundle->state != BUNDLE_FINISHED)
        return;
    bool recorded = true;
    for (int i = 0; i < bundle->bound.weight_count; i++)
        recorded &= bundle->bound.weights[i].sweep != SWEEP_RESUMED;
    if (recorded)
        return;
    for (int k = 0; k < cuts->count; k++)
        if (cuts->items[k].sweep == SWEEP_RESUMED)
            cuts->items[k].constant = -INFINITY;
    cuts_compact(cuts);
    run->outer_bound = bundle->bound.value;
    bundle->bound.value = -INFINITY;
    bundle->state = BUNDLE_RUNNING;
}

static int minimise_cost(Run *run, Status *status) {
    Bundle *bundle = &run->cost.bundle;
    if (bundle->state == BUNDLE_STALLED) /* in its first sweep */
        TRY(decide_feasibility(run, status));
    while (bundle->state == BUNDLE_RUNNING && *status == STATUS_UNSOLVED) {
        TRY(run->method.is_direct ? direct_iterate(bundle) : bundle_iterate(bundle));
        demand_recorded_proof(run);
        if (bundle->state == BUNDLE_RUNNING || bundle->state == BUNDLE_STALLED)
            TRY(investigate(run, status));
    }
    if (*status != STATUS_UNSOLVED)
        return RAVINE_OK;
    if (bundle->state == BUNDLE_EMPTY_BLOCK || bundle->state == BUNDLE_UNBOUNDED_BLOCK)
        return decide_by_block(&run->cost, status);
    *status = bundle->state == BUNDLE_FINISHED  ? STATUS_OPTIMAL
              : bundle->state == BUNDLE_STOPPED ? STATUS_LIMIT
                                                : STATUS_STALLED;
    return RAVINE_OK;
}

/* A bound above a feasible point's value can only come from a false cut. */
static void drop_false_bound(Run *run) {
    Bundle *bundle = &run->cost.bundle;
    if (larger(bundle->bound.value, run->outer_bound) <= bundle->best.at.value + tolerance(bundle))
        return;
    log_warning(run_task(run)->context, "the bound lay above a feasible value, and is dropped");
    bundle->bound.value = run->outer_bound = -INFINITY;
}

static int conclude_with_point(Run *run, Status status) {
    Bundle *bundle = &run->cost.bundle;
    TRY(checkpoint_save(run));
    if (status != STATUS_OPTIMAL && run->cost.cuts.count > 0)
        TRY(bundle_last_bound(bundle));
    drop_false_bound(run);
    run_update_result(run);
    if (!run->recorded)
        return RAVINE_OK;
    return phase_give_solution(&run->cost, isfinite(bundle->best.at.value),
                               bundle->bound.value > -INFINITY);
}

static int list_penalties(Run *run) {
    Result *result = run_task(run)->result;
    int count = run_task(run)->model->block_count;
    result->penalties = NEW(double, count);
    result->multipliers = NEW(double, count);
    if (!result->penalties || !result->multipliers)
        return FAIL_MEMORY(run_task(run)->context);
    result->penalty_count = count;
    TRY(worker_list_penalties(&run->worker, result->penalties, result->multipliers));
    result->largest_penalty = vector_max_norm(count, result->penalties);
    return RAVINE_OK;
}

int convex_drive(Run *run, bool has_start) {
    Result *result = run_task(run)->result;
    Status status = STATUS_UNSOLVED;
    TRY(begin(run, has_start, &status));
    if (status == STATUS_UNSOLVED)
        TRY(minimise_cost(run, &status));
    result->objective = result->bound = result->gap = result->max_violation = NAN;
    if (status != STATUS_INFEASIBLE && status != STATUS_UNBOUNDED)
        TRY(conclude_with_point(run, status));
    result->status = status;
    result->is_doubtful = status == STATUS_OPTIMAL &&
                          !is_optimal_with(&run->cost.bundle, run->cost.bundle.best.at.debt);
    result->phase = "";
    return list_penalties(run);
}

/* Minimises the total violation, to find a point or to prove that there is none. */
#include "coordinator/master/drivers/feasibility.h"

#include "coordinator/master/parameters.h"
#include "coordinator/worker/penalties.h"
#include "core/base/tolerances.h"

static double tolerance(const Bundle *bundle) {
    return isfinite(bundle->centre.at.value) ? SIGN_GAP * bundle->centre.at.value : 0;
}

static bool is_reached(const Bundle *bundle) {
    return isfinite(bundle->best.at.value) ||
           bundle->centre.at.value - bundle->bound.value <= tolerance(bundle);
}

static int search(Run *run, const char *name, SweepRequest sweep, const double *start, double limit,
                  Phase *phase) {
    sweep.goal = GOAL_FEASIBILITY;
    TRY(phase_open(run, name, sweep, (Aim){tolerance, bundle_is_feasible, .is_reached = is_reached},
                   phase));
    vector_copy(phase->master.n, start, phase->bundle.trial.z);
    TRY(bundle_begin(&phase->bundle));
    if (bundle_goes_on(&phase->bundle))
        TRY(bundle_finish(&phase->bundle, limit));
    run->feasible |= isfinite(phase->bundle.best.at.value);
    return RAVINE_OK;
}

bool run_is_feasible(const Run *run) {
    return run->feasible || isfinite(run->cost.bundle.best.at.value);
}

static int seek_feasibility(Run *run, Phase *phase, Status *status) {
    TRY(search(run, "feasibility", (SweepRequest){.record = true}, run->cost.bundle.centre.z,
               INFINITY, phase));
    const Bundle *bundle = &phase->bundle;
    vector_copy(phase->master.n, bundle->best.z, run->cost.bundle.trial.z);
    if (bundle->state == BUNDLE_EMPTY_BLOCK)
        return decide_by_block(phase, status);
    if (bundle->state == BUNDLE_STOPPED)
        *status = STATUS_LIMIT;
    if (!(bundle->bound.value > CONFLICT_TOLERANCE * bundle->bound.size) || run->feasible ||
        bundle->centre.at.miss <= FEASIBILITY_TOLERANCE)
        return RAVINE_OK;
    *status = STATUS_INFEASIBLE;
    return phase_give_solution(phase, false, true);
}

int decide_feasibility(Run *run, Status *status) {
    if (run_is_feasible(run) || run->feasibility_checked)
        return RAVINE_OK;
    run->feasibility_checked = true;
    Phase phase = {0};
    int code = seek_feasibility(run, &phase, status);
    phase_close(&phase);
    return code;
}

int decide_by_block(Phase *phase, Status *status) {
    if (phase->bundle.state == BUNDLE_EMPTY_BLOCK) {
        *status = STATUS_INFEASIBLE;
        return phase_give_block_rays(phase);
    }
    TRY(decide_feasibility(phase->run, status));
    if (*status != STATUS_UNSOLVED)
        return RAVINE_OK;
    *status = run_is_feasible(phase->run) ? STATUS_UNBOUNDED : STATUS_STALLED;
    return *status == STATUS_UNBOUNDED ? phase_give_block_rays(phase) : RAVINE_OK;
}

static int try_interior(Run *run) {
    const Task *task = run_task(run);
    BlockOracle *oracle = &run->cost.oracle.oracle;
    bool found;
    int flat_rows;
    TRY(worker_anchor(&run->worker, run->interior, &found, &flat_rows));
    if (!found)
        return RAVINE_OK;
    oracle->interior = run->interior;
    oracle->has_flat_rows = flat_rows > 0;
    run->feasible |= flat_rows == 0;
    if (flat_rows > 0 && task->options->treatment == TREATMENT_CONIC)
        log_info(task->context, "%d rows have no interior, and keep the sum penalty", flat_rows);
    return RAVINE_OK;
}

static int seek_interior(Run *run, double margin, Phase *phase) {
    const double *start = run->cost.bundle.trial.z;
    SweepRequest sweep = {.margin = margin * point_size(run->worker.dimension, start)};
    TRY(search(run, "interior", sweep, start, SLATER_STEPS, phase));
    if (!isfinite(phase->bundle.best.at.value))
        return RAVINE_OK;
    vector_copy(phase->master.n, phase->bundle.best.z, run->interior);
    return try_interior(run);
}

int find_interior(Run *run) {
    const Model *model = run_task(run)->model;
    const BlockOracle *oracle = &run->cost.oracle.oracle;
    for (int j = 0; model->interior && j < run->worker.dimension; j++)
        run->interior[j] = model->interior[j] / model->units.column[j];
    if (model->interior)
        TRY(try_interior(run));
    for (int k = 0; k < MARGINS && !oracle->interior; k++) {
        Phase phase = {0};
        int code = seek_interior(run, WIDEST_MARGIN * pow(MARGIN_STEP, k), &phase);
        phase_close(&phase);
        TRY(code);
    }
    if (!oracle->interior)
        log_info(model->context,
                 "No interior point was found, so the sum penalty and the residual rule stand in");
    return RAVINE_OK;
}

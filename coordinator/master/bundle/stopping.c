/* When the bundle method ends: at its aim, or when its steps no longer gain. */
#include "coordinator/master/bundle/bundle.h"
#include "coordinator/master/parameters.h"
#include "core/base/tolerances.h"

bool bundle_is_feasible(const Bundle *bundle, const Point *point) {
    Valuation at = point->at;
    if (!(at.miss <= bundle->task->feasibility) || !(at.violation <= FEASIBILITY_TOLERANCE))
        return false;
    return !at.violated || (bundle->penalty.raises_within >= RAISES_BEFORE_TOLERATING &&
                            at.penalty_term <= bundle->aim->tolerance(bundle) / 2);
}

Milestone bundle_standing(const Bundle *bundle) {
    return (Milestone){bundle->centre.at.value, bundle->best.at.value, bundle->bound.value,
                       bundle->penalty.raises};
}

void bundle_watch_for_stall(Bundle *bundle, Milestone before) {
    Milestone now = bundle_standing(bundle);
    int n = bundle->master->n;
    double little = LEAST_GAIN * bundle->aim->tolerance(bundle);
    bool gained = now.raises > before.raises || now.value < before.value - little ||
                  now.best < before.best - little || now.bound > before.bound + little;
    bundle->barren_steps = gained ? 0 : bundle->barren_steps + 1;
    bundle->idle_steps = gained || bundle->evaluation.new_cuts > 0 ? 0 : bundle->idle_steps + 1;
    if (bundle->idle_steps >= IDLE_STEPS || bundle->barren_steps >= BARREN_STEPS + 2 * n ||
        (n == 0 && !gained))
        bundle->state = BUNDLE_STALLED;
}

bool bundle_goes_on(Bundle *bundle) {
    if (bundle->state == BUNDLE_RUNNING && bundle->aim->is_reached(bundle))
        bundle->state = BUNDLE_FINISHED;
    return bundle->state == BUNDLE_RUNNING;
}

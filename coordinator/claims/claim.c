/* The tests that a claim has to pass. */
#include "coordinator/claims/claim.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

/* The floor is the cost's natural unit, or the 1 of the reported gap where that is less. */
double claim_tolerance(const Model *model, double gap, double cost) {
    return larger(gap, LEAST_SHARE) * larger(fabs(cost), smaller(model->units.cost, 1));
}

bool claim_feasible(Figures figures) {
    return isfinite(figures.cost) && figures.miss <= FEASIBILITY_TOLERANCE &&
           figures.violation <= FEASIBILITY_TOLERANCE;
}

bool claim_optimal(const Model *model, double gap, Figures figures) {
    double tolerance = claim_tolerance(model, gap, figures.cost);
    return claim_feasible(figures) && figures.bound - figures.cost <= tolerance &&
           figures.cost + figures.debt - figures.bound <= tolerance;
}

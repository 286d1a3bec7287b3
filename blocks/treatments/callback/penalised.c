/* Laptin's exact penalties (2) and (3) of a callback block. */
#include "blocks/treatments/callback/treated.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Sets the excess and the plane from the constraints alone. */
static int penalise_constraints(const Treated *treated, TreatedPoint *at) {
    Calls *calls = treated->calls;
    double *plane = at->constraint_plane, *slope = calls->scratch;
    at->excess = 0;
    for (int i = 0; i < calls->constraint_count && isfinite(at->excess); i++) {
        double value;
        TRY(calls_evaluate(calls, i, at->z, &value, slope));
        value += treated->margin;
        bool summed = treated->treatment == TREATMENT_SUM;
        if (value <= (summed ? 0 : at->excess))
            continue;
        if (!summed || at->excess == 0) {
            vector_fill(constraint_plane_length(calls), 0, plane);
            at->excess = 0;
        }
        at->excess += value;
        vector_add(calls->size, 1, slope, plane);
        plane[calls->size + 1 + i] = 1;
    }
    at->constrained = at->excess > 0;
    if (at->constrained)
        plane_through(calls->size, at->z, at->excess, plane);
    return RAVINE_OK;
}

/* Adds the rows to the excess, and leaves its slope in at->slope. */
static void penalise_rows(const Treated *treated, TreatedPoint *at) {
    const Calls *calls = treated->calls;
    int largest = -1;
    vector_fill(calls->size, 0, at->slope);
    for (int i = 0; i < calls->sides.columns; i++) {
        double value = calls_side(calls, i, at->z) + side_margin(treated, i);
        if (side_is_summed(treated, i) && value > 0) {
            at->excess += value;
            sparse_add_column(&calls->sides, i, 1, at->slope);
        } else if (value > at->excess) {
            at->excess = value;
            largest = i;
        }
    }
    if (largest >= 0)
        sparse_add_column(&calls->sides, largest, 1, at->slope);
    else if (at->constrained)
        vector_add(calls->size, 1, at->constraint_plane, at->slope);
}

int evaluate_penalised(const Treated *treated, TreatedPoint *at) {
    Calls *calls = treated->calls;
    at->value = INFINITY;
    TRY(penalise_constraints(treated, at));
    if (!isfinite(at->excess))
        return RAVINE_OK;
    penalise_rows(treated, at);
    vector_scale(calls->size, treated->penalty, at->slope);
    vector_copy(calls->size, at->z, at->called_at);
    at->objective = 0;
    if (!treated->costless) {
        TRY(calls_evaluate(calls, THE_OBJECTIVE, at->z, &at->objective, at->objective_plane));
        plane_through(calls->size, at->z, at->objective, at->objective_plane);
        vector_add(calls->size, 1, at->objective_plane, at->slope);
    }
    at->cost = at->objective;
    at->value = at->cost + treated->penalty * at->excess;
    return RAVINE_OK;
}

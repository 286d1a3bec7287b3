/* How far a penalty coefficient rises on each kind of evidence, and when it falls. */
#include "blocks/engine/coefficient.h"

#include "core/linalg/vector.h"

/* The dearer the evidence, the longer the stride. Laptin raises by at least a fixed amount;
 * doubling does not depend on the model's units. */
static const double GROWTH[] = {
    [EVIDENCE_IN_BLOCK] = 4, [EVIDENCE_AT_MINIMUM] = 10, [EVIDENCE_BY_LAPTIN] = 2};

/* In natural units. Beyond this a double no longer holds a block's cost beside its penalty. */
static const double LARGEST = 1e18;

/* A coefficient has overshot at the first multiple of its multiplier, and falls to the second. */
static const double OVERSHOT = 12, ROOM = 4;

bool coefficient_raise(const Model *model, Evidence evidence, double too_low, double *coefficient) {
    double raised = GROWTH[evidence] * larger(too_low, *coefficient);
    if (!(raised * model->linking_unit / model->units.cost <= LARGEST))
        return false;
    *coefficient = raised;
    return true;
}

bool coefficient_lower(double multiplier, double least, double *coefficient) {
    if (!(*coefficient > larger(OVERSHOT * multiplier, least)))
        return false;
    *coefficient = larger(ROOM * multiplier, least);
    return true;
}

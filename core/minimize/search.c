/* Narrows a bracket of a convex function's minimum from its values and slopes. */
#include "core/minimize/search.h"

#include "core/linalg/vector.h"

#include <math.h>

/* Every third probe halves the bracket at worst, so this reaches any share that is asked for. */
enum { PROBE_LIMIT = 120 };

/* A parabola's tangents meet midway. Within this share of the width, take the function for one. */
static const double PARABOLA_MARGIN = 0.02;

int bracket_probe(Bracket *bracket, double t) {
    Probe probe = {.t = t};
    TRY(bracket->prober(bracket->data, &probe));
    if (!isfinite(probe.value) || !isfinite(probe.slope))
        probe.value = probe.slope = INFINITY;
    bracket->last = probe;
    *(probe.slope < 0 ? &bracket->low : &bracket->high) = probe;
    return RAVINE_OK;
}

int bracket_expand(Bracket *bracket, double step, int limit) {
    for (int k = 0; k < limit && !bracket_is_closed(bracket); k++)
        TRY(bracket_probe(bracket, bracket->low.t + ldexp(step, k)));
    return RAVINE_OK;
}

/* Where the tangents at the two ends meet, as a share of the width. */
static double tangents_meet(const Probe *low, const Probe *high) {
    double chord = (high->value - low->value) / (high->t - low->t);
    return clamp((high->slope - chord) / (high->slope - low->slope), 0, 1);
}

int bracket_narrow(Bracket *bracket, double reference, double share) {
    const Probe *low = &bracket->low, *high = &bracket->high;
    double least_width = share * (high->t - low->t), earlier_width = INFINITY;
    for (int k = 0; k < PROBE_LIMIT && high->t - low->t > least_width; k++) {
        double width = high->t - low->t, place = 0.5;
        if (isfinite(high->value)) {
            double meeting = tangents_meet(low, high);
            double floor = low->value + low->slope * meeting * width;
            if (high->value - floor <= share * (reference - floor))
                break;
            place = fabs(meeting - 0.5) < PARABOLA_MARGIN ? low->slope / (low->slope - high->slope)
                                                          : meeting;
        }
        if (k % 3 == 2) {
            place = width > earlier_width / 2 ? 0.5 : place;
            earlier_width = width;
        }
        /* Aim just past the estimate, so that an exact one lands on the side of `high`. */
        double t = smaller(low->t + place * width + least_width / 4, high->t - least_width / 2);
        if (!(t > low->t && t < high->t))
            break;
        TRY(bracket_probe(bracket, t));
    }
    return RAVINE_OK;
}

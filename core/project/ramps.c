/* Finds the root of a sum of ramps from their breakpoints. */
#include "core/project/ramps.h"

#include "core/linalg/vector.h"

/* Moves the kinks up to `step` to the front, adds them to the line slope + curvature t, and counts
 * them. */
static int pass_kinks(Kink *kinks, int count, double step, double *slope, double *curvature) {
    int passed = 0;
    for (int k = 0; k < count; k++) {
        Kink kink = kinks[k];
        if (kink.step <= step) {
            *slope -= kink.change * kink.step;
            *curvature += kink.change;
            kinks[k] = kinks[passed];
            kinks[passed++] = kink;
        }
    }
    return passed;
}

static int keep_before(Kink *kinks, int count, double step) {
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (kinks[k].step < step)
            kinks[kept++] = kinks[k];
    return kept;
}

double ramps_root(Ramps *ramps) {
    Kink *kinks = ramps->kinks;
    double low = 0, high = ramps->limit, slope = ramps->slope, curvature = ramps->curvature;
    for (int count = ramps->count; count > 0;) {
        double step = kinks[count / 2].step, next_slope = slope, next_curvature = curvature;
        int passed = pass_kinks(kinks, count, step, &next_slope, &next_curvature);
        if (passed == 0)
            return 0; /* the step is NaN */
        if (next_slope + next_curvature * step < 0) {
            low = step;
            slope = next_slope;
            curvature = next_curvature;
            kinks += passed;
            count -= passed;
        } else {
            high = step;
            count = keep_before(kinks, passed, step);
        }
    }
    return curvature > 0 ? clamp(-slope / curvature, low, high) : high;
}

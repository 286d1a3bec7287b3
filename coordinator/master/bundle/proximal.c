/* How the weight and the longest step follow the steps so far. */
#include "coordinator/master/bundle/proximal.h"

#include "coordinator/master/parameters.h"
#include "core/linalg/vector.h"

#include <math.h>

void proximal_start(ProximalControl *control, int n, const double *z, double slope, bool is_curved,
                    bool limits_steps) {
    double squares = 0;
    for (int j = 0; j < n; j++)
        squares += pow(smaller(fabs(z[j]), LARGEST_ENTRY), 2);
    double length = larger(FIRST_STEP * sqrt(squares), 1);
    control->first_weight = (slope > 0 ? slope : 1) / length;
    control->is_curved = is_curved;
    control->limits_steps = limits_steps;
    if (control->weight > 0)
        return;
    control->weight = control->first_weight;
    control->length = length;
    control->longest = limits_steps ? length : INFINITY;
}

void proximal_resume(ProximalControl *control, double weight, double length) {
    control->weight = weight;
    control->length = length;
    control->longest = INFINITY;
}

/* A polyhedral model learns its kinks from null steps, so its weight never has to rise. */
static double weight_factor(const ProximalControl *control, double length) {
    double ratio = control->ratio, share = length / (CRAMPED_SHARE * control->longest);
    if (control->is_curved && ratio > GOOD_RATIO)
        return 1 / CURVED_FACTOR;
    if (control->is_curved)
        return ratio < CURVED_BAD_RATIO ? CURVED_FACTOR : 1;
    if (ratio > EXACT_RATIO && isfinite(control->longest))
        return clamp(share, LEAST_AFTER_CRAMPED, WEIGHT_AFTER_GOOD);
    return ratio > GOOD_RATIO ? WEIGHT_AFTER_GOOD : 1;
}

/* The weight alone does not keep steps short while the model lacks its kinks. Where a penalty was
 * met, its cuts will hold the next step. */
static void adapt_longest(ProximalControl *control, Step step) {
    if (control->ratio > GOOD_RATIO)
        control->longest = larger(control->longest, LONGEST_AFTER_GOOD * step.length);
    if (control->ratio < BAD_RATIO && !step.violated && step.length > 0 && control->limits_steps)
        control->longest =
            larger(step.length, isfinite(control->longest) ? control->longest / LENGTH_DROP : 0);
}

void proximal_after_step(ProximalControl *control, Step step) {
    control->ratio = step.predicted > 0 ? step.actual / step.predicted : 0;
    if (step.length > 0 && (step.actual > 0 || step.length < control->length))
        control->length = larger(step.length, control->length / LENGTH_DROP);
    if (step.raised) {
        control->longest = INFINITY;
        return;
    }
    control->weight = smaller(control->weight * weight_factor(control, step.length),
                              MOST_WEIGHT * control->first_weight);
    adapt_longest(control, step);
}

/* A proximal step of length d lowers the model by about u d^2. */
void proximal_after_minimum(ProximalControl *control, double distance, double decrease) {
    double share = smaller(1, control->longest / distance), before = control->weight;
    double fitting = share * decrease / pow(share * distance, 2);
    control->weight = clamp(fitting, LEAST_AFTER_MINIMUM * before, before);
}

void proximal_after_sample(ProximalControl *control, double way) {
    control->length = larger(control->length, WAY_SHARE * way);
    control->longest = LONGEST_AFTER_SAMPLE * control->length;
}

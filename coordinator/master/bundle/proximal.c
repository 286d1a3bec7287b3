/* How the weight and the longest step follow the steps so far. */
#include "coordinator/master/bundle/proximal.h"

#include "coordinator/master/parameters.h"
#include "core/linalg/vector.h"

#include <math.h>

void proximal_start(ProximalControl *control, double size, double slope, bool is_curved,
                    bool limits_steps) {
    double length = larger(FIRST_STEP * size, 1);
    control->first_weight = (slope > 0 ? slope : 1) / length;
    control->good_steps = 0;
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

static double weight_factor(const ProximalControl *control) {
    if (control->ratio > GOOD_RATIO)
        return control->is_curved ? 1 / CURVED_FACTOR : WEIGHT_AFTER_GOOD;
    if (control->ratio < (control->is_curved ? CURVED_BAD_RATIO : BAD_RATIO))
        return control->is_curved ? CURVED_FACTOR : WEIGHT_AFTER_BAD;
    return 1;
}

static void adapt_weight(ProximalControl *control, double length) {
    double factor = weight_factor(control), share = length / (CRAMPED_SHARE * control->longest);
    control->cramped = share < 1 && isfinite(control->longest) && control->limits_steps;
    if (control->cramped && (control->steps <= FIRST_STEPS || control->ratio > EXACT_RATIO))
        factor = smaller(factor, larger(share, LEAST_AFTER_CRAMPED));
    control->weight = smaller(control->weight * factor, MOST_WEIGHT * control->first_weight);
}

/* The weight alone does not keep steps short while the model lacks its kinks. Where a penalty was
 * met, its cuts will hold the next step. */
static void adapt_longest(ProximalControl *control, Step step) {
    double ratio = control->ratio;
    if (ratio > 0)
        control->longest =
            larger(control->longest,
                   step.length * (ratio > GOOD_RATIO ? LONGEST_AFTER_GOOD : LONGEST_AFTER_FAIR));
    if (ratio >= BAD_RATIO || step.violated || step.length == 0 || !control->limits_steps)
        return;
    double least = isfinite(control->longest) ? control->longest / LENGTH_DROP : 0;
    control->longest = larger(least, (ratio < AWFUL_RATIO ? LONGEST_AFTER_AWFUL : 1) * step.length);
}

void proximal_after_step(ProximalControl *control, Step step) {
    control->steps++;
    control->ratio = step.predicted > 0 ? step.actual / step.predicted : 0;
    if (step.length > 0 && (step.actual > 0 || step.length < control->length))
        control->length = larger(step.length, control->length / LENGTH_DROP);
    if (step.raised) {
        control->longest = INFINITY;
        return;
    }
    control->good_steps = control->ratio > GOOD_RATIO ? control->good_steps + 1 : 0;
    adapt_weight(control, step.length);
    adapt_longest(control, step);
}

void proximal_after_raise(ProximalControl *control) {
    if (control->is_curved)
        control->weight = smaller(CURVED_AFTER_RAISE * control->weight, control->first_weight);
    else
        control->weight = smaller(control->weight, WEIGHT_AFTER_GOOD * control->first_weight);
}

/* A proximal step of length d lowers the model by about u d^2. */
bool proximal_after_minimum(ProximalControl *control, double distance, double decrease) {
    double share = smaller(1, control->longest / distance), before = control->weight;
    double fitting = share * decrease / pow(share * distance, 2);
    control->weight = clamp(fitting, LEAST_AFTER_MINIMUM * before, before);
    return fitting > before;
}

void proximal_after_sample(ProximalControl *control, double way) {
    control->length = larger(control->length, WAY_SHARE * way);
    control->longest = LONGEST_AFTER_SAMPLE * control->length;
}

/* Evaluates the proximal problem, in full and along lines. */
#include "coordinator/master/parameters.h"
#include "coordinator/master/solvers/minimizer/hinges.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Makes the first `count` of `to` the tops of their terms. */
static void change_tops(Hinges *hinges, int count) {
    History *history = &hinges->history;
    slopes_exchange(&hinges->slopes, count, hinges->from, hinges->to);
    for (int i = 0; i < count; i++) {
        hinges->top[hinges->term[hinges->to[i]]] = hinges->to[i];
        history->share[hinges->from[i]] += history->weight;
        history->share[hinges->to[i]] -= history->weight;
    }
}

/* Evaluates every hinge at d. */
static void evaluate_terms(Hinges *hinges) {
    double *value = hinges->value, sum = vector_dot(hinges->size, hinges->linear, hinges->d);
    int changes = 0;
    slopes_multiply(&hinges->slopes, hinges->count, NULL, hinges->d, value);
    for (int term = 0; term < hinges->term_count; term++) {
        int top = hinges->term_start[term];
        double first = value[top], highest = 0;
        for (int k = top, end = hinges->term_start[term + 1]; k < end; k++) {
            value[k] = value[k] - first + hinges->offset[k];
            top = value[k] > highest ? k : top;
            highest = larger(value[k], highest);
        }
        sum += highest;
        hinges->from[changes] = hinges->top[term];
        hinges->to[changes] = top;
        changes += top != hinges->top[term];
    }
    change_tops(hinges, changes);
    hinges->base = sum;
}

static void choose_followed(Hinges *hinges, int term) {
    Bands *bands = &hinges->followed;
    int top = hinges->top[term], first = bands->term_start[bands->term_count], count = first + 1;
    double *motion = hinges->motion, highest = hinges->value[top];
    double of_top = larger(hinges->gap[top], MOTION_DECAY * motion[top]);
    bands->listed[first] = top;
    for (int k = hinges->term_start[term], end = hinges->term_start[term + 1]; k < end; k++) {
        double gap = highest - hinges->value[k];
        motion[k] = larger(fabs(gap - hinges->gap[k]), MOTION_DECAY * motion[k]);
        hinges->gap[k] = gap;
        bands->listed[count] = k;
        count += (k != top) & (gap <= HINGE_REACH * (motion[k] + of_top));
    }
    bands->term_start[bands->term_count + 1] = count;
    bands->term_count += count > first + 1;
}

static void refresh(Hinges *hinges) {
    evaluate_terms(hinges);
    hinges->followed.term_count = hinges->lines_since_refresh = 0;
    for (int term = 0; term < hinges->term_count; term++)
        choose_followed(hinges, term);
    bands_arrange(&hinges->followed, hinges->value);
    slopes_add_sum(&hinges->slopes, hinges->linear, hinges->base_gradient);
}

/* Adds the proximal term and the nonlinear part of f0 at `trial`, and their slope in t. */
static int add_smooth_terms(Hinges *hinges, double *value, double *slope) {
    MasterProblem *master = hinges->master;
    Curve *curve = &hinges->curve;
    *value += hinges->weight / 2 * vector_dot(hinges->size, hinges->trial, hinges->trial);
    *slope += hinges->weight * vector_dot(hinges->size, hinges->trial, hinges->direction);
    if (region_is_linear(&master->region))
        return RAVINE_OK;
    double curved;
    face_to_space(hinges->face, hinges->trial, curve->point);
    vector_add(master->n, 1, hinges->subproblem->centre, curve->point);
    vector_fill(master->n, 0, curve->gradient);
    TRY(region_curved_cost(&master->region, curve->point, &curved, curve->gradient));
    face_from_space(hinges->face, curve->gradient, curve->on_face);
    *value += curved - curve->at_centre;
    *slope += vector_dot(hinges->size, curve->on_face, hinges->direction);
    return RAVINE_OK;
}

/* At d, where the smooth terms were last evaluated. */
static void store_subgradient(Hinges *hinges, double *subgradient) {
    History *history = &hinges->history;
    history->points++;
    double weight = history->points * history->points * history->points;
    history->weight += weight;
    slopes_add_sum(&hinges->slopes, hinges->linear, subgradient);
    vector_add(hinges->size, hinges->weight, hinges->d, subgradient);
    vector_add(hinges->size, weight, hinges->d, history->d);
    if (region_is_linear(&hinges->master->region))
        return;
    vector_add(hinges->size, 1, hinges->curve.on_face, subgradient);
    vector_add(hinges->master->n, weight, hinges->curve.gradient, history->curve_gradient);
}

void hinges_mean_subgradient(const Hinges *hinges, double *mean) {
    const History *history = &hinges->history;
    int n = hinges->master->n;
    face_to_space(hinges->face, history->d, mean);
    vector_scale(n, hinges->weight / history->weight, mean);
    vector_add(n, 1 / history->weight, history->curve_gradient, mean);
    vector_add(n, 1, hinges->whole_linear, mean);
    for (int k = 0; k < hinges->count; k++) {
        int term = hinges->term[k];
        double share = history->share[k] / history->weight + (k == hinges->top[term]) -
                       (k == hinges->term_start[term]);
        if (share != 0)
            slope_add(&hinges->slopes.list[k], share, mean);
    }
}

static void keep_if_best(Hinges *hinges, const double *d, double value) {
    if (value < hinges->best_value) {
        hinges->best_value = value;
        vector_copy(hinges->size, d, hinges->best);
    }
}

int hinges_evaluate(void *data, const double *d, double *value, double *subgradient) {
    Hinges *hinges = data;
    vector_copy(hinges->size, d, hinges->d);
    vector_copy(hinges->size, d, hinges->trial);
    refresh(hinges);
    double slope = 0;
    *value = hinges->base;
    TRY(add_smooth_terms(hinges, value, &slope));
    store_subgradient(hinges, subgradient);
    keep_if_best(hinges, d, *value);
    return RAVINE_OK;
}

static int aim(void *data, const double *d, const double *direction) {
    Hinges *hinges = data;
    Bands *bands = &hinges->followed;
    vector_copy(hinges->size, d, hinges->d);
    vector_copy(hinges->size, direction, hinges->direction);
    slopes_multiply(&hinges->slopes, bands->start[bands->count] * LANES, bands->hinge, direction,
                    (double *)bands->rate);
    bands_aim(bands);
    hinges->base_rate = vector_dot(hinges->size, hinges->base_gradient, direction);
    return RAVINE_OK;
}

static int probe(void *data, double t, double *value, double *slope) {
    Hinges *hinges = data;
    *value = hinges->base + t * hinges->base_rate;
    *slope = hinges->base_rate;
    bands_probe(&hinges->followed, t, value, slope);
    hinges->t = t;
    vector_copy(hinges->size, hinges->d, hinges->trial);
    vector_add(hinges->size, t, hinges->direction, hinges->trial);
    double piecewise = *value;
    TRY(add_smooth_terms(hinges, value, slope));
    hinges->smooth_at_t = *value - piecewise;
    return RAVINE_OK;
}

static int settle(void *data, double *subgradient) {
    Hinges *hinges = data;
    vector_copy(hinges->size, hinges->trial, hinges->d);
    hinges->base += hinges->t * hinges->base_rate;
    if (++hinges->lines_since_refresh < LINES_PER_REFRESH) {
        change_tops(hinges, bands_advance(&hinges->followed, hinges->t, hinges->from, hinges->to));
    } else {
        refresh(hinges);
        keep_if_best(hinges, hinges->d, hinges->base + hinges->smooth_at_t);
    }
    store_subgradient(hinges, subgradient);
    return RAVINE_OK;
}

const LineOracle *hinges_line_oracle(void) {
    static const LineOracle oracle = {aim, probe, settle};
    return &oracle;
}

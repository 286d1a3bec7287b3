/* Compares a user's subgradients with the function's values nearby, and samples their size. */
#include "blocks/model/subgradients.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* Any step is sound. A shorter one leaves a narrower range of slopes, and more rounding. */
static const double STEP = 1e-5;

/* What a difference of two values, and a slope, may be off by, as shares of their sizes. */
static const double VALUE_ROUNDING = 1e-13;
static const double SLOPE_TOLERANCE = 1e-6;

/* A tenth of the usual gap: larger errors could make a bound false. */
static const double CONVEXITY_TOLERANCE = 1e-7;

/* A point beside another is sought a unit away, and this many times at half the last distance. */
enum { HALVINGS = 20 };

bool contradicts_convexity(double linearised, double value, double terms) {
    return linearised - value > CONVEXITY_TOLERANCE * (1 + fabs(value) + terms);
}

static int compare_differences(const Suspect *suspect, double *z, double *slope, double *unused) {
    double value;
    TRY(suspect->evaluate(suspect->data, z, &value, slope));
    double size = 1 + fabs(value);
    for (int j = 0; j < suspect->size; j++)
        size += fabs(slope[j] * z[j]);
    for (int j = 0; j < suspect->size && isfinite(size) && !context_is_overdue(suspect->context);
         j++)
        for (int side = -1; side <= 1; side += 2) {
            double centre = z[j], moved;
            z[j] += side * STEP * larger(1, fabs(centre));
            double step = z[j] - centre;
            TRY(suspect->evaluate(suspect->data, z, &moved, unused));
            z[j] = centre;
            double difference = (moved - value) / step;
            if (side * (slope[j] - difference) >
                SLOPE_TOLERANCE * fabs(slope[j]) + VALUE_ROUNDING * size / fabs(step))
                return FAIL(suspect->context, RAVINE_CALLBACK_ERROR,
                            "%s has a wrong subgradient: its slope in %s at %.9g is given as %.9g, "
                            "but the %s difference is %.9g",
                            suspect->label, names_get(suspect->names, j), centre, slope[j],
                            side > 0 ? "forward" : "backward", difference);
        }
    return RAVINE_OK;
}

int check_subgradient(const Suspect *suspect, const double *z) {
    Arena arena = {0};
    double *point = ARENA_NEW(&arena, double, suspect->size);
    double *slope = ARENA_NEW(&arena, double, suspect->size);
    double *unused = ARENA_NEW(&arena, double, suspect->size);
    int code = arena_check(suspect->context, &arena);
    if (code == RAVINE_OK) {
        vector_copy(suspect->size, z, point);
        code = compare_differences(suspect, point, slope, unused);
    }
    arena_free(&arena);
    return code;
}

static int take_slope(const Suspect *suspect, const double *z, double *slope, bool *found,
                      double *steepness) {
    double value;
    TRY(suspect->evaluate(suspect->data, z, &value, slope));
    double largest = isfinite(value) ? vector_max_norm(suspect->size, slope) : INFINITY;
    *found = isfinite(largest);
    if (*found)
        *steepness = larger(*steepness, largest);
    return RAVINE_OK;
}

int sample_steepness(const Suspect *suspect, const double *lower, const double *upper,
                     const double *z, double *steepness) {
    Arena arena = {0};
    double *point = ARENA_NEW(&arena, double, suspect->size);
    double *slope = ARENA_NEW(&arena, double, suspect->size);
    bool allowed = false, found = false;
    *steepness = 0;
    int code = arena_check(suspect->context, &arena);
    if (code == RAVINE_OK)
        code = take_slope(suspect, z, slope, &allowed, steepness);
    for (int k = 0; code == RAVINE_OK && allowed && !found && k <= HALVINGS; k++) {
        for (int j = 0; j < suspect->size; j++) {
            double step = ldexp(upper[j] - z[j] < z[j] - lower[j] ? -1 : 1, -k);
            point[j] = clamp(z[j] + step, lower[j], upper[j]);
        }
        code = take_slope(suspect, point, slope, &found, steepness);
    }
    arena_free(&arena);
    return code;
}

double first_linking_value(const Model *model, int column) {
    return clamp(model->interior ? model->interior[column] : 0, model->master.lower[column],
                 model->master.upper[column]);
}

static int evaluate_objective(void *data, const double *x, double *value, double *slope) {
    const Model *model = data;
    vector_fill(model->master.matrix.columns, 0, slope);
    int code = model->objective(model->objective_data, x, value, slope);
    if (code == 0)
        return RAVINE_OK;
    return FAIL(model->context, RAVINE_CALLBACK_ERROR, "the master: the objective returned %d",
                code);
}

static Suspect suspect_objective(const Model *model) {
    return (Suspect){model->context,
                     "the master: the objective",
                     model->master.matrix.columns,
                     &model->master.column_names,
                     evaluate_objective,
                     (void *)model};
}

int check_objective(const Model *model, const double *x) {
    Suspect suspect = suspect_objective(model);
    return model->objective ? check_subgradient(&suspect, x) : RAVINE_OK;
}

int objective_steepness(const Model *model, double *steepness) {
    Suspect suspect = suspect_objective(model);
    *steepness = 0;
    if (!model->objective)
        return RAVINE_OK;
    double *x = NEW(double, suspect.size);
    if (!x)
        return FAIL_MEMORY(model->context);
    for (int j = 0; j < suspect.size; j++)
        x[j] = first_linking_value(model, j);
    int code = sample_steepness(&suspect, model->master.lower, model->master.upper, x, steepness);
    free(x);
    return code;
}

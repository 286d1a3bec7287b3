/* Compares a user's subgradients with the function's values nearby. */
#include "blocks/model/subgradients.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Any step is sound. A shorter one leaves a narrower range of slopes, and more rounding. */
static const double STEP = 1e-5;

/* What a difference of two values, and a slope, may be off by, as shares of their sizes. */
static const double VALUE_ROUNDING = 1e-13;
static const double SLOPE_TOLERANCE = 1e-6;

/* A tenth of the usual gap: larger errors could make a bound false. */
static const double CONVEXITY_TOLERANCE = 1e-7;

bool contradicts_convexity(double linearised, double value, double terms) {
    return linearised - value > CONVEXITY_TOLERANCE * (1 + fabs(value) + terms);
}

static int compare_differences(const Suspect *suspect, double *z, double *slope, double *unused) {
    double value;
    TRY(suspect->evaluate(suspect->data, z, &value, slope));
    double size = 1 + fabs(value);
    for (int j = 0; j < suspect->size; j++)
        size += fabs(slope[j] * z[j]);
    for (int j = 0; j < suspect->size && isfinite(size); j++)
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

static int evaluate_objective(void *data, const double *x, double *value, double *slope) {
    const Model *model = data;
    vector_fill(model->master.matrix.columns, 0, slope);
    int code = model->objective(model->objective_data, x, value, slope);
    if (code == 0)
        return RAVINE_OK;
    return FAIL(model->context, RAVINE_CALLBACK_ERROR, "the master: the objective returned %d",
                code);
}

int check_objective(const Model *model, const double *x) {
    Suspect suspect = {model->context,
                       "the master: the objective",
                       model->master.matrix.columns,
                       &model->master.column_names,
                       evaluate_objective,
                       (void *)model};
    return model->objective ? check_subgradient(&suspect, x) : RAVINE_OK;
}

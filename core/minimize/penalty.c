/* Values and subgradients of the three penalty functions. */
#include "core/minimize/penalty.h"

#include "core/linalg/vector.h"
#include "core/minimize/minimizer.h"

#include <math.h>

/* The square root of a double's precision, which is Norkin and Kozyriev's step. */
static const double DIFFERENCE_STEP = 0x1p-26;

/* The projection meets its rows to about this many roundings. */
static const double DOUBT = 4000;

/* Dependent rows can carry multipliers that cancel. A sum under this share of them is noise. */
static const double CANCELLATION = 1e-5;

static int find_unit_rows(PenaltyFunction *penalised) {
    Sparse *rows = &penalised->unit_rows;
    TRY(sparse_transpose(penalised->context, &penalised->set->matrix, rows));
    for (int row = 0; row < rows->columns; row++) {
        int count = rows->start[row + 1] - rows->start[row];
        double *values = rows->value + rows->start[row], norm = vector_norm(count, values);
        penalised->row_norms[row] = norm > 0 ? norm : 1;
        vector_scale(count, 1 / penalised->row_norms[row], values);
    }
    return RAVINE_OK;
}

int penalty_function_open(PenaltyFunction *penalised) {
    const Program *set = penalised->set;
    Arena *arena = &penalised->arena;
    int n = penalised->dimension;
    penalised->best_value = INFINITY;
    penalised->best = ARENA_NEW(arena, double, n);
    penalised->row_norms = ARENA_NEW(arena, double, set ? set->matrix.rows : 0);
    penalised->nearest = ARENA_NEW(arena, double, n);
    penalised->normal = ARENA_NEW(arena, double, n);
    penalised->shifted = ARENA_NEW(arena, double, n);
    penalised->spare = ARENA_NEW(arena, double, n);
    TRY(arena_check(penalised->context, arena));
    if (!set)
        return RAVINE_OK;
    TRY(find_unit_rows(penalised));
    return projection_create(penalised->context, set, &penalised->projection);
}

void penalty_function_close(PenaltyFunction *penalised) {
    projection_destroy(penalised->projection);
    sparse_free(&penalised->unit_rows);
    arena_free(&penalised->arena);
}

/* A remote point is feasible only to the rounding of its own size, and may owe its value to that.
 */
static void offer(PenaltyFunction *penalised, const double *x, double value,
                  const double *subgradient) {
    int n = penalised->dimension;
    double doubt = penalised->set ? DOUBT * minimizer_resolution(n, x, 0, subgradient) : 0;
    if (value + doubt < penalised->best_value + penalised->best_doubt) {
        penalised->best_value = value;
        penalised->best_doubt = doubt;
        vector_copy(n, x, penalised->best);
    }
}

static int call_function(PenaltyFunction *penalised, const double *x, bool feasible, double *value,
                         double *subgradient) {
    Context *context = penalised->context;
    int n = penalised->dimension;
    long call = ++penalised->calls;
    *value = NAN;
    vector_fill(n, 0, subgradient);
    int code = penalised->function(penalised->data, x, value, subgradient);
    if (code != 0)
        return FAIL(context, RAVINE_CALLBACK_ERROR, "the function returned %d at call %ld", code,
                    call);
    if (!(*value > -INFINITY))
        return FAIL(context, RAVINE_CALLBACK_ERROR, "the function's value is %s at call %ld",
                    isnan(*value) ? "NaN" : "minus infinity", call);
    if (isfinite(*value) && isnan(vector_norm(n, subgradient)))
        return FAIL(context, RAVINE_CALLBACK_ERROR, "the subgradient has a NaN at call %ld", call);
    if (feasible)
        offer(penalised, x, *value, subgradient);
    return RAVINE_OK;
}

/* The distance to the farthest violated bound or row, whose outward normal it stores. */
static double worst_violation(PenaltyFunction *penalised, const double *x) {
    const Program *set = penalised->set;
    int n = penalised->dimension, worst = -1;
    double excess = 0;
    for (int k = 0; k < n + set->matrix.rows; k++) {
        double miss;
        if (k < n) {
            miss = x[k] - clamp(x[k], set->lower[k], set->upper[k]);
        } else {
            double level = sparse_column_dot(&penalised->unit_rows, k - n, x);
            double norm = penalised->row_norms[k - n];
            miss = level - clamp(level, set->row_lower[k - n] / norm, set->row_upper[k - n] / norm);
        }
        if (fabs(miss) > fabs(excess)) {
            excess = miss;
            worst = k;
        }
    }
    vector_fill(n, 0, penalised->normal);
    if (worst >= n)
        sparse_add_column(&penalised->unit_rows, worst - n, copysign(1, excess), penalised->normal);
    else if (worst >= 0)
        penalised->normal[worst] = copysign(1, excess);
    return fabs(excess);
}

/* Stores the unit vector along x - Px, and returns the distance along it. Close to the set that
 * difference is mostly rounding, so both are rebuilt from the multipliers: any sum of bounds and
 * rows with the right signs is an inequality that holds on the set, and so gives a true cut.
 * Returns 0 if they give none. */
static double find_normal(PenaltyFunction *penalised, const double *x) {
    const Program *set = penalised->set;
    const double *multipliers = projection_multipliers(penalised->projection);
    const double *nearest = penalised->nearest;
    double *normal = penalised->normal, excess = 0, terms = 0;
    int n = penalised->dimension;
    vector_fill(n, 0, normal);
    for (int row = 0; row < set->matrix.rows; row++) {
        double bound = multipliers[row] > 0 ? set->row_lower[row] : set->row_upper[row];
        if (multipliers[row] == 0 || !isfinite(bound))
            continue;
        double weight = -multipliers[row] * penalised->row_norms[row];
        sparse_add_column(&penalised->unit_rows, row, weight, normal);
        terms += fabs(weight);
        excess +=
            weight * sparse_column_dot(&penalised->unit_rows, row, x) + multipliers[row] * bound;
    }
    for (int j = 0; j < n; j++) {
        double weight =
            clamp(x[j] - nearest[j] - normal[j], nearest[j] == set->lower[j] ? -INFINITY : 0,
                  nearest[j] == set->upper[j] ? INFINITY : 0);
        normal[j] += weight;
        excess += weight * (x[j] - nearest[j]);
    }
    double norm = vector_norm(n, normal);
    if (!(excess > 0 && norm > CANCELLATION * terms))
        return 0;
    vector_scale(n, 1 / norm, normal);
    return excess / norm;
}

/* The multipliers of a remote point are a bad start for a near one. */
static int project_afresh(PenaltyFunction *penalised, const double *x, ProjectionStatus *status) {
    projection_start(penalised->projection, 0, projection_multipliers(penalised->projection));
    return projection_apply(penalised->projection, x, penalised->nearest, status);
}

/* The distance is INFINITY where the projection fails, as it may from very far away. */
static int measure_distance(PenaltyFunction *penalised, const double *x, double *distance) {
    ProjectionStatus status;
    TRY(projection_apply(penalised->projection, x, penalised->nearest, &status));
    if (status != PROJECTION_FOUND)
        TRY(project_afresh(penalised, x, &status));
    *distance = status == PROJECTION_FOUND
                    ? vector_distance(penalised->dimension, x, penalised->nearest)
                    : INFINITY;
    return RAVINE_OK;
}

/* Within the projection's own error, the worst row is the best normal that there is. */
static int find_sound_normal(PenaltyFunction *penalised, const double *x, double *distance) {
    double along = find_normal(penalised, x);
    if (along < *distance / 2) {
        ProjectionStatus status;
        TRY(project_afresh(penalised, x, &status));
        along = status == PROJECTION_FOUND ? find_normal(penalised, x) : 0;
    }
    *distance = along > *distance / 2 ? along : worst_violation(penalised, x);
    return RAVINE_OK;
}

/* Without `exact`, `subgradient` is mere room. */
static int evaluate(PenaltyFunction *penalised, const double *x, bool exact, double *value,
                    double *subgradient) {
    if (!penalised->set)
        return call_function(penalised, x, true, value, subgradient);
    bool projective = penalised->kind == PENALTY_PROJECTIVE;
    double distance;
    if (penalised->kind == PENALTY_CLASSICAL)
        distance = worst_violation(penalised, x);
    else
        TRY(measure_distance(penalised, x, &distance));
    *value = INFINITY;
    if (!isfinite(distance))
        return RAVINE_OK;
    TRY(call_function(penalised, projective ? penalised->nearest : x, projective || distance == 0,
                      value, subgradient));
    bool sloped = exact && isfinite(*value);
    if (sloped && projective)
        TRY(projection_tangent(penalised->projection, subgradient));
    if (sloped && penalised->kind != PENALTY_CLASSICAL)
        TRY(find_sound_normal(penalised, x, &distance));
    *value += penalised->coefficient * distance;
    if (sloped)
        vector_add(penalised->dimension, penalised->coefficient, penalised->normal, subgradient);
    return RAVINE_OK;
}

static int differentiate(PenaltyFunction *penalised, const double *x, double value,
                         double *gradient) {
    double *shifted = penalised->shifted;
    vector_copy(penalised->dimension, x, shifted);
    for (int j = 0; j < penalised->dimension; j++) {
        double next;
        shifted[j] += DIFFERENCE_STEP * larger(fabs(x[j]), 1);
        TRY(evaluate(penalised, shifted, false, &next, penalised->spare));
        gradient[j] = (next - value) / (shifted[j] - x[j]);
        shifted[j] = x[j];
    }
    return RAVINE_OK;
}

int penalty_function_evaluate(void *data, const double *x, double *value, double *subgradient) {
    PenaltyFunction *penalised = data;
    TRY(evaluate(penalised, x, !penalised->finite_differences, value, subgradient));
    return penalised->finite_differences && isfinite(*value)
               ? differentiate(penalised, x, *value, subgradient)
               : RAVINE_OK;
}

int penalty_function_try_projection(PenaltyFunction *penalised, const double *x,
                                    ProjectionStatus *status, double *steepness) {
    *status = PROJECTION_FOUND;
    if (penalised->set)
        TRY(project_afresh(penalised, x, status));
    if (*status != PROJECTION_FOUND)
        return RAVINE_OK;
    double value;
    TRY(call_function(penalised, penalised->set ? penalised->nearest : x, true, &value,
                      penalised->spare));
    *steepness = vector_norm(penalised->dimension, penalised->spare);
    return RAVINE_OK;
}

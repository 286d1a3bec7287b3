/* Newton's method on the dual. For multipliers y the nearest point is z = p + A'y, moved into its
 * bounds. The dual is concave and piecewise quadratic, with the gradient b - Az and the Hessian
 * -A_F A_F' over the free columns F. An inequality joins the system while it is violated or has a
 * multiplier, which may not change its sign within a step. */
#include "core/project/projection.h"

#include "core/base/memory.h"
#include "core/base/tolerances.h"
#include "core/linalg/gram.h"
#include "core/linalg/vector.h"
#include "core/project/proof.h"
#include "core/project/ramps.h"
#include "core/project/rays.h"

#include <math.h>
#include <stdlib.h>

/* Rows are met to this share of their terms, or to NOISE_TOLERANCE once steps no longer help. */
static const double ROW_TOLERANCE = 1e-13;

/* A tangent may miss a row by this share of its largest entry. */
static const double TANGENT_TOLERANCE = 1e-13;

/* The shift of the Hessian, whose diagonal is at most 1. The least is well above the rounding of a
 * pivot. A short first step marks a singular Hessian: the shift then starts again at the most,
 * which lets many columns move at once, and falls after each full step. */
static const double LEAST_SHIFT = 1e-12, MOST_SHIFT = 1e-3, SHIFT_FACTOR = 10;
static const double SHORT_STEP = 0.1, FULL_STEP = 0.5;

enum { IDLE_STEPS = 4, BASE_STEPS = 200, STEPS_PER_ROW = 10, TANGENT_PASSES = 3 };

struct Projection {
    Context *context;
    Program set; /* with rows of norm near 1 */
    Gram *gram;
    double *row_scale;
    double *dual, *multipliers; /* y, for the scaled rows and for the caller's */
    double *moved;              /* p + A'y */
    double *residual, *size;    /* b - Az on the rows in the system, and each row's terms */
    double *direction, *rate;   /* d and A'd */
    double *side;               /* the sign that a row's multiplier must keep, or 0 */
    bool *working, *free;
    bool blocked; /* a multiplier reached zero in the last step */
    Kink *kinks;
    double work;
    Arena arena;
};

static void normalise_rows(Projection *projection) {
    Sparse *matrix = &projection->set.matrix;
    double *scale = projection->row_scale;
    for (int k = 0; k < sparse_count(matrix); k++)
        scale[matrix->index[k]] += matrix->value[k] * matrix->value[k];
    /* Powers of two change no digit. */
    for (int i = 0; i < matrix->rows; i++)
        scale[i] = isnormal(scale[i]) ? ldexp(1, -ilogb(sqrt(scale[i])) - 1) : 1;
    for (int k = 0; k < sparse_count(matrix); k++)
        matrix->value[k] *= scale[matrix->index[k]];
    for (int i = 0; i < matrix->rows; i++)
        projection_set_row_bounds(projection, i, projection->set.row_lower[i],
                                  projection->set.row_upper[i]);
}

static int build(Context *context, const Program *set, Projection *projection) {
    int rows = set->matrix.rows, columns = set->matrix.columns;
    Arena *arena = &projection->arena;
    projection->context = context;
    projection->row_scale = ARENA_NEW(arena, double, rows);
    projection->dual = ARENA_NEW(arena, double, rows);
    projection->multipliers = ARENA_NEW(arena, double, rows);
    projection->residual = ARENA_NEW(arena, double, rows);
    projection->size = ARENA_NEW(arena, double, rows);
    projection->direction = ARENA_NEW(arena, double, rows);
    projection->side = ARENA_NEW(arena, double, rows);
    projection->working = ARENA_NEW(arena, bool, rows);
    projection->moved = ARENA_NEW(arena, double, columns);
    projection->rate = ARENA_NEW(arena, double, columns);
    projection->free = ARENA_NEW(arena, bool, columns);
    projection->kinks = ARENA_NEW(arena, Kink, 2 * (ptrdiff_t)columns);
    TRY(arena_check(context, arena));
    TRY(program_copy(context, set, &projection->set));
    sparse_free(&projection->set.hessian);
    normalise_rows(projection);
    return rows > 0 ? gram_create(context, &projection->set.matrix, &projection->gram) : RAVINE_OK;
}

int projection_create(Context *context, const Program *set, Projection **projection) {
    *projection = NEW(Projection, 1);
    if (!*projection)
        return FAIL_MEMORY(context);
    int code = build(context, set, *projection);
    if (code != RAVINE_OK) {
        projection_destroy(*projection);
        *projection = NULL;
    }
    return code;
}

void projection_destroy(Projection *projection) {
    if (!projection)
        return;
    program_free(&projection->set);
    gram_destroy(projection->gram);
    arena_free(&projection->arena);
    free(projection);
}

void projection_set_bounds(Projection *projection, int column, double lower, double upper) {
    projection->set.lower[column] = lower;
    projection->set.upper[column] = upper;
}

void projection_set_row_bounds(Projection *projection, int row, double lower, double upper) {
    projection->set.row_lower[row] = lower * projection->row_scale[row];
    projection->set.row_upper[row] = upper * projection->row_scale[row];
}

/* Finds the free columns, and leaves Az in `residual`. Returns the largest |z_j|. */
static double place_point(Projection *projection) {
    const Program *set = &projection->set;
    const Sparse *matrix = &set->matrix;
    double largest = 0;
    vector_fill(matrix->rows, 0, projection->residual);
    vector_fill(matrix->rows, 0, projection->size);
    for (int j = 0; j < matrix->columns; j++) {
        double z = clamp(projection->moved[j], set->lower[j], set->upper[j]);
        projection->free[j] = z == projection->moved[j] && set->lower[j] < set->upper[j];
        largest = larger(largest, fabs(z));
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            double term = matrix->value[k] * z;
            projection->residual[matrix->index[k]] += term;
            projection->size[matrix->index[k]] += fabs(term);
        }
    }
    projection->work += 2.0 * (sparse_count(matrix) + matrix->columns);
    return largest;
}

/* Chooses the rows of the system and their residuals, and returns the largest relative one. */
static double measure(Projection *projection, double point_size) {
    const Program *set = &projection->set;
    double extent = point_size + place_point(projection), error = 0;
    for (int i = 0; i < set->matrix.rows; i++) {
        double lower = set->row_lower[i], upper = set->row_upper[i], y = projection->dual[i];
        double activity = projection->residual[i];
        double target = y > 0 ? lower : y < 0 ? upper : clamp(activity, lower, upper);
        double residual = target - activity;
        double size =
            larger(projection->size[i] + fabs(target), smaller(projection->row_scale[i], extent));
        bool missed = !(fabs(residual) <= ROW_TOLERANCE * size);
        if (missed)
            error = isfinite(residual) ? larger(error, fabs(residual) / size) : INFINITY;
        /* Rows that joined right after a blocked step would make the steps zigzag. */
        projection->working[i] = (missed && !projection->blocked) || y != 0 || lower == upper;
        projection->residual[i] = projection->working[i] ? residual : 0;
        projection->side[i] = lower == upper ? 0 : copysign(1, y != 0 ? y : residual);
    }
    return error;
}

/* Solves for d, leaving out the rows whose multiplier would start with the wrong sign. */
static int find_direction(Projection *projection, double shift) {
    int rows = projection->set.matrix.rows;
    for (bool dropped = true; dropped;) {
        TRY(gram_choose(projection->gram, projection->working, projection->free, shift));
        vector_copy(rows, projection->residual, projection->direction);
        gram_solve(projection->gram, projection->direction);
        dropped = false;
        for (int i = 0; i < rows; i++) {
            if (projection->dual[i] == 0 && projection->side[i] * projection->direction[i] < 0) {
                projection->working[i] = false;
                dropped = true;
            }
        }
    }
    return RAVINE_OK;
}

/* The row whose multiplier reaches zero first, if that is before *limit; otherwise -1. */
static int first_to_vanish(const Projection *projection, double *limit) {
    int first = -1;
    for (int i = 0; i < projection->set.matrix.rows; i++) {
        double d = projection->direction[i];
        if (projection->side[i] * d < 0 && -projection->dual[i] / d < *limit) {
            *limit = larger(0, -projection->dual[i] / d);
            first = i;
        }
    }
    return first;
}

/* The best step up to `limit` on the dual less shift |y - y0|^2 / 2, from y = y0 + taken d. */
static double search_line(Projection *projection, double shift, double taken, double limit) {
    const Program *set = &projection->set;
    int rows = set->matrix.rows;
    double damping = shift * vector_dot(rows, projection->direction, projection->direction);
    double slope = damping * taken - vector_dot(rows, projection->direction, projection->residual);
    if (!(slope < 0))
        return 0;
    Ramps ramps = {slope, damping, limit, 0, projection->kinks};
    for (int j = 0; j < set->matrix.columns; j++) {
        double rate = projection->rate[j];
        ramps_add(&ramps, projection->moved[j], rate, set->lower[j], set->upper[j], rate * rate);
    }
    projection->work += 4.0 * set->matrix.columns + sparse_count(&set->matrix);
    return ramps_root(&ramps);
}

/* Moves y by step d, and keeps the residuals true. */
static void advance(Projection *projection, double step) {
    const Program *set = &projection->set;
    for (int j = 0; j < set->matrix.columns; j++) {
        double old = projection->moved[j], moved = old + step * projection->rate[j];
        double change =
            clamp(moved, set->lower[j], set->upper[j]) - clamp(old, set->lower[j], set->upper[j]);
        projection->moved[j] = moved;
        if (change != 0)
            sparse_add_column(&set->matrix, j, -change, projection->residual);
    }
    for (int i = 0; i < set->matrix.rows; i++) {
        projection->dual[i] += step * projection->direction[i];
        if (projection->side[i] * projection->dual[i] < 0)
            projection->dual[i] = 0;
    }
}

/* Follows d, and goes on without each multiplier that reaches zero. Returns the whole step. */
static double follow_direction(Projection *projection, double shift) {
    static const double LONGEST_STEP = 4;
    const Sparse *matrix = &projection->set.matrix;
    projection->blocked = false;
    for (double taken = 0;;) {
        /* Taking a row out of the old product would cancel: d can be as large as 1 / shift. */
        for (int j = 0; j < matrix->columns; j++)
            projection->rate[j] = sparse_column_dot(matrix, j, projection->direction);
        double limit = LONGEST_STEP;
        int row = first_to_vanish(projection, &limit);
        double step = search_line(projection, shift, taken, limit);
        advance(projection, step);
        taken += step;
        if (row < 0 || step < limit)
            return taken;
        projection->dual[row] = projection->direction[row] = 0;
        projection->blocked = true;
    }
}

/* On an empty set the multipliers run off along a Farkas ray, which is left in `direction`. Beside
 * the ray they keep a bounded part, which the coarser threshold drops. */
static bool find_ray(Projection *projection) {
    static const double THRESHOLDS[] = {1e-10, 1e-6};
    int rows = projection->set.matrix.rows;
    double *ray = projection->direction;
    for (int attempt = 0; attempt < 2 * COUNT_OF(THRESHOLDS); attempt++) {
        if (attempt == COUNT_OF(THRESHOLDS))
            vector_copy(rows, projection->dual, ray);
        drop_noise(rows, THRESHOLDS[attempt % COUNT_OF(THRESHOLDS)], ray);
        if (proves_empty(&projection->set, ray))
            return true;
    }
    return false;
}

static int iterate(Projection *projection, double point_size, ProjectionStatus *status) {
    double shift = LEAST_SHIFT, best = INFINITY, step = 0;
    long most_steps = BASE_STEPS + STEPS_PER_ROW * (long)projection->set.matrix.rows;
    *status = PROJECTION_STALLED;
    projection->blocked = false;
    for (long steps = 0, idle = 0; steps < most_steps; steps++) {
        double error = measure(projection, point_size);
        idle = error < 0.5 * best ? 0 : idle + 1;
        best = smaller(best, error);
        if (error == 0 || (error <= NOISE_TOLERANCE && idle >= IDLE_STEPS)) {
            *status = PROJECTION_FOUND;
            break;
        }
        if (!isfinite(error) || context_is_overdue(projection->context))
            break;
        if (idle > 0 && step > FULL_STEP && shift == LEAST_SHIFT && find_ray(projection)) {
            *status = PROJECTION_EMPTY;
            break;
        }
        TRY(find_direction(projection, shift));
        step = follow_direction(projection, shift);
        if (steps == 0 && step < SHORT_STEP)
            shift = MOST_SHIFT;
        else if (step > FULL_STEP && !projection->blocked)
            shift = larger(LEAST_SHIFT, shift / SHIFT_FACTOR);
    }
    return RAVINE_OK;
}

/* Starts from the last multipliers that the bounds still allow. */
static void begin(Projection *projection, const double *point) {
    const Program *set = &projection->set;
    for (int i = 0; i < set->matrix.rows; i++)
        if (!isfinite(projection->dual[i] > 0 ? set->row_lower[i] : set->row_upper[i]))
            projection->dual[i] = 0;
    vector_copy(set->matrix.columns, point, projection->moved);
    sparse_add_transposed_product(&set->matrix, 1, projection->dual, projection->moved);
}

/* Newton's method can miss that a set is empty, if it is only just so. */
static int settle_emptiness(Projection *projection, ProjectionStatus *status) {
    bool feasible, decided;
    TRY(find_feasible_point(projection->context, &projection->set, projection->rate,
                            projection->direction, &feasible, &decided));
    if (decided && !feasible)
        *status = PROJECTION_EMPTY;
    return RAVINE_OK;
}

int projection_apply(Projection *projection, const double *point, double *nearest,
                     ProjectionStatus *status) {
    const Program *set = &projection->set;
    int rows = set->matrix.rows, columns = set->matrix.columns;
    begin(projection, point);
    vector_fill(rows, 0, projection->direction);
    *status = PROJECTION_EMPTY;
    if (!bounds_cross(set))
        TRY(iterate(projection, vector_max_norm(columns, point), status));
    if (*status == PROJECTION_STALLED)
        TRY(settle_emptiness(projection, status));
    for (int j = 0; j < columns; j++)
        nearest[j] = clamp(projection->moved[j], set->lower[j], set->upper[j]);
    const double *dual = *status == PROJECTION_EMPTY ? projection->direction : projection->dual;
    for (int i = 0; i < rows; i++)
        projection->multipliers[i] = dual[i] * projection->row_scale[i];
    if (*status != PROJECTION_FOUND)
        vector_fill(rows, 0, projection->dual);
    return RAVINE_OK;
}

const double *projection_multipliers(const Projection *projection) {
    return projection->multipliers;
}

void projection_start(Projection *projection, double factor, const double *multipliers) {
    for (int i = 0; i < projection->set.matrix.rows; i++)
        projection->dual[i] = factor * multipliers[i] / projection->row_scale[i];
}

int projection_tangent(Projection *projection, double *vector) {
    const Sparse *matrix = &projection->set.matrix;
    for (int j = 0; j < matrix->columns; j++)
        if (!projection->free[j])
            vector[j] = 0;
    if (matrix->rows == 0)
        return RAVINE_OK;
    TRY(gram_choose(projection->gram, projection->working, projection->free, LEAST_SHIFT));
    /* Further passes take out what the shift left, if the rows are close to dependent. */
    double enough = TANGENT_TOLERANCE * vector_max_norm(matrix->columns, vector);
    for (int pass = 0; pass < TANGENT_PASSES; pass++) {
        double miss = 0;
        vector_fill(matrix->rows, 0, projection->direction);
        sparse_add_product(matrix, 1, vector, projection->direction);
        for (int i = 0; i < matrix->rows; i++)
            miss = larger(miss, projection->working[i] ? fabs(projection->direction[i]) : 0);
        if (miss <= enough)
            break;
        gram_solve(projection->gram, projection->direction);
        for (int j = 0; j < matrix->columns; j++)
            if (projection->free[j])
                vector[j] -= sparse_column_dot(matrix, j, projection->direction);
    }
    return RAVINE_OK;
}

double projection_work(const Projection *projection) {
    return projection->work + (projection->gram ? gram_work(projection->gram) : 0);
}

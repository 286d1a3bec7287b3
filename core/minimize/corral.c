/* Each point is a column (slope, height / radius, lift) of a matrix A. If weights w >= 0 bring Aw
 * nearest to the last unit vector, then w / sum(w) gives the point of least norm, whatever the
 * lift (Lawson and Hanson). This form never squares the condition number. */
#include "core/minimize/corral.h"

#include "core/linalg/vector.h"

#include <math.h>

/* A point joins if it lies this share of the answer's length on the near side of its plane. */
static const double LEAST_DEPTH = 1e-9;

/* That depth must also exceed rounding, which is this share of the point's own length. */
static const double ROUNDING = 4e-16;

/* Pivots a solve, and updates between fresh factorisations, for each row of A. The next solve
 * takes up where one was cut short. */
enum { PIVOTS_PER_ROW = 2, UPDATES_PER_ROW = 4 };

void corral_allocate(Corral *corral, Arena *arena, const Hull *hull) {
    int rows = hull->dimension + 2;
    *corral = (Corral){.hull = hull,
                       .slope = ARENA_NEW(arena, double, hull->dimension),
                       .members = ARENA_NEW(arena, int, rows),
                       .is_member = ARENA_NEW(arena, bool, hull->capacity),
                       .weights = ARENA_NEW(arena, double, rows),
                       .factored_heights = ARENA_NEW(arena, double, rows),
                       .column = ARENA_NEW(arena, double, rows),
                       .residual = ARENA_NEW(arena, double, rows),
                       .target = ARENA_NEW(arena, double, rows)};
    qr_allocate(&corral->qr, arena, rows);
}

static double point_length(const Corral *corral, int point) {
    double norm = corral->hull->norms[point],
           height = corral->hull->heights[point] / corral->radius;
    return sqrt(norm * norm + height * height);
}

static bool admit(Corral *corral, int point, double weight) {
    int n = corral->hull->dimension, place = corral->qr.columns;
    vector_copy(n, hull_slope(corral->hull, point), corral->column);
    corral->column[n] = corral->hull->heights[point] / corral->radius;
    corral->column[n + 1] = corral->lift;
    corral->is_member[point] = qr_append(&corral->qr, corral->column);
    if (corral->is_member[point]) {
        corral->members[place] = point;
        corral->weights[place] = weight;
        corral->factored_heights[place] = corral->column[n];
    }
    return corral->is_member[point];
}

static void expel(Corral *corral, int place) {
    corral->is_member[corral->members[place]] = false;
    qr_remove(&corral->qr, place);
    corral->updates++;
    for (int j = place; j < corral->qr.columns; j++) {
        corral->members[j] = corral->members[j + 1];
        corral->weights[j] = corral->weights[j + 1];
        corral->factored_heights[j] = corral->factored_heights[j + 1];
    }
}

/* The length of the shortest point: a lift that swamps none of them. */
static double choose_lift(const Corral *corral) {
    double lift = INFINITY;
    for (int point = 0; point < corral->hull->count; point++)
        lift = smaller(lift, point_length(corral, point));
    return lift > 0 ? lift : 1;
}

static void refactor(Corral *corral) {
    int size = corral->qr.columns;
    corral->qr.columns = corral->updates = 0;
    corral->lift = choose_lift(corral);
    for (int j = 0; j < size; j++)
        admit(corral, corral->members[j], corral->weights[j]);
}

/* Brings the factorisation up to the members' current heights, which fill one row. */
static void follow_heights(Corral *corral) {
    Qr *qr = &corral->qr;
    double *change = corral->target;
    for (int j = 0; j < qr->columns; j++) {
        double height = corral->hull->heights[corral->members[j]] / corral->radius;
        change[j] = height - corral->factored_heights[j];
        corral->factored_heights[j] = height;
    }
    if (qr->columns == 0 || ++corral->updates > UPDATES_PER_ROW * qr->rows ||
        (vector_max_norm(qr->columns, change) > 0 &&
         !qr_add_to_row(qr, corral->hull->dimension, change)))
        refactor(corral);
}

/* Wolfe's minor cycles: moves the weights towards the best ones in the members' affine hull, and
 * expels each member whose weight reaches zero on the way. */
static void settle(Corral *corral) {
    double *weights = corral->weights, *target = corral->target;
    for (;;) {
        qr_solve_unit(&corral->qr, corral->hull->dimension + 1, target);
        int blocking = -1;
        double step = 1;
        for (int j = 0; j < corral->qr.columns; j++) {
            if (target[j] > 0)
                continue;
            double reach = weights[j] > 0 ? weights[j] / (weights[j] - target[j]) : 0;
            if (blocking < 0 || reach < step) {
                blocking = j;
                step = reach;
            }
        }
        if (blocking < 0)
            break;
        for (int j = 0; j < corral->qr.columns; j++)
            weights[j] = larger(weights[j] + step * (target[j] - weights[j]), 0);
        expel(corral, blocking);
    }
    vector_copy(corral->qr.columns, target, weights);
    qr_residual_unit(&corral->qr, corral->hull->dimension + 1, corral->residual);
}

/* The point that lies farthest on the near side of the answer's plane for its length, or -1. */
static int deepest_point(const Corral *corral) {
    const Hull *hull = corral->hull;
    int n = hull->dimension, deepest = -1;
    const double *residual = corral->residual;
    double length = vector_norm(n + 2, residual);
    double least = LEAST_DEPTH * corral->lift * length * length, most = ROUNDING * length;
    for (int point = 0; point < hull->count; point++) {
        if (corral->is_member[point])
            continue;
        double depth = vector_dot(n, hull_slope(hull, point), residual) +
                       hull->heights[point] / corral->radius * residual[n] +
                       corral->lift * residual[n + 1];
        if (depth <= least)
            continue;
        depth /= point_length(corral, point);
        if (depth > most) {
            most = depth;
            deepest = point;
        }
    }
    return deepest;
}

/* The residual has the answer's direction to full precision; the weighted sum would not. */
static void read_answer(Corral *corral) {
    int n = corral->hull->dimension;
    double total = 0, norms = 0;
    for (int j = 0; j < corral->qr.columns; j++) {
        total += corral->weights[j];
        norms += corral->weights[j] * corral->hull->norms[corral->members[j]];
    }
    corral->mean_norm = norms / total;
    for (int i = 0; i < n; i++)
        corral->slope[i] = -corral->residual[i] / total;
    corral->height = -corral->residual[n] / total * corral->radius;
    corral->norm = vector_norm(n, corral->slope);
}

bool corral_solve(Corral *corral, double radius) {
    corral->radius = radius;
    follow_heights(corral);
    settle(corral);
    int pivots = 0;
    for (; pivots < PIVOTS_PER_ROW * corral->qr.rows; pivots++) {
        int point = deepest_point(corral);
        if (point < 0 || !admit(corral, point, 0))
            break;
        double before = vector_norm(corral->qr.rows, corral->residual);
        settle(corral);
        if (!corral->is_member[point] ||
            vector_norm(corral->qr.rows, corral->residual) > before * (1 + ROUNDING))
            break; /* only rounding can cause either, and it would cycle */
    }
    read_answer(corral);
    return pivots > 0;
}

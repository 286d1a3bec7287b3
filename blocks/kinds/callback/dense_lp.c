/* The dual simplex method on a dense inverse, with steepest edges and Harris's ratio test. */
#include "blocks/kinds/callback/dense_lp.h"

#include "core/linalg/vector.h"

#include <math.h>

/* In the scaled LP: entries below this share of the largest are no pivots, a multiplier may pass
 * its bound by the second for the sake of a larger pivot, and a miss below the third share of its
 * terms is rounding. */
static const double SMALLEST_PIVOT = 1e-13, LEEWAY = 1e-12, ROUNDING = 1e-14;

/* A row or column below this is left unscaled, as its factor could overflow. */
static const double LEAST_ENTRY = 1e-100;

/* What a row's coordinates may miss it by, over their size. The multipliers inherit this error. */
static const double RESIDUAL = 1e-13;
enum { REFINEMENTS = 4 };

enum { PIVOTS_PER_INVERSE = 300, PIVOTS_PER_ROW = 2, PIVOTS_PER_COLUMN = 30, MOST_REVIEWS = 5 };

/* Rows and edges are padded with zeros to a whole number of the widest vectors. */
enum { LANES = 8 };

/* A row's multiplier is at 0, at its price, or free; only then does the row hold with equality. */
typedef enum { AT_PRICE = -1, AT_VERTEX, AT_NOTHING } RowStatus;

/* The bounds become rows after the others: first the lower ones, then the upper. */
typedef struct {
    const Context *context;
    DenseLp *lp;
    int rows, n;
    double *row_scale, *column_scale;
    signed char *status;
    double *weights;   /* the multipliers */
    double *miss;      /* least - a.v */
    double *steepness; /* 1 + the squares of the row's coordinates in the vertex's rows */

    int *vertex;   /* its rows */
    double *edges; /* edge j raises vertex row j by 1, and keeps the others */
    double *v;
    double *coordinates, *scratch;
    int *order;
    double work;
} Pivoting;

int dense_lp_create(Context *context, int rows, int columns, DenseLp *lp) {
    ptrdiff_t all_rows = rows + 2 * (ptrdiff_t)columns;
    *lp = (DenseLp){.rows = rows, .columns = columns};
    lp->stride = (columns + LANES - 1) / LANES * LANES;
    lp->matrix = ARENA_NEW(&lp->arena, double, all_rows * lp->stride);
    lp->least = ARENA_NEW(&lp->arena, double, all_rows);
    lp->price = ARENA_NEW(&lp->arena, double, all_rows);
    lp->tolerance = ARENA_NEW(&lp->arena, double, all_rows);
    lp->cost = ARENA_NEW(&lp->arena, double, columns);
    lp->lower = ARENA_NEW(&lp->arena, double, columns);
    lp->upper = ARENA_NEW(&lp->arena, double, columns);
    return arena_check(context, &lp->arena);
}

static double *edge(const Pivoting *p, int j) {
    return p->edges + (size_t)j * p->lp->stride;
}

/* Columns get a mean entry of 1, and then rows a largest entry of 1. A steep row, as from far up an
 * exponential, counts in the mean as if its largest entry were 1. */
static void scale(Pivoting *p) {
    DenseLp *lp = p->lp;
    for (int i = 0; i < lp->rows; i++) {
        const double *row = dense_lp_row(lp, i);
        double share = 1 / larger(1, vector_max_norm(p->n, row));
        for (int j = 0; j < p->n; j++) {
            p->column_scale[j] += share * fabs(row[j]);
            p->scratch[j] += row[j] != 0;
        }
    }
    for (int j = 0; j < p->n; j++) {
        p->column_scale[j] =
            p->column_scale[j] > LEAST_ENTRY ? p->scratch[j] / p->column_scale[j] : 1;
        lp->cost[j] *= p->column_scale[j];
    }
    for (int i = 0; i < lp->rows; i++) {
        double *row = dense_lp_row(lp, i);
        for (int j = 0; j < p->n; j++)
            row[j] *= p->column_scale[j];
        double largest = vector_max_norm(p->n, row);
        p->row_scale[i] = largest > LEAST_ENTRY ? 1 / largest : 1;
        vector_scale(p->n, p->row_scale[i], row);
        lp->least[i] *= p->row_scale[i];
        lp->tolerance[i] *= p->row_scale[i];
        lp->price[i] /= p->row_scale[i];
    }
}

static void start_at_bounds(Pivoting *p) {
    DenseLp *lp = p->lp;
    for (int j = 0; j < p->n; j++) {
        int below = lp->rows + j, above = below + p->n;
        dense_lp_row(lp, below)[j] = 1;
        dense_lp_row(lp, above)[j] = -1;
        lp->least[below] = lp->lower[j] / p->column_scale[j];
        lp->least[above] = -lp->upper[j] / p->column_scale[j];
        lp->price[below] = lp->price[above] = INFINITY;
        p->vertex[j] = lp->cost[j] < 0 ? above : below;
        p->weights[p->vertex[j]] = fabs(lp->cost[j]);
    }
    for (int i = 0; i < p->rows; i++) {
        const double *row = dense_lp_row(lp, i);
        p->status[i] =
            i >= lp->rows && p->vertex[(i - lp->rows) % p->n] == i ? AT_VERTEX : AT_NOTHING;
        p->steepness[i] = 1 + vector_dot(p->n, row, row);
    }
}

static void find_coordinates(Pivoting *p, const double *row) {
    for (int j = 0; j < p->n; j++)
        p->coordinates[j] = vector_dot(p->lp->stride, row, edge(p, j));
}

static void exchange_edges(Pivoting *p, int place) {
    vector_scale(p->n, 1 / p->coordinates[place], edge(p, place));
    for (int j = 0; j < p->n; j++)
        if (j != place && p->coordinates[j] != 0)
            vector_add(p->lp->stride, -p->coordinates[j], edge(p, place), edge(p, j));
    p->work += 2.0 * p->n * p->n;
}

/* Gauss and Jordan's method, which reorders the vertex's rows. False if they are dependent, or
 * time is up. */
static bool invert(Pivoting *p) {
    for (int j = 0; j < p->n; j++) {
        vector_fill(p->n, 0, edge(p, j));
        edge(p, j)[j] = 1;
        p->order[j] = -1;
    }
    for (int k = 0; k < p->n; k++) {
        find_coordinates(p, dense_lp_row(p->lp, p->vertex[k]));
        int place = -1;
        for (int j = 0; j < p->n; j++)
            if (p->order[j] < 0 &&
                (place < 0 || fabs(p->coordinates[j]) > fabs(p->coordinates[place])))
                place = j;
        if (p->coordinates[place] == 0 || context_is_overdue(p->context))
            return false;
        exchange_edges(p, place);
        p->order[place] = p->vertex[k];
    }
    for (int j = 0; j < p->n; j++)
        p->vertex[j] = p->order[j];
    return true;
}

static void refine_vertex(Pivoting *p) {
    for (int j = 0; j < p->n; j++)
        p->scratch[j] =
            p->lp->least[p->vertex[j]] - vector_dot(p->n, dense_lp_row(p->lp, p->vertex[j]), p->v);
    for (int j = 0; j < p->n; j++)
        vector_add(p->n, p->scratch[j], edge(p, j), p->v);
}

/* The rows at a vertex are nearly parallel, so the inverse alone leaves a large residual. False if
 * refinement does not remove it. */
static bool refine_coordinates(Pivoting *p, const double *row) {
    for (int step = 0; step < REFINEMENTS; step++) {
        vector_copy(p->n, row, p->scratch);
        for (int j = 0; j < p->n; j++)
            vector_add(p->lp->stride, -p->coordinates[j], dense_lp_row(p->lp, p->vertex[j]),
                       p->scratch);
        double size = 1 + vector_max_norm(p->n, p->coordinates);
        if (vector_max_norm(p->n, p->scratch) <= RESIDUAL * size)
            return true;
        for (int j = 0; j < p->n; j++)
            p->coordinates[j] += vector_dot(p->lp->stride, p->scratch, edge(p, j));
    }
    return false;
}

/* Computes afresh what pivots only update, but for the multipliers: as they are they have the right
 * signs and a small residual, and solving for them could lose the former. */
static bool review(Pivoting *p) {
    if (!invert(p))
        return false;
    vector_fill(p->n, 0, p->v);
    refine_vertex(p);
    refine_vertex(p);
    for (int i = 0; i < p->rows; i++)
        p->miss[i] = p->lp->least[i] - vector_dot(p->n, dense_lp_row(p->lp, i), p->v);
    return true;
}

/* The row whose multiplier gains most for the distance that all multipliers move, or -1. */
static int choose_entering(const Pivoting *p) {
    double noise = ROUNDING * vector_max_norm(p->n, p->v), best = 0;
    int entering = -1;
    for (int i = 0; i < p->rows; i++) {
        double gain = p->status[i] * p->miss[i];
        if (gain > p->lp->tolerance[i] + noise && gain * gain > best * p->steepness[i]) {
            best = gain * gain / p->steepness[i];
            entering = i;
        }
    }
    return entering;
}

/* How far vertex row j's multiplier can go, if it falls at the given rate. */
static double room(const Pivoting *p, int j, double rate) {
    int i = p->vertex[j];
    return rate > 0 ? p->weights[i] : p->lp->price[i] - p->weights[i];
}

/* Harris's ratio test. Returns -1 if the entering multiplier, which may go *step, ends first. */
static int choose_leaving(const Pivoting *p, int direction, double *step) {
    double smallest = SMALLEST_PIVOT * vector_max_norm(p->n, p->coordinates), reach = INFINITY;
    for (int j = 0; j < p->n; j++) {
        double rate = direction * p->coordinates[j];
        if (fabs(rate) > smallest)
            reach = smaller(reach, (room(p, j, rate) + LEEWAY) / fabs(rate));
    }
    if (reach >= *step)
        return -1;
    int leaving = -1;
    for (int j = 0; j < p->n; j++) {
        double rate = direction * p->coordinates[j];
        if (fabs(rate) > smallest && room(p, j, rate) / fabs(rate) <= reach) {
            smallest = fabs(rate);
            *step = room(p, j, rate) / fabs(rate);
            leaving = j;
        }
    }
    return leaving;
}

/* The one pass over the matrix: v moves along `along`, and Goldfarb and Reid's formula updates the
 * steepness from the products with it and with `mixed`. */
VECTORISED static void update_rows(Pivoting *p, const double *along, const double *mixed,
                                   double length, double entering_steepness) {
    for (int i = 0; i < p->rows; i++) {
        const double *row = dense_lp_row(p->lp, i);
        double rises[LANES] = {0}, products[LANES] = {0}, rise = 0, product = 0;
        for (int j = 0; j < p->lp->stride; j += LANES) {
#pragma omp simd
            for (int k = 0; k < LANES; k++) {
                rises[k] += row[j + k] * along[j + k];
                products[k] += row[j + k] * mixed[j + k];
            }
        }
#pragma omp simd reduction(+ : rise, product)
        for (int k = 0; k < LANES; k++) {
            rise += rises[k];
            product += products[k];
        }
        p->miss[i] -= length * rise;
        p->steepness[i] = larger(p->steepness[i] + rise * (rise * entering_steepness - 2 * product),
                                 1 + rise * rise);
    }
    p->work += 2.0 * p->rows * p->n;
}

static void exchange(Pivoting *p, int entering, int place) {
    int leaving = p->vertex[place];
    double pivot = p->coordinates[place], length = p->miss[entering];
    double steepness = 1 + vector_dot(p->n, p->coordinates, p->coordinates);
    vector_fill(p->n, 0, p->scratch);
    for (int j = 0; j < p->n; j++)
        vector_add(p->lp->stride, p->coordinates[j], edge(p, j), p->scratch);
    exchange_edges(p, place);
    vector_add(p->n, length, edge(p, place), p->v);
    p->miss[leaving] = 0;
    update_rows(p, edge(p, place), p->scratch, length, steepness);
    p->steepness[leaving] = steepness / (pivot * pivot);
    p->status[leaving] = p->status[entering] * pivot > 0 ? AT_NOTHING : AT_PRICE;
    p->weights[leaving] = p->status[leaving] == AT_PRICE ? p->lp->price[leaving] : 0;
    p->status[entering] = AT_VERTEX;
    p->vertex[place] = entering;
}

static void pivot(Pivoting *p, int entering) {
    int direction = (int)p->status[entering];
    double step = p->lp->price[entering];
    int place = choose_leaving(p, direction, &step);
    if (isinf(step)) { /* the LP is feasible, so this miss is rounding */
        p->miss[entering] = 0;
        return;
    }
    for (int j = 0; j < p->n; j++) {
        int i = p->vertex[j];
        p->weights[i] =
            clamp(p->weights[i] - direction * step * p->coordinates[j], 0, p->lp->price[i]);
    }
    p->weights[entering] += direction * step;
    if (place < 0)
        p->status[entering] = (signed char)-direction;
    else
        exchange(p, entering, place);
}

static void iterate(Pivoting *p) {
    long left = (long)PIVOTS_PER_ROW * p->rows + (long)PIVOTS_PER_COLUMN * p->n;
    for (int ends = 0; review(p) && left > 0 && ends < MOST_REVIEWS;) {
        int entering = choose_entering(p);
        if (entering < 0)
            return;
        for (int k = 0; k < PIVOTS_PER_INVERSE && entering >= 0; k++, left--) {
            if (context_is_overdue(p->context))
                return;
            const double *row = dense_lp_row(p->lp, entering);
            find_coordinates(p, row);
            if (!refine_coordinates(p, row) && k > 0)
                break;
            pivot(p, entering);
            entering = choose_entering(p);
        }
        ends += entering < 0;
    }
}

static void unscale(const Pivoting *p, double *multipliers, double *point) {
    const DenseLp *lp = p->lp;
    for (int i = 0; i < lp->rows; i++)
        multipliers[i] = p->weights[i] * p->row_scale[i];
    for (int j = 0; j < p->n; j++) {
        double value = isfinite(p->v[j]) ? p->v[j] * p->column_scale[j] : 0;
        point[j] = clamp(value, lp->lower[j], lp->upper[j]);
    }
}

int dense_lp_solve(Context *context, DenseLp *lp, double *multipliers, double *point,
                   double *work) {
    Arena *arena = &lp->arena;
    int n = lp->columns, rows = lp->rows + 2 * n;
    Pivoting p = {.context = context,
                  .lp = lp,
                  .rows = rows,
                  .n = n,
                  .row_scale = ARENA_NEW(arena, double, rows),
                  .column_scale = ARENA_NEW(arena, double, n),
                  .status = ARENA_NEW(arena, signed char, rows),
                  .miss = ARENA_NEW(arena, double, rows),
                  .steepness = ARENA_NEW(arena, double, rows),
                  .vertex = ARENA_NEW(arena, int, n),
                  .edges = ARENA_NEW(arena, double, (ptrdiff_t)n * lp->stride),
                  .v = ARENA_NEW(arena, double, n),
                  .weights = ARENA_NEW(arena, double, rows),
                  .coordinates = ARENA_NEW(arena, double, n),
                  .scratch = ARENA_NEW(arena, double, lp->stride),
                  .order = ARENA_NEW(arena, int, n)};
    TRY(arena_check(context, arena));
    scale(&p);
    start_at_bounds(&p);
    iterate(&p);
    unscale(&p, multipliers, point);
    *work += p.work;
    return RAVINE_OK;
}

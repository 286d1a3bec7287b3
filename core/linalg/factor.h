/* LU factors of a simplex basis, with hypersparse solves and Forrest and Tomlin's update.
 * A column of the basis is known by the row on which it pivots. */
#ifndef CORE_LINALG_FACTOR_H
#define CORE_LINALG_FACTOR_H

#include "core/linalg/lines.h"
#include "core/linalg/scattered.h"
#include "core/linalg/sparse.h"

#include <stdint.h>

/* In a matrix whose columns have a largest entry near 1, a pivot below this counts as zero. */
#define SINGULAR_PIVOT 1e-11

/* Smaller entries of a sparse solve, whose right side is near 1, are rounding noise. */
#define DROP_TOLERANCE 1e-14

/* The work of a step of a solve or an entry of an update, against one multiplication. */
enum { STEP_WORK = 6 };

/* A permuted triangle without its diagonal. */
typedef struct {
    Lines columns, rows;
    int length;
    int *order;    /* the pivot row of each step; the basis's size where an update left a gap */
    int *position; /* the step of each row */
} Triangle;

typedef struct Nucleus Nucleus;

/* R_k .. R_1 inverse(L) B = U, where each R adds a combination of rows to one row. */
typedef struct {
    Context *context;
    Arena arena;
    int size;
    int *basic; /* the matrix's column that pivots on each row */
    Triangle lower, upper;
    double *inverse_pivot;
    bool transposed; /* the triangles' rows are made only when a sparse solve needs them */
    int updates, update_limit;
    int eta_count;
    Lines etas;
    int *eta_row;
    uint64_t *eta_print;  /* bit i % 64 for each row i that the eta reads */
    Scattered spike, eta; /* packed, not scattered: the halves of solves that an update needs */
    uint64_t *marks;      /* a bit for each step that a sparse solve has yet to visit */
    /* For building. */
    int *row_count, *row_sum, *column_count, *queue, *waiting;
    int *row_columns, row_columns_capacity;
    Nucleus *nucleus;
    int rows_for_klu;  /* a nucleus with fewer is never handed to KLU */
    double work;       /* counted; the owner may reset it */
    double build_work; /* of the last factorisation */
    double drag;       /* the work that solves have since lost to updates */
    int added;         /* entries, by updates */
} Factor;

/* For bases from a matrix [A, -I] of this size. factor_free is safe after a failure. */
int factor_create(Context *context, int rows, int columns, Factor *factor);
void factor_free(Factor *factor);

/* Factorises `count` distinct columns of [A, -I] and fills `basic`. Columns that depend on others
 * are left out, and columns of -I fill the gaps; *repaired says whether either happened. */
int factor_build(Factor *factor, const Sparse *matrix, const int *columns, int count,
                 bool *repaired);

/* x = inverse(B) x and x = inverse(B') x. `x` has one spare place, which holds 0. */
void factor_solve_dense(Factor *factor, double *x);
void factor_solve_transposed_dense(Factor *factor, double *x);

/* x = inverse(B) x. `entering` says that x is the column for the next update. */
void factor_solve(Factor *factor, Scattered *x, bool entering);

/* The same, but only the entries that `wanted` lists come out right. It must follow
 * factor_inverse_row. */
void factor_solve_partly(Factor *factor, Scattered *x, const Scattered *wanted);

/* Row `row` of inverse(B). It must be called for the row of the next update. */
int factor_inverse_row(Factor *factor, int row, Scattered *x);

/* Puts `column` in the place of basic[row]. `pivot` is that row of its solve. */
int factor_update(Factor *factor, int row, int column, double pivot);

/* Whether to build again: updates are used up, or have cost more than that and `extra_work`. */
static inline bool factor_is_worn(const Factor *factor, double extra_work) {
    return factor->updates >= factor->update_limit ||
           factor->drag > factor->build_work + extra_work;
}

#endif

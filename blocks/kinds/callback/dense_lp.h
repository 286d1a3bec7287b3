/* An LP with few columns and many dense rows, some of which may be missed at a price:
 *     minimise cost.v + sum_i price_i max(0, least_i - a_i.v),   lower <= v <= upper.
 * core/simplex keeps a basis as large as the rows. This dual simplex method keeps the inverse of
 * the rows that meet at a vertex, and so reads the matrix only once a pivot. */
#ifndef BLOCKS_KINDS_CALLBACK_DENSE_LP_H
#define BLOCKS_KINDS_CALLBACK_DENSE_LP_H

#include "core/base/memory.h"

typedef struct {
    int rows, columns, stride;
    double *matrix; /* by rows */
    double *least;
    double *price;     /* INFINITY for a row that must hold */
    double *tolerance; /* a row that is missed by less counts as met */
    double *cost;
    double *lower, *upper; /* finite, but for the upper bound of a cost that is not negative */
    Arena arena;
} DenseLp;

/* All numbers are zero. The caller frees lp->arena, after a failure too. */
int dense_lp_create(Context *context, int rows, int columns, DenseLp *lp);

static inline double *dense_lp_row(const DenseLp *lp, int row) {
    return lp->matrix + (size_t)row * lp->stride;
}

/* Overwrites the LP. Gives each row's multiplier, between 0 and its price, and the minimiser.
 * Where rounding or the deadline ends it early they are not optimal, so the caller must judge
 * them. Adds its multiplications to *work. */
int dense_lp_solve(Context *context, DenseLp *lp, double *multipliers, double *point, double *work);

#endif

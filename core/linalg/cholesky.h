/* The one wrapper of CHOLMOD: sparse LDL' factors without pivoting, in the caller's order.
 * They are always simplicial, which allows negative pivots and updates, and starts no thread. */
#ifndef CORE_LINALG_CHOLESKY_H
#define CORE_LINALG_CHOLESKY_H

#include "core/linalg/sparse.h"

typedef struct Cholesky Cholesky;

/* What a matrix M stands for. */
typedef enum {
    FORM_SYMMETRIC, /* the symmetric matrix with M's upper triangle */
    FORM_PRODUCT    /* MM' */
} CholeskyForm;

/* Gives each row its place in an order that keeps the factor sparse. */
int cholesky_order(Context *context, const Sparse *matrix, CholeskyForm form, int *place);

/* The same for a symmetric matrix, where the rows whose `stage` is 0 come before those with 1. */
int cholesky_order_in_stages(Context *context, const Sparse *matrix, int *stage, int *place);

/* Analyses the largest pattern that will be factorised. */
int cholesky_create(Context *context, const Sparse *matrix, CholeskyForm form, Cholesky **cholesky);
void cholesky_destroy(Cholesky *cholesky);

/* Factorises with `shift` added to the diagonal. Here and after each change below, only the pivots
 * tell whether the factor is sound. A large factorisation ends early once the context's deadline
 * has passed, and then the remaining pivots are NaN. */
int cholesky_factor(Cholesky *cholesky, const Sparse *matrix, double shift);

/* Add and subtract CC', where C is `columns`. */
int cholesky_update(Cholesky *cholesky, const Sparse *columns);
int cholesky_downdate(Cholesky *cholesky, const Sparse *columns);

/* Replace a row and column by those of the identity, and such a one by `column`. */
int cholesky_delete_row(Cholesky *cholesky, int row);
int cholesky_add_row(Cholesky *cholesky, int row, const Sparse *column);

/* An entry of D; NaN from a zero pivot on. */
double cholesky_pivot(const Cholesky *cholesky, int row);

/* Solves in place. */
void cholesky_solve(const Cholesky *cholesky, double *x);

/* The multiplications of one solve, and of one factorisation, with the present pattern. */
double cholesky_solve_work(const Cholesky *cholesky);
double cholesky_factor_work(const Cholesky *cholesky);

#endif

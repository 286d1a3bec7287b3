/* Dense factorisations on LAPACK that heed the context's deadline. Matrices are stored by columns.
 */
#ifndef CORE_LINALG_DENSE_H
#define CORE_LINALG_DENSE_H

#include "core/base/context.h"

/* Overwrites the lower triangle with its Cholesky factor. False if the matrix is not positive
 * definite, or the deadline has passed. */
bool dense_cholesky(const Context *context, int n, double *matrix);

#endif

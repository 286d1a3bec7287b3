/* Dense factorisations on LAPACK that heed the context's deadline. Matrices are stored by columns.
 */
#ifndef CORE_LINALG_DENSE_H
#define CORE_LINALG_DENSE_H

#include "core/base/memory.h"

/* Overwrites the lower triangle with its Cholesky factor. False if the matrix is not positive
 * definite, or the deadline has passed. */
bool dense_cholesky(const Context *context, int n, double *matrix);

/* An orthonormal basis, of *size vectors in `arena`, of what is orthogonal to `count` normals of
 * about unit length, which are overwritten. Past the deadline it gives no vectors. */
int dense_null_space(Context *context, int n, int count, double *normals, Arena *arena,
                     double **basis, int *size);

#endif

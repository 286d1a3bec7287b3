/* A Cholesky factorisation by tiles, with a look at the deadline between them. */
#include "core/linalg/dense.h"

#include "core/linalg/lapack.h"
#include "core/linalg/vector.h"

#include <stddef.h>

/* Tiles of this order keep BLAS at full speed, and each takes a fraction of a second. */
enum { TILE = 1024 };

/* Left-looking: a tile takes the products of the finished columns, one panel of them at a time. */
static bool update_tile(const Context *context, int n, double *matrix, int row, int column) {
    int height = smaller_int(TILE, n - row), width = smaller_int(TILE, n - column), depth = TILE;
    double one = 1, minus_one = -1, *tile = matrix + (ptrdiff_t)column * n + row;
    for (const double *panel = matrix; panel < matrix + (ptrdiff_t)column * n;
         panel += (ptrdiff_t)TILE * n) {
        if (context_is_overdue(context))
            return false;
        if (row == column)
            dsyrk_("L", "N", &width, &depth, &minus_one, panel + row, &n, &one, tile, &n, 1, 1);
        else
            dgemm_("N", "T", &height, &width, &depth, &minus_one, panel + row, &n, panel + column,
                   &n, &one, tile, &n, 1, 1);
    }
    return true;
}

bool dense_cholesky(const Context *context, int n, double *matrix) {
    double one = 1;
    int info = 0;
    for (int column = 0; column < n; column += TILE) {
        double *diagonal = matrix + (ptrdiff_t)column * (n + 1);
        for (int row = column; row < n; row += TILE) {
            int height = smaller_int(TILE, n - row), width = smaller_int(TILE, n - column);
            if (info != 0 || !update_tile(context, n, matrix, row, column))
                return false;
            if (row == column)
                dpotrf_("L", &width, diagonal, &n, &info, 1);
            else
                dtrsm_("R", "L", "T", "N", &height, &width, &one, diagonal, &n,
                       diagonal + (row - column), &n, 1, 1, 1, 1);
        }
    }
    return info == 0;
}

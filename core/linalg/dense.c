/* Cholesky and QR factorisations by tiles, with a look at the deadline between them. */
#include "core/linalg/dense.h"

#include "core/linalg/lapack.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stddef.h>

/* Tiles of this order keep BLAS at full speed, and each takes a fraction of a second. */
enum { TILE = 1024 };

/* A pivot of the QR factorisation reads the whole matrix, so few are taken at a time. */
enum { PIVOTS = 8, BASIS_TILE = 32 };

/* A normal that is this close to the span of the others depends on them. */
static const double RANK_TOLERANCE = 1e-11;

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

/* A QR factorisation with column pivoting, as far as the rank. */
typedef struct {
    int n, count, rank;
    double *matrix, *tau, *norms, *work;
    int *pivots;
} PivotedQr;

static void find_rank(const Context *context, PivotedQr *qr) {
    int n = qr->n, most = smaller_int(n, qr->count);
    double *exact_norms = qr->norms + qr->count;
    for (ptrdiff_t c = 0; c < qr->count; c++)
        qr->norms[c] = exact_norms[c] = vector_norm(n, qr->matrix + c * n);
    for (int k = 0, done; k == qr->rank && k < most && !context_is_overdue(context); k += done) {
        int left = qr->count - k, panel = smaller_int(PIVOTS, most - k);
        dlaqps_(&n, &left, &k, &panel, &done, qr->matrix + (ptrdiff_t)k * n, &n, qr->pivots + k,
                qr->tau + k, qr->norms + k, exact_norms + k, qr->work, qr->work + PIVOTS, &left);
        while (qr->rank < k + done &&
               fabs(qr->matrix[(ptrdiff_t)qr->rank * (n + 1)]) > RANK_TOLERANCE)
            qr->rank++;
    }
}

/* The last columns of Q. */
int dense_null_space(Context *context, int n, int count, double *normals, Arena *arena,
                     double **basis, int *size) {
    int work_size = PIVOTS * (count + 1) + 8 * BASIS_TILE * BASIS_TILE, info;
    PivotedQr qr = {n,
                    count,
                    .matrix = normals,
                    .tau = ARENA_NEW(arena, double, count),
                    .norms = ARENA_NEW(arena, double, 2 * (ptrdiff_t)count),
                    .work = ARENA_NEW(arena, double, work_size),
                    .pivots = ARENA_NEW(arena, int, count)};
    TRY(arena_check(context, arena));
    find_rank(context, &qr);
    *size = context_is_overdue(context) ? 0 : n - qr.rank;
    *basis = ARENA_NEW(arena, double, (ptrdiff_t)n **size);
    TRY(arena_check(context, arena));
    for (ptrdiff_t first = 0; first < *size; first += BASIS_TILE) {
        int width = smaller_int(BASIS_TILE, *size - (int)first);
        for (ptrdiff_t k = first; k < first + width; k++)
            (*basis)[k * n + qr.rank + k] = 1;
        dormqr_("L", "N", &n, &width, &qr.rank, normals, &n, qr.tau, *basis + first * n, &n,
                qr.work, &work_size, &info, 1, 1);
        *size = context_is_overdue(context) ? 0 : *size;
    }
    return RAVINE_OK;
}

/* Updates of a thin QR factorisation. */
#include "core/minimize/qr.h"

#include "core/linalg/vector.h"

#include <math.h>

/* A column that is within this share of its length from the others' span depends on them. */
static const double DEPENDENCE = 1e-14;

static double *q_column(const Qr *qr, int column) {
    return qr->q + (ptrdiff_t)column * qr->rows;
}

static double *r_row(const Qr *qr, int row) {
    return qr->r + (ptrdiff_t)row * qr->rows;
}

void qr_allocate(Qr *qr, Arena *arena, int rows) {
    ptrdiff_t size = ((ptrdiff_t)rows + 1) * rows;
    *qr = (Qr){.rows = rows,
               .q = ARENA_NEW(arena, double, size),
               .r = ARENA_NEW(arena, double, size),
               .work = ARENA_NEW(arena, double, (ptrdiff_t)rows + 1)};
}

/* Gram-Schmidt, repeated while it cancels: leaves Q'vector in `work`, and the rest in `vector`,
 * whose length it returns. */
static double orthogonalise(Qr *qr, double *vector) {
    double length = vector_norm(qr->rows, vector), before = INFINITY;
    vector_fill(qr->columns, 0, qr->work);
    for (int round = 0; round < 3 && length < before / 2; round++) {
        for (int j = 0; j < qr->columns; j++) {
            double share = vector_dot(qr->rows, q_column(qr, j), vector);
            vector_add(qr->rows, -share, q_column(qr, j), vector);
            qr->work[j] += share;
        }
        before = length;
        length = vector_norm(qr->rows, vector);
    }
    return length;
}

bool qr_append(Qr *qr, const double *column) {
    int last = qr->columns;
    if (last == qr->rows)
        return false;
    double *q = q_column(qr, last);
    vector_copy(qr->rows, column, q);
    double length = orthogonalise(qr, q);
    if (!(length > DEPENDENCE * vector_norm(qr->rows, column)))
        return false;
    vector_scale(qr->rows, 1 / length, q);
    for (int i = 0; i < last; i++)
        r_row(qr, i)[last] = qr->work[i];
    vector_fill(last, 0, r_row(qr, last));
    r_row(qr, last)[last] = length;
    qr->columns++;
    return true;
}

VECTORISED static void rotate_pair(int n, double cosine, double sine, double *restrict x,
                                   double *restrict y) {
#pragma omp simd
    for (int i = 0; i < n; i++) {
        double first = x[i];
        x[i] = cosine * first + sine * y[i];
        y[i] = cosine * y[i] - sine * first;
    }
}

/* Applies to rows i and i + 1 of R, and to Q, the rotation that takes (a, b) to (length, 0). */
static double rotate(Qr *qr, int i, double a, double b) {
    double length = sqrt(a * a + b * b);
    if (length > 0) {
        rotate_pair(qr->columns - i, a / length, b / length, r_row(qr, i) + i,
                    r_row(qr, i + 1) + i);
        rotate_pair(qr->rows, a / length, b / length, q_column(qr, i), q_column(qr, i + 1));
    }
    return length;
}

/* Clears the entries just under R's diagonal in columns `first` to `end` - 1. */
static void triangulate(Qr *qr, int first, int end) {
    for (int i = first; i < end; i++) {
        rotate(qr, i, r_row(qr, i)[i], r_row(qr, i + 1)[i]);
        r_row(qr, i + 1)[i] = 0;
    }
}

void qr_remove(Qr *qr, int column) {
    qr->columns--;
    for (int i = 0; i <= qr->columns; i++)
        vector_copy(qr->columns - column, r_row(qr, i) + column + 1, r_row(qr, i) + column);
    triangulate(qr, column, qr->columns);
}

static bool is_regular(Qr *qr) {
    vector_fill(qr->columns, 0, qr->work);
    for (int i = 0; i < qr->columns; i++) {
        const double *row = r_row(qr, i);
        for (int j = i; j < qr->columns; j++)
            qr->work[j] += row[j] * row[j];
        if (!(fabs(row[i]) > DEPENDENCE * sqrt(qr->work[i])))
            return false;
    }
    return true;
}

/* With the unit vector written as [Q q] w, the new matrix is [Q q] (R + w change'). */
bool qr_add_to_row(Qr *qr, int row, const double *change) {
    int last = qr->columns;
    double *q = q_column(qr, last), *w = qr->work;
    qr_residual_unit(qr, row, q);
    w[last] = vector_norm(qr->rows, q);
    if (w[last] > DEPENDENCE * DEPENDENCE && last < qr->rows)
        vector_scale(qr->rows, 1 / w[last], q);
    else
        w[last] = 0;
    vector_fill(last, 0, r_row(qr, last));
    for (int i = last - 1; i >= 0; i--)
        w[i] = rotate(qr, i, w[i], w[i + 1]);
    vector_add(last, w[0], change, r_row(qr, 0));
    triangulate(qr, 0, last);
    return is_regular(qr);
}

void qr_solve_unit(const Qr *qr, int row, double *solution) {
    for (int i = qr->columns - 1; i >= 0; i--) {
        const double *r = r_row(qr, i);
        double known = vector_dot(qr->columns - i - 1, r + i + 1, solution + i + 1);
        solution[i] = (q_column(qr, i)[row] - known) / r[i];
    }
}

void qr_residual_unit(Qr *qr, int row, double *residual) {
    vector_fill(qr->rows, 0, residual);
    residual[row] = 1;
    orthogonalise(qr, residual);
}

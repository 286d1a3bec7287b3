/* Dense elimination with partial pivoting. Unlike LAPACK's, it steps over dependent columns. */
#include "core/linalg/nucleus.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Columns lie one after another. The first `rank` rows have been pivoted on. */
typedef struct {
    double *entries;
    int rows, columns, rank;
    int *row, *column; /* the nucleus's names for them */
} Dense;

static double *dense_column(const Dense *dense, int c) {
    return dense->entries + (ptrdiff_t)c * dense->rows;
}

static int gather(Factor *factor, Dense *dense) {
    Nucleus *nucleus = factor->nucleus;
    const Lines *live = &nucleus->columns;
    int *place = factor->row_sum;
    TRY(RESERVE(factor->context, nucleus->dense, nucleus->dense_capacity,
                (ptrdiff_t)nucleus->live_rows * nucleus->live_columns));
    *dense = (Dense){nucleus->dense, nucleus->live_rows, .row = factor->queue,
                     .column = nucleus->column_buckets.next};
    nucleus_number_rows(factor, dense->row, place);
    for (int c = 0; c < nucleus->column_count; c++) {
        if (factor->waiting[c] < 0)
            continue;
        double *entries = dense_column(dense, dense->columns);
        vector_fill(dense->rows, 0, entries);
        for (int k = live->span[c].start; k < live->span[c].end; k++)
            entries[place[live->index[k]]] = live->value[k];
        dense->column[dense->columns++] = c;
    }
    return RAVINE_OK;
}

/* Brings the largest open entry of column `c` to row `rank`, and returns it. */
static double raise_pivot(Dense *dense, int c) {
    const double *entries = dense_column(dense, c);
    int top = dense->rank, best = top;
    for (int r = top + 1; r < dense->rows; r++)
        if (fabs(entries[r]) > fabs(entries[best]))
            best = r;
    int row = dense->row[best];
    dense->row[best] = dense->row[top];
    dense->row[top] = row;
    for (; c < dense->columns; c++) {
        double *other = dense_column(dense, c), entry = other[best];
        other[best] = other[top];
        other[top] = entry;
    }
    return entries[top];
}

static int eliminate(Factor *factor, Dense *dense, int c, double pivot) {
    Lines *lower = &factor->lower.columns, *upper = &factor->upper.columns;
    int lower_start = lower->used, upper_start = upper->used, top = dense->rank++;
    int below = dense->rows - dense->rank;
    double *entries = dense_column(dense, c);
    TRY(nucleus_open_column(factor, dense->column[c], dense->rows));
    vector_scale(below, 1 / pivot, entries + top + 1);
    for (int r = 0; r < dense->rows; r++)
        if (r != top && entries[r] != 0)
            lines_put(r < top ? upper : lower, dense->row[r], entries[r]);
    factor_add_step(factor, dense->row[top], factor->waiting[dense->column[c]], pivot, lower_start,
                    upper_start);
    for (int later = c + 1; later < dense->columns; later++) {
        double *other = dense_column(dense, later);
        if (other[top] != 0)
            vector_add(below, -other[top], entries + top + 1, other + top + 1);
    }
    factor->work += 0.25 * below * (dense->columns - c) + 2.0 * dense->rows;
    return RAVINE_OK;
}

int nucleus_finish_dense(Factor *factor) {
    Dense dense;
    TRY(gather(factor, &dense));
    for (int c = 0; c < dense.columns && dense.rank < dense.rows; c++) {
        double pivot = raise_pivot(&dense, c);
        if (fabs(pivot) >= SINGULAR_PIVOT)
            TRY(eliminate(factor, &dense, c, pivot));
    }
    return RAVINE_OK;
}

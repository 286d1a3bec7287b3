/* Builds, transposes and multiplies sparse matrices. */
#include "core/linalg/sparse.h"

#include "core/base/memory.h"

#include <stdlib.h>
#include <string.h>

int entries_add(Context *context, Entries *entries, int row, int column, double value) {
    if (entries->count == entries->capacity)
        TRY(RESERVE(context, entries->items, entries->capacity, (ptrdiff_t)entries->count + 16));
    entries->items[entries->count++] = (Entry){row, column, value};
    return RAVINE_OK;
}

int entries_add_matrix(Context *context, Entries *entries, const Sparse *matrix, int row_offset,
                       int column_offset) {
    for (int j = 0; j < matrix->columns; j++)
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            TRY(entries_add(context, entries, matrix->index[k] + row_offset, j + column_offset,
                            matrix->value[k]));
    return RAVINE_OK;
}

void entries_free(Entries *entries) {
    free(entries->items);
    *entries = (Entries){0};
}

int sparse_create(Context *context, int rows, int columns, int capacity, Sparse *matrix) {
    *matrix = (Sparse){rows, columns, NEW(int, (ptrdiff_t)columns + 2), NEW(int, capacity),
                       NEW(double, capacity)};
    if (matrix->start && matrix->index && matrix->value)
        return RAVINE_OK;
    sparse_free(matrix);
    return FAIL_MEMORY(context);
}

void sparse_free(Sparse *matrix) {
    free(matrix->start);
    free(matrix->index);
    free(matrix->value);
    *matrix = (Sparse){0};
}

int sparse_copy(Context *context, const Sparse *matrix, Sparse *copy) {
    size_t count = (size_t)sparse_count(matrix);
    TRY(sparse_create(context, matrix->rows, matrix->columns, (int)count, copy));
    if (count > 0) {
        memcpy(copy->start, matrix->start, ((size_t)matrix->columns + 1) * sizeof(int));
        memcpy(copy->index, matrix->index, count * sizeof(int));
        memcpy(copy->value, matrix->value, count * sizeof(double));
    }
    return RAVINE_OK;
}

/* A counting sort: with column j's count in start[j + 2], this leaves its first free place in
 * start[j + 1], and `place` moves that on to where column j + 1 starts. */
static void accumulate_counts(Sparse *matrix) {
    for (int j = 0; j < matrix->columns; j++)
        matrix->start[j + 2] += matrix->start[j + 1];
}

static void place(Sparse *matrix, int row, int column, double value) {
    int k = matrix->start[column + 1]++;
    matrix->index[k] = row;
    matrix->value[k] = value;
}

int sparse_transpose(Context *context, const Sparse *matrix, Sparse *transpose) {
    int count = sparse_count(matrix);
    TRY(sparse_create(context, matrix->columns, matrix->rows, count, transpose));
    for (int k = 0; k < count; k++)
        transpose->start[matrix->index[k] + 2]++;
    accumulate_counts(transpose);
    for (int j = 0; j < matrix->columns; j++)
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            place(transpose, j, matrix->index[k], matrix->value[k]);
    return RAVINE_OK;
}

static void sum_repeats(Sparse *matrix) {
    int kept = 0;
    for (int j = 0, k = 0; j < matrix->columns; j++) {
        for (; k < matrix->start[j + 1]; k++) {
            if (kept > matrix->start[j] && matrix->index[kept - 1] == matrix->index[k]) {
                matrix->value[kept - 1] += matrix->value[k];
            } else {
                matrix->index[kept] = matrix->index[k];
                matrix->value[kept++] = matrix->value[k];
            }
        }
        matrix->start[j + 1] = kept;
    }
}

int sparse_from_entries(Context *context, int rows, int columns, const Entries *entries,
                        Sparse *matrix) {
    *matrix = (Sparse){0};
    Sparse by_rows;
    TRY(sparse_create(context, columns, rows, entries->count, &by_rows));
    for (int k = 0; k < entries->count; k++)
        by_rows.start[entries->items[k].row + 2]++;
    accumulate_counts(&by_rows);
    for (int k = 0; k < entries->count; k++)
        place(&by_rows, entries->items[k].column, entries->items[k].row, entries->items[k].value);
    int code = sparse_transpose(context, &by_rows, matrix);
    sparse_free(&by_rows);
    if (code == RAVINE_OK)
        sum_repeats(matrix);
    return code;
}

int sparse_find(const Sparse *matrix, int row, int column) {
    int low = matrix->start[column], high = matrix->start[column + 1];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (matrix->index[middle] < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low < matrix->start[column + 1] && matrix->index[low] == row ? low : -1;
}

int sparse_column_of(const Sparse *matrix, int offset) {
    int low = 0, high = matrix->columns - 1;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (matrix->start[middle + 1] <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void sparse_add_product(const Sparse *matrix, double factor, const double *x, double *y) {
    for (int j = 0; j < matrix->columns; j++)
        if (x[j] != 0)
            sparse_add_column(matrix, j, factor * x[j], y);
}

void sparse_add_transposed_product(const Sparse *matrix, double factor, const double *x,
                                   double *y) {
    for (int j = 0; j < matrix->columns; j++)
        y[j] += factor * sparse_column_dot(matrix, j, x);
}

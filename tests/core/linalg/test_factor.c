/* The LU factors of a basis, and their updates. */
#include "core/linalg/factor.h"

#include "core/base/random.h"
#include "core/linalg/vector.h"

#include <criterion/criterion.h>
#include <math.h>

enum { ROWS = 150, COLUMNS = 2 * ROWS };

/* [A, -I], where column j of A has an entry in row j and `extra` others. */
static Sparse random_matrix(Context *context, Random *random, int extra) {
    Entries entries = {0};
    Sparse matrix;
    int code = RAVINE_OK;
    for (int j = 0; j < ROWS; j++) {
        code |= entries_add(context, &entries, j, j, 2);
        code |= entries_add(context, &entries, j, ROWS + j, -1);
        for (int e = 0; e < extra; e++)
            code |= entries_add(context, &entries, random_below(random, ROWS), j,
                                random_between(random, -1, 1));
    }
    cr_assert_eq(code | sparse_from_entries(context, ROWS, COLUMNS, &entries, &matrix), RAVINE_OK);
    entries_free(&entries);
    return matrix;
}

/* The largest residual of a dense solve with the basis and one with its transpose. */
static double residual(Factor *factor, const Sparse *matrix, Random *random) {
    double right[ROWS], x[ROWS + 1] = {0}, y[ROWS + 1] = {0}, worst = 0;
    for (int i = 0; i < ROWS; i++)
        right[i] = x[i] = y[i] = random_normal(random);
    factor_solve_dense(factor, x);
    factor_solve_transposed_dense(factor, y);
    for (int i = 0; i < ROWS; i++)
        worst = fmax(worst, fabs(sparse_column_dot(matrix, factor->basic[i], y) - right[i]));
    for (int i = 0; i < ROWS; i++)
        sparse_add_column(matrix, factor->basic[i], -x[i], right);
    return isnan(x[0] + y[0]) ? INFINITY : fmax(worst, vector_max_norm(ROWS, right));
}

/* Brings in `column` on its largest pivot, which the row of the inverse must confirm. */
static void exchange(Factor *factor, const Sparse *matrix, int column, Scattered *x, Scattered *y) {
    scattered_clear(x);
    scattered_add(x, 1, matrix->index, matrix->value, matrix->start[column],
                  matrix->start[column + 1]);
    factor_solve(factor, x, true);
    for (int k = 0; k < factor->spike.count; k++)
        if (factor->spike.value[k] == 0)
            cr_assert_fail("a listed zero could be listed again");
    int row = x->index[0];
    for (int k = 1; k < x->count; k++)
        row = fabs(x->value[x->index[k]]) > fabs(x->value[row]) ? x->index[k] : row;
    if (factor_inverse_row(factor, row, y) != RAVINE_OK ||
        !(fabs(sparse_column_dot(matrix, column, y->value) / x->value[row] - 1) < 1e-8) ||
        factor_update(factor, row, column, x->value[row]) != RAVINE_OK)
        cr_assert_fail("update %d went wrong", factor->updates);
}

/* The largest error of a partial solve for `column`, in the rows that `wanted` lists. */
static double partial_error(Factor *factor, const Sparse *matrix, int column, Scattered *x,
                            const Scattered *wanted) {
    double whole[ROWS + 1] = {0}, worst = 0;
    sparse_add_column(matrix, column, 1, whole);
    factor_solve_dense(factor, whole);
    scattered_clear(x);
    scattered_add(x, 1, matrix->index, matrix->value, matrix->start[column],
                  matrix->start[column + 1]);
    factor_solve_partly(factor, x, wanted);
    for (int k = 0; k < wanted->count; k++)
        worst = fmax(worst, fabs(x->value[wanted->index[k]] - whole[wanted->index[k]]));
    scattered_clear(x);
    return worst + vector_max_norm(ROWS, x->value);
}

Test(factor, solves_stay_exact_through_updates) {
    const int extras[] = {0, 1, 2, 4, 4, 6, 60};
    for (int e = 0; e < COUNT_OF(extras); e++) {
        Context context = {0};
        Random random = random_stream(1, e);
        Sparse matrix = random_matrix(&context, &random, extras[e]);
        Factor factor;
        int columns[ROWS];
        bool repaired;
        for (int i = 0; i < ROWS; i++)
            columns[i] = i % 5 == 0 ? ROWS + i : i;
        cr_assert_eq(factor_create(&context, ROWS, COLUMNS, &factor), RAVINE_OK);
        factor.rows_for_klu = e % 2 ? 1 : ROWS + 1;
        Scattered x = scattered_new(&factor.arena, ROWS), y = scattered_new(&factor.arena, ROWS);
        cr_assert_eq(factor_build(&factor, &matrix, columns, ROWS, &repaired), RAVINE_OK);
        cr_assert(!repaired && residual(&factor, &matrix, &random) < 1e-10);
        double worst = 0;
        while (factor.updates < factor.update_limit) {
            exchange(&factor, &matrix, random_below(&random, COLUMNS), &x, &y);
            worst = fmax(worst, partial_error(&factor, &matrix, factor.updates, &x, &y));
        }
        cr_assert_lt(worst, 1e-8);
        cr_assert(residual(&factor, &matrix, &random) < 1e-8 && factor_is_worn(&factor, INFINITY));
        factor_free(&factor);
        sparse_free(&matrix);
    }
}

/* With an empty row the nucleus is square but singular, so KLU must hand it back. */
static void check_empty_row(Factor *factor, Sparse *matrix, Random *random) {
    int columns[ROWS];
    bool repaired;
    for (int j = 0; j < ROWS; j++)
        columns[j] = j;
    for (int k = 0; k < matrix->start[ROWS]; k++)
        matrix->value[k] *= matrix->index[k] != 7;
    cr_assert_eq(factor_build(factor, matrix, columns, ROWS, &repaired), RAVINE_OK);
    cr_assert(repaired && factor->basic[7] == ROWS + 7 && residual(factor, matrix, random) < 1e-8);
}

Test(factor, any_set_of_columns_is_repaired_to_a_basis) {
    Context context = {0};
    Random random = random_stream(2, 0);
    Sparse matrix = random_matrix(&context, &random, 5);
    Factor factor;
    cr_assert_eq(factor_create(&context, ROWS, COLUMNS, &factor), RAVINE_OK);
    factor.rows_for_klu = 1;
    for (int share = 0; share <= 10; share++) {
        int columns[COLUMNS], count = 0;
        bool repaired;
        for (int j = 0; j < COLUMNS; j++)
            if (random_below(&random, 10) < share)
                columns[count++] = j;
        cr_assert_eq(factor_build(&factor, &matrix, columns, count, &repaired), RAVINE_OK);
        cr_assert(repaired && residual(&factor, &matrix, &random) < 1e-6);
    }
    check_empty_row(&factor, &matrix, &random);
    factor_free(&factor);
    sparse_free(&matrix);
}

Test(factor, exact_cancellations_in_a_network_list_no_entry_twice) {
    for (int seed = 0; seed < 40; seed++) {
        Context context = {0};
        Random random = random_stream(4, seed);
        Entries entries = {0};
        Sparse matrix;
        Factor factor;
        bool repaired;
        int code = RAVINE_OK;
        for (int j = 0; j < ROWS; j++) {
            code |= entries_add(&context, &entries, j % 12, j, 1);
            code |= entries_add(&context, &entries, 12 + random_below(&random, 12), j, -1);
            code |= entries_add(&context, &entries, j, ROWS + j, -1);
        }
        code |= sparse_from_entries(&context, ROWS, COLUMNS, &entries, &matrix);
        cr_assert_eq(code | factor_create(&context, ROWS, COLUMNS, &factor), RAVINE_OK);
        Scattered x = scattered_new(&factor.arena, ROWS), y = scattered_new(&factor.arena, ROWS);
        cr_assert_eq(factor_build(&factor, &matrix, NULL, 0, &repaired), RAVINE_OK);
        while (factor.updates < factor.update_limit)
            exchange(&factor, &matrix, random_below(&random, ROWS + 24), &x, &y);
        cr_assert(residual(&factor, &matrix, &random) < 1e-10, "seed %d", seed);
        factor_free(&factor);
        sparse_free(&matrix);
        entries_free(&entries);
    }
}

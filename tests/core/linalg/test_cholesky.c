/* A factorisation that is large enough to be made in parts, between looks at the deadline. */
#include "core/linalg/cholesky.h"

#include <criterion/criterion.h>
#include <math.h>

enum { ORDER = 900 };

/* The first row or column is full, and so is the factor. */
static Sparse arrow(Context *context, CholeskyForm form) {
    Entries entries = {0};
    Sparse matrix;
    for (int j = 0; j < ORDER; j++) {
        cr_assert_eq(entries_add(context, &entries, j, j, 1), RAVINE_OK);
        int row = form == FORM_PRODUCT ? j : 0;
        cr_assert(j == 0 || entries_add(context, &entries, row, j - row, 0.01) == RAVINE_OK);
    }
    cr_assert_eq(sparse_from_entries(context, ORDER, ORDER, &entries, &matrix), RAVINE_OK);
    entries_free(&entries);
    return matrix;
}

static void stop_and_repeat(CholeskyForm form, double last_diagonal) {
    Context context = {.deadline.time = clock_seconds() - 1};
    Sparse matrix = arrow(&context, form);
    Cholesky *cholesky;
    cr_assert_eq(cholesky_create(&context, &matrix, form, &cholesky), RAVINE_OK);
    cr_assert_eq(cholesky_factor(cholesky, &matrix, 2), RAVINE_OK);
    cr_assert(cholesky_pivot(cholesky, 0) == 3 && isnan(cholesky_pivot(cholesky, ORDER - 1)));

    context.deadline.time = 0;
    cr_assert_eq(cholesky_factor(cholesky, &matrix, 1), RAVINE_OK);
    cr_assert_eq(cholesky_factor(cholesky, &matrix, 2), RAVINE_OK);
    double x[ORDER] = {0.01}; /* the last column of the shifted matrix */
    for (int j = 1; j < ORDER - 1 && form == FORM_PRODUCT; j++)
        x[j] = 1e-4;
    x[ORDER - 1] = last_diagonal + 2;
    cholesky_solve(cholesky, x);
    for (int j = 0; j < ORDER; j++)
        cr_assert(fabs(x[j] - (j == ORDER - 1)) <= 1e-12);
    cholesky_destroy(cholesky);
    sparse_free(&matrix);
}

Test(cholesky, a_deadline_ends_a_symmetric_factorisation_which_can_be_repeated) {
    stop_and_repeat(FORM_SYMMETRIC, 1);
}

Test(cholesky, a_deadline_ends_that_of_a_product_too) {
    stop_and_repeat(FORM_PRODUCT, 1 + 1e-4);
}

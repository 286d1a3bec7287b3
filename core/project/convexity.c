/* Tests a Hessian for negative curvature. */
#include "core/project/convexity.h"

#include "core/base/memory.h"
#include "core/linalg/cholesky.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* With a unit diagonal, an eigenvalue may be this far below zero. A singular matrix whose entries
 * were rounded to the 12 characters of an MPS field passes. */
static const double EIGENVALUE_TOLERANCE = 1e-9;

typedef struct {
    int *place;
    double *root; /* of the diagonal */
    Entries entries;
    Sparse scaled;
    Cholesky *cholesky;
} Test;

static int refuse(Context *context, const Program *program, const char *name, const char *fault,
                  int column) {
    char number[16];
    snprintf(number, sizeof number, "%d", column);
    const Names *names = &program->column_names;
    return FAIL(context, RAVINE_BAD_INPUT, "%s is not %s at column %s", name, fault,
                column < names->count ? names_get(names, column) : number);
}

static double entry(const Sparse *matrix, int row, int column) {
    int offset = sparse_find(matrix, row, column);
    return offset >= 0 ? matrix->value[offset] : 0;
}

/* Checks each diagonal entry and each minor of order 2, which name the culprit best. */
static int check_entries(Context *context, const Program *program, const char *name, double *root) {
    const Sparse *hessian = &program->hessian;
    for (int j = 0; j < hessian->columns; j++) {
        if (!(entry(hessian, j, j) >= 0))
            return refuse(context, program, name, "convex", j);
        root[j] = sqrt(entry(hessian, j, j));
    }
    for (int j = 0; j < hessian->columns; j++) {
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++) {
            int i = hessian->index[k];
            double value = hessian->value[k], most = root[i] * root[j];
            if (!(fabs(value - entry(hessian, j, i)) <= EIGENVALUE_TOLERANCE * most))
                return refuse(context, program, name, "symmetric", j);
            if (fabs(value) > (1 + EIGENVALUE_TOLERANCE) * most)
                return refuse(context, program, name, "convex", root[i] < root[j] ? i : j);
        }
    }
    return RAVINE_OK;
}

static int factorise(Context *context, const Sparse *hessian, Test *test) {
    TRY(cholesky_order(context, hessian, FORM_SYMMETRIC, test->place));
    for (int j = 0; j < hessian->columns; j++) {
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++) {
            int i = hessian->index[k];
            if (hessian->value[k] != 0 && test->place[i] <= test->place[j])
                TRY(entries_add(context, &test->entries, test->place[i], test->place[j],
                                hessian->value[k] / test->root[i] / test->root[j]));
        }
    }
    TRY(sparse_from_entries(context, hessian->rows, hessian->rows, &test->entries, &test->scaled));
    TRY(cholesky_create(context, &test->scaled, FORM_SYMMETRIC, &test->cholesky));
    return cholesky_factor(test->cholesky, &test->scaled, EIGENVALUE_TOLERANCE);
}

static int run_test(Context *context, const Program *program, const char *name, Test *test) {
    if (!test->place || !test->root)
        return FAIL_MEMORY(context);
    TRY(check_entries(context, program, name, test->root));
    TRY(factorise(context, &program->hessian, test));
    int first = -1;
    for (int j = 0; j < program->hessian.columns; j++)
        if (!(cholesky_pivot(test->cholesky, test->place[j]) > 0) &&
            (first < 0 || test->place[j] < test->place[first]))
            first = j;
    if (first < 0)
        return RAVINE_OK;
    TRY(context_heed_deadline(context));
    return refuse(context, program, name, "convex", first);
}

int hessian_check_convex(Context *context, const Program *program, const char *name) {
    if (!program_is_quadratic(program))
        return RAVINE_OK;
    int columns = program->hessian.columns;
    Test test = {.place = NEW(int, columns), .root = NEW(double, columns)};
    int code = run_test(context, program, name, &test);
    free(test.place);
    free(test.root);
    entries_free(&test.entries);
    sparse_free(&test.scaled);
    cholesky_destroy(test.cholesky);
    return code;
}

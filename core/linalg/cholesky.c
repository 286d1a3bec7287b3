/* Analyses, factorises and solves through CHOLMOD. */
#include "core/linalg/cholesky.h"

#include "core/base/memory.h"

#include <cholmod.h>
#include <math.h>
#include <stdlib.h>

/* Multiplications between two looks at the deadline: about a tenth of a second. */
static const double WORK_BETWEEN_LOOKS = 1e8;

struct Cholesky {
    Context *context;
    CholeskyForm form;
    cholmod_common common;
    cholmod_factor *factor;
    double full_work, full_solve_work; /* with the pattern that was analysed */
};

static cholmod_sparse view(const Sparse *matrix, CholeskyForm form) {
    return (cholmod_sparse){.nrow = (size_t)matrix->rows,
                            .ncol = (size_t)matrix->columns,
                            .nzmax = (size_t)sparse_count(matrix),
                            .p = matrix->start,
                            .i = matrix->index,
                            .x = matrix->value,
                            .stype = form == FORM_SYMMETRIC,
                            .itype = CHOLMOD_INT,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE,
                            .sorted = true,
                            .packed = true};
}

/* Warnings, such as that of a zero pivot, are not failures. */
static int outcome(Cholesky *cholesky, bool done) {
    int status = cholesky->common.status;
    if (done && status >= CHOLMOD_OK)
        return RAVINE_OK;
    if (status == CHOLMOD_TOO_LARGE)
        return FAIL(cholesky->context, RAVINE_NO_MEMORY, "a Cholesky factor is too large");
    /* The arguments are valid, and CHOLMOD reports some failed allocations as invalid ones. */
    return FAIL_MEMORY(cholesky->context);
}

static void start(Context *context, CholeskyForm form, Cholesky *cholesky) {
    *cholesky = (Cholesky){.context = context, .form = form};
    cholmod_start(&cholesky->common);
    cholesky->common.print = 0;
    cholesky->common.supernodal = CHOLMOD_SIMPLICIAL;
    cholesky->common.final_pack = false;
}

static int analyse(Context *context, const Sparse *matrix, CholeskyForm form, int ordering,
                   Cholesky **result) {
    Cholesky *cholesky = *result = NEW(Cholesky, 1);
    if (!cholesky)
        return FAIL_MEMORY(context);
    start(context, form, cholesky);
    cholmod_common *common = &cholesky->common;
    common->nmethods = 1;
    common->method[0].ordering = ordering;
    common->postorder = ordering != CHOLMOD_NATURAL;
    cholmod_sparse pattern = view(matrix, form);
    cholesky->factor = cholmod_analyze(&pattern, common);
    int code = outcome(cholesky, cholesky->factor);
    if (code != RAVINE_OK) {
        cholesky_destroy(cholesky);
        *result = NULL;
    }
    return code;
}

int cholesky_order(Context *context, const Sparse *matrix, CholeskyForm form, int *place) {
    Cholesky *cholesky;
    TRY(analyse(context, matrix, form, CHOLMOD_AMD, &cholesky));
    const int *order = cholesky->factor->Perm;
    for (int k = 0; k < matrix->rows; k++)
        place[order[k]] = k;
    cholesky_destroy(cholesky);
    return RAVINE_OK;
}

int cholesky_order_in_stages(Context *context, const Sparse *matrix, int *stage, int *place) {
    int *order = NEW(int, matrix->rows);
    if (!order)
        return FAIL_MEMORY(context);
    Cholesky cholesky;
    start(context, FORM_SYMMETRIC, &cholesky);
    cholmod_sparse pattern = view(matrix, FORM_SYMMETRIC);
    /* CAMD takes no stage that is as large as the matrix's order. */
    int code = outcome(&cholesky, cholmod_camd(&pattern, NULL, 0, matrix->rows > 1 ? stage : NULL,
                                               order, &cholesky.common));
    for (int k = 0; k < matrix->rows && code == RAVINE_OK; k++)
        place[order[k]] = k;
    cholmod_finish(&cholesky.common);
    free(order);
    return code;
}

int cholesky_create(Context *context, const Sparse *matrix, CholeskyForm form,
                    Cholesky **cholesky) {
    TRY(analyse(context, matrix, form, CHOLMOD_NATURAL, cholesky));
    (*cholesky)->full_work = cholesky_factor_work(*cholesky);
    (*cholesky)->full_solve_work = cholesky_solve_work(*cholesky);
    return RAVINE_OK;
}

void cholesky_destroy(Cholesky *cholesky) {
    if (!cholesky)
        return;
    cholmod_free_factor(&cholesky->factor, &cholesky->common);
    cholmod_finish(&cholesky->common);
    free(cholesky);
}

/* cholmod_rowfac empties an old factor itself only when it is asked for all rows at once. */
static void empty(cholmod_factor *factor) {
    int *count = factor->nz;
    for (size_t j = 0; count && j < factor->n; j++)
        count[j] = 1;
    factor->minor = factor->n;
}

/* A row of the factor costs at most one solve with the rows before it. */
static int factor_in_parts(Cholesky *cholesky, cholmod_sparse *values, cholmod_sparse *transpose,
                           double beta[2]) {
    cholmod_factor *factor = cholesky->factor;
    size_t first = 0, rows = (size_t)(WORK_BETWEEN_LOOKS / cholesky->full_solve_work) + 1;
    empty(factor);
    do {
        size_t end = first + rows < factor->n ? first + rows : factor->n;
        TRY(outcome(cholesky, cholmod_rowfac(values, transpose, beta, first, end, factor,
                                             &cholesky->common)));
        first = end;
    } while (first < factor->minor && !context_is_overdue(cholesky->context));
    if (first < factor->minor)
        factor->minor = first;
    return RAVINE_OK;
}

int cholesky_factor(Cholesky *cholesky, const Sparse *matrix, double shift) {
    cholmod_common *common = &cholesky->common;
    cholmod_sparse values = view(matrix, cholesky->form), *transpose = NULL;
    double beta[2] = {shift, 0};
    if (cholesky->full_work <= WORK_BETWEEN_LOOKS)
        return outcome(cholesky,
                       cholmod_factorize_p(&values, beta, NULL, 0, cholesky->factor, common));
    if (cholesky->form == FORM_PRODUCT && !(transpose = cholmod_transpose(&values, 1, common)))
        return outcome(cholesky, false);
    int code = factor_in_parts(cholesky, &values, transpose, beta);
    cholmod_free_sparse(&transpose, common);
    return code;
}

static int modify(Cholesky *cholesky, bool add, const Sparse *columns) {
    if (sparse_count(columns) == 0)
        return RAVINE_OK;
    cholmod_sparse change = view(columns, FORM_PRODUCT);
    return outcome(cholesky, cholmod_updown(add, &change, cholesky->factor, &cholesky->common));
}

int cholesky_update(Cholesky *cholesky, const Sparse *columns) {
    return modify(cholesky, true, columns);
}

int cholesky_downdate(Cholesky *cholesky, const Sparse *columns) {
    return modify(cholesky, false, columns);
}

int cholesky_delete_row(Cholesky *cholesky, int row) {
    return outcome(cholesky,
                   cholmod_rowdel((size_t)row, NULL, cholesky->factor, &cholesky->common));
}

int cholesky_add_row(Cholesky *cholesky, int row, const Sparse *column) {
    cholmod_sparse entries = view(column, FORM_PRODUCT);
    entries.sorted = false;
    return outcome(cholesky,
                   cholmod_rowadd((size_t)row, &entries, cholesky->factor, &cholesky->common));
}

double cholesky_pivot(const Cholesky *cholesky, int row) {
    const cholmod_factor *factor = cholesky->factor;
    const int *start = factor->p;
    return (size_t)row < factor->minor ? ((const double *)factor->x)[start[row]] : NAN;
}

/* cholmod_solve allocates at every call, which costs more than the solve on a small block. */
void cholesky_solve(const Cholesky *cholesky, double *x) {
    const cholmod_factor *factor = cholesky->factor;
    const int *start = factor->p, *count = factor->nz, *index = factor->i;
    const double *value = factor->x;
    int size = (int)factor->n;
    for (int j = 0; j < size; j++) {
        double known = x[j];
        for (int k = start[j] + 1, end = start[j] + count[j]; k < end; k++)
            x[index[k]] -= value[k] * known;
    }
    for (int j = size - 1; j >= 0; j--) {
        double sum = x[j] / value[start[j]];
        for (int k = start[j] + 1, end = start[j] + count[j]; k < end; k++)
            sum -= value[k] * x[index[k]];
        x[j] = sum;
    }
}

static const int *column_counts(const cholmod_factor *factor) {
    return factor->nz ? factor->nz : factor->ColCount;
}

double cholesky_solve_work(const Cholesky *cholesky) {
    const int *count = column_counts(cholesky->factor);
    double work = 0;
    for (size_t j = 0; j < cholesky->factor->n; j++)
        work += 2.0 * count[j];
    return work;
}

double cholesky_factor_work(const Cholesky *cholesky) {
    const int *count = column_counts(cholesky->factor);
    double work = 0;
    for (size_t j = 0; j < cholesky->factor->n; j++)
        work += 0.5 * count[j] * (count[j] + 3.0);
    return work;
}

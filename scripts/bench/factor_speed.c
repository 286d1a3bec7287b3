/* Times three ways to factorise a basis. Each argument is an MPS file, for its optimal basis, or a
 * number, for a square mesh of that side. Prints a line for each: its rows and entries, then the
 * seconds and the factors' entries for Ravine's way, for Markowitz's rule alone, and for KLU. */
#include "blocks/formats/program/mps.h"
#include "core/simplex/state.h"

#include <klu.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double SECONDS_FOR_EACH = 0.05;

static double seconds_since(clock_t start) {
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static int time_ours(Context *context, const Sparse *matrix, const int *columns, bool with_klu) {
    Factor factor;
    int code = factor_create(context, matrix->rows, matrix->columns, &factor), repeats = 0;
    bool repaired;
    if (!with_klu)
        factor.rows_for_klu = INT_MAX;
    clock_t start = clock();
    for (; code == RAVINE_OK && seconds_since(start) < SECONDS_FOR_EACH; repeats++)
        code = factor_build(&factor, matrix, columns, matrix->rows, &repaired);
    printf(" %g %d", seconds_since(start) / larger_int(repeats, 1),
           matrix->rows + factor.lower.columns.used + factor.upper.columns.used);
    factor_free(&factor);
    return code;
}

/* With KLU's defaults but for our pivot threshold. A new basis needs a new analysis. */
static void time_klu(Sparse *basis) {
    klu_common common;
    klu_defaults(&common);
    common.tol = 0.1;
    int repeats = 0, entries = 0;
    clock_t start = clock();
    for (; seconds_since(start) < SECONDS_FOR_EACH; repeats++) {
        klu_symbolic *symbolic = klu_analyze(basis->rows, basis->start, basis->index, &common);
        klu_numeric *numeric =
            klu_factor(basis->start, basis->index, basis->value, symbolic, &common);
        entries = numeric ? numeric->lnz + numeric->unz + numeric->nzoff - basis->rows : 0;
        klu_free_numeric(&numeric, &common);
        klu_free_symbolic(&symbolic, &common);
    }
    printf(" %g %d\n", seconds_since(start) / larger_int(repeats, 1), entries);
}

static int compare(Context *context, const Sparse *matrix, const int *columns) {
    Sparse basis;
    TRY(sparse_create(context, matrix->rows, matrix->rows, sparse_count(matrix), &basis));
    for (int c = 0, count = 0; c < matrix->rows; basis.start[++c] = count) {
        for (int k = matrix->start[columns[c]]; k < matrix->start[columns[c] + 1]; k++, count++) {
            basis.index[count] = matrix->index[k];
            basis.value[count] = matrix->value[k];
        }
    }
    printf("%d %d", basis.rows, sparse_count(&basis));
    int code = time_ours(context, matrix, columns, true);
    if (code == RAVINE_OK)
        code = time_ours(context, matrix, columns, false);
    time_klu(&basis);
    sparse_free(&basis);
    return code;
}

static int measure_file(Context *context, const char *path) {
    Options options;
    Flat flat;
    Simplex *simplex;
    LpStatus status;
    options_init(&options, context);
    TRY(read_mps(context, path, &options, &flat));
    int code = simplex_create(context, &flat.program, &simplex);
    if (code == RAVINE_OK)
        code = simplex_solve(simplex, &status);
    if (code == RAVINE_OK)
        code = compare(context, &simplex->matrix, simplex->factor.basic);
    simplex_destroy(simplex);
    flat_free(&flat);
    return code;
}

static int list_mesh(Context *context, int side, Entries *entries) {
    Random random = random_stream(1, 0);
    int size = side * side, steps[] = {1, -1, side, -side};
    for (int j = 0; j < size; j++) {
        TRY(entries_add(context, entries, j, j, 1));
        TRY(entries_add(context, entries, j, size + j, -1));
        for (int s = 0; s < COUNT_OF(steps); s++)
            if (j + steps[s] >= 0 && j + steps[s] < size)
                TRY(entries_add(context, entries, j + steps[s], j,
                                random_between(&random, -0.5, 0.5)));
    }
    return RAVINE_OK;
}

static int measure_mesh(Context *context, int side) {
    Entries entries = {0};
    Sparse matrix = {0};
    int size = side * side, *columns = NEW(int, size);
    int code = columns ? list_mesh(context, side, &entries) : FAIL_MEMORY(context);
    if (code == RAVINE_OK)
        code = sparse_from_entries(context, size, 2 * size, &entries, &matrix);
    for (int j = 0; columns && j < size; j++)
        columns[j] = j;
    if (code == RAVINE_OK)
        code = compare(context, &matrix, columns);
    free(columns);
    entries_free(&entries);
    sparse_free(&matrix);
    return code;
}

int main(int argc, char **argv) {
    Context context = {0};
    for (int a = 1; a < argc; a++) {
        long side = strtol(argv[a], NULL, 10);
        bool is_mesh = side > 1 && side <= 1000 && !argv[a][strspn(argv[a], "0123456789")];
        if ((is_mesh ? measure_mesh(&context, (int)side) : measure_file(&context, argv[a])) !=
            RAVINE_OK) {
            fprintf(stderr, "%s\n", context.message);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}

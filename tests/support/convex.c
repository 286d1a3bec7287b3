/* Draws convex programs, and checks their answers. */
#include "tests/support/convex.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

static void require(bool condition) {
    if (!condition)
        abort();
}

static void add(Entries *entries, int row, int column, double value) {
    require(entries_add(&(Context){0}, entries, row, column, value) == RAVINE_OK);
}

static Entries random_rows(Random *random, Recipe recipe) {
    Entries entries = {0};
    int own = recipe.rows - recipe.repeated_rows;
    for (int i = 0; i < own; i++) {
        double scale = pow(10, random_between(random, -recipe.row_spread, recipe.row_spread));
        for (int k = 0; k < recipe.row_length; k++)
            add(&entries, i, random_below(random, recipe.columns), scale * random_normal(random));
        if (recipe.dense_column)
            add(&entries, i, 0, scale);
    }
    for (int i = own, count = entries.count; i < recipe.rows; i++) {
        int first = random_below(random, own), second = random_below(random, own);
        for (int k = 0; k < count; k++) {
            Entry entry = entries.items[k];
            if (entry.row == first || (entry.row == second && recipe.row_spread == 0))
                add(&entries, i, entry.column, entry.value);
        }
    }
    return entries;
}

/* Sets bounds around `value`, and returns a multiplier whose sign they allow. */
static double surround(Random *random, double value, double width, int equal_in, double *lower,
                       double *upper) {
    double gaps[] = {0, width * random_uniform(random), width, INFINITY, INFINITY};
    bool equal = random_below(random, equal_in) == 0;
    *lower = value - (equal ? 0 : gaps[random_below(random, COUNT_OF(gaps))]);
    *upper = value + (equal ? 0 : gaps[random_below(random, COUNT_OF(gaps))]);
    double multiplier = random_normal(random) / width;
    return isfinite(multiplier > 0 ? *lower : *upper) ? multiplier : 0;
}

static void random_hessian(Random *random, Recipe recipe, Sparse *hessian) {
    enum { LENGTH = 3 };
    Entries entries = {0};
    for (int term = 0; term < recipe.rank; term++) {
        int index[LENGTH];
        double value[LENGTH];
        for (int a = 0; a < LENGTH; a++) {
            index[a] = random_below(random, recipe.columns);
            value[a] = random_normal(random);
        }
        for (int a = 0; a < LENGTH; a++)
            for (int b = 0; b < LENGTH; b++)
                add(&entries, index[a], index[b], value[a] * value[b]);
    }
    require(sparse_from_entries(&(Context){0}, recipe.columns, recipe.columns, &entries, hessian) ==
            RAVINE_OK);
    entries_free(&entries);
}

Program random_convex_program(Random *random, Recipe recipe) {
    Program program;
    Entries entries = random_rows(random, recipe);
    double *z = NEW(double, recipe.columns), *y = NEW(double, recipe.rows);
    double *width = NEW(double, recipe.rows);
    require(z && y && width);
    require(program_create(&(Context){0}, recipe.rows, recipe.columns, &entries, &program) ==
            RAVINE_OK);
    for (int j = 0; j < recipe.columns; j++) {
        z[j] = 3 * random_normal(random);
        program.cost[j] = surround(random, z[j], 1, 30, &program.lower[j], &program.upper[j]);
    }
    for (int k = 0; k < entries.count; k++)
        width[entries.items[k].row] += fabs(entries.items[k].value);
    sparse_add_product(&program.matrix, 1, z, y);
    for (int i = 0; i < recipe.rows; i++)
        y[i] = surround(random, y[i], width[i], 4, &program.row_lower[i], &program.row_upper[i]);
    sparse_add_transposed_product(&program.matrix, 1, y, program.cost);
    if (recipe.rank > 0)
        random_hessian(random, recipe, &program.hessian);
    entries_free(&entries);
    free(z);
    free(y);
    free(width);
    return program;
}

/* The lesser of a multiplier's relative size and the relative gap to the bound it presses on. */
static double slackness(double multiplier, double multiplier_size, double value, double value_size,
                        double lower, double upper) {
    double gap = fabs(multiplier > 0 ? value - lower : upper - value);
    return isfinite(multiplier) ? fmin(fabs(multiplier) / multiplier_size, gap / value_size)
                                : INFINITY;
}

double optimality_error(const Program *program, const double *z, const double *gradient,
                        const double *dual) {
    const Sparse *matrix = &program->matrix;
    double *activity = NEW(double, matrix->rows), *norm = NEW(double, matrix->rows), error = 0;
    require(activity && norm);
    double slope = 1 + vector_max_norm(matrix->columns, gradient);
    double extent = 1 + vector_max_norm(matrix->columns, z);
    sparse_add_product(matrix, 1, z, activity);
    for (int j = 0; j < matrix->columns; j++) {
        double reduced = gradient[j] - sparse_column_dot(matrix, j, dual), terms = slope;
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            norm[matrix->index[k]] += fabs(matrix->value[k]);
            terms += fabs(matrix->value[k] * dual[matrix->index[k]]);
        }
        error = fmax(error,
                     slackness(reduced, terms, z[j], extent, program->lower[j], program->upper[j]));
    }
    for (int i = 0; i < matrix->rows; i++)
        error = fmax(error, slackness(dual[i] * norm[i], slope, activity[i], extent * norm[i],
                                      program->row_lower[i], program->row_upper[i]));
    free(activity);
    free(norm);
    return error;
}

double farkas_value(const Program *program, const double *ray) {
    const Sparse *matrix = &program->matrix;
    double value = 0;
    for (int i = 0; i < matrix->rows; i++)
        if (ray[i] != 0)
            value += ray[i] * (ray[i] > 0 ? program->row_lower[i] : program->row_upper[i]);
    for (int j = 0; j < matrix->columns; j++) {
        double product = sparse_column_dot(matrix, j, ray), terms = 0;
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            terms += fabs(matrix->value[k] * ray[matrix->index[k]]);
        if (fabs(product) > 1e-9 * terms)
            value -= product * (product > 0 ? program->upper[j] : program->lower[j]);
    }
    return value;
}

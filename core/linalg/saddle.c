/* Assembles and factorises the quasi-definite matrix, and solves with it. */
#include "core/linalg/saddle.h"

#include "core/base/memory.h"
#include "core/linalg/cholesky.h"
#include "core/linalg/vector.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_REFINEMENTS = 12, LONG_COLUMN = 30, MOST_RAISES = 5 };

/* The factor's diagonal gains this share of the terms of each pivot, to outweigh their rounding,
 * and more if that is not enough. Refinement takes it out again where it can. */
static const double GUARD = 1e-15, GUARD_RAISE = 30;

/* Refinement ends at this backward error, row by row. */
static const double REFINED = 1e-11;

/* A direction of refinement must keep this share of its length beside the earlier ones. */
static const double INDEPENDENT = 1e-8;

struct Saddle {
    int columns, size;
    Sparse upper; /* in the factor's order */
    int *place;   /* of each column and row in that order */
    int *stage;
    int *target; /* in `upper`, of each entry of A, then of H; or -1 */
    double *hessian_diagonal;
    double *right, *solution, *residual, *terms, *weight;
    double *ways, *images; /* the refinement's directions, and their weighted products */
    Cholesky *cholesky;
    double work;
    Arena arena;
};

/* Lists the entries of `part`, whose rows start at `offset`, that lie below the diagonal. */
static int list_part(Context *context, const Sparse *part, int offset, int *target,
                     Entries *entries) {
    for (int j = 0; j < part->columns; j++) {
        for (int k = part->start[j]; k < part->start[j + 1]; k++) {
            int i = offset + part->index[k];
            target[k] = i > j ? entries->count : -1;
            if (target[k] >= 0)
                TRY(entries_add(context, entries, j, i, 0));
        }
    }
    return RAVINE_OK;
}

/* A row that is eliminated before its columns has a tiny pivot, which ruins theirs. So columns go
 * first, as in the normal equations, unless they are long or coupled by the Hessian. */
static void choose_stages(const Program *program, int *stage) {
    const Sparse *matrix = &program->matrix, *hessian = &program->hessian;
    double longest = LONG_COLUMN + 2 * sqrt(matrix->rows);
    for (int k = 0; k < matrix->columns + matrix->rows; k++)
        stage[k] = k >= matrix->columns || matrix->start[k + 1] - matrix->start[k] > longest;
    for (int j = 0; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
            stage[j] |= hessian->index[k] != j;
}

static int order(Context *context, Saddle *saddle, Entries *entries) {
    int size = saddle->size;
    TRY(sparse_from_entries(context, size, size, entries, &saddle->upper));
    TRY(cholesky_order_in_stages(context, &saddle->upper, saddle->stage, saddle->place));
    for (int k = 0; k < entries->count; k++) {
        int i = saddle->place[entries->items[k].row], j = saddle->place[entries->items[k].column];
        entries->items[k] = (Entry){smaller_int(i, j), larger_int(i, j), 0};
    }
    sparse_free(&saddle->upper);
    return sparse_from_entries(context, size, size, entries, &saddle->upper);
}

static int build(Context *context, const Program *program, Saddle *saddle, Entries *entries) {
    int in_matrix = sparse_count(&program->matrix);
    ptrdiff_t count = (ptrdiff_t)in_matrix + sparse_count(&program->hessian);
    saddle->columns = program->matrix.columns;
    saddle->size = saddle->columns + program->matrix.rows;
    saddle->place = ARENA_NEW(&saddle->arena, int, saddle->size);
    saddle->stage = ARENA_NEW(&saddle->arena, int, saddle->size);
    saddle->target = ARENA_NEW(&saddle->arena, int, count);
    saddle->hessian_diagonal = ARENA_NEW(&saddle->arena, double, saddle->columns);
    saddle->right = ARENA_NEW(&saddle->arena, double, saddle->size);
    saddle->solution = ARENA_NEW(&saddle->arena, double, saddle->size);
    saddle->residual = ARENA_NEW(&saddle->arena, double, saddle->size);
    saddle->weight = ARENA_NEW(&saddle->arena, double, saddle->size);
    saddle->ways = ARENA_NEW(&saddle->arena, double, (ptrdiff_t)MOST_REFINEMENTS * saddle->size);
    saddle->images = ARENA_NEW(&saddle->arena, double, (ptrdiff_t)MOST_REFINEMENTS * saddle->size);
    saddle->terms = ARENA_NEW(&saddle->arena, double, saddle->size);
    TRY(arena_check(context, &saddle->arena));
    for (int k = 0; k < saddle->size; k++)
        TRY(entries_add(context, entries, k, k, 0));
    TRY(list_part(context, &program->matrix, saddle->columns, saddle->target, entries));
    TRY(list_part(context, &program->hessian, 0, saddle->target + in_matrix, entries));
    choose_stages(program, saddle->stage);
    TRY(order(context, saddle, entries));
    for (ptrdiff_t k = 0; k < count; k++) {
        if (saddle->target[k] >= 0) {
            Entry entry = entries->items[saddle->target[k]];
            saddle->target[k] = sparse_find(&saddle->upper, entry.row, entry.column);
        }
    }
    return cholesky_create(context, &saddle->upper, FORM_SYMMETRIC, &saddle->cholesky);
}

int saddle_create(Context *context, const Program *program, Saddle **saddle) {
    *saddle = NEW(Saddle, 1);
    if (!*saddle)
        return FAIL_MEMORY(context);
    Entries entries = {0};
    int code = build(context, program, *saddle, &entries);
    entries_free(&entries);
    if (code != RAVINE_OK) {
        saddle_destroy(*saddle);
        *saddle = NULL;
    }
    return code;
}

void saddle_destroy(Saddle *saddle) {
    if (!saddle)
        return;
    sparse_free(&saddle->upper);
    cholesky_destroy(saddle->cholesky);
    arena_free(&saddle->arena);
    free(saddle);
}

static void load_part(Saddle *saddle, const Sparse *part, const int *target) {
    for (int k = 0; k < sparse_count(part); k++)
        if (target[k] >= 0)
            saddle->upper.value[target[k]] = part->value[k];
}

void saddle_load(Saddle *saddle, const Program *program) {
    const Sparse *hessian = &program->hessian;
    load_part(saddle, &program->matrix, saddle->target);
    load_part(saddle, hessian, saddle->target + sparse_count(&program->matrix));
    for (int j = 0; j < hessian->columns; j++) {
        int offset = sparse_find(hessian, j, j);
        saddle->hessian_diagonal[j] = offset >= 0 ? hessian->value[offset] : 0;
    }
}

static double *diagonal_entry(Saddle *saddle, int place) {
    return &saddle->upper.value[saddle->upper.start[place + 1] - 1];
}

static void set_diagonal(Saddle *saddle, const double *diagonal) {
    for (int k = 0; k < saddle->size; k++)
        *diagonal_entry(saddle, saddle->place[k]) =
            k < saddle->columns ? saddle->hessian_diagonal[k] + diagonal[k] : -diagonal[k];
}

static void guard_diagonal(Saddle *saddle, double share) {
    const Sparse *upper = &saddle->upper;
    for (int j = 0; j < saddle->size; j++) {
        double *entry = diagonal_entry(saddle, j), terms = fabs(*entry);
        for (int k = upper->start[j]; k < upper->start[j + 1] - 1; k++)
            terms += upper->value[k] * upper->value[k] / saddle->terms[upper->index[k]];
        saddle->terms[j] = terms;
        *entry += copysign(share * terms, *entry);
    }
}

static bool pivots_are_sound(const Saddle *saddle) {
    for (int k = 0; k < saddle->size; k++) {
        double pivot = cholesky_pivot(saddle->cholesky, saddle->place[k]);
        if (!isfinite(pivot) || (k < saddle->columns ? pivot <= 0 : pivot >= 0))
            return false;
    }
    return true;
}

int saddle_factor(Saddle *saddle, const double *diagonal, bool *sound) {
    double share = GUARD;
    *sound = false;
    set_diagonal(saddle, diagonal);
    for (int raises = 0; raises <= MOST_RAISES && !*sound; raises++) {
        guard_diagonal(saddle, share);
        TRY(cholesky_factor(saddle->cholesky, &saddle->upper, 0));
        saddle->work += cholesky_factor_work(saddle->cholesky) + 4.0 * sparse_count(&saddle->upper);
        *sound = pivots_are_sound(saddle);
        set_diagonal(saddle, diagonal);
        share *= GUARD_RAISE;
    }
    return RAVINE_OK;
}

/* product = K x, and `terms` gets the sizes of each row's terms. */
static void multiply(Saddle *saddle, const double *x, double *product) {
    const Sparse *upper = &saddle->upper;
    for (int j = 0; j < saddle->size; j++) {
        int last = upper->start[j + 1] - 1;
        double sum = upper->value[last] * x[j], size = fabs(sum);
        for (int k = upper->start[j]; k < last; k++) {
            int i = upper->index[k];
            double own = upper->value[k] * x[i], mirrored = upper->value[k] * x[j];
            sum += own;
            size += fabs(own);
            product[i] += mirrored;
            saddle->terms[i] += fabs(mirrored);
        }
        product[j] = sum;
        saddle->terms[j] = size;
    }
    saddle->work += cholesky_solve_work(saddle->cholesky) + 4.0 * sparse_count(upper);
}

/* Weighs each row of the residual by its terms. One whose terms are all rounding would never pass
 * on its own, so it gets a share of the mean of its kind. */
static void weigh_residual(Saddle *saddle) {
    static const double MEAN_SHARE = 1e-3;
    double floor[2] = {DBL_MIN / DBL_EPSILON, DBL_MIN / DBL_EPSILON};
    for (int k = 0; k < saddle->size; k++)
        floor[k >= saddle->columns] += MEAN_SHARE * saddle->terms[saddle->place[k]] / saddle->size;
    for (int k = 0; k < saddle->size; k++) {
        int i = saddle->place[k];
        saddle->weight[i] =
            1 / (saddle->terms[i] + fabs(saddle->right[i]) + floor[k >= saddle->columns]);
        saddle->residual[i] = (saddle->right[i] - saddle->residual[i]) * saddle->weight[i];
    }
}

/* One step of the generalised conjugate residual method, with the factor as its preconditioner.
 * Unlike plain refinement, it removes the few directions in which the factor is far off. */
static bool refine(Saddle *saddle, int pass) {
    int size = saddle->size;
    double *way = saddle->ways + (ptrdiff_t)pass * size;
    double *image = saddle->images + (ptrdiff_t)pass * size;
    for (int i = 0; i < size; i++)
        way[i] = saddle->residual[i] / saddle->weight[i];
    cholesky_solve(saddle->cholesky, way);
    multiply(saddle, way, image);
    for (int i = 0; i < size; i++)
        image[i] *= saddle->weight[i];
    double first_norm = vector_norm(size, image);
    for (ptrdiff_t old = 0; old < pass; old++) {
        double overlap = vector_dot(size, saddle->images + old * size, image);
        vector_add(size, -overlap, saddle->images + old * size, image);
        vector_add(size, -overlap, saddle->ways + old * size, way);
    }
    double norm = vector_norm(size, image);
    if (!(norm > INDEPENDENT * first_norm))
        return false;
    vector_scale(size, 1 / norm, image);
    vector_scale(size, 1 / norm, way);
    double step = vector_dot(size, image, saddle->residual);
    vector_add(size, step, way, saddle->solution);
    vector_add(size, -step, image, saddle->residual);
    return true;
}

void saddle_solve(Saddle *saddle, double *x) {
    int size = saddle->size;
    for (int k = 0; k < size; k++)
        saddle->right[saddle->place[k]] = x[k];
    vector_copy(size, saddle->right, saddle->solution);
    cholesky_solve(saddle->cholesky, saddle->solution);
    multiply(saddle, saddle->solution, saddle->residual);
    weigh_residual(saddle);
    for (int pass = 0; pass < MOST_REFINEMENTS; pass++)
        if (vector_max_norm(size, saddle->residual) <= REFINED || !refine(saddle, pass))
            break;
    for (int k = 0; k < size; k++)
        x[k] = saddle->solution[saddle->place[k]];
}

double saddle_work(const Saddle *saddle) {
    return saddle->work;
}

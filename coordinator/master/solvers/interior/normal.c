/* Assembles and factorises the Newton matrix. */
#include "coordinator/master/solvers/interior/normal.h"

#include "coordinator/master/parameters.h"
#include "core/linalg/dense.h"
#include "core/linalg/lapack.h"
#include "core/linalg/vector.h"

#include <math.h>

enum { BATCH_ROWS = 192 };

Normal normal_allocate(const InteriorProblem *problem, Arena *arena) {
    ptrdiff_t n = problem->n;
    return (Normal){.problem = problem,
                    .matrix = ARENA_NEW(arena, double, n *n),
                    .mean = ARENA_NEW(arena, double, n),
                    .batch = ARENA_NEW(arena, double, BATCH_ROWS *n)};
}

static void add_outer_product(Normal *normal, int count, const int *index, const double *value,
                              double weight) {
    for (int a = 0; a < count; a++) {
        double *column = normal->matrix + (ptrdiff_t)index[a] * normal->problem->n;
        double factor = weight * value[a];
        for (int b = a; b < count && factor != 0; b++)
            column[index[b]] += factor * value[b];
    }
}

static void flush_batch(Normal *normal) {
    int n = normal->problem->n;
    double one = 1;
    if (normal->batch_count > 0)
        dsyrk_("L", "N", &n, &normal->batch_count, &one, normal->batch, &n, &one, normal->matrix,
               &n, 1, 1);
    normal->batch_count = 0;
}

static void add_term(Normal *normal, const Term *term, const double *weights) {
    int n = normal->problem->n, width = term->width;
    double total = 0;
    for (int c = 0; c < term->count; c++)
        total += weights[c];
    vector_fill(width, 0, normal->mean);
    for (ptrdiff_t c = 0; c < term->count; c++)
        vector_add(width, weights[c] / total, term->slopes + c * width, normal->mean);
    for (ptrdiff_t c = 0; c < term->count; c++) {
        double *row = normal->batch + (ptrdiff_t)normal->batch_count * n;
        double root = sqrt(weights[c]);
        for (int e = 0; e < width; e++)
            row[e] = root * (term->slopes[c * width + e] - normal->mean[e]);
        if (width < n)
            add_outer_product(normal, width, term->pattern, row, 1);
        else if (++normal->batch_count == BATCH_ROWS)
            flush_batch(normal);
    }
}

static void add_sides(Normal *normal, const double *weights) {
    const InteriorProblem *problem = normal->problem;
    const Sparse *normals = &problem->rows;
    for (int s = 0; s < problem->side_count; s++) {
        const Constraint *side = &problem->sides[s];
        if (side->row < 0) {
            normal->matrix[(ptrdiff_t)side->variable * (problem->n + 1)] += weights[s];
            continue;
        }
        int start = normals->start[side->row];
        add_outer_product(normal, normals->start[side->row + 1] - start, normals->index + start,
                          normals->value + start, weights[s]);
    }
}

static void assemble(Normal *normal, double proximal_weight, const double *weights) {
    const InteriorProblem *problem = normal->problem;
    ptrdiff_t n = problem->n;
    for (ptrdiff_t j = 0; j < n; j++) {
        vector_fill((int)(n - j), 0, normal->matrix + j * (n + 1));
        normal->matrix[j * (n + 1)] = proximal_weight;
    }
    add_sides(normal, weights + problem->cut_count);
    for (int j = 0; j < problem->hessian.columns; j++)
        sparse_add_column(&problem->hessian, j, 1, normal->matrix + j * n);
    const Context *context = problem->subproblem->master->context;
    for (int t = 0; t < problem->term_count && !context_is_overdue(context); t++)
        add_term(normal, &problem->terms[t], weights + problem->terms[t].first);
    flush_batch(normal);
}

bool normal_factorise(Normal *normal, double proximal_weight, const double *weights) {
    int n = normal->problem->n;
    const Context *context = normal->problem->subproblem->master->context;
    bool factored = false;
    for (double shift = FIRST_SHIFT; !factored && shift <= LAST_SHIFT; shift *= SHIFT_GROWTH) {
        assemble(normal, proximal_weight, weights);
        for (ptrdiff_t j = 0; j < n; j++)
            normal->matrix[j * (n + 1)] *= 1 + shift;
        if (context_is_overdue(context))
            return false;
        factored = dense_cholesky(context, n, normal->matrix);
    }
    return factored;
}

void normal_solve(const Normal *normal, double *vector) {
    int n = normal->problem->n, one = 1;
    dtrsv_("L", "N", "N", &n, normal->matrix, &n, vector, &one, 1, 1, 1);
    dtrsv_("L", "T", "N", &n, normal->matrix, &n, vector, &one, 1, 1, 1);
}

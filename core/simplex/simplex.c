/* Creation, changes of data, and the answers in the program's units. */
#include "core/simplex/explicit.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* A variable's leeway is tightened by at most this, or rounding noise would exceed it. */
#define LEAST_LEEWAY_SHARE 1e-3

static int allocate_arrays(Simplex *simplex) {
    Arena *arena = &simplex->arena;
    int rows = simplex->rows, variables = simplex->variables;
    double **by_variable[] = {&simplex->scale,     &simplex->inverse_scale, &simplex->cost,
                              &simplex->lower,     &simplex->upper,         &simplex->leeway,
                              &simplex->true_cost, &simplex->true_lower,    &simplex->true_upper,
                              &simplex->value,     &simplex->reduced,       &simplex->weight,
                              &simplex->primal,    &simplex->ray,           &simplex->devex,
                              &simplex->direction, &simplex->pivot_row,     &simplex->true_leeway};
    double **by_row[] = {&simplex->basic_value, &simplex->basic_lower, &simplex->basic_upper,
                         &simplex->dense, &simplex->dual};
    for (int a = 0; a < COUNT_OF(by_variable); a++)
        *by_variable[a] = ARENA_NEW(arena, double, variables + LANES);
    for (int a = 0; a < COUNT_OF(by_row); a++)
        *by_row[a] = ARENA_NEW(arena, double, rows + 1);
    simplex->status = ARENA_NEW(arena, unsigned char, variables + LANES);
    simplex->moves = ARENA_NEW(arena, unsigned char, variables);
    simplex->suspects = ARENA_NEW(arena, int, rows + 1);
    simplex->suspected = ARENA_NEW(arena, unsigned char, rows);
    simplex->inverse_row = scattered_new(arena, rows);
    simplex->row_chunks = ARENA_NEW(arena, int, chunk_count(variables) + LANES);
    simplex->touched = ARENA_NEW(arena, unsigned char, chunk_count(variables) + LANES);
    simplex->pivot_column = scattered_new(arena, rows);
    simplex->spare_column = scattered_new(arena, rows);
    simplex->flip_column = scattered_new(arena, rows);
    simplex->breakpoints = ARENA_NEW(arena, Breakpoint, variables + 1);
    simplex->list = ARENA_NEW(arena, int, variables + 1);
    simplex->residual = ARENA_NEW(arena, long double, rows);
    return arena_check(simplex->context, arena);
}

static int copy_matrix(Simplex *simplex, const Sparse *source) {
    Sparse *matrix = &simplex->matrix;
    int rows = simplex->rows, columns = simplex->columns, count = sparse_count(source);
    TRY(sparse_create(simplex->context, rows, simplex->variables, count + rows, matrix));
    for (int j = 0; j < columns; j++) {
        matrix->start[j + 1] = source->start[j + 1];
        for (int k = source->start[j]; k < source->start[j + 1]; k++) {
            int i = matrix->index[k] = source->index[k];
            matrix->value[k] =
                source->value[k] * simplex->scale[j] * simplex->inverse_scale[columns + i];
        }
    }
    for (int i = 0; i < rows; i++) {
        matrix->start[columns + i + 1] = count + i + 1;
        matrix->index[count + i] = i;
        matrix->value[count + i] = -1;
    }
    Sparse structural = *matrix;
    structural.columns = columns;
    return sparse_transpose(simplex->context, &structural, &simplex->by_rows);
}

static int load(Simplex *simplex, const Program *program) {
    TRY(allocate_arrays(simplex));
    TRY(factor_create(simplex->context, simplex->rows, simplex->variables, &simplex->factor));
    simplex_find_scales(simplex, &program->matrix);
    TRY(copy_matrix(simplex, &program->matrix));
    for (int j = 0; j < simplex->variables; j++)
        simplex_set_size(simplex, j, 1);
    for (int j = 0; j < simplex->columns; j++) {
        simplex_set_cost(simplex, j, program->cost[j]);
        simplex_set_bounds(simplex, j, program->lower[j], program->upper[j]);
    }
    for (int i = 0; i < simplex->rows; i++)
        simplex_set_row_bounds(simplex, i, program->row_lower[i], program->row_upper[i]);
    simplex_reset_basis(simplex);
    return RAVINE_OK;
}

int simplex_create(Context *context, const Program *program, Simplex **simplex) {
    int rows = program->matrix.rows, columns = program->matrix.columns;
    bool fits = (long long)rows + larger_int(columns, sparse_count(&program->matrix)) < INT_MAX / 2;
    *simplex = fits ? NEW(Simplex, 1) : NULL;
    if (!*simplex)
        return FAIL_MEMORY(context);
    **simplex = (Simplex){.context = context,
                          .rows = rows,
                          .columns = columns,
                          .variables = rows + columns,
                          .work_limit = INFINITY};
    int code = load(*simplex, program);
    if (code != RAVINE_OK) {
        simplex_destroy(*simplex);
        *simplex = NULL;
    }
    return code;
}

void simplex_destroy(Simplex *simplex) {
    if (!simplex)
        return;
    explicit_destroy(simplex->explicit);
    factor_free(&simplex->factor);
    sparse_free(&simplex->matrix);
    sparse_free(&simplex->by_rows);
    arena_free(&simplex->arena);
    free(simplex);
}

static void count_cost(Simplex *simplex, double cost, int times) {
    if (cost != 0) {
        double exponent = ilogb(cost);
        simplex->exponent_sum += times * exponent;
        simplex->exponent_squares += times * exponent * exponent;
        simplex->cost_count += times;
    }
}

void simplex_set_cost(Simplex *simplex, int column, double cost) {
    double scaled = cost * simplex->scale[column], old = simplex->cost[column];
    if (scaled == old)
        return;
    count_cost(simplex, old, -1);
    count_cost(simplex, scaled, 1);
    simplex->typical_cost = 0;
    simplex->costs_changed = true;
    if (simplex->explicit)
        explicit_note_change(simplex->explicit, column);
    simplex->cost[column] = simplex->true_cost[column] = scaled;
    if (simplex->status[column] == BASIC)
        simplex->priced = false;
    if (simplex->priced)
        simplex->reduced[column] = scaled - sparse_column_dot(&simplex->matrix, column,
                                                              simplex->reduced + simplex->columns);
}

void simplex_set_bounds(Simplex *simplex, int column, double lower, double upper) {
    simplex->crossed += (lower > upper) - (simplex->lower[column] > simplex->upper[column]);
    simplex->lower[column] = lower * simplex->inverse_scale[column];
    simplex->upper[column] = upper * simplex->inverse_scale[column];
    if (simplex->status[column] != BASIC)
        simplex_place(simplex, column);
    if (simplex->explicit && simplex->explicit->held[column])
        explicit_load_bounds(simplex, column);
}

void simplex_set_row_bounds(Simplex *simplex, int row, double lower, double upper) {
    simplex_set_bounds(simplex, simplex->columns + row, lower, upper);
}

void simplex_set_size(Simplex *simplex, int variable, double size) {
    simplex->leeway[variable] = simplex->true_leeway[variable] =
        PRIMAL_LEEWAY * clamp(size * simplex->inverse_scale[variable], LEAST_LEEWAY_SHARE, 1);
}

void simplex_set_entry(Simplex *simplex, int offset, double value) {
    Sparse *matrix = &simplex->matrix;
    int i = matrix->index[offset], j = sparse_column_of(matrix, offset);
    double scaled = value * simplex->scale[j] * simplex->inverse_scale[simplex->columns + i];
    if (scaled == matrix->value[offset])
        return;
    matrix->value[offset] = simplex->by_rows.value[sparse_find(&simplex->by_rows, j, i)] = scaled;
    simplex->costs_changed = true;
    if (simplex->explicit)
        explicit_note_change(simplex->explicit, j);
    simplex->priced = false;
    if (simplex->status[j] == BASIC)
        simplex->factored = false;
}

static void set_status(Simplex *simplex, int variable, int status) {
    if ((status == BASIC) != (simplex->status[variable] == BASIC))
        simplex->factored = simplex->priced = simplex->weighted = false;
    simplex->status[variable] = (unsigned char)status;
    simplex_place(simplex, variable);
}

/* Most of a basis is the same as the last, so it is compared a word at a time. */
void simplex_set_basis(Simplex *simplex, const unsigned char *basis) {
    int first = 0;
    for (; first + LANES <= simplex->variables; first += LANES) {
        uint64_t old, next;
        memcpy(&old, simplex->status + first, sizeof old);
        memcpy(&next, basis + first, sizeof next);
        for (uint64_t bytes = nonzero_bytes(old ^ next); bytes;) {
            int j = first + pop_byte(&bytes);
            set_status(simplex, j, basis[j]);
        }
    }
    for (int j = first; j < simplex->variables; j++)
        if (basis[j] != simplex->status[j])
            set_status(simplex, j, basis[j]);
}

void simplex_reset_basis(Simplex *simplex) {
    for (int j = 0; j < simplex->variables; j++) {
        bool upper_is_nearer = fabs(simplex->upper[j]) < fabs(simplex->lower[j]);
        set_status(simplex, j,
                   j >= simplex->columns ? BASIC
                   : upper_is_nearer     ? AT_UPPER
                                         : AT_LOWER);
    }
    vector_fill(simplex->variables, 1, simplex->weight);
    simplex->factored = simplex->priced = false;
    simplex->weighted = simplex->steepest = true;
}

void simplex_get_basis(const Simplex *simplex, unsigned char *basis) {
    if (simplex->variables > 0)
        memcpy(basis, simplex->status, (size_t)simplex->variables);
}

void simplex_limit_work(Simplex *simplex, double work) {
    simplex->work_limit = work;
}

VECTORISED const double *simplex_primal(Simplex *simplex) {
    const double *scale = simplex->scale, *value = simplex->basic_value;
    const int *basic = simplex->factor.basic;
    double *primal = simplex->primal;
    if (simplex->by_inverse) {
        basic = simplex->explicit->basic;
        value = (double *)simplex->explicit->value;
    }
    for (int c = 0, chunks = chunk_count(simplex->columns); c < chunks; c++)
        ((Chunk *)primal)[c] = ((Chunk *)simplex->value)[c] * ((const Chunk *)scale)[c];
    for (int i = 0, rows = simplex->by_inverse || simplex->factored ? simplex->rows : 0; i < rows;
         i++)
        primal[basic[i]] = value[i] * scale[basic[i]];
    return primal;
}

/* A dual that points to a bound that its row lacks is rounding noise, and becomes 0. */
VECTORISED const double *simplex_dual(Simplex *simplex) {
    int first = simplex->columns, rows = simplex->rows;
    bool is_ray = simplex->outcome == LP_INFEASIBLE;
    const double *source = (is_ray ? simplex->ray : simplex->reduced) + first;
    const double *lower = simplex->lower + first, *upper = simplex->upper + first;
    const double *inverse_scale = simplex->inverse_scale + first;
    double *dual = simplex->dual;
#pragma omp simd
    for (int i = 0; i < rows; i++) {
        double most = lower[i] > -INFINITY ? INFINITY : 0,
               least = upper[i] < INFINITY ? -INFINITY : 0;
        dual[i] = clamp(source[i] * inverse_scale[i], least, most);
    }
    const unsigned char *status = simplex->status + first;
    for (int i = 0; i < rows && !is_ray; i += LANES) {
        uint64_t word;
        memcpy(&word, status + i, sizeof word);
        for (uint64_t bytes = nonzero_bytes(basic_bytes(word)); bytes;)
            dual[i + pop_byte(&bytes)] = 0;
    }
    return dual;
}

const double *simplex_ray(Simplex *simplex) {
    return simplex->ray;
}

double simplex_work(const Simplex *simplex) {
    return simplex->factor.work;
}

int simplex_pivots(const Simplex *simplex) {
    return simplex->pivots;
}

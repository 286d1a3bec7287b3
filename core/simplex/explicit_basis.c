/* Keeps the explicit-inverse simplex's inverse and duals in step with the basis. */
#include "core/simplex/explicit.h"

#include <stdlib.h>
#include <string.h>

/* The inverse takes 8 bytes times the square of this. */
enum { MOST_ROWS = 1000 };

/* It is built again after this many exchanges for each row, before rounding errors show. */
enum { EXCHANGES_PER_ROW = 20 };

/* A dual that a step leaves below this share of the step has cancelled. */
#define CANCELLATION 1e-13

static void allocate_arrays(const Simplex *simplex, ExplicitSimplex *explicit) {
    Arena *arena = &explicit->arena;
    int rows = simplex->rows, chunks = chunk_count(simplex->variables);
    Chunk **by_row[] = {&explicit->value,   &explicit->lower, &explicit->upper, &explicit->cost,
                        &explicit->leaving, &explicit->dual,  &explicit->right};
    for (int a = 0; a < COUNT_OF(by_row); a++)
        *by_row[a] = ARENA_NEW(arena, Chunk, chunk_count(rows));
    explicit->inverse = inverse_new(arena, rows);
    explicit->held = ARENA_NEW(arena, unsigned char, (ptrdiff_t)chunks *LANES);
    explicit->basic = ARENA_NEW(arena, int, rows);
    explicit->position = ARENA_NEW(arena, int, simplex->variables);
}

int simplex_use_inverse(Simplex *simplex, bool wanted) {
    simplex->explicit_wanted = wanted;
    if (!wanted || simplex->explicit || simplex->rows == 0 || simplex->rows > MOST_ROWS)
        return RAVINE_OK;
    ExplicitSimplex *explicit = NEW(ExplicitSimplex, 1);
    if (explicit)
        allocate_arrays(simplex, explicit);
    if (!explicit || explicit->arena.failed) {
        explicit_destroy(explicit);
        return FAIL_MEMORY(simplex->context);
    }
    explicit->worn = true;
    simplex->explicit = explicit;
    return RAVINE_OK;
}

void explicit_destroy(ExplicitSimplex *explicit) {
    if (explicit)
        arena_free(&explicit->arena);
    free(explicit);
}

static void hold(Simplex *simplex, int row, int variable) {
    ExplicitSimplex *explicit = simplex->explicit;
    explicit->basic[row] = variable;
    explicit->position[variable] = row;
    explicit->held[variable] = HELD;
    ((double *)explicit->cost)[row] = simplex->cost[variable];
    explicit_load_bounds(simplex, variable);
}

static void reset(Simplex *simplex) {
    ExplicitSimplex *explicit = simplex->explicit;
    inverse_reset(&explicit->inverse);
    memset(explicit->held, NOT_HELD, (size_t)simplex->variables);
    vector_fill(simplex->rows, 0, (double *)explicit->dual);
    vector_fill(simplex->rows, 0, (double *)explicit->leaving);
    for (int i = 0; i < simplex->rows; i++)
        hold(simplex, i, simplex->columns + i);
    explicit->dual_travel = explicit->exchanges = 0;
    explicit->worn = explicit->priced = false;
}

void explicit_exchange(Simplex *simplex, int row, int entering) {
    ExplicitSimplex *explicit = simplex->explicit;
    Inverse *inverse = &explicit->inverse;
    double *dual = (double *)explicit->dual;
    double reduced = simplex->cost[entering] - sparse_column_dot(&simplex->matrix, entering, dual);
    double step = reduced / ((double *)inverse->column)[row];
    for (int e = 0, count = step != 0 ? inverse->row.count : 0; e < count; e++) {
        int i = inverse->row.index[e];
        double change = step * inverse->row.value[i], next = dual[i] + change;
        dual[i] = fabs(next) > CANCELLATION * fabs(change) ? next : 0;
    }
    explicit->dual_travel += fabs(step);
    inverse_exchange(inverse, row);
    if (explicit->position[explicit->basic[row]] == row)
        explicit->held[explicit->basic[row]] = NOT_HELD;
    hold(simplex, row, entering);
    explicit->exchanges++;
}

/* Marks the rows whose variables must leave, and lists the variables that must enter. Returns how
 * many those are, or -1 if the numbers differ. Compares eight variables at once. */
static int list_differences(Simplex *simplex) {
    ExplicitSimplex *explicit = simplex->explicit;
    int entering = 0, leaving = 0;
    for (int first = 0; first < simplex->variables; first += LANES) {
        uint64_t status, held;
        memcpy(&status, simplex->status + first, sizeof status);
        memcpy(&held, explicit->held + first, sizeof held);
        for (uint64_t bytes = nonzero_bytes(basic_bytes(status) * HELD ^ held); bytes;) {
            int j = first + pop_byte(&bytes);
            simplex->list[entering] = j;
            entering += simplex->status[j] == BASIC;
            leaving += explicit->held[j] != NOT_HELD;
            ((double *)explicit->leaving)[explicit->position[j]] += explicit->held[j] != NOT_HELD;
        }
    }
    return entering == leaving ? entering : -1;
}

/* The marked row with the largest entry in the solved column, or -1. */
VECTORISED static int choose_leaving(const ExplicitSimplex *explicit) {
    const Inverse *inverse = &explicit->inverse;
    Contest contest;
    contest_open(&contest);
    for (int c = 0; c < inverse->column_count; c++) {
        int chunk = inverse->column_chunks[c];
        Chunk size = ABSOLUTE(inverse->column[chunk]) * explicit->leaving[chunk] - EXPRESS_PIVOT;
        Chunk one = (Chunk){0} + 1;
        contest_enter(&contest, chunk, &size, &one);
    }
    return contest_winner(&contest);
}

bool explicit_follow(Simplex *simplex) {
    ExplicitSimplex *explicit = simplex->explicit;
    if (explicit->worn || explicit->exchanges > EXCHANGES_PER_ROW * simplex->rows)
        reset(simplex);
    int count = list_differences(simplex);
    explicit->worn = true;
    for (int c = 0; c < count; c++) {
        inverse_solve_column(&explicit->inverse, &simplex->matrix, simplex->list[c]);
        int row = choose_leaving(explicit);
        if (row < 0)
            return false;
        ((double *)explicit->leaving)[row] = 0;
        inverse_read_row(&explicit->inverse, row);
        explicit_exchange(simplex, row, simplex->list[c]);
        explicit->priced = false;
    }
    explicit->worn = count < 0;
    return count >= 0;
}

/* One step of iterative refinement. */
static void refine_duals(Simplex *simplex) {
    ExplicitSimplex *explicit = simplex->explicit;
    double *dual = (double *)explicit->dual, *residual = (double *)explicit->right;
    for (int i = 0; i < simplex->rows; i++)
        residual[i] = simplex->cost[explicit->basic[i]] -
                      sparse_column_dot(&simplex->matrix, explicit->basic[i], dual);
    inverse_multiply_transposed(&explicit->inverse, explicit->right, simplex->dense);
    vector_add(simplex->rows, 1, simplex->dense, dual);
    simplex->factor.work += LINE_WORK * simplex->rows;
}

void explicit_refresh_duals(Simplex *simplex) {
    ExplicitSimplex *explicit = simplex->explicit;
    double *dual = (double *)explicit->dual;
    if (explicit->dual_travel == 0)
        return;
    if (explicit->doubt > 2 * DOUBT_PER_FAULT) {
        refine_duals(simplex);
        explicit->dual_travel = 0;
    } else if (explicit->dual_travel > DUAL_TRAVEL * vector_norm(simplex->rows, dual)) {
        inverse_multiply_transposed(&explicit->inverse, explicit->cost, dual);
        explicit->dual_travel = 0;
        explicit->priced = false;
    }
}

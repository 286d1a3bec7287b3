/* Keeps the express solver's inverse and duals in step with the basis. */
#include "core/simplex/express.h"

#include <stdlib.h>
#include <string.h>

/* The inverse takes 8 bytes times the square of this. */
enum { MOST_ROWS = 1000 };

/* It is built again after this many exchanges for each row, before rounding errors show. */
enum { EXCHANGES_PER_ROW = 20 };

/* A dual that a step leaves below this share of the step has cancelled. */
#define CANCELLATION 1e-13

static void allocate_arrays(const Simplex *simplex, Express *express) {
    Arena *arena = &express->arena;
    int rows = simplex->rows, chunks = chunk_count(simplex->variables);
    Chunk **by_row[] = {&express->value,   &express->lower, &express->upper, &express->cost,
                        &express->leaving, &express->dual,  &express->right};
    for (int a = 0; a < COUNT_OF(by_row); a++)
        *by_row[a] = ARENA_NEW(arena, Chunk, chunk_count(rows));
    express->inverse = inverse_new(arena, rows);
    express->held = ARENA_NEW(arena, unsigned char, (ptrdiff_t)chunks *LANES);
    express->basic = ARENA_NEW(arena, int, rows);
    express->position = ARENA_NEW(arena, int, simplex->variables);
}

int simplex_use_inverse(Simplex *simplex, bool wanted) {
    simplex->express_wanted = wanted;
    if (!wanted || simplex->express || simplex->rows == 0 || simplex->rows > MOST_ROWS)
        return RAVINE_OK;
    Express *express = NEW(Express, 1);
    if (express)
        allocate_arrays(simplex, express);
    if (!express || express->arena.failed) {
        express_destroy(express);
        return FAIL_MEMORY(simplex->context);
    }
    express->worn = true;
    simplex->express = express;
    return RAVINE_OK;
}

void express_destroy(Express *express) {
    if (express)
        arena_free(&express->arena);
    free(express);
}

static void hold(Simplex *simplex, int row, int variable) {
    Express *express = simplex->express;
    express->basic[row] = variable;
    express->position[variable] = row;
    express->held[variable] = HELD;
    ((double *)express->cost)[row] = simplex->cost[variable];
    express_load_bounds(simplex, variable);
}

static void reset(Simplex *simplex) {
    Express *express = simplex->express;
    inverse_reset(&express->inverse);
    memset(express->held, NOT_HELD, (size_t)simplex->variables);
    vector_fill(simplex->rows, 0, (double *)express->dual);
    vector_fill(simplex->rows, 0, (double *)express->leaving);
    for (int i = 0; i < simplex->rows; i++)
        hold(simplex, i, simplex->columns + i);
    express->dual_travel = express->exchanges = 0;
    express->worn = express->priced = false;
}

void express_exchange(Simplex *simplex, int row, int entering) {
    Express *express = simplex->express;
    Inverse *inverse = &express->inverse;
    double *dual = (double *)express->dual;
    double reduced = simplex->cost[entering] - sparse_column_dot(&simplex->matrix, entering, dual);
    double step = reduced / ((double *)inverse->column)[row];
    for (int e = 0, count = step != 0 ? inverse->row.count : 0; e < count; e++) {
        int i = inverse->row.index[e];
        double change = step * inverse->row.value[i], next = dual[i] + change;
        dual[i] = fabs(next) > CANCELLATION * fabs(change) ? next : 0;
    }
    express->dual_travel += fabs(step);
    inverse_exchange(inverse, row);
    if (express->position[express->basic[row]] == row)
        express->held[express->basic[row]] = NOT_HELD;
    hold(simplex, row, entering);
    express->exchanges++;
}

/* Marks the rows whose variables must leave, and lists the variables that must enter. Returns how
 * many those are, or -1 if the numbers differ. Compares eight variables at once. */
static int list_differences(Simplex *simplex) {
    Express *express = simplex->express;
    int entering = 0, leaving = 0;
    for (int first = 0; first < simplex->variables; first += LANES) {
        uint64_t status, held;
        memcpy(&status, simplex->status + first, sizeof status);
        memcpy(&held, express->held + first, sizeof held);
        for (uint64_t bytes = nonzero_bytes(basic_bytes(status) * HELD ^ held); bytes;) {
            int j = first + pop_byte(&bytes);
            simplex->list[entering] = j;
            entering += simplex->status[j] == BASIC;
            leaving += express->held[j] != NOT_HELD;
            ((double *)express->leaving)[express->position[j]] += express->held[j] != NOT_HELD;
        }
    }
    return entering == leaving ? entering : -1;
}

/* The marked row with the largest entry in the solved column, or -1. */
VECTORISED static int choose_leaving(const Express *express) {
    const Inverse *inverse = &express->inverse;
    Contest contest;
    contest_open(&contest);
    for (int c = 0; c < inverse->column_count; c++) {
        int chunk = inverse->column_chunks[c];
        Chunk size = ABSOLUTE(inverse->column[chunk]) * express->leaving[chunk] - EXPRESS_PIVOT;
        Chunk one = (Chunk){0} + 1;
        contest_enter(&contest, chunk, &size, &one);
    }
    return contest_winner(&contest);
}

bool express_follow(Simplex *simplex) {
    Express *express = simplex->express;
    if (express->worn || express->exchanges > EXCHANGES_PER_ROW * simplex->rows)
        reset(simplex);
    int count = list_differences(simplex);
    express->worn = true;
    for (int c = 0; c < count; c++) {
        inverse_solve_column(&express->inverse, &simplex->matrix, simplex->list[c]);
        int row = choose_leaving(express);
        if (row < 0)
            return false;
        ((double *)express->leaving)[row] = 0;
        inverse_read_row(&express->inverse, row);
        express_exchange(simplex, row, simplex->list[c]);
        express->priced = false;
    }
    express->worn = count < 0;
    return count >= 0;
}

/* One step of iterative refinement. */
static void refine_duals(Simplex *simplex) {
    Express *express = simplex->express;
    double *dual = (double *)express->dual, *residual = (double *)express->right;
    for (int i = 0; i < simplex->rows; i++)
        residual[i] = simplex->cost[express->basic[i]] -
                      sparse_column_dot(&simplex->matrix, express->basic[i], dual);
    inverse_multiply_transposed(&express->inverse, express->right, simplex->dense);
    vector_add(simplex->rows, 1, simplex->dense, dual);
    simplex->factor.work += LINE_WORK * simplex->rows;
}

void express_refresh_duals(Simplex *simplex) {
    Express *express = simplex->express;
    double *dual = (double *)express->dual;
    if (express->dual_travel == 0)
        return;
    if (express->doubt > 2 * DOUBT_PER_FAULT) {
        refine_duals(simplex);
        express->dual_travel = 0;
    } else if (express->dual_travel > DUAL_TRAVEL * vector_norm(simplex->rows, dual)) {
        inverse_multiply_transposed(&express->inverse, express->cost, dual);
        express->dual_travel = 0;
        express->priced = false;
    }
}

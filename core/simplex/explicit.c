/* The explicit-inverse simplex method's pivots: exact steepest edge, and a ratio test in one
 * vectorised pass. */
#include "core/simplex/explicit.h"

/* A longer solve is likely stalling on ties, which the general method breaks by perturbation. */
enum { PIVOTS_PER_ROW = 2, SPARE_PIVOTS = 20 };

static void compute_primal(Simplex *simplex) {
    ExplicitSimplex *explicit = simplex->explicit;
    simplex_compute_right_side(simplex, (double *)explicit->right);
    inverse_multiply(&explicit->inverse, explicit->right, explicit->value);
    int chunks = explicit->inverse.chunks;
    explicit->suspects = chunks >= 64 ? UINT64_MAX : ((Support)1 << chunks) - 1;
}

/* The row with the largest excess for its weight, or -1. Leaves only chunks with one suspected. */
VECTORISED static int choose_row(ExplicitSimplex *explicit) {
    Contest contest;
    Bits still = {0};
    contest_open(&contest);
    for (Support suspects = explicit->suspects; suspects;) {
        int first = pop_bit(&suspects);
        for (int c = first; c < explicit->inverse.chunks; c += 64) {
            Chunk above = explicit->value[c] - explicit->lower[c];
            Chunk below = explicit->upper[c] - explicit->value[c];
            Chunk excess = KEEP(NEGATIVE(above), above) + KEEP(NEGATIVE(below), below);
            Chunk square = excess * excess;
            contest_enter(&contest, c, &square, &explicit->inverse.weights[c]);
            still |= NEGATIVE(excess) & (int64_t)((uint64_t)1 << first);
        }
    }
    explicit->suspects = bits_union(&still);
    return contest_winner(&contest);
}

/* Computes the reduced costs and flips what it can, which may change the row. False if a wrong sign
 * is left. */
static bool make_dual_feasible(Simplex *simplex, int *row) {
    ExplicitSimplex *explicit = simplex->explicit;
    if (!explicit->priced)
        simplex_price(simplex, (double *)explicit->dual);
    explicit->priced = true;
    if (simplex_count_wrong_signs(simplex, simplex->dual_tolerance) == 0)
        return true;
    for (int j = 0; j < simplex->variables; j++) {
        if (!has_wrong_sign(simplex->moves[j], simplex->reduced[j], simplex->dual_tolerance))
            continue;
        if (simplex->upper[j] - simplex->lower[j] == INFINITY)
            return false;
        simplex_flip(simplex, j);
    }
    compute_primal(simplex);
    *row = choose_row(explicit);
    return true;
}

/* Moves the basic variables as the solved column's variable moves by `step`. */
VECTORISED static void move_basics(ExplicitSimplex *explicit, double step) {
    const Inverse *inverse = &explicit->inverse;
    for (int c = 0; c < inverse->column_count; c++)
        explicit->value[inverse->column_chunks[c]] -=
            step * inverse->column[inverse->column_chunks[c]];
    explicit->suspects |= inverse->column_support;
}

/* Flips boxed variables while that leaves some of `excess`. Returns the entering one, or -1. */
static int pass_breakpoints(Simplex *simplex, double sign, double excess) {
    ExplicitSimplex *explicit = simplex->explicit;
    for (;;) {
        int j = simplex_first_breakpoint(simplex, sign);
        double rate = j < 0 ? 0 : fabs(simplex->pivot_row[j]);
        if (!(rate >= EXPRESS_PIVOT))
            return -1;
        double range = simplex->upper[j] - simplex->lower[j];
        inverse_solve_column(&explicit->inverse, &simplex->matrix, j);
        if (rate * range >= excess)
            return j;
        excess -= rate * range;
        move_basics(explicit, simplex->direction[j] * range);
        simplex_flip(simplex, j);
        simplex->factor.work += simplex->row_chunk_count;
    }
}

static bool pivot(Simplex *simplex, int row) {
    ExplicitSimplex *explicit = simplex->explicit;
    double *value = (double *)explicit->value + row;
    double above = *value - ((double *)explicit->upper)[row], sign = above > 0 ? 1 : -1;
    int leaving = explicit->basic[row];
    inverse_read_row(&explicit->inverse, row);
    simplex_form_pivot_row(simplex, &explicit->inverse.row);
    int entering =
        pass_breakpoints(simplex, sign, larger(above, ((double *)explicit->lower)[row] - *value));
    if (entering < 0)
        return false;
    double entry = ((double *)explicit->inverse.column)[row];
    if (!(fabs(entry) >= EXPRESS_PIVOT))
        return false;
    double dual_step = simplex->reduced[entering] / entry;
    simplex_move_duals(simplex, dual_step);
    double step = (*value - (above > 0 ? simplex->upper : simplex->lower)[leaving]) / entry;
    move_basics(explicit, step);
    *value = simplex->value[entering] + step;
    simplex->reduced[leaving] = -dual_step;
    simplex->status[entering] = BASIC;
    simplex->status[leaving] = above > 0 ? AT_UPPER : AT_LOWER;
    simplex_place(simplex, entering);
    simplex_place(simplex, leaving);
    explicit_exchange(simplex, row, entering);
    return ++simplex->pivots < PIVOTS_PER_ROW * simplex->rows + SPARE_PIVOTS;
}

static bool reach_feasibility(Simplex *simplex) {
    ExplicitSimplex *explicit = simplex->explicit;
    if (!explicit_follow(simplex))
        return false;
    compute_primal(simplex);
    int row = choose_row(explicit);
    if (row < 0 && !simplex->costs_changed)
        return true;
    explicit_refresh_duals(simplex);
    if (!make_dual_feasible(simplex, &row) || (row >= 0 && simplex->unbounded_count > 0))
        return false;
    for (; row >= 0; row = choose_row(explicit))
        if (!pivot(simplex, row))
            return false;
    return true;
}

bool explicit_solve(Simplex *simplex) {
    ExplicitSimplex *explicit = simplex->explicit;
    explicit->inverse.work = 0;
    bool solved = reach_feasibility(simplex);
    if (solved) {
        explicit_refresh_duals(simplex);
        vector_copy(simplex->rows, (double *)explicit->dual, simplex->reduced + simplex->columns);
    }
    simplex->factor.work += explicit->inverse.work;
    simplex->factored = simplex->priced = simplex->weighted = false;
    return solved;
}

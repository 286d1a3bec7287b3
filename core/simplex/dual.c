/* The dual simplex method, with Forrest and Goldfarb's steepest edge or Devex weights. */
#include "core/simplex/state.h"

/* A row that no pivot can mend proves infeasibility only if it misses by this many leeways, and
 * by this share of its terms. A smaller miss is rounding, and its bound gives way. */
#define PROOF_LEEWAYS 50
#define PROOF_SHARE 1e-12

#define LEAST_WEIGHT 1e-4
#define LARGEST_WEIGHT 1e100

/* A row whose pivot cannot be trusted has its weight multiplied by this. */
#define DISTRUST 1e6

/* Perturbation and exact weights cost more than they save in a short re-solve. */
enum { TIES_IN_A_ROW = 50, TIES_IN_ALL = 100, PIVOTS_BEFORE_STEEPEST = 100, ROWS_PER_PIVOT = 4 };

/* A longer list of suspects is cut down to about the best SHORT_LIST. */
enum { LONG_LIST = 256, SHORT_LIST = 64 };

static double score(const Simplex *simplex, int row) {
    double excess = simplex_excess(simplex, row);
    return excess * fabs(excess) / simplex->weight[simplex->factor.basic[row]];
}

/* The suspect with the largest excess for its weight, or -1. Drops those below the least score. */
static int scan_suspects(Simplex *simplex) {
    int best = -1, kept = 0;
    double least = simplex->least_score, best_score = least;
    for (int s = 0, count = simplex->suspect_count; s < count; s++) {
        int i = simplex->suspects[s];
        double merit = score(simplex, i);
        simplex->suspects[kept] = i;
        simplex->suspected[i] = merit > least;
        kept += merit > least;
        best = merit > best_score ? i : best;
        best_score = larger(merit, best_score);
    }
    simplex->factor.work += 4.0 * simplex->suspect_count;
    simplex->suspect_count = kept;
    return best;
}

/* Sets the least score from a sample, and cuts off the rest where many tie. A dropped row comes
 * back when a pivot touches it, or when none is left. */
static void shorten_suspects(Simplex *simplex) {
    double least = 0;
    for (int s = 0; s < simplex->suspect_count; s += SHORT_LIST)
        least = larger(least, score(simplex, simplex->suspects[s]));
    simplex->least_score = least / 2;
    scan_suspects(simplex);
    while (simplex->suspect_count > LONG_LIST / 2)
        simplex->suspected[simplex->suspects[--simplex->suspect_count]] = false;
}

static int choose_row(Simplex *simplex) {
    int row = scan_suspects(simplex);
    if (row < 0 && simplex->least_score > 0) {
        simplex_list_suspects(simplex);
        row = scan_suspects(simplex);
    }
    if (simplex->suspect_count > LONG_LIST)
        shorten_suspects(simplex);
    return row;
}

static void flip_passed(Simplex *simplex, int flips) {
    const Sparse *matrix = &simplex->matrix;
    scattered_clear(&simplex->flip_column);
    for (int c = 0; c < flips; c++) {
        int j = simplex->breakpoints[c].variable;
        double old = simplex->value[j];
        simplex_flip(simplex, j);
        scattered_add(&simplex->flip_column, simplex->value[j] - old, matrix->index, matrix->value,
                      matrix->start[j], matrix->start[j + 1]);
    }
    factor_solve(&simplex->factor, &simplex->flip_column, false);
    simplex_move_basics(simplex, &simplex->flip_column, 1);
}

/* Multiplies the inverse by its pivot row. The product is often far denser than the pivot column,
 * and only its entries in that column's rows are needed. */
static void multiply_inverse_row(Simplex *simplex, Scattered *products) {
    const Scattered *inverse = &simplex->inverse_row;
    double work = simplex->factor.work;
    scattered_clear(products);
    for (int k = 0; k < inverse->count; k++) {
        int i = products->index[products->count++] = inverse->index[k];
        products->value[i] = inverse->value[i];
    }
    if (adaptive_way(&simplex->partly))
        factor_solve_partly(&simplex->factor, products, &simplex->pivot_column);
    else
        factor_solve(&simplex->factor, products, false);
    work = simplex->factor.work - work;
    simplex->weight_work += work;
    adaptive_record(&simplex->partly, work);
}

/* Row i of the inverse loses ratio_i times the pivot's row r, so its squared norm gains
 * ratio_i (ratio_i |r|^2 - 2 (inverse(B) r)_i). Devex's rule guesses without that solve. */
static void update_weights(Simplex *simplex, int row, int entering) {
    const Scattered *inverse = &simplex->inverse_row, *column = &simplex->pivot_column;
    Scattered *products = &simplex->spare_column;
    double norm = 0, inverse_pivot = 1 / column->value[row];
    for (int k = 0; k < inverse->count; k++)
        norm += inverse->value[inverse->index[k]] * inverse->value[inverse->index[k]];
    if (simplex->steepest)
        multiply_inverse_row(simplex, products);
    for (int k = 0; k < column->count; k++) {
        int i = column->index[k];
        double ratio = column->value[i] * inverse_pivot;
        double *weight = &simplex->weight[simplex->factor.basic[i]];
        *weight =
            simplex->steepest
                ? larger(*weight + ratio * (ratio * norm - 2 * products->value[i]), LEAST_WEIGHT)
                : larger(*weight, ratio * ratio * norm);
    }
    simplex->weight[entering] = larger(norm * inverse_pivot * inverse_pivot, LEAST_WEIGHT);
}

/* For a row that no pivot can mend: stores the Farkas ray, or lets the bound give way. */
static bool proves_infeasibility(Simplex *simplex, int row, double sign) {
    const double *pivot_row = simplex->pivot_row;
    int leaving = simplex->factor.basic[row];
    double excess = simplex_excess(simplex, row), miss = excess, terms = 0;
    for (int k = 0, count = simplex_list_pivot_row(simplex, 0); k < count; k++) {
        int j = simplex->list[k];
        terms += fabs(pivot_row[j] * simplex->value[j]);
        if (has_wrong_sign(simplex->moves[j], -sign * pivot_row[j], SMALLEST_PIVOT))
            miss -= fabs(pivot_row[j]) * (simplex->upper[j] - simplex->lower[j]);
    }
    if (miss > PROOF_LEEWAYS * simplex->leeway[leaving] + PROOF_SHARE * terms) {
        for (int i = 0; i < simplex->rows; i++)
            simplex->ray[simplex->columns + i] = sign * simplex->inverse_row.value[i];
        return true;
    }
    simplex->leeway[leaving] += 2 * larger(miss, 0) + PRIMAL_LEEWAY;
    simplex->leeways_widened = true;
    simplex_load_bounds(simplex, row);
    return false;
}

/* Harris's rule may pick a reduced cost of the wrong sign; a shift keeps the step at zero. */
static void forbid_backward_step(Simplex *simplex, int entering, double sign) {
    double reduced = simplex->reduced[entering];
    if (sign * simplex->pivot_row[entering] * reduced >= 0)
        return;
    simplex->reduced[entering] = 0;
    if (fabs(reduced) > DUAL_NOISE * simplex->typical_cost) {
        simplex->cost[entering] -= reduced;
        simplex->costs_shifted = true;
    }
}

/* Makes one pivot on `row`, or asks for a new factor, or finds the program infeasible. */
static int step(Simplex *simplex, int row, int *ties) {
    int leaving = simplex->factor.basic[row], flips = 0;
    double sign = simplex->basic_value[row] > simplex->basic_upper[row] ? 1 : -1;
    double excess = simplex_excess(simplex, row);
    bool fresh = simplex->factor.updates == 0;
    TRY(simplex_compute_pivot_row(simplex, row));
    int entering = simplex_dual_ratio_test(simplex, sign, excess, SMALL_PIVOT, &flips);
    if (entering < 0 && fresh)
        entering = simplex_dual_ratio_test(simplex, sign, excess, SMALLEST_PIVOT, &flips);
    if (entering < 0) {
        if (fresh && proves_infeasibility(simplex, row, sign))
            simplex->outcome = LP_INFEASIBLE;
        simplex->factored = fresh;
        return RAVINE_OK;
    }
    simplex_compute_pivot_column(simplex, entering);
    if (!simplex_pivots_agree(simplex, row, entering)) {
        simplex->weight[leaving] =
            smaller(simplex->weight[leaving] * (fresh ? DISTRUST : 1), LARGEST_WEIGHT);
        simplex->factored = fresh;
        return RAVINE_OK;
    }
    update_weights(simplex, row, entering);
    if (flips > 0)
        flip_passed(simplex, flips);
    forbid_backward_step(simplex, entering, sign);
    bool tied = fabs(simplex->reduced[entering]) <= DUAL_LEEWAY * simplex->typical_cost;
    *ties = tied ? *ties + 1 : 0;
    simplex->ties += tied;
    double bound = sign > 0 ? simplex->upper[leaving] : simplex->lower[leaving];
    double move = (simplex->basic_value[row] - bound) / simplex->pivot_column.value[row];
    return simplex_exchange(simplex, row, entering, move, sign > 0 ? AT_UPPER : AT_LOWER);
}

static int rebuild(Simplex *simplex) {
    TRY(simplex_factorise(simplex));
    simplex_compute_duals(simplex);
    simplex_force_dual_feasibility(simplex);
    simplex_compute_primal(simplex);
    simplex_list_free(simplex);
    return RAVINE_OK;
}

int simplex_run_dual(Simplex *simplex) {
    int ties = 0; /* in a row */
    simplex_list_free(simplex);
    simplex->outcome = LP_STOPPED;
    while (simplex->outcome == LP_STOPPED) {
        if (!simplex->factored || (simplex->suspect_count > 0 && simplex_is_worn(simplex)))
            TRY(rebuild(simplex));
        int row = choose_row(simplex);
        if (row < 0)
            simplex->outcome = LP_OPTIMAL;
        if (row < 0 || simplex_must_stop(simplex))
            break;
        if (ties > TIES_IN_A_ROW || (simplex->ties > TIES_IN_ALL && !simplex->costs_perturbed)) {
            simplex_perturb_costs(simplex);
            simplex->costs_perturbed = true;
            ties = 0;
        }
        if (!simplex->steepest &&
            simplex->pivots > PIVOTS_BEFORE_STEEPEST + simplex->rows / ROWS_PER_PIVOT) {
            vector_fill(simplex->variables, 1, simplex->weight);
            simplex->steepest = true;
        }
        TRY(step(simplex, row, &ties));
    }
    return RAVINE_OK;
}

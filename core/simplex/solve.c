/* A solve: the dual method while the point is infeasible and the primal method while the duals
 * are, until a basis passes both tests on the true data. */
#include "core/simplex/explicit.h"

#include <float.h>
#include <limits.h>

/* Phase 1 gives a free variable this much more room than others, so that it enters early. */
#define FREE_RANGE 1000

/* If rounding keeps undoing the rounds, each later one is this much more tolerant, up to a limit
 * that stays well inside FEASIBILITY_TOLERANCE. */
#define LOOSENING 4
#define MOST_LOOSENESS 256

/* Exact weights spare a quick re-solve about this share of its pivots. If they took more of one
 * solve's work, the next starts with Devex's. */
#define STEEPEST_SAVING 0.2

enum { STRICT_ROUNDS = 4, MOST_ROUNDS = 20 };

/* With fewer wrong signs, shifting their costs and a primal finish beat a phase 1. */
enum { WRONG_SIGNS_FOR_PHASE_ONE = 20, ROWS_PER_WRONG_SIGN = 20 };

/* Minimises the sum of wrong signs: the same program with all bounds drawn in to a small box. */
static int run_phase_one(Simplex *simplex) {
    simplex_save_bounds(simplex);
    for (int j = 0; j < simplex->variables; j++) {
        bool has_lower = simplex->lower[j] > -INFINITY, has_upper = simplex->upper[j] < INFINITY;
        simplex->lower[j] = has_lower ? 0 : has_upper ? -1 : -FREE_RANGE;
        simplex->upper[j] = has_upper ? 0 : has_lower ? 1 : FREE_RANGE;
        simplex_place(simplex, j);
    }
    simplex_force_dual_feasibility(simplex);
    simplex_compute_primal(simplex);
    int code = simplex_run_dual(simplex);
    simplex_restore_bounds(simplex);
    return code;
}

static int count_unflippable(const Simplex *simplex) {
    int count = 0;
    for (int j = 0; j < simplex->variables; j++)
        count += has_wrong_sign(simplex->moves[j], simplex->reduced[j],
                                DUAL_LEEWAY * simplex->typical_cost) &&
                 simplex->upper[j] - simplex->lower[j] == INFINITY;
    return count;
}

static int reach_primal_feasibility(Simplex *simplex, int wrong_signs, bool first_round) {
    if (wrong_signs > 0) {
        int many = WRONG_SIGNS_FOR_PHASE_ONE + simplex->rows / ROWS_PER_WRONG_SIGN;
        if (first_round && wrong_signs >= many && count_unflippable(simplex) >= many)
            TRY(run_phase_one(simplex));
        simplex_force_dual_feasibility(simplex);
        simplex_compute_primal(simplex);
    }
    return simplex_run_dual(simplex);
}

static int prepare(Simplex *simplex) {
    if (!simplex->weighted) {
        vector_fill(simplex->variables, 1, simplex->weight);
        simplex->weighted = true;
        simplex->steepest = false;
    }
    if (!simplex->factored)
        TRY(simplex_factorise(simplex));
    simplex_compute_primal(simplex);
    return RAVINE_OK;
}

/* Computes the basis's point and duals on the true data, as exactly as it can. */
static int review(Simplex *simplex, int round) {
    simplex_restore_costs(simplex);
    simplex_restore_bounds(simplex);
    if (round >= STRICT_ROUNDS)
        simplex->looseness = smaller(simplex->looseness * LOOSENING, MOST_LOOSENESS);
    if (round > 0 && simplex->factor.updates > 0)
        simplex->factored = false;
    TRY(prepare(simplex));
    simplex_compute_duals(simplex);
    double largest_dual = simplex_refine(simplex);
    simplex->dual_tolerance =
        DUAL_NOISE * simplex->looseness * larger(largest_dual, simplex->typical_cost);
    return RAVINE_OK;
}

/* With the data as they were, a basis that the caller kept is dual feasible. If it is also primal
 * feasible, only the rows' duals are needed. */
static bool settles_without_pricing(Simplex *simplex) {
    if (simplex->priced || simplex->costs_changed || simplex->suspect_count > 0)
        return false;
    simplex_compute_row_duals(simplex, simplex->reduced + simplex->columns);
    simplex->outcome = LP_OPTIMAL;
    return true;
}

static bool duals_are_worn(const Simplex *simplex) {
    return simplex->dual_travel > 0 &&
           simplex->dual_travel >
               DUAL_TRAVEL * vector_norm(simplex->rows, simplex->reduced + simplex->columns);
}

static int run_rounds(Simplex *simplex, bool checked) {
    TRY(prepare(simplex));
    /* Checked solves tend to be long, and a late start spoils the weights. */
    simplex->steepest |= checked;
    if (!checked && settles_without_pricing(simplex))
        return RAVINE_OK;
    if (!simplex->priced)
        simplex_compute_duals(simplex);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        int wrong_signs = simplex_count_wrong_signs(simplex, simplex->dual_tolerance);
        int pivots = simplex->pivots, steps = simplex->steps;
        simplex->outcome = LP_OPTIMAL;
        if (simplex->suspect_count > 0)
            TRY(reach_primal_feasibility(simplex, wrong_signs, round == 0));
        else if (wrong_signs > 0)
            TRY(simplex_run_primal(simplex));
        bool shifted = simplex->costs_shifted || simplex->bounds_shifted;
        bool unmoved =
            steps == simplex->steps || (pivots == simplex->pivots && round > STRICT_ROUNDS);
        if (simplex->outcome == LP_UNBOUNDED ? !shifted : simplex->outcome != LP_OPTIMAL)
            return RAVINE_OK;
        if (!shifted && (checked ? round > 0 && unmoved : !duals_are_worn(simplex)))
            return RAVINE_OK;
        TRY(review(simplex, round));
    }
    simplex->outcome = LP_STOPPED;
    return RAVINE_OK;
}

/* One standard deviation below the geometric mean, so that huge penalties do not lift it. */
static double find_typical_cost(const Simplex *simplex) {
    double count = larger(simplex->cost_count, 1), mean = simplex->exponent_sum / count;
    double variance = larger(simplex->exponent_squares / count - mean * mean, 0);
    return ldexp(1, (int)larger(mean - sqrt(variance), DBL_MIN_EXP / 4.0));
}

static void begin(Simplex *simplex) {
    if (simplex->typical_cost == 0)
        simplex->typical_cost = find_typical_cost(simplex);
    simplex->dual_tolerance = DUAL_LEEWAY * simplex->typical_cost;
    simplex->looseness = 1;
    simplex->costs_perturbed = false;
    simplex->pivots = simplex->steps = simplex->ties = 0;
    simplex->factor.work = simplex->weight_work = 0;
    simplex->next_clock_work = WORK_BETWEEN_CLOCKS;
    simplex->outcome = LP_INFEASIBLE;
}

/* Whether the explicit-inverse simplex answers. A checked solve after its answer means that this
 * fell short.
 */
static bool try_inverse(Simplex *simplex, bool checked) {
    ExplicitSimplex *explicit = simplex->explicit;
    if (!explicit)
        return false;
    bool fell_short = checked && simplex->by_inverse;
    explicit->worn |= fell_short;
    explicit->doubt = fell_short ? smaller_int(explicit->doubt, INT_MAX / 2) + DOUBT_PER_FAULT
                                 : larger_int(explicit->doubt - simplex->by_inverse, 0);
    simplex->by_inverse =
        !checked && simplex->explicit_wanted && simplex->crossed == 0 && explicit_solve(simplex);
    explicit->priced &= simplex->by_inverse;
    return simplex->by_inverse;
}

static int solve(Simplex *simplex, bool checked, LpStatus *status) {
    int code = RAVINE_OK;
    begin(simplex);
    if (try_inverse(simplex, checked))
        simplex->outcome = LP_OPTIMAL;
    else if (simplex->crossed > 0)
        vector_fill(simplex->variables, 0, simplex->ray);
    else
        code = run_rounds(simplex, checked);
    simplex_restore_costs(simplex);
    simplex_restore_bounds(simplex);
    simplex->costs_changed = false;
    simplex->steepest &= checked || simplex->weight_work <= STEEPEST_SAVING * simplex->factor.work;
    if (simplex->leeways_widened)
        vector_copy(simplex->variables, simplex->true_leeway, simplex->leeway);
    simplex->leeways_widened = false;
    if (code != RAVINE_OK) {
        simplex->factored = simplex->priced = false;
        simplex->outcome = LP_STOPPED;
    }
    *status = simplex->outcome;
    return code;
}

int simplex_solve(Simplex *simplex, LpStatus *status) {
    return solve(simplex, true, status);
}

int simplex_solve_unchecked(Simplex *simplex, LpStatus *status) {
    return solve(simplex, false, status);
}

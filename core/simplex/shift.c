/* Temporary changes of costs and bounds, which break ties and hide small infeasibilities. */
#include "core/simplex/state.h"

/* Large enough to order ties well above the leeway, and small enough to leave little to undo. */
#define COST_PERTURBATION 5e-7
#define BOUND_PERTURBATION 1e-7

static double cost_nudge(Simplex *simplex, int j) {
    return COST_PERTURBATION / simplex->looseness * random_between(&simplex->random, 1, 2) *
           (fabs(simplex->true_cost[j]) + simplex->typical_cost);
}

static void shift_cost(Simplex *simplex, int j, double shift) {
    simplex->cost[j] += shift;
    simplex->reduced[j] += shift;
    simplex->costs_shifted = true;
}

void simplex_perturb_costs(Simplex *simplex) {
    for (int j = 0; j < simplex->variables; j++)
        if (simplex->moves[j] == CAN_RISE || simplex->moves[j] == CAN_FALL)
            shift_cost(simplex, j,
                       (simplex->moves[j] == CAN_RISE ? 1 : -1) * cost_nudge(simplex, j));
}

void simplex_force_dual_feasibility(Simplex *simplex) {
    double tolerance = DUAL_LEEWAY * simplex->typical_cost;
    for (int j = 0; j < simplex->variables; j++) {
        int moves = simplex->moves[j];
        if (!has_wrong_sign(moves, simplex->reduced[j], tolerance))
            continue;
        double side = (moves == CAN_RISE) - (moves == CAN_FALL);
        if (simplex->upper[j] - simplex->lower[j] < INFINITY)
            simplex_flip(simplex, j);
        else
            shift_cost(simplex, j, side * cost_nudge(simplex, j) - simplex->reduced[j]);
    }
}

void simplex_restore_costs(Simplex *simplex) {
    if (!simplex->costs_shifted)
        return;
    vector_copy(simplex->variables, simplex->true_cost, simplex->cost);
    simplex->costs_shifted = simplex->priced = false;
}

void simplex_save_bounds(Simplex *simplex) {
    if (simplex->bounds_shifted)
        return;
    vector_copy(simplex->variables, simplex->lower, simplex->true_lower);
    vector_copy(simplex->variables, simplex->upper, simplex->true_upper);
    simplex->bounds_shifted = true;
}

void simplex_perturb_bounds(Simplex *simplex) {
    simplex_save_bounds(simplex);
    for (int i = 0; i < simplex->rows; i++) {
        int j = simplex->factor.basic[i];
        double nudge = BOUND_PERTURBATION * random_between(&simplex->random, 1, 2);
        simplex->lower[j] -= nudge * (1 + fabs(simplex->lower[j]));
        simplex->upper[j] += nudge * (1 + fabs(simplex->upper[j]));
    }
    simplex_list_suspects(simplex);
}

void simplex_restore_bounds(Simplex *simplex) {
    if (!simplex->bounds_shifted)
        return;
    vector_copy(simplex->variables, simplex->true_lower, simplex->lower);
    vector_copy(simplex->variables, simplex->true_upper, simplex->upper);
    for (int j = 0; j < simplex->variables; j++)
        simplex_place(simplex, j);
    simplex->bounds_shifted = false;
}

#include "coordinator/master/interior/interior.h"

#include "coordinator/master/bound.h"
#include "coordinator/master/interior/newton.h"
#include "coordinator/master/state.h"
#include "core/linalg/vector.h"

#include <math.h>

enum { STEP_LIMIT = 80, ATTEMPTS = 3 };

/* A proposal uses the cuts that had at least this weight in one of so many sweeps. */
enum { RECENT_SWEEPS = 4 };
static const double LEAST_WEIGHT = 1e-3;

/* A proposal is solved to one of these shares of its fall, and a bound to this share of the
 * tolerance. */
static const double ROUGH_SHARE = 0.5, CLOSE_SHARE = 0.1, SHARE_OF_TOLERANCE = 0.02;

/* Kinks leave about this share of the fall that resting variables promise by their slopes. */
static const double LIFT_SHARE = 0.2;

/* For a bound the proximal term only keeps the step finite. Its slope must vanish against
 * DUAL_TOLERANCE for steps as long as the point. */
static const double VANISHING_WEIGHT = 1e-11;

static void take_multipliers(const Newton *newton) {
    const InteriorProblem *problem = &newton->problem;
    Search *search = problem->search;
    for (int c = 0; c < problem->cut_count; c++) {
        Cut *cut = &search->bundle.cuts[problem->cut[c]];
        cut->weight = newton->multiplier[c];
        if (cut->weight >= LEAST_WEIGHT)
            cut->used = search->bundle.clock;
    }
    vector_fill(search->region.program.matrix.rows, 0, search->row_dual);
    for (int s = 0; s < problem->side_count; s++)
        if (problem->sides[s].row >= 0)
            search->row_dual[problem->sides[s].row] +=
                problem->sides[s].sign * newton->multiplier[problem->cut_count + s];
    vector_copy(search->n, problem->moving.base, search->candidate);
    for (int k = 0; k < problem->n; k++)
        search->candidate[problem->moving.variable[k]] += newton->d[k];
}

static bool is_within(const Newton *newton, double first_gap, double accuracy) {
    return newton->infeasibility < 1 &&
           newton->complementarity + newton->infeasibility * first_gap <= accuracy;
}

/* A point well inside the model's lowest part gives better cuts than its minimum does. Only a fall
 * near the tolerance, which calls for a bound, has to be known closely. */
static double proposal_accuracy(const Newton *newton) {
    double tolerance = search_tolerance(newton->problem.search);
    return newton->fall > tolerance ? ROUGH_SHARE * newton->fall
                                    : CLOSE_SHARE * larger(newton->fall, tolerance / 10);
}

/* Leaves in *fall what the cuts that it used predict, with what the resting variables could add. */
static int solve_roughly(Search *search, Scope scope, double *fall) {
    Newton newton;
    int code = newton_start(search, scope, search->pace.weight, &newton);
    double first_gap = newton.complementarity;
    for (int step = 0; code == RAVINE_OK && step < STEP_LIMIT && !run_must_stop(search->run);
         step++)
        if (is_within(&newton, first_gap, proposal_accuracy(&newton)) || !newton_step(&newton))
            break;
    *fall = newton.fall;
    if (code == RAVINE_OK) {
        take_multipliers(&newton);
        double lift = moving_measure_pressure(search, &newton.problem.moving);
        *fall += LIFT_SHARE * lift / search->pace.weight;
    }
    arena_free(&newton.problem.arena);
    return code;
}

int propose_from_interior(Search *search) {
    double at_centre, fall = 0;
    TRY(search_model_value(search, search->centre.z, &at_centre));
    double slack = search->centre.value - at_centre;
    /* Evaluating the model marks the cuts that were missed, so each attempt has more. */
    for (int attempt = 0, age = RECENT_SWEEPS; search->n > 0 && attempt < ATTEMPTS;
         attempt++, age *= 4) {
        bool last = attempt == ATTEMPTS - 1;
        Scope scope = {last ? 0 : search->bundle.clock - age, .rest = !last};
        TRY(solve_roughly(search, scope, &fall));
        TRY(search_settle_candidate(search));
        if (search->fall - slack >= fall / 2 || fall <= search_tolerance(search))
            break;
    }
    return RAVINE_OK;
}

/* Ends once the model's minimum is known to be `enough` below the centre, or is found. Before that
 * the multipliers may already close the gap. */
static int iterate_to_bound(Search *search, Newton *newton, double enough, bool *proved) {
    const Moving *moving = &newton->problem.moving;
    double first_gap = newton->complementarity, tolerance = search_tolerance(search);
    double at_centre;
    TRY(search_model_value(search, search->centre.z, &at_centre));
    for (int step = 0; step < STEP_LIMIT && !*proved && newton_step(newton); step++) {
        double accuracy = SHARE_OF_TOLERANCE * larger(tolerance, newton->fall);
        if (newton->fall > enough && is_within(newton, first_gap, newton->fall))
            break;
        bool found = is_within(newton, first_gap, accuracy);
        if (!found && !is_within(newton, first_gap, tolerance - newton->fall))
            continue;
        take_multipliers(newton);
        TRY(certify(search, search->candidate));
        *proved = at_centre - newton->fall - search->proof.bound <= 2 * accuracy ||
                  search_gap_is_closed(search) || (found && search->sample);
        if (newton->complementarity < 1e-8 * accuracy ||
            (found && moving_measure_pressure(search, moving) > 0))
            break;
    }
    take_multipliers(newton);
    moving_measure_pressure(search, moving);
    return search_settle_candidate(search);
}

int bound_from_interior(Search *search, double enough, bool *decided) {
    double size = larger(vector_norm(search->n, search->centre.z), 1);
    double slope = larger(search->first_slope, search->pace.weight * search->pace.move);
    bool rested = true;
    *decided = false;
    for (int attempt = 0; attempt < ATTEMPTS && rested && !*decided; attempt++) {
        Newton newton;
        Scope scope = {.rest = attempt < ATTEMPTS - 1};
        int code = newton_start(search, scope, VANISHING_WEIGHT * slope / size, &newton);
        if (code == RAVINE_OK)
            code = iterate_to_bound(search, &newton, enough, decided);
        rested = newton.problem.n < search->n;
        arena_free(&newton.problem.arena);
        TRY(code);
        *decided |= search->fall > enough;
    }
    return RAVINE_OK;
}

/* When the interior-point method stops, for a proposal and for a bound. */
#include "coordinator/master/solvers/interior/interior.h"

#include "coordinator/master/parameters.h"
#include "coordinator/master/solvers/interior/newton.h"

#include <math.h>

static void take_iterate(const Newton *newton, Trial *trial) {
    const InteriorProblem *problem = &newton->problem;
    MasterProblem *master = problem->subproblem->master;
    for (int c = 0; c < problem->cut_count; c++) {
        Cut *cut = &master->cuts->items[problem->cut[c]];
        cut->weight = newton->multiplier[c];
        if (cut->weight >= LEAST_CUT_WEIGHT)
            cut->used = master->cuts->clock;
    }
    vector_fill(master->region.program.matrix.rows, 0, master->row_dual);
    for (int s = 0; s < problem->side_count; s++)
        if (problem->sides[s].row >= 0)
            master->row_dual[problem->sides[s].row] +=
                problem->sides[s].sign * newton->multiplier[problem->cut_count + s];
    vector_copy(master->n, problem->moving.base, trial->z);
    for (int k = 0; k < problem->n; k++)
        trial->z[problem->moving.variable[k]] += newton->d[k];
}

/* Sets the reduced gradient, and returns the squared norm of its part that frees fixed variables.
 */
static double measure_pull(const Newton *newton, const Trial *trial, SolverMemory *memory) {
    const InteriorProblem *problem = &newton->problem;
    return moving_measure_pull(problem->subproblem->master, &problem->moving, trial->z,
                               memory->reduced_gradient);
}

static bool is_within(const Newton *newton, double first_gap, double accuracy) {
    return newton->infeasibility < 1 &&
           newton->complementarity + newton->infeasibility * first_gap <= accuracy;
}

/* A point well inside the model's lowest part gives better cuts than its minimum does. */
static double proposal_accuracy(const Newton *newton) {
    return ROUGH_SHARE * larger(newton->decrease, newton->problem.subproblem->tolerance / 10);
}

/* Leaves in *hoped what the cuts that it used predict, with what the fixed variables could add. */
static int solve_roughly(const Subproblem *subproblem, Scope scope, SolverMemory *memory,
                         Trial *trial, double *hoped) {
    Newton newton;
    int code = newton_start(subproblem, scope, subproblem->weight, &newton);
    double first_gap = newton.complementarity;
    for (int step = 0; code == RAVINE_OK && step < INTERIOR_STEPS; step++)
        if (is_within(&newton, first_gap, proposal_accuracy(&newton)) || !newton_step(&newton))
            break;
    if (code == RAVINE_OK) {
        take_iterate(&newton, trial);
        *hoped = newton.decrease +
                 PULL_SHARE * measure_pull(&newton, trial, memory) / subproblem->weight;
    }
    arena_free(&newton.problem.arena);
    return code;
}

int propose_from_interior(const Subproblem *subproblem, SolverMemory *memory, Trial *trial) {
    MasterProblem *master = subproblem->master;
    vector_copy(master->n, subproblem->centre, trial->z);
    TRY(trial_measure(subproblem, trial));
    double slack = trial->decrease, hoped = 0;
    /* Evaluating the model marks the cuts that were missed, so each attempt has more. */
    for (int attempt = 1, age = RECENT_SWEEPS; master->n > 0 && attempt <= INTERIOR_ATTEMPTS;
         attempt++, age *= RECENT_SWEEPS) {
        Scope scope = {0};
        if (attempt < INTERIOR_ATTEMPTS)
            scope = (Scope){master->cuts->clock - age, memory->reduced_gradient};
        TRY(solve_roughly(subproblem, scope, memory, trial, &hoped));
        TRY(trial_project(subproblem, trial));
        if (trial->decrease - slack >= hoped / 2 || hoped <= subproblem->tolerance ||
            context_is_overdue(master->context))
            break;
    }
    return RAVINE_OK;
}

typedef struct {
    double enough, target;
    double at_centre; /* the model's value */
    SolverMemory *memory;
    Trial *trial;
    LowerBound *bound;
} Bounding;

static int iterate_to_bound(Newton *newton, const Bounding *bounding, bool *proved) {
    const Subproblem *subproblem = newton->problem.subproblem;
    double first_gap = newton->complementarity, tolerance = subproblem->tolerance;
    Trial *trial = bounding->trial;
    for (int step = 0; step < INTERIOR_STEPS && !*proved && newton_step(newton); step++) {
        double accuracy = BOUND_SHARE * larger(tolerance, newton->decrease);
        if (newton->decrease > bounding->enough && is_within(newton, first_gap, newton->decrease))
            break;
        bool found = is_within(newton, first_gap, accuracy);
        if (!found && !is_within(newton, first_gap, tolerance - newton->decrease))
            continue;
        take_iterate(newton, trial);
        TRY(lower_bound_offer(subproblem->master, trial->z, bounding->bound));
        double least = bounding->at_centre - newton->decrease;
        *proved = bounding->bound->value >= smaller(least - 2 * accuracy, bounding->target);
        if (found && measure_pull(newton, trial, bounding->memory) > 0)
            break;
    }
    take_iterate(newton, trial);
    measure_pull(newton, trial, bounding->memory);
    return trial_project(subproblem, trial);
}

int bound_from_interior(const Subproblem *subproblem, double enough, double target,
                        SolverMemory *memory, Trial *trial, LowerBound *bound, bool *decided) {
    MasterProblem *master = subproblem->master;
    double size = larger(vector_norm(master->n, subproblem->centre), 1);
    double slope = larger(memory->first_slope, subproblem->weight * subproblem->length);
    Bounding bounding = {enough, target, 0, memory, trial, bound};
    TRY(master_value(master, subproblem->centre, &bounding.at_centre));
    bool fixed_some = true;
    *decided = false;
    for (int attempt = 1; attempt <= INTERIOR_ATTEMPTS && fixed_some && !*decided; attempt++) {
        Newton newton;
        Scope scope = {0, attempt < INTERIOR_ATTEMPTS ? memory->reduced_gradient : NULL};
        int code = newton_start(subproblem, scope, VANISHING_WEIGHT * slope / size, &newton);
        if (code == RAVINE_OK)
            code = iterate_to_bound(&newton, &bounding, decided);
        fixed_some = newton.problem.n < master->n;
        arena_free(&newton.problem.arena);
        TRY(code);
        *decided |= trial->decrease > enough || context_is_overdue(master->context);
    }
    return RAVINE_OK;
}

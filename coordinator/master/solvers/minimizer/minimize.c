/* Runs a minimiser on a face of X, and projects its answer onto X. */
#include "coordinator/master/solvers/minimizer/minimize.h"

#include "coordinator/master/parameters.h"
#include "coordinator/master/solvers/minimizer/hinges.h"

#include <math.h>

typedef struct {
    Hinges hinges; /* first, so that the hinges' oracles can take a Minimisation */
    const MinimizerChoice *choice;
    const Subproblem *subproblem;
    SolverMemory *memory;
    Face face;
    double slack; /* how far the model lies below the centre's value there */
    int window;
    double value_at_window;
    Arena arena;
    double *start, *subgradient;
} Minimisation;

static bool has_settled(void *data, int iteration, const double *best, double best_value) {
    (void)best, (void)best_value;
    Minimisation *run = data;
    if (iteration % run->window != 0)
        return false;
    double value = run->hinges.best_value, gain = run->value_at_window - value;
    run->value_at_window = value;
    double little = SETTLED_SHARE * larger(run->slack - value, run->subproblem->tolerance);
    /* From a kink the first windows may gain nothing, while the dilations learn its shape. */
    bool under_way = -value > little ? gain > 0 : iteration >= IDLE_WINDOWS * run->window;
    return under_way && gain <= little;
}

static int evaluate_and_count(void *data, const double *d, double *value, double *subgradient) {
    ((Minimisation *)data)->memory->evaluations++;
    return hinges_evaluate(data, d, value, subgradient);
}

static int call_user_method(Minimisation *run, const UserMethod *user) {
    const Subproblem *subproblem = run->subproblem;
    if (user->minimize(user->data, run->face.size, evaluate_and_count, run, subproblem->length) ==
        0)
        return RAVINE_OK;
    return FAIL(subproblem->master->context, RAVINE_CALLBACK_ERROR, "the method '%s' failed",
                user->name);
}

static int call_minimizer(Minimisation *run) {
    const Subproblem *subproblem = run->subproblem;
    int size = run->face.size;
    run->window = size + (int)LEAST_WINDOW;
    run->value_at_window = 0;
    MinimizerSettings settings = minimizer_defaults();
    settings.iteration_limit = (int)(MOST_WINDOWS * run->window);
    settings.first_step = subproblem->length;
    settings.step_tolerance = LEAST_MINIMIZER_STEP * subproblem->length;
    settings.value_tolerance =
        SETTLED_SHARE / 2 * larger(subproblem->decrease / 10, subproblem->tolerance);
    minimizer_apply_options(run->choice->options, &settings);
    vector_fill(size, 0, run->start);
    Oracle oracle = {size, hinges_evaluate,
                     run->choice->searches_lines ? hinges_line_oracle() : NULL, has_settled, run};
    Minimum minimum;
    TRY(run->choice->minimize(subproblem->master->context, &oracle, &settings, run->start,
                              &minimum));
    run->memory->evaluations += minimum.evaluations;
    double value; /* the record may rest on the followed hinges alone */
    return hinges_evaluate(run, run->start, &value, run->subgradient);
}

static int choose_face(Minimisation *run) {
    const Subproblem *subproblem = run->subproblem;
    const double *gradient = run->memory->reduced_gradient;
    bool holds_inequalities =
        run->choice->searches_lines && vector_max_norm(subproblem->master->n, gradient) > 0;
    TRY(face_create(&subproblem->master->region, holds_inequalities ? subproblem->centre : NULL,
                    &run->face));
    if (holds_inequalities)
        TRY(face_release(&run->face, subproblem->centre, gradient,
                         RELEASING_STEP * subproblem->length));
    return face_find_basis(&run->face);
}

/* Leaves the trial point at the centre if the projection onto X loses the whole decrease. */
static int take_best(Minimisation *run, Trial *trial) {
    const Subproblem *subproblem = run->subproblem;
    const double *d = run->hinges.best;
    Trial found = {.z = run->start};
    face_to_space(&run->face, d, found.z);
    vector_add(subproblem->master->n, 1, subproblem->centre, found.z);
    double hoped = run->slack - run->hinges.best_value +
                   subproblem->weight / 2 * vector_dot(run->face.size, d, d);
    TRY(trial_project(subproblem, &found));
    if (found.decrease < PROJECTED_SHARE * hoped && hoped > subproblem->tolerance)
        run->memory->steepness = smaller(run->memory->steepness * STEEPER, MOST_STEEPNESS);
    if (found.decrease > trial->decrease) {
        trial->decrease = found.decrease;
        vector_copy(subproblem->master->n, found.z, trial->z);
    }
    return RAVINE_OK;
}

static int minimise(Minimisation *run, Trial *trial) {
    TRY(choose_face(run));
    TRY(hinges_create(run->subproblem, run->memory->steepness, &run->face, &run->hinges));
    double value;
    TRY(hinges_evaluate(run, run->hinges.best, &value, run->subgradient));
    const UserMethod *user = run->choice->user;
    if (run->face.size > 0)
        TRY(user ? call_user_method(run, user) : call_minimizer(run));
    hinges_mean_subgradient(&run->hinges, run->memory->reduced_gradient);
    return take_best(run, trial);
}

int propose_by_minimizer(const MinimizerChoice *choice, const Subproblem *subproblem,
                         SolverMemory *memory, Trial *trial) {
    int n = subproblem->master->n;
    vector_copy(n, subproblem->centre, trial->z);
    TRY(trial_measure(subproblem, trial));
    Minimisation run = {
        .choice = choice, .subproblem = subproblem, .memory = memory, .slack = trial->decrease};
    run.start = ARENA_NEW(&run.arena, double, n);
    run.subgradient = ARENA_NEW(&run.arena, double, n);
    int code = arena_check(subproblem->master->context, &run.arena);
    if (code == RAVINE_OK)
        code = minimise(&run, trial);
    hinges_free(&run.hinges);
    face_free(&run.face);
    arena_free(&run.arena);
    return code;
}

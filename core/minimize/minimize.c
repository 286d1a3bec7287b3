/* ravine_minimize: runs a minimiser on the penalised function, again and again from the best
 * feasible point, and raises the coefficient between runs until it is exact. */
#include "core/linalg/vector.h"
#include "core/minimize/minimizer.h"
#include "core/minimize/penalty.h"
#include "core/minimize/progress.h"
#include "core/minimize/ralg.h"

#include <math.h>

/* These two are for each variable, and for a few more so that small problems have enough. */
enum {
    ITERATIONS_PER_VARIABLE = 2000, /* the default limit */
    PATIENCE_PER_VARIABLE = 60,     /* a run has stalled after so many without a record */
    SPARE_VARIABLES = 5,
    RUN_LIMIT = 60 /* raises alone can span the coefficient's whole range in half as many */
};

static const double RAISE = 10;

/* A run that rounding stopped has converged only if it hides less than this share of the value. */
static const double COARSEST_RESOLUTION = 1e-6;

/* A later run's first step, as a share of the first run's or of the distance moved since. */
static const double RESTART_SHARE = 0.1;

/* A record this many first steps away is dropped when the coefficient rises. */
static const double RUNAWAY = 1000;

static const char *const PENALTY_NAMES[] = {[PENALTY_CLASSICAL] = "classical",
                                            [PENALTY_DISTANCE] = "distance",
                                            [PENALTY_PROJECTIVE] = "projective"};

typedef struct {
    Handle *handle;
    Minimizer *method;
    MinimizerSettings settings;
    Program set;
    PenaltyFunction penalised;
    Progress progress;
    double *x, *origin, *work; /* `origin` is where the current run began */
    double began;
    double steepness; /* of the function, at the last run's projected end */
    int iterations_left;
    bool converged; /* some run has, since the record last fell */
    int idle;       /* iterations since this run's last record */
} Minimization;

static int choose_method(Minimization *task) {
    Handle *handle = task->handle;
    const Options *options = &handle->options;
    const char *name = task->progress.method = options->method ? options->method : "ralg";
    if (!(task->method = minimizer_find(name)))
        return FAIL(&handle->context, RAVINE_BAD_INPUT,
                    "--method takes ralg, spm or spaclip here, not '%s'", name);
    if (options->penalty_rule == RULE_LAPTIN)
        return FAIL(&handle->context, RAVINE_BAD_INPUT,
                    "--penalty-rule laptin is for models with blocks; use auto or fixed");
    bool cuts = task->method != ralg_minimize;
    if (cuts && (options->penalty_function == PENALTY_PROJECTIVE || options->finite_differences))
        return FAIL(&handle->context, RAVINE_BAD_INPUT,
                    "--method %s needs true cuts, which %s not give; use --method ralg", name,
                    options->finite_differences ? "finite differences do"
                                                : "the projective penalty does");
    task->penalised.kind = options->penalty_function;
    if (task->penalised.kind == PENALTY_AUTO)
        task->penalised.kind = PENALTY_CLASSICAL;
    return RAVINE_OK;
}

static int build_set(Minimization *task) {
    Handle *handle = task->handle;
    Program *set = &task->set;
    if (!handle->bounds && handle->row_count == 0)
        return RAVINE_OK;
    TRY(program_create(&handle->context, handle->row_count, handle->dimension, &handle->entries,
                       set));
    for (int j = 0; handle->bounds && j < handle->dimension; j++) {
        set->lower[j] = handle->bounds[j].lower;
        set->upper[j] = handle->bounds[j].upper;
    }
    for (int row = 0; row < handle->row_count; row++) {
        set->row_lower[row] = handle->rows[row].lower;
        set->row_upper[row] = handle->rows[row].upper;
    }
    task->penalised.set = set;
    task->progress.penalty = PENALTY_NAMES[task->penalised.kind];
    return RAVINE_OK;
}

static int prepare(Minimization *task, const double *start) {
    Handle *handle = task->handle;
    const Options *options = &handle->options;
    int n = handle->dimension;
    if (!handle->function || !start)
        return FAIL(&handle->context, RAVINE_BAD_INPUT, "ravine_minimize needs %s",
                    start ? "a function" : "a starting point");
    if (!isfinite(vector_norm(n, start)))
        return FAIL(&handle->context, RAVINE_BAD_INPUT, "the starting point is not finite");
    TRY(choose_method(task));
    TRY(build_set(task));
    task->x = ARENA_NEW(&task->penalised.arena, double, n);
    task->origin = ARENA_NEW(&task->penalised.arena, double, n);
    task->work = ARENA_NEW(&task->penalised.arena, double, 2L * handle->row_count);
    TRY(penalty_function_open(&task->penalised));
    vector_copy(n, start, task->x);
    task->iterations_left = options->iteration_limit >= 0
                                ? options->iteration_limit
                                : ITERATIONS_PER_VARIABLE * (n + SPARE_VARIABLES);
    task->settings = minimizer_defaults();
    minimizer_apply_options(options, &task->settings);
    task->settings.step_tolerance = task->settings.value_tolerance = 0;
    task->settings.relative_tolerance = options->tolerance;
    return RAVINE_OK;
}

static void update_figures(Minimization *task) {
    double *figures = task->handle->figures;
    figures[FIGURE_OBJECTIVE] = task->penalised.best_value;
    figures[FIGURE_EVALUATIONS] = task->penalised.calls;
    figures[FIGURE_PENALTY] = task->penalised.set ? task->penalised.coefficient : NAN;
    figures[FIGURE_SECONDS] = clock_seconds() - task->began;
}

static int evaluate(void *data, const double *x, double *value, double *subgradient) {
    Minimization *task = data;
    return penalty_function_evaluate(&task->penalised, x, value, subgradient);
}

static bool watch(void *data, int iteration, const double *best, double best_value) {
    (void)best;
    Minimization *task = data;
    Handle *handle = task->handle;
    double *figures = handle->figures;
    task->idle = iteration == 1 || best_value < figures[FIGURE_VALUE] ? 0 : task->idle + 1;
    figures[FIGURE_VALUE] = best_value;
    figures[FIGURE_ITERATIONS]++;
    update_figures(task);
    progress_iteration(&task->progress);
    if (handle->monitor && handle->monitor(handle->monitor_data, handle) != 0)
        handle->outcome = MINIMIZE_INTERRUPTED;
    else if (figures[FIGURE_SECONDS] >= handle->options.time_limit)
        handle->outcome = MINIMIZE_LIMIT;
    return handle->outcome != MINIMIZE_UNSOLVED ||
           task->idle > PATIENCE_PER_VARIABLE * (handle->dimension + SPARE_VARIABLES);
}

static int run_once(Minimization *task, Minimum *minimum) {
    Handle *handle = task->handle;
    Oracle oracle = {handle->dimension, evaluate, .watch = watch, .data = task};
    task->settings.iteration_limit = task->iterations_left;
    vector_copy(handle->dimension, task->x, task->origin);
    TRY(task->method(&handle->context, &oracle, &task->settings, task->x, minimum));
    task->iterations_left -= minimum->iterations;
    handle->figures[FIGURE_VALUE] = minimum->value;
    if (minimum->status == MINIMUM_LIMIT)
        handle->outcome = MINIMIZE_LIMIT;
    ProjectionStatus status;
    return task->penalised.set ? penalty_function_try_projection(&task->penalised, task->x, &status,
                                                                 &task->steepness)
                               : RAVINE_OK;
}

static void raise_coefficient(Minimization *task) {
    task->penalised.coefficient *= RAISE;
    task->handle->figures[FIGURE_PENALTY_INCREASES]++;
}

/* While the projective penalty is flatter than the function, runs stop at its concave folds. */
static bool is_too_flat(const Minimization *task) {
    return task->penalised.kind == PENALTY_PROJECTIVE &&
           task->penalised.coefficient < task->steepness;
}

static void give_up(Handle *handle, const char *cause) {
    log_warning(&handle->context, "%s", cause);
    handle->outcome = MINIMIZE_STALLED;
}

/* Sets the outcome, or leaves it for another run. `before` is the record before this one. */
static void judge(Minimization *task, const Minimum *minimum, double before) {
    Handle *handle = task->handle;
    double record = task->penalised.best_value, size = larger(fabs(record), 1);
    double tolerance = larger(handle->options.tolerance * size,
                              smaller(minimum->resolution, COARSEST_RESOLUTION * size));
    bool outside = minimum->value < record - tolerance, fell = record < before - tolerance;
    bool adjustable = task->penalised.set && handle->options.penalty_rule != RULE_FIXED;
    bool converged = minimum->status == MINIMUM_CONVERGED && minimum->resolution <= tolerance;
    task->converged = (converged && !outside) || (task->converged && !fell);
    if (adjustable && (outside || is_too_flat(task))) {
        do
            raise_coefficient(task);
        while (is_too_flat(task));
    } else if (outside) {
        give_up(handle, "the penalty coefficient is too small: the run ended outside the set");
    } else if (minimum->endless) {
        give_up(handle, "the function seems to fall without end");
    } else if (!fell || (converged && task->method != ralg_minimize)) {
        /* The r-algorithm has no bound, so only a fresh run that gains nothing confirms it. */
        if (task->converged)
            handle->outcome = MINIMIZE_CONVERGED;
        else if (task->settings.relative_tolerance < COARSEST_RESOLUTION / 10)
            task->settings.relative_tolerance = COARSEST_RESOLUTION / 10; /* it may be noise */
        else
            give_up(handle, "no further progress; the problem may be too badly scaled");
    }
}

/* Under too small a coefficient a run can go so far that no digits are left for the next. */
static void return_to_origin(Minimization *task, double value) {
    vector_copy(task->handle->dimension, task->origin, task->penalised.best);
    task->penalised.best_value = value;
    task->penalised.best_doubt = 0;
}

static int run_all(Minimization *task) {
    Handle *handle = task->handle;
    int n = handle->dimension;
    double length = handle->options.first_step;
    length = isnan(length) ? larger(vector_norm(n, task->x), 1) : length;
    task->settings.first_step = length;
    for (int run = 0; handle->outcome == MINIMIZE_UNSOLVED; run++) {
        double before = task->penalised.best_value, coefficient = task->penalised.coefficient;
        Minimum minimum;
        handle->figures[FIGURE_RESTARTS] = run;
        TRY(run_once(task, &minimum));
        if (handle->outcome == MINIMIZE_UNSOLVED)
            judge(task, &minimum, before);
        if (handle->outcome == MINIMIZE_UNSOLVED && run == RUN_LIMIT)
            give_up(handle, "too many restarts: no run confirmed the one before it");
        if (handle->outcome == MINIMIZE_UNSOLVED && task->penalised.coefficient > coefficient &&
            vector_distance(n, task->penalised.best, task->origin) > RUNAWAY * length)
            return_to_origin(task, before);
        vector_copy(n, task->penalised.best, task->x);
        double moved = vector_distance(n, task->x, task->origin);
        task->settings.first_step = RESTART_SHARE * larger(moved, length);
    }
    return RAVINE_OK;
}

/* Finds a feasible point and the first coefficient, and goes on from that point. */
static int solve(Minimization *task) {
    Handle *handle = task->handle;
    PenaltyFunction *penalised = &task->penalised;
    ProjectionStatus status;
    TRY(penalty_function_try_projection(penalised, task->x, &status, &task->steepness));
    if (status == PROJECTION_EMPTY)
        handle->outcome = MINIMIZE_INFEASIBLE;
    if (status == PROJECTION_STALLED)
        give_up(handle, "the starting point could not be projected onto the bounds and rows");
    if (status != PROJECTION_FOUND)
        return RAVINE_OK;
    if (!isfinite(penalised->best_value) || !isfinite(task->steepness))
        return FAIL(&handle->context, RAVINE_CALLBACK_ERROR,
                    "the value or the subgradient at the starting point is not finite");
    penalised->coefficient = handle->options.penalty;
    if (isnan(penalised->coefficient))
        penalised->coefficient = task->steepness > 0 ? 2 * task->steepness : 1;
    vector_copy(handle->dimension, penalised->best, task->x);
    return run_all(task);
}

int ravine_minimize(ravine_minimizer *minimizer, double *x) {
    Minimization task = {.handle = minimizer,
                         .penalised = {.context = &minimizer->context,
                                       .dimension = minimizer->dimension,
                                       .function = minimizer->function,
                                       .data = minimizer->data,
                                       .finite_differences = minimizer->options.finite_differences,
                                       .coefficient = NAN,
                                       .best_value = INFINITY},
                         .progress = {.handle = minimizer},
                         .began = clock_seconds()};
    double *figures = minimizer->figures;
    handle_forget_result(minimizer);
    figures[FIGURE_ITERATIONS] = figures[FIGURE_RESTARTS] = figures[FIGURE_PENALTY_INCREASES] = 0;
    int code = prepare(&task, x);
    if (code == RAVINE_OK)
        code = progress_begin(&task.progress);
    if (code == RAVINE_OK)
        code = solve(&task);
    bool found = isfinite(task.penalised.best_value);
    if (found) {
        vector_copy(minimizer->dimension, task.penalised.best, x);
        figures[FIGURE_MAX_VIOLATION] =
            task.penalised.set ? program_violation(&task.set, x, task.work) : 0;
    }
    update_figures(&task);
    code = progress_end(&task.progress, code, found ? x : NULL);
    penalty_function_close(&task.penalised);
    program_free(&task.set);
    return code;
}

/* Runs the r-algorithm with the sweep as its oracle. */
#include "coordinator/master/drivers/direct.h"

#include "coordinator/master/parameters.h"
#include "coordinator/master/solvers/minimizer/face.h"

#include <math.h>

/* Ends the r-algorithm's run from within its oracle. */
enum { RUN_ENDED = -1 };

typedef struct {
    Bundle *bundle;
    double steepness; /* of the penalty on X */
    double record, penalty_at_record;
    int window;
    double record_at_window;
    double farthest;
    bool went_far;
    int raises;
} DirectRun;

static int evaluate(void *data, const double *z, double *value, double *subgradient) {
    DirectRun *run = data;
    Bundle *bundle = run->bundle;
    int n = bundle->master->n;
    TRY(bundle_evaluate(bundle, z, INFINITY, 0));
    if (bundle->state != BUNDLE_RUNNING || bundle->last.at.value == INFINITY)
        return RUN_ENDED;
    vector_copy(n, bundle->evaluation.gradient, subgradient);
    *value = bundle->last.at.value + run->steepness * region_excess(&bundle->master->region, z,
                                                                    run->steepness, subgradient);
    if (*value < run->record) {
        run->record = *value;
        run->penalty_at_record = bundle->last.at.penalty_term;
    }
    TRY(bundle_review_step(bundle, NULL, 0));
    run->went_far = vector_norm(n, z) > run->farthest;
    return run->went_far || bundle->penalty.raises > run->raises ? RUN_ENDED : RAVINE_OK;
}

/* Near the minimum of the penalised function only a raise can make the point feasible. */
static bool has_converged(void *data, int iteration, const double *best, double best_value) {
    (void)best;
    DirectRun *run = data;
    if (iteration % run->window != 0)
        return false;
    double gain = run->record_at_window - best_value;
    double tolerance = run->bundle->aim->tolerance(run->bundle);
    run->record_at_window = best_value;
    return gain > 0 && gain <= DIRECT_GAIN * larger(tolerance, run->penalty_at_record);
}

static int run_minimizer(DirectRun *run, Face *face) {
    Bundle *bundle = run->bundle;
    MasterProblem *master = bundle->master;
    TRY(face_create(&master->region, NULL, face));
    TRY(face_find_basis(face));
    run->window = face->size + (int)LEAST_WINDOW / 2;
    Oracle oracle = {master->n, evaluate, NULL, has_converged, run};
    MinimizerSettings settings = minimizer_defaults();
    settings.iteration_limit = (int)DIRECT_WINDOWS * run->window;
    settings.first_step = bundle->proximal.length;
    settings.basis = face->basis;
    settings.basis_size = face->size;
    minimizer_apply_options(bundle->task->options, &settings);
    Minimum minimum;
    int code = bundle->method->minimizer.minimize(master->context, &oracle, &settings,
                                                  bundle->trial.z, &minimum);
    return code == RUN_ENDED ? RAVINE_OK : code;
}

static int descend(Bundle *bundle) {
    MasterProblem *master = bundle->master;
    SolverMemory *memory = &bundle->memory;
    double slope = larger(memory->first_slope, vector_norm(master->n, bundle->evaluation.gradient));
    DirectRun run = {.bundle = bundle,
                     .steepness = memory->steepness * slope,
                     .record = INFINITY,
                     .record_at_window = bundle->centre.at.value,
                     .farthest = DIRECT_WAY * larger(vector_norm(master->n, bundle->centre.z), 1),
                     .raises = bundle->penalty.raises};
    Face face;
    int code = run_minimizer(&run, &face);
    face_free(&face);
    TRY(code);
    ProjectionStatus status;
    TRY(region_project(&master->region, bundle->trial.z, &status));
    if (bundle->state != BUNDLE_RUNNING || status != PROJECTION_FOUND)
        return RAVINE_OK;
    Valuation before = bundle->centre.at;
    TRY(bundle_evaluate(bundle, bundle->trial.z, INFINITY, 0));
    if (bundle->last.at.value > run.record + bundle->aim->tolerance(bundle))
        memory->steepness = smaller(memory->steepness * STEEPER, MOST_STEEPNESS);
    if (bundle->last.at.value >= before.value || bundle->state != BUNDLE_RUNNING)
        return RAVINE_OK;
    Evidence evidence; /* a run that fell without end outside the set is made again */
    if (run.went_far &&
        penalty_judge_step(&bundle->penalty, bundle->oracle, before, bundle->last.at, 1, &evidence))
        return bundle_raise(bundle, evidence, false);
    double way = vector_distance(master->n, bundle->last.z, bundle->centre.z);
    proximal_resume(&bundle->proximal, bundle->proximal.weight,
                    larger(WAY_SHARE * way, bundle->proximal.length / DIRECT_WAY));
    TRY(bundle_move_centre(bundle));
    return bundle_review_step(bundle, &before, 1);
}

int direct_iterate(Bundle *bundle) {
    Seconds *seconds = &bundle->task->result->seconds;
    double start = clock_seconds(), blocks = seconds->blocks;
    vector_copy(bundle->master->n, bundle->centre.z, bundle->trial.z);
    bundle->trial.decrease = 0;
    /* Near the optimum the step to the bound's vertex is what makes the point exactly feasible. */
    if (bundle->master->n > 0 &&
        bundle->centre.at.value - bundle->bound.value > bundle->aim->tolerance(bundle))
        TRY(descend(bundle));
    seconds->master += clock_seconds() - start - (seconds->blocks - blocks);
    bundle->trial.decrease = 0;
    return bundle_advance(bundle);
}

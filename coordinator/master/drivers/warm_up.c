/* Chooses the samples' sizes, and runs a short phase on each. */
#include "coordinator/master/drivers/warm_up.h"

#include "coordinator/master/parameters.h"

#include <math.h>

typedef struct {
    Phase phase; /* first */
    double first_cost;
} Sample;

static bool accepts_none(const Bundle *bundle, const Point *point) {
    (void)bundle, (void)point;
    return false;
}

static bool is_spent(const Bundle *bundle) {
    double gained = ((const Sample *)phase_of(bundle))->first_cost - bundle->centre.at.value;
    double little = larger(SAMPLE_GAP * gained, bundle->aim->tolerance(bundle) / 10);
    return !bundle->centre.at.violated &&
           (bundle->trial.decrease <= little ||
            bundle->centre.at.value - bundle->bound.value <= bundle->aim->tolerance(bundle));
}

static void hand_over(const Bundle *from, Bundle *to) {
    to->proximal = from->proximal;
    to->memory.steepness = from->memory.steepness;
    vector_copy(from->master->n, from->memory.reduced_gradient, to->memory.reduced_gradient);
}

static int solve_sample(Run *run, int size, Sample *sample) {
    Bundle *whole = &run->cost.bundle, *bundle = &sample->phase.bundle;
    int n = run->worker.dimension;
    Aim aim = {run->cost.aim.tolerance, accepts_none, .is_reached = is_spent};
    TRY(phase_open(run, "sample", (SweepRequest){.goal = GOAL_COST, .sample = size}, aim,
                   &sample->phase));
    hand_over(whole, bundle);
    vector_copy(n, whole->trial.z, bundle->trial.z);
    TRY(bundle_begin(bundle));
    sample->first_cost = bundle->centre.at.value;
    TRY(bundle_finish(bundle, SAMPLE_STEPS));
    double way = vector_distance(n, bundle->centre.z, whole->trial.z);
    /* A sample may lack the blocks that bound the cost, and then its answer is no guide. */
    if (way > WAY_BEFORE_DOUBT * run->start_size && bundle->state != BUNDLE_FINISHED)
        return RAVINE_OK;
    hand_over(bundle, whole);
    proximal_after_sample(&whole->proximal, way);
    vector_copy(n, bundle->centre.z, whole->trial.z);
    return RAVINE_OK;
}

int warm_up(Run *run) {
    const Task *task = run_task(run);
    Choice choice = task->options->warm_up;
    int count = task->model->block_count, growth = (int)SAMPLE_GROWTH;
    if (choice == CHOICE_OFF ||
        (choice == CHOICE_AUTO && (!run->worker.blocks_are_alike || task->start)) ||
        run->method.is_direct || run->worker.dimension == 0)
        return RAVINE_OK;
    /* The long first steps cost the most pivots, but a sample that leaves ranks idle saves little.
     */
    double least = choice == CHOICE_ON ? 1 : larger(task->ranks->count, LEAST_SMALL_SAMPLE);
    int divisor = count >= growth * least ? growth : 1;
    while (count >= divisor * LEAST_SAMPLE * SAMPLE_GROWTH)
        divisor *= growth;
    for (; divisor > 1; divisor /= growth) {
        Sample sample = {0};
        int code = solve_sample(run, count / divisor, &sample);
        phase_close(&sample.phase);
        TRY(code);
    }
    return RAVINE_OK;
}

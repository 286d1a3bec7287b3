/* What all ranks do together before and after rank 0 leads a run. */
#include "coordinator/master/drivers/run.h"

#include "coordinator/master/drivers/checkpoint.h"
#include "coordinator/master/drivers/convex.h"
#include "coordinator/master/parameters.h"
#include "coordinator/worker/penalties.h"
#include "coordinator/worker/survey.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef enum { START_COLD, START_FROM_POINT, START_WITH_CUTS } Warmth;

void run_destroy(Run *run) {
    if (!run)
        return;
    phase_close(&run->cost);
    worker_free(&run->worker);
    units_free(&run->earlier_units);
    free(run->interior);
    free(run);
}

static bool resumes(const Task *task) {
    return task->options->resume && task->attempt == 0;
}

/* If a claim has failed twice, the rounding of steep cuts may be to blame. */
static Warmth judge_warmth(const Task *task, const Run *run) {
    const Model *model = task->model;
    double warmth = START_WITH_CUTS;
    if (!run || !run->finished || run->layout != model->layout || resumes(task) ||
        run->treatment != task->options->treatment)
        warmth = START_COLD;
    else if (run->revision != model->revision || task->attempt > 1)
        warmth = START_FROM_POINT;
    ranks_combine(task->ranks, COMBINE_MIN, &warmth, 1);
    return (Warmth)warmth;
}

static int prepare_pool(const Task *task, Run **run) {
    if (!*run && !(*run = NEW(Run, 1)))
        return FAIL_MEMORY(task->context);
    (*run)->finished = false;
    units_free(&(*run)->earlier_units);
    (*run)->earlier_units = (*run)->worker.units;
    (*run)->worker.units = (Units){0};
    TRY(worker_prepare(&(*run)->worker, task));
    int n = (*run)->worker.dimension;
    if (!(*run)->interior && !((*run)->interior = NEW(double, n)))
        return FAIL_MEMORY(task->context);
    if (ranks_lead(task->ranks) && !(task->result->linking = NEW(double, n)))
        return FAIL_MEMORY(task->context);
    return method_choose(task, &(*run)->method);
}

static int choose_groups(const Worker *worker) {
    int count = worker->task.options->groups;
    if (count < 0)
        count = (int)(worker->blocks_are_alike ? GROUPS_OF_ONE_SHAPE : GROUPS_OF_MANY_SHAPES);
    return smaller_int(count, worker->task.model->block_count);
}

static int start_cold(Run *run, Bytes *checkpoint) {
    Worker *worker = &run->worker;
    Ranks *ranks = worker->task.ranks;
    worker->group_count = choose_groups(worker);
    const Model *model = worker->task.model;
    double cost = PENALTY_OVER_COST * worker_competing_cost(worker);
    double given = worker->task.options->penalty;
    run->usual_penalty = (cost > 0 ? cost : model->units.cost) / model->linking_unit;
    worker_start_penalties(worker, isnan(given) ? run->usual_penalty : given);
    if (!resumes(run_task(run)))
        return RAVINE_OK;
    TRY(ranks_agree(ranks, ranks_lead(ranks) ? checkpoint_open(run, checkpoint) : RAVINE_OK));
    ranks_broadcast(ranks, 0, &worker->group_count, sizeof worker->group_count);
    return RAVINE_OK;
}

static void reset_progress(Run *run) {
    const Task *task = run_task(run);
    const Options *options = task->options;
    run->next_checkpoint =
        options->checkpoint ? clock_seconds() + options->checkpoint_interval : INFINITY;
    run->outer_bound = -INFINITY;
    run->feasible = run->feasibility_checked = run->recession_checked = false;
    snprintf(task->result->method, sizeof task->result->method, "%s", run->method.name);
}

/* f0 may have changed unseen, so its tangents go. */
static void inherit_cuts(CutPool *cuts, CutPool *old, bool were_recorded) {
    CutPool fresh = *cuts;
    *cuts = *old;
    *old = fresh;
    for (Cut *cut = cuts->items; cut < cuts->items + cuts->count; cut++) {
        if (cut->group == cuts->group_count)
            cut->constant = -INFINITY;
        if (!were_recorded && cut->sweep != SWEEP_NONE)
            cut->sweep = SWEEP_RESUMED;
    }
    cuts_compact(cuts);
}

static bool has_own_start(const Task *task) {
    return task->start && task->attempt == 0;
}

static void inherit(Run *run, Phase *old, Warmth warmth, bool were_recorded) {
    const Bundle *bundle = &old->bundle;
    if (!has_own_start(run_task(run)))
        vector_copy(run->worker.dimension,
                    isfinite(bundle->best.at.value) ? bundle->best.z : bundle->centre.z,
                    run->cost.bundle.trial.z);
    if (warmth == START_WITH_CUTS)
        inherit_cuts(&run->cost.cuts, &old->cuts, were_recorded);
    phase_convert(&run->cost, &run->earlier_units);
}

static int lead(Run *run, Warmth warmth, const Bytes *checkpoint) {
    const Task *task = run_task(run);
    Phase old = run->cost; /* only its arrays are used */
    bool were_recorded = run->recorded;
    run->recorded = !task->proofs_only;
    int code = convex_open(run);
    if (code == RAVINE_OK && warmth != START_COLD)
        inherit(run, &old, warmth, were_recorded);
    phase_close(&old);
    TRY(code);
    if (checkpoint->size > 0)
        TRY(checkpoint_restore(run, checkpoint));
    return convex_drive(run,
                        (warmth != START_COLD && !has_own_start(task)) || checkpoint->size > 0);
}

static int solve_prepared(Run *run, Warmth warmth, Bytes *checkpoint) {
    const Task *task = run_task(run);
    double start = clock_seconds();
    reset_progress(run);
    worker_survey(&run->worker);
    if (task->options->checkpoint || resumes(task))
        TRY(worker_fingerprint(&run->worker, &run->fingerprint));
    if (warmth == START_COLD)
        TRY(start_cold(run, checkpoint));
    if (warmth == START_FROM_POINT)
        worker_forget_records(&run->worker);
    if (task->attempt > 1 && task->options->penalty_rule != RULE_FIXED)
        worker_start_penalties(&run->worker, task->model->units.cost / task->model->linking_unit);
    task->result->seconds.start += clock_seconds() - start;
    TRY(ranks_lead(task->ranks) ? worker_dismiss(&run->worker, lead(run, warmth, checkpoint))
                                : worker_serve(&run->worker));
    run->revision = task->model->revision;
    run->layout = task->model->layout;
    run->treatment = task->options->treatment;
    TRY(task_share_result(task));
    Status status = task->result->status;
    run->finished = status != STATUS_INFEASIBLE && status != STATUS_UNBOUNDED;
    return RAVINE_OK;
}

int run_solve(const Task *task, Run **run) {
    Warmth warmth = judge_warmth(task, *run);
    if (warmth == START_COLD) {
        run_destroy(*run);
        *run = NULL;
    }
    result_free_arrays(task->result);
    int code = prepare_pool(task, run);
    TRY(ranks_agree(task->ranks, code));
    TRY(code);
    Bytes checkpoint = {0};
    code = solve_prepared(*run, warmth, &checkpoint);
    bytes_free(&checkpoint);
    return code;
}

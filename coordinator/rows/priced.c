/* Chooses between prices and shares, and carries the answer back. */
#include "coordinator/rows/priced.h"

#include "coordinator/claims/measure.h"
#include "coordinator/claims/verdict.h"
#include "coordinator/master/drivers/run.h"
#include "coordinator/rows/dual_model.h"
#include "coordinator/rows/numbering.h"
#include "coordinator/rows/share_model.h"
#include "coordinator/units/units.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The master keeps dense matrices of this order: 800 MB each. */
enum { MOST_LINKING = 10000 };

typedef enum { BY_PRICES, BY_SHARES } Route;

typedef struct {
    const Task *outer;
    Route route;
    DualForm form; /* of the dual in hand; a costless one looks for any feasible point */
    bool needs_remote;
    DualModel dual;
    Model shared;
    double *start;   /* of that, or NULL */
    Options options; /* a shallow copy */
    Run *run;
    Result result; /* of the run in hand */
    Result blank;  /* the caller's, before anything was known */
    Result spent;  /* the counts of the runs before it */
} Restated;

static double relative_gap(const Result *result) {
    return fabs(result->objective - result->bound) / larger(1, fabs(result->objective));
}

static void add_counts(Result *sum, const Result *a, const Result *b) {
    sum->sweeps = a->sweeps + b->sweeps;
    sum->block_solves = a->block_solves + b->block_solves;
    sum->penalty_increases = a->penalty_increases + b->penalty_increases;
    sum->evaluations = a->evaluations + b->evaluations;
    sum->seconds = (Seconds){.read = sum->seconds.read,
                             .start = a->seconds.start + b->seconds.start,
                             .blocks = a->seconds.blocks + b->seconds.blocks,
                             .master = a->seconds.master + b->seconds.master,
                             .bound = a->seconds.bound + b->seconds.bound};
}

/* Feasible prices give the bound. The dual's own bound is the cost of the point to be recovered. */
static void publish(const Restated *restated) {
    const Result *inner = &restated->result;
    Result *result = restated->outer->result;
    add_counts(result, &restated->spent, inner);
    memcpy(result->method, inner->method, sizeof result->method);
    result->phase = restated->form.costless ? "feasibility" : inner->phase;
    result->sweep_value = inner->sweep_value;
    result->sweep_violation = inner->sweep_violation;
    result->largest_penalty = inner->largest_penalty;
    result->objective = restated->route == BY_SHARES ? inner->objective
                        : restated->form.costless    ? NAN
                                                     : inner->bound;
    result->bound = restated->route == BY_SHARES ? inner->bound : NAN;
    if (restated->route == BY_PRICES && !restated->form.costless &&
        inner->max_violation <= NOISE_TOLERANCE)
        result->bound = inner->objective;
    result->gap = relative_gap(result);
}

static int observe(void *data) {
    const Restated *restated = data;
    publish(restated);
    return restated->outer->observe ? restated->outer->observe(restated->outer->data) : RAVINE_OK;
}

static void forget_run_result(Restated *restated) {
    result_free_arrays(&restated->result);
    restated->result = restated->blank;
}

/* Collective. */
static int recover(const Restated *restated, const Solution *found, Solution *solution) {
    const Task *outer = restated->outer;
    Status status = restated->result.status;
    if (restated->route == BY_SHARES)
        return share_model_recover(outer->model, &restated->shared, outer->ranks, found, status,
                                   solution);
    return dual_model_recover(&restated->dual, outer->ranks, found, status, solution);
}

/* Collective. Runs the master, and fills `solution` for the original. */
static int run_once(Restated *restated, const double *start, Solution *solution) {
    const Task *outer = restated->outer;
    add_counts(&restated->spent, &restated->spent, &restated->result);
    forget_run_result(restated);
    solution_clear(solution);
    if (outer->options->sweep_limit >= 0)
        restated->options.sweep_limit =
            larger_int(0, outer->options->sweep_limit - restated->spent.sweeps);
    Solution found = {0};
    Task task = *outer;
    task.options = &restated->options;
    task.model = restated->route == BY_SHARES ? &restated->shared : &restated->dual.model;
    task.result = &restated->result;
    task.solution = &found;
    task.proofs_only = false;
    task.start = start;
    /* A price that misses a row of the dual is a reduced cost of the wrong sign. */
    task.feasibility = restated->route == BY_PRICES ? outer->ray_tolerance : outer->feasibility;
    task.observe = observe;
    task.data = restated;
    TRY(units_find(task.model, task.options, task.ranks));
    if (task.attempt > 0) /* the restated model's gap may have a higher floor than the user's */
        task.gap *=
            smaller(claim_tolerance(outer->model, 1, 0) / claim_tolerance(task.model, 1, 0), 1);
    int code = run_solve(&task, &restated->run);
    publish(restated);
    if (code == RAVINE_OK)
        code = recover(restated, &found, solution);
    arena_free(&found.arena);
    return code;
}

/* Collective. With prices, "unbounded" only says that the dual is infeasible. */
static int search(Restated *restated, const double *start, Solution *solution) {
    Result *result = restated->outer->result;
    TRY(run_once(restated, start, solution));
    result->status = restated->result.status;
    if (result->status != STATUS_INFEASIBLE && result->status != STATUS_UNBOUNDED)
        return RAVINE_OK;
    bool infeasible = (result->status == STATUS_INFEASIBLE) == (restated->route == BY_SHARES);
    result->status = infeasible ? STATUS_INFEASIBLE : STATUS_UNBOUNDED;
    result->objective = result->bound = result->gap = result->max_violation = NAN;
    return RAVINE_OK;
}

static int attempt_by_shares(void *data, const Task *task) {
    return search(data, ((Restated *)data)->start, task->solution);
}

/* Collective. A start gives x, and leaves the shares open. */
static int prepare_shares(Restated *restated) {
    const Task *outer = restated->outer;
    TRY(share_model_build(outer->model, outer->ranks, &restated->shared));
    if (!outer->start)
        return RAVINE_OK;
    int count = restated->shared.master.matrix.columns;
    if (!(restated->start = NEW(double, count)))
        return ranks_agree(outer->ranks, FAIL_MEMORY(outer->context));
    vector_fill(count, NAN, restated->start);
    vector_copy(outer->model->master.matrix.columns, outer->start, restated->start);
    return ranks_agree(outer->ranks, RAVINE_OK);
}

/* Collective. Goes on warm if the dual is the last one's. */
static int search_prices(Restated *restated, DualForm form, Solution *solution) {
    DualForm *last = &restated->form;
    if (!restated->run || form.costless != last->costless ||
        form.hides_remote != last->hides_remote) {
        run_destroy(restated->run);
        restated->run = NULL;
        dual_model_free(&restated->dual);
        TRY(dual_model_build(restated->outer->model, restated->outer->ranks, form,
                             &restated->dual));
    }
    *last = form;
    return search(restated, NULL, solution);
}

/* Collective. */
static int test_point(const Task *task, bool *feasible) {
    Figures figures;
    TRY(measure_point(task->model, task->ranks, task->solution, &figures));
    *feasible = claim_feasible(figures);
    return RAVINE_OK;
}

/* Collective. Where no prices are feasible, the model is unbounded if it has any feasible point. */
static int decide_by_prices(Restated *restated, const Task *task) {
    DualForm form = {.hides_remote = !restated->needs_remote};
    Result *result = task->result;
    TRY(search_prices(restated, form, task->solution));
    if (result->status != STATUS_UNBOUNDED)
        return RAVINE_OK;
    Solution direction = *task->solution;
    *task->solution = (Solution){0};
    restated->options.checkpoint = restated->options.resume = NULL; /* another model's */
    bool feasible = false;
    form.costless = true;
    int code = search_prices(restated, form, task->solution);
    if (code == RAVINE_OK && result->status == STATUS_OPTIMAL)
        code = test_point(task, &feasible);
    result->objective = result->max_violation = NAN;
    if (result->status == STATUS_UNBOUNDED) /* zero prices are feasible, so that cannot be true */
        result->status = STATUS_STALLED;
    if (result->status != STATUS_INFEASIBLE)
        solution_clear(task->solution);
    if (feasible) {
        result->status = STATUS_UNBOUNDED;
        *task->solution = direction;
    } else {
        solution_clear(&direction);
    }
    return code;
}

/* Collective. A remote bound would be a huge cost in the dual, so such bounds come in only if the
 * model has no optimum within them otherwise, or if the checkpoint was made with them. */
static int attempt_by_prices(void *data, const Task *task) {
    Restated *restated = data;
    int code = decide_by_prices(restated, task);
    if (restated->dual.remote_count == 0)
        return code;
    bool is_refused = code == RAVINE_BAD_INPUT && restated->options.resume;
    bool is_within = task->result->status != STATUS_UNBOUNDED;
    if (code == RAVINE_OK && task->result->status == STATUS_OPTIMAL)
        code = test_point(task, &is_within);
    if (!is_refused && (code != RAVINE_OK || is_within))
        return code;
    restated->needs_remote = true;
    restated->options.resume = is_refused ? restated->options.resume : NULL;
    return decide_by_prices(restated, task);
}

static int refuse_callbacks(const Model *model) {
    char scratch[BLOCK_NAME_SIZE];
    const char *owner = model->objective ? "the master" : NULL;
    for (int i = 0; i < model->held_count && !owner; i++)
        if (model->held[i].shape->functions)
            owner = block_name(&model->held[i], scratch);
    if (!owner)
        return RAVINE_OK;
    return FAIL(model->context, RAVINE_BAD_INPUT,
                "%s has callbacks, and linking rows need an explicit dual: give each block's part "
                "of such a row a linking variable instead",
                owner);
}

/* Collective. The master's work grows with the cube of its variables, so the fewer win. */
static int choose_route(const Task *task, Route *route) {
    const Model *model = task->model;
    Arena arena = {0};
    Indices *touched;
    double counts[] = {0, 0};
    int code = refuse_callbacks(model);
    if (code == RAVINE_OK)
        code = list_touched_rows(model, &arena, &touched);
    for (int i = 0; code == RAVINE_OK && i < model->held_count; i++) {
        const Shape *shape = model->held[i].shape;
        counts[0] += shape->linked;
        counts[1] += touched[shape->position].count;
    }
    arena_free(&arena);
    TRY(ranks_agree(task->ranks, code));
    ranks_combine(task->ranks, COMBINE_SUM, counts, COUNT_OF(counts));
    double prices = model->border.matrix.rows + counts[0];
    double shares = model->master.matrix.columns + counts[1];
    *route = counts[0] > 0 && shares < prices ? BY_SHARES : BY_PRICES;
    double linking = *route == BY_SHARES ? shares : prices;
    if (linking > MOST_LINKING)
        return FAIL(task->context, RAVINE_BAD_INPUT,
                    "the linking rows would give the master %.0f variables, and its limit is %d: "
                    "choose blocks that share fewer rows and columns",
                    linking, MOST_LINKING);
    log_info(task->context, "The master works on %.0f %s", linking,
             *route == BY_SHARES ? "linking variables and blocks' shares of the linking rows"
                                 : "prices; \"value\" and \"violation\" are those of the dual");
    return RAVINE_OK;
}

/* The restated model's first blocks stand for the original's. */
static int keep_result(Restated *restated, const Solution *solution) {
    const Model *model = restated->outer->model;
    Result *result = restated->outer->result, *inner = &restated->result;
    result->penalties = inner->penalties;
    result->multipliers = inner->multipliers;
    result->penalty_count = smaller_int(inner->penalty_count, model->block_count);
    inner->penalties = inner->multipliers = NULL;
    if (!solution->master.primal || result->status == STATUS_UNBOUNDED)
        return RAVINE_OK;
    result->linking =
        duplicate(solution->master.primal, model->master.matrix.columns, sizeof(double));
    return result->linking ? RAVINE_OK : FAIL_MEMORY(model->context);
}

int solve_priced(Task *task) {
    Restated restated = {.outer = task, .options = *task->options, .blank = *task->result};
    TRY(choose_route(task, &restated.route));
    bool by_shares = restated.route == BY_SHARES;
    if (task->start && !by_shares)
        log_warning(task->context, "--start is not used: the master of this model works on prices");
    task->proofs_only = false;
    int code = by_shares ? prepare_shares(&restated) : RAVINE_OK;
    if (code == RAVINE_OK)
        code = solve_to_verdict(task, by_shares ? attempt_by_shares : attempt_by_prices, &restated);
    if (code == RAVINE_OK)
        code = ranks_agree(task->ranks, keep_result(&restated, task->solution));
    run_destroy(restated.run);
    forget_run_result(&restated);
    dual_model_free(&restated.dual);
    model_clear(&restated.shared);
    free(restated.start);
    return code;
}

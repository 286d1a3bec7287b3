/* What all ranks do together before and after rank 0 leads a run. */
#include "coordinator/master/run.h"

#include "blocks/model/transfer.h"
#include "coordinator/master/checkpoint.h"
#include "coordinator/master/lead.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Scenarios of one shape are much alike, and their sums lose little. Blocks that differ in shape
 * often touch few linking variables each, and then a sum loses much. */
enum { GROUPS_OF_ONE_SHAPE = 1024, GROUPS_OF_MANY_SHAPES = 16384 };

/* The first coefficient is this many times the costs that it competes with. */
static const double PENALTY_OVER_COST = 10;

typedef enum { START_COLD, START_FROM_POINT, START_WITH_CUTS } Warmth;

void run_destroy(Run *run) {
    if (!run)
        return;
    search_free(&run->search);
    pool_free(&run->pool);
    units_free(&run->earlier_units);
    free(run->interior);
    free(run);
}

static Warmth judge_warmth(const RunSetup *setup, const Run *run) {
    const Model *model = setup->model;
    double warmth = START_WITH_CUTS;
    if (!run || !run->finished || run->layout != model->layout || setup->options->resume ||
        run->treatment != setup->options->treatment)
        warmth = START_COLD;
    else if (run->revision != model->revision)
        warmth = START_FROM_POINT;
    ranks_combine(setup->ranks, COMBINE_MIN, &warmth, 1);
    return (Warmth)warmth;
}

static int prepare_pool(const RunSetup *setup, Run **run) {
    if (!*run && !(*run = NEW(Run, 1)))
        return FAIL_MEMORY(setup->context);
    (*run)->finished = false;
    units_free(&(*run)->earlier_units);
    (*run)->earlier_units = (*run)->pool.units;
    (*run)->pool.units = (Units){0};
    TRY(pool_prepare(&(*run)->pool, setup));
    int n = (*run)->pool.dimension;
    if (!(*run)->interior && !((*run)->interior = NEW(double, n)))
        return FAIL_MEMORY(setup->context);
    if (ranks_lead(setup->ranks) && !(setup->result->linking = NEW(double, n)))
        return FAIL_MEMORY(setup->context);
    return method_choose(setup, &(*run)->method);
}

static void survey_blocks(Run *run) {
    const RunSetup *setup = run_setup(run);
    const Model *model = setup->model;
    enum { WEIGHT, FUNCTIONS, CALLBACKS, OTHER_SHAPES, FIGURES };
    double sums[FIGURES] = {0};
    for (int i = 0; i < model->held_count; i++) {
        const Shape *shape = model->held[i].shape;
        sums[WEIGHT] += model->held[i].weight;
        sums[FUNCTIONS] += shape->functions != NULL;
        sums[CALLBACKS] += shape->kind == KIND_CALLBACK;
        sums[OTHER_SHAPES] += shape != model->held[0].shape || shape->slot_count == 0;
    }
    ranks_combine(setup->ranks, COMBINE_SUM, sums, FIGURES);
    ranks_broadcast(setup->ranks, 0, sums, sizeof sums);
    run->pool.total_weight = sums[WEIGHT];
    run->has_functions = sums[FUNCTIONS] > 0 || model->objective;
    run->has_callback_blocks = sums[CALLBACKS] > 0;
    run->blocks_are_alike = sums[OTHER_SHAPES] + sums[FUNCTIONS] == 0;
}

/* Sums the hashes in halves, which doubles hold exactly. */
static int take_fingerprint(Run *run) {
    const RunSetup *setup = run_setup(run);
    const Model *model = setup->model;
    double *scratch = NEW(double, model_most_slots(model));
    uint64_t sum = 0;
    for (int i = 0; scratch && i < model->held_count; i++)
        sum += block_fingerprint(model, &model->held[i], scratch);
    int code = ranks_agree(setup->ranks, scratch ? RAVINE_OK : FAIL_MEMORY(setup->context));
    free(scratch);
    TRY(code);
    double halves[] = {(double)(sum >> 32), (double)(sum & UINT32_MAX)};
    ranks_combine(setup->ranks, COMBINE_SUM, halves, COUNT_OF(halves));
    run->fingerprint =
        master_fingerprint(model) + ((uint64_t)halves[0] << 32) + (uint64_t)halves[1];
    return RAVINE_OK;
}

/* Collective. */
static double usual_penalty(const Run *run) {
    const Model *model = run_setup(run)->model;
    double squares = 0, largest = 0, weight = run->pool.total_weight;
    for (int s = 0; s < model->shape_count; s++) {
        const Shape *shape = model->shapes[s];
        for (int j = shape->linked; j < shape->program.matrix.columns; j++)
            largest = larger(largest, fabs(shape->program.cost[j]) *
                                          (shape->functions ? 1 : shape->units.column[j]));
    }
    ranks_combine(run_setup(run)->ranks, COMBINE_MAX, &largest, 1);
    for (int j = 0; j < run->pool.dimension; j++)
        squares += pow(model->master.cost[j] * model->units.column[j], 2);
    double cost = larger(largest, weight > 0 ? sqrt(squares) / weight : 0);
    return (cost > 0 ? PENALTY_OVER_COST * cost : model->units.cost) / model->linking_unit;
}

static int choose_groups(const Run *run) {
    int count = run_options(run)->groups;
    if (count < 0)
        count = run->blocks_are_alike ? GROUPS_OF_ONE_SHAPE : GROUPS_OF_MANY_SHAPES;
    return smaller_int(count, run_setup(run)->model->block_count);
}

static int start_cold(Run *run, Bytes *checkpoint) {
    Pool *pool = &run->pool;
    Ranks *ranks = pool->setup.ranks;
    pool->group_count = choose_groups(run);
    run->usual_penalty = usual_penalty(run);
    pool->first_penalty =
        isnan(run_options(run)->penalty) ? run->usual_penalty : run_options(run)->penalty;
    for (int i = 0; i < pool->member_count; i++)
        pool->members[i].state.penalty = pool->first_penalty;
    if (!run_options(run)->resume)
        return RAVINE_OK;
    TRY(ranks_agree(ranks, ranks_lead(ranks) ? checkpoint_open(run, checkpoint) : RAVINE_OK));
    ranks_broadcast(ranks, 0, &pool->group_count, sizeof pool->group_count);
    return RAVINE_OK;
}

static void reset_progress(Run *run) {
    const RunSetup *setup = run_setup(run);
    const Options *options = setup->options;
    run->deadline = isnan(options->time_limit) ? INFINITY : setup->start_time + options->time_limit;
    run->next_checkpoint =
        options->checkpoint ? clock_seconds() + options->checkpoint_interval : INFINITY;
    run->requests = run->uneven_sweeps = 0;
    run->outer_bound = -INFINITY;
    run->feasible = run->has_interior = run->interior_is_strict = false;
    run->feasibility_checked = run->recession_checked = run->interior_checked = false;
    snprintf(setup->result->method, sizeof setup->result->method, "%s", run->method.name);
}

/* f0 may have changed unseen, so its tangents go. */
static void inherit_cuts(Search *search, Search *old, bool were_recorded) {
    Bundle fresh = search->bundle;
    search->bundle = old->bundle;
    old->bundle = fresh;
    for (int k = 0; k < search->bundle.count; k++) {
        Cut *cut = &search->bundle.cuts[k];
        if (cut->group == search->bundle.group_count)
            cut->constant = -INFINITY;
        if (!were_recorded && cut->sweep != SWEEP_NONE)
            cut->sweep = SWEEP_RESUMED;
    }
    bundle_compact(&search->bundle);
}

static int lead(Run *run, Warmth warmth, const Bytes *checkpoint) {
    const RunSetup *setup = run_setup(run);
    Search old = run->search, *search = &run->search;
    bool were_recorded = run->recorded, warm = warmth != START_COLD && !setup->start;
    run->recorded = setup->solution && !setup->proofs_only;
    int code = search_create(run, GOAL_COST, search);
    if (code == RAVINE_OK && warm)
        vector_copy(search->n, isfinite(old.best.value) ? old.best.z : old.centre.z,
                    search->candidate);
    if (code == RAVINE_OK && warmth == START_WITH_CUTS)
        inherit_cuts(search, &old, were_recorded);
    if (code == RAVINE_OK && warmth != START_COLD)
        search_convert(search, &run->earlier_units);
    search_free(&old);
    TRY(code);
    if (checkpoint->size > 0)
        TRY(checkpoint_restore(run, checkpoint));
    return lead_run(run, warm || checkpoint->size > 0);
}

/* Gives every rank the figures and the point. Each block's coefficient stays on rank 0. */
static int share_result(const RunSetup *setup, int n) {
    Result *result = setup->result;
    Result shared = *result;
    if (ranks_lead(setup->ranks) && isnan(result->max_violation)) {
        free(result->linking);
        shared.linking = result->linking = NULL;
    }
    ranks_broadcast(setup->ranks, 0, &shared, sizeof shared);
    bool has_point = shared.linking != NULL;
    if (!ranks_lead(setup->ranks)) {
        *result = shared;
        result->phase = "";
        result->penalties = result->multipliers = NULL;
        result->penalty_count = 0;
        result->linking = has_point ? NEW(double, n) : NULL;
    }
    TRY(ranks_agree(setup->ranks,
                    has_point && !result->linking ? FAIL_MEMORY(setup->context) : RAVINE_OK));
    if (has_point)
        ranks_broadcast(setup->ranks, 0, result->linking, (size_t)n * sizeof(double));
    return RAVINE_OK;
}

static int solve_prepared(Run *run, Warmth warmth, Bytes *checkpoint) {
    const RunSetup *setup = run_setup(run);
    double start = clock_seconds();
    reset_progress(run);
    survey_blocks(run);
    if (setup->options->checkpoint || setup->options->resume)
        TRY(take_fingerprint(run));
    if (warmth == START_COLD)
        TRY(start_cold(run, checkpoint));
    if (warmth == START_FROM_POINT)
        pool_forget_records(&run->pool);
    setup->result->seconds.start += clock_seconds() - start;
    TRY(ranks_lead(setup->ranks) ? pool_dismiss(&run->pool, lead(run, warmth, checkpoint))
                                 : pool_serve(&run->pool));
    run->revision = setup->model->revision;
    run->layout = setup->model->layout;
    run->treatment = setup->options->treatment;
    TRY(share_result(setup, run->pool.dimension));
    Status status = setup->result->status;
    run->finished = status != STATUS_INFEASIBLE && status != STATUS_UNBOUNDED;
    return RAVINE_OK;
}

int run_solve(const RunSetup *setup, Run **run) {
    Warmth warmth = judge_warmth(setup, *run);
    if (warmth == START_COLD) {
        run_destroy(*run);
        *run = NULL;
    }
    free(setup->result->linking);
    free(setup->result->penalties);
    free(setup->result->multipliers);
    setup->result->linking = setup->result->penalties = setup->result->multipliers = NULL;
    int code = prepare_pool(setup, run);
    TRY(ranks_agree(setup->ranks, code));
    TRY(code);
    Bytes checkpoint = {0};
    code = solve_prepared(*run, warmth, &checkpoint);
    bytes_free(&checkpoint);
    return code;
}

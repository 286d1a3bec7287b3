#include "coordinator/master/lead.h"

#include "coordinator/master/bound.h"
#include "coordinator/master/checkpoint.h"
#include "coordinator/master/proofs.h"
#include "coordinator/master/start.h"
#include "coordinator/pool/balance.h"
#include "coordinator/pool/penalties.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* Each sample of the warm-up has this share of the next one's blocks, and the first at least so
 * many. */
enum { SAMPLE_GROWTH = 8, LEAST_SAMPLE = 100, SAMPLE_STEPS = 30 };

/* Blocks with so many rows are worth a sample of only so many. */
enum { LEAST_SMALL_SAMPLE = 4, LARGE_BLOCK_ROWS = 250 };

/* The next optimum is about as far off as a sample's last step, or this share of its whole way. The
 * first steps there stay shorter still, while the model has few cuts. */
static const double WAY_SHARE = 0.1, REACH_SHARE = 0.5;

/* After so many raises without a feasible point, the model may have none. After so many good steps
 * in a row, or so long a way, its cost may have no bound. */
enum { RAISES_BEFORE_DOUBT = 4, GOOD_STEPS_BEFORE_DOUBT = 12 };
static const double WAY_BEFORE_DOUBT = 1e5;

/* Only a model that needs this many raises is worth anchoring its blocks for Laptin's rule. */
enum { RAISES_BEFORE_ANCHORING = 3 };

/* Beyond this the point is no longer a number that the model can tell from infinity. */
static const double FARTHEST = 1e17;

static int choose_start(Run *run) {
    const RunSetup *setup = run_setup(run);
    Search *search = &run->search;
    const double *given = setup->start ? setup->start : setup->model->interior;
    bool complete = given != NULL;
    for (int j = 0; given && j < search->n; j++)
        complete &= !isnan(given[j]);
    if (!complete && search->n > 0)
        TRY(solve_mean_problem(&run->pool, run->deadline, search->candidate, &run->outer_bound));
    for (int j = 0; given && j < search->n; j++)
        if (!isnan(given[j]))
            search->candidate[j] = given[j] / run->pool.units.column[j];
    return RAVINE_OK;
}

static bool wants_interior(const Run *run) {
    const Options *options = run_options(run);
    return options->treatment == TREATMENT_CONIC || options->penalty_rule == RULE_LAPTIN ||
           run->has_callback_blocks;
}

static int solve_sample(Search *search, int sample) {
    search->sample = sample;
    search->phase = "sample";
    TRY(search_begin(search));
    TRY(search_finish(search, SAMPLE_STEPS));
    double way = vector_distance(search->n, search->centre.z, search->origin);
    search->pace.move = larger(search->pace.move, WAY_SHARE * way);
    search->pace.reach = REACH_SHARE * search->pace.move;
    /* A sample may lack the blocks that bound the cost, and then its answer is no guide. */
    bool ran_away =
        way > WAY_BEFORE_DOUBT * search->run->start_size && search->state != SEARCH_CONVERGED;
    vector_copy(search->n, ran_away ? search->origin : search->centre.z, search->candidate);
    if (ran_away)
        search->pace.weight = 0;
    bundle_clear(&search->bundle);
    search->lp_is_slow = false;
    search->centre.value = INFINITY;
    search->sample = 0;
    search->phase = "";
    return RAVINE_OK;
}

/* The long first steps cost the most pivots, but a sample that leaves ranks idle saves little. */
static bool wants_small_sample(const Run *run) {
    const RunSetup *setup = run_setup(run);
    const Model *model = setup->model;
    if (setup->options->warm_up == CHOICE_ON)
        return model->block_count >= SAMPLE_GROWTH;
    int sample = model->block_count / SAMPLE_GROWTH;
    return sample >= larger_int(setup->ranks->count, LEAST_SMALL_SAMPLE) && model->held_count > 0 &&
           model->held[0].shape->program.matrix.rows >= LARGE_BLOCK_ROWS;
}

/* Solves ever larger samples of the blocks, each from the answer of the one before. */
static int warm_up(Run *run) {
    const RunSetup *setup = run_setup(run);
    Choice choice = setup->options->warm_up;
    const Model *model = setup->model;
    if (choice == CHOICE_OFF ||
        (choice == CHOICE_AUTO && (!run->blocks_are_alike || setup->start)) ||
        run->method.propose == propose_directly || run->search.n == 0)
        return RAVINE_OK;
    int divisor = wants_small_sample(run) ? SAMPLE_GROWTH : 1;
    while (model->block_count / divisor / SAMPLE_GROWTH >= LEAST_SAMPLE)
        divisor *= SAMPLE_GROWTH;
    for (; divisor > 1; divisor /= SAMPLE_GROWTH)
        TRY(solve_sample(&run->search, model->block_count / divisor));
    run->search.raises = run->search.raises_within = 0;
    return RAVINE_OK;
}

static int begin(Run *run, bool has_candidate, Status *status) {
    Search *search = &run->search;
    double start = clock_seconds();
    TRY(pool_balance(&run->pool));
    if (!has_candidate)
        TRY(choose_start(run));
    TRY(enter_region(search, status));
    vector_copy(search->n, search->candidate, search->centre.z);
    run->start_size = point_size(search->n, search->candidate);
    run_setup(run)->result->seconds.start += clock_seconds() - start;
    if (*status != STATUS_UNSOLVED)
        return RAVINE_OK;
    if (wants_interior(run))
        TRY(find_interior(run));
    if (!has_candidate)
        TRY(warm_up(run));
    search->record = run->recorded;
    return search_begin(search);
}

/* Starts the search that would confirm what the last steps suggest. */
static int investigate(Run *run, Status *status) {
    Search *search = &run->search;
    bool stalled = search->state == SEARCH_STALLED;
    double size = vector_max_norm(search->n, search->centre.z);
    if (stalled || search->raises >= RAISES_BEFORE_DOUBT)
        TRY(decide_feasibility(run, status));
    if (*status == STATUS_UNSOLVED && search->n > 0 &&
        (stalled || search->pace.good_steps >= GOOD_STEPS_BEFORE_DOUBT ||
         size > WAY_BEFORE_DOUBT * run->start_size))
        TRY(decide_boundedness(run, status));
    if (size > FARTHEST)
        search->state = SEARCH_STALLED;
    if (*status != STATUS_UNSOLVED || run->interior_checked || !isfinite(search->best.value) ||
        search->raises < RAISES_BEFORE_ANCHORING || run_options(run)->penalty_rule != RULE_AUTO)
        return RAVINE_OK;
    run->interior_checked = true;
    return try_interior(run, search->best.z);
}

/* Cuts from a checkpoint have no duals behind them. If the proof rests on any, they all go, and the
 * search proves the bound again near its answer. */
static void demand_recorded_proof(Search *search) {
    bool recorded = true;
    for (int i = 0; i < search->proof.weight_count; i++)
        recorded &= search->proof.weights[i].sweep != SWEEP_RESUMED;
    if (recorded || !search->record || search->state != SEARCH_CONVERGED)
        return;
    for (int k = 0; k < search->bundle.count; k++)
        if (search->bundle.cuts[k].sweep == SWEEP_RESUMED)
            search->bundle.cuts[k].constant = -INFINITY;
    bundle_compact(&search->bundle);
    search->run->outer_bound = search->proof.bound;
    search->proof.bound = -INFINITY;
    search->state = SEARCH_RUNNING;
}

static int minimize_cost(Run *run, Status *status) {
    Search *search = &run->search;
    while (search->state == SEARCH_RUNNING && *status == STATUS_UNSOLVED) {
        TRY(search_step(search));
        demand_recorded_proof(search);
        if (search->state == SEARCH_RUNNING)
            TRY(investigate(run, status));
    }
    if (search->state == SEARCH_STALLED && *status == STATUS_UNSOLVED)
        TRY(investigate(run, status));
    if (*status != STATUS_UNSOLVED)
        return RAVINE_OK;
    if (search->state == SEARCH_EMPTY_BLOCK || search->state == SEARCH_UNBOUNDED_BLOCK)
        return decide_by_block(search, status);
    *status = search->state == SEARCH_CONVERGED ? STATUS_OPTIMAL
              : search->state == SEARCH_STOPPED ? STATUS_LIMIT
                                                : STATUS_STALLED;
    return RAVINE_OK;
}

/* A bound above a feasible point's value can only come from a false cut. */
static void drop_false_bound(Run *run) {
    Search *search = &run->search;
    double ceiling = search->best.value + search_tolerance(search);
    if (larger(search->proof.bound, run->outer_bound) <= ceiling)
        return;
    log_warning(search->context, "the bound lay above a feasible value, and is dropped");
    search->proof.bound = run->outer_bound = -INFINITY;
}

static int conclude_with_point(Run *run, Status status) {
    Search *search = &run->search;
    TRY(checkpoint_save(run));
    if (status != STATUS_OPTIMAL && search->bundle.count > 0)
        TRY(bound_at_stop(search));
    drop_false_bound(run);
    run_update_result(run);
    if (!run->recorded)
        return RAVINE_OK;
    return give_solution(search, isfinite(search->best.value), search->proof.bound > -INFINITY);
}

static int list_penalties(Run *run) {
    Result *result = run_setup(run)->result;
    int count = run_setup(run)->model->block_count;
    result->penalties = NEW(double, count);
    result->multipliers = NEW(double, count);
    if (!result->penalties || !result->multipliers)
        return FAIL_MEMORY(run_setup(run)->context);
    result->penalty_count = count;
    TRY(pool_list_penalties(&run->pool, result->penalties, result->multipliers));
    result->largest_penalty = vector_max_norm(count, result->penalties);
    return RAVINE_OK;
}

int lead_run(Run *run, bool has_candidate) {
    Result *result = run_setup(run)->result;
    Status status = STATUS_UNSOLVED;
    TRY(begin(run, has_candidate, &status));
    if (status == STATUS_UNSOLVED)
        TRY(minimize_cost(run, &status));
    if (status == STATUS_LIMIT && (run->requests & REQUEST_STOP))
        status = STATUS_INTERRUPTED;
    result->objective = result->bound = result->gap = result->max_violation = NAN;
    if (status != STATUS_INFEASIBLE && status != STATUS_UNBOUNDED)
        TRY(conclude_with_point(run, status));
    result->status = status;
    result->phase = "";
    return list_penalties(run);
}

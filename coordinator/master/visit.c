/* One sweep as a search sees it: its cuts are checked and stored, and its point is judged. */
#include "blocks/model/subgradients.h"
#include "coordinator/master/checkpoint.h"
#include "coordinator/master/state.h"
#include "coordinator/pool/balance.h"
#include "coordinator/pool/penalties.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* A cut that exceeds a value by this share of the terms of both is false, not rounded. */
static const double FALSE_CUT_SHARE = 1e-7;

/* Iterative blocks are solved to these shares of the tolerance and of the predicted fall. */
static const double ACCURACY_OF_TOLERANCE = 0.1, ACCURACY_OF_FALL = 0.01;

/* A point that misses its rows by more than noise counts only after the penalty has been raised
 * this often in vain: its cost could otherwise lie below the optimum by more than the gap. */
enum { RAISES_BEFORE_TOLERATING = 2 };

/* A direction counts if it is this long and its cost falls this much faster than it pays. */
static const double LEAST_RAY = 0.1, RAY_FALL_OVER_PAID = 1e6;

/* With fewer groups a part of a sweep cannot keep the ranks evenly busy. */
enum { LEAST_GROUPS_FOR_PARTS = 100 };

typedef struct {
    Search *search;
    const double *z;
    int sweep;
    int false_group; /* or -1 */
    double false_by;
} Intake;

static double cut_size(const Bundle *bundle, const Cut *cut, const double *z) {
    double size = fabs(cut->constant);
    for (int k = cut->start; k < cut->start + cut->count; k++)
        size += fabs(bundle->slope[k] * z[bundle->index[k]]);
    return size;
}

/* Marks the group's cuts that lie above `value`, which some feasible point of its blocks has. */
static void expose_false_cuts(Intake *intake, int group, double value) {
    Search *search = intake->search;
    Bundle *bundle = &search->bundle;
    double slack = search_tolerance(search) + FALSE_CUT_SHARE * fabs(value);
    for (int k = bundle->newest[group]; k >= 0; k = bundle->cuts[k].older) {
        Cut *cut = &bundle->cuts[k];
        double excess = cut_value(bundle, cut, intake->z) - value;
        if (excess <= slack || excess <= FALSE_CUT_SHARE * cut_size(bundle, cut, intake->z))
            continue;
        cut->constant = -INFINITY;
        intake->false_group = group;
        intake->false_by = excess;
    }
}

static int take_cut(void *data, const Piece *piece, const int *index, const double *slope) {
    Intake *intake = data;
    Search *search = intake->search;
    for (int k = 0; k < piece->count; k++)
        search->gradient[index[k]] += slope[k];
    Cut cut = {.group = piece->group,
               .sweep = intake->sweep,
               .count = piece->count,
               .constant = piece->constant,
               .multiplier = piece->multiplier};
    bool added;
    TRY(bundle_add(&search->bundle, cut, index, slope, &added));
    search->new_cuts += added;
    if (piece->value < INFINITY && search->last.miss <= NOISE_TOLERANCE)
        expose_false_cuts(intake, piece->group, piece->value);
    return RAVINE_OK;
}

static int discard_false_cuts(const Intake *intake) {
    Search *search = intake->search;
    if (intake->false_group < 0)
        return RAVINE_OK;
    if (intake->false_group == search->bundle.group_count && search->region.has_callback)
        return FAIL(search->context, RAVINE_CALLBACK_ERROR,
                    "f0: the subgradients contradict convexity: a cut lies %.3g above a value",
                    intake->false_by * search->region.value_unit);
    TRY(pool_blame(&search->run->pool, intake->false_group, intake->false_by));
    log_warning(search->context, "a cut lay %.3g above a value; it and the bound are dropped",
                intake->false_by * search->region.value_unit);
    bundle_compact(&search->bundle);
    search->proof.bound = search->run->outer_bound = -INFINITY;
    return RAVINE_OK;
}

int search_add_tangent(Search *search, const double *z, bool *added) {
    *added = false;
    if (region_is_linear(&search->region) || search->n == 0)
        return RAVINE_OK;
    int n = search->n, *index = search->run->pool.touched;
    double value, *slope = search->scratch;
    vector_fill(n, 0, slope);
    TRY(region_curved_cost(&search->region, z, &value, slope));
    for (int j = 0; j < n; j++)
        index[j] = j;
    Cut cut = {.group = search->bundle.group_count,
               .sweep = (int)(search->tangent_points.size / sizeof *z / (size_t)n),
               .count = n,
               .constant = value - vector_dot(n, slope, z)};
    TRY(bundle_add(&search->bundle, cut, index, slope, added));
    if (!search->region.has_callback)
        BYTES_PUT_ARRAY(&search->tangent_points, z, n);
    TRY(bytes_check(search->context, &search->tangent_points));
    Intake intake = {search, z, .false_group = -1};
    if (region_excess(&search->region, z, 0, slope) == 0)
        expose_false_cuts(&intake, cut.group, value);
    return discard_false_cuts(&intake);
}

static SweepRequest make_request(Search *search, double retreat) {
    Run *run = search->run;
    double accuracy =
        larger(ACCURACY_OF_TOLERANCE * search_tolerance(search), ACCURACY_OF_FALL * search->fall);
    double weight = search->goal == GOAL_FEASIBILITY ? run_setup(run)->model->block_count
                                                     : run->pool.total_weight;
    return (SweepRequest){.id = ++run->sweep_id,
                          .goal = search->goal,
                          .margin = search->margin,
                          .accuracy = weight > 0 ? accuracy / weight : accuracy,
                          .retreat = retreat,
                          .sample = search->sample,
                          .record = search->record,
                          .seconds = run->deadline - clock_seconds()};
}

static void judge_in_region(Region *region, Goal goal, Point *point) {
    point->violation = point->miss = program_violation(&region->program, point->z, region->work);
    if (goal == GOAL_RECESSION)
        return;
    for (int j = 0; j < region->dimension; j++)
        region->x[j] = point->z[j] * region->scale[j];
    point->violation = program_violation(&region->model->master, region->x, region->work);
}

static int sweep(Search *search, const SweepRequest *request) {
    Run *run = search->run;
    Result *result = run_setup(run)->result;
    Intake intake = {search, search->last.z, request->floors ? SWEEP_NONE : request->id, -1, 0};
    double start = clock_seconds();
    TRY(pool_sweep(&run->pool, request, search->last.z, take_cut, &intake, &search->tally));
    result->seconds.blocks += clock_seconds() - start;
    result->block_solves += search->tally.solves;
    result->penalty_increases += search->tally.raises;
    run->requests |= search->tally.requests;
    return discard_false_cuts(&intake);
}

int search_gather_floors(Search *search) {
    SweepRequest request = make_request(search, 0);
    request.floors = true;
    return sweep(search, &request);
}

static void assess_last(Search *search, double own_cost) {
    const Tally *tally = &search->tally;
    Point *last = &search->last;
    bool known = !tally->cut_short && tally->failed + tally->empty + tally->unbounded == 0;
    last->cost = own_cost + tally->cost;
    last->paid = tally->paid;
    last->value = known && isfinite(last->cost + last->paid) ? last->cost + last->paid : INFINITY;
    last->violated = tally->violated > 0 || last->miss > NOISE_TOLERANCE;
    last->excess = tally->excess;
    last->debt = tally->debt;
    last->miss = larger(last->miss, tally->miss);
    last->violation = larger(last->violation, tally->violation);
    if (tally->empty > 0)
        search->state = SEARCH_EMPTY_BLOCK;
    else if (tally->unbounded > 0)
        search->state = SEARCH_UNBOUNDED_BLOCK;
    else if (!known && run_must_stop(search->run))
        search->state = SEARCH_STOPPED;
}

static bool is_feasible(const Search *search, const Point *point) {
    double strict = run_setup(search->run)->feasibility;
    double tolerance = strict > 0 ? strict : FEASIBILITY_TOLERANCE;
    if (point->value == INFINITY || search->sample || !(point->miss <= tolerance) ||
        !(point->violation <= FEASIBILITY_TOLERANCE))
        return false;
    return !point->violated || (search->raises_within >= RAISES_BEFORE_TOLERATING &&
                                point->paid <= search_tolerance(search) / 2);
}

static bool is_descent_ray(const Search *search, const Point *point) {
    return point->value < -search_tolerance(search) && point->miss <= RAY_TOLERANCE &&
           -point->cost > RAY_FALL_OVER_PAID * point->paid &&
           vector_max_norm(search->n, point->z) >= LEAST_RAY;
}

void point_copy(int n, const Point *from, Point *to) {
    double *z = to->z;
    vector_copy(n, from->z, z);
    *to = *from;
    to->z = z;
}

static int keep_if_best(Search *search) {
    const Point *last = &search->last;
    bool wanted =
        search->goal == GOAL_RECESSION ? is_descent_ray(search, last) : is_feasible(search, last);
    if (!wanted || last->value >= search->best.value)
        return RAVINE_OK;
    point_copy(search->n, last, &search->best);
    search->run->feasible |= search->goal != GOAL_RECESSION;
    if (search->goal != GOAL_COST)
        search->state = SEARCH_FOUND;
    bool has_values = search->record && search->goal != GOAL_FEASIBILITY;
    return has_values ? pool_mark(&search->run->pool, MARK_BEST) : RAVINE_OK;
}

/* One uneven sweep may be chance, so only two in a row move blocks. */
static int rebalance(Run *run) {
    run->uneven_sweeps = pool_is_uneven(&run->pool) ? run->uneven_sweeps + 1 : 0;
    if (run->uneven_sweeps < 2)
        return RAVINE_OK;
    run->uneven_sweeps = 0;
    return pool_balance(&run->pool);
}

/* The cuts of the first part lift the model, which is a lower bound on the value at the point. */
static int sweep_in_two_parts(Search *search, SweepRequest *request) {
    request->part = PART_FIRST;
    TRY(sweep(search, request));
    double least;
    TRY(search_model_value(search, search->last.z, &least));
    Tally first = search->tally;
    if (first.cut_short || least > search->centre.value) {
        search->tally.cut_short = true;
        return RAVINE_OK;
    }
    request->part = PART_REST;
    TRY(sweep(search, request));
    tally_add(&search->tally, &first);
    return RAVINE_OK;
}

int search_visit(Search *search, const double *z, Visit visit) {
    Run *run = search->run;
    Result *result = run_setup(run)->result;
    int limit = run_options(run)->sweep_limit;
    search->last.value = INFINITY;
    if (run_must_stop(run) || (limit >= 0 && result->sweeps >= limit)) {
        search->state = SEARCH_STOPPED;
        return RAVINE_OK;
    }
    if ((run->requests & REQUEST_CHECKPOINT) || clock_seconds() >= run->next_checkpoint)
        TRY(checkpoint_save(run));
    if (visit.retreat == 0 && !search->sample)
        TRY(rebalance(run));
    double own_cost;
    bool added;
    vector_copy(search->n, z, search->last.z);
    judge_in_region(&search->region, search->goal, &search->last);
    if (search->region.has_callback && run_options(run)->check_subgradients &&
        search->last.miss <= NOISE_TOLERANCE)
        TRY(check_objective(search->region.model, search->region.x));
    TRY(region_cost(&search->region, z, &own_cost, search->gradient));
    TRY(search_add_tangent(search, z, &added));
    SweepRequest request = make_request(search, visit.retreat);
    bool in_parts = visit.may_give_up && !search->sample && !run->has_functions &&
                    run->pool.group_count >= LEAST_GROUPS_FOR_PARTS;
    search->bundle.clock++;
    TRY(in_parts ? sweep_in_two_parts(search, &request) : sweep(search, &request));
    assess_last(search, own_cost);
    TRY(keep_if_best(search));
    if (search->tally.cut_short || visit.retreat > 0)
        return RAVINE_OK;
    result->sweeps += !search->sample;
    return run_observe(run, search);
}

int search_move_centre(Search *search) {
    bool matters = search->centre.violated || search->last.violated;
    point_copy(search->n, &search->last, &search->centre);
    if (!matters || search->goal == GOAL_FEASIBILITY)
        return RAVINE_OK;
    return pool_mark(&search->run->pool, MARK_CENTRE);
}

/* Orders sweeps, and passes their cuts to the pool. */
#include "coordinator/master/oracle/penalised.h"

#include "coordinator/master/parameters.h"
#include "coordinator/worker/balance.h"
#include "coordinator/worker/penalties.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Where the cuts of one sweep go. */
typedef struct {
    const OracleRequest *request;
    CutPool *cuts;
    Evaluation *evaluation;
    int sweep;
    int false_group; /* or -1 */
    double false_by;
} Intake;

static int take_cut(void *data, const GroupCut *sum, const int *index, const double *slope) {
    Intake *intake = data;
    const OracleRequest *request = intake->request;
    for (int k = 0; k < sum->count; k++)
        intake->evaluation->gradient[index[k]] += slope[k];
    Cut cut = {.group = sum->group,
               .sweep = intake->sweep,
               .count = sum->count,
               .constant = sum->constant,
               .multiplier = sum->multiplier};
    bool added;
    TRY(cuts_add(intake->cuts, cut, index, slope, &added));
    intake->evaluation->new_cuts += added;
    double excess =
        sum->value + request->slack < INFINITY
            ? cuts_mark_false(intake->cuts, sum->group, request->z, sum->value, request->slack)
            : 0;
    if (excess > intake->false_by) {
        intake->false_group = sum->group;
        intake->false_by = excess;
    }
    return RAVINE_OK;
}

static int drop_false_cuts(Worker *worker, Goal goal, const Intake *intake) {
    double excess = intake->false_by * worker_value_unit(worker, goal);
    TRY(worker_blame(worker, intake->false_group, excess));
    log_warning(worker->task.context, "a cut lay %.3g above a value; it and the bound are dropped",
                excess);
    cuts_compact(intake->cuts);
    intake->evaluation->dropped_cuts = true;
    return RAVINE_OK;
}

static int sweep(Worker *worker, const SweepRequest *request, Intake *intake, SweepTotals *totals) {
    Result *result = worker->task.result;
    double start = clock_seconds();
    TRY(worker_sweep(worker, request, intake->request->z, take_cut, intake, totals));
    result->seconds.blocks += clock_seconds() - start;
    result->block_solves += totals->solves;
    result->penalty_increases += totals->raises;
    return RAVINE_OK;
}

/* The cuts of the first part lift the model, which is a lower bound on the value at the point. */
static int sweep_in_two_parts(Worker *worker, SweepRequest *request, Intake *intake,
                              SweepTotals *totals) {
    request->part = PART_FIRST;
    TRY(sweep(worker, request, intake, totals));
    SweepTotals first = *totals;
    totals->cut_short |= cuts_evaluate(intake->cuts, intake->request->z) > intake->request->ceiling;
    if (totals->cut_short)
        return RAVINE_OK;
    request->part = PART_REST;
    TRY(sweep(worker, request, intake, totals));
    totals_add(totals, &first);
    return RAVINE_OK;
}

static SweepOutcome outcome_of(const Context *context, const SweepTotals *totals) {
    if (totals->empty + totals->unbounded > 0)
        return totals->empty > 0 ? OUTCOME_EMPTY_BLOCK : OUTCOME_UNBOUNDED_BLOCK;
    if (!totals->cut_short && totals->failed == 0 && isfinite(totals->cost + totals->penalty_term))
        return OUTCOME_WHOLE;
    return context_is_overdue(context) ? OUTCOME_STOPPED
           : totals->cut_short         ? OUTCOME_GAVE_UP
                                       : OUTCOME_FAILED;
}

static void read_totals(const Context *context, const SweepTotals *totals, Evaluation *evaluation) {
    evaluation->outcome = outcome_of(context, totals);
    evaluation->at = (Valuation){
        evaluation->outcome == OUTCOME_WHOLE ? totals->cost + totals->penalty_term : INFINITY,
        totals->cost,
        totals->penalty_term,
        totals->excess,
        totals->debt,
        totals->violation,
        totals->miss,
        totals->violated > 0};
    evaluation->retreat = totals->violated > 0 ? totals->retreat : 0;
    evaluation->largest_coefficient = totals->largest_penalty;
}

static bool has_reached_limit(const Task *task) {
    int limit = task->options->sweep_limit;
    return context_is_overdue(task->context) || (limit >= 0 && task->result->sweeps >= limit);
}

static SweepRequest next_sweep(PenalisedOracle *self, const OracleRequest *request) {
    Worker *worker = self->worker;
    SweepRequest sweep = self->sweep;
    double weight =
        sweep.goal == GOAL_FEASIBILITY ? worker->task.model->block_count : worker->total_weight;
    sweep.id = ++worker->sweep_id;
    sweep.accuracy = weight > 0 ? request->accuracy / weight : request->accuracy;
    sweep.retreat = request->retreat;
    return sweep;
}

static int evaluate(BlockOracle *oracle, const OracleRequest *request, CutPool *cuts,
                    Evaluation *evaluation) {
    PenalisedOracle *self = (PenalisedOracle *)oracle;
    Worker *worker = self->worker;
    *evaluation =
        (Evaluation){OUTCOME_STOPPED, {.value = INFINITY}, .gradient = evaluation->gradient};
    if (has_reached_limit(&worker->task))
        return RAVINE_OK;
    bool counts = request->retreat == 0 && self->sweep.sample == 0;
    if (counts)
        TRY(worker_rebalance(worker));
    SweepRequest order = next_sweep(self, request);
    Intake intake = {request, cuts, evaluation, order.id, .false_group = -1};
    SweepTotals totals;
    bool in_parts = counts && request->ceiling < INFINITY && oracle->keeps_bases &&
                    worker->group_count >= LEAST_GROUPS_FOR_PARTS;
    TRY((in_parts ? sweep_in_two_parts(worker, &order, &intake, &totals)
                  : sweep(worker, &order, &intake, &totals)));
    read_totals(worker->task.context, &totals, evaluation);
    worker->task.result->sweeps += counts && !totals.cut_short;
    return intake.false_group < 0 ? RAVINE_OK : drop_false_cuts(worker, order.goal, &intake);
}

static int add_floor(void *cuts, const GroupCut *sum, const int *index, const double *slope) {
    bool added;
    return cuts_add(cuts, (Cut){sum->group, SWEEP_NONE, .constant = sum->constant}, index, slope,
                    &added);
}

static int add_floors(BlockOracle *oracle, CutPool *cuts) {
    PenalisedOracle *self = (PenalisedOracle *)oracle;
    SweepRequest order = next_sweep(self, &(OracleRequest){0});
    SweepTotals totals;
    order.floors = true;
    return worker_sweep(self->worker, &order, NULL, add_floor, cuts, &totals);
}

static int keep(BlockOracle *oracle, Keep what) {
    PenalisedOracle *self = (PenalisedOracle *)oracle;
    if (self->sweep.goal == GOAL_FEASIBILITY || (what == KEEP_AS_BEST && !self->sweep.record))
        return RAVINE_OK;
    return worker_mark(self->worker, what == KEEP_AS_BEST ? MARK_BEST : MARK_CENTRE);
}

static int raise_coefficients(BlockOracle *oracle, Evidence evidence, bool at_centre, Rise *rise) {
    Worker *worker = ((PenalisedOracle *)oracle)->worker;
    TRY(worker_raise(worker, evidence, at_centre, &rise->count, &rise->at_centre));
    worker->task.result->penalty_increases += rise->count;
    return RAVINE_OK;
}

static int lower_coefficients(BlockOracle *oracle, const double *multipliers) {
    return worker_lower(((PenalisedOracle *)oracle)->worker, multipliers);
}

PenalisedOracle penalised_oracle(Worker *worker, SweepRequest request) {
    return (PenalisedOracle){{evaluate, add_floors, keep, raise_coefficients, lower_coefficients,
                              .is_curved = worker->has_iterative && request.goal == GOAL_COST,
                              .keeps_bases = !worker->has_functions},
                             worker,
                             .sweep = request};
}

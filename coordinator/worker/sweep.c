/* One rank's part of a sweep. */
#include "coordinator/worker/sweep.h"

#include "coordinator/worker/inherit.h"
#include "coordinator/worker/records.h"
#include "core/base/random.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* What a solve costs beside the work that its kind counts. */
static const double LEAST_SOLVE_WORK = 1e3;

enum { PART_STRIDE = 8 };

/* Multipliers this close to a block's coefficient are held back by it. */
static const double BINDING_SHARE = 0.5;

typedef struct {
    Worker *worker;
    SweepRequest request;
    double point_size; /* in typical linking variables as the model has them */
    GroupCut piece;
    SweepTotals totals;
    Bytes *reply;
} Sweep;

double sample_weight(const Worker *worker, const Block *block, int sample) {
    double threshold = worker->total_weight / sample;
    Random random = random_stream(0, (uint64_t)block->index);
    bool drawn = random_uniform(&random) * threshold < block->weight;
    return drawn ? larger(block->weight, threshold) : 0;
}

static void send_piece(Sweep *sweep) {
    Worker *worker = sweep->worker;
    GroupCut *piece = &sweep->piece;
    if (piece->group < 0)
        return;
    bytes_put(sweep->reply, piece, sizeof *piece);
    BYTES_PUT_ARRAY(sweep->reply, worker->touched, piece->count);
    for (int k = 0; k < piece->count; k++) {
        int j = worker->touched[k];
        bytes_put_double(sweep->reply, worker->slope[j] * worker->units.column[j]);
        worker->slope[j] = 0;
        worker->is_touched[j] = false;
    }
}

static void enter_group(Sweep *sweep, int group) {
    if (group == sweep->piece.group)
        return;
    send_piece(sweep);
    sweep->piece = (GroupCut){.group = group};
}

static void add_cut(Sweep *sweep, const Shape *shape, double weight, const Answer *answer) {
    sweep->piece.constant += weight * answer->constant;
    if (answer->constant == -INFINITY)
        return;
    for (int j = 0; j < shape->linked; j++)
        if (answer->slope[j] != 0)
            worker_add_slope(sweep->worker, &sweep->piece, shape->link[j],
                             weight * answer->slope[j]);
}

static void count_unsolved(Sweep *sweep, AnswerStatus status) {
    sweep->piece.constant = -INFINITY;
    sweep->piece.value = INFINITY;
    sweep->totals.empty += status == ANSWER_EMPTY;
    sweep->totals.unbounded += status == ANSWER_UNBOUNDED;
    sweep->totals.failed += status == ANSWER_FAILED;
}

/* `price` is what a unit of the answer's excess costs. */
static void count_solved(Sweep *sweep, LocalBlock *local, double weight, double price,
                         const Answer *answer) {
    SweepTotals *totals = &sweep->totals;
    totals->cost += weight * answer->cost;
    totals->penalty_term += price * answer->excess;
    totals->debt += weight * answer->debt;
    totals->excess += price * answer->excess / local->state.penalty;
    totals->violation = larger(totals->violation, answer->violation);
    totals->miss = larger(totals->miss, answer->miss);
    sweep->piece.value += answer->excess > 0 ? INFINITY : weight * (answer->cost + answer->debt);
    /* A row's violation is relative to its terms, which huge values of y can make look small. */
    bool violated =
        answer->excess > 0 && (answer->miss > NOISE_TOLERANCE ||
                               answer->excess > FEASIBILITY_TOLERANCE * sweep->point_size);
    /* An inexact solve can leave a violation that a higher coefficient would not remove. */
    bool binding = answer->multiplier >= BINDING_SHARE * local->state.penalty || weight == price ||
                   !local->kind->iterative;
    local->excess =
        (float)(violated && binding ? price * answer->excess / local->state.penalty : 0);
    if (violated) {
        totals->violated++;
        totals->retreat = smaller(totals->retreat, answer->retreat);
    }
}

static Query make_query(const Sweep *sweep, Goal goal) {
    const SweepRequest *request = &sweep->request;
    const Worker *worker = sweep->worker;
    return (Query){.goal = goal,
                   .x = worker->x,
                   .point = 2 * request->id + (goal != request->goal),
                   .accuracy = request->accuracy * worker_value_unit(worker, request->goal),
                   .detail = request->record,
                   .margin = request->margin * worker->task.model->linking_unit,
                   .retreat = request->retreat};
}

static int solve_block(Sweep *sweep, Engine *engine, const Block *block, LocalBlock *local,
                       double weight) {
    Worker *worker = sweep->worker;
    Goal goal = sweep->request.goal;
    double penalty = local->state.penalty;
    /* A block of weight 0 is only a constraint, so its violation is all that is priced. */
    if (weight == 0) {
        goal = goal_is_ray(goal) ? GOAL_FEASIBLE_RAY : GOAL_FEASIBILITY;
        weight = penalty / worker->task.model->block_count;
    }
    Query query = make_query(sweep, goal);
    Answer answer;
    TRY(engine_solve(engine, block, &local->state, &query, &answer));
    sweep->totals.solves++;
    sweep->totals.raises += local->state.penalty > penalty;
    sweep->totals.largest_penalty = larger(sweep->totals.largest_penalty, local->state.penalty);
    sweep->totals.work += answer.work + LEAST_SOLVE_WORK;
    if (query.retreat == 0 && sweep->request.sample == 0)
        local->work = (float)(answer.work + LEAST_SOLVE_WORK);
    double multiplier = answer.multiplier * (goal == sweep->request.goal ? 1 : penalty);
    if (sweep->request.goal == GOAL_COST && answer.constant > -INFINITY)
        local->multiplier = (float)multiplier;
    sweep->piece.multiplier = larger(sweep->piece.multiplier, multiplier);
    if (answer.status == ANSWER_SOLVED) {
        double price = goal_has_costs(goal) ? weight * local->state.penalty : weight;
        count_solved(sweep, local, weight, price, &answer);
        add_cut(sweep, block->shape, weight, &answer);
    } else {
        count_unsolved(sweep, answer.status);
    }
    if (!query.detail)
        return RAVINE_OK;
    return records_add(worker->task.context, &local->records, block, sweep->request.id, weight,
                       &answer);
}

static void add_floor(Sweep *sweep, Engine *engine, const Block *block, double weight) {
    sweep->piece.value = INFINITY;
    if (sweep->request.goal == GOAL_FEASIBILITY || weight == 0)
        return;
    double floor = engine_floor(engine, block);
    /* A cost that has any floor cannot fall along a ray. */
    sweep->piece.constant +=
        goal_is_ray(sweep->request.goal) && isfinite(floor) ? 0 : weight * floor;
}

static int visit_block(void *data, int position, double *work) {
    Sweep *sweep = data;
    Worker *worker = sweep->worker;
    const Block *block = &worker->task.model->held[position];
    int group = worker_group_of(worker, block->index);
    SweepPart part = (group + 3 * sweep->request.id) % PART_STRIDE == 0 ? PART_FIRST : PART_REST;
    if (sweep->request.part != PART_ALL && sweep->request.part != part)
        return RAVINE_OK;
    double weight = block->weight;
    if (sweep->request.sample > 0) {
        weight = sample_weight(worker, block, sweep->request.sample);
        if (weight == 0)
            return RAVINE_OK;
    }
    sweep->totals.weight += weight;
    if (sweep->request.goal == GOAL_FEASIBILITY)
        weight = 1;
    Engine *engine;
    TRY(worker_ready_block(worker, position, &engine));
    enter_group(sweep, group);
    double before = sweep->totals.work;
    if (sweep->request.floors)
        add_floor(sweep, engine, block, weight);
    else
        TRY(solve_block(sweep, engine, block, &worker->blocks[position], weight));
    *work = sweep->totals.work - before;
    return RAVINE_OK;
}

int serve_sweep(Worker *worker, Cursor *arguments, Bytes *reply) {
    Sweep sweep = {.worker = worker, .piece.group = -1, .totals.retreat = 1, .reply = reply};
    cursor_get(arguments, &sweep.request, sizeof sweep.request);
    CURSOR_GET_ARRAY(arguments, worker->x, worker->dimension);
    sweep.point_size =
        larger(vector_max_norm(worker->dimension, worker->x), 1) * worker->task.model->linking_unit;
    for (int j = 0; j < worker->dimension; j++)
        worker->x[j] *= worker->units.column[j];
    int code = worker_visit_blocks(worker, visit_block, &sweep, &sweep.totals.cut_short);
    if (code != RAVINE_OK)
        ranks_raise_alarm(worker->task.ranks);
    send_piece(&sweep);
    sweep.totals.requests = atomic_load(worker->task.context->deadline.requests);
    if (!ranks_lead(worker->task.ranks))
        atomic_fetch_and(worker->task.context->deadline.requests,
                         ~sweep.totals.requests | REQUEST_STOP);
    sweep.totals.overdue = context_is_overdue(worker->task.context);
    bytes_put(reply, &(GroupCut){.group = -1}, sizeof(GroupCut));
    bytes_put(reply, &sweep.totals, sizeof sweep.totals);
    return code;
}

/* One rank's part of a sweep. */
#include "coordinator/pool/sweep.h"

#include "coordinator/pool/inherit.h"
#include "coordinator/pool/records.h"
#include "core/base/random.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Counted work between two looks at the clock and at the other ranks: about a millisecond. */
static const double WORK_BETWEEN_LOOKS = 1e6;
static const double LEAST_SOLVE_WORK = 1e3;

enum { PART_STRIDE = 8 };

/* Multipliers this close to a block's coefficient are held back by it. */
static const double BINDING_SHARE = 0.5;

typedef struct {
    Pool *pool;
    SweepRequest request;
    double deadline;
    double point_size; /* in typical linking variables as the model has them */
    Piece piece;
    Tally tally;
    Bytes *reply;
    double next_look;
} Sweep;

double sample_weight(const Pool *pool, const Block *block, int sample) {
    double threshold = pool->total_weight / sample;
    Random random = random_stream(0, (uint64_t)block->index);
    bool drawn = random_uniform(&random) * threshold < block->weight;
    return drawn ? larger(block->weight, threshold) : 0;
}

static void send_piece(Sweep *sweep) {
    Pool *pool = sweep->pool;
    Piece *piece = &sweep->piece;
    if (piece->group < 0)
        return;
    bytes_put(sweep->reply, piece, sizeof *piece);
    BYTES_PUT_ARRAY(sweep->reply, pool->touched, piece->count);
    for (int k = 0; k < piece->count; k++) {
        int j = pool->touched[k];
        bytes_put_double(sweep->reply, pool->slope[j] * pool->units.column[j]);
        pool->slope[j] = 0;
        pool->is_touched[j] = false;
    }
}

static void enter_group(Sweep *sweep, int group) {
    if (group == sweep->piece.group)
        return;
    send_piece(sweep);
    sweep->piece = (Piece){.group = group};
}

static void add_cut(Sweep *sweep, const Shape *shape, double weight, const Answer *answer) {
    sweep->piece.constant += weight * answer->constant;
    if (answer->constant == -INFINITY)
        return;
    for (int j = 0; j < shape->linked; j++)
        if (answer->slope[j] != 0)
            pool_add_slope(sweep->pool, &sweep->piece, shape->link[j], weight * answer->slope[j]);
}

static void count_unsolved(Sweep *sweep, AnswerStatus status) {
    sweep->piece.constant = -INFINITY;
    sweep->piece.value = INFINITY;
    sweep->tally.empty += status == ANSWER_EMPTY;
    sweep->tally.unbounded += status == ANSWER_UNBOUNDED;
    sweep->tally.failed += status == ANSWER_FAILED;
}

/* `price` is what a unit of the answer's excess costs. */
static void count_solved(Sweep *sweep, Member *member, bool is_iterative, double weight,
                         double price, const Answer *answer) {
    Tally *tally = &sweep->tally;
    tally->cost += weight * answer->cost;
    tally->paid += price * answer->excess;
    tally->debt += weight * answer->debt;
    tally->excess += price * answer->excess / member->state.penalty;
    tally->violation = larger(tally->violation, answer->violation);
    tally->miss = larger(tally->miss, answer->miss);
    sweep->piece.value += answer->excess > 0 ? INFINITY : weight * answer->cost;
    /* A row's violation is relative to its terms, which huge values of y can make look small. */
    bool violated =
        answer->excess > 0 && (answer->miss > NOISE_TOLERANCE ||
                               answer->excess > FEASIBILITY_TOLERANCE * sweep->point_size);
    /* An inexact solve can leave a violation that a higher coefficient would not remove. */
    bool binding = answer->multiplier >= BINDING_SHARE * member->state.penalty || weight == price ||
                   !is_iterative;
    member->excess =
        (float)(violated && binding ? price * answer->excess / member->state.penalty : 0);
    if (violated) {
        tally->violated++;
        tally->retreat = smaller(tally->retreat, answer->retreat);
    }
}

static Query make_query(const Sweep *sweep, Goal goal) {
    const SweepRequest *request = &sweep->request;
    const Pool *pool = sweep->pool;
    return (Query){.goal = goal,
                   .x = pool->x,
                   .point = 2 * request->id + (goal != request->goal),
                   .accuracy = request->accuracy * pool_value_unit(pool, request->goal),
                   .deadline = sweep->deadline,
                   .requests = pool->setup.requests,
                   .stop_mask = REQUEST_STOP,
                   .detail = request->record,
                   .margin = request->margin * pool->setup.model->linking_unit,
                   .retreat = request->retreat};
}

static int solve_block(Sweep *sweep, Engine *engine, const Block *block, Member *member,
                       double weight) {
    Pool *pool = sweep->pool;
    Goal goal = sweep->request.goal;
    double penalty = member->state.penalty;
    /* A block of weight 0 is only a constraint, so its violation is all that is priced. */
    if (weight == 0) {
        goal = goal_is_ray(goal) ? GOAL_FEASIBLE_RAY : GOAL_FEASIBILITY;
        weight = penalty / pool->setup.model->block_count;
    }
    Query query = make_query(sweep, goal);
    Answer answer;
    TRY(engine_solve(engine, block, &member->state, &query, &answer));
    sweep->tally.solves++;
    sweep->tally.raises += member->state.penalty > penalty;
    sweep->tally.largest_penalty = larger(sweep->tally.largest_penalty, member->state.penalty);
    sweep->tally.work += answer.work + LEAST_SOLVE_WORK;
    if (block->shape->functions) /* whose time no count can tell */
        sweep->next_look = 0;
    if (query.retreat == 0 && sweep->request.sample == 0)
        member->work = (float)(answer.work + LEAST_SOLVE_WORK);
    double multiplier = answer.multiplier * (goal == sweep->request.goal ? 1 : penalty);
    if (sweep->request.goal == GOAL_COST && answer.constant > -INFINITY)
        member->multiplier = (float)multiplier;
    sweep->piece.multiplier = larger(sweep->piece.multiplier, multiplier);
    if (answer.status == ANSWER_SOLVED) {
        double price = goal_has_costs(goal) ? weight * member->state.penalty : weight;
        count_solved(sweep, member, block->shape->kind == KIND_CALLBACK, weight, price, &answer);
        add_cut(sweep, block->shape, weight, &answer);
    } else {
        count_unsolved(sweep, answer.status);
    }
    if (!query.detail)
        return RAVINE_OK;
    return records_add(pool->setup.context, &member->records, block, sweep->request.id, weight,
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

static int visit_block(Sweep *sweep, int position) {
    Pool *pool = sweep->pool;
    const Block *block = &pool->setup.model->held[position];
    int group = pool_group_of(pool, block->index);
    Part part = (group + 3 * sweep->request.id) % PART_STRIDE == 0 ? PART_FIRST : PART_REST;
    if (sweep->request.part != PART_ALL && sweep->request.part != part)
        return RAVINE_OK;
    double weight = block->weight;
    if (sweep->request.sample > 0) {
        weight = sample_weight(pool, block, sweep->request.sample);
        if (weight == 0)
            return RAVINE_OK;
    }
    sweep->tally.weight += weight;
    if (sweep->request.goal == GOAL_FEASIBILITY)
        weight = 1;
    Engine *engine;
    TRY(pool_engine(pool, block->shape, &engine));
    TRY(pool_inherit_basis(pool, engine, position));
    enter_group(sweep, group);
    if (!sweep->request.floors)
        return solve_block(sweep, engine, block, &pool->members[position], weight);
    add_floor(sweep, engine, block, weight);
    return RAVINE_OK;
}

static bool must_stop(Sweep *sweep, int position) {
    if (sweep->tally.work < sweep->next_look || sweep->request.floors)
        return false;
    sweep->next_look = sweep->tally.work + WORK_BETWEEN_LOOKS;
    const RunSetup *setup = &sweep->pool->setup;
    if (ranks_lead(setup->ranks) && position > 0)
        log_progress(setup->context, "  %d%% of this sweep is done",
                     (int)(100.0 * position / sweep->pool->member_count));
    return clock_seconds() > sweep->deadline || (atomic_load(setup->requests) & REQUEST_STOP) ||
           ranks_alarmed(setup->ranks);
}

static int visit_blocks(Sweep *sweep) {
    for (int position = 0; position < sweep->pool->member_count; position++) {
        if (must_stop(sweep, position)) {
            sweep->tally.cut_short = true;
            break;
        }
        TRY(visit_block(sweep, position));
    }
    return RAVINE_OK;
}

int serve_sweep(Pool *pool, Cursor *arguments, Bytes *reply) {
    Sweep sweep = {.pool = pool, .piece.group = -1, .tally.retreat = 1, .reply = reply};
    cursor_get(arguments, &sweep.request, sizeof sweep.request);
    CURSOR_GET_ARRAY(arguments, pool->x, pool->dimension);
    sweep.point_size =
        larger(vector_max_norm(pool->dimension, pool->x), 1) * pool->setup.model->linking_unit;
    for (int j = 0; j < pool->dimension; j++)
        pool->x[j] *= pool->units.column[j];
    sweep.deadline = clock_seconds() + sweep.request.seconds;
    int code = visit_blocks(&sweep);
    if (code != RAVINE_OK)
        ranks_raise_alarm(pool->setup.ranks);
    send_piece(&sweep);
    sweep.tally.requests = atomic_exchange(pool->setup.requests, 0);
    bytes_put(reply, &(Piece){.group = -1}, sizeof(Piece));
    bytes_put(reply, &sweep.tally, sizeof sweep.tally);
    return code;
}

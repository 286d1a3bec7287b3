/* Gives and serves the orders about coefficients. */
#include "coordinator/worker/penalties.h"

#include "coordinator/worker/records.h"

void worker_start_penalties(Worker *worker, double penalty) {
    worker->first_penalty = penalty;
    for (int i = 0; i < worker->block_count; i++)
        worker->blocks[i].state.penalty = penalty;
}

int serve_raise(Worker *worker, Cursor *arguments, Bytes *reply) {
    Evidence evidence = (Evidence)cursor_int(arguments);
    bool at_centre = cursor_int(arguments);
    int count = 0;
    double centre_rise = 0;
    for (int i = 0; i < worker->block_count; i++) {
        LocalBlock *local = &worker->blocks[i];
        double *penalty = &local->state.penalty, before = *penalty;
        if ((at_centre ? local->centre_excess : local->excess) > 0)
            count += coefficient_raise(worker->task.model, evidence, 0, penalty);
        centre_rise += (*penalty - before) * local->centre_excess / worker->units.cost;
    }
    bytes_put_int(reply, count);
    bytes_put_double(reply, centre_rise);
    return RAVINE_OK;
}

int worker_raise(Worker *worker, Evidence evidence, bool at_centre, int *count,
                 double *centre_rise) {
    Bytes *order = worker_begin_order(worker, ORDER_RAISE);
    bytes_put_int(order, (int)evidence);
    bytes_put_int(order, at_centre);
    Cursor replies;
    TRY(worker_give_order(worker, &replies));
    *count = 0;
    *centre_rise = 0;
    while (replies.left > 0) {
        *count += cursor_int(&replies);
        *centre_rise += cursor_double(&replies);
    }
    return RAVINE_OK;
}

int serve_lower(Worker *worker, Cursor *arguments, Bytes *reply) {
    (void)reply;
    for (LocalBlock *local = worker->blocks; local < worker->blocks + worker->block_count;
         local++) {
        Cursor multiplier = *arguments;
        cursor_skip(&multiplier, (size_t)worker_group_of(worker, local->index) * sizeof(double));
        coefficient_lower(cursor_double(&multiplier), worker->first_penalty, &local->state.penalty);
    }
    return RAVINE_OK;
}

int worker_lower(Worker *worker, const double *multipliers) {
    BYTES_PUT_ARRAY(worker_begin_order(worker, ORDER_LOWER), multipliers, worker->group_count);
    return worker_give_order(worker, NULL);
}

int serve_mark(Worker *worker, Cursor *arguments, Bytes *reply) {
    (void)reply;
    int marks = cursor_int(arguments);
    for (int i = 0; i < worker->block_count; i++) {
        LocalBlock *local = &worker->blocks[i];
        if (marks & MARK_CENTRE)
            local->centre_excess = local->excess;
        if (marks & MARK_BEST)
            records_keep_point(local->records);
    }
    return RAVINE_OK;
}

int worker_mark(Worker *worker, int marks) {
    bytes_put_int(worker_begin_order(worker, ORDER_MARK), marks);
    return worker_give_order(worker, NULL);
}

/* Counts of the blocks, and of their flat rows. */
typedef struct {
    Worker *worker;
    int solves, anchored, flat_rows;
} Anchoring;

static int anchor_block(void *data, int position, double *work) {
    Anchoring *anchoring = data;
    Worker *worker = anchoring->worker;
    const Block *block = &worker->task.model->held[position];
    Engine *engine;
    bool interior;
    int flat_rows = 0;
    TRY(worker_engine(worker, block->shape, &engine));
    TRY(engine_anchor(engine, block, &worker->blocks[position].state, worker->x, &interior,
                      &flat_rows));
    anchoring->solves++;
    anchoring->anchored += interior;
    anchoring->flat_rows += flat_rows;
    *work = worker->blocks[position].work;
    return RAVINE_OK;
}

int serve_anchor(Worker *worker, Cursor *arguments, Bytes *reply) {
    for (int j = 0; j < worker->dimension; j++)
        worker->x[j] = worker->units.column[j] * cursor_double(arguments);
    Anchoring anchoring = {.worker = worker};
    bool cut_short;
    TRY(worker_visit_blocks(worker, anchor_block, &anchoring, &cut_short));
    bytes_put_int(reply, worker->block_count - anchoring.anchored);
    bytes_put_int(reply, anchoring.flat_rows);
    bytes_put_int(reply, anchoring.solves);
    return RAVINE_OK;
}

int worker_anchor(Worker *worker, const double *z, bool *interior, int *flat_rows) {
    BYTES_PUT_ARRAY(worker_begin_order(worker, ORDER_ANCHOR), z, worker->dimension);
    Cursor replies;
    TRY(worker_give_order(worker, &replies));
    *interior = true;
    *flat_rows = 0;
    while (replies.left > 0) {
        *interior &= cursor_int(&replies) == 0;
        *flat_rows += cursor_int(&replies);
        worker->task.result->block_solves += cursor_int(&replies);
    }
    return RAVINE_OK;
}

int serve_blame(Worker *worker, Cursor *arguments, Bytes *reply) {
    (void)reply;
    int group = cursor_int(arguments);
    double excess = cursor_double(arguments);
    const Model *model = worker->task.model;
    for (int i = 0; i < model->held_count; i++) {
        const Block *block = &model->held[i];
        char name[BLOCK_NAME_SIZE];
        if (worker_group_of(worker, block->index) == group && block->shape->functions)
            return FAIL(worker->task.context, RAVINE_CALLBACK_ERROR,
                        "block '%s'%s: the subgradients contradict convexity: a cut lies %.3g "
                        "above a value",
                        block_name(block, name),
                        worker->group_count < model->block_count ? " or another of its group" : "",
                        excess);
    }
    return RAVINE_OK;
}

int worker_blame(Worker *worker, int group, double excess) {
    Bytes *order = worker_begin_order(worker, ORDER_BLAME);
    bytes_put_int(order, group);
    bytes_put_double(order, excess);
    return worker_give_order(worker, NULL);
}

typedef struct {
    int index;
    float multiplier;
    double penalty;
} PenaltyEntry;

int serve_list_penalties(Worker *worker, Cursor *arguments, Bytes *reply) {
    (void)arguments;
    for (int i = 0; i < worker->block_count; i++) {
        const LocalBlock *local = &worker->blocks[i];
        PenaltyEntry listing = {local->index, local->multiplier, local->state.penalty};
        bytes_put(reply, &listing, sizeof listing);
    }
    return RAVINE_OK;
}

int worker_list_penalties(Worker *worker, double *penalties, double *multipliers) {
    worker_begin_order(worker, ORDER_LIST_PENALTIES);
    Cursor replies;
    TRY(worker_give_order(worker, &replies));
    while (replies.left > 0) {
        PenaltyEntry listing;
        cursor_get(&replies, &listing, sizeof listing);
        penalties[listing.index] = listing.penalty;
        if (multipliers)
            multipliers[listing.index] = listing.multiplier;
    }
    return RAVINE_OK;
}

int serve_set_penalties(Worker *worker, Cursor *arguments, Bytes *reply) {
    (void)reply;
    for (int i = 0; i < worker->block_count; i++) {
        Cursor penalty = *arguments;
        cursor_skip(&penalty, (size_t)worker->blocks[i].index * sizeof(double));
        worker->blocks[i].state.penalty = cursor_double(&penalty);
    }
    return RAVINE_OK;
}

int worker_set_penalties(Worker *worker, const double *penalties) {
    BYTES_PUT_ARRAY(worker_begin_order(worker, ORDER_SET_PENALTIES), penalties,
                    worker->task.model->block_count);
    return worker_give_order(worker, NULL);
}

/* Plans which blocks change rank, and moves them. */
#include "coordinator/worker/balance.h"

#include "blocks/model/transfer.h"
#include "coordinator/worker/records.h"
#include "core/linalg/vector.h"

#include <stdlib.h>

/* The busiest rank may have this much more than the mean. */
static const double TOLERATED_IMBALANCE = 1.04;

/* A smaller surplus of counted work, about a millisecond's, is not worth the messages. */
static const double LEAST_SURPLUS = 1e6;

/* One uneven sweep may be chance, so only this many in a row move blocks. */
enum { UNEVEN_SWEEPS = 2 };

typedef struct {
    int position;
    int destination;
    float work;
} Move;

typedef struct {
    Worker *worker;
    Arena arena;
    double *loads;
    Move *moves; /* one for each held block */
    Bytes *outgoing, incoming;
    int moved;
} Migration;

static double mean_load(const Worker *worker, const double *loads) {
    double sum = 0;
    for (int rank = 0; rank < worker->task.ranks->count; rank++)
        sum += loads[rank];
    return sum / worker->task.ranks->count;
}

static bool is_uneven(const Worker *worker, const double *loads) {
    double mean = mean_load(worker, loads),
           most = vector_max_norm(worker->task.ranks->count, loads);
    return most > TOLERATED_IMBALANCE * mean &&
           (most - mean > LEAST_SURPLUS || worker->task.options->balance == CHOICE_ON);
}

int worker_rebalance(Worker *worker) {
    worker->uneven_sweeps = is_uneven(worker, worker->loads) ? worker->uneven_sweeps + 1 : 0;
    if (worker->uneven_sweeps < UNEVEN_SWEEPS)
        return RAVINE_OK;
    worker->uneven_sweeps = 0;
    return worker_balance(worker);
}

/* Heavy blocks first; among equals, the last ones, which keeps neighbours together. */
static int by_falling_work(const void *left, const void *right) {
    const Move *a = left, *b = right;
    return a->work != b->work ? (a->work < b->work ? 1 : -1) : b->position - a->position;
}

static int by_position(const void *left, const void *right) {
    return ((const Move *)left)->position - ((const Move *)right)->position;
}

/* Sends about `amount` of work, with no block so heavy that the two ranks merely trade places. */
static void choose_blocks(Migration *migration, int destination, double amount) {
    const Worker *worker = migration->worker;
    for (int i = 0; i < worker->block_count && amount > 0; i++) {
        Move *move = &migration->moves[i];
        if (move->destination >= 0 || move->work > 1.5 * amount ||
            worker->task.model->held[move->position].pinned)
            continue;
        move->destination = destination;
        amount -= move->work;
    }
}

/* Every rank pairs surpluses with shortfalls in the same way, and acts on its own pairs. */
static void plan_moves(Migration *migration) {
    const Worker *worker = migration->worker;
    const Ranks *ranks = worker->task.ranks;
    double *loads = migration->loads, mean = mean_load(worker, loads);
    for (int i = 0; i < worker->block_count; i++)
        migration->moves[i] = (Move){i, -1, worker->blocks[i].work};
    qsort(migration->moves, (size_t)worker->block_count, sizeof(Move), by_falling_work);
    for (int from = 0, to = 0; from < ranks->count && to < ranks->count;) {
        double surplus = loads[from] - mean, shortfall = mean - loads[to];
        if (surplus > 0 && shortfall > 0) {
            if (from == ranks->rank)
                choose_blocks(migration, to, smaller(surplus, shortfall));
            loads[from] = surplus > shortfall ? loads[from] - shortfall : mean;
            loads[to] = surplus > shortfall ? mean : loads[to] + surplus;
        }
        from += surplus <= 0;
        to += shortfall <= 0;
    }
    qsort(migration->moves, (size_t)worker->block_count, sizeof(Move), by_position);
}

static int pack_block(Worker *worker, const Block *block, const LocalBlock *local, Bytes *bytes) {
    block_pack(worker->task.model, block, bytes);
    bytes_put(bytes, local, sizeof *local);
    records_pack(local->records, bytes);
    bytes_put_int(bytes, local->state.memory != NULL);
    if (local->state.memory) {
        Engine *engine;
        TRY(worker_engine(worker, block->shape, &engine));
        engine_pack(engine, local->state.memory, bytes);
    }
    return RAVINE_OK;
}

static int pack_moves(Migration *migration) {
    Worker *worker = migration->worker;
    for (int i = 0; i < worker->block_count; i++)
        if (migration->moves[i].destination >= 0)
            TRY(pack_block(worker, &worker->task.model->held[i], &worker->blocks[i],
                           &migration->outgoing[migration->moves[i].destination]));
    return RAVINE_OK;
}

static void drop_moved(Migration *migration) {
    Worker *worker = migration->worker;
    Model *model = worker->task.model;
    int kept = 0;
    for (int i = 0; i < worker->block_count; i++) {
        if (migration->moves[i].destination < 0) {
            model->held[kept] = model->held[i];
            worker->blocks[kept++] = worker->blocks[i];
        } else {
            free(model->held[i].values);
            free(model->held[i].name);
            local_block_free(&worker->blocks[i]);
        }
    }
    migration->moved = worker->block_count - kept;
    model->held_count = worker->block_count = kept;
}

/* The caller of the library may still refer to its shapes, so only those of a file are freed. */
static int drop_unused_shapes(Migration *migration) {
    Model *model = migration->worker->task.model;
    bool *used = ARENA_NEW(&migration->arena, bool, model->shape_count);
    TRY(arena_check(model->context, &migration->arena));
    for (int i = 0; i < model->held_count; i++)
        used[model->held[i].shape->position] = true;
    for (int s = 0; s < model->shape_count; s++) {
        if (used[s] || model->shapes[s]->shared)
            continue;
        worker_close_engine(migration->worker, model->shapes[s]);
        if (model->from_file)
            shape_clear(model->shapes[s]);
    }
    return RAVINE_OK;
}

static int unpack_block(Worker *worker, Cursor *cursor) {
    Model *model = worker->task.model;
    TRY(RESERVE(model->context, worker->blocks, worker->block_capacity,
                (ptrdiff_t)worker->block_count + 1));
    TRY(block_unpack(model, cursor));
    const Shape *shape = model->held[model->held_count - 1].shape;
    LocalBlock *local = &worker->blocks[worker->block_count++];
    cursor_get(cursor, local, sizeof *local);
    local->kind = kind_of(shape, worker->task.options->treatment);
    local->state.memory = NULL;
    local->records = NULL;
    TRY(records_unpack(model->context, cursor, &local->records));
    if (!cursor_int(cursor))
        return RAVINE_OK;
    Engine *engine;
    TRY(worker_engine(worker, shape, &engine));
    return engine_unpack(engine, cursor, &local->state.memory);
}

static int by_block_index(const void *left, const void *right) {
    return ((const Block *)left)->index - ((const Block *)right)->index;
}

static int by_local_index(const void *left, const void *right) {
    return ((const LocalBlock *)left)->index - ((const LocalBlock *)right)->index;
}

static int admit_arrivals(Migration *migration) {
    Worker *worker = migration->worker;
    Cursor cursor = cursor_open(&migration->incoming);
    if (cursor.left == 0)
        return RAVINE_OK;
    while (cursor.left > 0)
        TRY(unpack_block(worker, &cursor));
    qsort(worker->task.model->held, (size_t)worker->block_count, sizeof(Block), by_block_index);
    qsort(worker->blocks, (size_t)worker->block_count, sizeof(LocalBlock), by_local_index);
    return RAVINE_OK;
}

static int migrate(Migration *migration) {
    Worker *worker = migration->worker;
    Ranks *ranks = worker->task.ranks;
    for (int i = 0; i < worker->block_count; i++)
        migration->loads[ranks->rank] += worker->blocks[i].work;
    ranks_combine(ranks, COMBINE_SUM, migration->loads, ranks->count);
    if (!is_uneven(worker, migration->loads))
        return RAVINE_OK;
    plan_moves(migration);
    TRY(ranks_exchange(ranks, pack_moves(migration), migration->outgoing, &migration->incoming));
    drop_moved(migration);
    TRY(admit_arrivals(migration));
    return drop_unused_shapes(migration);
}

int serve_balance(Worker *worker, Cursor *arguments, Bytes *reply) {
    (void)arguments;
    int count = worker->task.ranks->count;
    Migration migration = {.worker = worker};
    migration.loads = ARENA_NEW(&migration.arena, double, count);
    migration.outgoing = ARENA_NEW(&migration.arena, Bytes, count);
    migration.moves = ARENA_NEW(&migration.arena, Move, worker->block_count);
    int code = ranks_agree(worker->task.ranks, arena_check(worker->task.context, &migration.arena));
    if (code == RAVINE_OK && !migration.arena.failed)
        code = migrate(&migration);
    for (int rank = 0; migration.outgoing && rank < count; rank++)
        bytes_free(&migration.outgoing[rank]);
    bytes_free(&migration.incoming);
    arena_free(&migration.arena);
    bytes_put_int(reply, migration.moved);
    return code;
}

int worker_balance(Worker *worker) {
    if (worker->task.ranks->count == 1 || worker->task.options->balance == CHOICE_OFF)
        return RAVINE_OK;
    worker_begin_order(worker, ORDER_BALANCE);
    Cursor replies;
    TRY(worker_give_order(worker, &replies));
    while (replies.left > 0)
        worker->task.result->blocks_moved += cursor_int(&replies);
    return RAVINE_OK;
}

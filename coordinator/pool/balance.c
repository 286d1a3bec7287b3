#include "coordinator/pool/balance.h"

#include "blocks/model/transfer.h"
#include "coordinator/pool/records.h"
#include "core/linalg/vector.h"

#include <stdlib.h>

/* The busiest rank may have this much more than the mean. */
static const double TOLERATED_IMBALANCE = 1.04;

/* A smaller surplus of counted work, about a millisecond's, is not worth the messages. */
static const double LEAST_SURPLUS = 1e6;

typedef struct {
    int position;
    int destination;
    float work;
} Move;

typedef struct {
    Pool *pool;
    Arena arena;
    double *loads;
    Move *moves; /* one for each held block */
    Bytes *outgoing, incoming;
    int moved;
} Transfer;

static double mean_load(const Pool *pool, const double *loads) {
    double sum = 0;
    for (int rank = 0; rank < pool->setup.ranks->count; rank++)
        sum += loads[rank];
    return sum / pool->setup.ranks->count;
}

static bool is_uneven(const Pool *pool, const double *loads) {
    double mean = mean_load(pool, loads), most = vector_max_norm(pool->setup.ranks->count, loads);
    return most > TOLERATED_IMBALANCE * mean &&
           (most - mean > LEAST_SURPLUS || pool->setup.options->balance == CHOICE_ON);
}

bool pool_is_uneven(const Pool *pool) {
    return is_uneven(pool, pool->loads);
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
static void choose_blocks(Transfer *transfer, int destination, double amount) {
    const Pool *pool = transfer->pool;
    for (int i = 0; i < pool->member_count && amount > 0; i++) {
        Move *move = &transfer->moves[i];
        if (move->destination >= 0 || move->work > 1.5 * amount ||
            pool->setup.model->held[move->position].pinned)
            continue;
        move->destination = destination;
        amount -= move->work;
    }
}

/* Every rank pairs surpluses with shortfalls in the same way, and acts on its own pairs. */
static void plan_moves(Transfer *transfer) {
    const Pool *pool = transfer->pool;
    const Ranks *ranks = pool->setup.ranks;
    double *loads = transfer->loads, mean = mean_load(pool, loads);
    for (int i = 0; i < pool->member_count; i++)
        transfer->moves[i] = (Move){i, -1, pool->members[i].work};
    qsort(transfer->moves, (size_t)pool->member_count, sizeof(Move), by_falling_work);
    for (int from = 0, to = 0; from < ranks->count && to < ranks->count;) {
        double surplus = loads[from] - mean, shortfall = mean - loads[to];
        if (surplus > 0 && shortfall > 0) {
            if (from == ranks->rank)
                choose_blocks(transfer, to, smaller(surplus, shortfall));
            loads[from] = surplus > shortfall ? loads[from] - shortfall : mean;
            loads[to] = surplus > shortfall ? mean : loads[to] + surplus;
        }
        from += surplus <= 0;
        to += shortfall <= 0;
    }
    qsort(transfer->moves, (size_t)pool->member_count, sizeof(Move), by_position);
}

static int pack_member(Pool *pool, const Block *block, const Member *member, Bytes *bytes) {
    block_pack(pool->setup.model, block, bytes);
    bytes_put(bytes, member, sizeof *member);
    records_pack(member->records, bytes);
    bytes_put_int(bytes, member->state.memory != NULL);
    if (member->state.memory) {
        Engine *engine;
        TRY(pool_engine(pool, block->shape, &engine));
        engine_pack(engine, member->state.memory, bytes);
    }
    return RAVINE_OK;
}

static int pack_moves(Transfer *transfer) {
    Pool *pool = transfer->pool;
    for (int i = 0; i < pool->member_count; i++)
        if (transfer->moves[i].destination >= 0)
            TRY(pack_member(pool, &pool->setup.model->held[i], &pool->members[i],
                            &transfer->outgoing[transfer->moves[i].destination]));
    return RAVINE_OK;
}

static void drop_moved(Transfer *transfer) {
    Pool *pool = transfer->pool;
    Model *model = pool->setup.model;
    int kept = 0;
    for (int i = 0; i < pool->member_count; i++) {
        if (transfer->moves[i].destination < 0) {
            model->held[kept] = model->held[i];
            pool->members[kept++] = pool->members[i];
        } else {
            free(model->held[i].values);
            free(model->held[i].name);
            member_free(&pool->members[i]);
        }
    }
    transfer->moved = pool->member_count - kept;
    model->held_count = pool->member_count = kept;
}

/* The caller of the library may still refer to its shapes, so only those of a file are freed. */
static int drop_unused_shapes(Transfer *transfer) {
    Model *model = transfer->pool->setup.model;
    bool *used = ARENA_NEW(&transfer->arena, bool, model->shape_count);
    TRY(arena_check(model->context, &transfer->arena));
    for (int i = 0; i < model->held_count; i++)
        used[model->held[i].shape->position] = true;
    for (int s = 0; s < model->shape_count; s++) {
        if (used[s] || model->shapes[s]->shared)
            continue;
        pool_close_engine(transfer->pool, model->shapes[s]);
        if (model->from_file)
            shape_clear(model->shapes[s]);
    }
    return RAVINE_OK;
}

static int unpack_member(Pool *pool, Cursor *cursor) {
    Model *model = pool->setup.model;
    TRY(RESERVE(model->context, pool->members, pool->member_capacity,
                (ptrdiff_t)pool->member_count + 1));
    TRY(block_unpack(model, cursor));
    const Shape *shape = model->held[model->held_count - 1].shape;
    Member *member = &pool->members[pool->member_count++];
    cursor_get(cursor, member, sizeof *member);
    member->kind = kind_of(shape, pool->setup.options->treatment);
    member->state.memory = NULL;
    member->records = NULL;
    TRY(records_unpack(model->context, cursor, &member->records));
    if (!cursor_int(cursor))
        return RAVINE_OK;
    Engine *engine;
    TRY(pool_engine(pool, shape, &engine));
    return engine_unpack(engine, cursor, &member->state.memory);
}

static int by_block_index(const void *left, const void *right) {
    return ((const Block *)left)->index - ((const Block *)right)->index;
}

static int by_member_index(const void *left, const void *right) {
    return ((const Member *)left)->index - ((const Member *)right)->index;
}

static int admit_arrivals(Transfer *transfer) {
    Pool *pool = transfer->pool;
    Cursor cursor = cursor_open(&transfer->incoming);
    if (cursor.left == 0)
        return RAVINE_OK;
    while (cursor.left > 0)
        TRY(unpack_member(pool, &cursor));
    qsort(pool->setup.model->held, (size_t)pool->member_count, sizeof(Block), by_block_index);
    qsort(pool->members, (size_t)pool->member_count, sizeof(Member), by_member_index);
    return RAVINE_OK;
}

static int carry_out_transfer(Transfer *transfer) {
    Pool *pool = transfer->pool;
    Ranks *ranks = pool->setup.ranks;
    for (int i = 0; i < pool->member_count; i++)
        transfer->loads[ranks->rank] += pool->members[i].work;
    ranks_combine(ranks, COMBINE_SUM, transfer->loads, ranks->count);
    if (!is_uneven(pool, transfer->loads))
        return RAVINE_OK;
    plan_moves(transfer);
    TRY(ranks_exchange(ranks, pack_moves(transfer), transfer->outgoing, &transfer->incoming));
    drop_moved(transfer);
    TRY(admit_arrivals(transfer));
    return drop_unused_shapes(transfer);
}

int serve_balance(Pool *pool, Cursor *arguments, Bytes *reply) {
    (void)arguments;
    int count = pool->setup.ranks->count;
    Transfer transfer = {.pool = pool};
    transfer.loads = ARENA_NEW(&transfer.arena, double, count);
    transfer.outgoing = ARENA_NEW(&transfer.arena, Bytes, count);
    transfer.moves = ARENA_NEW(&transfer.arena, Move, pool->member_count);
    int code = ranks_agree(pool->setup.ranks, arena_check(pool->setup.context, &transfer.arena));
    if (code == RAVINE_OK && !transfer.arena.failed)
        code = carry_out_transfer(&transfer);
    for (int rank = 0; transfer.outgoing && rank < count; rank++)
        bytes_free(&transfer.outgoing[rank]);
    bytes_free(&transfer.incoming);
    arena_free(&transfer.arena);
    bytes_put_int(reply, transfer.moved);
    return code;
}

int pool_balance(Pool *pool) {
    if (pool->setup.ranks->count == 1 || pool->setup.options->balance == CHOICE_OFF)
        return RAVINE_OK;
    pool_begin_order(pool, ORDER_BALANCE);
    Cursor replies;
    TRY(pool_give_order(pool, &replies));
    while (replies.left > 0)
        pool->setup.result->blocks_moved += cursor_int(&replies);
    return RAVINE_OK;
}

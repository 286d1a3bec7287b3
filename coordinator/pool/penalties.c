#include "coordinator/pool/penalties.h"

#include "coordinator/pool/records.h"

int serve_raise(Pool *pool, Cursor *arguments, Bytes *reply) {
    Evidence evidence = (Evidence)cursor_int(arguments);
    bool at_centre = cursor_int(arguments);
    Raise raise = {0};
    for (int i = 0; i < pool->member_count; i++) {
        Member *member = &pool->members[i];
        double *penalty = &member->state.penalty, before = *penalty;
        if ((at_centre ? member->centre_excess : member->excess) > 0)
            raise.count += coefficient_raise(pool->setup.model, evidence, 0, penalty);
        raise.at_centre += (*penalty - before) * member->centre_excess / pool->units.cost;
    }
    bytes_put(reply, &raise, sizeof raise);
    return RAVINE_OK;
}

int pool_raise(Pool *pool, Evidence evidence, bool at_centre, Raise *raise) {
    Bytes *order = pool_begin_order(pool, ORDER_RAISE);
    bytes_put_int(order, (int)evidence);
    bytes_put_int(order, at_centre);
    Cursor replies;
    TRY(pool_give_order(pool, &replies));
    *raise = (Raise){0};
    while (replies.left > 0) {
        Raise part;
        cursor_get(&replies, &part, sizeof part);
        raise->count += part.count;
        raise->at_centre += part.at_centre;
    }
    return RAVINE_OK;
}

int serve_lower(Pool *pool, Cursor *arguments, Bytes *reply) {
    (void)reply;
    for (Member *member = pool->members; member < pool->members + pool->member_count; member++) {
        Cursor multiplier = *arguments;
        cursor_skip(&multiplier, (size_t)pool_group_of(pool, member->index) * sizeof(double));
        coefficient_lower(cursor_double(&multiplier), pool->first_penalty, &member->state.penalty);
    }
    return RAVINE_OK;
}

int pool_lower(Pool *pool, const double *multipliers) {
    BYTES_PUT_ARRAY(pool_begin_order(pool, ORDER_LOWER), multipliers, pool->group_count);
    return pool_give_order(pool, NULL);
}

int serve_mark(Pool *pool, Cursor *arguments, Bytes *reply) {
    (void)reply;
    int marks = cursor_int(arguments);
    for (int i = 0; i < pool->member_count; i++) {
        Member *member = &pool->members[i];
        if (marks & MARK_CENTRE)
            member->centre_excess = member->excess;
        if (marks & MARK_BEST)
            records_keep_point(member->records);
    }
    return RAVINE_OK;
}

int pool_mark(Pool *pool, int marks) {
    bytes_put_int(pool_begin_order(pool, ORDER_MARK), marks);
    return pool_give_order(pool, NULL);
}

int serve_anchor(Pool *pool, Cursor *arguments, Bytes *reply) {
    for (int j = 0; j < pool->dimension; j++)
        pool->x[j] = pool->units.column[j] * cursor_double(arguments);
    int without_interior = 0, flat_rows = 0;
    for (int i = 0; i < pool->member_count; i++) {
        const Block *block = &pool->setup.model->held[i];
        Engine *engine;
        bool interior;
        int flat = 0;
        TRY(pool_engine(pool, block->shape, &engine));
        TRY(engine_anchor(engine, block, &pool->members[i].state, pool->x, &interior, &flat));
        without_interior += !interior;
        flat_rows += flat;
    }
    bytes_put_int(reply, without_interior);
    bytes_put_int(reply, flat_rows);
    bytes_put_int(reply, pool->member_count);
    return RAVINE_OK;
}

int pool_anchor(Pool *pool, const double *z, bool *interior, int *flat_rows) {
    BYTES_PUT_ARRAY(pool_begin_order(pool, ORDER_ANCHOR), z, pool->dimension);
    Cursor replies;
    TRY(pool_give_order(pool, &replies));
    *interior = true;
    *flat_rows = 0;
    while (replies.left > 0) {
        *interior &= cursor_int(&replies) == 0;
        *flat_rows += cursor_int(&replies);
        pool->setup.result->block_solves += cursor_int(&replies);
    }
    return RAVINE_OK;
}

int serve_blame(Pool *pool, Cursor *arguments, Bytes *reply) {
    (void)reply;
    int group = cursor_int(arguments);
    double excess = cursor_double(arguments);
    const Model *model = pool->setup.model;
    for (int i = 0; i < model->held_count; i++) {
        const Block *block = &model->held[i];
        char name[BLOCK_NAME_SIZE];
        if (pool_group_of(pool, block->index) == group && block->shape->functions)
            return FAIL(pool->setup.context, RAVINE_CALLBACK_ERROR,
                        "block '%s'%s: the subgradients contradict convexity: a cut lies %.3g "
                        "above a value",
                        block_name(block, name),
                        pool->group_count < model->block_count ? " or another of its group" : "",
                        excess);
    }
    return RAVINE_OK;
}

int pool_blame(Pool *pool, int group, double excess) {
    Bytes *order = pool_begin_order(pool, ORDER_BLAME);
    bytes_put_int(order, group);
    bytes_put_double(order, excess * pool->units.cost);
    return pool_give_order(pool, NULL);
}

typedef struct {
    int index;
    float multiplier;
    double penalty;
} Listing;

int serve_list_penalties(Pool *pool, Cursor *arguments, Bytes *reply) {
    (void)arguments;
    for (int i = 0; i < pool->member_count; i++) {
        const Member *member = &pool->members[i];
        Listing listing = {member->index, member->multiplier, member->state.penalty};
        bytes_put(reply, &listing, sizeof listing);
    }
    return RAVINE_OK;
}

int pool_list_penalties(Pool *pool, double *penalties, double *multipliers) {
    pool_begin_order(pool, ORDER_LIST_PENALTIES);
    Cursor replies;
    TRY(pool_give_order(pool, &replies));
    while (replies.left > 0) {
        Listing listing;
        cursor_get(&replies, &listing, sizeof listing);
        penalties[listing.index] = listing.penalty;
        if (multipliers)
            multipliers[listing.index] = listing.multiplier;
    }
    return RAVINE_OK;
}

int serve_set_penalties(Pool *pool, Cursor *arguments, Bytes *reply) {
    (void)reply;
    for (int i = 0; i < pool->member_count; i++) {
        Cursor penalty = *arguments;
        cursor_skip(&penalty, (size_t)pool->members[i].index * sizeof(double));
        pool->members[i].state.penalty = cursor_double(&penalty);
    }
    return RAVINE_OK;
}

int pool_set_penalties(Pool *pool, const double *penalties) {
    BYTES_PUT_ARRAY(pool_begin_order(pool, ORDER_SET_PENALTIES), penalties,
                    pool->setup.model->block_count);
    return pool_give_order(pool, NULL);
}

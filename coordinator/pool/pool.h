/* The blocks of one rank, at work. Rank 0 gives orders and carries them out like any other rank;
 * the others sit in pool_serve. Functions that give an order are for rank 0 alone. */
#ifndef COORDINATOR_POOL_POOL_H
#define COORDINATOR_POOL_POOL_H

#include "blocks/kinds/engine.h"
#include "coordinator/master/run.h"

/* What is kept for a held block. */
typedef struct {
    int index;
    const Kind *kind;
    BlockState state;
    float excess;        /* at the last point; weighted, and 0 unless a raise could lower it */
    float centre_excess; /* the same at the centre */
    float multiplier;
    float work; /* of its solve in the last sweep */
    struct Records *records;
} Member;

typedef struct {
    RunSetup setup;
    Setting setting;
    int dimension;
    int group_count;
    double total_weight;
    double first_penalty; /* no coefficient is lowered below it */

    Member *members; /* parallel to the model's held blocks */
    int member_count, member_capacity;
    Engine **engines; /* parallel to the model's shapes */
    int engine_count, engine_capacity;

    Arena arena;
    Units units; /* in which the master works: the model's when the run began */
    double *x;
    double *slope; /* of the group being summed; zero between groups */
    int *touched;
    bool *is_touched;
    double *loads; /* on rank 0, each rank's work in the last sweep */

    Bytes order, reply, replies;
    bool dismissed; /* the other ranks have left pool_serve */
} Pool;

/* Local. Brings an all-zero or earlier pool in line with the setup's model. Blocks that were in it
 * keep their penalties and bases. */
int pool_prepare(Pool *pool, const RunSetup *setup);
void pool_free(Pool *pool);

/* Local. The shape's engine, opened at its first use. */
int pool_engine(Pool *pool, const Shape *shape, Engine **engine);
void pool_close_engine(Pool *pool, const Shape *shape);
void member_free(Member *member);

/* Local. For when the cuts that they belong to are gone. */
void pool_forget_records(Pool *pool);

/* What is 1 to the master in a value under this goal. */
static inline double pool_value_unit(const Pool *pool, Goal goal) {
    return goal_has_costs(goal) ? pool->units.cost : pool->setup.model->linking_unit;
}

/* Groups are runs of neighbouring blocks, whatever ranks hold them. */
static inline int pool_group_of(const Pool *pool, int index) {
    return (int)((long long)index * pool->group_count / pool->setup.model->block_count);
}

typedef enum {
    ORDER_LEAVE,
    ORDER_SWEEP,
    ORDER_MEAN,
    ORDER_RAISE,
    ORDER_LOWER,
    ORDER_MARK,
    ORDER_ANCHOR,
    ORDER_BLAME,
    ORDER_LIST_PENALTIES,
    ORDER_SET_PENALTIES,
    ORDER_BALANCE,
    ORDER_SOLUTION
} Order;

/* Carries out an order on one rank. */
typedef int OrderHandler(Pool *pool, Cursor *arguments, Bytes *reply);

/* Begins an order, and returns the bytes to append its arguments to. */
Bytes *pool_begin_order(Pool *pool, Order order);

/* Has every rank carry out the order. `replies` reads theirs in the order of the ranks. */
int pool_give_order(Pool *pool, Cursor *replies);

/* Carries out orders until rank 0 calls pool_dismiss, and returns its code. */
int pool_serve(Pool *pool);
int pool_dismiss(Pool *pool, int code);

#endif

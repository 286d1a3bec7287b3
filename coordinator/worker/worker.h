/* The blocks of one rank, at work. Rank 0 gives orders and carries them out like any other rank;
 * the others sit in worker_serve. Functions that give an order are for rank 0 alone. */
#ifndef COORDINATOR_WORKER_WORKER_H
#define COORDINATOR_WORKER_WORKER_H

#include "blocks/engine/engine.h"
#include "coordinator/task/task.h"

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
} LocalBlock;

typedef struct {
    Task task;
    Setting setting;
    int dimension;
    int sweep_id; /* of the last sweep; on rank 0 */
    int group_count;
    double total_weight;
    bool has_functions, has_iterative; /* f0 or a block on any rank; a block of such a kind */
    bool blocks_are_alike;             /* scenarios of one shape */
    double first_penalty;              /* no coefficient is lowered below it */

    LocalBlock *blocks; /* parallel to the model's held blocks */
    int block_count, block_capacity;
    Engine **engines; /* parallel to the model's shapes */
    int engine_count, engine_capacity;

    Arena arena;
    Units units; /* in which the master works: the model's when the run began */
    double *x;
    double *slope; /* of the group being summed; zero between groups */
    int *touched;
    bool *is_touched;
    double *loads;     /* on rank 0, each rank's work in the last sweep */
    int uneven_sweeps; /* in a row */

    Bytes order, reply, replies;
    bool dismissed; /* the other ranks have left worker_serve */
} Worker;

/* Local. Brings an all-zero or earlier worker in line with the task's model. Blocks that were in it
 * keep their penalties and bases. */
int worker_prepare(Worker *worker, const Task *task);
void worker_free(Worker *worker);

/* Local. The shape's engine, opened at its first use. */
int worker_engine(Worker *worker, const Shape *shape, Engine **engine);
void worker_close_engine(Worker *worker, const Shape *shape);
void local_block_free(LocalBlock *local);

/* Local. For when the cuts that they belong to are gone. */
void worker_forget_records(Worker *worker);

/* What is 1 to the master in a value under this goal. */
static inline double worker_value_unit(const Worker *worker, Goal goal) {
    return goal_has_costs(goal) ? worker->units.cost : worker->task.model->linking_unit;
}

/* Groups are runs of neighbouring blocks, whatever ranks hold them. */
static inline int worker_group_of(const Worker *worker, int index) {
    return (int)((long long)index * worker->group_count / worker->task.model->block_count);
}

/* Local. Does something with each held block in turn, at `position` in the model's list. It may
 * set *work to what it did, in multiplications. */
typedef int BlockVisitor(void *data, int position, double *work);

/* Local. Visits the held blocks, until the deadline passes or another rank raises the alarm. */
int worker_visit_blocks(Worker *worker, BlockVisitor *visit, void *data, bool *cut_short);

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
typedef int OrderHandler(Worker *worker, Cursor *arguments, Bytes *reply);

/* Begins an order, and returns the bytes to append its arguments to. */
Bytes *worker_begin_order(Worker *worker, Order order);

/* Has every rank carry out the order. `replies` reads theirs in the order of the ranks. */
int worker_give_order(Worker *worker, Cursor *replies);

/* Carries out orders until rank 0 calls worker_dismiss, and returns its code. */
int worker_serve(Worker *worker);
int worker_dismiss(Worker *worker, int code);

#endif

/* The outcome of a solve, or its state so far. */
#ifndef COORDINATOR_TASK_RESULT_H
#define COORDINATOR_TASK_RESULT_H

#include <stdbool.h>

typedef enum {
    STATUS_UNSOLVED,
    STATUS_OPTIMAL,
    STATUS_INFEASIBLE,
    STATUS_UNBOUNDED,
    STATUS_LIMIT,
    STATUS_INTERRUPTED,
    STATUS_STALLED
} Status;

typedef struct {
    double total, read, start, blocks, master, bound, waiting;
} Seconds;

/* Values are in the user's sense. A number that is not known is NaN. */
typedef struct {
    Status status;
    char method[64];
    double objective, bound, gap, max_violation; /* of the best point */
    bool is_doubtful; /* its misses may be worth more than the gap leaves */
    int blocks;       /* those with rows or callbacks */
    int sweeps;
    long block_solves, penalty_increases, round_trips, blocks_moved, evaluations;
    Seconds seconds;

    /* The last sweep. */
    const char *phase; /* "" or, say, "sample"; rank 0 only */
    double sweep_value, sweep_violation, largest_penalty;

    double *linking; /* the best point, or NULL */
    /* On rank 0, after a solve: each block's last coefficient, and the least that allows the
     * multipliers of its last cut. NULL if there was no sweep. */
    double *penalties, *multipliers;
    int penalty_count;
} Result;

void result_free_arrays(Result *result);

#endif

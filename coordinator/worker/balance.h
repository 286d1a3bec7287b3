/* Moves blocks from ranks with much counted work to ranks with little. */
#ifndef COORDINATOR_WORKER_BALANCE_H
#define COORDINATOR_WORKER_BALANCE_H

#include "coordinator/worker/worker.h"

/* Before a sweep: balances if the last ones were uneven, and long enough for a move to pay. */
int worker_rebalance(Worker *worker);

/* Evens out the blocks' last work, or before the first sweep a guess from their sizes. A block
 * takes along its basis, its coefficient and its records. */
int worker_balance(Worker *worker);

OrderHandler serve_balance;

#endif

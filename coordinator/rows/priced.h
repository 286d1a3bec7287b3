/* Solves a model with linking rows, through a restatement of it that has linking variables only.
 * Whatever the master finds there is measured again on the original rows. */
#ifndef COORDINATOR_ROWS_PRICED_H
#define COORDINATOR_ROWS_PRICED_H

#include "coordinator/task/task.h"

/* Collective, in place of run_solve. Fills task->result and task->solution, which must not be
 * NULL, in the terms of the user's model. It keeps no run between calls. */
int solve_priced(Task *task);

#endif

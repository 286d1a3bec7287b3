/* A solve by cuts, of a model without linking rows. */
#ifndef COORDINATOR_MASTER_DRIVERS_RUN_H
#define COORDINATOR_MASTER_DRIVERS_RUN_H

#include "coordinator/task/task.h"

typedef struct Run Run;

/* Collective. *run is NULL or an earlier run on this model, which is used to start warm. The
 * caller destroys it, after a failure too. */
int run_solve(const Task *task, Run **run);
void run_destroy(Run *run);

#endif

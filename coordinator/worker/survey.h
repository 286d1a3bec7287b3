/* What is known of all blocks together, whatever ranks hold them. Each function is collective. */
#ifndef COORDINATOR_WORKER_SURVEY_H
#define COORDINATOR_WORKER_SURVEY_H

#include "coordinator/worker/worker.h"

/* Sets the worker's total weight, and its flags about the kinds and shapes of blocks. */
void worker_survey(Worker *worker);

/* A hash of the whole model's data. */
int worker_fingerprint(const Worker *worker, uint64_t *fingerprint);

/* The costs that a penalty competes with, for a natural unit of a variable: the largest in a block,
 * or the master's over the total weight. */
double worker_competing_cost(const Worker *worker);

#endif

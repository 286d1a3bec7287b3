/* The one place that lets a claim stand. Whatever route a solve takes, its solution is measured on
 * the user's own data, and the result gets the status and the figures that this supports. */
#ifndef COORDINATOR_CLAIMS_VERDICT_H
#define COORDINATOR_CLAIMS_VERDICT_H

#include "coordinator/task/task.h"

/* Collective. Fills the task's result, whose counts it adds to, and its solution. */
typedef int Attempt(void *data, const Task *task);

/* Collective. Sets the task's tolerances, and makes attempts with ever tighter ones until a claim
 * holds. If none does, the status is STATUS_STALLED. An attempt that keeps no solution, or whose
 * model has functions, judges its point and bound block by block, by the same rules. */
int solve_to_verdict(Task *task, Attempt *attempt, void *data);

#endif

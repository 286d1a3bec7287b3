/* The one place that lets a claim stand. Whatever route a solve took, its solution is measured on
 * the user's own data, and the result gets the status and the figures that this supports. */
#ifndef COORDINATOR_CLAIMS_VERDICT_H
#define COORDINATOR_CLAIMS_VERDICT_H

#include "coordinator/task/task.h"

/* Collective. A claim that does not hold becomes STATUS_STALLED, and loses a ray or a direction. A
 * run that kept no solution, or that has functions, has judged its point and bound block by block
 * by the same rules, and its result stays as it is. */
int verdict_give(const Task *task);

#endif

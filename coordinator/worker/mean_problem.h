/* The mean-value problem, whose solution is the first point of a run. */
#ifndef COORDINATOR_WORKER_MEAN_PROBLEM_H
#define COORDINATOR_WORKER_MEAN_PROBLEM_H

#include "coordinator/worker/worker.h"

/* Solves the master together with one block that stands for all: the mean of those that share the
 * heaviest shape. Stores the scaled x, or zeros if there is no such block or it has no optimum.
 * *bound is Jensen's lower bound where that holds, and otherwise -INFINITY. */
int solve_mean_problem(Worker *worker, double *z, double *bound);

#endif

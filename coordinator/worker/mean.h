/* The mean of the blocks that share a shape. */
#ifndef COORDINATOR_WORKER_MEAN_H
#define COORDINATOR_WORKER_MEAN_H

#include "coordinator/worker/worker.h"

/* Fills `mean` with the weighted mean of each slot over the shape's blocks, and *weight with their
 * weight. Only rank 0's blocks count unless the shape is shared. */
int worker_mean(Worker *worker, const Shape *shape, double *mean, double *weight);

OrderHandler serve_mean;

#endif

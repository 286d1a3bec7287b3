/* The numbers of a Farkas ray or of a direction of descent. */
#ifndef COORDINATOR_CLAIMS_RAY_H
#define COORDINATOR_CLAIMS_RAY_H

#include "coordinator/task/task.h"

/* Those of one part, and their factor in the whole problem. */
typedef struct {
    double *numbers; /* NULL for zeros */
    int count;
    double weight;
    const double *unit; /* of their rows or columns; NULL in a block with functions */
} Stretch;

/* The parts are the held blocks, then the master and the linking rows. */
Stretch ray_stretch(const Model *model, const Solution *solution, Status status, int part);

/* Collective. Clears the entries that are only rounding beside the largest, in natural units, and
 * then makes the largest 1 in the model's. */
void ray_normalise(const Task *task);

#endif

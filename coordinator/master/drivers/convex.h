/* The driver of a convex model, on rank 0, from its first point to its conclusion. */
#ifndef COORDINATOR_MASTER_DRIVERS_CONVEX_H
#define COORDINATOR_MASTER_DRIVERS_CONVEX_H

#include "coordinator/master/drivers/phase.h"

/* Opens the phase for the least cost. */
int convex_open(Run *run);

/* Fills the result and the solution. With `has_start` the phase's trial point is the start. */
int convex_drive(Run *run, bool has_start);

#endif

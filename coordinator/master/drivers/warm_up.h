/* The warm-up: ever larger samples of the blocks are solved, each from the answer of the last. */
#ifndef COORDINATOR_MASTER_DRIVERS_WARM_UP_H
#define COORDINATOR_MASTER_DRIVERS_WARM_UP_H

#include "coordinator/master/drivers/phase.h"

/* Leaves the phase for the least cost with a better trial point, and with what the steps there have
 * taught. Does nothing where samples would not pay. */
int warm_up(Run *run);

#endif

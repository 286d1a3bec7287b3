/* The phase that looks for a direction on which the cost falls without end. */
#ifndef COORDINATOR_MASTER_DRIVERS_RECESSION_H
#define COORDINATOR_MASTER_DRIVERS_RECESSION_H

#include "coordinator/master/drivers/phase.h"

/* Finds a feasible point and such a direction, or proves that there is none. Sets *status only if
 * that decides the run. */
int decide_boundedness(Run *run, Status *status);

#endif

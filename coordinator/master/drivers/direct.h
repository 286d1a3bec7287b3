/* Laptin's scheme to the letter: the r-algorithm on the penalised function itself, with a sweep at
 * every trial point. The cuts serve only to prove the bound. */
#ifndef COORDINATOR_MASTER_DRIVERS_DIRECT_H
#define COORDINATOR_MASTER_DRIVERS_DIRECT_H

#include "coordinator/master/bundle/bundle.h"

/* In place of bundle_iterate: one run of the r-algorithm, and then a bound. */
int direct_iterate(Bundle *bundle);

#endif

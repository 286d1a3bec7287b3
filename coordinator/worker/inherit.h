/* The weeks of a power-system study, and the scenarios of a split file, each have a shape of their
 * own for their names. Where the patterns agree, a neighbour's basis saves most of a first solve.
 */
#ifndef COORDINATOR_WORKER_INHERIT_H
#define COORDINATOR_WORKER_INHERIT_H

#include "coordinator/worker/worker.h"

/* Local. Finds the engine of the block at `position`. A linear block that was never solved gets the
 * basis of such a block just before it, if there is one. */
int worker_ready_block(Worker *worker, int position, Engine **engine);

#endif

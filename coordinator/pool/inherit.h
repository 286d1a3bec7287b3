/* The weeks of a power-system study, and the scenarios of a split file, each have a shape of their
 * own for their names. Where the patterns agree, a neighbour's basis saves most of a first solve.
 */
#ifndef COORDINATOR_POOL_INHERIT_H
#define COORDINATOR_POOL_INHERIT_H

#include "coordinator/pool/pool.h"

/* Local. Gives a linear block that was never solved the basis of such a block just before it, if
 * there is one. `engine` is the block's own. */
int pool_inherit_basis(Pool *pool, Engine *engine, int position);

#endif

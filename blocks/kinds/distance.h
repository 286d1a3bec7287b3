/* The penalty by projection, for linear and quadratic blocks. Outside its domain a block is solved
 * at the nearest x' inside, for a value Q and a slope g, and has the value
 *     Q + g.(x - x') + penalty |x - x'|. */
#ifndef BLOCKS_KINDS_DISTANCE_H
#define BLOCKS_KINDS_DISTANCE_H

#include "blocks/model/kind.h"

/* A block's memory is that of its own kind. */
const Kind *linear_by_distance_kind(void);
const Kind *quadratic_by_distance_kind(void);

#endif

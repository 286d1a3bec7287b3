/* Convex quadratic blocks, re-solved warm from each block's last active set. */
#ifndef BLOCKS_KINDS_QUADRATIC_H
#define BLOCKS_KINDS_QUADRATIC_H

#include "blocks/model/kind.h"

/* Under the distance treatment it answers with the sum penalty. */
const Kind *quadratic_kind(void);

#endif

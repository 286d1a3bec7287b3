/* Linear blocks, re-solved warm by the dual simplex method. A shape's Hessian is ignored. */
#ifndef BLOCKS_KINDS_LINEAR_H
#define BLOCKS_KINDS_LINEAR_H

#include "blocks/model/kind.h"

/* Under the distance treatment it answers with the sum penalty. */
const Kind *linear_kind(void);

#endif

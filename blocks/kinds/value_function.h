/* Blocks that the user's own solver answers for. */
#ifndef BLOCKS_KINDS_VALUE_FUNCTION_H
#define BLOCKS_KINDS_VALUE_FUNCTION_H

#include "blocks/model/kind.h"

const Kind *value_function_kind(void);

#endif

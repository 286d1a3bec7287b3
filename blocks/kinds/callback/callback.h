/* Blocks given by the user's functions of (x, y). */
#ifndef BLOCKS_KINDS_CALLBACK_CALLBACK_H
#define BLOCKS_KINDS_CALLBACK_CALLBACK_H

#include "blocks/model/kind.h"

const Kind *callback_kind(void);

#endif

/* The recession problem of a quadratic block: a linear block with the further rows Hz = 0. */
#ifndef BLOCKS_KINDS_QUADRATIC_RECESSION_H
#define BLOCKS_KINDS_QUADRATIC_RECESSION_H

#include "blocks/model/kind.h"

/* All zeros is closed. It must not move once it is open. */
typedef struct {
    Shape shape;
    void *engine;
} Recession;

/* Opens `recession` at its first call. */
int recession_solve(Recession *recession, const Setting *setting, const Block *block,
                    const Query *query, Answer *answer);
void recession_close(Recession *recession);

#endif

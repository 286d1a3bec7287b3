/* Checks that the ranks hold one model between them. */
#ifndef COORDINATOR_HANDLE_CENSUS_H
#define COORDINATOR_HANDLE_CENSUS_H

#include "blocks/model/model.h"
#include "coordinator/ranks/ranks.h"

/* Collective. Sets the model's block_count, and *proper to the number of blocks with rows or
 * functions. It is bad input unless each index is held once and all ranks have the same master. */
int take_census(Ranks *ranks, Model *model, int *proper);

#endif

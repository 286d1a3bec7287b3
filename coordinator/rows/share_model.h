/* A model with linking rows, restated without them: each block's part of each such row becomes a
 * linking variable, its share, and the row itself joins X. */
#ifndef COORDINATOR_ROWS_SHARE_MODEL_H
#define COORDINATOR_ROWS_SHARE_MODEL_H

#include "coordinator/task/task.h"

/* Collective. Fills an all-zero model, which the caller clears, after a failure too. Its blocks are
 * pinned, and each has a shape of its own, at the position that the block has in `model`. */
int share_model_build(const Model *model, Ranks *ranks, Model *shared);

/* Collective. Fills an all-zero solution of `model` from one of `shared`. */
int share_model_recover(const Model *model, const Model *shared, Ranks *ranks, const Solution *from,
                        Status status, Solution *solution);

#endif

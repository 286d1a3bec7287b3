/* Blocks on their way to another rank, and hashes that tell whether two models are the same. */
#ifndef BLOCKS_MODEL_TRANSFER_H
#define BLOCKS_MODEL_TRANSFER_H

#include "blocks/model/model.h"

/* Appends the block, and its shape unless that is `shared`. A shape's `functions` cannot travel:
 * a block that has them must stay on its rank. */
void block_pack(const Model *model, const Block *block, Bytes *bytes);

/* Appends the next packed block to model->held, and a shape that came with it to model->shapes.
 * After a failure the model holds no new block. */
int block_unpack(Model *model, Cursor *cursor);

/* A hash of the block's index, weight, sizes and numbers, but not of its names. It is the same
 * whether the numbers come from slots or from a shape of the block's own, so the blocks' hashes
 * may be added up in any order. A shape is hashed once for each revision; after that a block costs
 * a step a slot. `scratch` holds one number a slot. */
uint64_t block_fingerprint(const Model *model, const Block *block, double *scratch);

/* A hash of the sense, the number of blocks, the master and the linking rows. */
uint64_t master_fingerprint(const Model *model);

#endif

/* Reads a model in any format, chosen by its content and its path. */
#ifndef BLOCKS_FORMATS_READ_H
#define BLOCKS_FORMATS_READ_H

#include "blocks/model/model.h"
#include "core/base/options.h"

/* Fills an empty model with the master and the blocks of `share`, in the order of their indices.
 * After a failure the caller clears the model. */
int read_model(Model *model, const char *path, const Options *options, Share share);

#endif

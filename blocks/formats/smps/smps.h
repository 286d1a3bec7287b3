/* Stochastic programs in SMPS. The first stage links, and each subtree below it is a block. */
#ifndef BLOCKS_FORMATS_SMPS_SMPS_H
#define BLOCKS_FORMATS_SMPS_SMPS_H

#include "blocks/model/model.h"
#include "core/base/options.h"

/* Whether `path` is a list or one file of a triple. An .mps file is a core if a time or stoch file
 * lies beside it and no other core does. */
int recognise_smps(Context *context, const char *path, bool *recognised);

/* As read_model. */
int read_smps(Model *model, const char *path, const Options *options, Share share);

#endif

/* Antares-Xpansion studies: a master, subproblems, and a file that says which columns they share.
 */
#ifndef BLOCKS_FORMATS_XPANSION_XPANSION_H
#define BLOCKS_FORMATS_XPANSION_XPANSION_H

#include "blocks/model/model.h"
#include "core/base/options.h"

/* As read_model. Opens only the master and the subproblems of `share`. */
int read_xpansion(Model *model, const char *path, const Options *options, Share share);

#endif

/* The blocks of an MPS or LP file: those of a .dec, those that detection finds, or one. */
#ifndef BLOCKS_FORMATS_STRUCTURE_H
#define BLOCKS_FORMATS_STRUCTURE_H

#include "blocks/formats/program/flat.h"
#include "core/base/options.h"

/* After flat_begin_model: fills the model from the program read from `path`, which it may empty,
 * and logs where the blocks came from. */
int flat_to_model(Flat *flat, const char *path, const Options *options, Share share, Model *model);

#endif

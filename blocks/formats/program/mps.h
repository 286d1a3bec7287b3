/* MPS and QPS files, in fixed or free layout. */
#ifndef BLOCKS_FORMATS_PROGRAM_MPS_H
#define BLOCKS_FORMATS_PROGRAM_MPS_H

#include "blocks/formats/program/flat.h"
#include "blocks/formats/text/text.h"
#include "core/base/options.h"

/* Obeys the options `relax` and `maximize`. Columns and rows keep the file's order, and later N
 * rows stay as free rows. `flat` is all zeros after a failure. Convexity is not checked. */
int read_mps(Context *context, const char *path, const Options *options, Flat *flat);

/* The same from an open file, which it closes. */
int read_mps_text(Text *text, const Options *options, Flat *flat);

#endif

/* CPLEX LP files. */
#ifndef BLOCKS_FORMATS_PROGRAM_LP_H
#define BLOCKS_FORMATS_PROGRAM_LP_H

#include "blocks/formats/program/flat.h"
#include "blocks/formats/text/text.h"
#include "core/base/options.h"

/* Reads an open file, and closes it. Obeys the options `relax` and `maximize`. Columns are in the
 * order of their first mention. `flat` is all zeros after a failure. Convexity is not checked. */
int read_lp_text(Text *text, const Options *options, Flat *flat);

#endif

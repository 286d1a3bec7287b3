/* Xpansion's own model of the second stage, in a master that it saved for a restart: the columns
 * "alpha" and "alpha_0" onwards, the row that adds them up, and the cuts. */
#ifndef BLOCKS_FORMATS_XPANSION_CUTS_H
#define BLOCKS_FORMATS_XPANSION_CUTS_H

#include "blocks/formats/xpansion/study.h"
#include "core/linalg/program.h"

/* Removes them from the master read from `path`, as they would count the second stage twice.
 * `linking` has the master's column for each of the study's variables, and is renumbered. */
int drop_saved_cuts(Context *context, const Study *study, const char *path, int *linking,
                    Program *master);

#endif

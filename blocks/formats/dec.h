/* The .dec files of GCG and SCIP, which name the rows of each block. */
#ifndef BLOCKS_FORMATS_DEC_H
#define BLOCKS_FORMATS_DEC_H

#include "blocks/model/model.h"
#include "blocks/model/partition.h"

#include <stdio.h>

/* Starts a comment that places a column. SCIP knows no section for that, and passes over only what
 * comes before NBLOCKS. */
#define DEC_NOTE "\\ravine "

/* Places the rows and columns that the file lists, in a partition just created for the named
 * program. Blocks keep the file's numbers as their labels. */
int read_dec(Context *context, const char *path, const Program *program, Partition *partition);

/* Writes what splits the model's file, or else its extensive form, into the same blocks. The model
 * must hold all its blocks. */
int write_dec(const Model *model, FILE *file);

#endif

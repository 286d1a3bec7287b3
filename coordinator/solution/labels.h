/* The names of a block's columns and rows in files and messages, made up where it has none. */
#ifndef COORDINATOR_SOLUTION_LABELS_H
#define COORDINATOR_SOLUTION_LABELS_H

#include "blocks/model/model.h"

/* A NULL shape stands for the master, whose rows are those of X and then the linking rows. */
const char *column_label(const Model *model, const Shape *shape, int column,
                         char scratch[BLOCK_NAME_SIZE]);
const char *row_label(const Model *model, const Shape *shape, int row,
                      char scratch[BLOCK_NAME_SIZE]);

#endif

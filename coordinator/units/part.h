/* The sizes of one part's columns and rows, the master's or a shape's, as logarithms to base 2. A
 * row is as large as the geometric mean of its terms. A size that is not yet known is NaN. */
#ifndef COORDINATOR_UNITS_PART_H
#define COORDINATOR_UNITS_PART_H

#include "blocks/model/model.h"
#include "core/base/memory.h"

/* Sizes, with the sum and the count of the estimates for their next values. */
typedef struct {
    double *size, *sum, *count;
} Sizes;

/* The linking variables and then the linking rows, which parts have in common. */
typedef struct {
    int columns, count;
    Sizes sizes;
} Common;

typedef struct {
    Program program; /* a view, with the numbers of a typical block */
    const Sparse *border;
    int linked;
    const int *link; /* NULL for the master, all of whose columns are linking variables */
    double weight;   /* of all the blocks that it stands for */
    float *logarithm, *border_logarithm; /* of each entry; not finite for a zero */
    Sizes columns, rows;
} ScaledPart;

Sizes sizes_new(Arena *arena, int count);

/* Completes a part whose first five fields are set. The caller checks the arena. */
void part_prepare(ScaledPart *part, Arena *arena);

/* What the bounds of a column or a row say of its size, as a logarithm, or NaN. A bound that keeps
 * it from zero is a demand. Any other is a limit, which may stand for no limit at all. */
double demanded_size(double lower, double upper);
double limited_size(double lower, double upper);

/* Estimate each row from its columns, and each column from its rows. Estimates of common sizes are
 * only added up. Unless `revise`, known sizes stay. Each returns how many sizes it has found. */
int part_estimate_rows(ScaledPart *part, Common *common, bool revise);
int part_estimate_columns(ScaledPart *part, Common *common, bool revise);

/* Makes the mean of its estimates each size from `first` up to `end`, and clears them. */
int sizes_settle(Sizes sizes, int first, int end, bool revise);

static inline int part_common_column(const ScaledPart *part, int column) {
    return part->link ? part->link[column] : column;
}

#endif

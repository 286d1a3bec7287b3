/* The dual of one piece of a model with linking rows, as a block whose linking variables are the
 * prices p. For  minimise c.z + z'Hz/2 - p'Bz,  a <= Az <= b,  l <= z <= u,  it is Dorn's
 *     minimise v'Hv/2 - (a or b).y - (l or u).r,   B'p + A'y + r - Hv = c,
 * with one row for each z_j, whose dual is -z_j. */
#ifndef COORDINATOR_ROWS_DUAL_SHAPE_H
#define COORDINATOR_ROWS_DUAL_SHAPE_H

#include "blocks/model/model.h"
#include "core/base/memory.h"

/* Some columns of a program. Either it has all that are in a row or the Hessian, or none. */
typedef struct {
    const Program *program;
    const double *lower, *upper; /* in place of the program's */
    const int *columns;          /* ascending */
    int column_count;
    bool with_rows;
    const Sparse *priced; /* B, for all columns of the program */
    double price_factor;  /* of B */
    const Units *units;   /* of the program, if its remote bounds are to be left out; or NULL */
    bool costless;        /* drops the objective */
} DualPiece;

/* Where the dual shape's own columns come from: first the y, then the v, then the r. */
typedef struct {
    int multiplier_count, point_count;
    int remote_count; /* of the bounds that were left out */
    int *source;      /* the row of each y, then the column of each v */
} Origins;

/* Fills an all-zero shape, and `origins` from the arena. */
int dual_shape_build(Context *context, const DualPiece *piece, Shape *shape, Arena *arena,
                     Origins *origins);

#endif

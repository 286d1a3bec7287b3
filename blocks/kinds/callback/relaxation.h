/* The LP over the kept planes and the block's rows, at fixed x:
 *     minimise F + penalty (H + the summed rows' violations),
 *     F >= each plane of the objective,  H >= 0, each plane of the constraints, each other row. */
#ifndef BLOCKS_KINDS_CALLBACK_RELAXATION_H
#define BLOCKS_KINDS_CALLBACK_RELAXATION_H

#include "blocks/kinds/callback/linearisations.h"

typedef struct {
    const Treated *treated;
    Linearisations *linearisations;
    int fixed;                  /* the variables before this one stay as they are in `centre` */
    const TreatedPoint *centre; /* the record */
    double shortfall;           /* what the conic extension takes from the cost of H */
    double accuracy;
} Relaxation;

/* How far from the centre the LP looks. A cut is never drawn from this box. */
double relaxation_radius(const Relaxation *relaxation);

/* `weights` gets the multipliers of the objective's planes, the constraints' planes and the sides,
 * none negative, and `point` the minimiser. */
int relaxation_solve(const Relaxation *relaxation, double *weights, double *point);

#endif

/* Linking variables that rest on a bound are left out of the interior-point method, whose steps
 * cost the cube of the number that is left. The multipliers then show which must come back. */
#ifndef COORDINATOR_MASTER_INTERIOR_RESTING_H
#define COORDINATOR_MASTER_INTERIOR_RESTING_H

#include "coordinator/master/search.h"

typedef struct {
    int count;     /* of the variables that move */
    int *variable; /* those, ascending */
    int *place;    /* of each linking variable among them, or -1 */
    double *base;  /* the centre, with the resting variables on their bounds */
} Moving;

/* With `rest`, leaves out the variables that search->pressure holds firmly on a bound. */
int moving_choose(const Search *search, bool rest, Arena *arena, Moving *moving);

/* Copies the listed columns of `matrix`, or all, with only the rows of variables that move. */
int moving_restrict(Context *context, const Moving *moving, const Sparse *matrix, int columns,
                    const int *listed, Arena *arena, Sparse *copy);

/* Sets search->pressure to the slope of the Lagrangian at the candidate, from the cuts' weights and
 * the rows' duals. Returns the squared norm of its part that lifts resting variables. */
double moving_measure_pressure(Search *search, const Moving *moving);

#endif

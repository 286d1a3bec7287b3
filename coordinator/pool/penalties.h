/* Orders about the blocks' penalty coefficients and their interior points. */
#ifndef COORDINATOR_POOL_PENALTIES_H
#define COORDINATOR_POOL_PENALTIES_H

#include "blocks/kinds/coefficient.h"
#include "coordinator/pool/pool.h"

typedef struct {
    int count;        /* of blocks raised */
    double at_centre; /* the most that the value there rose by */
} Raise;

/* Raises the coefficient of each block that is violated at the centre, or else at the last
 * point. */
int pool_raise(Pool *pool, Evidence evidence, bool at_centre, Raise *raise);

/* Lowers the coefficients that are far above their group's multiplier. */
int pool_lower(Pool *pool, const double *multipliers);

enum { MARK_CENTRE = 1, MARK_BEST = 2 };

/* Tells the blocks that the last point has become the centre, or the best point, or both. */
int pool_mark(Pool *pool, int marks);

/* Has each block find a strictly feasible point at the scaled point `z`. */
int pool_anchor(Pool *pool, const double *z, bool *interior, int *flat_rows);

/* Fails, naming the block, if the group has one that is given by the user's functions. */
int pool_blame(Pool *pool, int group, double excess);

/* Each array has one number for every block of the model. */
int pool_list_penalties(Pool *pool, double *penalties, double *multipliers);
int pool_set_penalties(Pool *pool, const double *penalties);

OrderHandler serve_raise, serve_lower, serve_mark, serve_anchor, serve_blame;
OrderHandler serve_list_penalties, serve_set_penalties;

#endif

/* Orders about the blocks' penalty coefficients and their interior points. */
#ifndef COORDINATOR_WORKER_PENALTIES_H
#define COORDINATOR_WORKER_PENALTIES_H

#include "blocks/engine/coefficient.h"
#include "coordinator/worker/worker.h"

/* Local. Gives every held block its first coefficient. */
void worker_start_penalties(Worker *worker, double penalty);

/* Raises the coefficient of each block that is violated at the centre, or else at the last
 * point. *centre_rise is the most that the value at the centre rose by. */
int worker_raise(Worker *worker, Evidence evidence, bool at_centre, int *count,
                 double *centre_rise);

/* Lowers the coefficients that are far above their group's multiplier. */
int worker_lower(Worker *worker, const double *multipliers);

enum { MARK_CENTRE = 1, MARK_BEST = 2 };

/* Tells the blocks that the last point has become the centre, or the best point, or both. */
int worker_mark(Worker *worker, int marks);

/* Has each block find a strictly feasible point at the scaled point `z`. */
int worker_anchor(Worker *worker, const double *z, bool *interior, int *flat_rows);

/* Fails, naming the block, if the group has one that is given by the user's functions. */
int worker_blame(Worker *worker, int group, double excess);

/* Each array has one number for every block of the model. */
int worker_list_penalties(Worker *worker, double *penalties, double *multipliers);
int worker_set_penalties(Worker *worker, const double *penalties);

OrderHandler serve_raise, serve_lower, serve_mark, serve_anchor, serve_blame;
OrderHandler serve_list_penalties, serve_set_penalties;

#endif

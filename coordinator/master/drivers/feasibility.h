/* The phases without costs: the least total violation, and the same with tightened rows. */
#ifndef COORDINATOR_MASTER_DRIVERS_FEASIBILITY_H
#define COORDINATOR_MASTER_DRIVERS_FEASIBILITY_H

#include "coordinator/master/drivers/phase.h"

/* Whether some feasible point is known. */
bool run_is_feasible(const Run *run);

/* Finds a feasible point, as the trial point of the phase for the least cost, or a positive lower
 * bound on the total violation. Sets *status only if that decides the run. */
int decide_feasibility(Run *run, Status *status);

/* Sets *status after a phase met a block that is empty, or unbounded wherever it is feasible. */
int decide_by_block(Phase *phase, Status *status);

/* Looks for a point at which every block is strictly feasible, from the user's if there is one, and
 * gives it to the oracle of the phase for the least cost. */
int find_interior(Run *run);

#endif

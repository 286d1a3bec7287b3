/* Writes a solution file. */
#ifndef COORDINATOR_SOLUTION_WRITE_H
#define COORDINATOR_SOLUTION_WRITE_H

#include "coordinator/handle/handle.h"

/* Collective. Writes solver->solution on rank 0, which holds about `piece` of its numbers at a
 * time, or one block's if those are more. */
int solution_write(Solver *solver, const char *path, int piece);

#endif

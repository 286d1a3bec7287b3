/* What ravine_solve needs around a run of the master. All are collective. */
#ifndef COORDINATOR_SOLUTION_SOLUTION_H
#define COORDINATOR_SOLUTION_SOLUTION_H

#include "coordinator/handle/handle.h"
#include "coordinator/task/task.h"

/* Fills `start`, one number a linking variable, from the file of the option "start". It is NaN
 * where the file gives nothing. */
int start_read(Solver *solver, double *start);

/* After a run that filled solver->solution, and before the JSON is written: names the conflict or
 * the direction in the log and in solver->findings (on rank 0), and writes the file of the option
 * "solution". */
int solution_report(Solver *solver);

#endif

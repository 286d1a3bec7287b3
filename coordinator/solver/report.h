/* What a solve tells its user: the log, the trace and the JSON. All three calls are local, and do
 * nothing on ranks other than 0, so the caller agrees on their codes. */
#ifndef COORDINATOR_SOLVER_REPORT_H
#define COORDINATOR_SOLVER_REPORT_H

#include "coordinator/handle/handle.h"

/* Refuses outputs that cannot be written or would replace an input or one another, and opens the
 * trace. */
int report_open(Solver *solver);

/* Logs and traces the result so far. */
void report_sweep(Solver *solver);

/* If `code` is RAVINE_OK, logs the result and puts the files in place; otherwise returns it.
 * Follows every report_open, even one that failed. */
int report_end(Solver *solver, int code);

#endif

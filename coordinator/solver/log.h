/* The lines of a solve's log. */
#ifndef COORDINATOR_SOLVER_LOG_H
#define COORDINATOR_SOLVER_LOG_H

#include "coordinator/handle/handle.h"

/* Sizes and settings. */
void log_opening(Solver *solver);

/* `line` counts from 0, and decides when the columns get a heading. */
void log_sweep(Solver *solver, int line);

/* The result, and where the time went. */
void log_closing(Solver *solver);

#endif

/* The result as JSON. */
#ifndef COORDINATOR_SOLVER_RESULT_JSON_H
#define COORDINATOR_SOLVER_RESULT_JSON_H

#include "coordinator/handle/handle.h"

/* On rank 0, with the C locale in force. */
int result_write_json(Solver *solver, const char *path);

#endif

/* Reads a solution file against its model, and passes one block at a time to an audit. */
#ifndef COORDINATOR_CHECK_SCAN_H
#define COORDINATOR_CHECK_SCAN_H

#include "coordinator/check/audit.h"
#include "coordinator/task/result.h"
#include "core/base/options.h"

/* What the file says of itself. The figures are for the minimised model, and NaN if absent. */
typedef struct {
    Status status;
    bool values, duals; /* whether it has all of them */
    double objective, bound;
} Stated;

/* `model` holds all blocks, and has its units. A file that is not whole, or not this model's, is
 * bad input. The audit's arrays are gone afterwards. */
int scan_solution(const Model *model, const Options *options, const char *path, Stated *claims,
                  Audit *audit);

#endif

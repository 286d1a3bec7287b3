/* The proximal subproblem solved by a minimiser of nonsmooth functions, such as the r-algorithm. */
#ifndef COORDINATOR_MASTER_SOLVERS_MINIMIZER_MINIMIZE_H
#define COORDINATOR_MASTER_SOLVERS_MINIMIZER_MINIMIZE_H

#include "coordinator/master/problem/subproblem.h"
#include "coordinator/task/task.h"
#include "core/minimize/minimizer.h"

typedef struct {
    Minimizer *minimize;
    bool searches_lines; /* it can use an oracle along lines, and starts afresh cheaply on a face */
    const Options *options;
    const UserMethod *user; /* in place of the others; or NULL */
} MinimizerChoice;

int propose_by_minimizer(const MinimizerChoice *choice, const Subproblem *subproblem,
                         SolverMemory *memory, Trial *trial);

#endif

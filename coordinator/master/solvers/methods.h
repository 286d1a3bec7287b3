/* The methods of the master. They differ in how they find the next trial point. */
#ifndef COORDINATOR_MASTER_SOLVERS_METHODS_H
#define COORDINATOR_MASTER_SOLVERS_METHODS_H

#include "coordinator/master/solvers/minimizer/minimize.h"

typedef struct {
    const char *name;
    int matrices; /* dense ones, n by n, that it cannot do without */
    int (*propose)(const Subproblem *subproblem, SolverMemory *memory, Trial *trial);
    MinimizerChoice minimizer; /* which proposes if `propose` is NULL */
    bool shuns_lp;             /* it is for models on which the LP is too slow for a bound */
    bool is_direct; /* it minimises the penalised function itself; see drivers/direct.h */
} Method;

/* The method that the options name, or the default for the model. */
int method_choose(const Task *task, Method *method);

int method_propose(const Method *method, const Subproblem *subproblem, SolverMemory *memory,
                   Trial *trial);

#endif

/* What all master solvers do with a trial point. */
#include "coordinator/master/problem/subproblem.h"

#include "coordinator/master/parameters.h"

SolverMemory solver_memory_new(int n, Arena *arena) {
    return (SolverMemory){ARENA_NEW(arena, double, n), .steepness = FIRST_STEEPNESS};
}

int trial_measure(const Subproblem *subproblem, Trial *trial) {
    double value;
    TRY(master_value(subproblem->master, trial->z, &value));
    trial->decrease = subproblem->value - value;
    return RAVINE_OK;
}

int trial_project(const Subproblem *subproblem, Trial *trial) {
    ProjectionStatus status;
    TRY(region_project(&subproblem->master->region, trial->z, &status));
    if (status != PROJECTION_FOUND)
        vector_copy(subproblem->master->n, subproblem->centre, trial->z);
    return trial_measure(subproblem, trial);
}

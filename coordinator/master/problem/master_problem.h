/* The master problem: minimise f0(z) + the sum of each group's highest cut, over X. It is a view of
 * a cut pool, with its own copy of f0, the polyhedron and the bounds. Its objective is called the
 * model. All is in natural units. */
#ifndef COORDINATOR_MASTER_PROBLEM_MASTER_PROBLEM_H
#define COORDINATOR_MASTER_PROBLEM_MASTER_PROBLEM_H

#include "coordinator/master/cuts/cut_pool.h"
#include "coordinator/master/problem/region.h"

typedef struct {
    Context *context;
    int n;
    Region region;
    CutPool *cuts;
    /* The multipliers that a solver last left: these of the rows, and each cut's `weight`. */
    double *row_dual;
    Bytes tangent_points; /* of a quadratic f0; a tangent's `sweep` is its point's position */
    double *scratch;
    int *identity;
} MasterProblem;

/* The caller frees it, after a failure too. */
int master_create(const Model *model, Goal goal, CutPool *cuts, MasterProblem *master);
void master_free(MasterProblem *master);

/* The model's value at z. Leaves the cuts evaluated there. */
int master_value(MasterProblem *master, const double *z, double *value);

/* Adds the tangent at z of the nonlinear part of f0, if it has one. */
int master_add_tangent(MasterProblem *master, const double *z);

#endif

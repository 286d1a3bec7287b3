/* The n by n Newton matrix that is left once each group's theta is eliminated:
 *     H + uI + sum_sides w a a' + sum_cuts w (slope - mean)(slope - mean)',
 * where `mean` is the group's mean slope under the weights w. */
#ifndef COORDINATOR_MASTER_SOLVERS_INTERIOR_NORMAL_H
#define COORDINATOR_MASTER_SOLVERS_INTERIOR_NORMAL_H

#include "coordinator/master/solvers/interior/problem.h"

typedef struct {
    const InteriorProblem *problem;
    double *matrix; /* by columns; only the lower triangle counts */
    double *mean;
    double *batch; /* rows that wait for BLAS */
    int batch_count;
} Normal;

/* Takes its arrays from `arena`, which the caller checks. */
Normal normal_allocate(const InteriorProblem *problem, Arena *arena);

/* False if the matrix cannot be factorised even with a shifted diagonal. */
bool normal_factorise(Normal *normal, double proximal_weight, const double *weights);
void normal_solve(const Normal *normal, double *vector);

#endif

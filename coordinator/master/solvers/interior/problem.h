/* The proximal problem in the step d of the moving variables, laid out for an interior-point
 * method: minimise  linear.d + d'(H + uI)d/2 + sum theta_g subject to  theta_g - slope_k.d >=
 * offset_k for each cut k of group g,  and base + d in X. Slopes and offsets are taken relative to
 * the group's highest cut at the base. */
#ifndef COORDINATOR_MASTER_SOLVERS_INTERIOR_PROBLEM_H
#define COORDINATOR_MASTER_SOLVERS_INTERIOR_PROBLEM_H

#include "coordinator/master/solvers/interior/moving.h"

/* A group with two or more cuts. Their slopes are dense over the variables that any of them has. */
typedef struct {
    int first, count; /* among the constraints */
    int width;
    int *pattern; /* ascending */
    double *slopes;
} Term;

/* sign (a row of X, or a variable).d >= offset, or = for an equality. */
typedef struct {
    int row, variable; /* one of them is -1 */
    double sign;
    bool equality;
} Constraint;

/* The constraints are the terms' cuts, then the sides. */
typedef struct {
    const Subproblem *subproblem;
    Moving moving;
    int n;
    Sparse rows;     /* of X, as columns */
    Sparse hessian;  /* has no columns where tangents stand for f0 */
    double decrease; /* of the model from the centre to the base */
    double *linear;
    int term_count, cut_count, side_count;
    Term *terms;
    Constraint *sides;
    int *cut; /* in the cuts, of each of the first constraints */
    double *offset;
    Arena arena;
} InteriorProblem;

/* The part of the model that a problem takes. */
typedef struct {
    int since; /* the cuts that have mattered since the pool's clock showed this */
    const double *reduced_gradient; /* by which variables are fixed at their bounds; or NULL */
} Scope;

/* Gives the weight 1 to the cuts that stand alone in their group. The caller frees the arena, after
 * a failure too. */
int interior_problem_create(const Subproblem *subproblem, Scope scope, InteriorProblem *problem);

/* The left sides of all constraints at d, without theta. */
void interior_multiply(const InteriorProblem *problem, const double *d, double *work,
                       double *product);

/* sum += the constraints' normals in d, times `factors`. */
void interior_add_normals(const InteriorProblem *problem, const double *factors, double *work,
                          double *sum);

#endif

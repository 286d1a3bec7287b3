/* A function on a polyhedron, extended to the whole space by an exact penalty. With P the
 * projection and M the coefficient:
 *     classical   f(x)  + M (the largest distance from x to a violated bound or row)
 *     distance    f(x)  + M |x - Px|
 *     projective  f(Px) + M |x - Px|     exact for every M > 0, but not convex */
#ifndef CORE_MINIMIZE_PENALTY_H
#define CORE_MINIMIZE_PENALTY_H

#include "core/base/memory.h"
#include "core/base/options.h"
#include "core/project/projection.h"

typedef struct {
    /* The caller fills these, and zeroes the rest. */
    Context *context;
    int dimension;
    ravine_oracle *function;
    void *data;
    const Program *set; /* NULL for the whole space */
    PenaltyKind kind;
    bool finite_differences;
    double coefficient; /* may change between evaluations */

    long calls; /* of the function */
    /* The best feasible point at which it was called, and its value, or INFINITY. */
    double *best, best_value;
    double best_doubt; /* how much of that value may be rounding */

    Projection *projection;
    Sparse unit_rows; /* the set's rows as columns, each of length 1 or 0 */
    double *row_norms, *nearest, *normal, *shifted, *spare;
    Arena arena;
} PenaltyFunction;

/* Call penalty_function_close after a failure too. */
int penalty_function_open(PenaltyFunction *penalised);
void penalty_function_close(PenaltyFunction *penalised);

/* A ravine_oracle whose data is a PenaltyFunction, and which returns our own codes. */
int penalty_function_evaluate(void *data, const double *x, double *value, double *subgradient);

/* Calls the function at the projection of `x`, if there is one, and gives the subgradient's norm.
 */
int penalty_function_try_projection(PenaltyFunction *penalised, const double *x,
                                    ProjectionStatus *status, double *steepness);

#endif

/* The master's own part of the problem, f0 and X, in natural units: z = x / scale. */
#ifndef COORDINATOR_MASTER_PROBLEM_REGION_H
#define COORDINATOR_MASTER_PROBLEM_REGION_H

#include "blocks/model/kind.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"
#include "core/project/projection.h"

typedef struct {
    Context *context;
    const Model *model;
    const double *scale;
    double value_unit;
    int dimension;

    /* Rows have a norm near 1. Without costs for GOAL_FEASIBILITY; for GOAL_RECESSION it is the
     * part of the recession cone in the unit box on which f0 is linear. */
    Program program;
    Sparse by_rows;     /* the transpose of its matrix */
    double *row_factor; /* what each row was multiplied by, once it was in natural units */
    bool is_cone;       /* for GOAL_RECESSION */
    bool has_callback;  /* f0 has the user's function as a term */

    Projection *projection; /* NULL until it is needed */

    Arena arena;
    double *x, *subgradient, *work;
} Region;

int region_create(const Model *model, Goal goal, Region *region);
void region_free(Region *region);

/* What distances in z are measured against. */
static inline double point_size(int n, const double *z) {
    return larger(vector_max_norm(n, z), 1);
}

static inline bool region_is_linear(const Region *region) {
    return !region->has_callback && !program_is_quadratic(&region->program);
}

/* The quadratic and callback terms of f0. Adds their subgradient to `gradient`. The callback is
 * asked only within the bounds, and extended linearly beyond them. */
int region_curved_cost(Region *region, const double *z, double *value, double *gradient);

/* f0, with its subgradient stored in `gradient`. */
int region_cost(Region *region, const double *z, double *value, double *gradient);

/* Moves z to the nearest point of X, if *status is PROJECTION_FOUND. */
int region_project(Region *region, double *z, ProjectionStatus *status);

/* How far z misses X, as in a block's Answer. Leaves it in `x`, in the model's units. */
void region_judge(Region *region, const double *z, double *violation, double *miss);

/* What the rows that z misses are worth at their duals. */
double region_debt(const Region *region, const double *z, const double *dual);

/* The sum of the distances to the inequalities and bounds that z violates. Adds `factor` times its
 * subgradient to `gradient`. */
double region_excess(const Region *region, const double *z, double factor, double *gradient);

#endif

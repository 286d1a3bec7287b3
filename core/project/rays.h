/* Linear programs that settle what the iterative methods leave open. The simplex method ends them
 * at a vertex, and both kinds of ray are checked here. */
#ifndef CORE_PROJECT_RAYS_H
#define CORE_PROJECT_RAYS_H

#include "core/linalg/program.h"

/* If *decided, either `point` is feasible, or `ray` is a Farkas ray (zero if two bounds cross). */
int find_feasible_point(Context *context, const Program *program, double *point, double *ray,
                        bool *feasible, bool *decided);

/* A direction that the bounds allow, on which the Hessian vanishes and the cost falls. */
int find_descent_ray(Context *context, const Program *program, double *ray, bool *found);

/* Optimal duals for the tangent of the objective at `point`. */
int find_tangent_duals(Context *context, const Program *program, const double *point, double *dual,
                       bool *found);

#endif

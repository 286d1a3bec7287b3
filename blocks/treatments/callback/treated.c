/* Arithmetic on planes and sides, with allowances for its rounding. */
#include "blocks/treatments/callback/treated.h"

#include "core/linalg/vector.h"

#include <float.h>
#include <math.h>

/* Without this allowance a linearisation at a remote point could give a false cut. */
static const double PLANE_ROUNDING = 4 * DBL_EPSILON;

enum { POINT_ROUNDINGS = 4 };

double plane_value(int size, const double *plane, const double *z) {
    return plane[size] + vector_dot(size, plane, z);
}

VECTORISED double plane_terms(int size, const double *plane, const double *z) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int j = 0; j < size; j++)
        sum += fabs(plane[j] * z[j]);
    return sum + fabs(plane[size]);
}

void plane_through(int size, const double *z, double value, double *plane) {
    plane[size] = value - vector_dot(size, plane, z);
    plane[size] -= PLANE_ROUNDING * plane_terms(size, plane, z);
}

/* A sum of n terms is off by at most n eps / 2 of them in any order, for Ravine and for the user.
 * The rest allows for the point's own rounding. */
double side_rounding(const Calls *calls, int side, const double *z) {
    const Sparse *sides = &calls->sides;
    double terms = fabs(calls->offset[side]);
    for (int k = sides->start[side]; k < sides->start[side + 1]; k++)
        terms += fabs(sides->value[k] * z[sides->index[k]]);
    return (sides->start[side + 1] - sides->start[side] + POINT_ROUNDINGS) * DBL_EPSILON * terms;
}

void treated_point_allocate(const Calls *calls, Arena *arena, TreatedPoint *at) {
    *at = (TreatedPoint){.z = ARENA_NEW(arena, double, calls->size),
                         .value = INFINITY,
                         .slope = ARENA_NEW(arena, double, calls->size),
                         .called_at = ARENA_NEW(arena, double, calls->size),
                         .objective_plane = ARENA_NEW(arena, double, calls->size + 1),
                         .constraint_plane =
                             ARENA_NEW(arena, double, constraint_plane_length(calls))};
}

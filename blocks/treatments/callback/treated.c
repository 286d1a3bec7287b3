/* Arithmetic on planes, with an allowance for its rounding. */
#include "blocks/treatments/callback/treated.h"

#include "core/linalg/vector.h"

#include <float.h>
#include <math.h>

/* Without this allowance a linearisation at a remote point could give a false cut. */
static const double PLANE_ROUNDING = 4 * DBL_EPSILON;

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

void treated_point_allocate(const Calls *calls, Arena *arena, TreatedPoint *at) {
    *at = (TreatedPoint){.z = ARENA_NEW(arena, double, calls->size),
                         .value = INFINITY,
                         .slope = ARENA_NEW(arena, double, calls->size),
                         .called_at = ARENA_NEW(arena, double, calls->size),
                         .objective_plane = ARENA_NEW(arena, double, calls->size + 1),
                         .constraint_plane =
                             ARENA_NEW(arena, double, constraint_plane_length(calls))};
}

/* A face of X through the centre: some bounds and rows are held as equalities. A minimiser that
 * keeps to it has fewer dimensions, and fewer kinks to learn. */
#ifndef COORDINATOR_MASTER_SOLVERS_MINIMIZER_FACE_H
#define COORDINATOR_MASTER_SOLVERS_MINIMIZER_FACE_H

#include "coordinator/master/problem/region.h"

typedef struct {
    Region *region;
    bool *held;    /* each variable, then each row */
    int size;      /* its dimension */
    double *basis; /* `size` orthonormal directions, or NULL if nothing is held */
    double *probe;
    int *place; /* of each variable among those that are not held */
    Arena arena;
} Face;

/* Holds the equalities, and whatever is active at `z` unless that is NULL. The caller frees the
 * face, after a failure too. */
int face_create(Region *region, const double *z, Face *face);
void face_free(Face *face);

/* Lets go of the inequalities that a step of `length` from z against `gradient` leaves, once it is
 * projected onto X. */
int face_release(Face *face, const double *z, const double *gradient, double length);

/* Finds the basis for what is held, once that is settled. */
int face_find_basis(Face *face);

/* Between a step in the basis's coordinates and in the linking variables. */
void face_to_space(const Face *face, const double *on_face, double *step);
void face_from_space(const Face *face, const double *step, double *on_face);

#endif

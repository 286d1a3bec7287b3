/* Checks of multipliers, which trust nothing about the method that found them. */
#ifndef CORE_PROJECT_PROOF_H
#define CORE_PROJECT_PROOF_H

#include "core/linalg/program.h"

/* Whether some lower bound, of a column or a row, exceeds its upper bound. */
bool bounds_cross(const Program *program);

/* Sets to zero the values under `share` of the largest. */
void drop_noise(int count, double share, double *values);

/* Whether `ray`, one number a row, is a Farkas ray. Its entries that point to an infinite bound are
 * first set to zero. */
bool proves_empty(const Program *program, double *ray);

/* Wolfe's bound on the optimum: the least of the Lagrangian with `dual`, linearised at z, or
 * -INFINITY. */
double dual_bound(const Program *program, const double *z, const double *dual);

/* What that bound took on trust: the sum of |z_j times its reduced cost|, where this points to an
 * infinite bound. */
double dual_leak(const Program *program, const double *z, const double *dual);

/* The column's product with y. Adds the sizes of its terms to *size. */
double column_terms(const Sparse *matrix, int column, const double *y, double *size);

#endif

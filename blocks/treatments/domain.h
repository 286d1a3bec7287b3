/* Projection of x onto the domain of a polyhedral block: the x at which some y is feasible. */
#ifndef BLOCKS_TREATMENTS_DOMAIN_H
#define BLOCKS_TREATMENTS_DOMAIN_H

#include "blocks/treatments/penalised.h"
#include "core/project/projection.h"

typedef struct {
    const Penalised *penalised;
    Program set;            /* the block in the variables z / unit */
    Projection *projection; /* serves all blocks with the same matrix */
    double *unit, *point, *nearest;
    double work; /* of the last call */
    Arena arena;
} Domain;

/* `penalised` outlives the domain. domain_free is safe after a failure. */
int domain_create(const Penalised *penalised, Domain *domain);
void domain_free(Domain *domain);

/* For the block that is loaded. `z` has its columns: x and a guess of y, and then the nearest x and
 * a y that is feasible there. projection_multipliers then gives the normal or a Farkas ray. */
int domain_project(Domain *domain, double *z, ProjectionStatus *status);

#endif

/* The linearisations that a block solve keeps. They are in (x, y), so they hold at every x. */
#ifndef BLOCKS_KINDS_CALLBACK_LINEARISATIONS_H
#define BLOCKS_KINDS_CALLBACK_LINEARISATIONS_H

#include "blocks/treatments/callback/treated.h"

/* The planes that carried the last cut, which outlast a solve, and then a ring of the latest. */
typedef struct {
    int length; /* of a plane */
    int carrier_count, most_carriers;
    double *carriers;
    int recent_count, most_recent, next;
    double *recent;
} Planes;

typedef struct {
    Planes objective, constraints;
} Linearisations;

void linearisations_allocate(const Calls *calls, Arena *arena, Linearisations *linearisations);
void linearisations_forget(Linearisations *linearisations);

/* Starts empty rings for a solve in `variables` unknowns. They last as long as `arena`. */
void linearisations_start(Linearisations *linearisations, int variables, Arena *arena);

static inline int planes_count(const Planes *planes) {
    return planes->carrier_count + planes->recent_count;
}

static inline const double *planes_get(const Planes *planes, int i) {
    return i < planes->carrier_count
               ? planes->carriers + (size_t)i * planes->length
               : planes->recent + (size_t)(i - planes->carrier_count) * planes->length;
}

void planes_add(Planes *planes, const double *plane);

/* Makes carriers of the planes whose weight is positive. */
void planes_keep(Planes *planes, const double *weights);

#endif

/* A store of the affine minorants that a block's functions have given: first the carriers, on which
 * the last cut rests, and then a ring of the latest. */
#ifndef BLOCKS_KINDS_PLANES_H
#define BLOCKS_KINDS_PLANES_H

#include "core/base/memory.h"

typedef struct {
    int length; /* of a plane */
    int carrier_count, most_carriers;
    double *carriers;
    int recent_count, most_recent, next;
    double *recent;
} Planes;

/* Each part lasts as long as its arena, which the caller checks. A new ring is empty. */
Planes planes_new(int length, int most_carriers, Arena *arena);
void planes_start_ring(Planes *planes, int most_recent, Arena *arena);

static inline int planes_count(const Planes *planes) {
    return planes->carrier_count + planes->recent_count;
}

static inline const double *planes_get(const Planes *planes, int i) {
    return i < planes->carrier_count
               ? planes->carriers + (size_t)i * planes->length
               : planes->recent + (size_t)(i - planes->carrier_count) * planes->length;
}

/* In a full ring it replaces the oldest. */
void planes_add(Planes *planes, const double *plane);

/* Makes carriers of the planes whose weight is positive. */
void planes_keep(Planes *planes, const double *weights);

#endif

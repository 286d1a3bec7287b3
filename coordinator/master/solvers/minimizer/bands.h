/* The hinges that a line search follows. A band holds eight terms side by side, one in each lane of
 * its chunks, so that their highest hinges are found without a branch. */
#ifndef COORDINATOR_MASTER_SOLVERS_MINIMIZER_BANDS_H
#define COORDINATOR_MASTER_SOLVERS_MINIMIZER_BANDS_H

#include "core/base/memory.h"
#include "core/linalg/chunk.h"

typedef struct {
    /* As they are listed: the hinges of each term, the highest first. */
    int term_count, *term_start, *listed;
    int *order, *totals; /* for sorting the terms by length */
    int longest;

    int count, *start; /* of the bands, in chunks */
    int *hinge;        /* in each lane of each chunk; a short term repeats its first */
    Chunk *height;     /* over the term's first hinge, at t = 0 */
    Chunk *rate;       /* the same in t */
    Bits *top;         /* for each band, the chunk of each term's highest hinge */
} Bands;

/* The arrays are the arena's, which the caller checks. No term has more than `longest` hinges. */
Bands bands_new(Arena *arena, int terms, int hinges, int longest);

/* Lays out the listed terms, with the heights that `value` gives their hinges. */
void bands_arrange(Bands *bands, const double *value);

/* Once `rate` holds each hinge's own, makes it relative to its term's first. */
void bands_aim(Bands *bands);

/* Adds the sum of the terms' heights at t, and its slope. */
void bands_probe(const Bands *bands, double t, double *value, double *slope);

/* Makes t the new 0. Lists the highest hinges that give way to others, and counts them. */
int bands_advance(Bands *bands, double t, int *from, int *to);

#endif

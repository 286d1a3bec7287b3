/* A sweep: every block, or a sample of them, solved at one point. */
#ifndef COORDINATOR_POOL_SWEEP_H
#define COORDINATOR_POOL_SWEEP_H

#include "coordinator/pool/pool.h"

/* The first part has every eighth group; which of them changes with the sweep's id. */
typedef enum { PART_ALL, PART_FIRST, PART_REST } Part;

typedef struct {
    Part part;
    int id; /* differs between the sweeps of one pool */
    Goal goal;
    double margin, accuracy, retreat; /* as in a Query */
    int sample;                       /* about how many blocks to solve; 0 for all */
    bool floors;                      /* only gather the blocks' floors, as flat cuts */
    bool record;                      /* keep each block's values and duals */
    double seconds;                   /* left until the time limit */
} SweepRequest;

/* Sums and extremes over the blocks, with their weights. */
typedef struct {
    double cost, paid;            /* the value is their sum */
    double excess;                /* what is paid, for each unit of the coefficients */
    double debt, violation, miss; /* as in an Answer */
    double weight;
    double retreat; /* the least over the violated blocks */
    double largest_penalty;
    double work;
    int solves, raises;
    int violated, failed, empty, unbounded; /* counts of blocks */
    int requests;                           /* REQUEST_* bits met on any rank */
    bool cut_short;
} Tally;

void tally_add(Tally *sum, const Tally *part);

/* The sum over the blocks that one rank holds of one group. In a reply, `count` positions and then
 * as many slopes follow it. */
typedef struct {
    int group; /* -1 ends a rank's pieces, and its Tally follows */
    int count;
    double constant;   /* -INFINITY if a block had no cut */
    double multiplier; /* the largest of the blocks' answers */
    double value;      /* INFINITY unless every block was solved with nothing to penalise */
} Piece;

/* Receives a group's cut in the scaled variables, and its value as in a Piece. */
typedef int CutSink(void *data, const Piece *piece, const int *index, const double *slope);

/* Sweeps at `z`, which like the cuts and the sums is in the pool's units. A sample's sums are
 * scaled up to the weight of all blocks. The sink may be NULL. */
int pool_sweep(Pool *pool, const SweepRequest *request, const double *z, CutSink *sink, void *data,
               Tally *tally);

/* The weight of a block in a sample of about `sample` blocks, or 0 if it is not drawn. Heavy blocks
 * are likelier, and a larger sample contains a smaller one. */
double sample_weight(const Pool *pool, const Block *block, int sample);

/* Adds a slope to the pool's sum for the current group. */
static inline void pool_add_slope(Pool *pool, Piece *piece, int position, double slope) {
    if (!pool->is_touched[position]) {
        pool->is_touched[position] = true;
        pool->touched[piece->count++] = position;
    }
    pool->slope[position] += slope;
}

OrderHandler serve_sweep;

#endif

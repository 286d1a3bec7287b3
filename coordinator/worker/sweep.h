/* A sweep: every block, or a sample of them, solved at one point. */
#ifndef COORDINATOR_WORKER_SWEEP_H
#define COORDINATOR_WORKER_SWEEP_H

#include "coordinator/worker/worker.h"

/* The first part has every eighth group; which of them changes with the sweep's id. */
typedef enum { PART_ALL, PART_FIRST, PART_REST } SweepPart;

typedef struct {
    SweepPart part;
    int id; /* differs between the sweeps of one worker */
    Goal goal;
    double margin, accuracy, retreat; /* as in a Query */
    int sample;                       /* about how many blocks to solve; 0 for all */
    bool floors;                      /* only gather the blocks' floors, as flat cuts */
    bool record;                      /* keep each block's values and duals */
} SweepRequest;

/* Sums and extremes over the blocks, with their weights. */
typedef struct {
    double cost, penalty_term;    /* the value is their sum */
    double excess;                /* the penalty term for each unit of the coefficients */
    double debt, violation, miss; /* as in an Answer */
    double weight;
    double retreat; /* the least over the violated blocks */
    double largest_penalty;
    double work;
    int solves, raises;
    int violated, failed, empty, unbounded; /* counts of blocks */
    int requests;                           /* REQUEST_* bits met on any rank */
    bool cut_short, overdue;
} SweepTotals;

void totals_add(SweepTotals *sum, const SweepTotals *part);

/* The sum over the blocks that one rank holds of one group. In a reply, `count` positions and then
 * as many slopes follow it. */
typedef struct {
    int group; /* -1 ends a rank's pieces, and its SweepTotals follows */
    int count;
    double constant;   /* -INFINITY if a block had no cut */
    double multiplier; /* the largest of the blocks' answers */
    double value; /* with the debts; INFINITY unless all were solved with nothing to penalise */
} GroupCut;

/* Receives a group's cut in the scaled variables, and its value as in a GroupCut. */
typedef int CutSink(void *data, const GroupCut *piece, const int *index, const double *slope);

/* Sweeps at `z`, which like the cuts and the sums is in the worker's units. A sample's sums are
 * scaled up to the weight of all blocks. The sink may be NULL, and so may `z` for the floors. */
int worker_sweep(Worker *worker, const SweepRequest *request, const double *z, CutSink *sink,
                 void *data, SweepTotals *totals);

/* The weight of a block in a sample of about `sample` blocks, or 0 if it is not drawn. Heavy blocks
 * are likelier, and a larger sample contains a smaller one. */
double sample_weight(const Worker *worker, const Block *block, int sample);

/* Adds a slope to the worker's sum for the current group. */
static inline void worker_add_slope(Worker *worker, GroupCut *piece, int position, double slope) {
    if (!worker->is_touched[position]) {
        worker->is_touched[position] = true;
        worker->touched[piece->count++] = position;
    }
    worker->slope[position] += slope;
}

OrderHandler serve_sweep;

#endif

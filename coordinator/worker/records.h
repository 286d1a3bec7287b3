/* What a block keeps so that a solution can be given: its values at the best point, and the duals
 * behind each of its cuts. The multipliers that prove the bound combine those into duals of the
 * whole problem. */
#ifndef COORDINATOR_WORKER_RECORDS_H
#define COORDINATOR_WORKER_RECORDS_H

#include "coordinator/worker/worker.h"

typedef struct Records Records;

/* Notes an answer that counted with `weight` in the sweep `id`. Creates *records if it is NULL. */
int records_add(Context *context, Records **records, const Block *block, int id, double weight,
                const Answer *answer);

/* Each of these accepts NULL. */
void records_keep_point(Records *records);
void records_free(Records *records);
void records_pack(const Records *records, Bytes *bytes);
int records_unpack(Context *context, Cursor *cursor, Records **records);

typedef enum {
    VALUES_NONE,
    VALUES_BEST,
    VALUES_RAY /* of the blocks that were unbounded in the last sweep; zero for the others */
} Values;

typedef struct {
    Values values;
    const BlockSolution *master; /* unscaled */
    bool has_duals;
    const CutWeight *weights; /* ordered by group */
    int weight_count;
    bool farkas; /* the duals are those of the blocks that were empty in the last sweep */
} Recipe;

/* Fills task.solution on every rank. */
int worker_fill_solution(Worker *worker, const Recipe *recipe);

OrderHandler serve_solution;

#endif

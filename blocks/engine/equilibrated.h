/* A polyhedral shape restated in its natural units, with the way there for blocks and queries and
 * the way back for answers. A bound that is remote in those units is left out until it matters, so
 * that a 1e9 which stands for no limit is solved as none. */
#ifndef BLOCKS_ENGINE_EQUILIBRATED_H
#define BLOCKS_ENGINE_EQUILIBRATED_H

#include "blocks/model/kind.h"
#include "core/base/memory.h"

typedef struct {
    const Model *model;
    const Shape *source;
    Shape shape; /* borrows all but its program */
    double *slot_factor, *values;
    int remote_count, varying_count; /* those that differ between blocks come first */
    struct RemoteBound {
        Slot slot;
        int place;    /* among the block's values, if it differs */
        double value; /* NaN if the last block's is not remote */
    } * remote;
    bool shows_remote, needs_remote;
    double *slope, *primal, *dual, *tangent; /* of the last answer */
    Arena arena;
} Equilibrated;

/* equilibrated_free is safe after a failure. */
int equilibrated_create(const Model *model, const Shape *source, Equilibrated *natural);
void equilibrated_free(Equilibrated *natural);

/* The block's values last until the next call. The query's x is left as it is. */
Block equilibrated_block(Equilibrated *natural, const Block *block);
Query equilibrated_query(const Equilibrated *natural, const Query *query);

/* Takes an answer back to the model's units. Its vectors are kept only for a query with `detail`.
 */
void equilibrated_restore(Equilibrated *natural, const Query *query, Answer *answer);

/* Puts the remote bounds into the shape or takes them out, and returns whether that changed it. */
bool equilibrated_show_remote(Equilibrated *natural, bool shown);

/* Whether the answer's point or ray goes beyond a bound that was left out. */
bool equilibrated_passes_remote(const Equilibrated *natural, const Answer *answer);

#endif

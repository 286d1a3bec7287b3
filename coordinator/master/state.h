/* What a run holds. All but the pool is used on rank 0 alone. */
#ifndef COORDINATOR_MASTER_STATE_H
#define COORDINATOR_MASTER_STATE_H

#include "coordinator/master/methods.h"
#include "coordinator/master/search.h"

struct Run {
    Pool pool;
    Search search; /* for the least cost */
    Method method;

    /* What the last solve saw, to tell what a warm one may keep. */
    int revision, layout, treatment;
    bool finished, recorded;
    Units earlier_units; /* its own, or those of the checkpoint */

    uint64_t fingerprint; /* of the model, if there is a checkpoint to write or read */
    double deadline;
    double next_checkpoint;
    int requests; /* REQUEST_* bits that are still to be served */
    int sweep_id;
    int uneven_sweeps; /* in a row */

    double outer_bound; /* from the mean problem or a checkpoint, without multipliers */
    bool feasible;      /* some feasible point is known */
    bool feasibility_checked, recession_checked, interior_checked;
    double *interior; /* the scaled x0 at which every block is strictly feasible */
    bool has_interior, interior_is_strict; /* not strict if some rows have no interior */
    bool has_callback_blocks, blocks_are_alike;
    double start_size;
    double usual_penalty; /* the first coefficient, had the user given none */
    bool has_functions;   /* f0 or a block is given by the user's functions */
};

static inline const RunSetup *run_setup(const Run *run) {
    return &run->pool.setup;
}

static inline const Options *run_options(const Run *run) {
    return run->pool.setup.options;
}

/* Whether the time is up or a stop was requested. */
bool run_must_stop(Run *run);

/* Brings the result up to date with the search for the least cost. */
void run_update_result(Run *run);

/* Tells the caller of the last sweep of `search`. */
int run_observe(Run *run, const Search *search);

#endif

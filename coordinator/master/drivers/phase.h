/* What a run holds, and its phases. A phase is the bundle method towards one goal: the least cost,
 * of all blocks or of a sample, a feasible or an interior point, or a direction of descent. All but
 * the worker is used on rank 0 alone. */
#ifndef COORDINATOR_MASTER_DRIVERS_PHASE_H
#define COORDINATOR_MASTER_DRIVERS_PHASE_H

#include "coordinator/master/bundle/bundle.h"
#include "coordinator/master/drivers/run.h"
#include "coordinator/master/oracle/penalised.h"

/* It must not move while it is open. */
typedef struct {
    Aim aim; /* first, so that its functions can find the phase */
    Run *run;
    const char *name; /* for the log */
    CutPool cuts;
    MasterProblem master;
    PenalisedOracle oracle;
    Bundle bundle;
} Phase;

struct Run {
    Worker worker;
    Method method;
    Phase cost;

    /* What the last solve saw, to tell what a warm one may keep. */
    int revision, layout, treatment;
    bool finished, recorded;
    Units earlier_units; /* its own, or those of the checkpoint */

    uint64_t fingerprint; /* of the model, if there is a checkpoint to write or read */
    double next_checkpoint;

    double outer_bound; /* from the mean problem or a checkpoint, without multipliers */
    bool feasible;      /* some feasible point is known */
    bool feasibility_checked, recession_checked;
    double *interior; /* where the oracles' interior point is kept */
    double start_size;
    double usual_penalty; /* the first coefficient, had the user given none */
};

static inline const Task *run_task(const Run *run) {
    return &run->worker.task;
}

static inline Phase *phase_of(const Bundle *bundle) {
    return (Phase *)bundle->aim;
}

/* The aim needs no `observe`. The caller closes the phase, after a failure too. */
int phase_open(Run *run, const char *name, SweepRequest sweep, Aim aim, Phase *phase);
void phase_close(Phase *phase);

/* Moves the trial point into X. Sets *status if X is empty, with its proof, or no point is found.
 */
int phase_enter_region(Phase *phase, Status *status);

/* Fills the solution from the best point and the bound's multipliers, as far as they are wanted. */
int phase_give_solution(Phase *phase, bool with_values, bool with_duals);

/* Fills it with the rays of the blocks that were empty, or unbounded, at the last point. */
int phase_give_block_rays(Phase *phase);

/* Restates the cuts and the trial and best points, which were found in other units. */
void phase_convert(Phase *phase, const Units *from);

/* progress.c */

/* Brings the result up to date with the phase for the least cost. */
void run_update_result(Run *run);

/* Tells the caller of the last sweep, and saves a checkpoint that is due. */
int run_observe(const Bundle *bundle);

#endif

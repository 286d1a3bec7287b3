/* The usual oracle: a sweep of the penalised blocks on all ranks, or of a sample of them. */
#ifndef COORDINATOR_MASTER_ORACLE_PENALISED_H
#define COORDINATOR_MASTER_ORACLE_PENALISED_H

#include "coordinator/master/oracle/oracle.h"
#include "coordinator/worker/sweep.h"

typedef struct {
    BlockOracle oracle; /* first */
    Worker *worker;
    /* Its goal, margin, sample and whether it records. A sample's cuts hold for the sample alone,
     * and its sweeps are not counted. */
    SweepRequest sweep;
} PenalisedOracle;

/* For rank 0. */
PenalisedOracle penalised_oracle(Worker *worker, SweepRequest request);

#endif

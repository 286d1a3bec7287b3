/* Checkpoints: the master's state and each block's coefficient, whatever ranks hold the blocks.
 * docs/clusters.md has the format. */
#ifndef COORDINATOR_MASTER_DRIVERS_CHECKPOINT_H
#define COORDINATOR_MASTER_DRIVERS_CHECKPOINT_H

#include "coordinator/master/drivers/phase.h"

/* On rank 0. Does nothing if the option "checkpoint" is not set. A file that cannot be written is
 * only a warning, since the run is worth more than its copy. */
int checkpoint_save(Run *run);

/* On rank 0. Reads and verifies the file of the option "resume", and sets the run's groups and
 * earlier units from it. */
int checkpoint_open(Run *run, Bytes *file);

/* On rank 0. Fills the new phase and the blocks' coefficients from the file that was opened. */
int checkpoint_restore(Run *run, const Bytes *file);

#endif

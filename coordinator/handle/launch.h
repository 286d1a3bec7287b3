/* Whether the launcher and MPI agree on the job. */
#ifndef COORDINATOR_HANDLE_LAUNCH_H
#define COORDINATOR_HANDLE_LAUNCH_H

#include "coordinator/ranks/ranks.h"

/* Fails if the ranks are meant to be the whole job, but MPI left this process alone among several
 * that were started. Each of them would solve the whole model and write the same files. Local: it
 * can fail only on a single rank. */
int launch_check(const Ranks *ranks);

#endif

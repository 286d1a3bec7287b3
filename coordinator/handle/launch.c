/* Solvers on a communicator, and the signs that a launcher leaves. */
#include "coordinator/handle/launch.h"

#include "coordinator/handle/handle.h"
#include "core/base/memory.h"
#include "ravine/mpi.h"

#include <stdlib.h>

ravine_solver *ravine_create_mpi(MPI_Comm communicator) {
    /* The ranks meet before the solver exists, so that they can agree that it does not. */
    Context context = {0};
    Ranks ranks;
    if (ranks_open(&context, &communicator, &ranks) != RAVINE_OK)
        return NULL;
    Solver *solver = ravine_create();
    if (ranks_agree(&ranks, solver ? RAVINE_OK : RAVINE_NO_MEMORY) != RAVINE_OK || !solver) {
        ravine_destroy(solver);
        ranks_close(&ranks);
        return NULL;
    }
    solver->ranks = ranks;
    solver->ranks.context = &solver->context;
    return solver;
}

/* The number in a variable of the environment, or 0. */
static long count_in(const char *name) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

/* A batch script has Slurm's other variables too, but this one only comes from srun. */
static long slurm_tasks(void) {
    return count_in("SLURM_STEP_NUM_TASKS");
}

/* The processes that the launcher started. Slurm's count comes last: mpirun starts its daemons
 * with srun, and its ranks inherit the number of those. */
static long launched_count(void) {
    static const char *const SIZES[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"};
    for (int i = 0; i < COUNT_OF(SIZES); i++)
        if (count_in(SIZES[i]) > 0)
            return count_in(SIZES[i]);
    return slurm_tasks();
}

int ravine_launched(void) {
    /* Open MPI; srun with PMIx; MPICH, Intel MPI and srun with PMI-2; MVAPICH; Cray's aprun. */
    static const char *const SIGNS[] = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",  "PMI_RANK", "PMI_ID",
                                        "MV2_COMM_WORLD_SIZE",  "ALPS_APP_PE"};
    for (int i = 0; i < COUNT_OF(SIGNS); i++)
        if (getenv(SIGNS[i]))
            return 1;
    return slurm_tasks() > 1;
}

int launch_check(const Ranks *ranks) {
    long count = launched_count();
    if (!ranks->is_world || ranks->count > 1 || count <= 1)
        return RAVINE_OK;
    return FAIL(ranks->context, RAVINE_BAD_INPUT,
                "%ld processes were started, but MPI did not join them, so each would solve the "
                "whole model alone; use %sthe mpirun of the MPI that Ravine was built with",
                count, slurm_tasks() == count ? "srun --mpi=pmix (--mpi=pmi2 for MPICH), or " : "");
}

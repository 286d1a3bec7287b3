/* The threads that BLAS and CHOLMOD may use. Both are settings of the whole process, so a solve
 * puts them back when it ends. */
#ifndef COORDINATOR_HANDLE_THREADS_H
#define COORDINATOR_HANDLE_THREADS_H

#include "core/base/context.h"

typedef struct {
    int blas, openmp_levels;
} Threads;

/* Fails if BLAS cannot have the memory for so many threads. Either way it stores the settings that
 * threads_restore is to put back. */
int threads_limit(Context *context, int count, Threads *before);
void threads_restore(Threads before);

#endif

#include "coordinator/cli/memory_limit.h"

#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

extern char **environ;

bool memory_is_limited(void) {
    struct rlimit space, data;
    return getrlimit(RLIMIT_AS, &space) == 0 && getrlimit(RLIMIT_DATA, &data) == 0 &&
           (space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY);
}

/* As it loads, OpenBLAS starts a thread for each core, and one that cannot map its 128 MB tries for
 * ever. Only the environment prevents that, and the C library discards changes that are made so
 * early, so the command starts itself again. A solve adds the threads that --threads asks for, once
 * it knows that they fit. */
static void restart_with_one_thread(int argc, char **argv, char **environment) {
    static const char NAME[] = "OPENBLAS_NUM_THREADS";
    (void)argc;
    /* A program that is started by naming its loader has no loader of its own, and cannot repeat
     * that call. */
    if (!memory_is_limited() || !getauxval(AT_BASE))
        return;
    environ = environment;
    const char *threads = getenv(NAME);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is how the kernel passes the name
    const char *program = (const char *)getauxval(AT_EXECFN);
    if (program && (!threads || strcmp(threads, "1") != 0) && setenv(NAME, "1", 1) == 0)
        execv(program, argv);
}

/* Runs before any library's own start. */
__attribute__((used, section(".preinit_array"))) static void (*const RESTART)(
    int, char **, char **) = restart_with_one_thread;

/* As it loads, OpenBLAS maps 128 MB for each core, and some versions try for ever if they cannot.
 * So the work here is done before any library starts. A solve adds the threads that --threads asks
 * for, once it knows that they fit. */
#include "coordinator/cli/memory_limit.h"

#include "coordinator/cli/command.h"

#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

enum { BUFFER_BYTES = 129 << 20 }; /* one thread's, rounded up */

extern char **environ;
int openblas_get_num_threads(void) __attribute__((weak)); /* NULL with any other BLAS */

bool memory_is_limited(void) {
    struct rlimit space, data;
    return getrlimit(RLIMIT_AS, &space) == 0 && getrlimit(RLIMIT_DATA, &data) == 0 &&
           (space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY);
}

static void require_one_buffer(void) {
    void *volatile room =
        malloc(BUFFER_BYTES); /* a compiler may assume that unused memory exists */
    if (!room) {
        fputs("out of memory: the limit (ulimit -v or -d) leaves no room for OpenBLAS\n", stderr);
        _exit(EXIT_SYSTEM);
    }
    free(room);
}

/* Whether that changed it. */
static bool set_to_one(const char *name) {
    const char *value = getenv(name);
    return !(value && strcmp(value, "1") == 0) && setenv(name, "1", 1) == 0;
}

/* Only the environment keeps OpenBLAS to one thread, and the C library discards changes that are
 * made this early. So the command starts itself again, unless it was run by naming its loader. */
static void restart_with_one_thread(char **argv) {
    bool changed = set_to_one("OPENBLAS_NUM_THREADS");
    changed |= set_to_one("OMP_NUM_THREADS"); /* which its builds for OpenMP read instead */
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is how the kernel passes the name
    const char *program = (const char *)getauxval(AT_EXECFN);
    if (changed && program && getauxval(AT_BASE))
        execv(program, argv);
}

static void prepare(int argc, char **argv, char **environment) {
    (void)argc;
    if (!openblas_get_num_threads || !memory_is_limited())
        return;
    environ = environment;
    restart_with_one_thread(argv);
    require_one_buffer();
}

__attribute__((used, section(".preinit_array"))) static void (*const PREPARE)(int, char **,
                                                                              char **) = prepare;

/* Sets and restores the thread counts of BLAS and OpenMP. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): RTLD_DEFAULT and MAP_ANONYMOUS
#include "coordinator/handle/threads.h"

#include "core/base/memory.h"
#include "core/linalg/lapack.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { UNCHANGED = -1, MEGABYTE = 1 << 20 };

/* What OpenBLAS maps for each thread on x86-64, where it is largest, rounded up. */
enum { BUFFER_MEGABYTES = 129 };

/* OpenBLAS gives a sum of vectors to all its threads from 10,001 entries on. */
enum { SHARED_LENGTH = 1 << 14 };

/* NULL unless OpenBLAS is loaded. RTLD_DEFAULT also searches the dependencies of a Ravine that was
 * loaded privately, as Python loads it. */
static void *find(const char *name) {
    return dlsym(RTLD_DEFAULT, name);
}

static int get(const char *name) {
    int (*getter)(void);
    *(void **)&getter = find(name);
    return getter ? getter() : UNCHANGED;
}

static void set(const char *name, int value) {
    void (*setter)(int);
    *(void **)&setter = find(name);
    if (setter && value != UNCHANGED)
        setter(value);
}

static Threads current(void) {
    return (Threads){get("openblas_get_num_threads"), get("omp_get_max_active_levels")};
}

static void apply(Threads wanted) {
    if (wanted.blas != current().blas)
        set("openblas_set_num_threads", wanted.blas);
    set("omp_set_max_active_levels", wanted.openmp_levels);
}

static bool is_limited(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

static size_t stack_size(void) {
    pthread_attr_t defaults;
    size_t size = 0;
    if (pthread_attr_init(&defaults) == 0) {
        pthread_attr_getstacksize(&defaults, &size);
        pthread_attr_destroy(&defaults);
    }
    return size;
}

/* The caller needs a buffer, and each thread that has yet to start a buffer and a stack. */
static int require_room(Context *context, int new_threads) {
    size_t buffer = (size_t)BUFFER_MEGABYTES * MEGABYTE;
    size_t size = buffer + (size_t)new_threads * (buffer + stack_size());
    void *room = mmap(NULL, size, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (room == MAP_FAILED)
        return FAIL(context, RAVINE_NO_MEMORY,
                    "out of memory: the limit (ulimit -v or -d) does not leave the %zu MB that "
                    "OpenBLAS reserves%s",
                    size / MEGABYTE, new_threads > 0 ? "; fewer --threads need less" : "");
    munmap(room, size);
    return RAVINE_OK;
}

/* Gives every thread some work, so that it takes its buffer, which it keeps. */
static void take_buffers(double *zeros) {
    const int one = 1, length = SHARED_LENGTH;
    double unit = 1;
    int info;
    dpotrf_("L", &one, &unit, &one, &info, 1);
    daxpy_(&length, &unit, zeros, &one, zeros + length, &one);
}

/* OpenBLAS retries a mapping that fails for ever. So under a limit it gets its buffers at once,
 * while there is known to be room. */
static int apply_within_limit(Context *context, Threads wanted, int running) {
    double *zeros = NEW(double, 2 * (ptrdiff_t)SHARED_LENGTH);
    if (!zeros)
        return FAIL_MEMORY(context);
    int code = require_room(context, wanted.blas > running ? wanted.blas - running : 0);
    if (code == RAVINE_OK) {
        apply(wanted);
        take_buffers(zeros);
    }
    free(zeros);
    return code;
}

int threads_limit(Context *context, int count, Threads *before) {
    *before = current();
    /* CHOLMOD names its own number of OpenMP threads, and only allowing no team overrides it. */
    Threads wanted = {count, count == 1 ? 0 : UNCHANGED};
    if (before->blas != UNCHANGED && (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)))
        return apply_within_limit(context, wanted, before->blas);
    apply(wanted);
    return RAVINE_OK;
}

void threads_restore(Threads before) {
    apply(before);
}

/* Watches the standard streams for writes that fail. */
#include "coordinator/cli/streams.h"

#include "coordinator/cli/command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

void streams_prepare(void) {
    /* The number of a closed stream would go to the next file opened, and the log into that file.
     * The stand-in is open the wrong way, so that using it still fails. */
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    /* A write past `ulimit -f` then fails like any other, and its unfinished file is removed. */
    signal(SIGXFSZ, SIG_IGN);
}

/* A network file system may hold an error back until a descriptor is closed. */
static bool flush_output(void) {
    if (fflush(stdout) != 0)
        return false;
    int copy = dup(STDOUT_FILENO);
    return copy < 0 || close(copy) == 0;
}

int streams_finish(int status) {
    bool flushed = flush_output();
    if ((flushed && !ferror(stdout)) || status > EXIT_NOT_OPTIMAL)
        return status;
    /* The stream remembers that an earlier write failed, but not why. */
    fprintf(stderr, "cannot write to standard output: %s\n",
            flushed ? "some of it was lost" : strerror(errno));
    return EXIT_SYSTEM;
}

/* Settings that shorten the start and the end of the libraries. */
#include "coordinator/cli/startup.h"

#include <mpi.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* MPI_Init opens the launcher's connection among its first descriptors. */
enum { EARLY_DESCRIPTORS = 64 };

static bool all_ranks_are_local(void) {
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *local = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    return all && local && strcmp(all, local) == 0;
}

/* On one node Open MPI ends up with ob1 over shared memory, but only after it has probed for
 * fabrics for a fifth of a second, or in version 5 for a whole one. A choice that the user made
 * stands. */
void startup_before_mpi(void) {
    if (!all_ranks_are_local() || getenv("OMPI_MCA_mtl"))
        return;
    setenv("OMPI_MCA_pml", "ob1", 0);
#if defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION >= 5
    setenv("OMPI_MCA_btl", "self,sm", 0);
#endif
}

static bool is_loopback_connection(int descriptor) {
    struct sockaddr_in peer;
    socklen_t size = sizeof peer;
    return getpeername(descriptor, (struct sockaddr *)&peer, &size) == 0 &&
           peer.sin_family == AF_INET && ntohl(peer.sin_addr.s_addr) == INADDR_LOOPBACK;
}

/* MPI_Finalize sends the launcher two small messages in a row over TCP, and Nagle's algorithm
 * holds the second for 40 ms. */
void startup_after_mpi(void) {
    const int on = 1;
    for (int descriptor = STDERR_FILENO + 1; descriptor < EARLY_DESCRIPTORS; descriptor++)
        if (is_loopback_connection(descriptor))
            setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

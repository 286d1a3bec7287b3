/* The ranks of one solver: MPI, or a single process that never calls it.
 * Functions are collective unless marked. Those that take a `code` agree on it first, so that
 * a failure on one rank is returned by all of them, with its message. */
#ifndef COORDINATOR_RANKS_RANKS_H
#define COORDINATOR_RANKS_RANKS_H

#include "core/base/bytes.h"

typedef struct {
    Context *context;
    int rank, count;
    bool is_world; /* opened on MPI_COMM_WORLD */
    long round_trips;
    double seconds;    /* spent in collectives, waiting included */
    struct Link *link; /* NULL without MPI */
} Ranks;

typedef enum { COMBINE_SUM, COMBINE_MAX, COMBINE_MIN } Combine;

Ranks ranks_alone(Context *context);

/* `communicator` points to an MPI_Comm, which is duplicated. */
int ranks_open(Context *context, const void *communicator, Ranks *ranks);
void ranks_close(Ranks *ranks);

/* The code of the lowest rank that failed, or RAVINE_OK. */
int ranks_agree(Ranks *ranks, int code);

/* Leaves the same result on every rank. */
void ranks_combine(Ranks *ranks, Combine how, double *values, int count);

/* From `root`, into memory of the same size on every rank. */
void ranks_broadcast(Ranks *ranks, int root, void *data, size_t size);

/* Replaces `bytes` on the other ranks with those of `root`. */
int ranks_broadcast_bytes(Ranks *ranks, int code, int root, Bytes *bytes);

/* Fills `all` on rank 0 with every rank's bytes, in the order of the ranks. Fails if `mine` ran out
 * of memory. */
int ranks_gather(Ranks *ranks, int code, const Bytes *mine, Bytes *all);

/* Sends outgoing[r] to rank r, and fills `incoming` with what arrives, in the ranks' order. */
int ranks_exchange(Ranks *ranks, int code, const Bytes *outgoing, Bytes *incoming);

/* Local. A rank that has failed in a long task tells the others, which may then give theirs up.
 * Its next collective call must be one that takes its code. */
void ranks_raise_alarm(Ranks *ranks);
bool ranks_alarmed(Ranks *ranks);

static inline bool ranks_lead(const Ranks *ranks) {
    return ranks->rank == 0;
}

#endif

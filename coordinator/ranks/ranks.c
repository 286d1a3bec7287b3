/* The calls of MPI, and what stands in for them on one rank. */
#include "coordinator/ranks/ranks.h"

#include "core/base/memory.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>

enum { ALARM_TAG = 1 };

/* The most that one message carries: MPI counts in ints. */
static const size_t LARGEST_MESSAGE = INT_MAX;

struct Link {
    MPI_Comm communicator;
    bool raised_alarm;
    int *sizes, *offsets; /* of what each rank sends here */
    int *sent_sizes, *sent_offsets;
};

Ranks ranks_alone(Context *context) {
    return (Ranks){.context = context, .count = 1};
}

int ranks_open(Context *context, const void *communicator, Ranks *ranks) {
    *ranks = ranks_alone(context);
    MPI_Comm copy;
    int rank, count;
    if (MPI_Comm_dup(*(const MPI_Comm *)communicator, &copy) != MPI_SUCCESS)
        return FAIL(context, RAVINE_SYSTEM_ERROR, "cannot duplicate the communicator");
    MPI_Comm_set_errhandler(copy, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(copy, &rank);
    MPI_Comm_size(copy, &count);
    struct Link *link = NEW(struct Link, 1);
    int *table = NEW(int, 4 * (ptrdiff_t)count), failed = !link || !table;
    MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, copy);
    if (failed || !link || !table) {
        free(link);
        free(table);
        MPI_Comm_free(&copy);
        return FAIL_MEMORY(context);
    }
    *link = (struct Link){.communicator = copy, .sizes = table, .offsets = table + count};
    link->sent_sizes = link->offsets + count;
    link->sent_offsets = link->sent_sizes + count;
    *ranks = (Ranks){.context = context, .rank = rank, .count = count, .link = link};
    ranks->is_world = *(const MPI_Comm *)communicator == MPI_COMM_WORLD;
    return RAVINE_OK;
}

void ranks_close(Ranks *ranks) {
    if (ranks->link) {
        int finalized;
        MPI_Finalized(&finalized);
        if (!finalized)
            MPI_Comm_free(&ranks->link->communicator);
        free(ranks->link->sizes);
        free(ranks->link);
    }
    *ranks = ranks_alone(ranks->context);
}

static void account(Ranks *ranks, double start) {
    ranks->round_trips++;
    ranks->seconds += clock_seconds() - start;
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): a freed request needs no wait
void ranks_raise_alarm(Ranks *ranks) {
    if (ranks->count == 1 || ranks->link->raised_alarm)
        return;
    ranks->link->raised_alarm = true;
    for (int rank = 0; rank < ranks->count; rank++) {
        if (rank == ranks->rank)
            continue;
        MPI_Request request;
        MPI_Isend(NULL, 0, MPI_BYTE, rank, ALARM_TAG, ranks->link->communicator, &request);
        MPI_Request_free(&request);
    }
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

bool ranks_alarmed(Ranks *ranks) {
    int arrived = 0;
    if (ranks->count > 1)
        MPI_Iprobe(MPI_ANY_SOURCE, ALARM_TAG, ranks->link->communicator, &arrived,
                   MPI_STATUS_IGNORE);
    return arrived;
}

static void clear_alarms(struct Link *link) {
    int mine = link->raised_alarm, all;
    MPI_Allreduce(&mine, &all, 1, MPI_INT, MPI_SUM, link->communicator);
    for (int i = mine; i < all; i++)
        MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, ALARM_TAG, link->communicator,
                 MPI_STATUS_IGNORE);
    link->raised_alarm = false;
}

int ranks_agree(Ranks *ranks, int code) {
    if (ranks->count == 1)
        return code;
    double start = clock_seconds();
    int failed = code == RAVINE_OK ? ranks->count : ranks->rank;
    MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MIN, ranks->link->communicator);
    account(ranks, start);
    if (failed < ranks->count) {
        clear_alarms(ranks->link);
        ranks_broadcast(ranks, failed, &code, sizeof code);
        ranks_broadcast(ranks, failed, ranks->context->message, MESSAGE_SIZE);
    }
    return code;
}

void ranks_combine(Ranks *ranks, Combine how, double *values, int count) {
    if (ranks->count == 1 || count == 0)
        return;
    double start = clock_seconds();
    MPI_Op operation = how == COMBINE_SUM ? MPI_SUM : how == COMBINE_MAX ? MPI_MAX : MPI_MIN;
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, ranks->link->communicator);
    account(ranks, start);
}

void ranks_broadcast(Ranks *ranks, int root, void *data, size_t size) {
    for (size_t done = 0; ranks->count > 1 && done < size; done += LARGEST_MESSAGE) {
        double start = clock_seconds();
        size_t piece = size - done < LARGEST_MESSAGE ? size - done : LARGEST_MESSAGE;
        MPI_Bcast((char *)data + done, (int)piece, MPI_BYTE, root, ranks->link->communicator);
        account(ranks, start);
    }
}

static int resize(Context *context, Bytes *bytes, size_t size) {
    bytes_clear(bytes);
    bytes_extend(bytes, size);
    return bytes_check(context, bytes);
}

int ranks_broadcast_bytes(Ranks *ranks, int code, int root, Bytes *bytes) {
    size_t size = bytes->size;
    ranks_broadcast(ranks, root, &size, sizeof size);
    if (code == RAVINE_OK && ranks->rank == root)
        code = bytes_check(ranks->context, bytes);
    else if (code == RAVINE_OK)
        code = resize(ranks->context, bytes, size);
    TRY(ranks_agree(ranks, code));
    ranks_broadcast(ranks, root, bytes->data, size);
    return RAVINE_OK;
}

static int too_large(Context *context) {
    return FAIL(context, RAVINE_SYSTEM_ERROR, "a message between ranks exceeds 2 GB");
}

/* Makes room for the pieces whose sizes have arrived. */
static int prepare_receipt(Ranks *ranks, Bytes *bytes) {
    size_t total = 0;
    for (int rank = 0; rank < ranks->count; rank++) {
        ranks->link->offsets[rank] = (int)total;
        total += (size_t)ranks->link->sizes[rank];
        if (total > LARGEST_MESSAGE)
            return too_large(ranks->context);
    }
    return resize(ranks->context, bytes, total);
}

static int check_message(Context *context, int code, const Bytes *bytes) {
    TRY(code);
    return bytes->size > LARGEST_MESSAGE ? too_large(context) : bytes_check(context, bytes);
}

int ranks_gather(Ranks *ranks, int code, const Bytes *mine, Bytes *all) {
    code = check_message(ranks->context, code, mine);
    if (ranks->count == 1) {
        TRY(code);
        bytes_clear(all);
        bytes_put(all, mine->data, mine->size);
        return bytes_check(ranks->context, all);
    }
    struct Link *link = ranks->link;
    int size = code == RAVINE_OK ? (int)mine->size : 0;
    double start = clock_seconds();
    MPI_Gather(&size, 1, MPI_INT, link->sizes, 1, MPI_INT, 0, link->communicator);
    account(ranks, start);
    if (code == RAVINE_OK && ranks_lead(ranks))
        code = prepare_receipt(ranks, all);
    TRY(ranks_agree(ranks, code));
    start = clock_seconds();
    MPI_Gatherv(mine->data, size, MPI_BYTE, ranks_lead(ranks) ? all->data : NULL, link->sizes,
                link->offsets, MPI_BYTE, 0, link->communicator);
    account(ranks, start);
    return RAVINE_OK;
}

static int join_outgoing(Ranks *ranks, const Bytes *outgoing, Bytes *joined) {
    for (int rank = 0; rank < ranks->count; rank++) {
        TRY(bytes_check(ranks->context, &outgoing[rank]));
        ranks->link->sent_offsets[rank] = (int)joined->size;
        ranks->link->sent_sizes[rank] = (int)outgoing[rank].size;
        bytes_put(joined, outgoing[rank].data, outgoing[rank].size);
    }
    return check_message(ranks->context, RAVINE_OK, joined);
}

static int exchange_joined(Ranks *ranks, const Bytes *joined, Bytes *incoming) {
    struct Link *link = ranks->link;
    double start = clock_seconds();
    MPI_Alltoall(link->sent_sizes, 1, MPI_INT, link->sizes, 1, MPI_INT, link->communicator);
    account(ranks, start);
    TRY(ranks_agree(ranks, prepare_receipt(ranks, incoming)));
    start = clock_seconds();
    MPI_Alltoallv(joined->data, link->sent_sizes, link->sent_offsets, MPI_BYTE, incoming->data,
                  link->sizes, link->offsets, MPI_BYTE, link->communicator);
    account(ranks, start);
    return RAVINE_OK;
}

int ranks_exchange(Ranks *ranks, int code, const Bytes *outgoing, Bytes *incoming) {
    if (ranks->count == 1)
        return code == RAVINE_OK ? ranks_gather(ranks, code, outgoing, incoming) : code;
    Bytes joined = {0};
    code = ranks_agree(ranks, code == RAVINE_OK ? join_outgoing(ranks, outgoing, &joined) : code);
    if (code == RAVINE_OK)
        code = exchange_joined(ranks, &joined, incoming);
    bytes_free(&joined);
    return code;
}

#include "cluster/ranks.h"

#include <math.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

enum { STREAM_TAG = 1, NOTE_TAG = 2, LONGEST_MESSAGE = 1 << 30 };

/* ---- Starting ---- */

/* SLURM_PROCID is no sign, as a batch script has it too; and Open MPI aborts under plain PMI. */
static const char *launcher_rank(void)
{
    static const char *const signs[] = {
        "PMIX_RANK",
        "OMPI_COMM_WORLD_RANK",
#ifndef OPEN_MPI
        "PMI_RANK",
        "PALS_RANKID",
#endif
    };
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
        if (getenv(signs[i])) {
            return getenv(signs[i]);
        }
    }
    return NULL;
}

bool qs_ranks_is_follower(void)
{
    const char *rank = launcher_rank();
    return rank && strcmp(rank, "0") != 0;
}

qs_ranks qs_ranks_start(void)
{
    qs_ranks ranks = {0, 1, 1};
    if (launcher_rank()) {
        int provided;
        MPI_Comm node;
        MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks.count);
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
        MPI_Comm_size(node, &ranks.on_this_node);
        MPI_Comm_free(&node);
    }
    return ranks;
}

void qs_ranks_stop(void)
{
    if (launcher_rank()) {
        MPI_Finalize();
    }
}

/* ---- Waiting ---- */

/* Keeps MPI moving in bursts, with pauses that grow with the wait so far. */
static void sleep_until_done(MPI_Request request)
{
    enum { BURST = 16 };
    double start = qs_seconds();
    for (int tests = 1, done = 0;; tests++) {
        MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
        if (done) {
            return;
        }
        if (tests % BURST == 0) {
            qs_sleep(fmin(2e-3, (qs_seconds() - start) / 8));
        }
    }
}

/* ---- Between two ranks ---- */

int qs_ranks_parent(const qs_ranks *ranks)
{
    return (ranks->rank - 1) / QS_TREE_WIDTH;
}

size_t qs_ranks_children(const qs_ranks *ranks, int children[QS_TREE_WIDTH])
{
    size_t count = 0;
    for (int child = ranks->rank * QS_TREE_WIDTH + 1; count < QS_TREE_WIDTH && child < ranks->count;
         child++) {
        children[count++] = child;
    }
    return count;
}

typedef enum { SEND, RECEIVE, BROADCAST } transfer;

static void move(transfer way, int other, void *bytes, size_t length)
{
    for (size_t done = 0; done < length; done += LONGEST_MESSAGE) {
        char *part = (char *)bytes + done;
        int size = (int)qs_least(LONGEST_MESSAGE, length - done);
        MPI_Request request;
        if (way == SEND) {
            MPI_Issend(part, size, MPI_BYTE, other, STREAM_TAG, MPI_COMM_WORLD, &request);
        } else if (way == RECEIVE) {
            MPI_Irecv(part, size, MPI_BYTE, other, STREAM_TAG, MPI_COMM_WORLD, &request);
        } else {
            MPI_Ibcast(part, size, MPI_BYTE, other, MPI_COMM_WORLD, &request);
        }
        sleep_until_done(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

void qs_ranks_send(int to, const qs_buffer *buffer)
{
    size_t length = buffer->length;
    move(SEND, to, &length, sizeof length);
    move(SEND, to, buffer->bytes, length);
}

static void receive_more(int from, qs_buffer *buffer)
{
    size_t length = 0;
    move(RECEIVE, from, &length, sizeof length);
    move(RECEIVE, from, qs_buffer_extend(buffer, length), length);
}

void qs_ranks_receive(int from, qs_buffer *buffer)
{
    buffer->length = 0;
    receive_more(from, buffer);
}

void qs_ranks_post(int to, const void *note, size_t size)
{
    MPI_Send(note, (int)size, MPI_BYTE, to, NOTE_TAG, MPI_COMM_WORLD);
}

bool qs_ranks_poll(void *note, size_t size, int *from)
{
    int arrived = 0;
    MPI_Status status;
    /* A probe may only draw a message in, for the next to find. */
    for (int try = 0; try < 2 && !arrived; try++) {
        MPI_Iprobe(MPI_ANY_SOURCE, NOTE_TAG, MPI_COMM_WORLD, &arrived, &status);
    }
    if (arrived) {
        *from = status.MPI_SOURCE;
        MPI_Recv(note, (int)size, MPI_BYTE, *from, NOTE_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    return arrived;
}

/* ---- Together ---- */

static void reduce(uint64_t *values, size_t count, MPI_Op operation)
{
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, (int)count, MPI_UINT64_T, operation, MPI_COMM_WORLD,
                   &request);
    sleep_until_done(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

bool qs_ranks_agree(const qs_ranks *ranks, bool ok, qs_error *error)
{
    if (ranks->count == 1) {
        return ok;
    }
    uint64_t count = (uint64_t)ranks->count;
    uint64_t precedence = ok ? 2 : error->outcome == QS_STOPPED ? 1 : 0;
    uint64_t first = precedence * count + (uint64_t)ranks->rank;
    reduce(&first, 1, MPI_MIN);
    if (first < 2 * count) {
        move(BROADCAST, (int)(first % count), error, sizeof *error);
    }
    return first >= 2 * count;
}

void qs_ranks_broadcast(const qs_ranks *ranks, qs_buffer *buffer)
{
    if (ranks->count == 1) {
        return;
    }
    size_t length = buffer->length;
    move(BROADCAST, 0, &length, sizeof length);
    if (ranks->rank != 0) {
        buffer->length = 0;
        qs_buffer_extend(buffer, length);
    }
    move(BROADCAST, 0, buffer->bytes, length);
}

void qs_ranks_gather(const qs_ranks *ranks, qs_buffer *buffer)
{
    int children[QS_TREE_WIDTH];
    for (size_t i = 0, count = qs_ranks_children(ranks, children); i < count; i++) {
        receive_more(children[i], buffer);
    }
    if (ranks->rank != 0) {
        qs_ranks_send(qs_ranks_parent(ranks), buffer);
    }
}

void qs_ranks_sum(const qs_ranks *ranks, uint64_t *values, size_t count)
{
    if (ranks->count > 1) {
        reduce(values, count, MPI_SUM);
    }
}

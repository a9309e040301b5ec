#include "verify/runtime/mpi/message.h"

#include "study/study.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>
#include <time.h>

/* A message that cannot be made leaves no way to tell the other ranks, but this. */
static _Noreturn void give_up(void)
{
    fputs("mislab: out of memory for a message between ranks\n", stderr);
    MPI_Abort(MPI_COMM_WORLD, MIS_EXIT_ERROR);
    exit(MIS_EXIT_ERROR);
}

void mis_message_append(mis_buffer *message, const mis_outcome *outcome)
{
    const uint64_t head[] = {outcome->status, outcome->record.size};
    mis_buffer_append(message, head, sizeof head);
    mis_buffer_append(message, outcome->record.bytes, outcome->record.size);
}

bool mis_message_take(mis_reader *message, mis_outcome *outcome)
{
    uint64_t head[2];
    mis_reader_take(message, head, sizeof head);
    if (message->failed || head[1] > message->left) {
        return false;
    }
    *outcome = (mis_outcome){.finished = true, .status = (mis_status)head[0]};
    mis_buffer_append(&outcome->record, message->bytes, head[1]);
    if (outcome->record.failed) {
        give_up();
    }
    message->bytes += head[1];
    message->left -= head[1];
    return true;
}

void mis_message_send(int32_t rank, mis_tag tag, const mis_buffer *message)
{
    if (message->failed || message->size > INT_MAX) {
        give_up();
    }
    MPI_Request request;
    MPI_Isend(message->bytes, (int)message->size, MPI_BYTE, rank, (int)tag, MPI_COMM_WORLD,
              &request);
    int sent = 0;
    for (uint32_t round = 0;
         MPI_Request_get_status(request, &sent, MPI_STATUS_IGNORE) == MPI_SUCCESS && !sent;
         round++) {
        mis_message_pause(round);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

int32_t mis_message_receive(int32_t rank, mis_tag tag, mis_buffer *message)
{
    MPI_Status status;
    int arrived = 0;
    for (uint32_t round = 0;
         MPI_Iprobe(rank, (int)tag, MPI_COMM_WORLD, &arrived, &status) == MPI_SUCCESS && !arrived;
         round++) {
        mis_message_pause(round);
    }
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    *message = (mis_buffer){
        .bytes = calloc((size_t)size + 1, 1), .size = (size_t)size, .capacity = (size_t)size + 1};
    if (message->bytes == NULL) {
        give_up();
    }
    MPI_Recv(message->bytes, size, MPI_BYTE, status.MPI_SOURCE, (int)tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return status.MPI_SOURCE;
}

void mis_message_pause(uint32_t round)
{
    if (round > 1) { /* a first poll often only wakes MPI's progress engine */
        const struct timespec pause = {.tv_nsec = 5000L * (round < 200 ? round : 200)};
        nanosleep(&pause, NULL);
    }
}

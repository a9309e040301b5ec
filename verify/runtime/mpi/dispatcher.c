#include "verify/runtime/mpi/dispatcher.h"

#include "verify/runtime/mpi/message.h"

#include <mpi.h>
#include <stdlib.h>

mis_status mis_dispatcher_init(mis_dispatcher *dispatcher, size_t rank_count, uint64_t task_count,
                               mis_error *error)
{
    *dispatcher = (mis_dispatcher){.outboxes = calloc(rank_count, sizeof(mis_buffer))};
    if (dispatcher->outboxes == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    dispatcher->rank_count = rank_count;
    return mis_task_window_init(&dispatcher->window, task_count, error);
}

static void post(mis_dispatcher *dispatcher, mis_outcome *outcome)
{
    for (size_t rank = 0; rank < dispatcher->rank_count; rank++) {
        mis_message_append(&dispatcher->outboxes[rank], outcome);
    }
    mis_buffer_clear(&outcome->record);
}

static void accept_request(mis_dispatcher *dispatcher, const mis_buffer *request)
{
    mis_reader reader = mis_reader_open(request);
    mis_message_head head;
    mis_outcome outcome;
    mis_reader_take(&reader, &head, sizeof head);
    if (!mis_message_take(&reader, &outcome)) {
        return;
    }
    if (head.order == MIS_ORDER_LEAVE) {
        post(dispatcher, &outcome);
        dispatcher->abandoned = true;
        return;
    }
    mis_task_window_store(&dispatcher->window, head.task, outcome);
    while (!dispatcher->abandoned &&
           mis_task_window_take(&dispatcher->window, &head.task, &outcome)) {
        post(dispatcher, &outcome);
    }
}

/* Whether some other rank is so far behind in folding that work should wait for it. */
static bool is_backed_up(const mis_dispatcher *dispatcher, size_t asker)
{
    for (size_t rank = 0; rank < dispatcher->rank_count; rank++) {
        if (rank != asker && dispatcher->outboxes[rank].size > MIS_WINDOW_BYTES) {
            return true;
        }
    }
    return false;
}

static mis_order reply(mis_dispatcher *dispatcher, size_t rank)
{
    mis_message_head head = {.order = MIS_ORDER_WAIT};
    if (dispatcher->abandoned || dispatcher->window.taken == dispatcher->window.end) {
        head.order = MIS_ORDER_LEAVE;
    } else if (!is_backed_up(dispatcher, rank) &&
               mis_task_window_claim(&dispatcher->window, &head.task)) {
        head.order = MIS_ORDER_RUN;
    }
    mis_buffer *outbox = &dispatcher->outboxes[rank];
    mis_buffer message = {.failed = outbox->failed};
    mis_buffer_append(&message, &head, sizeof head);
    mis_buffer_append(&message, outbox->bytes, outbox->size);
    mis_message_send((int32_t)rank, MIS_TAG_REPLY, &message);
    mis_buffer_clear(&message);
    mis_buffer_clear(outbox);
    return (mis_order)head.order;
}

void mis_dispatcher_serve(mis_dispatcher *dispatcher)
{
    for (size_t present = dispatcher->rank_count; present > 0;) {
        mis_buffer request;
        const int32_t rank = mis_message_receive(MPI_ANY_SOURCE, MIS_TAG_REQUEST, &request);
        accept_request(dispatcher, &request);
        mis_buffer_clear(&request);
        present -= reply(dispatcher, (size_t)rank) == MIS_ORDER_LEAVE;
    }
}

void mis_dispatcher_clear(mis_dispatcher *dispatcher)
{
    for (size_t rank = 0; rank < dispatcher->rank_count; rank++) {
        mis_buffer_clear(&dispatcher->outboxes[rank]);
    }
    free(dispatcher->outboxes);
    mis_task_window_clear(&dispatcher->window);
    *dispatcher = (mis_dispatcher){0};
}

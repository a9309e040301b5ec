#include "verify/runtime/mpi/rank.h"

#include "base/context.h"
#include "verify/runtime/mpi/message.h"

typedef struct {
    mis_job *job;
    uint64_t folded;
    bool left;
    mis_status status;
    mis_error error;
} member;

/* One request and its reply. The outcome is consumed. */
static mis_message_head exchange(member *rank, mis_message_head head, mis_outcome *outcome)
{
    mis_buffer message = {0};
    mis_buffer_append(&message, &head, sizeof head);
    if (head.order != MIS_ORDER_WAIT) {
        mis_message_append(&message, outcome);
    }
    mis_buffer_clear(&outcome->record);
    mis_message_send(0, MIS_TAG_REQUEST, &message);
    mis_buffer_clear(&message);

    mis_message_receive(0, MIS_TAG_REPLY, &message);
    mis_reader reader = mis_reader_open(&message);
    mis_reader_take(&reader, &head, sizeof head);
    for (mis_outcome relayed; rank->status == MIS_OK && mis_message_take(&reader, &relayed);) {
        rank->status = mis_outcome_fold(rank->job, rank->folded++, &relayed, &rank->error);
    }
    mis_buffer_clear(&message);
    rank->left = head.order == MIS_ORDER_LEAVE;
    return head;
}

static mis_message_head report(member *rank, mis_message_head head, mis_outcome *outcome)
{
    if (!rank->left) {
        head = exchange(rank, head, outcome);
    }
    mis_buffer_clear(&outcome->record);
    if (!rank->left && rank->status != MIS_OK) {
        /* A fold can fail on one rank alone, as when its disk is full. The others must hear. */
        mis_outcome failure = {.status = rank->status};
        mis_buffer_format(&failure.record, "%s", rank->error.message);
        exchange(rank, (mis_message_head){.order = MIS_ORDER_LEAVE}, &failure);
    }
    head.order = rank->left ? MIS_ORDER_LEAVE : head.order;
    return head;
}

static void work(member *rank)
{
    mis_message_head head = {.order = MIS_ORDER_WAIT};
    mis_outcome outcome = {0};
    for (uint32_t idle = 0; head.order != MIS_ORDER_LEAVE; idle++) {
#pragma omp critical(mis_rank)
        head = report(rank, head, &outcome);
        if (head.order == MIS_ORDER_RUN) {
            outcome = mis_outcome_run(rank->job, head.task);
            idle = 0;
        } else if (head.order == MIS_ORDER_WAIT) {
            mis_message_pause(100 + idle);
        }
    }
}

mis_status mis_rank_work(mis_job *job, int32_t threads, mis_error *error)
{
    member rank = {.job = job};
    const mis_context context = {mis_context_get().cancelled, threads, true};
#pragma omp parallel num_threads(threads) default(none) shared(rank, context)
    {
        const mis_context outer = mis_context_set(context);
        work(&rank);
        mis_context_set(outer);
    }
    return rank.status == MIS_OK ? MIS_OK : MIS_FAIL(error, rank.status, "%s", rank.error.message);
}

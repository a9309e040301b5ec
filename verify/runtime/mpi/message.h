/* What ranks and the dispatcher say to each other.
 *
 * A rank's thread sends a request with the outcome of the task that it has just run, if any. The
 * reply gives it a new task, and carries the outcomes that have come into order since the rank's
 * last reply. So every rank folds every record, and reaches the next job in the same state. */
#ifndef MIS_RUNTIME_MPI_MESSAGE_H
#define MIS_RUNTIME_MPI_MESSAGE_H

#include "base/window.h"

typedef enum {
    MIS_TAG_REQUEST = 1,
    MIS_TAG_REPLY
} mis_tag;

typedef enum {
    MIS_ORDER_RUN,  /* request: here is an outcome. Reply: run this task */
    MIS_ORDER_WAIT, /* request: no outcome. Reply: no task is free; ask again */
    MIS_ORDER_LEAVE /* request: this rank has failed, with the outcome given. Reply: the job is over
                     */
} mis_order;

typedef struct {
    uint64_t order;
    uint64_t task;
} mis_message_head;

void mis_message_append(mis_buffer *message, const mis_outcome *outcome);

/* False when the message holds no more outcomes. */
bool mis_message_take(mis_reader *message, mis_outcome *outcome);

void mis_message_send(int32_t rank, mis_tag tag, const mis_buffer *message);

/* Gives the sender. It sleeps while it waits, because MPI would spin on a core that has work. */
int32_t mis_message_receive(int32_t rank, mis_tag tag, mis_buffer *message);

/* Sleeps for longer as `round` grows, up to a millisecond. */
void mis_message_pause(uint32_t round);

#endif

#include "base/context.h"

#include <stddef.h>

static _Thread_local mis_context current;

mis_context mis_context_get(void)
{
    return current;
}

mis_context mis_context_set(mis_context context)
{
    const mis_context replaced = current;
    current = context;
    return replaced;
}

bool mis_cancel_requested(void)
{
    return current.cancelled != NULL && atomic_load(current.cancelled);
}

mis_status mis_cancel_check(mis_error *error)
{
    return mis_cancel_requested() ? MIS_FAIL(error, MIS_CANCELLED, "interrupted") : MIS_OK;
}

mis_call mis_call_begin(void)
{
    return (mis_call){mis_failed_allocations};
}

mis_status mis_call_end(mis_call call, mis_status status, mis_error *error)
{
    MIS_TRY(status == MIS_CANCELLED ? status : mis_cancel_check(error));
    return mis_failed_allocations != call.failed_allocations ? MIS_FAIL_MEMORY(error) : status;
}

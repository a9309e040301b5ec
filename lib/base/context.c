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

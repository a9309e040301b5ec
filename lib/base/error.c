#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

_Thread_local uint64_t mis_failed_allocations;

void mis_error_set(mis_error *error, mis_status status, const char *format, ...)
{
    if (status == MIS_NO_MEMORY) {
        mis_failed_allocations++;
    }
    if (error == NULL) {
        return;
    }
    char message[MIS_MESSAGE_SIZE]; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    error->status = status;
    memcpy(error->message, message, strlen(message) + 1);
}

void mis_error_prefix(mis_error *error, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    char prefix[MIS_MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    mis_error_set(error, error->status, "%s%s", prefix, error->message);
}

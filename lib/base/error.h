/* Filling in a mis_error. Messages are in lower case, name the cause, and end without a stop. */
#ifndef MIS_BASE_ERROR_H
#define MIS_BASE_ERROR_H

#include <mislab/status.h>

#include <stdint.h>

/* On this thread, for mis_call_end. Arenas, buffers and MIS_FAIL_MEMORY add to it. */
extern _Thread_local uint64_t mis_failed_allocations;

#define MIS_PRINTF(format_index, first) __attribute__((format(printf, format_index, first)))

void mis_error_set(mis_error *error, mis_status status, const char *format, ...) MIS_PRINTF(3, 4);

/* Puts context in front of the message that is already there. */
void mis_error_prefix(mis_error *error, const char *format, ...) MIS_PRINTF(2, 3);

/* Sets the error and yields the status, in a way that static analysers can follow. */
#define MIS_FAIL(error, status, ...)                                                               \
    (mis_error_set(error, status, __VA_ARGS__), (mis_status)(status))
#define MIS_FAIL_MEMORY(error) MIS_FAIL(error, MIS_NO_MEMORY, "out of memory")

/* Returns a failure to the caller. For functions that have nothing of their own to release. */
#define MIS_TRY(call)                                                                              \
    do {                                                                                           \
        const mis_status tried_ = (call);                                                          \
        if (tried_ != MIS_OK) {                                                                    \
            return tried_;                                                                         \
        }                                                                                          \
    } while (0)

/* What a public call asks of its arguments. */
#define MIS_REQUIRE(error, condition)                                                              \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            return MIS_FAIL(error, MIS_INVALID, "%s needs %s", __func__, #condition);              \
        }                                                                                          \
    } while (0)

/* The same, for a call that gives an object. That is null after any failure. */
#define MIS_REQUIRE_RESULT(error, result, condition)                                               \
    do {                                                                                           \
        MIS_REQUIRE(error, (result) != NULL);                                                      \
        *(result) = NULL;                                                                          \
        if (!(condition)) {                                                                        \
            return MIS_FAIL(error, MIS_INVALID, "%s needs %s", __func__, #condition);              \
        }                                                                                          \
    } while (0)

#endif

#include "support/allocator.h"

#include "support/suite.h"

#include "base/hash.h"

#include <errno.h>
#include <execinfo.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    EVERY_ONE = 300,
    CALLERS = 7,
    CHAINS = 1 << 16,
    MOST_BLOCKS = 1 << 18,
    MOST_REPORTS = 10
};

/* Each failure is tried in a child, forked at the allocation, while the parent carries on. */
static struct {
    bool watching;
    bool failed; /* this is such a child */
    uint64_t count;
    int64_t held;
    const void *blocks[MOST_BLOCKS];
    uint64_t tried;
    uint64_t faults;
    uint8_t visits[CHAINS];
} heap;

static bool is_new(void *const *callers, int32_t depth)
{
    uint64_t chain = 0;
    for (int32_t k = 0; k < depth && k < CALLERS; k++) {
        chain = mis_hash_integer(chain, (uintptr_t)callers[k] - (uintptr_t)is_new);
    }
    uint8_t *visits = &heap.visits[chain % CHAINS];
    return *visits < 2 && ++*visits > 0;
}

static bool must_fail(void)
{
    if (!heap.watching || heap.failed) {
        return false;
    }
    void *callers[16];
    const int32_t depth = backtrace(callers, 16);
    if (!is_new(callers, depth) && heap.count >= EVERY_ONE) {
        heap.count++;
        return false;
    }
    heap.count++;
    const pid_t child = fork();
    if (child == 0) {
        heap.failed = true;
        errno = ENOMEM;
        return true;
    }
    int status = -1;
    waitpid(child, &status, 0);
    heap.tried++;
    if (status != 0 && heap.faults++ < MOST_REPORTS) {
        fprintf(stderr, "allocation %ju: wait status %d. Its callers, for addr2line:\n",
                (uintmax_t)heap.count, status);
        backtrace_symbols_fd(callers, depth, STDERR_FILENO);
    }
    return false;
}

static void *note(void *block)
{
    if (heap.watching && block != NULL) {
        heap.blocks[heap.held++ % MOST_BLOCKS] = block;
    }
    return block;
}

/* The library also frees what others allocated, such as the text of a stream in memory. */
static void forget(const void *block)
{
    for (int64_t k = heap.held; heap.watching && k-- > 0;) {
        if (heap.blocks[k % MOST_BLOCKS] == block) {
            heap.blocks[k % MOST_BLOCKS] = heap.blocks[--heap.held % MOST_BLOCKS];
            return;
        }
    }
}

/* The linker chooses these names. */
/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
char *__real_strdup(const char *text);
char *__real_realpath(const char *path, char *resolved);
void __real_free(void *block);

void *__wrap_malloc(size_t size)
{
    return must_fail() ? NULL : note(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : note(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size)
{
    if (must_fail()) {
        return NULL;
    }
    forget(block);
    return note(__real_realloc(block, size));
}

char *__wrap_strdup(const char *text)
{
    return must_fail() ? NULL : note(__real_strdup(text));
}

char *__wrap_realpath(const char *path, char *resolved)
{
    if (resolved != NULL) {
        return __real_realpath(path, resolved);
    }
    return must_fail() ? NULL : note(__real_realpath(path, NULL));
}

void __wrap_free(void *block)
{
    forget(block);
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */

void mis_test_fail_each_allocation(mis_test_calls *calls, int32_t variant)
{
    uint64_t usual = 0;
    ASSERT_OK(calls(variant, &usual, &error));

    uint64_t result = 0;
    mis_error error = {0};
    heap.watching = true;
    const mis_status status = calls(variant, &result, &error);
    heap.watching = false;
    const bool right = status == MIS_OK ? result == usual
                                        : status == MIS_NO_MEMORY && error.status == status &&
                                              strstr(error.message, "out of memory") != NULL;
    if (heap.failed) {
        if (!right || heap.held != 0) {
            fprintf(stderr, "status %d, %s, %jd blocks leaked: %s\n", (int)status,
                    right ? "right" : "wrong", (intmax_t)heap.held, error.message);
        }
        _exit(right && heap.held == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    ck_assert(status == MIS_OK && right && heap.held == 0 && heap.tried > 0);
    ck_assert_msg(heap.faults == 0, "%ju of %ju failed allocations were mishandled",
                  (uintmax_t)heap.faults, (uintmax_t)heap.tried);
}

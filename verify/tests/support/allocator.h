/* Makes the library's allocations fail, one at a time. A suite that uses this is linked with
 * --wrap for malloc, calloc, realloc, strdup, realpath and free, which leaves GMP's and GSL's
 * alone. */
#ifndef MIS_TEST_ALLOCATOR_H
#define MIS_TEST_ALLOCATOR_H

#include "base/error.h"

#include <stdint.h>

/* Makes some calls on one thread, releases all that they gave, and hashes their results. */
typedef mis_status mis_test_calls(int32_t variant, uint64_t *result, mis_error *error);

/* Runs the calls again for each allocation that fails: each of the first few hundred, and after
 * them the first and the second from each chain of callers. Every run must leak nothing, and give
 * MIS_NO_MEMORY or else the usual results. */
void mis_test_fail_each_allocation(mis_test_calls *calls, int32_t variant);

#endif

/* A sum over the rows of a table, and the list of its arguments. What they are is in the node, so
 * whatever goes by these descriptors alone finds their values unknown. */
#include "formula/operations/operations.h"

static mis_wide unknown(mis_wide a, mis_wide b)
{
    (void)a;
    (void)b;
    return mis_wide_of(NAN);
}

const mis_operation_descriptor mis_operation_arguments = {
    .name = ",", .arity = 2, .value = unknown};
const mis_operation_descriptor mis_operation_row_sum = {
    .name = "sum", .arity = 1, .value = unknown};

/* The functions of a scheme that a claim may use. Only `bias` is reserved: the others came later,
 * and a parameter may still have their names. */
#include "formula/claim.h"

#include <string.h>

static const char *const names[MIS_QUANTITY_KIND_COUNT] = {"",     "bias",      "mse",
                                                           "cost", "true_bias", "true_variance"};

const char *mis_quantity_kind_name(mis_quantity_kind kind)
{
    return names[kind];
}

mis_quantity_kind mis_quantity_kind_named(const char *function)
{
    size_t k = MIS_QUANTITY_KIND_COUNT - 1;
    while (k > MIS_QUANTITY_PLAIN && strcmp(function, names[k]) != 0) {
        k--;
    }
    return (mis_quantity_kind)k;
}

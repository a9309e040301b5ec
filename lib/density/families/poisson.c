/* rate^k exp(-rate) / k!, for k = 0, 1, 2, ... */
#include "density/families/whole.h"

#include <math.h>

static double log_mass(const mis_whole_law *law, double k)
{
    return mis_whole_log_poisson(k, law->mean);
}

static mis_status create(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error)
{
    const double rate = arguments[0].items->value;
    const mis_whole_law law = {log_mass, {0, INFINITY}, .mean = rate, .variance = rate};
    return mis_whole_create(arena, &mis_family_poisson, arguments, &law, density, error);
}

const mis_family mis_family_poisson = {
    .name = "poisson",
    .signature = "poisson(rate)",
    .argument_count = 1,
    .argument_names = {"rate"},
    .ranges = {MIS_RANGE_POSITIVE},
    .whole = true,
    .definition = "exp(x*log(a) - a - lgamma(x + 1))*(x > -1/2)",
    .create = create,
};

/* C(n, k) p^k (1 - p)^(n - k), for k = 0 ... n. Bernoulli's law is that with n = 1. */
#include "density/families/whole.h"

#include <math.h>

/* It is the law of one of two Poisson counts, given that their sum is n. */
static double log_mass(const mis_whole_law *law, double k)
{
    return mis_whole_log_poisson(k, law->mean) +
           mis_whole_log_poisson(law->trials - k, law->complement) -
           mis_whole_log_poisson(law->trials, law->trials);
}

static mis_whole_law law_of(double trials, mis_constant p)
{
    double q = 1 - p.value;
    if (p.exact != NULL) {
        mpq_t rest;
        mpq_init(rest);
        mpq_set_ui(rest, 1, 1);
        mpq_sub(rest, rest, p.exact);
        q = mis_constant_from_fraction(rest).value;
        mpq_clear(rest);
    }
    const mis_interval support = {q == 0 ? trials : 0, p.value == 0 ? 0 : trials};
    return (mis_whole_law){log_mass, support,   trials * p.value, trials * p.value * q,
                           trials,   trials * q};
}

static mis_status create_binomial(mis_arena *arena, const mis_argument *arguments,
                                  const mis_density **density, mis_error *error)
{
    const mis_whole_law law = law_of(arguments[0].items->value, *arguments[1].items);
    return mis_whole_create(arena, &mis_family_binomial, arguments, &law, density, error);
}

static mis_status create_bernoulli(mis_arena *arena, const mis_argument *arguments,
                                   const mis_density **density, mis_error *error)
{
    const mis_whole_law law = law_of(1, *arguments[0].items);
    return mis_whole_create(arena, &mis_family_bernoulli, arguments, &law, density, error);
}

const mis_family mis_family_binomial = {
    .name = "binomial",
    .signature = "binomial(n, p)",
    .argument_count = 2,
    .argument_names = {"n", "p"},
    .ranges = {MIS_RANGE_COUNT, MIS_RANGE_PROBABILITY},
    .whole = true,
    .definition = "exp(lgamma(a + 1) - lgamma(x + 1) - lgamma(a - x + 1))*b^x*(1 - b)^(a - x)"
                  "*between(x, -1/2, a + 1/2)",
    .create = create_binomial,
};

const mis_family mis_family_bernoulli = {
    .name = "bernoulli",
    .signature = "bernoulli(p)",
    .argument_count = 1,
    .argument_names = {"p"},
    .ranges = {MIS_RANGE_PROBABILITY},
    .whole = true,
    .definition = "(1 - a)*between(x, -1/2, 1/2) + a*between(x, 1/2, 3/2)",
    .create = create_bernoulli,
};

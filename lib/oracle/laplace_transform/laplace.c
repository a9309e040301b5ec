/* The trapezoid rule in v, with t = exp(v - exp(-v))/top. For large t this is the rule in log t,
 * which treats all S alike; for small t the nodes thin out doubly exponentially. */
#include "oracle/laplace_transform/laplace.h"

#include <math.h>

/* Below this, less than 1e-16 of the integral remains. */
static const double FIRST_V = -3.55;

mis_laplace_node mis_laplace_rule(double step, double log_top, size_t j)
{
    const double v = FIRST_V + step * (double)j;
    const double bend = exp(-v);
    return (mis_laplace_node){v - bend - log_top, step * (1 + bend)};
}

/* By Poisson summation the rule in log t errs by 2 |Gamma(1 + 2 pi i/step)|, which is about
 * 4 pi exp(-pi^2/step)/sqrt(step). The bend nearly triples that. */
double mis_laplace_error(double step)
{
    return 16 * M_PI * exp(-M_PI * M_PI / step) / sqrt(step) + 1e-15;
}

mis_interval mis_laplace_range(const mis_ratio_table *ratios, size_t node)
{
    mis_interval range = {INFINITY, -INFINITY};
    for (size_t group = 0; group < ratios->design->all.count; group++) {
        const double log_ratio = ratios->log_r[group * ratios->node_count + node];
        range.lower = log_ratio < range.lower && log_ratio > -INFINITY ? log_ratio : range.lower;
        range.upper = log_ratio > range.upper ? log_ratio : range.upper;
    }
    return range;
}

double mis_subset_sums_weight(const mis_subset_sums *sums)
{
    double weight = sums->replace ? 1 : 0;
    for (size_t size = 1; size <= sums->largest && !sums->replace; size++) {
        weight += sums->weights[size];
    }
    return weight;
}

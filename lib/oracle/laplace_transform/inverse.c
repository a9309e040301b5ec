/* Means of 1/S^p, which is the integral of t^(p-1) exp(-t S) dt/(p-1)!. With z_k = exp(-t r_k):
 *
 *   - over N independent indices, the mean of exp(-t S) is (mean z)^N;
 *   - over subsets of size s it is e_s, the mean product of s distinct z's. Taking the z's in one
 *     at a time, e_s <- (1 - s/k) e_s + (s/k) z_k e_(s-1).
 *
 * The r_k may span thousands of e-folds, but few values of t matter. A lower bound on the whole
 * integral says how small a contribution may be dropped, and that cuts off both ends. */
#include "oracle/laplace_transform/laplace.h"

#include "base/vector.h"
#include "base/width.h"

#include <math.h>

enum {
    LANES = 8 /* values of t that are taken together */
};

/* The share of the whole that one node may lose at either end. */
static const double LOG_NEGLIGIBLE = -41;

/* Keeps the products of the recursion out of the slow, subnormal range. */
static const double TINY = 1e-150;

typedef struct {
    const mis_ratio_table *ratios;
    const mis_subset_sums *sums;
    double power;
    double step;
    double log_weight; /* of all the sizes together */
    double *z;         /* by group, and then by lane */
    double *products;  /* e_s, by size and then by lane */
} integrator;

double mis_inverse_work(const mis_pool *all, const mis_subset_sums *sums)
{
    const double largest = sums->replace ? 0 : (double)sums->largest;
    return 3 * (double)all->count + 30 + largest * ((double)all->total - largest / 2) / 6;
}

/* Where a share of the proposals is absent, the sums that are zero are taken out. */
static void mean_powers(const integrator *in, size_t node, double *log_means)
{
    const mis_ratio_table *ratios = in->ratios;
    const mis_pool *all = &ratios->design->all;
    const double total = (double)all->total;
    double present[LANES] = {0};
    double absent = 0;
    for (size_t group = 0; group < all->count; group++) {
        const double copies = (double)all->copies[group];
        if (ratios->log_r[group * ratios->node_count + node] == -INFINITY) {
            absent += copies;
            continue;
        }
        for (size_t lane = 0; lane < LANES; lane++) {
            present[lane] += copies * in->z[group * LANES + lane];
        }
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        log_means[lane] = total * log((present[lane] + absent) / total);
        if (absent > 0) {
            log_means[lane] += log(-expm1(-total * log1p(present[lane] / absent)));
        }
    }
}

static void take_in(double *restrict products, const double *restrict z, size_t taken,
                    size_t largest)
{
    const double inverse = 1 / (double)taken;
    for (size_t size = taken < largest ? taken : largest; size > 0; size--) {
        const double with = (double)size * inverse;
        const double without = (double)(taken - size) * inverse;
        double *own = products + size * LANES;
        const double *smaller = own - LANES;
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) {
            own[lane] = without * own[lane] + (with * z[lane] * smaller[lane] + TINY);
        }
    }
}

MIS_EACH_WIDTH static void mean_products(const integrator *in, double *log_means)
{
    const mis_pool *all = &in->ratios->design->all;
    for (size_t lane = 0; lane < LANES; lane++) {
        in->products[lane] = 1;
    }
    for (size_t group = 0, taken = 0; group < all->count; group++) {
        double z[LANES];
        for (size_t lane = 0; lane < LANES; lane++) {
            z[lane] = in->z[group * LANES + lane] + TINY;
        }
        for (size_t copy = 0; copy < all->copies[group]; copy++) {
            take_in(in->products, z, ++taken, in->sums->largest);
        }
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        double sum = 0;
        for (size_t size = 1; size <= in->sums->largest; size++) {
            sum += in->sums->weights[size] * in->products[size * LANES + lane];
        }
        log_means[lane] = sum > 1e30 * TINY ? log(sum) : -INFINITY;
    }
}

static void mean_exponentials(const integrator *in, size_t node, const mis_laplace_node *rule,
                              double *log_means)
{
    const mis_ratio_table *ratios = in->ratios;
    const size_t count = ratios->design->all.count * LANES;
    for (size_t k = 0; k < count; k++) {
        in->z[k] = rule[k % LANES].log_t + ratios->log_r[k / LANES * ratios->node_count + node];
    }
    mis_vector_exp(count, in->z, in->z);
    for (size_t k = 0; k < count; k++) {
        in->z[k] = -in->z[k];
    }
    mis_vector_exp(count, in->z, in->z);
    if (in->sums->replace) {
        mean_powers(in, node, log_means);
    } else {
        mean_products(in, log_means);
    }
}

/* log M at a node, to within exp(log_slack). Sums S that are too large to matter are not resolved,
 * and the integral beyond t is at most 2.5 max(t, 1/min S)^p times the mean of exp(-t S). */
static double integrate(const integrator *in, size_t node, double log_slack, mis_budget *budget)
{
    const mis_pool *all = &in->ratios->design->all;
    const double p = in->power;
    const mis_interval range = mis_laplace_range(in->ratios, node);
    const double log_least = range.lower;
    const double log_top =
        fmin(range.upper + log((double)all->total), (in->log_weight - log_slack) / p);
    mis_number sum = {0};
    double log_rest = in->log_weight - p * log_least;
    for (size_t first = 0; log_rest > log_slack && mis_budget_lasts(budget); first += LANES) {
        mis_laplace_node rule[LANES];
        double log_means[LANES];
        for (size_t lane = 0; lane < LANES; lane++) {
            rule[lane] = mis_laplace_rule(in->step, log_top, first + lane);
        }
        mean_exponentials(in, node, rule, log_means);
        double log_terms[LANES];
        double largest = -INFINITY;
        for (size_t lane = 0; lane < LANES; lane++) {
            log_terms[lane] = p * rule[lane].log_t + log_means[lane];
            largest = fmax(largest, log_terms[lane]);
        }
        double part = 0;
        for (size_t lane = 0; lane < LANES && largest > -INFINITY; lane++) {
            part += rule[lane].weight * exp(log_terms[lane] - largest);
        }
        sum = mis_number_add(sum, mis_number_scale(mis_number_from_log(largest), part));
        log_rest = 1 + log_means[LANES - 1] + p * fmax(rule[LANES - 1].log_t, -log_least);
        budget->left -= LANES * mis_inverse_work(all, in->sums);
    }
    return mis_number_log(sum) - mis_log_gamma(p);
}

/* The mean of S is N at most. And S is at most N times the least r_k with a chance of N^-N for
 * independent indices, and is that r_k with a chance of 1/N for subsets of one. */
static double log_lower_bound(const integrator *in, size_t node)
{
    const double total = (double)in->ratios->design->all.total;
    const double log_chance =
        in->sums->replace ? -(total + in->power) * log(total) : log(in->sums->weights[1] / total);
    const double log_least = mis_laplace_range(in->ratios, node).lower;
    return fmax(in->log_weight - in->power * log(total), log_chance - in->power * log_least);
}

static mis_number sum_over_nodes(const integrator *in, double *log_weights, mis_budget *budget)
{
    const mis_ratio_table *ratios = in->ratios;
    double log_whole = -INFINITY;
    for (size_t n = 0; n < ratios->node_count; n++) {
        log_weights[n] = ratios->log_mass[n] + (in->power + 1) * ratios->log_f[n];
        if (log_weights[n] > -INFINITY) {
            log_whole = fmax(log_whole, log_weights[n] + log_lower_bound(in, n));
        }
    }
    if (!isfinite(log_whole)) {
        return mis_number_from_log(log_whole);
    }
    /* Summed relative to the largest part so far, so that large logarithms cost no digits. */
    double sum = 0;
    for (size_t n = 0; n < ratios->node_count && mis_budget_lasts(budget); n++) {
        if (log_weights[n] > -INFINITY) {
            const double log_slack = log_whole + LOG_NEGLIGIBLE - log_weights[n];
            const double log_part = log_weights[n] + integrate(in, n, log_slack, budget);
            if (log_part > log_whole) {
                sum *= exp(log_whole - log_part);
                log_whole = log_part;
            }
            sum += exp(log_part - log_whole);
        }
    }
    return mis_number_scale(mis_number_from_log(log_whole), sum);
}

mis_status mis_inverse_moment(const mis_ratio_table *ratios, const mis_subset_sums *sums,
                              uint32_t power, double step, mis_budget *budget, mis_number *result,
                              mis_error *error)
{
    const mis_pool *all = &ratios->design->all;
    mis_arena arena = {0};
    integrator in = {.ratios = ratios,
                     .sums = sums,
                     .power = power,
                     .step = step,
                     .log_weight = log(mis_subset_sums_weight(sums))};
    in.z = MIS_NEW(&arena, double, all->count *LANES);
    in.products = MIS_NEW(&arena, double, (sums->largest + 1) * LANES);
    double *log_weights = MIS_NEW(&arena, double, ratios->node_count);
    const bool failed = arena.failed;
    if (!failed) {
        *result = sum_over_nodes(&in, log_weights, budget);
    }
    mis_arena_clear(&arena);
    return failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

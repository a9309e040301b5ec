#include "study/run/summary.h"

#include "base/vector.h"

#include <math.h>

enum {
    CHUNK = 512
};

static mis_spread spread_of_defined(size_t count, const double *x, double log_unit)
{
    double sums[2];
    mis_vector_sums(count, x, x[0], sums);
    const double centre = x[0] + sums[0] / (double)count;
    mis_vector_sums(count, x, centre, sums);
    const double offset = sums[0] / (double)count;
    return (mis_spread){count, log_unit, centre, offset, fmax(sums[1] - sums[0] * offset, 0)};
}

mis_spread mis_spread_of(const mis_draws *draws, size_t first, size_t end)
{
    const double log_unit = draws->unit.log_abs;
    if (mis_vector_all_finite(end - first, draws->estimates + first)) {
        return spread_of_defined(end - first, draws->estimates + first, log_unit);
    }
    mis_spread total = {0};
    for (size_t r = first; r < end; r++) {
        if (!isnan(draws->estimates[r])) {
            mis_spread_merge(&total, &(mis_spread){1, log_unit, draws->estimates[r], 0, 0});
        }
    }
    return total;
}

static bool is_zero(const mis_spread *spread)
{
    return spread->origin == 0 && spread->offset == 0 && spread->squares == 0;
}

static mis_spread in_unit(mis_spread spread, double log_unit)
{
    if (spread.log_unit != log_unit && !is_zero(&spread)) {
        const double factor = exp(spread.log_unit - log_unit);
        spread.origin *= factor;
        spread.offset *= factor;
        spread.squares *= factor * factor;
    }
    spread.log_unit = log_unit;
    return spread;
}

/* Chan, Golub and LeVeque's update, in the larger unit. Zeros have no unit of their own. */
void mis_spread_merge(mis_spread *total, const mis_spread *part)
{
    if (total->count == 0 || part->count == 0) {
        *total = part->count > 0 ? *part : *total;
        return;
    }
    const bool keeps_unit = is_zero(part) || (!is_zero(total) && total->log_unit >= part->log_unit);
    const double log_unit = keeps_unit ? total->log_unit : part->log_unit;
    const mis_spread a = in_unit(*total, log_unit);
    const mis_spread b = in_unit(*part, log_unit);
    const double share = (double)b.count / (double)(a.count + b.count);
    const double gap = (b.origin - a.origin) + (b.offset - a.offset);
    *total = (mis_spread){a.count + b.count, log_unit, a.origin, a.offset + share * gap,
                          a.squares + b.squares + gap * gap * share * (double)a.count};
}

void mis_spread_read(mis_spread *total, mis_reader *record)
{
    mis_spread part;
    mis_reader_take(record, &part, sizeof part);
    mis_spread_merge(total, &part);
}

static mis_number scaled(double x, double log_unit)
{
    return mis_number_multiply(mis_number_from_double(x), mis_number_from_log(log_unit));
}

mis_number mis_spread_mean(const mis_spread *spread)
{
    return scaled(spread->origin + spread->offset, spread->log_unit);
}

mis_number mis_spread_variance(const mis_spread *spread)
{
    return scaled(spread->squares / (double)(spread->count - 1), 2 * spread->log_unit);
}

mis_number mis_spread_mse(const mis_spread *spread, mis_number truth)
{
    const mis_number bias = mis_number_subtract(mis_spread_mean(spread), truth);
    return mis_number_add(scaled(spread->squares / (double)spread->count, 2 * spread->log_unit),
                          mis_number_multiply(bias, bias));
}

mis_weight_sums mis_weight_sums_of(size_t count, const double *log_weights)
{
    mis_weight_sums total = {.log_largest = mis_vector_largest(count, log_weights)};
    for (size_t first = 0; first < count && total.log_largest > -INFINITY; first += CHUNK) {
        const size_t size = count - first < CHUNK ? count - first : CHUNK;
        double weights[CHUNK];
        double sums[2];
        mis_vector_signed_exp(size, log_weights + first, NULL, total.log_largest, weights);
        mis_vector_sums(size, weights, 0, sums);
        total.sum += sums[0];
        total.squares += sums[1];
    }
    return total;
}

void mis_weight_sums_merge(mis_weight_sums *total, const mis_weight_sums *part)
{
    if (total->sum == 0 || part->sum == 0) {
        *total = part->sum > 0 ? *part : *total;
        return;
    }
    const bool rises = part->log_largest > total->log_largest;
    const mis_weight_sums high = rises ? *part : *total;
    const mis_weight_sums low = rises ? *total : *part;
    const double factor = exp(low.log_largest - high.log_largest);
    *total = (mis_weight_sums){high.log_largest, high.sum + factor * low.sum,
                               high.squares + factor * factor * low.squares};
}

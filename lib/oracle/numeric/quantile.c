#include "oracle/numeric/quantile.h"

#include <math.h>
#include <stdlib.h>

/* The share of the probability that is set aside for entries too light to keep. */
static const double RESERVE = 0.1;

/* Neighbours are merged up to this share, so that half of the room always comes free. */
static const double GRAIN = 4.0 / MIS_QUANTILE_ROOM;

void mis_upper_quantile_start(mis_upper_quantile *tail, double log_probability, double most_values)
{
    tail->log_probability = log_probability;
    tail->log_least_share = log(RESERVE / most_values);
    tail->level = -INFINITY;
    tail->count = 0;
}

static int descending(const void *a, const void *b)
{
    const double x = ((const mis_quantile_entry *)a)->value;
    const double y = ((const mis_quantile_entry *)b)->value;
    return (x < y) - (x > y);
}

double mis_upper_quantile_level(mis_upper_quantile *tail)
{
    qsort(tail->entries, tail->count, sizeof *tail->entries, descending);
    double above = RESERVE;
    size_t kept = 0;
    for (size_t k = 0; k < tail->count && tail->entries[k].value > tail->level; k++) {
        const mis_quantile_entry entry = tail->entries[k];
        above += entry.share;
        if (above > 1) {
            tail->level = entry.value;
        } else if (kept > 0 && tail->entries[kept - 1].share + entry.share <= GRAIN) {
            tail->entries[kept - 1].share += entry.share;
        } else {
            tail->entries[kept++] = entry;
        }
    }
    tail->count = kept;
    return tail->level;
}

void mis_upper_quantile_add(mis_upper_quantile *tail, double value, double log_mass)
{
    const double log_share = log_mass - tail->log_probability;
    if (value <= tail->level || log_share < tail->log_least_share) {
        return;
    }
    if (log_share >= 0) {
        tail->level = value;
        return;
    }
    tail->entries[tail->count++] = (mis_quantile_entry){value, exp(log_share)};
    if (tail->count == MIS_QUANTILE_ROOM) {
        mis_upper_quantile_level(tail);
    }
}

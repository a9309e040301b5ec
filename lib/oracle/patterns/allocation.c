#include "oracle/patterns/allocation.h"

#include <math.h>
#include <stdlib.h>

/* Where the shares are rounded, values of U that are closer than this, times the draws, are one. */
static const double SAME_START = 1e-14;

static mis_chance chance_of(mpq_srcptr fraction)
{
    return (mis_chance){fraction, mis_number_log(mis_number_from_fraction(fraction))};
}

/* Rounded shares are taken as the fractions that their doubles are, and scaled to sum to 1. */
static const mis_chance *find_shares(mis_arena *arena, const mis_technique *techniques,
                                     mis_allocation *allocation)
{
    const mis_pool *kept = &allocation->kept;
    mis_chance *shares = MIS_NEW(arena, mis_chance, kept->count);
    mpq_ptr made = mis_arena_fractions(arena, allocation->rational ? 0 : kept->count + 1);
    for (size_t m = 0; !allocation->rational && m < kept->count && !arena->failed; m++) {
        mpq_set_d(made + m, techniques[kept->groups[m]].share.value);
        mpq_add(made + kept->count, made + kept->count, made + m);
    }
    for (size_t m = 0; m < kept->count && !arena->failed; m++) {
        if (!allocation->rational) {
            mpq_div(made + m, made + m, made + kept->count);
        }
        mpq_srcptr share =
            allocation->rational ? techniques[kept->groups[m]].share.exact : made + m;
        shares[m] = m > 0 && shares[m - 1].exact == share ? shares[m - 1] : chance_of(share);
    }
    return shares;
}

typedef struct {
    mpq_srcptr part;
    size_t place;
} fractional_part;

static int compare_parts(const void *a, const void *b)
{
    return mpq_cmp(((const fractional_part *)a)->part, ((const fractional_part *)b)->part);
}

/* The draws are at (U + j)/draws. With draws times a sum of shares as a whole part and a fraction
 * f, so many of them lie below that sum: the whole part, and one more if U < f. Under `each` every
 * f is 0. */
static void cut_intervals(mis_arena *arena, mis_allocation *allocation)
{
    const size_t count = allocation->kept.count;
    size_t *wholes = MIS_NEW(arena, size_t, count);
    size_t *ranks = MIS_NEW(arena, size_t, count);
    fractional_part *parts = MIS_NEW(arena, fractional_part, count);
    mis_chance *intervals = MIS_NEW(arena, mis_chance, count);
    mpq_ptr fractions = mis_arena_fractions(arena, 2 * count + 3);
    if (arena->failed) {
        return;
    }
    mpq_ptr widths = fractions + count;
    mpq_ptr sum = widths + count;
    mpq_ptr draws = sum + 1;
    mpq_ptr start = draws + 1;
    const double blur = allocation->selection == MIS_SELECT_EACH ? 0.25
                        : allocation->rational                   ? 0
                                               : SAME_START * (double)allocation->draws;
    mpq_set_ui(draws, allocation->draws, 1);
    for (size_t m = 0; m < count; m++) {
        mpq_ptr part = fractions + m;
        mpq_add(sum, sum, allocation->shares[m].exact);
        mpq_mul(part, sum, draws);
        mpz_fdiv_qr(mpq_numref(widths), mpq_numref(part), mpq_numref(part), mpq_denref(part));
        mpq_canonicalize(part);
        wholes[m] = mpz_get_ui(mpq_numref(widths));
        if (blur > 0 && mpq_get_d(part) > 1 - blur) {
            wholes[m]++;
            mpq_set_ui(part, 0, 1);
        }
        parts[m] = (fractional_part){part, m};
    }
    qsort(parts, count, sizeof *parts, compare_parts);
    size_t found = 0;
    for (size_t m = 0; m < count; m++) {
        mpq_sub(widths + found, parts[m].part, start);
        if (mpq_sgn(widths + found) > 0 && mpq_get_d(widths + found) >= blur) {
            intervals[found] = chance_of(widths + found);
            mpq_set(start, parts[m].part);
            found++;
        }
        ranks[parts[m].place] = found;
    }
    mpq_set_ui(sum, 1, 1);
    mpq_sub(widths + found, sum, start);
    intervals[found] = chance_of(widths + found);
    allocation->interval_count = found + 1;
    allocation->intervals = intervals;
    allocation->wholes = wholes;
    allocation->ranks = ranks;
}

mis_status mis_allocation_create(mis_arena *arena, const mis_problem *problem,
                                 const mis_scheme_descriptor *scheme, const size_t *group_of,
                                 size_t group_count, mis_allocation *allocation, mis_error *error)
{
    const size_t count = problem->technique_count;
    const mis_technique *techniques = mis_scheme_techniques(arena, problem, scheme);
    size_t *groups = MIS_NEW(arena, size_t, count);
    size_t *places = MIS_NEW(arena, size_t, count);
    double *log_expected = MIS_NEW(arena, double, count);
    size_t *tally = MIS_NEW(arena, size_t, group_count);
    *allocation = (mis_allocation){scheme->selection,
                                   mis_scheme_draws(problem, scheme),
                                   .rational = true,
                                   .kept = mis_pool_create(arena, count),
                                   .support = mis_pool_create(arena, group_count),
                                   .group_of = groups,
                                   .place_of = places,
                                   .log_expected = log_expected};
    MIS_TRY(arena->failed
                ? MIS_FAIL_MEMORY(error)
                : mis_weighting_bind(arena, problem, scheme, &allocation->weighting, error));
    for (size_t t = 0; t < count; t++) {
        groups[t] = group_of[techniques[t].first];
        places[t] = allocation->kept.count;
        log_expected[t] = log(techniques[t].share.value * (double)allocation->draws);
        if (techniques[t].share.value > 0) {
            mis_pool_append(&allocation->kept, t, techniques[t].samples);
            tally[groups[t]] += techniques[t].samples;
            allocation->rational &= techniques[t].share.exact != NULL;
        }
    }
    for (size_t group = 0; group < group_count; group++) {
        if (tally[group] > 0) {
            mis_pool_append(&allocation->support, group, tally[group]);
        }
    }
    allocation->shares = find_shares(arena, techniques, allocation);
    if (!arena->failed &&
        (scheme->selection == MIS_SELECT_EACH || scheme->selection == MIS_SELECT_SYSTEMATIC)) {
        cut_intervals(arena, allocation);
    }
    allocation->by_counts =
        allocation->interval_count != 1 &&
        (scheme->counts_drawn || allocation->weighting.uses[MIS_VARIABLE_DRAWN_MIXTURE]);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static bool pick_interval(const mis_allocation *allocation, size_t interval, mis_pick *counts)
{
    counts->picked.count = counts->picked.total = 0;
    counts->given = allocation->intervals + interval;
    for (size_t m = 0; interval < allocation->interval_count && m < allocation->kept.count; m++) {
        const size_t below = allocation->wholes[m] + (interval < allocation->ranks[m]);
        if (below > counts->picked.total) {
            counts->places[counts->picked.count] = m;
            mis_pool_append(&counts->picked, allocation->kept.groups[m],
                            below - counts->picked.total);
        }
    }
    return interval < allocation->interval_count;
}

bool mis_allocation_first(const mis_allocation *allocation, mis_pick *counts)
{
    counts->from = &allocation->kept;
    counts->replace = allocation->selection == MIS_SELECT_RANDOM;
    counts->shares = allocation->shares;
    counts->given = NULL;
    return allocation->intervals != NULL
               ? pick_interval(allocation, 0, counts)
               : mis_pick_first(counts, &allocation->kept, allocation->draws);
}

bool mis_allocation_next(const mis_allocation *allocation, mis_pick *counts)
{
    return allocation->intervals != NULL
               ? pick_interval(allocation, (size_t)(counts->given - allocation->intervals) + 1,
                               counts)
               : mis_pick_next(counts);
}

static double choose(size_t n, size_t k)
{
    return round(exp(mis_log_choose(n, k)));
}

void mis_allocation_measure(const mis_allocation *allocation, double *vectors, double *members)
{
    const mis_pool *kept = &allocation->kept;
    const size_t draws = allocation->draws;
    const double most = (double)mis_min(kept->count, draws);
    if (allocation->intervals != NULL) {
        *vectors = (double)allocation->interval_count;
        *members = *vectors * most;
    } else if (allocation->selection == MIS_SELECT_RANDOM) {
        *vectors = choose(kept->count + draws - 1, draws);
        *members = (double)kept->count * choose(kept->count + draws - 2, draws - 1);
    } else {
        const size_t fewer = mis_min(draws, kept->total - draws);
        double subsets = 1;
        for (size_t m = 0; m < kept->count; m++) {
            subsets *= (double)kept->copies[m] + 1;
        }
        *vectors =
            fmin(subsets, fmin(choose(kept->total, fewer), choose(kept->count + fewer - 1, fewer)));
        *members = *vectors * most;
    }
}

#include "judge/bound.h"

#include "judge/tail.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

enum {
    UNIT_CLASS = MIS_SIZE_CLASSES / 2,
    FEW_REPLICATES = 64, /* with fewer, Catoni's sum is too near its limit to show much */
    STAKES = 24          /* 1/2, 1/4, ... */
};

static const double root_two = 1.4142135623730951;

/* Chebyshev's inequality on the whole mean, which alone sees one wild estimate, gets this part. */
static const double whole_share = 0.1;

/* The least c with psi(x) >= x - c x^2, rounded up. It is 3/(8 sqrt 2). */
static const double influence_loss = 0.266;

/* Class k holds the sizes from this to the next class's. The first reaches down to 0. */
static double class_start(size_t k)
{
    return k == 0 ? 0 : exp2(((double)k - UNIT_CLASS) / 2);
}

static size_t class_of(double size)
{
    if (!isfinite(size) || size == 0) {
        return size == 0 ? 0 : MIS_SIZE_CLASSES - 1;
    }
    int exponent = 0;
    const bool upper = frexp(size, &exponent) * root_two >= 1;
    const int32_t k = UNIT_CLASS + 2 * (exponent - 1) + upper;
    return k < 0 ? 0 : mis_min((size_t)k, MIS_SIZE_CLASSES - 1);
}

/* The class at whose start sizes are cut off. */
static size_t cut_near(double size)
{
    const size_t k = class_of(size * sqrt(root_two));
    return k > 0 ? k : 1;
}

void mis_size_tally_add(mis_size_tally *tally, const mis_law *law, size_t count,
                        const double *values)
{
    for (size_t n = 0; n < count; n++) {
        const double size = fabs(values[n] - law->mean);
        mis_size_class *sums =
            &(values[n] < law->mean ? tally->below : tally->above)[class_of(size)];
        sums->count++;
        sums->sum += size;
        sums->squares += size * size;
        sums->cubes += size * size * size;
    }
}

/* Catoni (2012), "Challenging the empirical mean and empirical variance". Let psi(x) be x - x^3/6
 * for |x| <= sqrt 2, and constant beyond. Then exp(psi(x)) <= 1 + x + x^2/2, so for deviations D of
 * mean 0 and a variance of at most v, and any r > 0,
 *
 *     P(mean psi(r D)/r > r v/2 + log(1/p)/(r R)) <= p,
 *
 * and likewise below. This is the threshold of a normal mean, whatever the tails. */
typedef struct {
    size_t cut;
    double rate; /* r */
    double robust;
    double whole;
} mean_limits;

static mean_limits limits_of(const mis_bound_test *test, double replicates)
{
    const double v = test->variance;
    const double evidence = -log((1 - whole_share) * test->alpha / 2) / replicates;
    const size_t cut = cut_near(root_two * sqrt((0.5 + influence_loss) * v / evidence));
    const double rate = root_two / class_start(cut);
    return (mean_limits){cut, rate, rate * v / 2 + evidence / rate,
                         sqrt(v / replicates / (whole_share * test->alpha))};
}

static double sum_of_influence(const mis_size_class *classes, const mean_limits *limits)
{
    const double rate = limits->rate;
    double sum = 0;
    for (size_t k = 0; k < MIS_SIZE_CLASSES; k++) {
        sum += k < limits->cut ? classes[k].sum - rate * rate * classes[k].cubes / 6
                               : classes[k].count * 2 * root_two / (3 * rate);
    }
    return sum;
}

/* With few replicates, such as scramblings of a Sobol' sequence, a majority of m must be beyond a
 * level t. By Cantelli's inequality each is so with a probability of at most q = v/(v + t^2), and
 * so some m of them with one of at most (R choose m) q^m. One rounding error is at most sqrt(R)
 * times their root mean square. It gives the class from which deviations count. */
static size_t majority_class(const mis_bound_test *test, double replicates)
{
    const double majority = floor(replicates / 2) + 1;
    const double ways = gsl_sf_lnchoose((unsigned)replicates, (unsigned)majority);
    const double log_q = (log((1 - whole_share) * test->alpha / 2) - ways) / majority;
    const double level = sqrt(test->variance * expm1(-log_q)) + test->slack * sqrt(replicates);
    return class_of(level) + 1;
}

static bool has_majority(const mis_size_class *classes, size_t first, double replicates)
{
    double count = 0;
    for (size_t k = first; k < MIS_SIZE_CLASSES; k++) {
        count += classes[k].count;
    }
    return count > replicates / 2;
}

/* The typical deviation, if it is beyond its threshold, and otherwise 0. */
static double robust_shift(const mis_bound_test *test, const mis_size_tally *sizes,
                           double replicates, double *threshold)
{
    if (replicates < FEW_REPLICATES) {
        const size_t first = majority_class(test, replicates);
        *threshold = class_start(first);
        return has_majority(sizes->above, first, replicates)   ? *threshold
               : has_majority(sizes->below, first, replicates) ? -*threshold
                                                               : 0;
    }
    const mean_limits limits = limits_of(test, replicates);
    const double shift =
        (sum_of_influence(sizes->above, &limits) - sum_of_influence(sizes->below, &limits)) /
        replicates;
    *threshold = limits.robust + test->slack;
    return fabs(shift) > *threshold ? shift : 0;
}

static double scale_of(const mis_bound_test *test)
{
    return test->law->mean_scale > 0 ? test->law->mean_scale : sqrt(test->variance);
}

/* A shift s moves the mean of psi(r D)/r by at least s - c r (v + s^2), and psi adds no variance.
 */
static double detectable_shift(const mis_bound_test *test, double replicates)
{
    if (!isfinite(test->variance) || !(replicates >= 1)) {
        return INFINITY;
    }
    const mean_limits limits = limits_of(test, replicates);
    const double margin = 2 * test->slack + MIS_POWER_MARGIN * sqrt(test->variance / replicates);
    const double loss = influence_loss * limits.rate;
    const double needed = limits.robust + margin + loss * test->variance;
    const double discriminant = 1 - 4 * loss * needed;
    double robust = discriminant >= 0 ? 2 * needed / (1 + sqrt(discriminant)) : INFINITY;
    if (replicates < FEW_REPLICATES) { /* half fall sqrt(19 v) short at most one time in ten */
        robust = class_start(majority_class(test, floor(replicates))) + sqrt(19 * test->variance) +
                 test->slack * sqrt(replicates);
    }
    const double shift = fmin(limits.whole + margin, robust);
    return shift > 0 ? shift / scale_of(test) : 0;
}

static double detectable_of(const void *test, double replicates)
{
    return detectable_shift(test, replicates);
}

double mis_bound_replicates(const mis_bound_test *test)
{
    return mis_least_count(detectable_of, test, mis_law_detect(test->law));
}

void mis_bound_judge_mean(mis_arena *arena, const mis_bound_test *test, const mis_tally *tally,
                          const mis_size_tally *sizes, mis_check *check)
{
    const mis_law *law = test->law;
    const double count = (double)tally->count;
    const double detect = mis_law_detect(law);
    check->verdict = MIS_VERDICT_UNDECIDED;
    check->detectable = detectable_shift(test, count);
    check->replicates_needed = mis_bound_replicates(test);
    check->reason = isfinite(check->replicates_needed)
                        ? mis_arena_format(arena,
                                           "too few replicates to rule out a %g%% error; a "
                                           "decision needs %.3g",
                                           100 * detect, check->replicates_needed)
                        : mis_arena_format(arena, "no number of replicates would show a %g%% error",
                                           100 * detect);
    if (count == 0) {
        return;
    }
    const double whole = tally->sum / count;
    double threshold = 0;
    const double robust = robust_shift(test, sizes, count, &threshold);
    threshold = robust != 0 ? threshold : limits_of(test, count).whole + test->slack;
    if (robust != 0 || !(fabs(whole) <= threshold)) {
        const double shift = robust != 0 && !(whole / robust > 1) ? robust : whole;
        check->verdict = MIS_VERDICT_FAIL;
        check->reason =
            mis_arena_format(arena, "the mean is %s too %s, and chance explains %s at most",
                             mis_law_show(law, shift, 1).text, shift > 0 ? "high" : "low",
                             mis_law_show(law, threshold, 1).text);
    } else if (check->detectable <= detect && fabs(whole) > detect * scale_of(test)) {
        check->reason = mis_arena_format(
            arena, "a few outliers, which the variance allows, move it by over %g%%", 100 * detect);
    } else if (check->detectable <= detect) {
        check->verdict = MIS_VERDICT_PASS;
        check->replicates_needed = fmin(check->replicates_needed, count);
        check->reason = NULL;
    }
}

/* Squares that are cut off at C have a mean of at most v and a variance of at most C v. The cut
 * grows with the replicates, but more slowly, so that the threshold still falls to v. Markov's
 * inequality on the whole squares takes the other half of the rate. */
void mis_bound_judge_variance(mis_arena *arena, const mis_bound_test *test, const mis_tally *tally,
                              const mis_size_tally *sizes, mis_check *check)
{
    const double count = (double)tally->count;
    const double v = test->variance;
    const double share = test->alpha / 2;
    const size_t cut = cut_near(sqrt(v * (4 + pow(count / -log(share), 2.0 / 3))));
    const double clip = pow(class_start(cut), 2);
    double clipped = 0;
    for (size_t k = 0; k < MIS_SIZE_CLASSES; k++) {
        clipped += k < cut ? sizes->above[k].squares + sizes->below[k].squares
                           : (sizes->above[k].count + sizes->below[k].count) * clip;
    }
    const double most = sqrt(v + mis_tail_bennett(clip * v, clip, count, share));
    const bool excess = sqrt(clipped / count) > most + test->slack ||
                        sqrt(tally->squares / count) > sqrt(v / share) + test->slack;
    check->verdict = excess ? MIS_VERDICT_FAIL : MIS_VERDICT_SKIPPED;
    check->detectable = check->replicates_needed = NAN;
    check->reason = excess ? mis_arena_format(arena, "the variance is too high: the bound is %s",
                                              mis_law_show(test->law, sqrt(v), 2).text)
                           : "it may be anything up to its bound, and is not shown to exceed that";
}

/* The sum of log(1 + rate d) over a class's signed deviations d is at least that of the chord over
 * the class, as the logarithm is concave. No deviation is below `least`. */
static double log_growth(const mis_size_class *sums, size_t k, double rate, double least)
{
    if (sums->count == 0) {
        return 0;
    }
    const double start = fmin(class_start(k), rate < 0 ? -least : INFINITY);
    const double end = fmin(class_start(k + 1), rate < 0 ? -least : INFINITY);
    const double at_start = log1p(rate * start);
    if (k + 1 == MIS_SIZE_CLASSES || !(end > start)) {
        return sums->count * at_start;
    }
    const double slope = (log1p(rate * end) - at_start) / (end - start);
    return sums->count * at_start +
           slope * (fmin(sums->sum, sums->count * end) - sums->count * start);
}

/* For X >= 0 with a mean of at most m and a stake s in (0, 1), the product of 1 + s (X/m - 1) over
 * independent replicates has a mean of at most 1. By Markov's inequality it reaches 1/p with a
 * probability of at most p. Here m = mean + slack, and (1 + s (X/m - 1)) = (1 - e)(1 + rate D). */
bool mis_bound_exceeds_mean(const mis_bound_test *test, const mis_size_tally *sizes)
{
    const double mean = test->law->mean;
    const double most = mean + test->slack;
    for (int32_t j = 1; j <= STAKES && mean > 0; j++) {
        const double stake = ldexp(1, -j);
        const double e = stake * test->slack / most;
        const double rate = stake / most / (1 - e);
        double growth = 0;
        for (size_t k = 0; k < MIS_SIZE_CLASSES; k++) {
            growth += log_growth(&sizes->above[k], k, rate, -mean) +
                      log_growth(&sizes->below[k], k, -rate, -mean) +
                      (sizes->above[k].count + sizes->below[k].count) * log1p(-e);
        }
        if (growth > log(STAKES / test->alpha)) {
            return true;
        }
    }
    return false;
}

/* Since 1/B^k is the integral of t^k exp(-tB)/(k - 1)! over log t,
 *
 *     E[(A/B)^k; B > 0] = k int M_k(t) dlog t.
 *
 * The trapezoid rule takes this from small t to large, a run at a time. A few samples from a wide
 * proposal may all have weights of exp(-1e5), so the range has no end that is known beforehand:
 * stretches without weights are skipped, and what lies beyond the last run is bounded.
 *
 * Under a heavy-tailed proposal that remainder falls only as a power of log t. Far out the largest
 * weight decides the estimate alone, so once little is left the smaller weights are compressed.
 * That alters the estimate only where the two largest are nearly tied. */
#include "oracle/self_normalised/integral.h"

#include <math.h>
#include <string.h>

enum {
    MOST_PROBES = 48,
    HALVING_STEPS = 3 /* so many steps lower, t is under a half of itself */
};

/* While tB is under exp(-this), M_k is a multiple of t^k to 1e-7, and is summed as that. */
static const double LEAD = 16;

/* A stretch of log t is skipped if it is longer than this, so that its two ends do not overlap. */
static const double LEAST_SKIP = 24;

/* Beyond this log t the logarithm of a weight has lost its digits, so only bounds are taken. */
static const double LAST_LOG_T = 1e9;

/* The range ends where the rest is this share of each moment; and once it has cost this share of
 * the work allowed, at the looser one. */
static const double SHARP_TAIL = 1e-13;
static const double LOOSE_TAIL = 1e-9;
static const double SHARP_WORK = 0.03;

/* Compression at the scale s alters about this over s of the part that it touches. It begins once
 * the scale is at least the second, and a bound on that error is the third of the moment. */
static const double TIED_SHARE = 16;
static const double LEAST_SCALE = 150;
static const double COMPRESSION_ERROR = 1e-4;

/* The transform at one t. Each lies twice as far beyond the first run as the one before. */
typedef struct {
    int64_t at;
    double remaining;
    double log_reach;
} tail_probe;

typedef struct {
    mis_ratio_transform *transform;
    uint32_t order;
    double samples;
    double log_largest_deviation;
    int64_t start;                           /* the first point */
    double scale;                            /* of compression, or 0 before that */
    double before[MIS_RATIO_MOST_ORDER + 1]; /* the moments when it began */
    double remaining_before;
    size_t probe_count;
    tail_probe probes[MOST_PROBES];
} ratio_integral;

/* Where 1/B lies between t and t', each of the n samples adds at most |h| min(1, t'w) to |A/B|. The
 * part of 1/B^k that comes from beyond t is the share Q(k, tB) < 4 exp(-tB/2) of it. */
static double bound_stretch(const ratio_integral *self, uint32_t k, double remaining,
                            double log_reach)
{
    const double log_size = fmin(log(self->samples) + log_reach, self->log_largest_deviation);
    return remaining > 0 ? 4 * exp(log(remaining) + k * log_size) : 0;
}

static mis_status probe_tail(ratio_integral *self, int64_t from, mis_error *error)
{
    for (int64_t stride = 64; self->probe_count < MOST_PROBES; stride *= 2) {
        mis_ratio_run run = {.first = from + stride - HALVING_STEPS, .count = 1};
        const mis_ratio_law *law = NULL;
        MIS_TRY(mis_ratio_transform_evaluate(self->transform, &run, &law, error));
        self->probes[self->probe_count++] = (tail_probe){
            from + stride, law->remaining[0], run.log_reach + HALVING_STEPS * MIS_RATIO_STEP};
        if (bound_stretch(self, self->order, law->remaining[0], INFINITY) < MIS_RATIO_NEGLIGIBLE) {
            break;
        }
    }
    return MIS_OK;
}

/* What comes from `at` on, given E[exp(-tB/2); B > 0] there. */
static double bound_tail(const ratio_integral *self, uint32_t k, int64_t at, double remaining)
{
    const double whole = bound_stretch(self, k, remaining, INFINITY);
    double sum = 0;
    for (const tail_probe *probe = self->probes; probe < self->probes + self->probe_count;
         probe++) {
        if (probe->at > at) {
            sum += bound_stretch(self, k, remaining, probe->log_reach);
            remaining = probe->remaining;
        }
    }
    return fmin(whole, sum + bound_stretch(self, k, remaining, INFINITY));
}

static bool has_ended(const ratio_integral *self, int64_t at, double remaining, double share,
                      mis_ratio_moments *moments)
{
    bool ended = true;
    for (uint32_t k = 1; k <= self->order; k++) {
        moments->truncated[k] = bound_tail(self, k, at, remaining);
        const double scale = k % 2 == 0 ? moments->powers[k] : self->order == 1 ? 1 : INFINITY;
        ended &= moments->truncated[k] <= share * scale + MIS_RATIO_NEGLIGIBLE;
    }
    return ended;
}

/* The first point at which the largest weight that is alive begins to matter. */
static double first_point(const ratio_integral *self, const mis_ratio_run *run)
{
    return floor((-run->log_largest_alive - log(self->samples) - LEAD) / MIS_RATIO_STEP);
}

static void add_run(uint32_t order, const mis_ratio_run *run, const mis_ratio_law *law,
                    bool with_lead, mis_ratio_moments *moments)
{
    for (uint32_t k = 1; k <= order; k++) {
        double sum = with_lead ? law->series[k][0] / expm1(k * MIS_RATIO_STEP) : 0;
        for (size_t j = 0; j < run->count; j++) {
            sum += law->series[k][j];
        }
        moments->powers[k] += k * MIS_RATIO_STEP * sum;
    }
}

/* Weights that have had a part in the runs so far stay as they are. */
static bool begins_compression(ratio_integral *self, int64_t at, const mis_ratio_moments *moments)
{
    const double scale = (double)(at - self->start) * MIS_RATIO_STEP;
    const double size = self->order > 1 ? moments->powers[self->order] : 1;
    if (self->scale > 0 || scale < LEAST_SCALE ||
        moments->truncated[self->order] * TIED_SHARE / scale > COMPRESSION_ERROR * size) {
        return false;
    }
    self->scale = scale;
    self->probe_count = 0;
    memcpy(self->before, moments->powers, sizeof self->before);
    mis_ratio_transform_compress(self->transform, -(double)at * MIS_RATIO_STEP - LEAD, scale);
    return true;
}

/* The mean's part may cancel, so it is bounded through the second moment's. */
static void count_compression(const ratio_integral *self, mis_ratio_moments *moments)
{
    for (uint32_t k = 1; self->scale > 0 && k <= self->order; k++) {
        const double second = fabs(moments->powers[2] - self->before[2]);
        const double part = fabs(moments->powers[k] - self->before[k]);
        moments->truncated[k] += TIED_SHARE / self->scale *
                                 fmax(part, k == 1 ? sqrt(second * self->remaining_before) : 0);
    }
}

static mis_status integrate(ratio_integral *self, double most_work, mis_ratio_moments *moments,
                            mis_error *error)
{
    const double last = LAST_LOG_T / MIS_RATIO_STEP;
    const mis_ratio_law *law = NULL;
    mis_ratio_run run = {.first = (int64_t)-last, .count = 1};
    MIS_TRY(mis_ratio_transform_evaluate(self->transform, &run, &law, error));
    *moments = (mis_ratio_moments){.empty = law->empty, .filled = law->filled};
    self->log_largest_deviation = run.log_largest_deviation;
    double remaining = law->filled;
    for (;;) {
        const int64_t end = run.first + (int64_t)run.count;
        const double work = mis_ratio_transform_work(self->transform);
        const double share = work < SHARP_WORK * most_work ? SHARP_TAIL : LOOSE_TAIL;
        if (has_ended(self, end, remaining, share, moments)) {
            return MIS_OK;
        }
        if (self->probe_count > 0 && begins_compression(self, end, moments)) {
            self->remaining_before = remaining;
            run.log_largest_alive = INFINITY; /* so that nothing is skipped by the old weights */
        }
        if (run.count > 1 && self->probe_count == 0) {
            MIS_TRY(probe_tail(self, end, error));
            continue;
        }
        const double next = first_point(self, &run);
        const bool skips = next > (double)end + LEAST_SKIP / MIS_RATIO_STEP;
        if (work > most_work || next > last) {
            return MIS_OK;
        }
        self->start = run.count == 1 ? (int64_t)next : self->start;
        run = (mis_ratio_run){.first = skips ? (int64_t)next : end, .count = MIS_RATIO_MOST_POINTS};
        MIS_TRY(mis_ratio_transform_evaluate(self->transform, &run, &law, error));
        add_run(self->order, &run, law, skips, moments);
        remaining = law->remaining[run.count - 1 - HALVING_STEPS];
    }
}

mis_status mis_ratio_moments_find(mis_ratio_table *weights, const double *deviations,
                                  uint32_t order, double most_work, mis_ratio_moments *moments,
                                  mis_error *error)
{
    const mis_design *design = weights->design;
    mis_arena arena = {0};
    ratio_integral self = {.transform =
                               mis_ratio_transform_create(&arena, weights, deviations, order),
                           .order = order,
                           .samples = (double)design->draws * (double)design->problem->blocks};
    const mis_status status = self.transform != NULL ? integrate(&self, most_work, moments, error)
                                                     : MIS_FAIL_MEMORY(error);
    count_compression(&self, moments);
    moments->work = status == MIS_OK ? mis_ratio_transform_work(self.transform) : 0;
    for (uint32_t k = 1; status == MIS_OK && k <= order && moments->filled > 0; k++) {
        moments->powers[k] /= moments->filled;
        moments->truncated[k] /= moments->filled;
    }
    mis_arena_clear(&arena);
    return status;
}

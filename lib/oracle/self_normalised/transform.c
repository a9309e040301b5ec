/* One sample's transform is a sum over the nodes of mass (twh)^k exp(-tw). So that the work is not
 * nodes times values of t, the nodes are put in bins of log w that are one step wide. In a bin
 * about v, with w = v (1 + e) and z = tv,
 *
 *     sum mass (twh)^k exp(-tw) = z^k exp(-z) sum_p (-z)^p/p! [sum mass ((1 + e) h)^k e^p].
 *
 * The sums in brackets do not depend on t, and z depends only on the sum of the bin's number and
 * t's. Weights that are small at every t of the run share one bin, which is expanded about 0. */
#include "oracle/self_normalised/transform.h"

#include "base/vector.h"
#include "base/width.h"

#include <math.h>
#include <string.h>

enum {
    ORDERS = MIS_RATIO_MOST_ORDER + 1,
    TERMS = 16,       /* |e| < 0.134, so the series is good to 2e-13 */
    LOW_OFFSET = -3,  /* up to this sum of the two numbers, tw < 0.54 */
    LAST_OFFSET = 18, /* beyond this one tw > 100, and exp(-tw) is negligible */
    BINS = MIS_RATIO_MOST_POINTS + LAST_OFFSET - LOW_OFFSET,
    FIRST_OFFSET = LAST_OFFSET + 1 - BINS
};

/* A term of a series is left out where it is below this share of the first. */
static const double LEAST_TERM = 1e-17;

/* Operations for a node, for a bin at one t, and for a step of the walk at one t. */
static const double NODE_WORK = 25;
static const double BIN_WORK = 8;
static const double STEP_WORK = 10;

typedef struct {
    bool used;
    double sums[ORDERS][TERMS];
} weight_bin;

struct mis_ratio_transform {
    mis_algebra base;
    mis_ratio_table *weights;
    const double *deviations;
    uint32_t order;
    mis_ratio_run *run;
    double work;
    double threshold; /* of compression */
    double scale;

    double *least_mass;     /* at each node, below which it is left out */
    double *log_deviations; /* log |h| */
    double *mass;           /* of the last weighing, as are these two: */
    double *scaled;         /* w/v */
    int32_t *bin_of;        /* 0 for the low bin, and -1 if the weight is not alive */

    mis_ratio_law *laws;
    mis_ratio_law *term, *power, *total;
    weight_bin bins[BINS];
    double kernel[ORDERS + TERMS][BINS]; /* z^r exp(-z), from FIRST_OFFSET on */
    double complement[BINS];             /* 1 - exp(-z) */
    double low_z[MIS_RATIO_MOST_POINTS];
    int32_t first_offset[TERMS]; /* at which each term matters */
    double inverse_factorial[TERMS];
};

static void set_zero_sum(size_t count, mis_ratio_law *law)
{
    law->empty = 1;
    law->filled = 0;
    law->mixed = false;
    memset(law->deficit, 0, count * sizeof(double));
    memset(law->remaining, 0, count * sizeof(double));
    for (size_t k = 1; k < ORDERS; k++) {
        memset(law->series[k], 0, count * sizeof(double));
    }
    for (size_t j = 0; j < count; j++) {
        law->series[0][j] = 1;
    }
}

/* The two may be the same. M_0 is taken from its deficit while that is small, so that a power of
 * 1e9 does not magnify its rounding. */
MIS_EACH_WIDTH static void multiply(mis_ratio_transform *self, mis_ratio_law *a,
                                    const mis_ratio_law *b)
{
    const size_t count = self->run->count;
    for (size_t k = self->order; k > 0; k--) {
        double sum[MIS_RATIO_MOST_POINTS] = {0};
        for (size_t i = 0; i <= k; i++) {
#pragma omp simd
            for (size_t j = 0; j < count; j++) {
                sum[j] += a->series[i][j] * b->series[k - i][j];
            }
        }
        memcpy(a->series[k], sum, count * sizeof *sum);
    }
    for (size_t j = 0; j < count; j++) {
        const double deficit = a->deficit[j] + a->series[0][j] * b->deficit[j];
        a->remaining[j] = a->remaining[j] * b->series[0][j] + a->empty * b->remaining[j];
        a->series[0][j] = deficit < 0.5 ? 1 - deficit : a->series[0][j] * b->series[0][j];
        a->deficit[j] = deficit;
    }
    a->filled += a->empty * b->filled;
    a->empty = a->filled < 0.5 ? 1 - a->filled : a->empty * b->empty;
    self->work += STEP_WORK * (double)count;
}

static void multiply_power(mis_ratio_transform *self, mis_ratio_law *law,
                           const mis_ratio_law *other, size_t copies)
{
    for (; copies > 0; copies /= 2) {
        if (copies % 2 == 1) {
            multiply(self, law, other);
        }
        if (copies > 1) {
            if (other != self->power) {
                *self->power = *other;
                other = self->power;
            }
            multiply(self, self->power, self->power);
        }
    }
}

static double low_bin(const mis_ratio_run *run)
{
    return (double)(LOW_OFFSET - (run->first + (int64_t)run->count - 1));
}

static void weigh(mis_algebra *algebra, const mis_weighing *weighing)
{
    mis_ratio_transform *self = (mis_ratio_transform *)algebra;
    const mis_ratio_table *weights = self->weights;
    const double low = low_bin(self->run);
    const double last = (double)(LAST_OFFSET - self->run->first);
    mis_ratio_table_weigh(self->weights, weighing);
    for (size_t n = 0; n < weights->node_count; n++) {
        const double depth = self->threshold - weights->log_term[n];
        if (depth > 0) {
            weights->log_term[n] = self->threshold - self->scale * log1p(depth / self->scale);
        }
        const double place = floor(weights->log_term[n] / MIS_RATIO_STEP + 0.5);
        const double bin = place > low ? place : low;
        self->bin_of[n] = bin <= last ? (int32_t)(bin - low) : -1;
        self->scaled[n] = weights->log_term[n] - bin * MIS_RATIO_STEP;
    }
    mis_vector_exp(weights->node_count, self->scaled, self->scaled);
    mis_vector_exp(weights->node_count, weights->log_drawn, self->mass);
}

static void note_node(const mis_ratio_transform *self, size_t n)
{
    mis_ratio_run *run = self->run;
    const double log_weight = self->weights->log_term[n];
    const double log_size = self->log_deviations[n];
    const double log_tw = log_weight + (double)run->first * MIS_RATIO_STEP;
    const double log_reach = log_size + (log_tw < 0 ? log_tw : 0);
    if (self->bin_of[n] >= 0 && log_weight > run->log_largest_alive) {
        run->log_largest_alive = log_weight;
    }
    run->log_reach = log_reach > run->log_reach ? log_reach : run->log_reach;
    if (log_size > run->log_largest_deviation) {
        run->log_largest_deviation = log_size;
    }
}

static void add_to_bin(weight_bin *bin, uint32_t order, double mass, double e, double term)
{
    double powers[TERMS] = {1, e, e * e, e * e * e};
    const double fourth = powers[2] * powers[2];
    for (size_t p = 4; p < TERMS; p++) {
        powers[p] = powers[p - 4] * fourth;
    }
    if (!bin->used) {
        *bin = (weight_bin){.used = true};
    }
    for (size_t k = 0; k <= order; k++) {
#pragma omp simd
        for (size_t p = 0; p < TERMS; p++) {
            bin->sums[k][p] += mass * powers[p];
        }
        mass *= term;
    }
}

/* Returns the mass of the weights that are no longer alive. */
MIS_EACH_WIDTH static double fill_bins(mis_ratio_transform *self, const double *shares,
                                       mis_ratio_law *term)
{
    const mis_ratio_table *weights = self->weights;
    double dead = 0;
    term->empty = term->filled = 0;
    for (size_t n = 0; n < weights->node_count; n++) {
        const double mass = self->mass[n] * shares[n];
        const int32_t bin = self->bin_of[n];
        if (!(mass > self->least_mass[n])) {
            continue;
        }
        if (weights->log_term[n] == -INFINITY) {
            term->empty += mass;
            continue;
        }
        term->filled += mass;
        note_node(self, n);
        if (bin < 0) {
            dead += mass;
        } else {
            const double scaled = self->scaled[n] > 1e-19 ? self->scaled[n] : 0;
            add_to_bin(&self->bins[bin], self->order, mass, bin > 0 ? scaled - 1 : scaled,
                       self->scaled[n] * self->deviations[n]);
        }
    }
    self->work += NODE_WORK * (double)weights->node_count;
    return dead;
}

static double coefficient(const mis_ratio_transform *self, const weight_bin *bin, size_t k,
                          size_t p)
{
    const double size = bin->sums[k][p] * self->inverse_factorial[k] * self->inverse_factorial[p];
    return p % 2 == 0 ? size : -size;
}

static void spread_low_bin(const mis_ratio_transform *self, mis_ratio_law *term)
{
    const size_t count = self->run->count;
    const double *z = self->low_z + MIS_RATIO_MOST_POINTS - count;
    for (size_t k = 0; k <= self->order; k++) {
        double sum[MIS_RATIO_MOST_POINTS] = {0};
        for (size_t p = TERMS + k - 1; p > 0; p--) {
            const double factor = p >= k ? coefficient(self, self->bins, k, p - k) : 0;
            for (size_t j = 0; j < count; j++) {
                sum[j] = (sum[j] + factor) * z[j];
            }
        }
        for (size_t j = 0; j < count && k == 0; j++) {
            term->remaining[j] += self->bins->sums[0][0] + sum[j];
            term->deficit[j] -= sum[j];
        }
        for (size_t j = 0; j < count && k > 0; j++) {
            term->series[k][j] += sum[j];
        }
    }
}

static void add_multiple(int32_t first, int32_t end, double factor, const double *x, int32_t shift,
                         double *sum)
{
#pragma omp simd
    for (int32_t j = first; j < end; j++) {
        sum[j] += factor * x[j + shift];
    }
}

MIS_EACH_WIDTH static void spread_bin(mis_ratio_transform *self, int32_t number,
                                      mis_ratio_law *term)
{
    const weight_bin *bin = &self->bins[number];
    const int32_t count = (int32_t)self->run->count;
    const int32_t offset = LOW_OFFSET - (count - 1) + number; /* at the first t */
    const int32_t shift = offset - FIRST_OFFSET;
    const int32_t end = LAST_OFFSET + 1 - offset < count ? LAST_OFFSET + 1 - offset : count;
    add_multiple(0, end, bin->sums[0][0], self->complement, shift, term->deficit);
    for (int32_t j = end; j < count; j++) {
        term->deficit[j] += bin->sums[0][0];
    }
    for (size_t p = 0; p < TERMS; p++) {
        const int32_t first = self->first_offset[p] > offset ? self->first_offset[p] - offset : 0;
        for (size_t k = 0; k <= self->order; k++) {
            add_multiple(first, end, coefficient(self, bin, k, p), self->kernel[k + p], shift,
                         k > 0 ? term->series[k] : term->remaining);
        }
        if (p > 0) {
            add_multiple(first, end, -coefficient(self, bin, 0, p), self->kernel[p], shift,
                         term->deficit);
        }
    }
    self->work += BIN_WORK * (end + 100);
}

/* Dividing by the mass that the nodes hold makes the probabilities sum to 1. */
static void find_term(mis_ratio_transform *self, size_t group, mis_ratio_law *term)
{
    const size_t count = self->run->count;
    set_zero_sum(count, term);
    const double dead = fill_bins(self, mis_ratio_table_shares(self->weights, group), term);
    if (self->bins[0].used) {
        spread_low_bin(self, term);
    }
    for (int32_t number = 0; number < BINS; number++) {
        if (number > 0 && self->bins[number].used) {
            spread_bin(self, number, term);
        }
        self->bins[number].used = false;
    }
    const double factor = 1 / (term->empty + term->filled);
    term->empty *= factor;
    term->filled *= factor;
    for (size_t j = 0; j < count; j++) {
        term->deficit[j] = (term->deficit[j] + dead) * factor;
        term->remaining[j] = fabs(term->remaining[j]) * factor;
        term->series[0][j] = term->remaining[j] + term->empty;
        for (size_t k = 1; k <= self->order; k++) {
            term->series[k][j] *= factor;
        }
    }
}

static void clear(mis_algebra *algebra, size_t law)
{
    const mis_ratio_transform *self = (const mis_ratio_transform *)algebra;
    set_zero_sum(self->run->count, &self->laws[law]);
}

static void add_terms(mis_algebra *algebra, size_t law, size_t group, size_t copies)
{
    mis_ratio_transform *self = (mis_ratio_transform *)algebra;
    find_term(self, group, self->term);
    multiply_power(self, &self->laws[law], self->term, copies);
}

static void add(mis_algebra *algebra, size_t law, size_t other, size_t copies)
{
    mis_ratio_transform *self = (mis_ratio_transform *)algebra;
    multiply_power(self, &self->laws[law], &self->laws[other], copies);
}

static void mix(mis_algebra *algebra, size_t law, size_t other, const mis_pick *pick)
{
    mis_ratio_transform *self = (mis_ratio_transform *)algebra;
    mis_ratio_law *sum = &self->laws[law];
    const mis_ratio_law *part = &self->laws[other];
    const int32_t count = (int32_t)self->run->count;
    const double probability = exp(mis_pick_log_probability(pick));
    if (!sum->mixed) {
        sum->mixed = true;
        sum->empty = 0;
        memset(sum->series[0], 0, sizeof sum->series[0]);
    }
    sum->empty += probability * part->empty;
    sum->filled += probability * part->filled;
    add_multiple(0, count, probability, part->deficit, 0, sum->deficit);
    add_multiple(0, count, probability, part->remaining, 0, sum->remaining);
    for (size_t k = 0; k <= self->order; k++) {
        add_multiple(0, count, probability, part->series[k], 0, sum->series[k]);
    }
    self->work += STEP_WORK * count;
}

static void tabulate_kernel(mis_ratio_transform *self)
{
    for (int32_t i = 0; i < BINS; i++) {
        const double log_z = (i + FIRST_OFFSET) * MIS_RATIO_STEP;
        const double z = exp(log_z);
        self->complement[i] = -expm1(-z);
        double power = exp(-z);
        for (size_t r = 0; r < MIS_COUNT(self->kernel); r++) {
            self->kernel[r][i] = power;
            power = power > 1e-250 ? power * z : 0; /* clear of subnormal numbers */
        }
    }
    for (int32_t j = 0; j < MIS_RATIO_MOST_POINTS; j++) {
        self->low_z[j] = exp((LOW_OFFSET + j + 1 - MIS_RATIO_MOST_POINTS) * MIS_RATIO_STEP);
    }
    /* The deficit's first term is of the order of z, so the p-th is z^(p-1) e^p/p! of it. */
    const double largest_e = expm1(MIS_RATIO_STEP / 2);
    for (size_t p = 0; p < TERMS; p++) {
        self->inverse_factorial[p] = p > 0 ? self->inverse_factorial[p - 1] / (double)p : 1;
        const double size = pow(largest_e, (double)p) * self->inverse_factorial[p];
        self->first_offset[p] =
            p < 2 ? FIRST_OFFSET
                  : (int32_t)floor(log(LEAST_TERM / size) / (double)(p - 1) / MIS_RATIO_STEP);
    }
}

mis_ratio_transform *mis_ratio_transform_create(mis_arena *arena, mis_ratio_table *weights,
                                                const double *deviations, uint32_t order)
{
    static const mis_law_operations operations = {clear, add_terms, add, mix};
    const size_t count = weights->node_count;
    const size_t law_count = (size_t)mis_walk_measure(weights->design, false).laws;
    mis_ratio_transform *self = MIS_NEW(arena, mis_ratio_transform, 1);
    mis_ratio_law *laws = MIS_NEW(arena, mis_ratio_law, law_count + 3);
    double *columns = MIS_NEW(arena, double, 4 * count);
    int32_t *bin_of = MIS_NEW(arena, int32_t, count);
    if (arena->failed) {
        return NULL;
    }
    self->base = (mis_algebra){.weigh = weigh, .laws = &operations};
    self->weights = weights;
    self->deviations = deviations;
    self->order = order;
    self->threshold = -INFINITY;
    self->least_mass = columns;
    self->log_deviations = columns + count;
    self->mass = columns + 2 * count;
    self->scaled = columns + 3 * count;
    self->bin_of = bin_of;
    self->term = laws;
    self->power = laws + 1;
    self->total = laws + 2;
    self->laws = laws + 3;
    for (size_t n = 0; n < count; n++) {
        const double size = fabs(deviations[n]);
        const double square = size > 1 ? size * size : 1;
        self->log_deviations[n] = log(size);
        self->least_mass[n] = MIS_RATIO_NEGLIGIBLE / (order > 2 ? square * square : square);
    }
    tabulate_kernel(self);
    return self;
}

mis_status mis_ratio_transform_evaluate(mis_ratio_transform *transform, mis_ratio_run *run,
                                        const mis_ratio_law **law, mis_error *error)
{
    const mis_design *design = transform->weights->design;
    run->log_largest_alive = run->log_reach = run->log_largest_deviation = -INFINITY;
    transform->run = run;
    MIS_TRY(mis_walk(design, false, &transform->base, error));
    set_zero_sum(run->count, transform->total);
    multiply_power(transform, transform->total, &transform->laws[0], design->problem->blocks);
    *law = transform->total;
    return MIS_OK;
}

void mis_ratio_transform_compress(mis_ratio_transform *transform, double threshold, double scale)
{
    transform->threshold = threshold;
    transform->scale = scale;
}

double mis_ratio_transform_work(const mis_ratio_transform *transform)
{
    return transform->work;
}

double mis_ratio_run_work(const mis_design *design, size_t node_count)
{
    const mis_walk_size size = mis_walk_measure(design, false);
    const double bins = fmin((double)node_count, BINS / 2.0);
    return mis_ratio_table_work(design, &size, node_count) +
           size.members * (NODE_WORK * (double)node_count + BIN_WORK * bins * BINS) +
           size.steps * STEP_WORK * MIS_RATIO_MOST_POINTS;
}

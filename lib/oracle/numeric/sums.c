/* Moments of a term are taken about its mean a: the sum over the nodes of mass (t - a)^r.
 *
 * Both factors may be far beyond a double where their product is not. So with A a scale for the
 * means and s = max(|t|/A, 1) at each node, the sum is taken as
 *
 *     A^r  sum  [mass s^r]  (t/(A s) - (a/A)/s)^r.
 *
 * The first factor is an exponential, scaled by its largest value, and the second is of order 1. */
#include "oracle/numeric/sums.h"

#include "base/vector.h"
#include "base/width.h"
#include "oracle/numeric/treecode_terms.h"

#include <math.h>

enum {
    TOP_ORDER = 4,
    LANES = MIS_RATIO_TABLE_PADDING /* partial sums, which vectorise at any width without a change
                                       in order */
};

typedef struct {
    mis_algebra base;
    mis_ratio_table *ratios;
    const mis_sum_options *options;
    mis_sum_law *laws;
    const mis_term_moments *of_groups; /* from a tree code; the rest is then not used */

    double log_scale; /* A */
    double *value;    /* t/(A s) */
    double *one;      /* 1/s */
    double *log_s;
    double *room[TOP_ORDER + 1];
    const double *weights[TOP_ORDER + 1]; /* mass s^r for r from 1, over exp(log_top[r]) */
    double log_top[TOP_ORDER + 1];
} float_algebra;

static double largest_sum(size_t count, const double *a, double factor, const double *b)
{
    double top = -INFINITY;
#pragma omp simd reduction(max : top)
    for (size_t n = 0; n < count; n++) {
        const double sum = a[n] + factor * b[n];
        top = sum > top ? sum : top;
    }
    return top;
}

static void prepare_plain(float_algebra *sums)
{
    const mis_ratio_table *ratios = sums->ratios;
    const size_t count = ratios->node_count;
    const double top = largest_sum(count, ratios->log_drawn, 1, ratios->log_term);
    sums->log_scale = top > -INFINITY ? top : 0;
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        const double log_size = ratios->log_term[n] - sums->log_scale;
        sums->log_s[n] = log_size > 0 ? log_size : 0;
        sums->one[n] = -fabs(log_size);
    }
    mis_vector_exp(count, sums->one, sums->one);
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        const double small = sums->one[n];
        const bool large = sums->log_s[n] > 0;
        const double size = large ? 1 : small;
        sums->value[n] = ratios->sign[n] * size;
        sums->one[n] = large ? small : 1;
    }
    for (uint32_t r = 1; r <= sums->options->order; r++) {
        double *weights = sums->room[r];
        const double log_top = r == 1 ? 0 : largest_sum(count, ratios->log_drawn, r, sums->log_s);
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            weights[n] = ratios->log_drawn[n] + r * sums->log_s[n] - log_top;
        }
        mis_vector_exp(count, weights, weights);
        sums->weights[r] = weights;
        sums->log_top[r] = log_top;
    }
    for (uint32_t r = sums->options->order + 1; r <= TOP_ORDER; r++) {
        sums->weights[r] = sums->weights[2];
    }
}

/* tanh y = 1 - 2/(exp(2y) + 1), which is quicker, and good to the same absolute error. */
static void prepare_bounded(float_algebra *sums)
{
    const mis_ratio_table *ratios = sums->ratios;
    const mis_transform *transform = &sums->options->transform;
    const size_t count = ratios->node_count;
    const double log_unit = ratios->log_unit - transform->scale.log_abs;
    const double centre = mis_number_ratio(transform->centre, transform->scale);
    double *value = sums->value;
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        const double log_size = ratios->log_term[n] + log_unit;
        value[n] = log_size < 700 ? log_size : 700;
        sums->one[n] = 1;
    }
    mis_vector_exp(count, value, value);
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        value[n] = 2 * (ratios->sign[n] * value[n] - centre);
    }
    mis_vector_exp(count, value, value);
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        value[n] = 1 - 2 / (value[n] + 1);
    }
    mis_vector_exp(count, ratios->log_drawn, sums->room[1]);
    for (uint32_t r = 1; r <= TOP_ORDER; r++) {
        sums->weights[r] = sums->room[1];
    }
}

MIS_EACH_WIDTH static void weigh(mis_algebra *algebra, const mis_weighing *weighing)
{
    float_algebra *sums = (float_algebra *)algebra;
    mis_ratio_table_weigh(sums->ratios, weighing);
    if (sums->options->transform.bounded) {
        prepare_bounded(sums);
    } else {
        prepare_plain(sums);
    }
}

static double total_of(const double *parts)
{
    double total = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        total += parts[lane];
    }
    return total;
}

/* Dividing by the mass that the nodes hold makes a constant term come out as just that. */
static double term_mean(const float_algebra *sums, const double *shares, double *mass)
{
    const double *weights = sums->weights[1];
    const size_t count = sums->ratios->node_count;
    double masses[LANES] = {0};
    double values[LANES] = {0};
    for (size_t first = 0; first < count; first += LANES) {
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) {
            const double weight = shares[first + lane] * weights[first + lane];
            masses[lane] += weight * sums->one[first + lane];
            values[lane] += weight * sums->value[first + lane];
        }
    }
    *mass = total_of(masses);
    return total_of(values) / *mass;
}

/* Below the top order, the higher moments borrow the weights of the second, and go unused. */
static void central_sums(const float_algebra *sums, const double *shares, double mean,
                         double *moments)
{
    const double *const *weights = sums->weights;
    double second[LANES] = {0};
    double third[LANES] = {0};
    double fourth[LANES] = {0};
    for (size_t first = 0; first < sums->ratios->node_count; first += LANES) {
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) {
            const size_t n = first + lane;
            const double d = sums->value[n] - mean * sums->one[n];
            const double square = shares[n] * d * d;
            second[lane] += square * weights[2][n];
            third[lane] += square * d * weights[3][n];
            fourth[lane] += square * d * d * weights[4][n];
        }
    }
    moments[2] = total_of(second);
    moments[3] = total_of(third);
    moments[4] = total_of(fourth);
}

static mis_number unscale(const float_algebra *sums, double moment, uint32_t r)
{
    return mis_number_multiply(mis_number_from_double(moment),
                               mis_number_from_log(sums->log_top[r] + r * sums->log_scale));
}

MIS_EACH_WIDTH static void add_terms(mis_algebra *algebra, size_t law, size_t group, size_t copies)
{
    float_algebra *sums = (float_algebra *)algebra;
    const double *shares = mis_ratio_table_shares(sums->ratios, group);
    double mass = 0;
    double moments[TOP_ORDER + 1];
    const double mean = term_mean(sums, shares, &mass);
    central_sums(sums, shares, mean, moments);

    mis_sum_law term = {.mean = unscale(sums, mean, 1),
                        .variance = unscale(sums, moments[2] / mass, 2)};
    if (sums->options->order == TOP_ORDER) {
        term.third = unscale(sums, moments[3] / mass, 3);
        term.fourth = unscale(sums, moments[4] / mass, 4);
    }
    term.squares = mis_number_add(term.variance, mis_number_power(term.mean, 2));
    if (sums->ratios->design->conditional) {
        term.mean = (mis_number){0};
    }
    mis_sum_law_add(&sums->laws[law], &term, copies, sums->options->order);
}

static void weigh_nothing(mis_algebra *algebra, const mis_weighing *weighing)
{
    (void)algebra, (void)weighing;
}

static void add_known_terms(mis_algebra *algebra, size_t law, size_t group, size_t copies)
{
    float_algebra *sums = (float_algebra *)algebra;
    const mis_term_moments *known = &sums->of_groups[group];
    const mis_number factor = mis_treecode_term_factor(sums->ratios->design, copies);
    mis_sum_law term = {
        .mean = mis_number_multiply(known->mean, factor),
        .variance = mis_number_multiply(known->central[2], mis_number_power(factor, 2)),
        .third = mis_number_multiply(known->central[3], mis_number_power(factor, 3)),
        .fourth = mis_number_multiply(known->central[4], mis_number_power(factor, 4))};
    term.squares = mis_number_add(term.variance, mis_number_power(term.mean, 2));
    mis_sum_law_add(&sums->laws[law], &term, copies, sums->options->order);
}

static mis_status consult_treecode(float_algebra *sums, mis_arena *arena, mis_error *error)
{
    const mis_pool *all = &sums->ratios->design->all;
    const bool bounded = sums->options->transform.bounded;
    mis_term_moments *moments = MIS_NEW(arena, mis_term_moments, all->count);
    if (moments == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    if (bounded) {
        weigh(&sums->base, &(mis_weighing){.mixture = all, .drawn = all});
    }
    sums->of_groups = moments;
    return mis_treecode_terms(sums->ratios, bounded ? sums->value : NULL, sums->options->order,
                              moments, error);
}

static void clear(mis_algebra *algebra, size_t law)
{
    ((float_algebra *)algebra)->laws[law] = (mis_sum_law){0};
}

static void add(mis_algebra *algebra, size_t law, size_t other, size_t copies)
{
    float_algebra *sums = (float_algebra *)algebra;
    mis_sum_law_add(&sums->laws[law], &sums->laws[other], copies, sums->options->order);
}

static void mix(mis_algebra *algebra, size_t law, size_t other, const mis_pick *pick)
{
    float_algebra *sums = (float_algebra *)algebra;
    mis_sum_law_mix(&sums->laws[law], &sums->laws[other], mis_pick_log_probability(pick),
                    sums->options->order);
}

mis_status mis_ratio_table_sum(mis_ratio_table *ratios, const mis_sum_options *options,
                               mis_sum_law *law, mis_error *error)
{
    static const mis_law_operations operations = {clear, add_terms, add, mix};
    static const mis_law_operations known = {clear, add_known_terms, add, mix};
    const mis_walk_size size = mis_walk_measure(ratios->design, options->separately);
    const size_t room = ratios->node_count + MIS_RATIO_TABLE_PADDING;
    mis_arena arena = {0};
    float_algebra sums = {.base = {weigh, &operations, false},
                          .ratios = ratios,
                          .options = options,
                          .laws = MIS_NEW(&arena, mis_sum_law, (size_t)size.laws),
                          .value = MIS_NEW(&arena, double, room),
                          .one = MIS_NEW(&arena, double, room),
                          .log_s = MIS_NEW(&arena, double, room)};
    for (uint32_t r = 1; r <= options->order; r++) {
        sums.room[r] = MIS_NEW(&arena, double, room);
    }
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    ratios->variance_error = ratios->fourth_error = (mis_number){0};
    if (status == MIS_OK && options->by_treecode) {
        status = consult_treecode(&sums, &arena, error);
        sums.base = (mis_algebra){weigh_nothing, &known, false};
    }
    if (status == MIS_OK) {
        status = mis_walk(ratios->design, options->separately, &sums.base, error);
    }
    if (status == MIS_OK && ratios->fault.status != MIS_OK) {
        status = MIS_FAIL(error, ratios->fault.status, "%s", ratios->fault.message);
    }
    if (status == MIS_OK) {
        *law = sums.laws[0];
    }
    mis_arena_clear(&arena);
    return status;
}

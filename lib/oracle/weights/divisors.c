#include "oracle/weights/divisors.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

struct mis_divisors {
    const mis_allocation *allocation;
    mis_log_densities *densities;
    const double *log_shift; /* null, or what makes a row the true log q, if the formula needs it */
    size_t vector;           /* the number of the counts that the sums below belong to */
    bool has_mixture;
    bool has_sum;
    mis_weighting_arguments arguments;
    double *logs[MIS_FIRST_PART];
    double *log_second; /* the largest n q but one */
    double *log_sum;    /* of the weights */
    double *scratch;
    double *scaled_sum;
    size_t *culprits; /* the technique whose formula failed at each point, from 1; or 0 */
};

mis_divisors *mis_divisors_create(mis_arena *arena, const mis_allocation *allocation,
                                  size_t capacity)
{
    mis_divisors *divisors = MIS_NEW(arena, mis_divisors, 1);
    if (divisors == NULL) {
        return NULL;
    }
    const bool *uses = allocation->weighting.uses;
    divisors->allocation = allocation;
    for (size_t v = 0; v < MIS_FIRST_PART; v++) {
        if (v == MIS_VARIABLE_Q || (v != MIS_VARIABLE_N && uses[v])) {
            divisors->arguments.logs[v] = divisors->logs[v] = MIS_NEW(arena, double, capacity);
        }
    }
    divisors->log_second = MIS_NEW(arena, double, uses[MIS_VARIABLE_TOP] ? capacity : 0);
    divisors->log_sum = MIS_NEW(arena, double, capacity);
    divisors->scratch = MIS_NEW(arena, double, capacity);
    divisors->scaled_sum = MIS_NEW(arena, double, capacity);
    divisors->culprits = MIS_NEW(arena, size_t, capacity);
    return arena->failed ? NULL : divisors;
}

static bool is_heuristic(const mis_allocation *allocation)
{
    return allocation->weighting.scheme->weighting == MIS_WEIGH_HEURISTIC;
}

void mis_divisors_start(mis_divisors *divisors, mis_log_densities *densities)
{
    const bool any_unit = mis_weighting_is_scale_free(&divisors->allocation->weighting);
    divisors->densities = densities;
    divisors->log_shift = any_unit ? NULL : densities->log_unit;
    divisors->vector = SIZE_MAX;
    divisors->has_mixture = false;
    divisors->arguments.count = densities->count;
    divisors->arguments.points = densities->points;
}

static void fill(size_t count, double value, double *result)
{
    for (size_t n = 0; n < count; n++) {
        result[n] = value;
    }
}

/* Sets the arguments q and n, for a technique that was drawn so often; 0 for the expected count. */
static void read_technique(mis_divisors *divisors, size_t technique, size_t drawn)
{
    const mis_allocation *allocation = divisors->allocation;
    mis_log_densities *densities = divisors->densities;
    const double *row = densities->row(densities, allocation->group_of[technique]);
    double *log_q = divisors->logs[MIS_VARIABLE_Q];
    if (divisors->log_shift != NULL) {
        mis_vector_add_multiple(densities->count, row, 1, divisors->log_shift, log_q);
    } else {
        memcpy(log_q, row, densities->count * sizeof *log_q);
    }
    divisors->arguments.log_n =
        drawn > 0 ? log((double)drawn) : allocation->log_expected[technique];
}

/* The same for member m of the counts, which are null for the expected ones. It returns the
 * technique. */
static size_t read_member(mis_divisors *divisors, const mis_pool *counts, size_t m)
{
    const size_t technique = (counts != NULL ? counts : &divisors->allocation->kept)->groups[m];
    read_technique(divisors, technique, counts != NULL ? counts->copies[m] : 0);
    return technique;
}

static size_t member_count(const mis_divisors *divisors, const mis_pool *counts)
{
    return (counts != NULL ? counts : &divisors->allocation->kept)->count;
}

static void finish_sum(const mis_divisors *divisors, double *log_sum)
{
    const size_t count = divisors->arguments.count;
    mis_vector_log(count, divisors->scaled_sum, divisors->scaled_sum);
    mis_vector_add_multiple(count, log_sum, 1, divisors->scaled_sum, log_sum);
}

static void find_mixture(mis_divisors *divisors, const mis_pool *counts, double *log_mixture)
{
    const size_t count = divisors->arguments.count;
    const double log_draws = log((double)divisors->allocation->draws);
    double *log_q = divisors->logs[MIS_VARIABLE_Q];
    fill(count, -INFINITY, log_mixture);
    fill(count, 0, divisors->scaled_sum);
    for (size_t m = 0; m < member_count(divisors, counts); m++) {
        read_member(divisors, counts, m);
        const double log_share = divisors->arguments.log_n - log_draws;
        for (size_t n = 0; n < count; n++) {
            log_q[n] += log_share;
        }
        mis_vector_sum_step(count, log_q, log_mixture, divisors->scaled_sum);
    }
    finish_sum(divisors, log_mixture);
}

static void find_top(mis_divisors *divisors, const mis_pool *counts)
{
    const size_t count = divisors->arguments.count;
    double *top = divisors->logs[MIS_VARIABLE_TOP];
    double *second = divisors->log_second;
    fill(count, -INFINITY, top);
    fill(count, -INFINITY, second);
    for (size_t m = 0; m < member_count(divisors, counts); m++) {
        read_member(divisors, counts, m);
        const double log_n = divisors->arguments.log_n;
        const double *log_q = divisors->logs[MIS_VARIABLE_Q];
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            const double own = log_n + log_q[n];
            const double lesser = own < top[n] ? own : top[n];
            second[n] = lesser > second[n] ? lesser : second[n];
            top[n] = own > top[n] ? own : top[n];
        }
    }
}

static void prepare(mis_divisors *divisors, const mis_weighing *weighing)
{
    const bool *uses = divisors->allocation->weighting.uses;
    if (uses[MIS_VARIABLE_MIXTURE] && !divisors->has_mixture) {
        find_mixture(divisors, NULL, divisors->logs[MIS_VARIABLE_MIXTURE]);
        divisors->has_mixture = true;
    }
    if (divisors->vector == weighing->vector) {
        return;
    }
    divisors->vector = weighing->vector;
    divisors->has_sum = false;
    if (uses[MIS_VARIABLE_DRAWN_MIXTURE]) {
        find_mixture(divisors, weighing->counts, divisors->logs[MIS_VARIABLE_DRAWN_MIXTURE]);
    }
    if (uses[MIS_VARIABLE_TOP]) {
        find_top(divisors, weighing->counts);
    }
}

static void sum_weights(mis_divisors *divisors, const mis_pool *counts)
{
    const size_t count = divisors->arguments.count;
    double *log_weight = divisors->scratch;
    fill(count, -INFINITY, divisors->log_sum);
    fill(count, 0, divisors->scaled_sum);
    memset(divisors->culprits, 0, count * sizeof *divisors->culprits);
    for (size_t m = 0; m < member_count(divisors, counts); m++) {
        const size_t technique = read_member(divisors, counts, m);
        mis_weighting_evaluate(mis_weighting_formula(&divisors->allocation->weighting, technique),
                               &divisors->arguments, log_weight);
        const bool proper = mis_vector_largest(count, log_weight) < INFINITY;
        for (size_t n = 0; !proper && n < count; n++) {
            if (!(log_weight[n] < INFINITY)) {
                divisors->culprits[n] = technique + 1;
                log_weight[n] = -INFINITY;
            }
        }
        mis_vector_sum_step(count, log_weight, divisors->log_sum, divisors->scaled_sum);
    }
    finish_sum(divisors, divisors->log_sum);
    divisors->has_sum = true;
}

/* Veach and Guibas (1995): a heuristic's term is draws w u/(n q), with w = W / sum_k W_k. */
void mis_divisors_find(mis_divisors *divisors, const mis_weighing *weighing, double *log_phi)
{
    const mis_allocation *allocation = divisors->allocation;
    const size_t count = divisors->arguments.count;
    const bool heuristic = is_heuristic(allocation);
    prepare(divisors, weighing);
    if (heuristic && !divisors->has_sum) {
        sum_weights(divisors, weighing->counts);
    }
    read_technique(divisors, weighing->technique, weighing->count);
    mis_weighting_evaluate(mis_weighting_formula(&allocation->weighting, weighing->technique),
                           &divisors->arguments, log_phi);
    const double *log_q = divisors->logs[MIS_VARIABLE_Q];
    const double log_share = divisors->arguments.log_n - log((double)allocation->draws);
    for (size_t n = 0; n < count; n++) {
        const double value = log_phi[n];
        if (heuristic) {
            log_phi[n] = value > -INFINITY ? log_q[n] + log_share - (value - divisors->log_sum[n])
                                           : INFINITY;
        } else {
            divisors->culprits[n] = value > -INFINITY ? 0 : weighing->technique + 1;
        }
        log_phi[n] = log_q[n] == -INFINITY       ? INFINITY
                     : divisors->culprits[n] > 0 ? NAN
                                                 : log_phi[n];
    }
    if (divisors->log_shift != NULL) {
        mis_vector_add_multiple(count, log_phi, -1, divisors->log_shift, log_phi);
    }
}

mis_status mis_divisors_refuse(const mis_divisors *divisors, size_t n, const mis_points *at,
                               mis_error *error)
{
    return mis_weighting_refuse(&divisors->allocation->weighting, divisors->culprits[n] - 1, at, 0,
                                error);
}

size_t mis_divisors_switch_count(const mis_allocation *allocation, size_t technique)
{
    return mis_weighting_formula(&allocation->weighting, technique)->switch_count +
           allocation->weighting.uses[MIS_VARIABLE_TOP];
}

void mis_divisors_margins(mis_divisors *divisors, const mis_weighing *weighing, double *margins)
{
    const mis_weighting *weighting = &divisors->allocation->weighting;
    const mis_technique_formula *formula = mis_weighting_formula(weighting, weighing->technique);
    const size_t count = divisors->arguments.count;
    prepare(divisors, weighing);
    read_technique(divisors, weighing->technique, weighing->count);
    mis_weighting_margins(formula, &divisors->arguments, margins);
    margins += formula->switch_count * count;
    for (size_t n = 0; weighting->uses[MIS_VARIABLE_TOP] && n < count; n++) {
        const double own = divisors->arguments.log_n + divisors->logs[MIS_VARIABLE_Q][n];
        const double top = divisors->logs[MIS_VARIABLE_TOP][n];
        margins[n] = top > -INFINITY ? own - (own < top ? top : divisors->log_second[n]) : 0;
    }
}

/* Serial dependence among the first draws, by the correlation of their ranks at a few lags, or
 * by their repeating. */
#include "study/check/explanations.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum {
    MOST_DRAWS = 4096,
    MOST_LAG = 16,      /* so many chains may take turns */
    LEAST_CHANGES = 60, /* among values that repeat, for that to be no chance */
    MOST_AXES = 4,
    MOST_TECHNIQUES = 16
};

/* Standard errors, which is far beyond chance for a thousand correlations. */
static const double clear_score = 6;

typedef struct {
    double correlation;
    size_t lag;
} dependence;

/* Ties share their mean rank. False for values that are sorted, whose order says nothing. */
static bool centre_ranks(double *x, size_t count)
{
    size_t order[MOST_DRAWS];
    size_t rises = 0;
    size_t falls = 0;
    for (size_t n = 1; n < count; n++) {
        rises += x[n] > x[n - 1];
        falls += x[n] < x[n - 1];
    }
    if (rises == 0 || falls == 0) {
        return false;
    }
    gsl_sort_index(order, x, 1, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        for (end = first + 1; end < count && x[order[end]] == x[order[first]]; end++) {
        }
        for (size_t k = first; k < end; k++) {
            x[order[k]] = ((double)(first + end) - (double)count) / 2;
        }
    }
    return true;
}

/* Both a high correlation and enough pairs that are untied are needed: in a run of zeros, two rare
 * values side by side are no evidence. */
static void measure(double *x, size_t count, dependence *worst)
{
    if (!centre_ranks(x, count)) {
        return;
    }
    double squares = 0;
    for (size_t n = 0; n < count; n++) {
        squares += x[n] * x[n];
    }
    for (size_t lag = 1; lag <= MOST_LAG && lag < count; lag++) {
        double sum = 0;
        double scatter = 0;
        for (size_t n = lag; n < count; n++) {
            sum += x[n] * x[n - lag];
            scatter += pow(x[n] * x[n - lag], 2);
        }
        if (fabs(sum) > clear_score * sqrt(scatter) &&
            fabs(sum / squares) > 1.1 * fabs(worst->correlation)) {
            *worst = (dependence){sum / squares, lag};
        }
    }
}

static void measure_points(const mis_sample_batch *batch, dependence *worst)
{
    const mis_problem *problem = batch->problem;
    double x[MOST_DRAWS];
    for (size_t k = 0; k < mis_min(problem->technique_count, MOST_TECHNIQUES); k++) {
        for (size_t axis = 0; axis < mis_min(problem->dimension, MOST_AXES); axis++) {
            size_t count = 0;
            for (size_t n = 0; n < batch->count && count < MOST_DRAWS; n++) {
                if (problem->technique_of[batch->proposal[n]] == k && !batch->failed[n]) {
                    x[count++] = batch->points.x[axis * batch->points.stride + n];
                }
            }
            measure(x, count, worst);
        }
    }
}

/* Terms that are not alike are compared with those in the same place of other blocks. */
static void measure_values(const mis_checker *checker, dependence *worst)
{
    const bool alike = checker->alike || checker->options.input == MIS_INPUT_ESTIMATES;
    const size_t step = alike ? 1 : checker->rule.draws;
    double x[MOST_DRAWS];
    size_t count = 0;
    for (size_t n = 0; n < checker->head_count && count < MOST_DRAWS; n += step) {
        const mis_number value = checker->head[n];
        x[count++] = value.sign == 0 ? 0 : value.sign * exp(asinh(value.log_abs));
    }
    if (alike || (!checker->settings.unordered && checker->options.scheme != MIS_R2)) {
        measure(x, count, worst);
    }
}

static bool same_value(const mis_checker *checker, size_t m, size_t n)
{
    return mis_number_compare(checker->head[m], checker->head[n]) == 0;
}

const char *mis_cause_repetition(mis_arena *arena, const mis_checker *checker)
{
    const size_t count = checker->head_count;
    size_t changes = 0;
    size_t change = 0;
    for (size_t n = count; n-- > 1;) {
        if (!same_value(checker, n - 1, n)) {
            changes++;
            change = n;
        }
    }
    if (changes < LEAST_CHANGES || checker->trial.laws[MIS_STATISTIC_PLAIN].constant) {
        return NULL;
    }
    /* A wrong period shows soonest where the values change. */
    for (size_t period = change + 1; period <= count / 2; period++) {
        size_t n = change - 1;
        while (n + period < count && same_value(checker, n, n + period)) {
            n++;
        }
        if (n + period == count) {
            return mis_arena_format(
                arena, "the same %zu values come again and again, as when a seed is used twice",
                period);
        }
    }
    return NULL;
}

const char *mis_cause_dependence(mis_arena *arena, const mis_checker *checker)
{
    dependence worst = {0};
    const bool points = checker->options.input == MIS_INPUT_SAMPLES;
    if (points) {
        measure_points(&checker->first_batch, &worst);
    } else {
        measure_values(checker, &worst);
    }
    if (worst.lag == 0) {
        return NULL;
    }
    return mis_arena_format(
        arena,
        "successive %s are dependent, as %s (their rank correlation at lag %zu is %.2f), and "
        "the checks assume that they are not",
        checker->options.input == MIS_INPUT_ESTIMATES ? "estimates" : "draws",
        worst.correlation > 0 ? "from a Markov chain, or from strata taken in order"
                              : "antithetic or quasi-random ones are",
        worst.lag, worst.correlation);
}

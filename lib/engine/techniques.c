#include "engine/techniques.h"

#include "base/context.h"
#include "base/vector.h"
#include "engine/pack.h"

#include <math.h>

/* Where the technique that starts at proposal `first` ends. */
static size_t end_of(const mis_problem *problem, size_t first)
{
    size_t end = first + 1;
    while (end < problem->proposal_count &&
           problem->technique_of[end] == problem->technique_of[first]) {
        end++;
    }
    return end;
}

/* Some points, each with a = n q of the technique that drew it. */
typedef struct {
    const mis_problem *problem;
    const mis_proposal_set *set;
    mis_points points;
    const size_t *proposal;
    double log_own[MIS_BATCH];
} sample_batch;

/* log(a_k/a) for the technique whose proposals run from `first` up to `end`. */
static void relative_masses(const sample_batch *batch, size_t first, size_t end, double *log_ratio)
{
    const double log_samples = log((double)(end - first));
    mis_proposal_set_weigh(batch->set, &first, 1, &batch->points, log_ratio);
    for (size_t n = 0; n < batch->points.count; n++) {
        if (batch->proposal[n] >= first && batch->proposal[n] < end) {
            log_ratio[n] = 0;
        } else if (log_ratio[n] != -INFINITY) {
            log_ratio[n] = log_ratio[n] + log_samples - batch->log_own[n];
        }
    }
}

/* Veach and Guibas (1995): a sample of technique k has the weight w = W_k / sum_j W_j and the term
 * N w u/a_k, with a_k = n_k q_k. So its denominator is (a_k/N) sum_j W_j/W_k. The W are taken in
 * units of a_k, so that none overflows unless the weight is zero. */
static void weigh_batch(sample_batch *batch, const mis_weighting *weighting,
                        double *log_denominator)
{
    const mis_problem *problem = batch->problem;
    const size_t count = batch->points.count;
    double term[MIS_BATCH];
    double log_scale[MIS_BATCH];
    double sum[MIS_BATCH] = {0};
    double log_top[MIS_BATCH] = {0};
    double log_own_weight[MIS_BATCH] = {0};
    for (size_t n = 0; n < count; n++) {
        batch->log_own[n] = log_denominator[n];
        log_scale[n] = -INFINITY;
    }
    for (size_t k = 0, end = 0; k < problem->proposal_count; k = end) {
        end = end_of(problem, k);
        const double log_samples = log((double)(end - k));
        for (size_t n = 0; end - k > 1 && n < count; n++) {
            batch->log_own[n] +=
                batch->proposal[n] >= k && batch->proposal[n] < end ? log_samples : 0;
        }
    }
    for (size_t k = 0, end = 0; weighting->uses_top && k < problem->proposal_count; k = end) {
        end = end_of(problem, k);
        relative_masses(batch, k, end, term);
        for (size_t n = 0; n < count; n++) {
            log_top[n] = fmax(log_top[n], term[n]);
        }
    }
    for (size_t k = 0, end = 0; k < problem->proposal_count; k = end) {
        end = end_of(problem, k);
        relative_masses(batch, k, end, term);
        mis_weighting_evaluate(weighting, end - k, count, term, log_top, term);
        for (size_t n = 0; !weighting->power && n < count; n++) {
            const bool own = batch->proposal[n] >= k && batch->proposal[n] < end;
            log_own_weight[n] = own ? term[n] : log_own_weight[n];
        }
        mis_vector_sum_step(count, term, log_scale, sum);
    }
    mis_vector_log(count, sum, sum);
    const double log_count = log((double)problem->proposal_count);
    for (size_t n = 0; n < count; n++) {
        const double log_balanced = batch->log_own[n] - log_count + log_scale[n] + sum[n];
        log_denominator[n] =
            log_own_weight[n] == -INFINITY ? INFINITY : log_balanced - log_own_weight[n];
    }
}

void mis_techniques_weigh(const mis_problem *problem, const mis_proposal_set *set,
                          const mis_weighting *weighting, mis_blocks *blocks)
{
    for (size_t first = 0; first < blocks->points.count && !mis_cancel_requested();
         first += MIS_BATCH) {
        sample_batch batch = {.problem = problem,
                              .set = set,
                              .points = mis_pack_batch(&blocks->points, first),
                              .proposal = blocks->proposal + first};
        weigh_batch(&batch, weighting, blocks->log_denominator + first);
    }
}

static void control_batch(const mis_problem *problem, const mis_proposal_set *set,
                          const double *coefficients, const mis_points *points,
                          const double *log_mixture, double *control)
{
    for (size_t n = 0; n < points->count; n++) {
        control[n] = 0;
    }
    for (size_t k = 0, end = 0; k < problem->proposal_count; k = end) {
        end = end_of(problem, k);
        double coefficient = 0;
        for (size_t copy = k; copy < end; copy++) {
            coefficient += coefficients[copy];
        }
        double ratio[MIS_BATCH];
        mis_proposal_set_weigh(set, &k, 1, points, ratio);
        mis_vector_add_multiple(points->count, ratio, -1, log_mixture, ratio);
        mis_vector_exp(points->count, ratio, ratio);
        for (size_t n = 0; n < points->count; n++) {
            control[n] += coefficient * (1 - ratio[n]);
        }
    }
}

void mis_techniques_control(const mis_problem *problem, const mis_proposal_set *set,
                            const double *coefficients, const mis_blocks *blocks, double *control)
{
    for (size_t first = 0; first < blocks->points.count && !mis_cancel_requested();
         first += MIS_BATCH) {
        const mis_points batch = mis_pack_batch(&blocks->points, first);
        control_batch(problem, set, coefficients, &batch, blocks->log_denominator + first,
                      control + first);
    }
}

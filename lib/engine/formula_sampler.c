/* Samples are weighed in batches, one technique at a time. A batch may hold several blocks or part
 * of one, so a technique's drawn count is looked up for each point. */
#include "engine/formula_sampler.h"

#include "base/context.h"
#include "base/vector.h"
#include "base/width.h"
#include "engine/pack.h"
#include "engine/selection.h"
#include "problem/schemes/weighting.h"

#include <math.h>
#include <string.h>

#define NONE SIZE_MAX

struct mis_formula_sampler {
    const mis_problem *problem;
    const mis_proposal_set *set;
    const mis_technique *techniques;
    mis_weighting weighting;
    mis_selector *selector;
    mis_sorter *sorter;
    size_t draws;
    double *log_expected; /* each technique's count */
    size_t kept_count;    /* the techniques whose share is not zero */
    size_t *kept;
    bool by_counts; /* the formula reads the drawn counts, and they vary */

    /* The samples of the blocks that a batch touches, as a list for each technique among them. */
    size_t present_count;
    size_t *present;
    size_t *latest;     /* for each technique */
    size_t *earlier;    /* for each sample */
    uint64_t *distinct; /* for each block, how many techniques it drew */
};

/* Some of the points, with the densities in the unit of each point's own, if the formula allows. */
typedef struct {
    const mis_formula_sampler *sampler;
    size_t first;
    mis_points points;
    size_t technique[MIS_BATCH];
    double log_unit[MIS_BATCH];
    double log_own[MIS_BATCH]; /* in that unit */
    double log_q[MIS_BATCH];   /* of the technique that was last read, likewise */
    double log_n[MIS_BATCH];   /* its drawn count */
    mis_weighting_arguments arguments;
    double log_top[MIS_BATCH];
} sample_batch;

mis_status mis_formula_sampler_create(mis_arena *arena, const mis_problem *problem,
                                      const mis_proposal_set *set,
                                      const mis_scheme_descriptor *scheme, size_t capacity,
                                      mis_formula_sampler **result, mis_error *error)
{
    const size_t count = problem->technique_count;
    const size_t draws = mis_scheme_draws(problem, scheme);
    const mis_technique *techniques = mis_scheme_techniques(arena, problem, scheme);
    mis_formula_sampler *sampler = *result = MIS_NEW(arena, mis_formula_sampler, 1);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    *sampler =
        (mis_formula_sampler){problem,
                              set,
                              techniques,
                              .selector = mis_selector_create(arena, problem, scheme, techniques),
                              .sorter = mis_sorter_create(arena, set, capacity * draws),
                              .draws = draws,
                              .log_expected = MIS_NEW(arena, double, count),
                              .kept = MIS_NEW(arena, size_t, count),
                              .present = MIS_NEW(arena, size_t, count),
                              .latest = MIS_NEW(arena, size_t, count),
                              .earlier = MIS_NEW(arena, size_t, capacity * draws),
                              .distinct = MIS_NEW(arena, uint64_t, capacity)};
    MIS_TRY(arena->failed ? MIS_FAIL_MEMORY(error)
                          : mis_weighting_bind(arena, problem, scheme, &sampler->weighting, error));
    for (size_t t = 0; t < count; t++) {
        sampler->log_expected[t] = log((double)draws * techniques[t].share.value);
        sampler->latest[t] = NONE;
        if (techniques[t].share.value > 0) {
            MIS_TRY(mis_proposal_set_check(set, techniques[t].first, error));
            sampler->kept[sampler->kept_count++] = t;
        }
    }
    sampler->by_counts =
        scheme->selection != MIS_SELECT_EACH &&
        (scheme->counts_drawn || sampler->weighting.uses[MIS_VARIABLE_DRAWN_MIXTURE]);
    return MIS_OK;
}

static void list_present(mis_formula_sampler *sampler, const size_t *proposal, size_t first_block,
                         size_t end_block)
{
    for (size_t m = 0; m < sampler->present_count; m++) {
        sampler->latest[sampler->present[m]] = NONE;
    }
    sampler->present_count = 0;
    for (size_t b = first_block; b < end_block; b++) {
        sampler->distinct[b] = 0;
        for (size_t n = b * sampler->draws; n < (b + 1) * sampler->draws; n++) {
            const size_t t = sampler->problem->technique_of[proposal[n]];
            const size_t before = sampler->latest[t];
            if (before == NONE) {
                sampler->present[sampler->present_count++] = t;
            }
            sampler->distinct[b] += before == NONE || before < b * sampler->draws;
            sampler->earlier[n] = before;
            sampler->latest[t] = n;
        }
    }
}

void mis_formula_sampler_draw(mis_formula_sampler *sampler, size_t block_count, mis_random *random,
                              mis_blocks *blocks)
{
    blocks->points.count = block_count * sampler->draws;
    mis_selector_select(sampler->selector, block_count, random, blocks->proposal);
    mis_proposal_set_sample(sampler->set, sampler->sorter, blocks->proposal, random,
                            &blocks->points);
    mis_proposal_set_weigh_own(sampler->set, sampler->sorter, blocks->proposal, &blocks->points,
                               blocks->log_denominator);
}

/* A technique's samples are listed from the last back, so those of one block are together. */
static void read_drawn_count(sample_batch *batch, size_t technique)
{
    const mis_formula_sampler *sampler = batch->sampler;
    const size_t end = batch->first + batch->points.count;
    for (size_t n = 0; n < batch->points.count; n++) {
        batch->log_n[n] = -INFINITY;
    }
    for (size_t sample = sampler->latest[technique]; sample != NONE;) {
        const size_t start = sample - sample % sampler->draws;
        size_t count = 0;
        for (; sample != NONE && sample >= start; sample = sampler->earlier[sample]) {
            count++;
        }
        const double log_count = count == 1 ? 0 : log((double)count);
        for (size_t n = start > batch->first ? start : batch->first;
             n < start + sampler->draws && n < end; n++) {
            batch->log_n[n - batch->first] = log_count;
        }
    }
}

/* Sets the arguments q and n to those of a technique. */
MIS_EACH_WIDTH static void read_technique(sample_batch *batch, size_t technique, bool drawn,
                                          bool needs_q)
{
    const mis_formula_sampler *sampler = batch->sampler;
    if (needs_q) {
        mis_proposal_set_weigh(sampler->set, &sampler->techniques[technique].first, 1,
                               &batch->points, batch->log_q);
#pragma omp simd
        for (size_t n = 0; n < batch->points.count; n++) {
            const double other = batch->log_q[n] - batch->log_unit[n];
            batch->log_q[n] = batch->technique[n] == technique ? batch->log_own[n] : other;
        }
    }
    if (drawn) {
        read_drawn_count(batch, technique);
    }
    batch->arguments.logs[MIS_VARIABLE_N] = drawn ? batch->log_n : NULL;
    batch->arguments.log_n = sampler->log_expected[technique];
}

/* The largest n q if `largest`, and otherwise the sum of n q over the draws in a block. */
static void gather(sample_batch *batch, bool drawn, bool largest, double *result)
{
    const mis_formula_sampler *sampler = batch->sampler;
    const size_t count = batch->points.count;
    double sum[MIS_BATCH] = {0};
    for (size_t n = 0; n < count; n++) {
        result[n] = -INFINITY;
    }
    for (size_t m = 0; m < (drawn ? sampler->present_count : sampler->kept_count); m++) {
        read_technique(batch, drawn ? sampler->present[m] : sampler->kept[m], drawn, true);
        double *log_nq = batch->log_q;
        for (size_t n = 0; drawn && n < count; n++) {
            log_nq[n] = batch->log_n[n] > -INFINITY ? batch->log_n[n] + log_nq[n] : -INFINITY;
        }
        const double log_n = drawn ? 0 : batch->arguments.log_n;
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            log_nq[n] += log_n;
            result[n] = largest && log_nq[n] > result[n] ? log_nq[n] : result[n];
        }
        if (!largest) {
            mis_vector_sum_step(count, log_nq, result, sum);
        }
    }
    for (size_t n = 0; !largest && n < count; n++) {
        result[n] += log(sum[n] / (double)sampler->draws);
    }
}

/* A sample at which the numerator is zero, or its own density is not finite, has no say. */
static bool counts(const sample_batch *batch, const double *log_numerator, size_t n)
{
    return log_numerator[n] > -INFINITY && isfinite(batch->log_own[n] + batch->log_unit[n]);
}

/* Veach and Guibas (1995): a sample of technique k has the weight w = W_k / sum_j W_j and the term
 * draws w u/(n_k q_k). So its denominator is (n_k q_k/draws) sum_j W_j/W_k. */
MIS_EACH_WIDTH static mis_status weigh_by_heuristic(sample_batch *batch,
                                                    const double *log_numerator,
                                                    double *log_denominator, mis_error *error)
{
    const mis_formula_sampler *sampler = batch->sampler;
    const mis_weighting *weighting = &sampler->weighting;
    const size_t count = batch->points.count;
    const bool drawn = sampler->by_counts;
    double log_weight[MIS_BATCH];
    double log_scale[MIS_BATCH];
    double sum[MIS_BATCH] = {0};
    double log_own_weight[MIS_BATCH] = {0};
    double log_own_count[MIS_BATCH];
    if (weighting->uses[MIS_VARIABLE_TOP]) {
        gather(batch, drawn, true, batch->log_top);
    }
    batch->arguments.logs[MIS_VARIABLE_TOP] = batch->log_top;
    for (size_t n = 0; n < count; n++) {
        log_scale[n] = -INFINITY;
        log_own_count[n] = sampler->log_expected[batch->technique[n]];
    }
    for (size_t m = 0; m < (drawn ? sampler->present_count : sampler->kept_count); m++) {
        const size_t t = drawn ? sampler->present[m] : sampler->kept[m];
        read_technique(batch, t, drawn, weighting->uses[MIS_VARIABLE_Q]);
        mis_weighting_evaluate(mis_weighting_formula(weighting, t), &batch->arguments, log_weight);
        for (size_t n = 0; drawn && n < count; n++) {
            log_weight[n] = batch->log_n[n] > -INFINITY ? log_weight[n] : -INFINITY;
            log_own_count[n] = batch->technique[n] == t ? batch->log_n[n] : log_own_count[n];
        }
        const bool proper = mis_vector_largest(count, log_weight) < INFINITY;
        for (size_t n = 0; !proper && n < count; n++) {
            if (!(log_weight[n] < INFINITY) && counts(batch, log_numerator, n) &&
                batch->log_q[n] != INFINITY) {
                return mis_weighting_refuse(weighting, t, &batch->points, n, error);
            }
            log_weight[n] = log_weight[n] < INFINITY ? log_weight[n] : -INFINITY;
        }
#pragma omp simd
        for (size_t n = 0; n < count; n++) {
            log_own_weight[n] = batch->technique[n] == t ? log_weight[n] : log_own_weight[n];
        }
        mis_vector_sum_step(count, log_weight, log_scale, sum);
    }
    mis_vector_log(count, sum, sum);
    const double log_draws = log((double)sampler->draws);
    for (size_t n = 0; n < count; n++) {
        const double log_ratio = log_scale[n] - log_own_weight[n] + sum[n];
        if (isfinite(log_denominator[n])) {
            log_denominator[n] +=
                log_own_weight[n] > -INFINITY ? log_own_count[n] - log_draws + log_ratio : INFINITY;
        }
    }
    return MIS_OK;
}

static mis_status weigh_by_denominator(sample_batch *batch, const double *log_numerator,
                                       double *log_denominator, mis_error *error)
{
    const mis_formula_sampler *sampler = batch->sampler;
    const mis_weighting *weighting = &sampler->weighting;
    const size_t count = batch->points.count;
    double log_mixture[MIS_BATCH];
    double log_drawn_mixture[MIS_BATCH];
    double log_value[MIS_BATCH];
    if (weighting->uses[MIS_VARIABLE_MIXTURE]) {
        gather(batch, false, false, log_mixture);
    }
    if (weighting->uses[MIS_VARIABLE_DRAWN_MIXTURE]) {
        gather(batch, sampler->by_counts, false, log_drawn_mixture);
    }
    const mis_weighting_arguments arguments = {
        count, {batch->log_own, NULL, NULL, log_mixture, log_drawn_mixture}, 0, &batch->points};
    const bool shared = weighting->formula_count == 1;
    for (size_t m = 0; m < (shared ? 1 : sampler->present_count); m++) {
        const size_t t = shared ? 0 : sampler->present[m];
        mis_weighting_evaluate(mis_weighting_formula(weighting, t), &arguments, log_value);
        for (size_t n = 0; n < count; n++) {
            if ((!shared && batch->technique[n] != t) || !counts(batch, log_numerator, n)) {
                continue;
            }
            if (!(log_value[n] > -INFINITY)) {
                return mis_weighting_refuse(weighting, batch->technique[n], &batch->points, n,
                                            error);
            }
            log_denominator[n] = log_value[n];
        }
    }
    return MIS_OK;
}

mis_status mis_formula_sampler_weigh(mis_formula_sampler *sampler, const double *log_numerator,
                                     mis_blocks *blocks, mis_error *error)
{
    const mis_weighting *weighting = &sampler->weighting;
    const bool heuristic = weighting->scheme->weighting == MIS_WEIGH_HEURISTIC;
    const bool relative = heuristic && !isnan(weighting->degree);
    for (size_t first = 0; first < blocks->points.count; first += MIS_BATCH) {
        MIS_TRY(mis_cancel_check(error));
        double *log_denominator = blocks->log_denominator + first;
        sample_batch batch = {sampler, first, .points = mis_pack_batch(&blocks->points, first)};
        const size_t count = batch.points.count;
        batch.arguments = (mis_weighting_arguments){count, {batch.log_q}, 0, &batch.points};
        for (size_t n = 0; n < count; n++) {
            batch.technique[n] = sampler->problem->technique_of[blocks->proposal[first + n]];
            batch.log_unit[n] = relative ? log_denominator[n] : 0;
            batch.log_own[n] = relative ? 0 : log_denominator[n];
        }
        if (sampler->by_counts || (!heuristic && weighting->formula_count > 1)) {
            list_present(sampler, blocks->proposal, first / sampler->draws,
                         (first + count - 1) / sampler->draws + 1);
        }
        MIS_TRY((heuristic ? weigh_by_heuristic : weigh_by_denominator)(
            &batch, log_numerator + first, log_denominator, error));
    }
    return MIS_OK;
}

uint64_t mis_formula_sampler_evaluations(const mis_formula_sampler *sampler, size_t block_count)
{
    const bool *uses = sampler->weighting.uses;
    const bool heuristic = sampler->weighting.scheme->weighting == MIS_WEIGH_HEURISTIC;
    const bool others = heuristic ? uses[MIS_VARIABLE_Q] || uses[MIS_VARIABLE_TOP]
                                  : uses[MIS_VARIABLE_MIXTURE] || uses[MIS_VARIABLE_DRAWN_MIXTURE];
    uint64_t total = 0;
    for (size_t b = 0; b < block_count; b++) {
        total += !others ? heuristic || uses[MIS_VARIABLE_Q]
                 : sampler->by_counts && !uses[MIS_VARIABLE_MIXTURE] ? sampler->distinct[b]
                                                                     : sampler->kept_count;
    }
    return total * sampler->draws;
}

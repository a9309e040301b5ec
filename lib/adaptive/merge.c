#include "adaptive/merge.h"

#include "base/vector.h"

#include <math.h>

static mis_samples samples_of(const mis_merger *merger, size_t first, size_t count)
{
    const size_t blocks = merger->problem->blocks;
    return mis_samples_range(&merger->samples, first * blocks, count * blocks);
}

static mis_status total(mis_merger *merger, mis_error *error)
{
    mis_weighted_sums *sums = &merger->sums;
    for (size_t k = 0; k < sums->function_count; k++) {
        merger->before[k] = sums->weighted[k];
    }
    merger->before[sums->function_count] = sums->weight;
    mis_weighted_sums_reset(sums);
    return mis_weighted_sums_add(sums, &merger->samples, error);
}

static mis_status allocate(mis_merger *merger, mis_functions functions, mis_error *error)
{
    const mis_problem *problem = merger->problem;
    const size_t count = problem->proposal_count;
    const double numbers =
        (double)count * (double)problem->blocks * (double)(problem->dimension + 4);
    if (numbers > MIS_ADAPTIVE_MOST_NUMBERS) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "merging subsets would keep %.3g numbers, and the limit is %.3g", numbers,
                        (double)MIS_ADAPTIVE_MOST_NUMBERS);
    }
    mis_arena *arena = &merger->arena;
    MIS_TRY(mis_proposal_set_create(arena, count, problem->proposals, &merger->set, error));
    const size_t sample_count = count * problem->blocks;
    merger->samples =
        mis_samples_create(arena, sample_count, problem->dimension, merger->set->anchors);
    merger->sums = mis_weighted_sums_create(arena, problem, functions);
    merger->order = MIS_NEW(arena, size_t, count);
    merger->log_means = MIS_NEW(arena, double, sample_count);
    merger->before = MIS_NEW(arena, mis_number, merger->sums.function_count + 1);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_merger_start(const mis_problem *problem, const mis_replicate *replicate,
                            mis_merger *merger, mis_error *error)
{
    const size_t count = problem->proposal_count;
    *merger = (mis_merger){.subset_count = count, .width = 1};
    MIS_TRY(mis_replicate_problem(problem, replicate, &merger->redrawn, &merger->problem, error));
    MIS_TRY(allocate(merger, replicate->functions, error));

    mis_random random;
    mis_random_init(&random, replicate->seed, problem->key, "merging", replicate->number);
    for (size_t j = 0; j < count; j++) {
        merger->order[j] = j;
    }
    mis_random_shuffle(&random, count, merger->order);
    mis_samples *samples = &merger->samples;
    for (size_t n = 0; n < samples->points.count; n++) {
        samples->proposal[n] = merger->order[n / problem->blocks];
    }
    mis_sorter *sorter = mis_sorter_create(&merger->arena, merger->set, samples->points.count);
    if (sorter == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_proposal_set_sample(merger->set, sorter, samples->proposal, &random, &samples->points);
    mis_proposal_set_weigh_own(merger->set, sorter, samples->proposal, &samples->points,
                               samples->log_denominator);
    MIS_TRY(mis_target_evaluate(merger->problem, &samples->points, samples->log_target, error));
    merger->counts.target_evaluations = samples->points.count;
    merger->counts.proposal_evaluations = samples->points.count;
    return total(merger, error);
}

void mis_merger_clear(mis_merger *merger)
{
    mis_arena_clear(&merger->arena);
    mis_problem_free(merger->redrawn);
    *merger = (mis_merger){0};
}

/* The samples of one subset meet the proposals of another. With sizes a and b, the mean of the
 * densities becomes (a * the old mean + b * the other's mean)/(a + b). */
static void meet(mis_merger *merger, size_t first, size_t size, size_t other, size_t other_size)
{
    const mis_samples samples = samples_of(merger, first, size);
    const size_t count = samples.points.count;
    double *log_means = merger->log_means;
    mis_proposal_set_weigh(merger->set, merger->order + other, other_size, &samples.points,
                           log_means);
    const double own_share = log((double)size / (double)(size + other_size));
    const double other_share = log((double)other_size / (double)(size + other_size));
    for (size_t n = 0; n < count; n++) {
        samples.log_denominator[n] += own_share;
        log_means[n] += other_share;
    }
    mis_vector_log_add(count, samples.log_denominator, log_means, samples.log_denominator);
    merger->counts.proposal_evaluations += count * other_size;
}

mis_status mis_merger_step(mis_merger *merger, mis_error *error)
{
    const size_t count = merger->problem->proposal_count;
    const size_t width = merger->width;
    for (size_t first = 0; first + width < count; first += 2 * width) {
        const size_t second_size = mis_min(width, count - first - width);
        meet(merger, first, width, first + width, second_size);
        meet(merger, first + width, second_size, first, width);
    }
    merger->width = mis_min(2 * width, count);
    merger->steps++;
    merger->subset_count = (merger->subset_count + 1) / 2;
    return total(merger, error);
}

static bool is_near(mis_number now, mis_number before, mis_number scale, double tolerance)
{
    const mis_number change = mis_number_abs(mis_number_subtract(now, before));
    return mis_number_compare(change, mis_number_scale(scale, tolerance)) <= 0;
}

static bool has_settled(const mis_merger *merger, double tolerance)
{
    const mis_weighted_sums *sums = &merger->sums;
    const mis_number weight = merger->before[sums->function_count];
    bool settled = is_near(sums->weight, weight, sums->weight, tolerance);
    for (size_t k = 0; k < sums->function_count; k++) {
        settled =
            settled && is_near(sums->weighted[k], merger->before[k], sums->absolute[k], tolerance);
    }
    return settled;
}

mis_status mis_merger_settle(mis_merger *merger, double tolerance, mis_error *error)
{
    while (merger->subset_count > 1) {
        MIS_TRY(mis_merger_step(merger, error));
        if (has_settled(merger, tolerance)) {
            break;
        }
    }
    return MIS_OK;
}

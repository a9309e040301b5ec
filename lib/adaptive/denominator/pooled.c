/* Denominators that span iterations (Elvira et al. 2019, Eqs. 7.5, 7.6 and 7.8). The J T proposals
 * are split into groups, and a sample is divided by the mean of those of its group that exist so
 * far. Each sample keeps its sum of densities, so a proposal meets a sample of its group just once:
 * K L^2 evaluations for a group of L. Proposal j of iteration t is member t J + j. */
#include "adaptive/denominator.h"

#include "base/context.h"
#include "base/vector.h"

#include <math.h>

struct mis_pooled_groups {
    size_t group_count;
    size_t *first;          /* for each group and one more: where it starts among the members */
    size_t *present;        /* for each group: how many of its members exist so far */
    size_t *members;        /* group after group, each in the order of time */
    const size_t *group_of; /* for each member */
    const mis_proposal_set **sets; /* for each iteration */
    double *log_sums;              /* for each sample */

    /* Room for the samples of the largest group. */
    size_t *indices;
    mis_points points;
    double *sums;
    double *means;
    size_t *proposals;
};

static mis_status create(mis_adaptation *run, size_t group_count, const size_t *group_of,
                         mis_error *error)
{
    mis_arena *arena = &run->arena;
    const size_t member_count = run->population.count * run->settings.iterations;
    const size_t dimension = run->population.dimension;
    const size_t most = (member_count + group_count - 1) / group_count * run->settings.samples;
    mis_pooled_groups *groups = MIS_NEW(arena, mis_pooled_groups, 1);
    if (groups == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *groups = (mis_pooled_groups){
        .group_count = group_count,
        .first = MIS_NEW(arena, size_t, group_count + 1),
        .present = MIS_NEW(arena, size_t, group_count),
        .members = MIS_NEW(arena, size_t, member_count),
        .group_of = group_of,
        .sets = MIS_NEW(arena, const mis_proposal_set *, run->settings.iterations),
        .log_sums = MIS_NEW(arena, double, run->all.points.stride),
        .indices = MIS_NEW(arena, size_t, most),
        .points = {0, dimension, most, MIS_NEW(arena, double, (dimension * most)), NULL},
        .sums = MIS_NEW(arena, double, most),
        .means = MIS_NEW(arena, double, most),
        .proposals = MIS_NEW(arena, size_t, run->population.count),
    };
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t m = 0; m < member_count; m++) {
        groups->first[group_of[m] + 1]++;
    }
    for (size_t p = 0; p < group_count; p++) {
        groups->first[p + 1] += groups->first[p];
    }
    for (size_t m = 0; m < member_count; m++) {
        groups->members[groups->first[group_of[m]] + groups->present[group_of[m]]++] = m;
    }
    for (size_t p = 0; p < group_count; p++) {
        groups->present[p] = 0;
    }
    run->groups = groups;
    return MIS_OK;
}

/* Deals the members to the groups in turn, and then shuffles them if asked to. */
static mis_status start(mis_adaptation *run, size_t group_count, bool random, mis_error *error)
{
    const size_t member_count = run->population.count * run->settings.iterations;
    size_t *group_of = MIS_NEW(&run->arena, size_t, member_count);
    if (group_of == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t m = 0; m < member_count; m++) {
        group_of[m] = m % group_count;
    }
    if (random) {
        mis_random_shuffle(&run->draws, member_count, group_of);
    }
    return create(run, group_count, group_of, error);
}

/* Adds the densities of some members to the sums of the gathered samples from `first` on. */
static void add_members(mis_adaptation *run, const size_t *members, size_t member_count,
                        size_t first, size_t count)
{
    mis_pooled_groups *groups = run->groups;
    const size_t population = run->population.count;
    const mis_points points = mis_points_range(&groups->points, first, count);
    for (size_t m = 0; m < member_count;) {
        const size_t iteration = members[m] / population;
        size_t size = 0;
        for (; m < member_count && members[m] / population == iteration; m++) {
            groups->proposals[size++] = members[m] % population;
        }
        mis_proposal_set_weigh(groups->sets[iteration], groups->proposals, size, &points,
                               groups->means);
        const double log_size = log((double)size);
        for (size_t n = 0; n < count; n++) {
            groups->means[n] += log_size;
        }
        mis_vector_log_add(count, groups->sums + first, groups->means, groups->sums + first);
    }
}

/* The new members meet all the group's samples, and the old members meet the new samples. */
static void update_group(mis_adaptation *run, size_t group, size_t old_count, size_t member_count)
{
    mis_pooled_groups *groups = run->groups;
    const size_t *members = groups->members + groups->first[group];
    const size_t population = run->population.count;
    const size_t blocks = run->settings.samples;
    size_t count = 0;
    for (size_t m = 0; m < member_count; m++) {
        const size_t proposal = members[m] % population;
        for (size_t b = 0; b < blocks; b++, count++) {
            groups->indices[count] = (members[m] - proposal) * blocks + b * population + proposal;
            groups->sums[count] =
                m < old_count ? groups->log_sums[groups->indices[count]] : -INFINITY;
        }
    }
    mis_samples_gather(&run->all, count, groups->indices, &groups->points);
    const size_t new_count = member_count - old_count;
    add_members(run, members + old_count, new_count, 0, count);
    add_members(run, members, old_count, old_count * blocks, new_count * blocks);

    const double log_size = log((double)member_count);
    for (size_t n = 0; n < count; n++) {
        groups->log_sums[groups->indices[n]] = groups->sums[n];
        run->all.log_denominator[groups->indices[n]] = groups->sums[n] - log_size;
    }
    /* Each sample's own proposal was counted when it was drawn. */
    run->latest_pairs += new_count * (new_count - 1) * blocks;
    run->counts.proposal_evaluations += new_count * (member_count + old_count - 1) * blocks;
}

static mis_status draw(mis_adaptation *run, mis_error *error)
{
    MIS_TRY(mis_denominator_draw(run, MIS_N1, NULL, error));
    mis_pooled_groups *groups = run->groups;
    groups->sets[run->iteration] = run->generation.set;
    const size_t end = (run->iteration + 1) * run->population.count;
    for (size_t member = end - run->population.count; member < end; member++) {
        MIS_TRY(mis_cancel_check(error));
        const size_t group = groups->group_of[member];
        const size_t size = groups->first[group + 1] - groups->first[group];
        const size_t old_count = groups->present[group];
        size_t count = old_count;
        while (count < size && groups->members[groups->first[group] + count] < end) {
            count++;
        }
        if (count > old_count) {
            update_group(run, group, old_count, count);
            groups->present[group] = count;
        }
    }
    return MIS_OK;
}

static mis_status start_temporal(mis_adaptation *run, mis_error *error)
{
    return start(run, run->population.count, false, error);
}

static mis_status start_full(mis_adaptation *run, mis_error *error)
{
    return start(run, 1, false, error);
}

static mis_status start_grouped(mis_adaptation *run, mis_error *error)
{
    return start(run, run->settings.subsets, true, error);
}

const mis_adaptive_denominator mis_denominator_temporal = {
    .name = "temporal", .pooled = true, .start = start_temporal, .draw = draw};

const mis_adaptive_denominator mis_denominator_full = {
    .name = "full", .pooled = true, .start = start_full, .draw = draw};

const mis_adaptive_denominator mis_denominator_grouped = {
    .name = "grouped", .pooled = true, .has_subsets = true, .start = start_grouped, .draw = draw};

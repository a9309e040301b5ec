#include "engine/sorter.h"

#include "base/context.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

struct mis_sorter {
    size_t *end;      /* for each proposal, where its points end in `order` */
    size_t *order;    /* the points' numbers, by proposal */
    mis_points batch; /* room for MIS_BATCH points */
    size_t *member;   /* these three serve mis_sorter_weigh, and have an entry for each point */
    double *term;
    double *sum;
};

mis_sorter *mis_sorter_create(mis_arena *arena, const mis_proposal_set *set, size_t capacity)
{
    mis_sorter *sorter = MIS_NEW(arena, mis_sorter, 1);
    if (sorter == NULL) {
        return NULL;
    }
    if (set->draws_packed) {
        return sorter; /* the kernels do everything */
    }
    const size_t room = MIS_BATCH * set->dimension;
    *sorter = (mis_sorter){
        .end = mis_vector_allocate(arena, set->count + 2),
        .order = mis_vector_allocate(arena, capacity),
        .batch = {.dimension = set->dimension,
                  .stride = MIS_BATCH,
                  .x = mis_vector_allocate(arena, room),
                  .anchored = set->anchors ? MIS_NEW(arena, mis_anchored, room) : NULL},
        .member = mis_vector_allocate(arena, capacity),
        .term = mis_vector_allocate(arena, capacity),
        .sum = mis_vector_allocate(arena, capacity)};
    return arena->failed ? NULL : sorter;
}

/* A counting sort. */
static void sort(mis_sorter *sorter, const mis_proposal_set *set, const size_t *proposal,
                 size_t count)
{
    size_t *end = sorter->end;
    size_t *order = sorter->order;
    memset(end, 0, (set->count + 2) * sizeof *end);
    for (size_t n = 0; n < count; n++) {
        end[proposal[n] + 1]++;
    }
    for (size_t k = 0; k < set->count; k++) {
        end[k + 1] += end[k];
    }
    for (size_t n = 0; n < count; n++) {
        order[end[proposal[n]]++] = n;
    }
}

/* A run of sorted points that one density takes in one call. */
typedef struct {
    size_t proposal;
    const size_t *numbers;
    mis_points points;
} bucket;

/* Start from {0}. Neighbouring proposals that are the same density share their buckets. */
static bool next_bucket(const mis_sorter *sorter, const mis_proposal_set *set, bucket *at)
{
    const size_t first =
        at->numbers == NULL ? 0 : (size_t)(at->numbers - sorter->order) + at->points.count;
    size_t k = at->proposal;
    while (k < set->count && (sorter->end[k] == first ||
                              (k + 1 < set->count && set->proposals[k + 1] == set->proposals[k]))) {
        k++;
    }
    if (k == set->count) {
        return false;
    }
    const size_t left = sorter->end[k] - first;
    *at = (bucket){k, sorter->order + first, sorter->batch};
    at->points.count = left < MIS_BATCH ? left : MIS_BATCH;
    return true;
}

void mis_sorter_sample(mis_sorter *sorter, const mis_proposal_set *set, const size_t *proposal,
                       mis_random *random, mis_points *points)
{
    sort(sorter, set, proposal, points->count);
    for (bucket at = {0}; next_bucket(sorter, set, &at);) {
        mis_density_sample(set->proposals[at.proposal], random, &at.points);
        for (size_t axis = 0; axis < points->dimension; axis++) {
            const size_t from = axis * MIS_BATCH;
            const size_t to = axis * points->stride;
            for (size_t n = 0; n < at.points.count; n++) {
                points->x[to + at.numbers[n]] = at.points.x[from + n];
            }
            for (size_t n = 0; set->anchors && points->anchored != NULL && n < at.points.count;
                 n++) {
                points->anchored[to + at.numbers[n]] = at.points.anchored[from + n];
            }
        }
    }
}

static void fill_bucket(const mis_points *points, bucket *at)
{
    if (points->anchored == NULL) {
        at->points.anchored = NULL;
    }
    for (size_t axis = 0; axis < points->dimension; axis++) {
        const size_t from = axis * points->stride;
        const size_t to = axis * MIS_BATCH;
        for (size_t n = 0; n < at->points.count; n++) {
            at->points.x[to + n] = points->x[from + at->numbers[n]];
        }
        for (size_t n = 0; at->points.anchored != NULL && n < at->points.count; n++) {
            at->points.anchored[to + n] = points->anchored[from + at->numbers[n]];
        }
    }
}

void mis_sorter_evaluate(mis_sorter *sorter, const mis_proposal_set *set, const size_t *proposal,
                         const mis_points *points, double *log_density)
{
    sort(sorter, set, proposal, points->count);
    for (bucket at = {0}; next_bucket(sorter, set, &at);) {
        double values[MIS_BATCH];
        fill_bucket(points, &at);
        mis_density_evaluate(set->proposals[at.proposal], &at.points, values, NULL);
        for (size_t n = 0; n < at.points.count; n++) {
            log_density[at.numbers[n]] = values[n];
        }
    }
    for (size_t n = sorter->end[set->count - 1]; n < points->count; n++) {
        log_density[sorter->order[n]] = -INFINITY;
    }
}

/* In rounds, each of which takes one member from every span. They count from the spans' ends, which
 * the points of a block have in common, so that those points ask for the same density. */
void mis_sorter_weigh(mis_sorter *sorter, const mis_proposal_set *set, const mis_members *spans,
                      const mis_points *points, double *log_mean)
{
    size_t longest = 0;
    for (size_t n = 0; n < points->count; n++) {
        const size_t length = spans->end[n] - spans->first[n];
        longest = length > longest ? length : longest;
        log_mean[n] = -INFINITY;
        sorter->sum[n] = 0;
    }
    for (size_t round = 1; round <= longest && (round == 1 || !mis_cancel_requested()); round++) {
        for (size_t n = 0; n < points->count; n++) {
            const bool active = spans->first[n] + round <= spans->end[n];
            sorter->member[n] = active ? spans->members[spans->end[n] - round] : set->count;
        }
        mis_sorter_evaluate(sorter, set, sorter->member, points, sorter->term);
        mis_vector_sum_step(points->count, sorter->term, log_mean, sorter->sum);
    }
    for (size_t n = 0; n < points->count; n++) {
        sorter->sum[n] /= (double)(spans->end[n] - spans->first[n]);
    }
    mis_vector_log(points->count, sorter->sum, sorter->sum);
    for (size_t n = 0; n < points->count; n++) {
        log_mean[n] += sorter->sum[n];
    }
}

#include "engine/heretical_weigher.h"

#include "base/vector.h"
#include "engine/heretical.h"

struct mis_heretical_weigher {
    const mis_partition *partition;
    const mis_proposal_set *set;
    mis_heretical_search *self;
    mis_sorter *sorter;
    size_t *members; /* these three have an entry for each sample */
    size_t *first;
    size_t *end;
    uint64_t *evaluations; /* for each block */
};

mis_status mis_heretical_weigher_create(mis_arena *arena, const mis_problem *problem,
                                        const mis_proposal_set *set, size_t capacity,
                                        mis_heretical_weigher **result, mis_error *error)
{
    mis_heretical_search *self = NULL;
    MIS_TRY(mis_heretical_search_create(arena, problem, &self, error));
    const size_t samples = capacity * set->count;
    const mis_heretical_weigher made = {.partition = &problem->partition,
                                        .set = set,
                                        .self = self,
                                        .sorter = mis_sorter_create(arena, set, samples),
                                        .members = mis_vector_allocate(arena, samples),
                                        .first = mis_vector_allocate(arena, samples),
                                        .end = mis_vector_allocate(arena, samples),
                                        .evaluations = MIS_NEW(arena, uint64_t, capacity)};
    *result = MIS_NEW(arena, mis_heretical_weigher, 1);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    **result = made;
    return MIS_OK;
}

/* Points each sample of the block at its subset, and returns what weighing by them costs. */
static uint64_t find_spans(mis_heretical_weigher *weigher, size_t block_start)
{
    uint64_t evaluations = 0;
    size_t first = block_start;
    for (size_t p = 0; p < weigher->partition->subset_count; p++) {
        const size_t size = weigher->partition->sizes[p];
        for (size_t t = first; t < first + size; t++) {
            weigher->first[block_start + weigher->members[t]] = first;
            weigher->end[block_start + weigher->members[t]] = first + size;
        }
        first += size;
        evaluations += (uint64_t)size * size;
    }
    return evaluations;
}

void mis_heretical_weigher_weigh(mis_heretical_weigher *weigher, const double *log_weights,
                                 mis_random *random, mis_blocks *blocks)
{
    const size_t size = weigher->set->count;
    for (size_t start = 0; start < blocks->points.count; start += size) {
        const mis_points block = mis_points_range(&blocks->points, start, size);
        const uint64_t search = mis_heretical_search_partition(
            weigher->self, &block, log_weights + start, random, weigher->members + start);
        weigher->evaluations[start / size] = search + find_spans(weigher, start);
    }
    const mis_members spans = {
        .members = weigher->members, .first = weigher->first, .end = weigher->end};
    mis_proposal_set_weigh_spans(weigher->set, weigher->sorter, &spans, &blocks->points,
                                 blocks->log_denominator);
}

uint64_t mis_heretical_weigher_evaluations(const mis_heretical_weigher *weigher, size_t block_count)
{
    uint64_t total = 0;
    for (size_t b = 0; b < block_count; b++) {
        total += weigher->evaluations[b];
    }
    return total;
}

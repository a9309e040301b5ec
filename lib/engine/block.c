#include "engine/block.h"

#include "base/vector.h"
#include "engine/recipe.h"

#include <string.h>

typedef struct {
    size_t offset; /* of its samples in a block */
    size_t size;
    mis_recipe recipe;
} subset;

/* Arrays over samples are laid out as in mis_blocks. */
struct mis_block_sampler {
    const mis_proposal_set *set;
    mis_sorter *sorter;
    size_t subset_count;
    subset *subsets;
    bool deals;      /* the partition is random */
    size_t *members; /* for each block, N proposal numbers, subset after subset */
    size_t *pool;    /* the proposals that the spans below refer to */
    size_t *first;   /* for each sample, the span of its denominator */
    size_t *end;
    size_t *last_seen; /* for each proposal, the stamp of the last subset to select it */
    size_t stamp;
    uint64_t fixed_evaluations;  /* in a block, but for subsets under R2 */
    uint64_t *other_evaluations; /* for each block, those of its subsets under R2 */
};

static bool counts_distinct(mis_recipe recipe)
{
    return recipe.selection == MIS_SELECT_RANDOM && recipe.denominator == MIS_AGAINST_SELECTED;
}

static void read_subsets(mis_block_sampler *sampler, const mis_scheme_descriptor *scheme,
                         const mis_partition *partition)
{
    size_t offset = 0;
    for (size_t p = 0; p < sampler->subset_count; p++) {
        subset *part = sampler->subsets + p;
        part->offset = offset;
        part->size = partition != NULL ? partition->sizes[p] : sampler->set->count;
        part->recipe =
            mis_recipe_of(partition != NULL ? mis_scheme_describe(partition->schemes[p]) : scheme);
        if (!counts_distinct(part->recipe)) {
            sampler->fixed_evaluations +=
                mis_recipe_evaluations(part->recipe, part->size, part->size);
        }
        offset += part->size;
    }
    for (size_t k = 0; k < sampler->set->count; k++) {
        sampler->members[k] = partition != NULL ? partition->members[k] : k;
    }
}

/* What is the same in every draw. */
static void lay_out(mis_block_sampler *sampler, size_t capacity)
{
    const size_t size = sampler->set->count;
    for (size_t b = 0; b < capacity; b++) {
        memmove(sampler->members + b * size, sampler->members, size * sizeof(size_t));
        for (size_t p = 0; p < sampler->subset_count; p++) {
            const subset *part = sampler->subsets + p;
            const mis_denominator against = part->recipe.denominator;
            const size_t start = b * size + part->offset;
            for (size_t n = start; n < start + part->size; n++) {
                const bool whole = against == MIS_AGAINST_SELECTED || against == MIS_AGAINST_ALL;
                sampler->first[n] = whole ? start : n;
                sampler->end[n] = against == MIS_AGAINST_OWN ? n + 1 : start + part->size;
            }
        }
    }
}

mis_status mis_block_sampler_create(mis_arena *arena, const mis_proposal_set *set,
                                    const mis_scheme_descriptor *scheme,
                                    const mis_partition *partition, size_t capacity,
                                    mis_block_sampler **result, mis_error *error)
{
    for (size_t k = 0; k < set->count; k++) {
        MIS_TRY(mis_proposal_set_check(set, k, error));
    }
    mis_block_sampler *sampler = MIS_NEW(arena, mis_block_sampler, 1);
    if (sampler == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const size_t subset_count = partition != NULL ? partition->subset_count : 1;
    const size_t samples = capacity * set->count;
    *sampler = (mis_block_sampler){.set = set,
                                   .sorter = mis_sorter_create(arena, set, samples),
                                   .subset_count = subset_count,
                                   .subsets = MIS_NEW(arena, subset, subset_count),
                                   .deals = partition != NULL && partition->random,
                                   .members = mis_vector_allocate(arena, samples),
                                   .pool = mis_vector_allocate(arena, samples),
                                   .first = mis_vector_allocate(arena, samples),
                                   .end = mis_vector_allocate(arena, samples),
                                   .last_seen = mis_vector_allocate(arena, set->count),
                                   .other_evaluations = MIS_NEW(arena, uint64_t, capacity)};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    read_subsets(sampler, scheme, partition);
    lay_out(sampler, capacity);
    *result = sampler;
    return MIS_OK;
}

/* Each block has its own, so that the blocks of a replicate are independent. */
static void deal_partitions(mis_block_sampler *sampler, size_t block_count, mis_random *random)
{
    const size_t size = sampler->set->count;
    for (size_t b = 0; b < block_count; b++) {
        for (size_t k = 0; k < size; k++) {
            sampler->members[b * size + k] = k;
        }
    }
    mis_random_shuffles(random, size, block_count, size, sampler->members);
}

static void select_replacing(mis_block_sampler *sampler, const subset *part, size_t block_count,
                             mis_random *random, size_t *proposal)
{
    const size_t size = sampler->set->count;
    const size_t picks = part->size;
    if (picks == size) { /* the order of the members does not matter */
        mis_random_indices(random, size, size * block_count, proposal);
        return;
    }
    size_t *place = sampler->pool; /* free until the weighing */
    mis_random_indices(random, picks, picks * block_count, place);
    for (size_t b = 0; b < block_count; b++) {
        const size_t start = b * size + part->offset;
        for (size_t n = 0; n < picks; n++) {
            proposal[start + n] = sampler->members[start + place[b * picks + n]];
        }
    }
}

static void count_distinct(mis_block_sampler *sampler, const subset *part, size_t block_count,
                           const size_t *proposal)
{
    const size_t size = sampler->set->count;
    const size_t picks = part->size;
    const uint64_t each = mis_recipe_evaluations(part->recipe, picks, 1);
    size_t *last_seen = sampler->last_seen;
    size_t stamp = sampler->stamp;
    for (size_t b = 0; b < block_count; b++) {
        const size_t *selected = proposal + b * size + part->offset;
        size_t distinct = 0;
        stamp++;
        for (size_t n = 0; n < picks; n++) {
            distinct += last_seen[selected[n]] != stamp;
            last_seen[selected[n]] = stamp;
        }
        sampler->other_evaluations[b] += each * distinct;
    }
    sampler->stamp = stamp;
}

static void select_proposals(mis_block_sampler *sampler, size_t block_count, mis_random *random,
                             size_t *proposal)
{
    const size_t size = sampler->set->count;
    memcpy(proposal, sampler->members, block_count * size * sizeof(size_t));
    memset(sampler->other_evaluations, 0, block_count * sizeof(uint64_t));
    for (size_t p = 0; p < sampler->subset_count; p++) {
        const subset *part = sampler->subsets + p;
        if (part->recipe.selection == MIS_SELECT_SHUFFLED) {
            mis_random_shuffles(random, part->size, block_count, size, proposal + part->offset);
        } else if (part->recipe.selection == MIS_SELECT_RANDOM) {
            select_replacing(sampler, part, block_count, random, proposal);
        }
        if (counts_distinct(part->recipe)) {
            count_distinct(sampler, part, block_count, proposal);
        }
    }
}

/* Every denominator is a span of the selected proposals, but that of R3, which takes its subset's
 * members whether they were selected or not. */
static const size_t *fill_pool(mis_block_sampler *sampler, const mis_blocks *blocks)
{
    const size_t size = sampler->set->count;
    const size_t *pool = blocks->proposal;
    for (size_t p = 0; p < sampler->subset_count; p++) {
        const subset *part = sampler->subsets + p;
        if (part->recipe.denominator != MIS_AGAINST_ALL ||
            part->recipe.selection != MIS_SELECT_RANDOM) {
            continue;
        }
        if (pool != sampler->pool) {
            pool = memcpy(sampler->pool, pool, blocks->points.count * sizeof(size_t));
        }
        for (size_t start = part->offset; start < blocks->points.count; start += size) {
            memcpy(sampler->pool + start, sampler->members + start, part->size * sizeof(size_t));
        }
    }
    return pool;
}

static void weigh(mis_block_sampler *sampler, mis_blocks *blocks)
{
    const mis_proposal_set *set = sampler->set;
    const mis_denominator against = sampler->subsets[0].recipe.denominator;
    if (sampler->subset_count == set->count ||
        (sampler->subset_count == 1 && against == MIS_AGAINST_OWN)) {
        mis_proposal_set_weigh_own(set, sampler->sorter, blocks->proposal, &blocks->points,
                                   blocks->log_denominator);
    } else if (sampler->subset_count == 1 && against == MIS_AGAINST_ALL) {
        mis_proposal_set_weigh(set, NULL, set->count, &blocks->points, blocks->log_denominator);
    } else {
        const mis_members spans = {
            .members = fill_pool(sampler, blocks), .first = sampler->first, .end = sampler->end};
        mis_proposal_set_weigh_spans(set, sampler->sorter, &spans, &blocks->points,
                                     blocks->log_denominator);
    }
}

void mis_block_sampler_draw(mis_block_sampler *sampler, size_t block_count, mis_random *random,
                            mis_blocks *blocks)
{
    blocks->points.count = block_count * sampler->set->count;
    if (sampler->deals) {
        deal_partitions(sampler, block_count, random);
    }
    select_proposals(sampler, block_count, random, blocks->proposal);
    mis_proposal_set_sample(sampler->set, sampler->sorter, blocks->proposal, random,
                            &blocks->points);
    weigh(sampler, blocks);
    blocks->proposal_evaluations = mis_block_sampler_evaluations(sampler, block_count);
}

uint64_t mis_block_sampler_evaluations(const mis_block_sampler *sampler, size_t block_count)
{
    uint64_t total = sampler->fixed_evaluations * block_count;
    for (size_t b = 0; sampler->stamp > 0 && b < block_count; b++) {
        total += sampler->other_evaluations[b];
    }
    return total;
}

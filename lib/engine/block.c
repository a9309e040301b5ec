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
struct mis_drawer {
    const mis_bank *bank;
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

static void read_subsets(mis_drawer *drawer, const mis_drawer_options *options)
{
    const mis_partition *partition = options->partition;
    size_t offset = 0;
    for (size_t p = 0; p < drawer->subset_count; p++) {
        subset *part = drawer->subsets + p;
        part->offset = offset;
        part->size = partition != NULL ? partition->sizes[p] : drawer->bank->count;
        part->recipe = mis_recipe_of(partition != NULL ? mis_scheme_describe(partition->schemes[p])
                                                       : options->scheme);
        if (!counts_distinct(part->recipe)) {
            drawer->fixed_evaluations +=
                mis_recipe_evaluations(part->recipe, part->size, part->size);
        }
        offset += part->size;
    }
    for (size_t k = 0; k < drawer->bank->count; k++) {
        drawer->members[k] = partition != NULL ? partition->members[k] : k;
    }
}

/* What is the same in every draw. */
static void lay_out(mis_drawer *drawer, size_t capacity)
{
    const size_t size = drawer->bank->count;
    for (size_t b = 0; b < capacity; b++) {
        memmove(drawer->members + b * size, drawer->members, size * sizeof(size_t));
        for (size_t p = 0; p < drawer->subset_count; p++) {
            const subset *part = drawer->subsets + p;
            const mis_denominator against = part->recipe.denominator;
            const size_t start = b * size + part->offset;
            for (size_t n = start; n < start + part->size; n++) {
                const bool whole = against == MIS_AGAINST_SELECTED || against == MIS_AGAINST_ALL;
                drawer->first[n] = whole ? start : n;
                drawer->end[n] = against == MIS_AGAINST_OWN ? n + 1 : start + part->size;
            }
        }
    }
}

mis_status mis_drawer_create(mis_arena *arena, const mis_bank *bank,
                             const mis_drawer_options *options, mis_drawer **result,
                             mis_error *error)
{
    for (size_t k = 0; k < bank->count; k++) {
        if (!bank->proposals[k]->can_sample) {
            return MIS_FAIL(error, MIS_UNSUPPORTED,
                            "proposal %zu cannot be sampled: a plain formula can only in one "
                            "variable, alone or inside product()",
                            k + 1);
        }
    }
    mis_drawer *drawer = MIS_NEW(arena, mis_drawer, 1);
    if (drawer == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_partition *partition = options->partition;
    const size_t subset_count = partition != NULL ? partition->subset_count : 1;
    const size_t samples = options->capacity * bank->count;
    *drawer = (mis_drawer){.bank = bank,
                           .sorter = mis_sorter_create(arena, bank, samples),
                           .subset_count = subset_count,
                           .subsets = MIS_NEW(arena, subset, subset_count),
                           .deals = partition != NULL && partition->random,
                           .members = mis_vector_allocate(arena, samples),
                           .pool = mis_vector_allocate(arena, samples),
                           .first = mis_vector_allocate(arena, samples),
                           .end = mis_vector_allocate(arena, samples),
                           .last_seen = mis_vector_allocate(arena, bank->count),
                           .other_evaluations = MIS_NEW(arena, uint64_t, options->capacity)};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    read_subsets(drawer, options);
    lay_out(drawer, options->capacity);
    *result = drawer;
    return MIS_OK;
}

/* Each block has its own, so that the blocks of a replicate are independent. */
static void deal_partitions(mis_drawer *drawer, size_t block_count, mis_random *random)
{
    const size_t size = drawer->bank->count;
    for (size_t b = 0; b < block_count; b++) {
        for (size_t k = 0; k < size; k++) {
            drawer->members[b * size + k] = k;
        }
    }
    mis_random_shuffles(random, size, block_count, size, drawer->members);
}

static void select_replacing(mis_drawer *drawer, const subset *part, size_t block_count,
                             mis_random *random, size_t *proposal)
{
    const size_t size = drawer->bank->count;
    const size_t picks = part->size;
    if (picks == size) { /* the order of the members does not matter */
        mis_random_indices(random, size, size * block_count, proposal);
        return;
    }
    size_t *place = drawer->pool; /* free until the weighing */
    mis_random_indices(random, picks, picks * block_count, place);
    for (size_t b = 0; b < block_count; b++) {
        const size_t start = b * size + part->offset;
        for (size_t n = 0; n < picks; n++) {
            proposal[start + n] = drawer->members[start + place[b * picks + n]];
        }
    }
}

static void count_distinct(mis_drawer *drawer, const subset *part, size_t block_count,
                           const size_t *proposal)
{
    const size_t size = drawer->bank->count;
    const size_t picks = part->size;
    const uint64_t each = mis_recipe_evaluations(part->recipe, picks, 1);
    size_t *last_seen = drawer->last_seen;
    size_t stamp = drawer->stamp;
    for (size_t b = 0; b < block_count; b++) {
        const size_t *selected = proposal + b * size + part->offset;
        size_t distinct = 0;
        stamp++;
        for (size_t n = 0; n < picks; n++) {
            distinct += last_seen[selected[n]] != stamp;
            last_seen[selected[n]] = stamp;
        }
        drawer->other_evaluations[b] += each * distinct;
    }
    drawer->stamp = stamp;
}

static void select_proposals(mis_drawer *drawer, size_t block_count, mis_random *random,
                             size_t *proposal)
{
    const size_t size = drawer->bank->count;
    memcpy(proposal, drawer->members, block_count * size * sizeof(size_t));
    memset(drawer->other_evaluations, 0, block_count * sizeof(uint64_t));
    for (size_t p = 0; p < drawer->subset_count; p++) {
        const subset *part = drawer->subsets + p;
        if (part->recipe.selection == MIS_SELECT_SHUFFLED) {
            mis_random_shuffles(random, part->size, block_count, size, proposal + part->offset);
        } else if (part->recipe.selection == MIS_SELECT_RANDOM) {
            select_replacing(drawer, part, block_count, random, proposal);
        }
        if (counts_distinct(part->recipe)) {
            count_distinct(drawer, part, block_count, proposal);
        }
    }
}

/* Every denominator is a span of the selected proposals, but that of R3, which takes its subset's
 * members whether they were selected or not. */
static const size_t *fill_pool(mis_drawer *drawer, const mis_blocks *blocks)
{
    const size_t size = drawer->bank->count;
    const size_t *pool = blocks->proposal;
    for (size_t p = 0; p < drawer->subset_count; p++) {
        const subset *part = drawer->subsets + p;
        if (part->recipe.denominator != MIS_AGAINST_ALL ||
            part->recipe.selection != MIS_SELECT_RANDOM) {
            continue;
        }
        if (pool != drawer->pool) {
            pool = memcpy(drawer->pool, pool, blocks->points.count * sizeof(size_t));
        }
        for (size_t start = part->offset; start < blocks->points.count; start += size) {
            memcpy(drawer->pool + start, drawer->members + start, part->size * sizeof(size_t));
        }
    }
    return pool;
}

static void weigh(mis_drawer *drawer, mis_blocks *blocks)
{
    const mis_bank *bank = drawer->bank;
    const mis_denominator against = drawer->subsets[0].recipe.denominator;
    if (drawer->subset_count == bank->count ||
        (drawer->subset_count == 1 && against == MIS_AGAINST_OWN)) {
        mis_bank_weigh_own(bank, drawer->sorter, blocks->proposal, &blocks->points,
                           blocks->log_denominator);
    } else if (drawer->subset_count == 1 && against == MIS_AGAINST_ALL) {
        mis_bank_weigh(bank, NULL, bank->count, &blocks->points, blocks->log_denominator);
    } else {
        const mis_members spans = {
            .members = fill_pool(drawer, blocks), .first = drawer->first, .end = drawer->end};
        mis_bank_weigh_spans(bank, drawer->sorter, &spans, &blocks->points,
                             blocks->log_denominator);
    }
}

void mis_drawer_draw(mis_drawer *drawer, size_t block_count, mis_random *random, mis_blocks *blocks)
{
    blocks->points.count = block_count * drawer->bank->count;
    if (drawer->deals) {
        deal_partitions(drawer, block_count, random);
    }
    select_proposals(drawer, block_count, random, blocks->proposal);
    mis_bank_sample(drawer->bank, drawer->sorter, blocks->proposal, random, &blocks->points);
    weigh(drawer, blocks);
    blocks->proposal_evaluations = mis_drawer_evaluations(drawer, block_count);
}

uint64_t mis_drawer_evaluations(const mis_drawer *drawer, size_t block_count)
{
    uint64_t total = drawer->fixed_evaluations * block_count;
    for (size_t b = 0; drawer->stamp > 0 && b < block_count; b++) {
        total += drawer->other_evaluations[b];
    }
    return total;
}

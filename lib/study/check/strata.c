#include "study/check/strata.h"

#include "study/check/shuffle.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t proposal; /* its first */
    size_t samples;  /* in a block */
    size_t share;    /* in a replicate */
    uint64_t count;
    uint64_t left;   /* in the shuffle */
    uint64_t wanted; /* of those */
    mis_buffer waiting;
} stratum;

struct mis_strata {
    mis_arena arena;
    const mis_problem *problem;
    bool by_technique;
    size_t count;
    stratum *items;
    size_t length;
    double *terms;
    mis_shuffle *shuffle;

    bool dealing;
    uint64_t replicates; /* that are still to be dealt */
    mis_random random;
};

static size_t common_divisor(size_t a, size_t b)
{
    while (b > 0) {
        const size_t rest = a % b;
        a = b;
        b = rest;
    }
    return a > 0 ? a : 1;
}

static size_t stratum_of(const mis_strata *self, size_t proposal)
{
    return self->by_technique ? self->problem->technique_of[proposal] : proposal;
}

mis_strata *mis_strata_create(const mis_problem *problem, bool by_technique)
{
    mis_strata *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    const size_t count = by_technique ? problem->technique_count : problem->proposal_count;
    *self = (mis_strata){.problem = problem, .by_technique = by_technique};
    self->items = MIS_NEW(&self->arena, stratum, count);
    self->terms = MIS_NEW(&self->arena, double, problem->proposal_count);
    self->shuffle = mis_shuffle_create();
    if (self->arena.failed || self->shuffle == NULL) {
        mis_strata_free(self);
        return NULL;
    }
    self->count = count;
    for (size_t k = problem->proposal_count; k-- > 0;) {
        self->items[stratum_of(self, k)].proposal = k;
        self->items[stratum_of(self, k)].samples++;
    }
    size_t divisor = problem->proposal_count;
    for (size_t k = 0; k < count; k++) {
        divisor = common_divisor(divisor, self->items[k].samples);
    }
    for (size_t k = 0; k < count; k++) {
        self->items[k].share = self->items[k].samples / divisor;
        self->length += self->items[k].share;
    }
    mis_random_init(&self->random, 0, 0, "strata", 0);
    return self;
}

void mis_strata_free(mis_strata *strata)
{
    if (strata == NULL) {
        return;
    }
    for (size_t k = 0; k < strata->count; k++) {
        mis_buffer_clear(&strata->items[k].waiting);
    }
    mis_shuffle_free(strata->shuffle);
    mis_arena_clear(&strata->arena);
    free(strata);
}

size_t mis_strata_length(const mis_strata *strata)
{
    return strata->length;
}

mis_status mis_strata_add(mis_strata *strata, size_t proposal, double term, mis_error *error)
{
    const size_t k = stratum_of(strata, proposal);
    strata->items[k].count++;
    return mis_shuffle_add(strata->shuffle, (mis_shuffled){term, k}, error);
}

static void start_dealing(mis_strata *self)
{
    self->dealing = true;
    self->replicates = UINT64_MAX;
    for (size_t k = 0; k < self->count; k++) {
        self->replicates = mis_min(self->replicates, self->items[k].count / self->items[k].share);
    }
    for (size_t k = 0; k < self->count; k++) {
        self->items[k].left = self->items[k].count;
        self->items[k].wanted = self->replicates * self->items[k].share;
    }
}

/* A stratum's surplus is left out evenly, so that no stratum runs far ahead of the others. */
static mis_status deal(mis_strata *self, mis_error *error)
{
    mis_shuffled item;
    MIS_TRY(mis_shuffle_take(self->shuffle, &item, error));
    stratum *own = &self->items[item.group];
    if (own->wanted == own->left ||
        mis_random_uniform(&self->random) * (double)own->left < (double)own->wanted) {
        mis_buffer_append(&own->waiting, &item.value, sizeof item.value);
        own->wanted--;
    }
    own->left--;
    return own->waiting.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_strata_next(mis_strata *strata, const double **terms, mis_error *error)
{
    if (!strata->dealing) {
        start_dealing(strata);
    }
    *terms = NULL;
    if (strata->replicates == 0) {
        return MIS_OK;
    }
    strata->replicates--;
    double *next = strata->terms;
    for (size_t k = 0; k < strata->count; next += strata->items[k++].share) {
        mis_buffer *waiting = &strata->items[k].waiting;
        const size_t size = strata->items[k].share * sizeof *next;
        while (waiting->size < size) {
            MIS_TRY(deal(strata, error));
        }
        waiting->size -= size;
        memcpy(next, waiting->bytes + waiting->size, size);
    }
    *terms = strata->terms;
    return MIS_OK;
}

const char *mis_strata_imbalance(mis_arena *arena, const mis_strata *strata)
{
    const stratum *fewest = strata->items;
    const stratum *most = strata->items;
    for (size_t k = 0; k < strata->count; k++) {
        const stratum *next = &strata->items[k];
        fewest = next->count * fewest->samples < fewest->count * next->samples ? next : fewest;
        most = next->count * most->samples > most->count * next->samples ? next : most;
    }
    if (most->count * fewest->samples <= (fewest->count + fewest->samples) * most->samples) {
        return NULL;
    }
    return mis_arena_format(arena,
                            "proposal %zu has %" PRIu64 " rows and proposal %zu has %" PRIu64
                            ", where the scheme draws them as %zu to %zu; a sample whose term is 0 "
                            "needs its row too",
                            most->proposal + 1, most->count, fewest->proposal + 1, fewest->count,
                            most->samples, fewest->samples);
}

#include "oracle/certified/variance/counts.h"

#include <string.h>

enum {
    MOST_KINDS = 4096,
    MOST_DRAWS = 4096
};

typedef struct {
    mis_translator *translator;
    size_t kinds;
    mis_symbol *const *shares; /* null for draws without replacement */
    const size_t *available;
    size_t *counts;
    mis_count_law law;
} listing;

static bool begin(listing *self, size_t draws)
{
    if (self->kinds > MOST_KINDS || draws > MOST_DRAWS) {
        mis_translator_refuse(self->translator, "there are too many proposals or draws to list");
        return false;
    }
    self->counts = MIS_NEW(&self->translator->table->arena, size_t, self->kinds);
    return self->counts != NULL && self->translator->refusal == NULL;
}

static void record(listing *self, mis_symbol *probability)
{
    mis_arena *arena = &self->translator->table->arena;
    size_t *counts = MIS_NEW(arena, size_t, self->kinds);
    mis_count_outcome *items = MIS_GROW(arena, mis_count_outcome, self->law.items, self->law.count);
    if (counts == NULL || items == NULL || mis_symbol_as_fraction(probability) == NULL ||
        self->law.count == MIS_MOST_OUTCOMES) {
        mis_translator_refuse(self->translator,
                              "a block can draw its proposals in more than %d ways, and each has "
                              "integrals of its own",
                              MIS_MOST_OUTCOMES);
        return;
    }
    memcpy(counts, self->counts, self->kinds * sizeof *counts);
    items[self->law.count++] = (mis_count_outcome){counts, probability};
    self->law.items = items;
}

static mis_count_law finish(const listing *self)
{
    return self->translator->refusal == NULL ? self->law : (mis_count_law){0};
}

static mis_symbol *binomial(mis_symbols *table, size_t n, size_t k)
{
    fmpq_t value;
    fmpq_init(value);
    fmpz_bin_uiui(fmpq_numref(value), n, k);
    mis_symbol *result = mis_symbol_fraction(table, value);
    fmpq_clear(value);
    return result;
}

/* The outcomes that share `left` draws among the kinds from `first` on. The next kind to be drawn
 * at all is chosen first, so that the depth is at most the number of draws. */
static void list(listing *self, size_t first, size_t left, mis_symbol *weight)
{
    mis_symbols *table = self->translator->table;
    if (left == 0) {
        record(self, weight);
        return;
    }
    size_t after = 0; /* how many draws the later kinds can take */
    for (size_t kind = self->kinds; kind-- > first && self->translator->refusal == NULL;) {
        const size_t room = self->shares == NULL                     ? self->available[kind]
                            : mis_symbol_is_zero(self->shares[kind]) ? 0
                                                                     : left;
        for (size_t c = left > after ? left - after : 1;
             c <= room && c <= left && self->translator->refusal == NULL; c++) {
            mis_symbol *ways = binomial(table, room, c);
            if (self->shares != NULL) {
                mis_symbol *times = mis_symbol_integer(table, (int64_t)c);
                ways = mis_symbol_multiply(table, ways,
                                           mis_symbol_power(table, self->shares[kind], times));
            }
            self->counts[kind] = c;
            list(self, kind + 1, left - c, mis_symbol_multiply(table, weight, ways));
        }
        self->counts[kind] = 0;
        after += room;
    }
}

mis_count_law mis_counts_multinomial(mis_translator *translator, size_t kinds,
                                     mis_symbol *const *shares, size_t draws)
{
    listing self = {translator, kinds, .shares = shares};
    if (begin(&self, draws)) {
        list(&self, 0, draws, mis_symbol_integer(translator->table, 1));
    }
    return finish(&self);
}

mis_count_law mis_counts_hypergeometric(mis_translator *translator, size_t kinds,
                                        const size_t *available, size_t draws)
{
    mis_symbols *table = translator->table;
    listing self = {translator, kinds, .available = available};
    size_t total = 0;
    for (size_t kind = 0; kind < kinds; kind++) {
        total += available[kind];
    }
    if (begin(&self, draws)) {
        list(&self, 0, draws,
             mis_symbol_divide(table, mis_symbol_integer(table, 1), binomial(table, total, draws)));
    }
    return finish(&self);
}

/* With E_k = draws times the sum of the first k shares, ceil(E_k - U) of the points U + j lie below
 * E_k. That changes only where U passes the fractional part of an E_k. */
mis_count_law mis_counts_systematic(mis_translator *translator, size_t kinds,
                                    mis_symbol *const *shares, size_t draws)
{
    listing self = {translator, kinds, .shares = shares};
    fmpq *numbers = _fmpq_vec_init(4);
    fmpq *start = numbers;
    fmpq *end = numbers + 1;
    fmpq *edge = numbers + 2;
    fmpq *part = numbers + 3;
    for (const bool begun = begin(&self, 0);
         begun && !fmpq_is_one(start) && translator->refusal == NULL; fmpq_set(start, end)) {
        fmpq_one(end);
        fmpq_zero(edge);
        for (size_t kind = 0, below = 0; kind < kinds; below += self.counts[kind++]) {
            fmpq_mul_ui(part, shares[kind]->weights, draws);
            fmpq_add(edge, edge, part);
            fmpq_one(part);
            fmpz_fdiv_q(fmpq_numref(part), fmpq_numref(edge), fmpq_denref(edge));
            const size_t whole = fmpz_get_ui(fmpq_numref(part));
            fmpq_sub(part, edge, part);
            const bool ahead = fmpq_cmp(part, start) > 0;
            self.counts[kind] = whole + ahead - below;
            if (ahead && fmpq_cmp(part, end) < 0) {
                fmpq_set(end, part);
            }
        }
        fmpq_sub(part, end, start);
        record(&self, mis_symbol_fraction(translator->table, part));
    }
    _fmpq_vec_clear(numbers, 4);
    return finish(&self);
}

mis_total_mixture mis_total_mixture_of(mis_symbols *table)
{
    return (mis_total_mixture){{.table = table}, {.table = table}};
}

void mis_total_mixture_add(mis_total_mixture *mixture, const mis_symbol *probability,
                           mis_total given)
{
    const fmpq *weight = probability->weights;
    mis_symbol_sum_add(&mixture->mean, weight, given.mean);
    mis_symbol_sum_add(&mixture->square, weight, given.variance);
    mis_symbol_sum_add(&mixture->square, weight,
                       mis_symbol_square(mixture->mean.table, given.mean));
}

mis_total mis_total_mixture_finish(mis_total_mixture *mixture)
{
    mis_symbol *mean = mis_symbol_sum_finish(&mixture->mean);
    mis_symbol_sum_add_ratio(&mixture->square, -1, 1, mis_symbol_square(mixture->mean.table, mean));
    return (mis_total){mean, mis_symbol_sum_finish(&mixture->square)};
}

mis_total mis_total_repeat(mis_symbols *table, mis_total one, size_t copies)
{
    mis_symbol *mean = mis_symbol_scale(table, (int64_t)copies, 1, one.mean);
    return (mis_total){mean, mis_symbol_scale(table, (int64_t)copies, 1, one.variance)};
}

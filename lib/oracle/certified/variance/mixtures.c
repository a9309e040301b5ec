/* For counts c of s proposals, let phi be their mean, and where it is positive let
 *
 *     S(c) = int u^2/phi,    M(c) = int u,    m(c, k) = int u q_k/phi.
 *
 * The variances are those of Elvira, Martino, Luengo and Bugallo (2019), section 6, in these. */
#include "oracle/certified/variance/schemes.h"

#include <string.h>

enum {
    MOST_CONTROL_VARIATES = 24,
    MOST_DISTINCT = 4096
};

/* The distinct proposals. A set of proposals is a count for each of them. */
typedef struct {
    mis_translator *translator;
    mis_symbols *table;
    mis_symbol *u;
    size_t kinds;
    mis_symbol **densities;
    size_t *kind_of; /* for each technique */
} pool;

static size_t size_of(const pool *self, const size_t *counts)
{
    size_t size = 0;
    for (size_t k = 0; k < self->kinds; k++) {
        size += counts[k];
    }
    return size;
}

static mis_symbol *mixture_of(const pool *self, const size_t *counts)
{
    const size_t size = size_of(self, counts);
    mis_symbol_sum sum = {.table = self->table};
    for (size_t k = 0; k < self->kinds; k++) {
        if (counts[k] > 0) {
            mis_symbol_sum_add_ratio(&sum, (int64_t)counts[k], size, self->densities[k]);
        }
    }
    return mis_symbol_sum_finish(&sum);
}

/* The integral of f where phi is positive. */
static mis_symbol *integral_on(const pool *self, mis_symbol *f, mis_symbol *phi)
{
    mis_symbol *support = mis_symbol_apply(self->table, MIS_SYMBOL_POSITIVE, phi);
    return mis_symbol_apply(self->table, MIS_SYMBOL_INTEGRAL,
                            mis_symbol_multiply(self->table, f, support));
}

static mis_symbol *second_moment(const pool *self, mis_symbol *phi)
{
    mis_symbol *square = mis_symbol_square(self->table, self->u);
    return integral_on(self, mis_symbol_divide(self->table, square, phi), phi);
}

/* The integral of f q/phi, where q is a part of phi. */
static mis_symbol *mean_under(const pool *self, mis_symbol *f, mis_symbol *q, mis_symbol *phi)
{
    mis_symbols *table = self->table;
    return q == phi
               ? integral_on(self, f, phi)
               : mis_symbol_apply(table, MIS_SYMBOL_INTEGRAL,
                                  mis_symbol_multiply(table, q, mis_symbol_divide(table, f, phi)));
}

/* One term, drawn from the mixture that it is divided by: its variance is S - M^2. */
static mis_total one_draw(const pool *self, mis_symbol *phi)
{
    mis_symbol *mean = integral_on(self, self->u, phi);
    mis_symbol *second = second_moment(self, phi);
    return (mis_total){
        mean, mis_symbol_subtract(self->table, second, mis_symbol_square(self->table, mean))};
}

/* N3: the variance is s S - sum c_k m_k^2. */
static mis_total each_over_all(const pool *self, const size_t *counts)
{
    mis_symbols *table = self->table;
    mis_symbol *phi = mixture_of(self, counts);
    const int64_t size = (int64_t)size_of(self, counts);
    mis_symbol_sum variance = {.table = table};
    mis_symbol_sum_add_ratio(&variance, size, 1, second_moment(self, phi));
    for (size_t k = 0; k < self->kinds; k++) {
        if (counts[k] > 0) {
            mis_symbol *mean = mean_under(self, self->u, self->densities[k], phi);
            mis_symbol_sum_add_ratio(&variance, -(int64_t)counts[k], 1,
                                     mis_symbol_square(table, mean));
        }
    }
    mis_symbol *mean = mis_symbol_scale(table, size, 1, integral_on(self, self->u, phi));
    return (mis_total){mean, mis_symbol_sum_finish(&variance)};
}

/* R1 or N1. Their terms have the same second moments, and differ only if there are gaps. */
static mis_total each_over_own(const pool *self, const size_t *counts, bool at_random)
{
    mis_symbols *table = self->table;
    const size_t size = size_of(self, counts);
    mis_total_mixture terms = mis_total_mixture_of(table);
    mis_symbol_sum within = {.table = table};
    for (size_t k = 0; k < self->kinds; k++) {
        if (counts[k] > 0) {
            const mis_total term = one_draw(self, self->densities[k]);
            mis_total_mixture_add(&terms, mis_symbol_ratio(table, (int64_t)counts[k], size), term);
            mis_symbol_sum_add_ratio(&within, (int64_t)counts[k], 1, term.variance);
        }
    }
    mis_total total = mis_total_repeat(table, mis_total_mixture_finish(&terms), size);
    mis_symbol *variance = mis_symbol_sum_finish(&within);
    total.variance = at_random ? total.variance : variance;
    return total;
}

/* R2 is N3 on the proposals that are drawn. */
static mis_total drawn_over_drawn(const pool *self, const size_t *counts)
{
    const size_t size = size_of(self, counts);
    mis_symbol **shares = MIS_NEW(&self->table->arena, mis_symbol *, self->kinds);
    for (size_t k = 0; shares != NULL && k < self->kinds; k++) {
        shares[k] = mis_symbol_ratio(self->table, (int64_t)counts[k], size);
    }
    mis_count_law law = {0};
    if (shares != NULL) {
        law = mis_counts_multinomial(self->translator, self->kinds, shares, size);
    }
    mis_total_mixture mixture = mis_total_mixture_of(self->table);
    for (size_t j = 0; j < law.count; j++) {
        mis_total_mixture_add(&mixture, law.items[j].probability,
                              each_over_all(self, law.items[j].counts));
    }
    return mis_total_mixture_finish(&mixture);
}

/* The sets that N2 may have left are numbered in a mixed radix. */
typedef struct {
    const size_t *strides;
    mis_symbol **later; /* F: the mean of the sum of the terms that are still to come */
} remaining_sets;

/* Sets F(c) = M(c) + sum (c_k/s) F(c - k), and gives what the next term adds to the mean square of
 * the total: S(c) + 2 sum (c_k/s) m(c, k) F(c - k). Without gaps F(c - k) is the same for every k,
 * and the m then add up to M. */
static mis_symbol *next_term(const pool *self, const size_t *counts, const remaining_sets *sets)
{
    mis_symbols *table = self->table;
    const size_t size = size_of(self, counts);
    mis_symbol *phi = mixture_of(self, counts);
    mis_symbol *mean = integral_on(self, self->u, phi);
    size_t place = 0;
    for (size_t k = 0; k < self->kinds; k++) {
        place += counts[k] * sets->strides[k];
    }
    mis_symbol *common = NULL;
    bool same = true;
    mis_symbol_sum later = {.table = table};
    mis_symbol_sum square = {.table = table};
    for (size_t k = 0; k < self->kinds; k++) {
        if (counts[k] > 0) {
            mis_symbol *rest = sets->later[place - sets->strides[k]];
            mis_symbol *own = mean_under(self, self->u, self->densities[k], phi);
            same = same && (common == NULL || common == rest);
            common = rest;
            mis_symbol_sum_add_ratio(&later, (int64_t)counts[k], size, rest);
            mis_symbol_sum_add_ratio(&square, (int64_t)counts[k], size,
                                     mis_symbol_multiply(table, own, rest));
        }
    }
    mis_symbol *rest = mis_symbol_sum_finish(&later);
    mis_symbol *cross = mis_symbol_sum_finish(&square);
    cross = same ? mis_symbol_multiply(table, mean, rest) : cross;
    sets->later[place] = mis_symbol_add(table, mean, rest);
    return mis_symbol_add(table, second_moment(self, phi), mis_symbol_scale(table, 2, 1, cross));
}

/* N2, or with `given_indices` the sum of the mean variances of its terms given their indices. */
static mis_total shuffled(const pool *self, const size_t *counts, bool given_indices)
{
    mis_symbols *table = self->table;
    size_t *strides = MIS_NEW(&table->arena, size_t, self->kinds);
    size_t set_count = 1;
    for (size_t k = 0; strides != NULL && k < self->kinds && set_count <= MIS_MOST_OUTCOMES; k++) {
        strides[k] = set_count;
        set_count *= counts[k] + 1;
    }
    const remaining_sets sets = {strides, set_count <= MIS_MOST_OUTCOMES
                                              ? MIS_NEW(&table->arena, mis_symbol *, set_count)
                                              : NULL};
    if (strides == NULL || sets.later == NULL) {
        mis_symbol *none = mis_translator_refuse(
            self->translator,
            "the proposals have more than %d subsets, and each has integrals of "
            "its own",
            MIS_MOST_OUTCOMES);
        return (mis_total){none, none};
    }
    for (size_t k = 0; k < set_count; k++) {
        sets.later[k] = k == 0 ? mis_symbol_integer(table, 0) : &table->undefined;
    }
    mis_symbol_sum square = {.table = table};
    for (size_t size = 1; size <= size_of(self, counts); size++) {
        const mis_count_law law =
            mis_counts_hypergeometric(self->translator, self->kinds, counts, size);
        for (size_t j = 0; j < law.count; j++) {
            mis_symbol *added = next_term(self, law.items[j].counts, &sets);
            if (given_indices) {
                added = mis_symbol_scale(table, 1, size,
                                         each_over_all(self, law.items[j].counts).variance);
            }
            mis_symbol_sum_add(&square, law.items[j].probability->weights, added);
        }
    }
    mis_symbol *mean = sets.later[set_count - 1];
    mis_symbol_sum_add_ratio(&square, given_indices ? 0 : -1, 1, mis_symbol_square(table, mean));
    return (mis_total){mean, mis_symbol_sum_finish(&square)};
}

/* The pairs of a selection and a weighting come to six schemes (the same paper, Table 1). */
static mis_total of_set(const pool *self, const size_t *counts, const mis_scheme_descriptor *scheme)
{
    const mis_weighting_kind weighting = scheme->weighting;
    if (scheme->selection == MIS_SELECT_RANDOM) {
        return weighting == MIS_WEIGH_W2 ? each_over_own(self, counts, true)
               : weighting == MIS_WEIGH_W4
                   ? drawn_over_drawn(self, counts)
                   : mis_total_repeat(self->table, one_draw(self, mixture_of(self, counts)),
                                      size_of(self, counts));
    }
    if (scheme->selection == MIS_SELECT_SHUFFLED && weighting == MIS_WEIGH_W1) {
        return shuffled(self, counts, scheme->given_indices);
    }
    const bool own = weighting == MIS_WEIGH_W2 ||
                     (scheme->selection == MIS_SELECT_EACH && weighting <= MIS_WEIGH_W3);
    return own ? each_over_own(self, counts, false) : each_over_all(self, counts);
}

static size_t kind_of_proposal(const pool *self, size_t proposal)
{
    return self->kind_of[self->translator->problem->technique_of[proposal]];
}

/* N2_fixed: each proposal in turn, over the mean of itself and those after it. */
static mis_total in_order(const pool *self, size_t *counts)
{
    mis_symbols *table = self->table;
    mis_symbol_sum mean = {.table = table};
    mis_symbol_sum variance = {.table = table};
    for (size_t n = 0; n < self->translator->problem->proposal_count && !table->full; n++) {
        mis_symbol *q = self->densities[kind_of_proposal(self, n)];
        mis_symbol *phi = mixture_of(self, counts);
        mis_symbol *own = mean_under(self, self->u, q, phi);
        mis_symbol *square = mis_symbol_divide(table, mis_symbol_square(table, self->u), phi);
        mis_symbol_sum_add(&mean, NULL, own);
        mis_symbol_sum_add(&variance, NULL, mean_under(self, square, q, phi));
        mis_symbol_sum_add_ratio(&variance, -1, 1, mis_symbol_square(table, own));
        counts[kind_of_proposal(self, n)]--;
    }
    mis_symbol *total = mis_symbol_sum_finish(&mean);
    return (mis_total){total, mis_symbol_sum_finish(&variance)};
}

/* One subset of a random partition. The subsets' totals are uncorrelated only if their means do not
 * depend on the deal. */
static mis_total of_random_subset(const pool *self, const size_t *counts, size_t size,
                                  const mis_scheme_descriptor *scheme)
{
    const mis_count_law law =
        mis_counts_hypergeometric(self->translator, self->kinds, counts, size);
    mis_total_mixture mixture = mis_total_mixture_of(self->table);
    const mis_symbol *mean = NULL;
    for (size_t j = 0; j < law.count && self->translator->refusal == NULL; j++) {
        const mis_total given = of_set(self, law.items[j].counts, scheme);
        if (mean != NULL && mean != given.mean) {
            mis_translator_refuse(
                self->translator,
                "a random partition needs proposals that are positive everywhere");
        }
        mean = given.mean;
        mis_total_mixture_add(&mixture, law.items[j].probability, given);
    }
    return mis_total_mixture_finish(&mixture);
}

/* pDM: the subsets are independent. It overwrites the counts. */
static mis_total in_subsets(const pool *self, size_t *counts)
{
    const mis_partition *partition = &self->translator->problem->partition;
    const size_t *member = partition->members;
    mis_symbol_sum mean = {.table = self->table};
    mis_symbol_sum variance = {.table = self->table};
    mis_total part = {0};
    for (size_t p = 0; p < partition->subset_count && self->translator->refusal == NULL; p++) {
        const mis_scheme_descriptor *scheme = mis_scheme_describe(partition->schemes[p]);
        if (!partition->random) {
            memset(counts, 0, self->kinds * sizeof *counts);
            for (size_t k = 0; k < partition->sizes[p]; k++) {
                counts[kind_of_proposal(self, *member++)]++;
            }
            part = of_set(self, counts, scheme);
        } else if (p == 0 || partition->sizes[p] != partition->sizes[p - 1] ||
                   partition->schemes[p] != partition->schemes[p - 1]) {
            part = of_random_subset(self, counts, partition->sizes[p], scheme);
        }
        mis_symbol_sum_add(&mean, NULL, part.mean);
        mis_symbol_sum_add(&variance, NULL, part.variance);
    }
    mis_symbol *total = mis_symbol_sum_finish(&mean);
    return (mis_total){total, mis_symbol_sum_finish(&variance)};
}

/* The least of int (u - sum b_k q_k)^2/psi is what elimination leaves in the last corner of the
 * matrix of the integrals of f g/psi, for f and g among q_1 ... q_G and u. */
static mis_total with_control_variates(const pool *self, const size_t *counts)
{
    mis_symbols *table = self->table;
    const size_t last = self->kinds;
    if (last > MOST_CONTROL_VARIATES) {
        mis_symbol *none = mis_translator_refuse(
            self->translator, "optimal is enclosed for at most %d distinct proposals",
            MOST_CONTROL_VARIATES);
        return (mis_total){none, none};
    }
    mis_symbol *psi = mixture_of(self, counts);
    mis_symbol *gram[MOST_CONTROL_VARIATES + 1][MOST_CONTROL_VARIATES + 1];
    gram[last][last] = second_moment(self, psi);
    for (size_t j = 0; j < last; j++) {
        for (size_t k = j; k <= last; k++) {
            gram[j][k] =
                mean_under(self, k < last ? self->densities[k] : self->u, self->densities[j], psi);
        }
    }
    for (size_t pivot = 0; pivot < last; pivot++) {
        for (size_t j = pivot + 1; j <= last; j++) {
            mis_symbol *factor = mis_symbol_divide(table, gram[pivot][j], gram[pivot][pivot]);
            for (size_t k = j; k <= last; k++) {
                gram[j][k] = mis_symbol_subtract(
                    table, gram[j][k], mis_symbol_multiply(table, factor, gram[pivot][k]));
            }
        }
    }
    return mis_total_repeat(table, (mis_total){integral_on(self, self->u, psi), gram[last][last]},
                            size_of(self, counts));
}

mis_total mis_total_of_mixtures(mis_translator *translator, const mis_exact_case *read,
                                const mis_scheme_descriptor *scheme)
{
    const mis_problem *problem = translator->problem;
    mis_arena *arena = &translator->table->arena;
    pool self = {translator, translator->table, read->integrand,
                 .densities = MIS_NEW(arena, mis_symbol *, problem->technique_count),
                 .kind_of = MIS_NEW(arena, size_t, problem->technique_count)};
    size_t *counts = MIS_NEW(arena, size_t, problem->technique_count);
    for (size_t t = 0;
         !arena->failed && t < problem->technique_count && self.kinds <= MOST_DISTINCT; t++) {
        size_t kind = 0;
        while (kind < self.kinds && self.densities[kind] != read->densities[t]) {
            kind++;
        }
        self.densities[kind] = read->densities[t];
        self.kinds += kind == self.kinds;
        self.kind_of[t] = kind;
    }
    if (arena->failed || self.kinds > MOST_DISTINCT) {
        mis_translator_refuse(translator, "there are more than %d distinct proposals",
                              MOST_DISTINCT);
    } else if (scheme->partition == MIS_PARTITION_HERETICAL) {
        mis_translator_refuse(translator, "hDM has no formula");
    } else if (scheme->control_variates && problem->failing_draws) {
        mis_translator_refuse(translator, "optimal is not enclosed where draws can fail");
    }
    if (translator->refusal != NULL) {
        return (mis_total){&self.table->undefined, &self.table->undefined};
    }
    for (size_t n = 0; n < problem->proposal_count; n++) {
        counts[kind_of_proposal(&self, n)]++;
    }
    return scheme->partition == MIS_PARTITION_OF_CASE ? in_subsets(&self, counts)
           : scheme->control_variates                 ? with_control_variates(&self, counts)
           : scheme->weighting == MIS_WEIGH_UNUSED    ? in_order(&self, counts)
                                                      : of_set(&self, counts, scheme);
}

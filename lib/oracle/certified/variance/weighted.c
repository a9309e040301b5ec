/* A block of D draws takes c_k samples of technique k, and n_k is c_k or its mean. A sample's term
 * is u r_k/q_k, where r_k = D w_k/n_k for weights w that sum to 1 (Veach and Guibas 1995), and
 * r_k = q_k/phi_k for a denominator phi_k. Given the counts the terms are independent, with
 *
 *     the mean  m_k = int u r_k,    the second moment  s_k = int (u r_k)^2/q_k,
 *
 * both taken where q_k is positive. */
#include "oracle/certified/variance/schemes.h"

enum {
    MOST_TECHNIQUES = 1024,
    EXPONENT = MIS_VARIABLE_COUNT, /* the places of names, after the variables */
    FRACTION,
    FIRST_LIST
};

typedef struct {
    mis_translator *translator;
    mis_symbols *table;
    const mis_exact_case *read;
    const mis_scheme_descriptor *scheme;
    const mis_syntax *formula;
    size_t count; /* of the techniques */
    size_t draws;
    mis_symbol **shares;
    mis_named_symbol *names;
    mis_symbol **numbers; /* n_k */
    mis_symbol **values;  /* of the formula, for each technique */
} weighing;

/* The formula's value for each technique that can be drawn, and 0 for the others. */
static void evaluate(const weighing *self, const size_t *counts)
{
    mis_symbols *table = self->table;
    mis_named_symbol *names = self->names;
    mis_symbol_sum expected = {.table = table};
    mis_symbol_sum drawn = {.table = table};
    mis_symbol *top = NULL;
    for (size_t k = 0; k < self->count; k++) {
        mis_symbol *q = self->read->densities[k];
        self->numbers[k] = self->scheme->counts_drawn
                               ? mis_symbol_integer(table, (int64_t)counts[k])
                               : mis_symbol_scale(table, (int64_t)self->draws, 1, self->shares[k]);
        mis_symbol *weighted = mis_symbol_multiply(table, self->numbers[k], q);
        if (!mis_symbol_is_zero(weighted)) {
            top = top == NULL ? weighted : mis_symbol_max(table, top, weighted);
        }
        mis_symbol_sum_add(&expected, self->shares[k]->weights, q);
        mis_symbol_sum_add_ratio(&drawn, (int64_t)counts[k], self->draws, q);
    }
    const bool heuristic = self->scheme->weighting == MIS_WEIGH_HEURISTIC;
    mis_symbol *mixture = mis_symbol_sum_finish(&expected);
    mis_symbol *drawn_mixture = mis_symbol_sum_finish(&drawn);
    names[MIS_VARIABLE_TOP].value = heuristic ? top : NULL;
    names[MIS_VARIABLE_MIXTURE].value = heuristic ? NULL : mixture;
    names[MIS_VARIABLE_DRAWN_MIXTURE].value = heuristic ? NULL : drawn_mixture;
    const mis_names scope = {.count = FIRST_LIST + self->scheme->list_count, .items = names};
    for (size_t k = 0; k < self->count; k++) {
        names[MIS_VARIABLE_Q].value = self->read->densities[k];
        names[MIS_VARIABLE_N].value = heuristic ? self->numbers[k] : NULL;
        names[MIS_VARIABLE_K].value = mis_symbol_integer(table, (int64_t)k + 1);
        for (size_t j = 0; j < self->scheme->list_count; j++) {
            names[FIRST_LIST + j].value = mis_translate_fraction(
                self->translator, self->scheme->lists[j].values[k].exact, "a number under `with`");
        }
        self->values[k] = mis_symbol_is_zero(self->numbers[k])
                              ? self->numbers[k]
                              : mis_translate(self->translator, self->formula, &scope);
    }
}

/* r_k. Weights that are not negative give a proportion, which stays bounded where they jump. */
static mis_symbol *share_of(const weighing *self, size_t k, mis_symbol *total, bool nonnegative)
{
    mis_symbols *table = self->table;
    if (self->scheme->weighting == MIS_WEIGH_DENOMINATOR) {
        return mis_symbol_divide(table, self->read->densities[k], self->values[k]);
    }
    mis_symbol *weight = mis_symbol_divide(table, self->values[k], total);
    weight = nonnegative ? mis_symbol_apply(table, MIS_SYMBOL_PROPORTION, weight) : weight;
    return mis_symbol_divide(table, mis_symbol_scale(table, (int64_t)self->draws, 1, weight),
                             self->numbers[k]);
}

static mis_total given_counts(const weighing *self, const size_t *counts)
{
    mis_symbols *table = self->table;
    mis_symbol_sum weights = {.table = table};
    bool nonnegative = true;
    for (size_t k = 0; k < self->count; k++) {
        mis_symbol_sum_add(&weights, NULL, self->values[k]);
        nonnegative = nonnegative && mis_symbol_is_nonnegative(self->values[k]);
    }
    mis_symbol *total = mis_symbol_sum_finish(&weights);
    mis_symbol_sum mean = {.table = table};
    mis_symbol_sum variance = {.table = table};
    for (size_t k = 0; k < self->count; k++) {
        if (counts[k] == 0) {
            continue;
        }
        mis_symbol *q = self->read->densities[k];
        mis_symbol *support = mis_symbol_apply(table, MIS_SYMBOL_POSITIVE, q);
        mis_symbol *part =
            mis_symbol_multiply(table, mis_symbol_multiply(table, self->read->integrand, support),
                                share_of(self, k, total, nonnegative));
        mis_symbol *first = mis_symbol_apply(table, MIS_SYMBOL_INTEGRAL, part);
        mis_symbol *second =
            mis_symbol_apply(table, MIS_SYMBOL_INTEGRAL,
                             mis_symbol_divide(table, mis_symbol_square(table, part), q));
        mis_symbol_sum_add_ratio(&mean, (int64_t)counts[k], 1, first);
        mis_symbol_sum_add_ratio(&variance, (int64_t)counts[k], 1, second);
        mis_symbol_sum_add_ratio(&variance, -(int64_t)counts[k], 1,
                                 mis_symbol_square(table, first));
    }
    mis_symbol *sum = mis_symbol_sum_finish(&mean);
    return (mis_total){sum, mis_symbol_sum_finish(&variance)};
}

/* The formula, and the names in it that are the same for every technique. */
static void read_formula(weighing *self)
{
    mis_translator *translator = self->translator;
    const mis_problem *problem = translator->problem;
    const mis_formula *formula = NULL;
    mis_error error;
    if (mis_formula_parse(&self->table->arena, self->scheme->formula, (mis_origin){0}, &formula,
                          &error) != MIS_OK) {
        mis_translator_refuse(translator, "%s", error.message);
        return;
    }
    const bool own = self->scheme->origin.line > 0;
    self->formula = own ? mis_translator_expand(translator, formula) : formula->root;
    for (size_t k = 0; k < MIS_VARIABLE_COUNT; k++) {
        self->names[k].name.name = mis_scheme_variable_name((mis_scheme_variable)k);
    }
    for (size_t k = EXPONENT; k <= FRACTION; k++) {
        const mis_case_key_index key =
            k == EXPONENT ? MIS_KEY_POWER_EXPONENT : MIS_KEY_CUTOFF_FRACTION;
        const mis_formula *given = problem->source->fields[key].formula;
        const mis_scope scope = mis_bind_scope(problem, mis_case_key_name(key), 0);
        self->names[k].name.name = mis_case_key_name(key);
        if (!own || !mis_case_has_parameter(problem->source, mis_case_key_name(key))) {
            self->names[k].value =
                given != NULL
                    ? mis_translate_formula(translator, given, &(mis_names){.scope = &scope})
                : k == EXPONENT ? mis_symbol_double(self->table, MIS_DEFAULT_POWER_EXPONENT)
                                : mis_symbol_ratio(self->table, 1, 10);
        }
    }
    for (size_t j = 0; j < self->scheme->list_count; j++) {
        self->names[FIRST_LIST + j].name.name = self->scheme->lists[j].name;
    }
}

/* `each` is the systematic selection, where the expected counts are whole. */
static mis_count_law law_of_counts(const weighing *self, const mis_technique *techniques,
                                   size_t draws)
{
    mis_translator *translator = self->translator;
    if (self->scheme->selection == MIS_SELECT_RANDOM) {
        return mis_counts_multinomial(translator, self->count, self->shares, draws);
    }
    if (self->scheme->selection != MIS_SELECT_SUBSET) {
        const mis_count_law law =
            mis_counts_systematic(translator, self->count, self->shares, draws);
        if (self->scheme->selection != MIS_SELECT_SYSTEMATIC && law.count > 1) {
            mis_translator_refuse(translator, "its shares give whole counts only when rounded");
        }
        return law;
    }
    size_t *available = MIS_NEW(&self->table->arena, size_t, self->count);
    for (size_t k = 0; available != NULL && k < self->count; k++) {
        available[k] = mis_symbol_is_zero(self->shares[k]) ? 0 : techniques[k].samples;
    }
    return available != NULL ? mis_counts_hypergeometric(translator, self->count, available, draws)
                             : (mis_count_law){0};
}

mis_total mis_total_of_formula(mis_translator *translator, const mis_exact_case *read,
                               const mis_scheme_descriptor *scheme)
{
    const mis_problem *problem = translator->problem;
    mis_symbols *table = translator->table;
    const size_t count = problem->technique_count;
    weighing self = {translator,
                     table,
                     read,
                     scheme,
                     .count = count,
                     .draws = mis_scheme_draws(problem, scheme),
                     .shares = MIS_NEW(&table->arena, mis_symbol *, count),
                     .names =
                         MIS_NEW(&table->arena, mis_named_symbol, FIRST_LIST + scheme->list_count),
                     .numbers = MIS_NEW(&table->arena, mis_symbol *, count),
                     .values = MIS_NEW(&table->arena, mis_symbol *, count)};
    const mis_technique *techniques = mis_scheme_techniques(&table->arena, problem, scheme);
    if (table->arena.failed || count > MOST_TECHNIQUES) {
        mis_translator_refuse(translator, "there are more than %d techniques", MOST_TECHNIQUES);
    } else {
        read_formula(&self);
    }
    for (size_t k = 0; k < count && translator->refusal == NULL; k++) {
        self.shares[k] = mis_translate_fraction(translator, techniques[k].share.exact, "a share");
    }
    if (translator->refusal != NULL || table->full) {
        return (mis_total){&table->undefined, &table->undefined};
    }
    const bool by_block =
        scheme->counts_drawn || mis_syntax_mentions(self.formula, "drawn_mixture");
    const bool independent = scheme->selection == MIS_SELECT_RANDOM && !by_block;
    const mis_count_law law = law_of_counts(&self, techniques, independent ? 1 : self.draws);
    mis_total_mixture mixture = mis_total_mixture_of(table);
    for (size_t j = 0; j < law.count; j++) {
        if (j == 0 || by_block) {
            evaluate(&self, law.items[j].counts);
        }
        mis_total_mixture_add(&mixture, law.items[j].probability,
                              given_counts(&self, law.items[j].counts));
    }
    return mis_total_repeat(table, mis_total_mixture_finish(&mixture),
                            independent ? self.draws : 1);
}

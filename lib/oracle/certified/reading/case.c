#include "oracle/certified/reading/case.h"

#include "oracle/certified/reading/definitions.h"
#include "problem/domain.h"

/* The keys that are read here, or that have no bearing on a variance. A case with any other is
 * refused, so that a new key cannot be passed over in silence. */
static const mis_case_key_index understood_keys[] = {
    MIS_KEY_NAME,
    MIS_KEY_DESCRIPTION,
    MIS_KEY_DATA,
    MIS_KEY_DEFINE,
    MIS_KEY_PARAMS,
    MIS_KEY_RAND_SEED,
    MIS_KEY_REDRAW,
    MIS_KEY_DOMAIN,
    MIS_KEY_INTEGER,
    MIS_KEY_TARGET,
    MIS_KEY_Z,
    MIS_KEY_I,
    MIS_KEY_G,
    MIS_KEY_INTEGRAND,
    MIS_KEY_I,
    MIS_KEY_PROPOSALS,
    MIS_KEY_BLOCKS,
    MIS_KEY_PARTITION,
    MIS_KEY_PARTITION_SCHEMES,
    MIS_KEY_POWER_EXPONENT,
    MIS_KEY_HERETICAL_FRACTION,
    MIS_KEY_CUTOFF_FRACTION,
    MIS_KEY_SCHEMES,
    MIS_KEY_COSTS,
    MIS_KEY_ADAPTIVE,
    MIS_KEY_EXPECT,
};

static void check_kind(mis_translator *translator)
{
    const mis_problem *problem = translator->problem;
    if (problem->dimension != 1) {
        mis_translator_refuse(translator, "enclosures are for one dimension");
    } else if (problem->source == NULL || problem->binding == NULL) {
        mis_translator_refuse(translator, "enclosures need the formulas of a case");
    } else if (problem->redraw) {
        mis_translator_refuse(translator, "with redraw the problem changes in each replicate");
    }
    for (size_t key = 0; problem->source != NULL && key < MIS_KEY_COUNT; key++) {
        bool understood = problem->source->nodes[key] == NULL;
        for (size_t k = 0; k < MIS_COUNT(understood_keys); k++) {
            understood = understood || understood_keys[k] == key;
        }
        if (!understood) {
            mis_translator_refuse(translator, "enclosures do not take the key %s",
                                  mis_case_key_name((mis_case_key_index)key));
        }
    }
}

static mis_symbol *read_field(mis_translator *translator, mis_case_field field, const char *purpose,
                              size_t number)
{
    const mis_scope scope = mis_bind_scope(translator->problem, purpose, number);
    return mis_translate_formula(translator, field.formula, &(mis_names){.scope = &scope});
}

/* 1 in the domain, and 0 outside it. */
static mis_symbol *read_domain(mis_translator *translator)
{
    mis_symbols *table = translator->table;
    const mis_case_fields *ends = &translator->problem->source->domain;
    mis_symbol *x = mis_symbol_atom(table, MIS_SYMBOL_X);
    mis_symbol *inside = mis_symbol_integer(table, 1);
    for (size_t k = 0; k < ends->count; k++) {
        mis_symbol *end = read_field(translator, ends->items[k], "domain", k);
        mis_symbol *test = mis_symbol_below(table, k == 0 ? end : x, k == 0 ? x : end, true);
        inside = mis_symbol_multiply(table, inside, test);
    }
    return inside;
}

static mis_symbol *family_mass(mis_translator *translator, const mis_syntax *node,
                               const mis_names *names)
{
    size_t place = 0;
    const mis_symbol_definition *definition = mis_symbol_definition_find(node->text, &place);
    const bool whole = mis_problem_has_whole_axes(translator->problem);
    if (!whole && mis_syntax_calls(node, "piecewise")) {
        mis_symbol *steps = mis_translate(translator, node, names);
        return mis_symbol_is_nonnegative(steps)
                   ? mis_symbol_apply(translator->table, MIS_SYMBOL_INTEGRAL, steps)
                   : NULL;
    }
    return definition != NULL &&
                   definition->kind == (whole ? MIS_DEFINES_MASS : MIS_DEFINES_DENSITY)
               ? mis_symbol_integer(translator->table, 1)
               : NULL;
}

/* The integral of a family, or of a sum of families with weights that are not negative. Null for
 * any other formula. */
static mis_symbol *mixture_mass(mis_translator *translator, const mis_syntax *node,
                                const mis_names *names)
{
    mis_symbols *table = translator->table;
    const bool sum = node->kind == MIS_SYNTAX_SUM;
    if (!sum && node->kind != MIS_SYNTAX_PRODUCT) {
        return node->kind == MIS_SYNTAX_CALL ? family_mass(translator, node, names) : NULL;
    }
    mis_symbol *mass = mis_symbol_integer(table, !sum);
    size_t densities = 0;
    for (size_t k = 0; k < node->count; k++) {
        const mis_syntax *item = node->items[k];
        const bool density = sum || mis_bind_varies(item);
        mis_symbol *part = density ? mixture_mass(translator, item, names)
                                   : mis_translate(translator, item, names);
        if (part == NULL || (density && item->inverse)) {
            return NULL;
        }
        densities += density;
        mass = (sum             ? mis_symbol_add
                : item->inverse ? mis_symbol_divide
                                : mis_symbol_multiply)(table, mass, part);
    }
    return (sum || densities == 1) && mis_symbol_is_nonnegative(mass) ? mass : NULL;
}

/* A function that is not negative, and its integral. */
typedef struct {
    mis_symbol *function;
    mis_symbol *mass;
} measure;

/* The domain does not cut a proposal that is a mixture of families. */
static measure read_measure(mis_translator *translator, const mis_formula *formula,
                            const mis_scope *scope, mis_symbol *domain, bool proposal)
{
    mis_symbols *table = translator->table;
    const mis_names names = {.scope = scope};
    const mis_syntax *root = mis_translator_expand(translator, formula);
    if (root == NULL) {
        return (measure){&table->undefined, &table->undefined};
    }
    measure read = {mis_translate(translator, root, &names),
                    proposal || domain->degree == 0 ? mixture_mass(translator, root, &names)
                                                    : NULL};
    if (read.mass == NULL) {
        read.function = mis_symbol_multiply(table, read.function, domain);
        read.mass = mis_symbol_apply(table, MIS_SYMBOL_INTEGRAL, read.function);
    }
    return read;
}

static void read_proposals(mis_translator *translator, mis_symbol *domain, mis_exact_case *read)
{
    const mis_problem *problem = translator->problem;
    mis_symbols *table = translator->table;
    mis_symbol **density = read->densities =
        MIS_NEW(&table->arena, mis_symbol *, problem->technique_count);
    if (density == NULL) {
        mis_translator_refuse(translator, "out of memory");
        return;
    }
    mis_symbol_sum scales = {.table = table};
    for (size_t k = 0; k < problem->source->entry_count; k++) {
        const mis_proposal_entry *entry = &problem->source->entries[k];
        mis_scope scope = mis_bind_scope(problem, "proposals", k);
        for (size_t i = 1; i <= problem->binding->counts[k]; i++) {
            scope.index = entry->count.formula != NULL ? i : 0;
            const measure proposal =
                read_measure(translator, entry->density.formula, &scope, domain, true);
            *density++ = entry->normalise == MIS_NO
                             ? proposal.function
                             : mis_symbol_divide(table, proposal.function, proposal.mass);
            mis_symbol_sum_add(&scales, NULL, proposal.mass);
        }
    }
    read->scales = mis_symbol_sum_finish(&scales);
}

mis_exact_case mis_exact_case_read(mis_translator *translator, size_t g, mis_estimator estimator)
{
    const mis_problem *problem = translator->problem;
    const mis_case *source = problem->source;
    mis_symbols *table = translator->table;
    mis_exact_case read = {0};
    check_kind(translator);
    if (translator->refusal != NULL) {
        return read;
    }
    mis_symbol *one = mis_symbol_integer(table, 1);
    mis_symbol *domain = read_domain(translator);
    read_proposals(translator, domain, &read);
    measure target = {domain, one};
    if (source->fields[MIS_KEY_TARGET].formula != NULL) {
        const mis_scope scope = mis_bind_scope(problem, "target", 0);
        target =
            read_measure(translator, source->fields[MIS_KEY_TARGET].formula, &scope, domain, false);
    }
    read.normaliser =
        problem->z_given ? read_field(translator, source->fields[MIS_KEY_Z], "Z", 0) : target.mass;
    read.integrand = target.function;
    read.unit = one;
    if (estimator != MIS_ESTIMATOR_Z) {
        mis_symbol *function = read_field(translator, source->g.items[g], "g", g);
        mis_symbol *product = mis_symbol_multiply(table, target.function, function);
        if (estimator == MIS_ESTIMATOR_SELF) {
            mis_symbol *total = mis_symbol_apply(table, MIS_SYMBOL_INTEGRAL, product);
            mis_symbol *mean =
                function->degree == 0 ? function : mis_symbol_divide(table, total, target.mass);
            product = mis_symbol_multiply(table, target.function,
                                          mis_symbol_subtract(table, function, mean));
        }
        read.integrand = product;
        read.unit = mis_symbol_divide(
            table, one, estimator == MIS_ESTIMATOR_SELF ? target.mass : read.normaliser);
    }
    return read;
}

/* Combinations: making them, and writing them out as expressions. */
#include "formula/polynomial/normaliser.h"

void mis_combination_remember(mis_normaliser *work, const mis_expression *node,
                              const mis_combination *form)
{
    if (mis_node_map_find(&work->seen, node->key) != SIZE_MAX) {
        return;
    }
    const size_t index = work->seen.count;
    mis_combination *grown = MIS_GROW(work->seen.arena, mis_combination, work->forms, index);
    if (grown != NULL) {
        work->forms = grown;
        grown[index] = *form;
        mis_node_map_add(&work->seen, node->key, index);
    }
}

mis_combination mis_combination_of(mis_normaliser *work, mpq_srcptr coefficient,
                                   const mis_expression *atom)
{
    mis_collector *collector = &work->collector;
    mpq_srcptr value = atom != NULL ? mis_collector_fraction(collector, atom) : NULL;
    const mis_monomial term = value != NULL ? mis_monomial_of(collector, value, NULL)
                                            : mis_monomial_of(collector, collector->one, atom);
    mis_combination result = {0};
    mis_polynomial_append(collector, &result, coefficient, 1, &term);
    mis_polynomial_tidy(collector, &result);
    return result;
}

const mis_expression *mis_collector_scale(mis_collector *collector, mpq_srcptr scale,
                                          const mis_expression *node)
{
    if (mpq_equal(scale, collector->one)) {
        return node;
    }
    if (mpq_equal(scale, collector->minus_one)) {
        return mis_build_unary(collector->builder, MIS_OP_NEGATE, node);
    }
    return mis_build_binary(collector->builder, MIS_OP_MULTIPLY,
                            mis_collector_constant(collector, scale), node);
}

const mis_expression *mis_combination_build(mis_normaliser *work, const mis_combination *sum)
{
    mis_collector *collector = &work->collector;
    const mis_expression **terms = MIS_NEW(&collector->scratch, const mis_expression *, sum->count);
    if (sum->count == 0 || terms == NULL) {
        return mis_build_integer(collector->builder, 0);
    }
    for (size_t k = 0; k < sum->count; k++) {
        const mis_monomial *term = &sum->terms[k];
        terms[k] = term->count == 0
                       ? mis_collector_constant(collector, term->coefficient)
                       : mis_collector_scale(collector, term->coefficient, term->factors->atom);
    }
    const mis_expression *node = mis_build_chain(collector->builder, MIS_OP_ADD, sum->count, terms);
    mis_combination_remember(work, node, sum);
    return node;
}

mis_factored mis_combination_factor(mis_normaliser *work, const mis_combination *sum)
{
    mis_collector *collector = &work->collector;
    mis_factored result = {
        sum->count > 0 ? sum->terms->coefficient : mis_collector_integer(collector, 0), NULL, NULL};
    if (sum->count > 1) {
        mis_combination monic = {0};
        mis_polynomial_append(collector, &monic,
                              mis_collector_divide(collector, collector->one, result.scale),
                              sum->count, sum->terms);
        result.rest = mis_combination_build(work, &monic);
    } else if (sum->count == 1 && sum->terms->count > 0) {
        const mis_expression *atom = sum->terms->factors->atom;
        const bool last = atom->operation == MIS_OP_MULTIPLY && atom->b->operation == MIS_OP_EXP;
        result.exponent = atom->operation == MIS_OP_EXP ? atom->a : last ? atom->b->a : NULL;
        result.rest = last ? atom->a : result.exponent == NULL ? atom : NULL;
    }
    result.rest = result.rest != NULL ? result.rest : mis_build_integer(collector->builder, 1);
    return result;
}

/* The normal form of a product: a constant, unlike bases to their powers, and one exponential. */
#include "formula/limits.h"
#include "formula/polynomial/normaliser.h"

#include <stdlib.h>

/* Under a higher power a base keeps its constant, as (1 + x/1e15)^1e15 must. */
static const double highest_split_power = 16;

/* base^power, or (-base)^power. */
typedef struct {
    const mis_expression *base;
    bool negated;
    mpq_srcptr power;
} factor;

typedef struct {
    mis_normaliser *work;
    mpq_srcptr scale;
    size_t count;
    factor *factors;
    mis_combination exponent;
    size_t depth; /* of normal forms that are being taken apart again */
} product;

static bool is_whole(mpq_srcptr x)
{
    return mpz_cmp_ui(mpq_denref(x), 1) == 0;
}

static bool is_even(mpq_srcptr x)
{
    return is_whole(x) && mpz_even_p(mpq_numref(x));
}

static void include(product *p, factor item)
{
    factor *grown = MIS_GROW(&p->work->collector.scratch, factor, p->factors, p->count);
    if (grown != NULL) {
        p->factors = grown;
        grown[p->count++] = item;
    }
}

static void include_constant(product *p, const mis_expression *node)
{
    mis_collector *collector = &p->work->collector;
    mpq_srcptr value = mis_collector_fraction(collector, node);
    if (value != NULL) {
        p->scale = mis_collector_multiply(collector, p->scale, value);
    } else {
        include(p, (factor){node, false, collector->one});
    }
}

static void include_fraction(product *p, mpq_srcptr value, mpq_srcptr power)
{
    mis_collector *collector = &p->work->collector;
    if (mpq_equal(value, collector->one) || mpq_equal(power, collector->one)) {
        p->scale = mis_collector_multiply(collector, p->scale, value);
    } else if (mpq_equal(power, collector->minus_one) && mpq_sgn(value) != 0) {
        p->scale = mis_collector_divide(collector, p->scale, value);
    } else {
        include_constant(p, mis_build_binary(collector->builder, MIS_OP_POWER,
                                             mis_collector_constant(collector, value),
                                             mis_collector_constant(collector, power)));
    }
}

static void gather(product *p, const mis_expression *node, mpq_srcptr power);

/* A node that is not taken apart as it is written, but by its own normal form. */
static void gather_form(product *p, const mis_expression *node, mpq_srcptr power)
{
    mis_collector *collector = &p->work->collector;
    const mis_combination form = mis_normalise(p->work, node);
    const mis_factored parts = mis_combination_factor(p->work, &form);
    const mis_operation operation = parts.rest->operation;
    if (parts.exponent != NULL) {
        mis_normalise_terms(p->work, &p->exponent, power, parts.exponent);
    }
    if (form.count > 1 && fabs(mpq_get_d(power)) > highest_split_power) {
        const mis_expression *scale = mis_collector_constant(collector, parts.scale);
        include(p,
                (factor){mis_build_binary(collector->builder, MIS_OP_MULTIPLY, scale, parts.rest),
                         false, power});
        return;
    }
    const bool negated = mpq_sgn(parts.scale) < 0 && !is_whole(power);
    include_fraction(p,
                     mis_collector_multiply(collector, parts.scale,
                                            negated ? collector->minus_one : collector->one),
                     power);
    const bool compound = operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE;
    if (!negated && parts.rest->key != node->key && p->depth < MIS_FORMULA_DEPTH &&
        (operation == MIS_OP_POWER || (compound && is_whole(power)))) {
        p->depth++;
        gather(p, parts.rest, power);
        p->depth--;
    } else if (operation == MIS_OP_ABS && is_even(power)) {
        gather(p, parts.rest->a, power);
    } else if (negated || !mis_expression_equals(parts.rest, 1)) {
        include(p, (factor){parts.rest, negated, power});
    }
}

/* (a^q)^p is a^(qp), but |a|^(qp) if q is even and p is not whole. */
static void gather(product *p, const mis_expression *node, mpq_srcptr power)
{
    mis_collector *collector = &p->work->collector;
    const mis_operation operation = node->operation;
    mpq_srcptr inner =
        operation == MIS_OP_POWER ? mis_collector_fraction(collector, node->b) : NULL;
    if (operation == MIS_OP_EXP) {
        mis_normalise_terms(p->work, &p->exponent, power, node->a);
    } else if (inner != NULL) {
        gather(p,
               is_even(inner) && !is_whole(power)
                   ? mis_build_unary(collector->builder, MIS_OP_ABS, node->a)
                   : node->a,
               mis_collector_multiply(collector, inner, power));
    } else if (operation == MIS_OP_POWER) { /* to an infinite power */
        include(p, (factor){node, false, power});
    } else if (operation == MIS_OP_NEGATE && is_whole(power)) {
        include_fraction(p, is_even(power) ? collector->one : collector->minus_one, collector->one);
        gather(p, node->a, power);
    } else if ((operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE) && is_whole(power) &&
               (fabs(mpq_get_d(power)) <= highest_split_power || node->exponential)) {
        gather(p, node->a, power);
        gather(p, node->b,
               operation == MIS_OP_MULTIPLY
                   ? power
                   : mis_collector_multiply(collector, power, collector->minus_one));
    } else {
        gather_form(p, node, power);
    }
}

/* Powers of one base are together, with the negated ones first, and then the higher. */
static int by_base(const void *left, const void *right)
{
    const factor *a = left;
    const factor *b = right;
    if (a->base->key != b->base->key) {
        return a->base->key < b->base->key ? -1 : 1;
    }
    return a->negated != b->negated ? b->negated - a->negated : mpq_cmp(b->power, a->power);
}

/* A base that can be zero over a stretch does not cancel, for 0/0 is 0 there. */
static bool absorb(product *p, factor *held, const factor *next)
{
    mis_collector *collector = &p->work->collector;
    mpq_srcptr total = mis_collector_add(collector, held->power, next->power);
    const bool may_vanish =
        held->base->switches && (held->base->operation != MIS_OP_ABS || held->base->a->switches);
    if ((held->negated != next->negated && !is_whole(next->power)) ||
        (may_vanish && mpq_sgn(held->power) != mpq_sgn(next->power))) {
        return false;
    }
    if (held->negated != next->negated && !is_even(next->power)) {
        p->scale = mis_collector_multiply(collector, p->scale, collector->minus_one);
    }
    held->power = total;
    return true;
}

static void merge(product *p)
{
    if (p->count > 1) {
        qsort(p->factors, p->count, sizeof *p->factors, by_base);
    }
    size_t kept = 0;
    for (size_t k = 0; k < p->count;) {
        factor held = p->factors[k++];
        while (k < p->count && p->factors[k].base->key == held.base->key &&
               absorb(p, &held, &p->factors[k])) {
            k++;
        }
        if (held.negated && is_whole(held.power)) {
            const mis_collector *collector = &p->work->collector;
            include_fraction(p, is_even(held.power) ? collector->one : collector->minus_one,
                             collector->one);
            held.negated = false;
        }
        if (mpq_sgn(held.power) != 0) {
            p->factors[kept++] = held;
        }
    }
    p->count = kept;
}

/* The factors whose powers have the given sign, with that sign taken off. */
static const mis_expression *build_side(const product *p, int32_t sign)
{
    mis_collector *collector = &p->work->collector;
    mis_builder *builder = collector->builder;
    const mis_expression **items = MIS_NEW(&collector->scratch, const mis_expression *, p->count);
    size_t count = 0;
    for (size_t k = 0; k < p->count && items != NULL; k++) {
        const factor *item = &p->factors[k];
        if (mpq_sgn(item->power) != sign) {
            continue;
        }
        mpq_srcptr power = mis_collector_multiply(collector, item->power,
                                                  sign < 0 ? collector->minus_one : collector->one);
        const mis_expression *base =
            item->negated ? mis_build_unary(builder, MIS_OP_NEGATE, item->base) : item->base;
        items[count++] = mpq_equal(power, collector->one)
                             ? base
                             : mis_build_binary(builder, MIS_OP_POWER, base,
                                                mis_collector_constant(collector, power));
    }
    return count > 0 ? mis_build_chain(builder, MIS_OP_MULTIPLY, count, items)
                     : mis_build_integer(builder, 1);
}

mis_combination mis_normalise_product(mis_normaliser *work, size_t count,
                                      const mis_atom_power *factors)
{
    mis_collector *collector = &work->collector;
    mis_builder *builder = collector->builder;
    product p = {.work = work, .scale = collector->one};
    for (size_t k = 0; k < count; k++) {
        gather(&p, factors[k].atom,
               factors[k].power == 1 ? collector->one
                                     : mis_collector_integer(collector, (long)factors[k].power));
    }
    const mis_expression *exponential = NULL;
    if (p.exponent.count > 0) {
        mis_combination exponent = mis_normalise_sum(work, &p.exponent);
        const mis_monomial *term = exponent.terms;
        if (exponent.count == 1 && term->count == 1 &&
            term->factors->atom->operation == MIS_OP_LOG) {
            p.exponent = (mis_combination){0}; /* exp(c log a) = a^c */
            gather(&p, term->factors->atom->a, term->coefficient);
            exponent = mis_normalise_sum(work, &p.exponent);
        }
        exponential = mis_build_unary(builder, MIS_OP_EXP, mis_combination_build(work, &exponent));
        if (mis_expression_is_constant(exponential)) {
            include_constant(&p, exponential);
            exponential = NULL;
        }
    }
    merge(&p);
    const mis_expression *atom = build_side(&p, 1);
    atom = mis_build_binary(builder, MIS_OP_DIVIDE, atom, build_side(&p, -1));
    if (exponential != NULL) {
        atom = mis_build_binary(builder, MIS_OP_MULTIPLY, atom, exponential);
    }
    if (atom->operation != MIS_OP_ADD) {
        return mis_combination_of(work, p.scale, atom);
    }
    const mis_combination terms = mis_normalise(work, atom);
    mis_combination sum = {0};
    mis_polynomial_append(collector, &sum, p.scale, terms.count, terms.terms);
    mis_polynomial_tidy(collector, &sum);
    return sum;
}

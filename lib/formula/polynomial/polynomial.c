#include "formula/polynomial/polynomial.h"

#include <stdlib.h>

enum {
    MOST_PRODUCTS = 300000, /* of terms in all, which take about a tenth of a second */
    HIGHEST_POWER = 1024    /* that is multiplied out */
};

static uint64_t rank(const mis_expression *atom)
{
    return atom->operation == MIS_OP_VARIABLE ? atom->first_axis : atom->key | UINT64_C(1) << 63;
}

double mis_monomial_coefficient(const mis_monomial *a)
{
    return mis_wide_to_double(mis_wide_from_fraction(a->coefficient));
}

size_t mis_monomial_degree(const mis_monomial *a)
{
    size_t degree = 0;
    for (size_t k = 0; k < a->count; k++) {
        degree += a->factors[k].power;
    }
    return degree;
}

size_t mis_monomial_power(const mis_monomial *a, const mis_expression *atom)
{
    for (size_t k = 0; k < a->count; k++) {
        if (a->factors[k].atom->key == atom->key) {
            return a->factors[k].power;
        }
    }
    return 0;
}

int32_t mis_monomial_compare(const mis_monomial *a, const mis_monomial *b)
{
    const size_t degrees[] = {mis_monomial_degree(a), mis_monomial_degree(b)};
    if (degrees[0] != degrees[1]) {
        return degrees[0] > degrees[1] ? -1 : 1;
    }
    for (size_t k = 0; k < a->count && k < b->count; k++) {
        const mis_atom_power *p = &a->factors[k];
        const mis_atom_power *q = &b->factors[k];
        if (rank(p->atom) != rank(q->atom)) {
            return rank(p->atom) < rank(q->atom) ? -1 : 1;
        }
        if (p->power != q->power) {
            return p->power > q->power ? -1 : 1;
        }
    }
    return 0;
}

mis_monomial mis_monomial_of(mis_collector *collector, mpq_srcptr coefficient,
                             const mis_expression *atom)
{
    mis_atom_power *factor = atom != NULL ? MIS_NEW(&collector->scratch, mis_atom_power, 1) : NULL;
    if (factor != NULL) {
        *factor = (mis_atom_power){atom, 1};
    }
    return (mis_monomial){coefficient, factor != NULL, factor};
}

void mis_polynomial_append(mis_collector *collector, mis_polynomial *sum, mpq_srcptr factor,
                           size_t count, const mis_monomial *terms)
{
    for (size_t k = 0; k < count; k++) {
        mis_monomial *grown = MIS_GROW(&collector->scratch, mis_monomial, sum->terms, sum->count);
        if (grown == NULL) {
            return;
        }
        sum->terms = grown;
        grown[sum->count] = terms[k];
        grown[sum->count++].coefficient =
            mis_collector_multiply(collector, factor, terms[k].coefficient);
    }
}

static int by_order(const void *a, const void *b)
{
    return mis_monomial_compare(a, b);
}

void mis_polynomial_tidy(mis_collector *collector, mis_polynomial *sum)
{
    if (sum->count > 1) {
        qsort(sum->terms, sum->count, sizeof *sum->terms, by_order);
    }
    size_t kept = 0;
    for (size_t k = 0; k < sum->count;) {
        mis_monomial term = sum->terms[k++];
        mpq_srcptr opposed = NULL; /* the total of the terms with the other sign */
        for (; k < sum->count && mis_monomial_compare(&term, &sum->terms[k]) == 0; k++) {
            mpq_srcptr next = sum->terms[k].coefficient;
            mpq_srcptr *total =
                mpq_sgn(next) == mpq_sgn(term.coefficient) ? &term.coefficient : &opposed;
            *total = *total != NULL ? mis_collector_add(collector, *total, next) : next;
        }
        if (opposed != NULL) { /* a constant that is left, however small, is the function's own */
            term.coefficient = (term.count > 0 ? mis_collector_cancel : mis_collector_add)(
                collector, term.coefficient, opposed);
        }
        if (mpq_sgn(term.coefficient) != 0) {
            sum->terms[kept++] = term;
        }
    }
    sum->count = kept;
}

static mis_monomial multiply_terms(mis_collector *collector, const mis_monomial *a,
                                   const mis_monomial *b)
{
    mis_monomial product = a->count > 0 ? *a : *b;
    product.coefficient = mis_collector_multiply(collector, a->coefficient, b->coefficient);
    mis_atom_power *factors =
        a->count > 0 && b->count > 0
            ? MIS_NEW(&collector->scratch, mis_atom_power, a->count + b->count)
            : NULL;
    if (factors == NULL) {
        return product;
    }
    product = (mis_monomial){product.coefficient, 0, factors};
    for (size_t i = 0, j = 0; i < a->count || j < b->count; product.count++) {
        const bool left =
            j == b->count || (i < a->count && rank(a->factors[i].atom) <= rank(b->factors[j].atom));
        factors[product.count] = left ? a->factors[i++] : b->factors[j++];
        if (left && j < b->count && b->factors[j].atom->key == factors[product.count].atom->key) {
            factors[product.count].power += b->factors[j++].power;
        }
    }
    return product;
}

bool mis_polynomial_append_product(mis_collector *collector, mis_polynomial *sum, mpq_srcptr factor,
                                   const mis_polynomial *a, const mis_polynomial *b)
{
    const size_t pairs = a->count * b->count;
    if (pairs > collector->longest_product || collector->products + pairs > MOST_PRODUCTS) {
        return false;
    }
    collector->products += pairs;
    for (size_t i = 0; i < a->count; i++) {
        for (size_t j = 0; j < b->count; j++) {
            const mis_monomial term = multiply_terms(collector, &a->terms[i], &b->terms[j]);
            mis_polynomial_append(collector, sum, factor, 1, &term);
        }
    }
    return true;
}

static mis_polynomial lone_atom(mis_collector *collector, const mis_expression *atom)
{
    mis_polynomial result = {0};
    const mis_monomial term = mis_monomial_of(collector, collector->one, atom);
    mis_polynomial_append(collector, &result, collector->one, 1, &term);
    return result;
}

static mis_polynomial collect_factor(mis_collector *collector, const mis_expression *node)
{
    const mis_polynomial factor = mis_polynomial_collect(collector, node);
    return factor.count > 1 && node->switches ? lone_atom(collector, node) : factor;
}

static bool append_power(mis_collector *collector, mis_polynomial *sum, mpq_srcptr weight,
                         const mis_expression *node)
{
    const double power = mis_expression_power(node);
    if (power != floor(power) || power < 2 || power > HIGHEST_POWER) {
        return false;
    }
    const mis_polynomial base = collect_factor(collector, node->a);
    if (base.count > 1 && power * (double)base.count > sqrt((double)collector->longest_product) &&
        power > 2) {
        return false;
    }
    mis_polynomial raised = base;
    for (size_t k = 2; k < (size_t)power; k++) {
        mis_polynomial next = {0};
        if (!mis_polynomial_append_product(collector, &next, collector->one, &raised, &base)) {
            return false;
        }
        mis_polynomial_tidy(collector, &next);
        raised = next;
    }
    return mis_polynomial_append_product(collector, sum, weight, &raised, &base);
}

static void append_node(mis_collector *collector, mis_polynomial *sum, mpq_srcptr weight,
                        const mis_expression *node);

static bool append_product(mis_collector *collector, mis_polynomial *sum, mpq_srcptr weight,
                           const mis_expression *node)
{
    const bool quotient = node->operation == MIS_OP_DIVIDE;
    mpq_srcptr left = quotient ? NULL : mis_collector_fraction(collector, node->a);
    mpq_srcptr scale = left != NULL ? left : mis_collector_fraction(collector, node->b);
    if (scale != NULL && mpq_sgn(scale) != 0) {
        append_node(
            collector, sum,
            (quotient ? mis_collector_divide : mis_collector_multiply)(collector, weight, scale),
            left != NULL ? node->b : node->a);
        return true;
    }
    mis_builder *builder = collector->builder;
    const mis_polynomial a = collect_factor(collector, node->a);
    const mis_polynomial b =
        quotient ? lone_atom(collector, mis_build_binary(builder, MIS_OP_DIVIDE,
                                                         mis_build_integer(builder, 1), node->b))
                 : collect_factor(collector, node->b);
    return mis_polynomial_append_product(collector, sum, weight, &a, &b);
}

static void append_node(mis_collector *collector, mis_polynomial *sum, mpq_srcptr weight,
                        const mis_expression *node)
{
    const mis_operation operation = node->operation;
    if (operation == MIS_OP_ADD) {
        append_node(collector, sum, weight, node->a);
        append_node(collector, sum, weight, node->b);
    } else if (operation == MIS_OP_NEGATE) {
        append_node(collector, sum, mis_collector_multiply(collector, weight, collector->minus_one),
                    node->a);
    } else if (operation == MIS_OP_POWER ? !append_power(collector, sum, weight, node)
               : operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE
                   ? !append_product(collector, sum, weight, node)
                   : true) {
        mpq_srcptr value = mis_collector_fraction(collector, node);
        const mis_monomial term = value != NULL ? mis_monomial_of(collector, value, NULL)
                                                : mis_monomial_of(collector, collector->one, node);
        mis_polynomial_append(collector, sum, weight, 1, &term);
    }
}

mis_polynomial mis_polynomial_collect(mis_collector *collector, const mis_expression *node)
{
    mis_polynomial sum = {0};
    append_node(collector, &sum, collector->one, node);
    mis_polynomial_tidy(collector, &sum);
    return sum;
}

mis_polynomial mis_polynomial_collect_about(mis_collector *collector, const mis_expression *node,
                                            const double *centre)
{
    mis_builder *builder = collector->builder;
    const mis_expression **values =
        MIS_NEW(&collector->scratch, const mis_expression *, node->end_axis);
    mpq_ptr places = mis_arena_fractions(builder->arena, node->end_axis);
    if (values == NULL || places == NULL) {
        collector->scratch.failed = true;
        return (mis_polynomial){0};
    }
    for (size_t axis = node->first_axis; axis < node->end_axis; axis++) {
        mis_literal place = {.value = mis_wide_of(centre[axis])};
        if (isfinite(centre[axis])) {
            mpq_set_d(places + axis, centre[axis]);
            place.exact = places + axis;
        }
        values[axis] = mis_build_binary(builder, MIS_OP_ADD, mis_build_variable(builder, axis),
                                        mis_build_constant(builder, place));
    }
    return mis_polynomial_collect(collector, mis_build_substitute(builder, node, values));
}

double mis_polynomial_degree(const mis_polynomial *a)
{
    for (const mis_monomial *term = a->terms; a->count > 0 && term < a->terms + a->count; term++) {
        if (term->count > 0 && term->factors[term->count - 1].atom->operation != MIS_OP_VARIABLE) {
            return INFINITY;
        }
    }
    return a->count > 0 ? (double)mis_monomial_degree(a->terms) : 0;
}

double mis_expression_written_degree(const mis_expression *node)
{
    if (node->a == NULL) {
        return node->operation == MIS_OP_VARIABLE;
    }
    const mis_operation operation = node->operation;
    const double power = operation == MIS_OP_POWER ? mis_expression_power(node) : 0;
    if (operation == MIS_OP_NEGATE ||
        (operation == MIS_OP_DIVIDE && mis_expression_is_constant(node->b))) {
        return mis_expression_written_degree(node->a);
    }
    if (operation != MIS_OP_ADD && operation != MIS_OP_MULTIPLY &&
        !(power > 0 && power == floor(power))) {
        return INFINITY;
    }
    const double a = mis_expression_written_degree(node->a);
    return isinf(a) ? a
                    : mis_operation_growth(
                          operation, a, power > 0 ? power : mis_expression_written_degree(node->b));
}

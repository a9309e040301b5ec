/* The normal form of a sum: like terms are collected, and it is multiplied out if that helps. */
#include "formula/polynomial/normaliser.h"

enum {
    LONGEST_RECURRENCE = 256 /* logarithms that may stand for a difference of lgamma */
};

/* A vertex is far if it adds this much to a sum's constant, which the other terms must take away.
 */
static const double far_vertex = 1e3;

void mis_normalise_terms(mis_normaliser *work, mis_combination *sum, mpq_srcptr weight,
                         const mis_expression *node)
{
    mis_collector *collector = &work->collector;
    const mis_operation operation = node->operation;
    const bool scales = operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE;
    mpq_srcptr left =
        operation == MIS_OP_MULTIPLY ? mis_collector_fraction(collector, node->a) : NULL;
    mpq_srcptr right = scales ? mis_collector_fraction(collector, node->b) : NULL;
    if (operation == MIS_OP_ADD) {
        mis_normalise_terms(work, sum, weight, node->a);
        mis_normalise_terms(work, sum, weight, node->b);
    } else if (operation == MIS_OP_NEGATE || left != NULL) {
        mis_normalise_terms(
            work, sum,
            mis_collector_multiply(collector, weight, left != NULL ? left : collector->minus_one),
            left != NULL ? node->b : node->a);
    } else if (right != NULL && mpq_sgn(right) != 0) {
        mis_normalise_terms(work, sum,
                            operation == MIS_OP_DIVIDE
                                ? mis_collector_divide(collector, weight, right)
                                : mis_collector_multiply(collector, weight, right),
                            node->a);
    } else {
        const mis_combination form = mis_normalise(work, node);
        mis_polynomial_append(collector, sum, weight, form.count, form.terms);
    }
}

static const mis_expression *gamma_argument(const mis_monomial *term)
{
    const mis_expression *atom = term->count > 0 ? term->factors->atom : NULL;
    return atom != NULL && atom->operation == MIS_OP_LGAMMA ? atom->a : NULL;
}

/* The whole n for which a = b + n, if it is small and positive; else 0. */
static long steps_between(mis_normaliser *work, const mis_expression *a, const mis_expression *b)
{
    mis_collector *collector = &work->collector;
    const mis_combination forms[] = {mis_normalise(work, a), mis_normalise(work, b)};
    mis_combination gap = {0};
    mis_polynomial_append(collector, &gap, collector->one, forms[0].count, forms[0].terms);
    mis_polynomial_append(collector, &gap, collector->minus_one, forms[1].count, forms[1].terms);
    mis_polynomial_tidy(collector, &gap);
    mpq_srcptr n = gap.count == 1 && gap.terms->count == 0 ? gap.terms->coefficient : NULL;
    const bool small = n != NULL && mpz_cmp_ui(mpq_denref(n), 1) == 0 && mpq_sgn(n) > 0 &&
                       mpq_cmp_ui(n, LONGEST_RECURRENCE, 1) <= 0;
    return small ? mpz_get_si(mpq_numref(n)) : 0;
}

/* lgamma(b + n) = lgamma(b) + log |b| + ... + log |b + n - 1|, which holds for every b. It is used
 * where lgamma(b) is a term with the opposite sign, so that the two cancel. */
static bool lower_gamma(mis_normaliser *work, const mis_combination *sum, const mis_monomial *term,
                        mis_combination *result)
{
    mis_builder *builder = work->collector.builder;
    for (const mis_monomial *other = sum->terms; other < sum->terms + sum->count; other++) {
        const mis_expression *b = gamma_argument(other);
        const bool opposed = b != NULL && mpq_sgn(other->coefficient) != mpq_sgn(term->coefficient);
        const long n = opposed && mis_builder_spend(builder, 1)
                           ? steps_between(work, gamma_argument(term), b)
                           : 0;
        for (long k = 0; k < n; k++) {
            const mis_expression *shifted =
                mis_build_binary(builder, MIS_OP_ADD, b, mis_build_integer(builder, k));
            mis_normalise_terms(work, result, term->coefficient,
                                mis_build_unary(builder, MIS_OP_LOG,
                                                mis_build_unary(builder, MIS_OP_ABS, shifted)));
        }
        if (n > 0) {
            mis_normalise_terms(work, result, term->coefficient, other->factors->atom);
            return true;
        }
    }
    return false;
}

static mis_combination lower_gammas(mis_normaliser *work, const mis_combination *sum)
{
    mis_collector *collector = &work->collector;
    mis_combination result = {0};
    for (size_t k = 0; k < sum->count; k++) {
        const mis_monomial *term = &sum->terms[k];
        if (gamma_argument(term) == NULL || !lower_gamma(work, sum, term, &result)) {
            mis_polynomial_append(collector, &result, collector->one, 1, term);
        }
    }
    mis_polynomial_tidy(collector, &result);
    return result;
}

typedef struct {
    mis_combination form;
    size_t size;    /* in nodes */
    bool cancelled; /* the terms of the highest degree did, or the constants of a product */
    bool harmful;   /* brackets were multiplied out, and no squares took their place */
} candidate;

static size_t size_of(const mis_combination *sum)
{
    size_t size = 0;
    for (size_t k = 0; k < sum->count; k++) {
        const mis_expression *atom = sum->terms[k].count > 0 ? sum->terms[k].factors->atom : NULL;
        size += 2 + (atom != NULL ? atom->size : 0);
    }
    return size;
}

/* As in (1 + x1)(1 + x2) - 1, which rounding spoils at the origin unless it is multiplied out. */
static bool lost_constant(const mis_combination *sum, const mis_polynomial *expanded)
{
    bool lost = sum->count == 2 && sum->terms[1].count == 0 && expanded->count < 1U << 3;
    for (size_t k = 0; lost && k < expanded->count; k++) {
        const mis_monomial *term = &expanded->terms[k];
        lost = term->count > 0 && mis_monomial_degree(term) == term->count;
    }
    return lost;
}

typedef enum {
    OPEN_ALL,
    OPEN_QUADRATICS, /* the terms that are at most quadratic in the variables */
    OPEN_SQUARES     /* likewise, but a variable that stands alone stays so */
} opening;

/* The sum with some of its terms multiplied out. */
static candidate multiply_out(mis_normaliser *work, const mis_combination *sum, opening which)
{
    mis_collector *collector = &work->collector;
    mis_polynomial expanded = {0};
    mis_combination kept = {0};
    size_t degree = 0;
    bool opened = false;
    for (const mis_monomial *term = sum->terms; term < sum->terms + sum->count; term++) {
        const mis_expression *atom = term->count > 0 ? term->factors->atom : NULL;
        if (atom == NULL || (which != OPEN_ALL && mis_expression_written_degree(atom) > 2) ||
            (which == OPEN_SQUARES && atom->a == NULL)) {
            mis_polynomial_append(collector, atom == NULL ? &expanded : &kept, collector->one, 1,
                                  term);
            continue;
        }
        const mis_polynomial part = mis_polynomial_collect(collector, atom);
        const size_t own = part.count > 0 ? mis_monomial_degree(part.terms) : 0;
        degree = own > degree ? own : degree;
        opened = opened || part.count > 1;
        mis_polynomial_append(collector, &expanded, term->coefficient, part.count, part.terms);
    }
    mis_polynomial_tidy(collector, &expanded);
    const bool cancelled =
        (expanded.count > 0 ? mis_monomial_degree(expanded.terms) : 0) < degree ||
        (opened && lost_constant(sum, &expanded));
    if (degree < 2 || (opened && !cancelled && expanded.count > size_of(sum))) {
        return (candidate){*sum, size_of(sum), false, false};
    }
    bool rough = false;
    const mis_combination squares = mis_normalise_polynomial(work, &expanded, &rough);
    mis_polynomial_append(collector, &kept, collector->one, squares.count, squares.terms);
    mis_polynomial_tidy(collector, &kept);
    return (candidate){kept, size_of(&kept), cancelled, rough && opened};
}

/* Whether some term is a product or power that is no quadratic in the variables. */
static bool has_higher_terms(const mis_combination *sum)
{
    for (size_t k = 0; k < sum->count; k++) {
        const mis_expression *atom = sum->terms[k].count > 0 ? sum->terms[k].factors->atom : NULL;
        if (atom != NULL && atom->b != NULL && mis_expression_written_degree(atom) > 2) {
            return true;
        }
    }
    return false;
}

static double constant_size(const mis_combination *sum)
{
    const mis_monomial *last = sum->count > 0 ? &sum->terms[sum->count - 1] : NULL;
    return last != NULL && last->count == 0 ? fabs(mis_monomial_coefficient(last)) : 0;
}

/* As in -x^2 + n x - n exp(x), where the last term, and not the first, answers the slope. Taken
 * into the square, that slope would put the vertex far from all the mass. */
static bool has_slope_beside_function(const mis_combination *sum)
{
    bool slope = false;
    bool function = false;
    for (size_t k = 0; k < sum->count; k++) {
        const mis_expression *atom = sum->terms[k].count > 0 ? sum->terms[k].factors->atom : NULL;
        slope |= atom != NULL && atom->operation == MIS_OP_VARIABLE;
        function |= atom != NULL && !atom->stepped && isinf(mis_expression_written_degree(atom));
    }
    return slope && function;
}

mis_combination mis_normalise_sum(mis_normaliser *work, mis_combination *sum)
{
    mis_polynomial_tidy(&work->collector, sum);
    if (sum->count < 2) {
        return *sum;
    }
    const mis_combination written = lower_gammas(work, sum);
    if (written.count < 2) {
        return written;
    }
    mis_combination univariate;
    if (mis_normalise_univariate(work, &written, &univariate)) {
        return univariate;
    }
    candidate best = multiply_out(work, &written, OPEN_QUADRATICS);
    if (!best.cancelled && has_slope_beside_function(&written)) {
        const candidate apart = multiply_out(work, &written, OPEN_SQUARES);
        if (!apart.harmful &&
            (best.harmful || constant_size(&best.form) > constant_size(&apart.form) + far_vertex)) {
            best = apart;
        }
    }
    if (best.harmful && !best.cancelled) {
        best = (candidate){written, size_of(&written), false, false};
    }
    if (has_higher_terms(&written)) {
        const candidate whole = multiply_out(work, &written, OPEN_ALL);
        if (whole.cancelled || (!whole.harmful && whole.size < best.size)) {
            return whole.form;
        }
    }
    return best.form;
}

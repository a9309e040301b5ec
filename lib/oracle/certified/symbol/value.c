#include "oracle/certified/symbol/value.h"

#include "oracle/certified/symbol/function.h"

void mis_ball_scale(arb_t result, const arb_t x, const fmpq *weight, slong precision)
{
    arb_mul_fmpz(result, x, fmpq_numref(weight), precision);
    if (!fmpz_is_one(fmpq_denref(weight))) {
        arb_div_fmpz(result, result, fmpq_denref(weight), precision);
    }
}

static void add_up(mis_symbol *sum, slong precision)
{
    arb_t term;
    arb_init(term);
    arb_set_fmpq(sum->value, &sum->weights[sum->count], precision);
    for (size_t k = 0; k < sum->count; k++) {
        mis_ball_scale(term, sum->operands[k]->value, &sum->weights[k], precision);
        arb_add(sum->value, sum->value, term, precision);
    }
    arb_clear(term);
}

static void exponentiate(arb_t result, const arb_t base, const mis_symbol *exponent,
                         slong precision)
{
    const fmpq *fraction = mis_symbol_as_fraction(exponent);
    if (mis_symbol_as_integer(exponent) != NULL) {
        arb_pow_fmpz(result, base, mis_symbol_as_integer(exponent), precision);
    } else if (arb_is_zero(base) && arb_is_positive(exponent->value)) {
        arb_zero(result);
    } else if (!arb_is_positive(base)) {
        arb_indeterminate(result);
    } else if (fraction != NULL && fmpz_equal_si(fmpq_denref(fraction), 2)) {
        arb_sqrt(result, base, precision);
        arb_pow_fmpz(result, result, fmpq_numref(fraction), precision);
    } else {
        arb_pow(result, base, exponent->value, precision);
    }
}

static void indicate(arb_t result, bool holds, bool fails)
{
    if (holds || fails) {
        arb_set_ui(result, holds);
    } else {
        arb_unit_interval(result);
    }
}

/* From the values that its operands hold. */
static void compute(mis_symbol *symbol, slong precision)
{
    arb_ptr result = symbol->value;
    arb_srcptr a = symbol->count > 0 ? symbol->operands[0]->value : result;
    arb_srcptr b = symbol->count > 1 ? symbol->operands[1]->value : a;
    switch (symbol->kind) {
    case MIS_SYMBOL_UNDEFINED:
    case MIS_SYMBOL_INFINITY:
        arb_indeterminate(result);
        break;
    case MIS_SYMBOL_PI:
        arb_const_pi(result, precision);
        break;
    case MIS_SYMBOL_SUM:
        add_up(symbol, precision);
        break;
    case MIS_SYMBOL_PRODUCT:
        if (arb_is_zero(a) || arb_is_zero(b)) {
            arb_zero(result);
        } else {
            arb_mul(result, a, b, precision);
        }
        break;
    case MIS_SYMBOL_POWER:
        exponentiate(result, a, symbol->operands[1], precision);
        break;
    case MIS_SYMBOL_MAX:
        arb_max(result, a, b, precision);
        break;
    case MIS_SYMBOL_ABS:
        arb_abs(result, a);
        break;
    case MIS_SYMBOL_POSITIVE:
        indicate(result, arb_is_positive(a), arb_is_nonpositive(a));
        break;
    case MIS_SYMBOL_NOT_NEGATIVE:
        indicate(result, arb_is_nonnegative(a), arb_is_negative(a));
        break;
    case MIS_SYMBOL_FLOOR:
        arb_floor(result, a, precision);
        break;
    case MIS_SYMBOL_PROPORTION:
        arb_set(result, a);
        break;
    default:
        if (arb_is_finite(a)) {
            mis_analytic_function_of(symbol->kind)->real(result, a, precision);
        } else {
            arb_indeterminate(result);
        }
    }
}

/* A root is the limit of bisection, so it is one number even if its function has other zeros
 * nearby. Halving stops where rounding hides the sign. */
static void bisect(mis_symbol *root, slong precision)
{
    mis_symbol *function = root->operands[0];
    arb_ptr ends = _arb_vec_init(3);
    arb_ptr middle = ends + 2;
    arb_set(ends, mis_symbol_value(root->operands[1], precision));
    arb_set(ends + 1, mis_symbol_value(root->operands[2], precision));
    const int sign = arb_sgn_nonzero(mis_symbol_value_at(function, ends, precision));
    for (slong step = 0; sign != 0 && step < precision; step++) {
        arb_add(middle, ends, ends + 1, ARF_PREC_EXACT);
        arb_mul_2exp_si(middle, middle, -1);
        const int here = arb_sgn_nonzero(mis_symbol_value_at(function, middle, precision));
        if (here == 0) {
            break;
        }
        arb_swap(here == sign ? ends : ends + 1, middle);
    }
    arb_union(root->value, ends, ends + 1, precision);
    _arb_vec_clear(ends, 3);
}

arb_srcptr mis_symbol_value(mis_symbol *constant, slong precision)
{
    if (constant->precision >= precision || constant->kind == MIS_SYMBOL_INTEGRAL) {
        return constant->value;
    }
    if (constant->kind == MIS_SYMBOL_ROOT) {
        bisect(constant, precision);
    } else {
        for (size_t k = 0; k < constant->count; k++) {
            mis_symbol_value(constant->operands[k], precision);
        }
        compute(constant, precision);
    }
    constant->precision = precision;
    return constant->value;
}

arb_srcptr mis_symbol_value_at(mis_symbol *symbol, const arb_t variable, slong precision)
{
    if (symbol->degree == 0) {
        return mis_symbol_value(symbol, precision);
    }
    if (symbol->count == 0) {
        arb_set(symbol->value, variable);
        return symbol->value;
    }
    for (size_t k = 0; k < symbol->count; k++) {
        mis_symbol_value_at(symbol->operands[k], variable, precision);
    }
    compute(symbol, precision);
    return symbol->value;
}

static void record(mis_arena *arena, uint64_t visit, mis_symbol *symbol, mis_tape *tape)
{
    if (symbol->visit == visit) {
        return;
    }
    symbol->visit = visit;
    for (size_t k = 0; symbol->degree > 0 && k < symbol->count; k++) {
        record(arena, visit, symbol->operands[k], tape);
        tape->size++;
    }
    mis_symbol **steps = MIS_GROW(arena, mis_symbol *, tape->steps, tape->count);
    if (steps != NULL) {
        symbol->slot = tape->count;
        tape->steps = steps;
        steps[tape->count++] = symbol;
        tape->size++;
    }
}

mis_tape mis_tape_of(mis_arena *arena, mis_symbols *table, size_t count, mis_symbol *const *results)
{
    mis_tape tape = {0};
    table->visit++;
    for (size_t k = 0; k < count; k++) {
        record(arena, table->visit, results[k], &tape);
    }
    return tape;
}

void mis_tape_evaluate(const mis_tape *tape, const arb_t variable, slong precision)
{
    for (size_t k = 0; k < tape->count; k++) {
        mis_symbol *step = tape->steps[k];
        if (step->degree == 0) {
            mis_symbol_value(step, precision);
        } else if (step->count == 0) {
            arb_set(step->value, variable);
        } else {
            compute(step, precision);
        }
    }
}

#include "oracle/certified/integral/increment.h"

enum {
    LOW_POWER = 8 /* up to which the increment of a power is a polynomial */
};

static mis_symbol *find_start(mis_symbols *table, const mis_symbol *symbol)
{
    const mis_symbol_kind kind = symbol->kind;
    if (kind == MIS_SYMBOL_DISTANCE) {
        return mis_symbol_integer(table, 0);
    }
    if (kind == MIS_SYMBOL_POSITIVE || kind == MIS_SYMBOL_NOT_NEGATIVE ||
        kind == MIS_SYMBOL_FLOOR) {
        return NULL;
    }
    for (size_t k = 0; k < symbol->count; k++) {
        if (mis_symbol_start(table, symbol->operands[k]) == NULL) {
            return NULL;
        }
    }
    /* A symbol in the distance has no other use for its image, and a constant is its own. */
    for (size_t k = 0; k < symbol->count; k++) {
        symbol->operands[k]->image = mis_symbol_start(table, symbol->operands[k]);
    }
    const mis_symbol *base = symbol->operands[0]->image;
    const bool singular =
        kind == MIS_SYMBOL_LOG || kind == MIS_SYMBOL_LGAMMA ||
        (kind == MIS_SYMBOL_POWER && symbol->operands[1]->signs != MIS_SIGN_POSITIVE);
    if ((singular && !mis_symbol_is_nonzero(base)) ||
        (kind == MIS_SYMBOL_LOG1P && !mis_symbol_is_nonnegative(base))) {
        return NULL;
    }
    mis_symbol *start = mis_symbol_rebuild(table, symbol);
    return start != &table->undefined ? start : NULL;
}

mis_symbol *mis_symbol_start(mis_symbols *table, mis_symbol *symbol)
{
    if (symbol->degree == 0) {
        return symbol;
    }
    if (!symbol->has_start) {
        symbol->start = find_start(table, symbol);
        symbol->has_start = true;
    }
    return symbol->start;
}

static mis_symbol *of_sum(mis_symbols *table, const mis_symbol *sum)
{
    mis_symbol_sum total = {.table = table};
    for (size_t k = 0; k < sum->count; k++) {
        mis_symbol_sum_add(&total, &sum->weights[k], mis_symbol_increment(table, sum->operands[k]));
    }
    return mis_symbol_sum_finish(&total);
}

/* a b - a0 b0 = (a - a0) b + a0 (b - b0). */
static mis_symbol *of_product(mis_symbols *table, mis_symbol *a, mis_symbol *b)
{
    mis_symbol *first = mis_symbol_multiply(table, mis_symbol_increment(table, a), b);
    return mis_symbol_add(
        table, first,
        mis_symbol_multiply(table, mis_symbol_start(table, a), mis_symbol_increment(table, b)));
}

/* log(a/a0). */
static mis_symbol *of_log(mis_symbols *table, mis_symbol *a)
{
    return mis_symbol_apply(
        table, MIS_SYMBOL_LOG1P,
        mis_symbol_divide(table, mis_symbol_increment(table, a), mis_symbol_start(table, a)));
}

/* a^p - a0^p = a0^p expm1(p log(a/a0)). Null if a0 may be zero. */
static mis_symbol *of_power(mis_symbols *table, mis_symbol *power)
{
    mis_symbol *a = power->operands[0];
    mis_symbol *exponent = power->operands[1];
    const fmpz *whole = mis_symbol_as_integer(exponent);
    if (whole != NULL && fmpz_sgn(whole) > 0 && fmpz_cmp_ui(whole, LOW_POWER) <= 0) {
        mis_symbol *lower = mis_symbol_integer(table, fmpz_get_si(whole) - 1);
        mis_symbol *rest = mis_symbol_power(table, a, lower);
        return mis_symbol_start(table, rest) != NULL ? of_product(table, a, rest) : NULL;
    }
    if (!mis_symbol_is_nonzero(mis_symbol_start(table, a))) {
        return NULL;
    }
    mis_symbol *log_ratio = mis_symbol_multiply(table, exponent, of_log(table, a));
    return mis_symbol_multiply(table, power->start,
                               mis_symbol_apply(table, MIS_SYMBOL_EXPM1, log_ratio));
}

/* With h half the increment of a: sin a - sin a0 = 2 cos(a0 + h) sin h, and
 * cos a - cos a0 = -2 sin(a0 + h) sin h. */
static mis_symbol *of_wave(mis_symbols *table, const mis_symbol *wave)
{
    const bool sine = wave->kind == MIS_SYMBOL_SIN;
    mis_symbol *a = wave->operands[0];
    mis_symbol *half = mis_symbol_scale(table, 1, 2, mis_symbol_increment(table, a));
    mis_symbol *middle = mis_symbol_add(table, mis_symbol_start(table, a), half);
    mis_symbol *slope = mis_symbol_apply(table, sine ? MIS_SYMBOL_COS : MIS_SYMBOL_SIN, middle);
    return mis_symbol_multiply(table, mis_symbol_scale(table, sine ? 2 : -2, 1, slope),
                               mis_symbol_apply(table, MIS_SYMBOL_SIN, half));
}

/* Null where there is no rule. */
static mis_symbol *by_rule(mis_symbols *table, mis_symbol *symbol)
{
    mis_symbol *a = symbol->count > 0 ? symbol->operands[0] : symbol;
    switch (symbol->kind) {
    case MIS_SYMBOL_SUM:
        return of_sum(table, symbol);
    case MIS_SYMBOL_PRODUCT:
        return mis_symbol_is_zero(symbol->start) ? NULL : of_product(table, a, symbol->operands[1]);
    case MIS_SYMBOL_POWER:
        return of_power(table, symbol);
    case MIS_SYMBOL_EXP:
        return mis_symbol_multiply(
            table, symbol->start,
            mis_symbol_apply(table, MIS_SYMBOL_EXPM1, mis_symbol_increment(table, a)));
    case MIS_SYMBOL_LOG:
        return of_log(table, a);
    case MIS_SYMBOL_SIN:
        return mis_symbol_is_zero(mis_symbol_start(table, a)) ? NULL : of_wave(table, symbol);
    case MIS_SYMBOL_COS:
        return of_wave(table, symbol);
    default:
        return NULL;
    }
}

mis_symbol *mis_symbol_increment(mis_symbols *table, mis_symbol *symbol)
{
    if (symbol->degree == 0) {
        return mis_symbol_integer(table, 0);
    }
    if (symbol->increment == NULL) {
        mis_symbol *found = by_rule(table, symbol);
        symbol->increment =
            found != NULL ? found : mis_symbol_subtract(table, symbol, symbol->start);
    }
    return symbol->increment;
}

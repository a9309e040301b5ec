/* The signs that a symbol may take, from those of its operands. */
#include "oracle/certified/symbol/symbol.h"

enum {
    NEGATIVE = MIS_SIGN_NEGATIVE,
    ZERO = MIS_SIGN_ZERO,
    POSITIVE = MIS_SIGN_POSITIVE
};

static uint32_t sign_of(const fmpq *value)
{
    return fmpq_sgn(value) > 0 ? POSITIVE : fmpq_sgn(value) < 0 ? NEGATIVE : ZERO;
}

static uint32_t opposite(uint32_t a)
{
    return (a & ZERO) | (a & POSITIVE ? NEGATIVE : 0) | (a & NEGATIVE ? POSITIVE : 0);
}

static uint32_t of_product(uint32_t a, uint32_t b)
{
    return (a & ZERO) | (a & POSITIVE ? b : 0) | (a & NEGATIVE ? opposite(b) : 0);
}

static uint32_t of_sum(const mis_symbol *sum)
{
    uint32_t some = sign_of(&sum->weights[sum->count]);
    uint32_t all = some;
    for (size_t k = 0; k < sum->count; k++) {
        const uint32_t signs = of_product(sign_of(&sum->weights[k]), sum->operands[k]->signs);
        some |= signs;
        all &= signs;
    }
    return (some & POSITIVE) && (some & NEGATIVE) ? MIS_SIGN_ANY
                                                  : (some & ~(uint32_t)ZERO) | (all & ZERO);
}

static uint32_t of_power(const mis_symbol *base, const mis_symbol *exponent)
{
    const fmpz *whole = mis_symbol_as_integer(exponent);
    if (base->signs == POSITIVE || (whole != NULL && fmpz_is_odd(whole))) {
        return base->signs;
    }
    if (whole != NULL) {
        return POSITIVE | (base->signs & ZERO);
    }
    /* An exponent such as sqrt(9) may be odd without being seen to be. */
    return mis_symbol_as_fraction(exponent) != NULL || mis_symbol_is_nonnegative(base)
               ? POSITIVE | ZERO
               : MIS_SIGN_ANY;
}

static uint32_t of_max(uint32_t a, uint32_t b)
{
    return a == POSITIVE || b == POSITIVE ? POSITIVE
                                          : ((a | b) & (POSITIVE | ZERO)) | (a & b & NEGATIVE);
}

uint32_t mis_symbol_signs(const mis_symbol *symbol)
{
    const uint32_t a = symbol->count > 0 ? symbol->operands[0]->signs : MIS_SIGN_ANY;
    switch (symbol->kind) {
    case MIS_SYMBOL_INFINITY:
    case MIS_SYMBOL_PI:
    case MIS_SYMBOL_DISTANCE:
    case MIS_SYMBOL_EXP:
    case MIS_SYMBOL_ERFC:
        return POSITIVE;
    case MIS_SYMBOL_INTEGRAL:
        return (a & POSITIVE) && (a & NEGATIVE) ? MIS_SIGN_ANY : a;
    case MIS_SYMBOL_SUM:
        return of_sum(symbol);
    case MIS_SYMBOL_PRODUCT:
        return of_product(a, symbol->operands[1]->signs);
    case MIS_SYMBOL_POWER:
        return of_power(symbol->operands[0], symbol->operands[1]);
    case MIS_SYMBOL_MAX:
        return of_max(a, symbol->operands[1]->signs);
    case MIS_SYMBOL_ABS:
        return POSITIVE | (a & ZERO);
    case MIS_SYMBOL_POSITIVE:
    case MIS_SYMBOL_NOT_NEGATIVE:
    case MIS_SYMBOL_PROPORTION:
        return POSITIVE | ZERO;
    case MIS_SYMBOL_EXPM1:
    case MIS_SYMBOL_LOG1P:
    case MIS_SYMBOL_ATAN:
    case MIS_SYMBOL_ERF:
        return a;
    default:
        return MIS_SIGN_ANY;
    }
}

/* Products, powers and functions, with the simplifications that always hold. A factor that varies
 * is never cancelled, since f/f is 0 where f is. */
#include "oracle/certified/symbol/symbol.h"

#include <stdlib.h>

enum {
    LONGEST_POWER = 1 << 16, /* in bits; a longer power of a fraction is left as a power */
    HIGHEST_ROOT = 64
};

/* Null unless the symbol is a fraction times one other. */
static const fmpq *scale_of(const mis_symbol *a)
{
    return a->kind == MIS_SYMBOL_SUM && a->count == 1 && fmpq_is_zero(&a->weights[1]) ? a->weights
                                                                                      : NULL;
}

static mis_symbol *scaled(mis_symbols *table, const fmpq *weight, mis_symbol *a)
{
    mis_symbol_sum sum = {.table = table};
    mis_symbol_sum_add(&sum, weight, a);
    return mis_symbol_sum_finish(&sum);
}

static bool is_integer(const mis_symbol *a, slong value)
{
    return mis_symbol_as_integer(a) != NULL && fmpz_equal_si(mis_symbol_as_integer(a), value);
}

static bool is_reciprocal(const mis_symbol *a, const mis_symbol *b)
{
    return a->kind == MIS_SYMBOL_POWER && a->operands[0] == b && is_integer(a->operands[1], -1) &&
           b->degree == 0 && b->level == 0 && b->kind != MIS_SYMBOL_INFINITY &&
           mis_symbol_is_nonzero(b);
}

mis_symbol *mis_symbol_multiply(mis_symbols *table, mis_symbol *a, mis_symbol *b)
{
    if (mis_symbol_as_fraction(b) != NULL || mis_symbol_as_fraction(a) != NULL) {
        return mis_symbol_as_fraction(b) != NULL ? scaled(table, b->weights, a)
                                                 : scaled(table, a->weights, b);
    }
    if (scale_of(a) != NULL) {
        return scaled(table, a->weights, mis_symbol_multiply(table, a->operands[0], b));
    }
    if (scale_of(b) != NULL) {
        return scaled(table, b->weights, mis_symbol_multiply(table, a, b->operands[0]));
    }
    if (a == b) {
        return mis_symbol_intern(table, MIS_SYMBOL_POWER, 2,
                                 (mis_symbol *[]){a, mis_symbol_integer(table, 2)}, NULL);
    }
    if (is_reciprocal(a, b) || is_reciprocal(b, a)) {
        return mis_symbol_integer(table, 1);
    }
    mis_symbol *const operands[] = {a->number < b->number ? a : b, a->number < b->number ? b : a};
    return mis_symbol_intern(table, MIS_SYMBOL_PRODUCT, 2, operands, NULL);
}

mis_symbol *mis_symbol_divide(mis_symbols *table, mis_symbol *a, mis_symbol *b)
{
    return mis_symbol_multiply(table, a, mis_symbol_power(table, b, mis_symbol_integer(table, -1)));
}

mis_symbol *mis_symbol_square(mis_symbols *table, mis_symbol *a)
{
    return mis_symbol_power(table, a, mis_symbol_integer(table, 2));
}

/* Of a base that is not 0. Null unless it is a fraction of modest length. */
static mis_symbol *exact_power(mis_symbols *table, const fmpq *base, const fmpq *exponent)
{
    const fmpz *above = fmpq_numref(exponent);
    const fmpz *below = fmpq_denref(exponent);
    if (fmpz_bits(above) > 20 || fmpz_cmp_ui(below, HIGHEST_ROOT) > 0 ||
        fmpq_height_bits(base) * (ulong)labs(fmpz_get_si(above)) > LONGEST_POWER ||
        (!fmpz_is_one(below) && fmpq_sgn(base) < 0)) {
        return NULL;
    }
    fmpq_t root;
    fmpq_t power;
    fmpq_init(root);
    fmpq_init(power);
    fmpz_root(fmpq_numref(root), fmpq_numref(base), fmpz_get_si(below));
    fmpz_root(fmpq_denref(root), fmpq_denref(base), fmpz_get_si(below));
    fmpq_pow_si(power, root, fmpz_get_si(below));
    mis_symbol *result = NULL;
    if (fmpq_equal(power, base)) {
        fmpq_pow_si(power, root, fmpz_get_si(above));
        result = mis_symbol_fraction(table, power);
    }
    fmpq_clear(root);
    fmpq_clear(power);
    return result;
}

mis_symbol *mis_symbol_power(mis_symbols *table, mis_symbol *a, mis_symbol *exponent)
{
    if (exponent->degree > 0) {
        mis_symbol *log_a = mis_symbol_apply(table, MIS_SYMBOL_LOG, a);
        return mis_symbol_apply(table, MIS_SYMBOL_EXP, mis_symbol_multiply(table, exponent, log_a));
    }
    if (is_integer(exponent, 0) || is_integer(a, 1)) {
        return mis_symbol_integer(table, 1);
    }
    if (is_integer(exponent, 1)) {
        return a;
    }
    if (mis_symbol_is_zero(a)) {
        return exponent->signs == MIS_SIGN_POSITIVE ? a : &table->undefined;
    }
    const fmpq *fraction = mis_symbol_as_fraction(exponent);
    const bool whole = mis_symbol_as_integer(exponent) != NULL;
    if (fraction != NULL && (mis_symbol_as_fraction(a) != NULL || (whole && scale_of(a) != NULL))) {
        mis_symbol *factor = exact_power(table, a->weights, fraction);
        if (factor != NULL) {
            return a->count == 0
                       ? factor
                       : mis_symbol_multiply(table, factor,
                                             mis_symbol_power(table, a->operands[0], exponent));
        }
    }
    if (a->kind == MIS_SYMBOL_POWER && a->degree == 0 &&
        a->operands[0]->signs == MIS_SIGN_POSITIVE) {
        return mis_symbol_power(table, a->operands[0],
                                mis_symbol_multiply(table, a->operands[1], exponent));
    }
    return mis_symbol_intern(table, MIS_SYMBOL_POWER, 2, (mis_symbol *[]){a, exponent}, NULL);
}

mis_symbol *mis_symbol_max(mis_symbols *table, mis_symbol *a, mis_symbol *b)
{
    const uint32_t signs = mis_symbol_subtract(table, a, b)->signs;
    if ((signs & MIS_SIGN_NEGATIVE) == 0 || (signs & MIS_SIGN_POSITIVE) == 0) {
        return signs & MIS_SIGN_POSITIVE ? a : b;
    }
    return mis_symbol_intern(table, MIS_SYMBOL_MAX, 2, (mis_symbol *[]){a, b}, NULL);
}

/* h > c max(a, b) just where h > c a and h > c b. So a density that is compared with the largest
 * of several is seen to tie with itself. */
static mis_symbol *compare(mis_symbols *table, mis_symbol_kind kind, mis_symbol *a)
{
    const uint32_t holding =
        kind == MIS_SYMBOL_POSITIVE ? MIS_SIGN_POSITIVE : MIS_SIGN_POSITIVE | MIS_SIGN_ZERO;
    if ((a->signs & holding) == 0 || (a->signs & ~holding) == 0) {
        return mis_symbol_integer(table, (a->signs & holding) != 0);
    }
    size_t maxima = 0;
    size_t place = 0;
    for (size_t k = 0; a->kind == MIS_SYMBOL_SUM && k < a->count; k++) {
        maxima += a->operands[k]->kind == MIS_SYMBOL_MAX;
        place = a->operands[k]->kind == MIS_SYMBOL_MAX ? k : place;
    }
    if (maxima != 1 || fmpq_sgn(&a->weights[place]) > 0) {
        return mis_symbol_intern(table, kind, 1, &a, NULL);
    }
    mis_symbol *greater = a->operands[place];
    mis_symbol *both = mis_symbol_integer(table, 1);
    for (size_t side = 0; side < 2; side++) {
        mis_symbol *excess = mis_symbol_subtract(table, greater->operands[side], greater);
        mis_symbol *test = mis_symbol_add(table, a, scaled(table, &a->weights[place], excess));
        both = mis_symbol_multiply(table, both, compare(table, kind, test));
    }
    return both;
}

/* Takes whole quarter turns out of the angle, so that sin(pi - d) is sin(d) with no rounding. */
static mis_symbol *wave(mis_symbols *table, mis_symbol_kind kind, mis_symbol *angle)
{
    mis_symbol *pi = mis_symbol_atom(table, MIS_SYMBOL_PI);
    mis_symbol *turns = angle == pi ? mis_symbol_integer(table, 2) : NULL;
    for (size_t k = 0; angle->kind == MIS_SYMBOL_SUM && k < angle->count; k++) {
        if (angle->operands[k] == pi) {
            turns = scaled(table, &angle->weights[k], mis_symbol_integer(table, 2));
        }
    }
    ulong quarter = kind == MIS_SYMBOL_COS;
    if (turns != NULL && mis_symbol_as_integer(turns) != NULL) {
        quarter += fmpz_fdiv_ui(mis_symbol_as_integer(turns), 4);
        mis_symbol *taken = mis_symbol_scale(table, 1, 2, mis_symbol_multiply(table, turns, pi));
        angle = mis_symbol_subtract(table, angle, taken);
    }
    const mis_symbol_kind reduced = quarter % 2 == 0 ? MIS_SYMBOL_SIN : MIS_SYMBOL_COS;
    mis_symbol *value = mis_symbol_is_zero(angle)
                            ? mis_symbol_integer(table, reduced == MIS_SYMBOL_COS)
                            : mis_symbol_intern(table, reduced, 1, &angle, NULL);
    return mis_symbol_scale(table, quarter % 4 < 2 ? 1 : -1, 1, value);
}

static mis_symbol *floor_of(mis_symbols *table, const fmpq *value)
{
    fmpq_t whole;
    fmpq_init(whole);
    fmpz_fdiv_q(fmpq_numref(whole), fmpq_numref(value), fmpq_denref(value));
    mis_symbol *result = mis_symbol_fraction(table, whole);
    fmpq_clear(whole);
    return result;
}

/* Null if there is nothing simpler. */
static mis_symbol *simpler(mis_symbols *table, mis_symbol_kind kind, mis_symbol *a)
{
    switch (kind) {
    case MIS_SYMBOL_ABS:
        return mis_symbol_is_nonnegative(a)          ? a
               : (a->signs & MIS_SIGN_POSITIVE) == 0 ? mis_symbol_negate(table, a)
                                                     : NULL;
    case MIS_SYMBOL_POSITIVE:
    case MIS_SYMBOL_NOT_NEGATIVE:
        return compare(table, kind, a);
    case MIS_SYMBOL_FLOOR:
        return mis_symbol_as_fraction(a) != NULL ? floor_of(table, a->weights) : NULL;
    case MIS_SYMBOL_PROPORTION:
        return a->degree == 0 ? a : NULL;
    case MIS_SYMBOL_EXP:
    case MIS_SYMBOL_ERFC:
        return mis_symbol_is_zero(a) ? mis_symbol_integer(table, 1) : NULL;
    case MIS_SYMBOL_LOG:
        return a->kind == MIS_SYMBOL_EXP ? a->operands[0]
               : is_integer(a, 1)        ? mis_symbol_integer(table, 0)
               : mis_symbol_is_zero(a)   ? &table->undefined
                                         : NULL;
    case MIS_SYMBOL_SIN:
    case MIS_SYMBOL_COS:
        return wave(table, kind, a);
    case MIS_SYMBOL_LGAMMA:
        return is_integer(a, 1) || is_integer(a, 2) ? mis_symbol_integer(table, 0) : NULL;
    default:
        return mis_symbol_is_zero(a) ? a : NULL;
    }
}

mis_symbol *mis_symbol_apply(mis_symbols *table, mis_symbol_kind kind, mis_symbol *a)
{
    if (kind == MIS_SYMBOL_INTEGRAL && scale_of(a) != NULL) {
        return scaled(table, a->weights, mis_symbol_apply(table, kind, a->operands[0]));
    }
    mis_symbol *result = simpler(table, kind, a);
    return result != NULL ? result : mis_symbol_intern(table, kind, 1, &a, NULL);
}

mis_symbol *mis_symbol_below(mis_symbols *table, mis_symbol *a, mis_symbol *b, bool or_equal)
{
    return compare(table, or_equal ? MIS_SYMBOL_NOT_NEGATIVE : MIS_SYMBOL_POSITIVE,
                   mis_symbol_subtract(table, b, a));
}

/* Of any kind with operands but a sum. */
static mis_symbol *like(mis_symbols *table, const mis_symbol *symbol, mis_symbol *a, mis_symbol *b)
{
    switch (symbol->kind) {
    case MIS_SYMBOL_PRODUCT:
        return mis_symbol_multiply(table, a, b);
    case MIS_SYMBOL_POWER:
        return mis_symbol_power(table, a, b);
    case MIS_SYMBOL_MAX:
        return mis_symbol_max(table, a, b);
    default:
        return mis_symbol_apply(table, symbol->kind, a);
    }
}

mis_symbol *mis_symbol_rebuild(mis_symbols *table, const mis_symbol *symbol)
{
    if (symbol->kind != MIS_SYMBOL_SUM) {
        return like(table, symbol, symbol->operands[0]->image,
                    symbol->operands[symbol->count - 1]->image);
    }
    mis_symbol_sum sum = {.table = table};
    for (size_t k = 0; k < symbol->count; k++) {
        mis_symbol_sum_add(&sum, &symbol->weights[k], symbol->operands[k]->image);
    }
    mis_symbol_sum_add(&sum, NULL, mis_symbol_fraction(table, &symbol->weights[symbol->count]));
    return mis_symbol_sum_finish(&sum);
}

mis_symbol *mis_symbol_at(mis_symbols *table, mis_symbol *symbol, mis_symbol *place)
{
    if (symbol->degree == 0 || symbol->count == 0) {
        return symbol->degree == 0 ? symbol : place;
    }
    if (symbol->kind != MIS_SYMBOL_SUM) {
        mis_symbol *a = mis_symbol_at(table, symbol->operands[0], place);
        return like(table, symbol, a,
                    symbol->count > 1 ? mis_symbol_at(table, symbol->operands[1], place) : a);
    }
    mis_symbol_sum sum = {.table = table};
    for (size_t k = 0; k < symbol->count; k++) {
        mis_symbol_sum_add(&sum, &symbol->weights[k],
                           mis_symbol_at(table, symbol->operands[k], place));
    }
    mis_symbol_sum_add(&sum, NULL, mis_symbol_fraction(table, &symbol->weights[symbol->count]));
    return mis_symbol_sum_finish(&sum);
}

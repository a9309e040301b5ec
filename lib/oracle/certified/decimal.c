/* From balls to numbers and text. */
#include "oracle/certified/state.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    LOG_PRECISION = 128,
    LEAST_PLAIN_EXPONENT = -5, /* as for %g, what is smaller is written with an exponent */
};

/* Rows are written with 15 digits. */
static const double printed_rounding = 5e-15;

static mis_number number_of(const arf_t x)
{
    if (arf_is_zero(x)) {
        return (mis_number){0};
    }
    arb_t size;
    arb_init(size);
    arf_abs(arb_midref(size), x);
    arb_log(size, size, LOG_PRECISION);
    const mis_number number = {arf_get_d(arb_midref(size), ARF_RND_NEAR), arf_sgn(x)};
    arb_clear(size);
    return number;
}

/* The error counts the rounding of the logarithm that a number is kept as, and of its digits. */
mis_value mis_ball_value(const arb_t ball)
{
    mis_value value = {.status = MIS_FINITE};
    arf_t bound;
    arf_init(bound);
    if (arb_contains_zero(ball)) {
        arb_get_abs_ubound_arf(bound, ball, MAG_BITS);
    } else {
        arf_set_mag(bound, arb_radref(ball));
        value.number = number_of(arb_midref(ball));
    }
    const double rounding = printed_rounding + DBL_EPSILON * (2 + fabs(value.number.log_abs));
    value.error =
        mis_number_add(number_of(bound), mis_number_scale(mis_number_abs(value.number), rounding));
    arf_clear(bound);
    return value;
}

/* mantissa * 10^exponent is the end, rounded outwards. The mantissa has the digits, or one more. */
static void round_outwards(fmpz_t mantissa, fmpz_t exponent, const arf_t end, bool upper,
                           size_t digits)
{
    const slong precision =
        4 * (slong)digits + arf_bits(end) + (slong)fmpz_bits(ARF_EXPREF(end)) + LOG_PRECISION;
    arb_t scaled;
    arb_t power;
    fmpz_t size;
    arb_init(scaled);
    arb_init(power);
    fmpz_init(size);
    arf_abs(arb_midref(scaled), end);
    arb_log_base_ui(scaled, scaled, 10, precision);
    arf_get_fmpz(exponent, arb_midref(scaled), ARF_RND_FLOOR);
    fmpz_sub_ui(exponent, exponent, digits - 1);
    fmpz_abs(size, exponent);
    arb_set_ui(power, 10);
    arb_pow_fmpz(power, power, size, precision);
    arb_set_arf(scaled, end);
    (fmpz_sgn(exponent) < 0 ? arb_mul : arb_div)(scaled, scaled, power, precision);
    (upper ? arb_get_ubound_arf : arb_get_lbound_arf)(arb_midref(power), scaled, precision);
    arf_get_fmpz(mantissa, arb_midref(power), upper ? ARF_RND_CEIL : ARF_RND_FLOOR);
    arb_clear(scaled);
    arb_clear(power);
    fmpz_clear(size);
}

static const char *text_of(mis_arena *arena, const fmpz_t x)
{
    char *text = MIS_NEW(arena, char, fmpz_sizeinbase(x, 10) + 2);
    return text != NULL ? fmpz_get_str(text, 10, x) : "0";
}

/* In the style of %g. It changes both numbers. */
static const char *format(mis_arena *arena, fmpz_t mantissa, fmpz_t exponent)
{
    const char *sign = fmpz_sgn(mantissa) < 0 ? "-" : "";
    fmpz_abs(mantissa, mantissa);
    const char *figures = text_of(arena, mantissa);
    const int length = (int)strlen(figures);
    int kept = length;
    while (kept > 1 && figures[kept - 1] == '0') {
        kept--;
    }
    fmpz_add_ui(exponent, exponent, (ulong)length - 1);
    if (fmpz_cmp_si(exponent, LEAST_PLAIN_EXPONENT) <= 0 || fmpz_cmp_si(exponent, length) >= 0) {
        return mis_arena_format(arena, "%s%c%s%.*se%s%s", sign, figures[0], kept > 1 ? "." : "",
                                kept - 1, figures + 1, fmpz_sgn(exponent) > 0 ? "+" : "",
                                text_of(arena, exponent));
    }
    const int whole = (int)fmpz_get_si(exponent) + 1;
    if (whole <= 0) {
        return mis_arena_format(arena, "%s0.%.*s%.*s", sign, -whole, "0000", kept, figures);
    }
    return mis_arena_format(arena, "%s%.*s%s%.*s", sign, whole, figures, kept > whole ? "." : "",
                            kept > whole ? kept - whole : 0, figures + whole);
}

const char *mis_ball_decimal(mis_arena *arena, const arb_t ball, bool upper, size_t digits)
{
    arf_t end;
    fmpz_t mantissa;
    fmpz_t exponent;
    arf_init(end);
    fmpz_init(mantissa);
    fmpz_init(exponent);
    (upper ? arb_get_ubound_arf : arb_get_lbound_arf)(end, ball, 4 * (slong)digits + MAG_BITS);
    const char *text = "0";
    if (!arf_is_zero(end)) {
        round_outwards(mantissa, exponent, end, upper, digits);
        text = format(arena, mantissa, exponent);
    }
    arf_clear(end);
    fmpz_clear(mantissa);
    fmpz_clear(exponent);
    return text;
}

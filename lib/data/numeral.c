#include "data/numeral.h"

#include "base/arena.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    KEPT_DIGITS =
        19, /* as many as 64 bits hold; more cannot move a double by a hundredth of a unit */
    EXACT_POWERS = 28 /* of ten, in a 64-bit significand */
};

static const int64_t largest_exponent = INT64_C(1000000000000000);

typedef struct {
    const char *next;
    const char *end;
    uint64_t significand;
    int64_t exponent;
    size_t kept;
} scanner;

bool mis_substring_is(mis_substring span, const char *word)
{
    return span.length == strlen(word) && strncasecmp(span.start, word, span.length) == 0;
}

static bool is_digit(const scanner *self, size_t ahead)
{
    return (size_t)(self->end - self->next) > ahead &&
           (unsigned char)(self->next[ahead] - '0') < 10;
}

static bool take(scanner *self, const char *text)
{
    const size_t length = strlen(text);
    const bool found =
        (size_t)(self->end - self->next) >= length && memcmp(self->next, text, length) == 0;
    self->next += found ? length : 0;
    return found;
}

/* -1 or 1 for a sign, among them U+2212 and the en dash, and 0 for none. */
static int32_t take_sign(scanner *self)
{
    if (is_digit(self, 0)) {
        return 0;
    }
    return take(self, "-") || take(self, "\xE2\x88\x92") || take(self, "\xE2\x80\x93")
               ? -1
               : take(self, "+");
}

static size_t take_digits(scanner *self, bool fraction)
{
    const char *start = self->next;
    const char *next = start;
    uint64_t significand = self->significand;
    size_t kept = self->kept;
    int64_t dropped = 0;
    for (; next < self->end && (unsigned char)(*next - '0') < 10; next++) {
        if (kept < KEPT_DIGITS) {
            significand = 10 * significand + (uint64_t)(*next - '0');
            kept += significand != 0;
        } else {
            dropped++;
        }
    }
    *self = (scanner){next, self->end, significand,
                      self->exponent + dropped - (fraction ? next - start : 0), kept};
    return (size_t)(next - start);
}

/* Groups of three digits. A lone "1,234" or "1.234" is not taken for thousands, because it may as
 * well have the other decimal mark. False if the grouping is faulty. */
static bool take_groups(scanner *self, char mark)
{
    const char *const separators[] = {mark == '.' ? "," : ".", "'", "\xE2\x80\x99", "\xC2\xA0",
                                      "\xE2\x80\xAF",          " "};
    for (size_t k = 0; k < MIS_COUNT(separators); k++) {
        size_t groups = 0;
        for (; take(self, separators[k]); groups++) {
            if (take_digits(self, false) != 3) {
                return false;
            }
        }
        const bool marked = self->next < self->end && *self->next == mark;
        if (groups > 0) {
            return k + 1 == MIS_COUNT(separators) ? mark == ',' && marked
                                                  : k > 0 || groups > 1 || marked;
        }
    }
    return true;
}

/* Fortran writes 1.5D+03, and leaves the letter out of 1.5-103. */
static bool take_exponent(scanner *self, bool marked)
{
    const bool letter = strchr("eEdDqQ", *self->next) != NULL;
    self->next += letter;
    const int32_t sign = take_sign(self);
    const char *start = self->next;
    int64_t exponent = 0;
    for (; is_digit(self, 0) && exponent < largest_exponent; self->next++) {
        exponent = 10 * exponent + (*self->next - '0');
    }
    self->exponent += sign < 0 ? -exponent : exponent;
    return letter ? self->next > start
                  : marked && sign != 0 && self->next - start == 3 && exponent >= 100;
}

/* One operation on exact long doubles settles the rounding, unless it lands beside a tie. strtod is
 * given no decimal point, so that the locale cannot matter. */
static double round_to_double(uint64_t significand, int64_t exponent)
{
    static const long double powers[EXACT_POWERS] = {
        1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
        1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
        1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    if (exponent > -EXACT_POWERS && exponent < EXACT_POWERS) {
        const long double value = exponent < 0 ? (long double)significand / powers[-exponent]
                                               : (long double)significand * powers[exponent];
        const double above = (double)(value * (1 + 4 * LDBL_EPSILON));
        if (above == (double)(value * (1 - 4 * LDBL_EPSILON))) {
            return above;
        }
    }
    char text[48];
    snprintf(text, sizeof text, "%" PRIu64 "e%" PRId64, significand, exponent);
    return strtod(text, NULL);
}

static bool scan(scanner *self, char mark, mis_numeral *result)
{
    const int32_t sign = take_sign(self) < 0 ? -1 : 1;
    size_t digits = take_digits(self, false);
    const bool may_group = digits >= 1 && digits <= 3 && self->kept == digits &&
                           self->next < self->end && *self->next != mark;
    if (may_group && !take_groups(self, mark)) {
        return false;
    }
    const bool marked = self->next < self->end && *self->next == mark;
    result->whole = self->next == self->end;
    if (marked) {
        self->next++;
        const size_t decimals = take_digits(self, true);
        digits = decimals == 0 && mark == ',' ? 0 : digits + decimals;
    }
    const bool bare_zero = self->significand == 0 && self->next < self->end; /* as in 0.00e+00 */
    if (digits == 0 || (self->next < self->end && !take_exponent(self, marked)) ||
        self->next < self->end) {
        return false;
    }
    self->exponent = bare_zero ? 0 : self->exponent;
    result->value = sign * round_to_double(self->significand, self->exponent);
    result->written = (mis_written){
        (int32_t)self->kept, (int32_t)fmax(INT32_MIN, fmin(INT32_MAX, (double)self->exponent))};
    result->wide = self->significand != 0 && !isnormal(result->value);
    if (result->wide) {
        result->number = (mis_number){
            (double)(logl((long double)self->significand) + (long double)self->exponent * logl(10)),
            sign};
    }
    return true;
}

bool mis_numeral_is_sheet_error(mis_substring text)
{
    size_t length = 1;
    while (length < text.length && ((text.start[length] >= 'A' && text.start[length] <= 'Z') ||
                                    text.start[length] == '/' || text.start[length] == '0')) {
        length++;
    }
    if (text.length < 3 || text.start[0] != '#') {
        return false;
    }
    const mis_substring word = {text.start, length};
    return (length > 3 && length < text.length && strchr("!?", text.start[length]) != NULL) ||
           mis_substring_is(word, "#N/A") || mis_substring_is(word, "#NV") ||
           mis_substring_is(word, "#N/D");
}

static bool is_missing(mis_substring cell)
{
    static const char *const words[] = {"nan",  "na",           "n/a",    "<na>",     "null",
                                        "none", "missing",      "inf",    "infinity", "nan(ind)",
                                        "nanq", "\xE2\x88\x9E", "1.#inf", "1.#ind",   "1.#qnan"};
    scanner rest = {.next = cell.start, .end = cell.start + cell.length};
    take_sign(&rest);
    bool missing =
        mis_numeral_is_sheet_error(cell) ||
        (cell.length > 2 && memcmp(cell.start, "***", 3) == 0 &&
         cell.start[cell.length - 1] == '*' && memchr(cell.start, ' ', cell.length) == NULL);
    for (size_t k = 0; k < MIS_COUNT(words); k++) {
        missing |=
            mis_substring_is((mis_substring){rest.next, (size_t)(rest.end - rest.next)}, words[k]);
    }
    return missing;
}

static double missing_value(mis_substring cell)
{
    scanner rest = {.next = cell.start, .end = cell.start + cell.length};
    const double infinity = take_sign(&rest) < 0 ? -INFINITY : INFINITY;
    const mis_substring word = {rest.next, (size_t)(rest.end - rest.next)};
    return (mis_substring_is(word, "inf") || mis_substring_is(word, "infinity") ||
            mis_substring_is(word, "1.#inf") || mis_substring_is(word, "\xE2\x88\x9E"))
               ? infinity
               : NAN;
}

mis_numeral mis_numeral_read(mis_substring cell, char mark)
{
    mis_numeral result = {.kind = MIS_NUMERAL_EMPTY};
    if (cell.length == 0) {
        return result;
    }
    scanner self = {.next = cell.start, .end = cell.start + cell.length};
    if (self.end[-1] == ')' &&
        (take(&self, "np.float64(") || take(&self, "np.float32(") || take(&self, "np.int64("))) {
        self.end--;
        cell = (mis_substring){self.next, (size_t)(self.end - self.next)};
    }
    result.kind = scan(&self, mark, &result) ? MIS_NUMERAL_NUMBER
                  : is_missing(cell)         ? MIS_NUMERAL_MISSING
                                             : MIS_NUMERAL_TEXT;
    if (result.kind == MIS_NUMERAL_MISSING) {
        result.value = missing_value(cell);
    }
    return result;
}

mis_numeral mis_numeral_read_cell(mis_substring cell, char mark, bool truths)
{
    if (truths && (mis_substring_is(cell, "true") || mis_substring_is(cell, "false"))) {
        cell = (mis_substring){mis_substring_is(cell, "true") ? "1" : "0", 1};
    }
    return mis_numeral_read(cell, mark);
}

#include "reports/format/notation.h"

#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum {
    ALPHA = 0x3b1
};

static const char *const greek[] = {
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta", "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "",     "pi",   "rho",   "varsigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",  "omega"};

/* For each of DIGITS and the minus sign. */
static const char *const subscripts[] = {"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉", "₋"};
static const char *const superscripts[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"};

static const struct {
    const char *typed; /* in a formula, or null */
    const char *shown;
    const char *latex;
} symbols[] = {
    {"<=", "≤", "\\le "},     {">=", "≥", "\\ge "},    {"!=", "≠", "\\ne "},
    {"-", "−", "-"},          {"*", "·", "\\cdot "},   {NULL, "×", "\\times "},
    {NULL, "∞", "\\infty "},  {NULL, "±", "\\pm "},    {NULL, "≈", "\\approx "},
    {NULL, "→", "\\to "},     {NULL, "√", "\\surd "},  {NULL, "∫", "\\int "},
    {NULL, "<", "<"},         {NULL, ">", ">"},        {NULL, "|", "|"},
    {NULL, "Γ", "\\Gamma "},  {NULL, "Δ", "\\Delta "}, {NULL, "Θ", "\\Theta "},
    {NULL, "Λ", "\\Lambda "}, {NULL, "Π", "\\Pi "},    {NULL, "Σ", "\\Sigma "},
    {NULL, "Φ", "\\Phi "},    {NULL, "Ψ", "\\Psi "},   {NULL, "Ω", "\\Omega "},
};

static bool begins(const char *text, const char *prefix)
{
    return prefix != NULL && strncmp(text, prefix, strlen(prefix)) == 0;
}

static void append_script(mis_buffer *shown, const char *const *script, const char *digits,
                          size_t length)
{
    for (size_t k = 0; k < length; k++) {
        mis_buffer_format(shown, "%s", script[digits[k] == '-' ? 10 : digits[k] - '0']);
    }
}

/* A letter or a Greek letter's name, perhaps with an index, is a variable. R2 and beta( are not. */
static size_t append_name(mis_buffer *shown, const char *name)
{
    size_t letters = 0;
    while (isalpha((uint8_t)name[letters])) {
        letters++;
    }
    size_t length = letters;
    while (isalnum((uint8_t)name[length]) || name[length] == '_') {
        length++;
    }
    const char *index = name + letters + (name[letters] == '_' && length > letters + 1);
    const size_t digits = strspn(index, DIGITS);
    size_t letter = 0;
    while (letter < MIS_COUNT(greek) &&
           !(strlen(greek[letter]) == letters && begins(name, greek[letter]))) {
        letter++;
    }
    const bool latin = letters == 1 && (islower((uint8_t)*name) || length == 1);
    if (index + digits != name + length || name[length] == '(' ||
        (!latin && letter == MIS_COUNT(greek))) {
        mis_buffer_append(shown, name, length);
        return length;
    }
    mis_buffer_format(shown, "%s", latin ? MIS_VARIABLE : "");
    mis_text_append(shown, latin ? (uint8_t)*name : ALPHA + (uint32_t)letter);
    append_script(shown, subscripts, index, digits);
    return length;
}

/* Gives the length of what it took. */
static size_t append_token(mis_buffer *shown, const char *at)
{
    if (isalpha((uint8_t)*at)) {
        return append_name(shown, at);
    }
    const size_t sign = at[0] == '^' && at[1] == '-';
    const size_t digits = at[0] == '^' ? strspn(at + 1 + sign, DIGITS) : 0;
    if (digits > 0 && strspn(at + 1 + sign + digits, ".eE^") == 0) {
        append_script(shown, superscripts, at + 1, sign + digits);
        return 1 + sign + digits;
    }
    for (size_t k = 0; k < MIS_COUNT(symbols); k++) {
        if (begins(at, symbols[k].typed)) {
            mis_buffer_format(shown, "%s", symbols[k].shown);
            return strlen(symbols[k].typed);
        }
    }
    char *end = NULL;
    const size_t length = isdigit((uint8_t)*at) && strtod(at, &end) >= 0 ? (size_t)(end - at) : 1;
    mis_buffer_append(shown, at, length);
    return begins(at, "==") ? 2 : length;
}

const char *mis_notation_formula(mis_arena *arena, const char *formula)
{
    mis_buffer shown = {0};
    while (*formula != '\0') {
        formula += append_token(&shown, formula);
    }
    return mis_arena_take(arena, &shown);
}

const char *mis_notation_numeral(mis_arena *arena, const char *printed)
{
    mis_buffer shown = {0};
    mis_buffer_format(&shown, "%s", *printed == '-' ? "−" : "");
    printed += *printed == '-';
    size_t length = strcspn(printed, "e");
    const char *exponent = printed[length] == 'e' ? printed + length + 1 : NULL;
    length -= length > 0 && printed[length - 1] == '.';
    if (exponent == NULL || length > 1 || *printed != '1') {
        mis_buffer_format(&shown, "%.*s%s", (int)length, begins(printed, "inf") ? "∞" : printed,
                          exponent != NULL ? "×" : "");
    }
    if (exponent != NULL) {
        const char *digits = mis_arena_format(arena, "%ld", strtol(exponent, NULL, 10));
        mis_buffer_format(&shown, "10");
        append_script(&shown, superscripts, digits, strlen(digits));
    }
    return mis_arena_take(arena, &shown);
}

const char *mis_notation_number(mis_arena *arena, mis_number x, int32_t digits)
{
    return mis_notation_numeral(arena, mis_number_format(x, digits).text);
}

/* Appends the run of such digits that begins the text, if one does, and gives what follows it. */
static const char *set_script(mis_buffer *math, const char *const *script, const char *opening,
                              const char *text)
{
    const char *at = text;
    for (size_t k = 0; k < MIS_COUNT(subscripts);) {
        if (begins(at, script[k])) {
            mis_buffer_format(math, "%s%c", at == text ? opening : "", (DIGITS "-")[k]);
            at += strlen(script[k]);
            k = 0;
        } else {
            k++;
        }
    }
    mis_buffer_append(math, "}", at > text);
    return at;
}

/* Appends the mathematical symbol that begins the text, if one does, and gives what follows it. */
static const char *set_symbol(mis_buffer *math, const char *text)
{
    const char *opening = math->size > 0 && math->bytes[math->size - 1] == '}' ? "{}_{" : "_{";
    const char *at =
        set_script(math, superscripts, "^{", set_script(math, subscripts, opening, text));
    for (size_t k = 0; at == text && k < MIS_COUNT(symbols); k++) {
        if (begins(text, symbols[k].shown)) {
            mis_buffer_format(math, "%s", symbols[k].latex);
            at += strlen(symbols[k].shown);
        }
    }
    if (at > text || *text == '\0') {
        return at;
    }
    const uint32_t letter = mis_text_next(&at) - ALPHA;
    if (letter < MIS_COUNT(greek) && *greek[letter] != '\0') {
        mis_buffer_format(math, "\\%s ", greek[letter]);
        return at;
    }
    const bool variable = begins(text, MIS_VARIABLE) && isalpha((uint8_t)*at);
    mis_buffer_append(math, at, variable);
    return variable ? at + 1 : text;
}

/* Symbols, with the numbers that touch them. */
static const char *set_mathematics(mis_buffer *latex, const char *text)
{
    mis_buffer math = {0};
    const char *at = text;
    bool found = false;
    for (const char *before = NULL; at != before;) {
        const size_t digits = strspn(at, DIGITS ".");
        mis_buffer_append(&math, at, digits);
        before = at + digits;
        at = set_symbol(&math, before);
        found |= at != before;
    }
    if (found) {
        mis_buffer_format(latex, "$%s$", mis_buffer_text(&math));
    }
    latex->failed |= math.failed;
    mis_buffer_clear(&math);
    return found ? at : text;
}

void mis_notation_latex(mis_buffer *latex, const char *text)
{
    static const char named[] = "\\^~`\"";
    static const char *const names[] = {"\\textbackslash{}", "\\textasciicircum{}",
                                        "\\textasciitilde{}", "\\textasciigrave{}",
                                        "\\texttt{\\char34}"};
    while (*text != '\0') {
        const char *after = set_mathematics(latex, text);
        if (after > text || begins(text, MIS_VARIABLE)) {
            text = after > text ? after : text + strlen(MIS_VARIABLE);
            continue;
        }
        size_t name = 0; /* whose digits are no number */
        while (isalpha((uint8_t)*text) && isalnum((uint8_t)text[name])) {
            name++;
        }
        if (name > 0) {
            mis_buffer_append(latex, text, name);
            text += name;
            continue;
        }
        const char c = *text++;
        if (strchr(named, c) != NULL) {
            mis_buffer_format(latex, "%s", names[strchr(named, c) - named]);
        } else if (strchr("[*", c) != NULL || (strchr("-',", c) != NULL && *text == c)) {
            mis_buffer_format(latex, "{%c}", c); /* not an argument of \\, and not a ligature */
        } else {
            mis_buffer_format(latex, "%s%c", strchr("{}$&#%_", c) != NULL ? "\\" : "", c);
        }
    }
}

#include "problem/given.h"

#include "problem/binding.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <string.h>

/* A decimal with fewer significant digits, such as 0.25, is meant exactly. */
static const size_t ROUNDED_DIGITS = 3;

bool mis_problem_gives_integral(const mis_problem *problem)
{
    return problem->source != NULL && problem->source->integrals.count > 0;
}

/* Half a unit in the last place of a decimal, as a share of its size. 0 for any other formula. */
static double rounding_of(const char *text)
{
    text += strspn(text, "+- ");
    const size_t length = strspn(text, "0123456789.");
    const char *rest = text + length;
    if (tolower((unsigned char)*rest) == 'e') {
        rest += 1 + strspn(rest + 1, "+-");
        rest += strspn(rest, "0123456789");
    }
    double digits = 0;
    size_t count = 0;
    for (size_t k = 0; k < length && count <= DBL_DIG; k++) {
        digits = text[k] != '.' ? 10 * digits + (text[k] - '0') : digits;
        count += text[k] != '.' && digits > 0;
    }
    const bool decimal = *rest == '\0' && memchr(text, '.', length) != NULL;
    return decimal && count >= ROUNDED_DIGITS ? 0.5 / digits : 0;
}

mis_status mis_problem_given_integral(const mis_problem *problem, size_t g, mis_value *value,
                                      mis_error *error)
{
    *value = (mis_value){.status = MIS_UNDECIDED};
    if (!mis_problem_gives_integral(problem)) {
        return MIS_OK;
    }
    const mis_case *source = problem->source;
    if (source->integrals.count != source->g.count) {
        return MIS_FAIL_AT(source->nodes[MIS_KEY_I], error, MIS_INVALID,
                           "I must have one value for each g, but there are %zu and %zu",
                           source->integrals.count, source->g.count);
    }
    const mis_case_field field = source->integrals.items[g];
    const mis_scope scope = mis_bind_scope(problem, "I", g);
    mis_number number;
    MIS_TRY(mis_formula_number(field.formula, &scope, &number, error));
    if (number.sign != 0 && !isfinite(number.log_abs)) {
        return MIS_FAIL_AT(field.node, error, MIS_INVALID, "I must be finite, but is %s",
                           mis_number_format(number, 6).text);
    }
    const double relative = rounding_of(mis_formula_text(field.formula)) +
                            (number.sign != 0 ? 16 * DBL_EPSILON * (1 + fabs(number.log_abs)) : 0);
    *value = (mis_value){.status = MIS_FINITE,
                         .number = number,
                         .error = mis_number_scale(mis_number_abs(number), relative)};
    return MIS_OK;
}

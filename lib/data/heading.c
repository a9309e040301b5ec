/* The names that columns are known by. */
#include "data/layout.h"

#include <mislab/scheme.h>

#include <string.h>
#include <strings.h>

mis_substring mis_heading_stem(mis_substring name)
{
    while (name.length > 0 && strchr("0123456789_ .[]()", name.start[name.length - 1]) != NULL) {
        name.length--;
    }
    return name;
}

/* The name without "log_", "log." or "log" at its start. */
static mis_substring without_log(mis_substring name)
{
    if (name.length < 4 || strncasecmp(name.start, "log", 3) != 0) {
        return name;
    }
    const size_t length = strchr("_.- ", name.start[3]) != NULL ? 4 : 3;
    return (mis_substring){name.start + length, name.length - length};
}

bool mis_heading_is_weight(mis_substring name)
{
    const mis_substring rest = without_log(name);
    const mis_substring stem = mis_heading_stem(rest);
    return mis_substring_is(stem, "weight") || mis_substring_is(stem, "weights") ||
           (rest.length < name.length && mis_substring_is(stem, "w"));
}

static mis_heading plain_heading(mis_substring name)
{
    static const struct {
        const char *word;
        mis_heading heading;
    } known[] = {
        {"replicate", MIS_HEADING_REPLICATE},
        {"rep", MIS_HEADING_REPLICATE},
        {"run", MIS_HEADING_REPLICATE},
        {"trial", MIS_HEADING_REPLICATE},
        {"block", MIS_HEADING_BLOCK},
        {"n", MIS_HEADING_N},
        {"proposal", MIS_HEADING_PROPOSAL},
        {"technique", MIS_HEADING_PROPOSAL},
        {"evidence", MIS_HEADING_ESTIMATE},
        {"estimate", MIS_HEADING_ESTIMATE},
        {"estimates", MIS_HEADING_ESTIMATE},
        {"est", MIS_HEADING_ESTIMATE},
        {"I_hat", MIS_HEADING_ESTIMATE},
        {"Z_hat", MIS_HEADING_ESTIMATE},
        {"index", MIS_HEADING_INDEX},
        {"idx", MIS_HEADING_INDEX},
        {"id", MIS_HEADING_INDEX},
        {"row", MIS_HEADING_INDEX},
        {"seed", MIS_HEADING_INDEX},
        {"Unnamed: 0", MIS_HEADING_INDEX},
    };
    for (size_t k = 0; k < MIS_COUNT(known); k++) {
        if (mis_substring_is(name, known[k].word)) {
            return known[k].heading;
        }
    }
    const mis_substring stem = mis_heading_stem(name);
    if (mis_substring_is(stem, "term") || mis_substring_is(stem, "terms")) {
        return MIS_HEADING_TERM;
    }
    return mis_substring_is(stem, "x")      ? MIS_HEADING_X
           : mis_substring_is(stem, "sign") ? MIS_HEADING_SIGN
                                            : MIS_HEADING_OTHER;
}

mis_heading mis_heading_of(mis_substring name)
{
    const mis_substring rest = without_log(name);
    const bool logarithm = rest.length < name.length;
    const mis_heading heading = mis_heading_is_weight(name)                ? MIS_HEADING_TERM
                                : logarithm && mis_substring_is(rest, "Z") ? MIS_HEADING_ESTIMATE
                                                                           : plain_heading(rest);
    return !logarithm || heading == MIS_HEADING_TERM || heading == MIS_HEADING_ESTIMATE
               ? heading
               : MIS_HEADING_OTHER;
}

bool mis_heading_is_logarithm(mis_substring name)
{
    return without_log(name).length < name.length && mis_heading_of(name) != MIS_HEADING_OTHER;
}

/* Takes the next run of digits from the span. 0 if there is none, and otherwise its value plus 1.
 */
static double take_number(mis_substring *name)
{
    double number = 0;
    bool found = false;
    for (; name->length > 0; name->start++, name->length--) {
        const bool digit = *name->start >= '0' && *name->start <= '9';
        if (found && !digit) {
            break;
        }
        number = digit ? 10 * number + (*name->start - '0') : 0;
        found = digit;
    }
    return number + found;
}

int32_t mis_heading_compare(mis_substring a, mis_substring b)
{
    while (a.length > 0 || b.length > 0) {
        const double left = take_number(&a);
        const double right = take_number(&b);
        if (left != right) {
            return left < right ? -1 : 1;
        }
    }
    return 0;
}

bool mis_heading_is_scheme(mis_substring name)
{
    for (size_t k = 0; k < MIS_SCHEME_COUNT; k++) {
        if (mis_substring_is(name, mis_scheme_name((mis_scheme)k))) {
            return true;
        }
    }
    return false;
}

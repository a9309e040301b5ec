#include "reports/format/fields.h"

#include "base/text.h"
#include "reports/format/format.h"

#include <string.h>

enum {
    USUAL_DIGITS = 9,
    MOST_DIGITS = 17
};

static const mis_field fields[] = {
    {"verdict", MIS_FIELD_ANSWER, false, 0, NULL},
    {"case", MIS_FIELD_SUBJECT, true, 0, NULL},
    {"experiment", MIS_FIELD_SUBJECT, true, 0, NULL},
    {"title", MIS_FIELD_SUBJECT, false, 0, NULL},
    {"claim", MIS_FIELD_SUBJECT, true, 0, NULL},
    {"quantity", MIS_FIELD_SUBJECT, false, 0, NULL},
    {"choice", MIS_FIELD_SUBJECT, false, 0, "the best that was found, or the case as given"},
    {"param_", MIS_FIELD_SUBJECT, false, 0, NULL},
    {"N", MIS_FIELD_SUBJECT, true, 0, "the number of proposals"},
    {"check", MIS_FIELD_SUBJECT, false, 0,
     "a moment that was simulated, a proposal's sampler, or a claim about the oracle's values"},
    {"compare", MIS_FIELD_SUBJECT, true, 0,
     "the formula, in which a scheme's name stands for its variance"},
    {"g", MIS_FIELD_SUBJECT, true, 0, "the function whose mean is estimated"},
    {"scheme", MIS_FIELD_SUBJECT, false, 0, NULL},
    {"passed", MIS_FIELD_ANSWER, false, 0, NULL},
    {"failed", MIS_FIELD_ANSWER, false, 0, NULL},
    {"undecided", MIS_FIELD_ANSWER, false, 0,
     "checks that found nothing wrong, but could have missed an error of 10%"},
    {"skipped", MIS_FIELD_ANSWER, false, 0, "checks that do not apply"},
    {"mean", MIS_FIELD_ANSWER, false, 0, "of the replicates' estimates"},
    {"variance", MIS_FIELD_ANSWER, false, 0,
     "of one replicate's estimate; the oracle's is to first order if that is self-normalised"},
    {"true_variance", MIS_FIELD_ANSWER, false, 0,
     "of the self-normalised estimate at the case's size, and not to first order"},
    {"true_bias", MIS_FIELD_ANSWER, false, 0, "that estimate's mean less I"},
    {"limit", MIS_FIELD_ANSWER, true, 0, "what that estimate tends to as the blocks grow"},
    {"objective", MIS_FIELD_ANSWER, false, 0, "the formula's value"},
    {"shares", MIS_FIELD_ANSWER, false, 0, "each technique's chance of being drawn"},
    {"samples", MIS_FIELD_ANSWER, false, 0, NULL},
    {"partition", MIS_FIELD_ANSWER, false, 0, "the numbers of the proposals in each subset"},
    {"optimality", MIS_FIELD_ANSWER, false, 0,
     "proved if no choice is better, given the oracle's values; found if a search met none"},
    {"gain", MIS_FIELD_ANSWER, false, 5,
     "the factor by which the objective is better than as given"},
    {"lhs", MIS_FIELD_ANSWER, false, 0, "the claim's left side, at the case most against it"},
    {"rhs", MIS_FIELD_ANSWER, false, 0, "its right side there"},
    {"ratio", MIS_FIELD_ANSWER, false, 0,
     "the compared value, or a claim's left side over its right"},
    {"direction", MIS_FIELD_ANSWER, false, 0,
     "how the value passes the level as the parameter grows"},
    {"simulated", MIS_FIELD_ANSWER, false, 5, "the engine's estimate of the same"},
    {"variance_", MIS_FIELD_ANSWER, false, 0, NULL},
    {"mse", MIS_FIELD_ANSWER, false, 5, "the mean squared error, against the oracle's I"},
    {"bias", MIS_FIELD_ANSWER, false, 0, "the estimate's mean less I"},
    {"lower", MIS_FIELD_ANSWER, false, 0, "the variance is proved to be at least this"},
    {"upper", MIS_FIELD_ANSWER, false, 0, "and at most this"},
    {"published", MIS_FIELD_ANSWER, false, 5, "the paper's figure"},
    {"ours", MIS_FIELD_ANSWER, false, 5, NULL},
    {"low", MIS_FIELD_ANSWER, false, 5,
     "the lower end of the band in which a published figure matches"},
    {"high", MIS_FIELD_ANSWER, false, 5, "its upper end"},
    {"expected", MIS_FIELD_ANSWER, false, 0, "the oracle's value, or a claim's right side"},
    {"observed", MIS_FIELD_ANSWER, false, 0, "the sample's value, or a claim's left side"},
    {"proof", MIS_FIELD_DETAIL, false, 0, "the certificate, which prove --check verifies"},
    {"witness", MIS_FIELD_DETAIL, false, 0, "the case file of the counterexample"},
    {"estimator", MIS_FIELD_DETAIL, true, 0,
     "I is the mean of g given Z, the normalising constant; self is self-normalised"},
    {"level", MIS_FIELD_DETAIL, true, 0, NULL},
    {"error", MIS_FIELD_DETAIL, false, 2, "how far the root may be from the true one"},
    {"std_error", MIS_FIELD_DETAIL, false, 2,
     "the standard error of the simulated or observed value"},
    {"rational", MIS_FIELD_DETAIL, false, 0, "the variance as an exact fraction"},
    {"rel_error", MIS_FIELD_DETAIL, false, 2,
     "the oracle's estimate of the variance's relative error"},
    {"true_rel_error", MIS_FIELD_DETAIL, false, 2, "the same for the true variance"},
    {"rational_true_variance", MIS_FIELD_DETAIL, false, 0, NULL},
    {"basis", MIS_FIELD_DETAIL, true, 0,
     "exact is a fraction; proved has a rigorous error, and estimated an estimated one; heuristic "
     "rests on evidence"},
    {"cost", MIS_FIELD_DETAIL, true, 0, "the expected cost of one replicate, at the case's prices"},
    {"status", MIS_FIELD_DETAIL, true, 0, NULL},
    {"I", MIS_FIELD_DETAIL, true, 0, "what the estimator aims at"},
    {"source", MIS_FIELD_DETAIL, false, 0, "the theorem's name, or expect for a claim of the case"},
    {"replicates", MIS_FIELD_DETAIL, true, 0, "the number of independent estimates"},
    {"detectable", MIS_FIELD_DETAIL, false, 2,
     "the least relative error that the check would have caught"},
    {"replicates_needed", MIS_FIELD_DETAIL, false, 2, "to catch an error of 10%"},
    {"ess", MIS_FIELD_DETAIL, false, 5, "the effective sample size of a replicate"},
    {"pareto_k", MIS_FIELD_DETAIL, false, 2,
     "the shape of the weights' tail; above 0.5 it suggests an infinite variance"},
    {"kurtosis", MIS_FIELD_DETAIL, false, 5, "of one replicate's estimate; a normal's is 3"},
    {"certificate", MIS_FIELD_DETAIL, false, 0,
     "exact if the sides were compared as fractions, and proved if as enclosures"},
    {"spread_decided", MIS_FIELD_DETAIL, false, 0,
     "the schemes whose variance, or bounded variance, was decided"},
    {"method", MIS_FIELD_DETAIL, false, 0, NULL},
    {"move", MIS_FIELD_DETAIL, false, 0, NULL},
    {"denominator", MIS_FIELD_DETAIL, false, 0, NULL},
    {"improvement", MIS_FIELD_DETAIL, false, 5, "the same as a difference"},
    {"evaluations", MIS_FIELD_DETAIL, false, 0, NULL},
    {"iterations", MIS_FIELD_DETAIL, false, 0, NULL},
    {"subsets", MIS_FIELD_DETAIL, false, 0, NULL},
    {NULL, MIS_FIELD_DETAIL, false, 0, NULL},
    {"log10_", MIS_FIELD_DERIVED, false, 0, NULL},
    {"rational_bias", MIS_FIELD_DERIVED, false, 0, NULL},
    {"rational_true_bias", MIS_FIELD_DERIVED, false, 0, NULL},
    {"rational_limit", MIS_FIELD_DERIVED, false, 0, NULL},
    {"true_bias_error", MIS_FIELD_DERIVED, false, 2, NULL},
    {"true_status", MIS_FIELD_DERIVED, false, 0, NULL},
    {"true_basis", MIS_FIELD_DERIVED, false, 0, NULL},
    {"true_reason", MIS_FIELD_DETAIL, false, 0, NULL},
    {"assumptions", MIS_FIELD_DERIVED, false, 0, NULL},
    {"reason", MIS_FIELD_DETAIL, false, 0, NULL},
};

const mis_field *mis_field_at(size_t index)
{
    return index < MIS_COUNT(fields) ? &fields[index] : NULL;
}

const mis_field *mis_field_find(const char *name)
{
    const mis_field *unlisted = NULL;
    for (const mis_field *field = fields; field < fields + MIS_COUNT(fields); field++) {
        const size_t length = field->name != NULL ? strlen(field->name) : 0;
        if (length == 0) {
            unlisted = field;
        } else if (strncmp(name, field->name, length + (field->name[length - 1] != '_')) == 0) {
            return field;
        }
    }
    return unlisted;
}

const size_t *mis_fields_order(mis_arena *arena, const mis_rows *rows)
{
    size_t *order = MIS_NEW(arena, size_t, rows->column_count);
    for (size_t k = 0; order != NULL && k < rows->column_count; k++) {
        const mis_field *field = mis_field_find(rows->columns[k]);
        size_t place = k;
        for (; place > 0 && mis_field_find(rows->columns[order[place - 1]]) > field; place--) {
            order[place] = order[place - 1];
        }
        order[place] = k;
    }
    return order;
}

bool mis_column_is_filled(const mis_rows *rows, size_t column)
{
    size_t row = 0;
    while (row < mis_rows_length(rows) &&
           mis_rows_cell(rows, row, column)->kind == MIS_CELL_MISSING) {
        row++;
    }
    return row < mis_rows_length(rows);
}

bool mis_column_is_constant(const mis_rows *rows, size_t column)
{
    return mis_rows_group(rows, 0, rows->columns[column]).cell_count == rows->cell_count;
}

/* Rounding to the same digits never reverses an order, but it can hide one. */
static bool look_different(const mis_cell *a, const mis_cell *b, int32_t digits)
{
    mis_buffer texts[2] = {{0}};
    mis_cell_append_number(&texts[0], a, digits);
    mis_cell_append_number(&texts[1], b, digits);
    const bool different = strcmp(mis_buffer_text(&texts[0]), mis_buffer_text(&texts[1])) != 0;
    mis_buffer_clear(&texts[0]);
    mis_buffer_clear(&texts[1]);
    return different;
}

int32_t mis_cell_digits(const mis_rows *rows, size_t row, size_t column, int32_t digits)
{
    /* Under these verdicts, the first field is compared with the others, or with the number. */
    static const struct {
        const char *verdicts;
        const char *names[3];
        double number;
    } comparisons[] = {
        {"matches differs", {"published", "low", "high"}, 0},
        {"fail strict", {"expected", "observed"}, 0},
        {"refuted", {"lhs", "rhs"}, 0},
        {"refuted", {"ratio"}, 1},
        {"undecided", {"detectable"}, 0.1},
    };
    const char *name = rows->columns[column];
    const int32_t own = mis_field_find(name)->digits;
    const char *verdict = mis_rows_get_text(rows, row, "verdict");
    const char *check = verdict != NULL ? mis_rows_get_text(rows, row, "check") : NULL;
    const char *relation = check != NULL ? strpbrk(check, "<>!") : NULL;
    const bool strict = relation != NULL && (relation[0] == '!' || relation[1] != '=');
    digits = digits > 0 ? digits : own > 0 ? own : USUAL_DIGITS;
    for (size_t k = 0; verdict != NULL && k < MIS_COUNT(comparisons); k++) {
        const char *const *names = comparisons[k].names;
        bool involved = false;
        for (size_t n = 0; n < 3 && names[n] != NULL; n++) {
            involved |= strcmp(names[n], name) == 0;
        }
        if (!involved || !(mis_text_has_word(comparisons[k].verdicts, verdict) ||
                           (strict && mis_text_has_word(comparisons[k].verdicts, "strict")))) {
            continue;
        }
        const mis_cell first = mis_rows_get(rows, row, names[0]);
        for (size_t n = 1; n == 1 || (n < 3 && names[n] != NULL); n++) {
            const mis_cell other = names[n] != NULL
                                       ? mis_rows_get(rows, row, names[n])
                                       : (mis_cell){MIS_CELL_DOUBLE, .real = comparisons[k].number};
            while (digits < MOST_DIGITS && !look_different(&first, &other, digits) &&
                   look_different(&first, &other, MOST_DIGITS)) {
                digits++;
            }
        }
    }
    return digits;
}

/* What a sweep found, in a few sentences. */
#include "reports/page/pages.h"

#include "study/sweep/sweep.h"

#include <math.h>
#include <string.h>

enum {
    MOST_SENTENCES = 3,
    MOST_LISTED_ROOTS = 3
};

/* With as many digits as a root's error leaves it, and six at most. */
static const char *list_roots(mis_arena *arena, const mis_rows *comparison,
                              const mis_rows *crossings)
{
    const char *text = "";
    size_t count = 0;
    for (size_t row = 0; row < mis_rows_length(crossings); row++) {
        if (mis_rows_is(crossings, row, "kind", "root") &&
            mis_rows_is(crossings, row, "compare", mis_rows_get_text(comparison, 0, "compare")) &&
            mis_rows_get_count(crossings, row, "function") ==
                mis_rows_get_count(comparison, 0, "function") &&
            count++ < MOST_LISTED_ROOTS) {
            const double x = mis_rows_get_double(
                crossings, row,
                mis_arena_format(arena, "param_%s", mis_rows_get_text(crossings, row, "along")));
            const double digits =
                fmax(fmin(log10(fabs(x) / mis_rows_get_double(crossings, row, "error")), 6), 1);
            text = mis_arena_format(arena, "%s%s %s at %s", text, count > 1 ? ", and" : "",
                                    mis_rows_get_text(crossings, row, "direction"),
                                    mis_sweep_point_text(arena, crossings, row, (int32_t)digits));
        }
    }
    return count > 0 && count <= MOST_LISTED_ROOTS ? text : NULL;
}

static const char *tell_comparison(mis_arena *arena, const mis_study *study,
                                   const mis_rows *comparison, bool map)
{
    static const char *const sides[][2] = {
        {"below", "below"}, {"level", "equal to"}, {"above", "above"}};
    const char *name = mis_rows_get_text(comparison, 0, "compare");
    const double level = mis_rows_get_double(comparison, 0, "threshold");
    const size_t unknown = mis_rows_get_count(comparison, 0, "unknown");
    const char *roots =
        map ? NULL : list_roots(arena, comparison, mis_result_find(&study->result, "crossings"));
    if (roots != NULL) {
        return mis_arena_format(arena, "%s passes %g,%s.", name, level, roots);
    }
    const char *text = "";
    size_t total = unknown;
    for (size_t k = 0; k < MIS_COUNT(sides); k++) {
        const size_t count = mis_rows_get_count(comparison, 0, sides[k][0]);
        text = count == 0
                   ? text
                   : mis_arena_format(arena, "%s%s %s %g at %zu", text, *text != '\0' ? "," : " is",
                                      sides[k][1], level, count);
        total += count;
    }
    text = unknown == 0 ? text
                        : mis_arena_format(arena, "%s%s has no value at %zu", text,
                                           *text != '\0' ? ", and" : "", unknown);
    return mis_arena_format(arena, "%s%s of the %zu point%s.", name, text, total,
                            mis_plural(total));
}

/* Counts, for each scheme, the drawn points of the first g at which no other is below it. */
static const char *tell_least(mis_arena *arena, const mis_rows *variances, const char *accuracy)
{
    mis_texts schemes = {0};
    size_t wins[MIS_MAX_SCHEMES] = {0};
    size_t points = 0;
    MIS_FOR_GROUPS (point, variances, "subgrid i function") {
        mis_number least = {INFINITY, 1};
        for (size_t n = 0;
             mis_rows_get_count(&point, 0, "function") == 0 && n < 2 * mis_rows_length(&point);
             n++) {
            const size_t row = n % mis_rows_length(&point);
            const mis_number variance = mis_rows_get_number(&point, row, "variance");
            points += n == 0;
            if (mis_rows_get_kind(&point, row, "variance") == MIS_CELL_MISSING ||
                mis_rows_is(&point, row, "series", "N2_printed") ||
                (variance.sign != 0 && isinf(variance.log_abs))) {
                continue;
            }
            if (row == n) {
                least = mis_number_compare(variance, least) < 0 ? variance : least;
            } else if (mis_number_compare(mis_number_scale(variance, 1 - 1e-9), least) <= 0) {
                wins[mis_texts_place(arena, &schemes, mis_rows_get_text(&point, row, "series"))]++;
            }
        }
    }
    size_t best = 0;
    for (size_t k = 0; k < schemes.count; k++) {
        best = wins[k] > wins[best] ? k : best;
    }
    return schemes.count == 0
               ? (points > 0 ? "No variance is known to be finite at any point." : NULL)
               : mis_arena_format(arena,
                                  "No scheme is known to have a smaller %s variance than %s at %zu "
                                  "of the %zu point%s on the curves.",
                                  accuracy, schemes.items[best], wins[best], points,
                                  mis_plural(points));
}

const char *mis_answer_sweep(mis_arena *arena, const mis_study *study)
{
    const mis_rows *comparisons = mis_result_find(&study->result, "comparisons");
    const mis_rows *functions = mis_result_find(&study->result, "functions");
    const mis_rows *axes = mis_result_find(&study->result, "axes");
    const bool map = mis_rows_get_count(axes, mis_rows_length(axes) - 1, "subgrid") > 0;
    const char *text = "";
    for (size_t row = 0; row < MOST_SENTENCES && row < mis_rows_length(comparisons) &&
                         mis_rows_get_count(comparisons, row, "function") == 0;
         row++) {
        const mis_rows one = mis_rows_slice(comparisons, row, 1);
        text = mis_arena_format(arena, "%s%s%s", text, row > 0 ? " " : "",
                                tell_comparison(arena, study, &one, map));
    }
    if (*text == '\0') {
        text = tell_least(arena, mis_result_find(&study->result, "variances"),
                          mis_rows_accuracy(functions, 0));
    } else if (study->estimator == MIS_ESTIMATOR_SELF) {
        text = mis_arena_format(arena, "%s The variances are to first order.", text);
    }
    return text != NULL && mis_rows_length(functions) > 1
               ? mis_arena_format(arena, "For %s: %s", mis_rows_title(arena, functions, 0), text)
               : text;
}

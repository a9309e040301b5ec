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

static const char *count_points(mis_arena *arena, size_t count, size_t total)
{
    return mis_arena_format(arena, "%s%zu point%s", count == total && count > 1 ? "all " : "",
                            count, mis_plural(count));
}

static const char *tell_comparison(mis_arena *arena, const mis_study *study,
                                   const mis_rows *comparison, bool map)
{
    static const char *const sides[][2] = {
        {"below", "is below"}, {"above", "is above"}, {"level", "equals"}, {"unknown", NULL}};
    const char *name = mis_rows_get_text(comparison, 0, "compare");
    const double level = mis_rows_get_double(comparison, 0, "threshold");
    const char *roots =
        map ? NULL : list_roots(arena, comparison, mis_result_find(&study->result, "crossings"));
    if (roots != NULL) {
        return mis_arena_format(arena, "%s passes %g,%s.", name, level, roots);
    }
    const size_t total = mis_rows_get_count(comparison, 0, "points");
    const char *text = name;
    for (size_t k = 0, told = 0; k < MIS_COUNT(sides); k++) {
        const size_t count = mis_rows_get_count(comparison, 0, sides[k][0]);
        if (count > 0) {
            text = mis_arena_format(arena, "%s%s %s at %s", text,
                                    told == 0              ? ""
                                    : told + count < total ? ","
                                                           : ", and",
                                    sides[k][1] != NULL
                                        ? mis_arena_format(arena, "%s %g", sides[k][1], level)
                                        : "has no value",
                                    count_points(arena, count, total));
        }
        told += count;
    }
    return mis_arena_format(arena, "%s.", text);
}

/* Counts a win for each scheme with the least variance at a point, if all are known and that one is
 * finite. N2_printed is no estimator's. */
static void count_wins(mis_arena *arena, const mis_rows *point, mis_texts *schemes, size_t *wins)
{
    mis_number least = {INFINITY, 1};
    for (size_t row = 0; row < mis_rows_length(point); row++) {
        const mis_number variance = mis_rows_get_number(point, row, "variance");
        if (mis_rows_get_kind(point, row, "variance") == MIS_CELL_MISSING) {
            return;
        }
        if (!mis_rows_is(point, row, "series", "N2_printed") &&
            mis_number_compare(variance, least) < 0) {
            least = variance;
        }
    }
    for (size_t row = 0; mis_number_log(least) < INFINITY && row < mis_rows_length(point); row++) {
        const mis_number variance =
            mis_number_scale(mis_rows_get_number(point, row, "variance"), 1 - 1e-9);
        if (!mis_rows_is(point, row, "series", "N2_printed") &&
            mis_number_compare(variance, least) <= 0) {
            wins[mis_texts_place(arena, schemes, mis_rows_get_text(point, row, "series"))]++;
        }
    }
}

/* Of the first g, at the points that are drawn as curves. */
static const char *tell_least(mis_arena *arena, const mis_rows *variances, const char *accuracy)
{
    mis_texts schemes = {0};
    size_t wins[MIS_MAX_SCHEMES] = {0};
    size_t points = 0;
    MIS_FOR_GROUPS (point, variances, "subgrid i function") {
        if (mis_rows_get_count(&point, 0, "function") == 0) {
            count_wins(arena, &point, &schemes, wins);
            points++;
        }
    }
    size_t most = 0;
    const char *names = NULL;
    for (size_t k = 0; k < schemes.count; k++) {
        names = wins[k] > most    ? schemes.items[k]
                : wins[k] == most ? mis_arena_format(arena, "%s and %s", names, schemes.items[k])
                                  : names;
        most = wins[k] > most ? wins[k] : most;
    }
    if (names == NULL) {
        return points > 0 ? "At every point, the variances are infinite or some are undecided."
                          : NULL;
    }
    return mis_arena_format(arena,
                            "The least %s variance is that of %s, at %zu of the %s on the curves.",
                            accuracy, names, most, count_points(arena, points, 0));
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
    } else if (mis_rows_total(mis_result_find(&study->result, "ratios"), "approximate") > 0) {
        text = mis_arena_format(arena, "%s The variances are to first order.", text);
    }
    return text != NULL && mis_rows_length(functions) > 1
               ? mis_arena_format(arena, "For %s: %s", mis_rows_title(arena, functions, 0), text)
               : text;
}

#include "study/sweep/axis.h"

#include "formula/formula.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>
#include <strings.h>

static const char *trimmed(mis_arena *arena, const char *from, const char *to)
{
    while (from < to && *from == ' ') {
        from++;
    }
    while (to > from && to[-1] == ' ') {
        to--;
    }
    return mis_arena_format(arena, "%.*s", (int)(to - from), from);
}

/* A separator inside brackets belongs to a formula. */
static mis_status split(mis_arena *arena, const char *text, char separator, mis_texts *parts,
                        mis_error *error)
{
    *parts = (mis_texts){0};
    const char *from = text;
    int32_t depth = 0;
    for (const char *at = text;; at++) {
        depth += (*at == '(') - (*at == ')');
        if (*at != '\0' && (*at != separator || depth > 0)) {
            continue;
        }
        mis_texts_add(arena, parts, trimmed(arena, from, at));
        from = at + 1;
        if (*at == '\0') {
            return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
        }
    }
}

mis_status mis_axis_read_value(mis_arena *arena, const char *text, double *value, mis_error *error)
{
    const mis_scope scope = {0};
    const mis_formula *formula = NULL;
    mis_constant constant = {0};
    if (*text == '\0') {
        return MIS_FAIL(error, MIS_INVALID, "a value is missing");
    }
    MIS_TRY(mis_formula_parse(arena, text, (mis_origin){0}, &formula, error));
    MIS_TRY(mis_formula_constant(arena, formula, &scope, &constant, error));
    *value = constant.value;
    if (!isfinite(*value)) {
        return MIS_FAIL(error, MIS_INVALID, "%.100s is not a finite number", text);
    }
    return MIS_OK;
}

/* Rounds to 13 digits, so that the points of 1:1000:4:log are 10 and 100, and not beside them. */
static const char *decimal_text(mis_arena *arena, double value)
{
    const double exponent = floor(log10(fabs(value))) - 12;
    const double digits = copysign(pow(10, log10(fabs(value)) - exponent), value);
    return mis_arena_format(arena, "%.0fe%.0f", digits, exponent);
}

/* Each point of a range is a formula in the two ends, so it is as exact as they are. */
const char *mis_axis_text(mis_arena *arena, const mis_axis *axis, size_t index)
{
    const size_t steps = axis->count - 1;
    if (axis->listed) {
        return axis->texts != NULL ? axis->texts[index]
                                   : mis_arena_format(arena, "%.0f", axis->values[index]);
    }
    if (index == 0 || index == steps) {
        return axis->texts[index > 0];
    }
    const double share = (double)index / (double)steps;
    return axis->logarithmic ? decimal_text(arena, exp((1 - share) * log(axis->values[0]) +
                                                       share * log(axis->values[1])))
                             : mis_arena_format(arena, "(%zu*(%s) + %zu*(%s))/%zu", steps - index,
                                                axis->texts[0], index, axis->texts[1], steps);
}

double mis_axis_value(const mis_axis *axis, size_t index)
{
    if (axis->listed) {
        return axis->values[index];
    }
    mis_arena scratch = {0};
    double value = NAN;
    mis_axis_read_value(&scratch, mis_axis_text(&scratch, axis, index), &value, NULL);
    mis_arena_clear(&scratch);
    return value;
}

const size_t *mis_axis_order(mis_arena *arena, const mis_axis *axis, size_t count)
{
    size_t *order = MIS_NEW(arena, size_t, axis->listed ? axis->count : count);
    if (order != NULL && axis->listed) {
        gsl_sort_index(order, axis->values, 1, axis->count);
    }
    for (size_t i = 0; order != NULL && i < count; i++) {
        const size_t rank = i > 0 ? i * (axis->count - 1) / (count - 1) : 0;
        order[i] = axis->listed                        ? order[rank]
                   : axis->values[0] > axis->values[1] ? axis->count - 1 - rank
                                                       : rank;
    }
    return order;
}

static mis_status read_values(mis_arena *arena, const char *text, mis_axis *axis, mis_error *error)
{
    mis_texts parts;
    axis->listed = strchr(text, ':') == NULL;
    MIS_TRY(split(arena, text, axis->listed ? ',' : ':', &parts, error));
    axis->logarithmic = !axis->listed && parts.count == 4 && strcasecmp(parts.items[3], "log") == 0;
    if (!axis->listed && parts.count != 3 && !axis->logarithmic) {
        return MIS_FAIL(error, MIS_INVALID, "a range is from:to:count, or from:to:count:log");
    }
    axis->count = parts.count - axis->logarithmic;
    axis->texts = parts.items;
    axis->values = MIS_NEW(arena, double, axis->count);
    if (axis->values == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < axis->count; i++) {
        MIS_TRY(mis_axis_read_value(arena, parts.items[i], &axis->values[i], error));
    }
    const double count = axis->listed ? (double)axis->count : axis->values[2];
    if (count < 1 || count != floor(count)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "the third number counts the points, so it must be a whole number from 1");
    }
    if (count > MIS_SWEEP_MAX_POINTS) {
        return MIS_FAIL(error, MIS_LIMIT, "a sweep has at most %d points", MIS_SWEEP_MAX_POINTS);
    }
    if (axis->logarithmic && !(axis->values[0] > 0 && axis->values[1] > 0)) {
        return MIS_FAIL(error, MIS_INVALID, "both ends of a log range must be positive");
    }
    axis->count = (size_t)count;
    return MIS_OK;
}

mis_status mis_axis_parse(mis_arena *arena, const char *text, mis_axis *axis, mis_error *error)
{
    const char *equals = strchr(text, '=');
    *axis = (mis_axis){.name = equals == NULL ? "" : trimmed(arena, text, equals)};
    const mis_status status =
        equals == NULL || axis->name[0] == '\0'
            ? MIS_FAIL(error, MIS_INVALID, "write NAME=from:to:count, or NAME=a,b,c")
            : read_values(arena, equals + 1, axis, error);
    if (status != MIS_OK) {
        mis_error_prefix(error, "cannot vary \"%.100s\": ", text);
    }
    return status;
}

void mis_axis_make_whole(mis_arena *arena, mis_axis *axis)
{
    mis_axis whole = {axis->name, .logarithmic = axis->logarithmic, .listed = true};
    for (size_t i = 0; i < axis->count; i++) {
        const double value = round(mis_axis_value(axis, i));
        if (whole.count == 0 || value != whole.values[whole.count - 1]) {
            whole.values = MIS_GROW(arena, double, whole.values, whole.count);
            if (whole.values == NULL) {
                return;
            }
            whole.values[whole.count++] = value;
        }
    }
    *axis = whole;
}

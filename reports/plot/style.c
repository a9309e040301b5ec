#include "reports/plot/style.h"

#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KEYS "width height font-size title xlabel ylabel xscale yscale xrange yrange"

static const double usual_size[] = {5, 3.5};
static const double usual_font_size = 10;

typedef struct {
    char kind[32]; /* "" for any */
    char key[32];
    const char *value;
} setting;

static mis_status split(const char *text, setting *parts, mis_error *error)
{
    const size_t length = strcspn(text, "=");
    const char *dot = memchr(text, '.', length);
    const char *key = dot != NULL ? dot + 1 : text;
    snprintf(parts->kind, sizeof parts->kind, "%.*s", dot != NULL ? (int)(dot - text) : 0, text);
    snprintf(parts->key, sizeof parts->key, "%.*s", (int)(text + length - key), key);
    parts->value = text + length + (text[length] == '=');
    if (text[length] != '=' || strchr(parts->key, ' ') != NULL ||
        !mis_text_has_word(KEYS, parts->key)) {
        return MIS_FAIL(error, MIS_INVALID, "write KEY=VALUE, where the key is one of: " KEYS);
    }
    return dot == NULL || (strchr(parts->kind, ' ') == NULL &&
                           mis_text_has_word(MIS_FIGURE_KINDS, parts->kind))
               ? MIS_OK
               : MIS_FAIL(error, MIS_INVALID,
                          "the kind before the dot is one of: " MIS_FIGURE_KINDS);
}

static mis_status read_length(const char *text, double *inches, mis_error *error)
{
    static const struct {
        const char *name;
        double per_inch;
    } units[] = {{"in", 1}, {"cm", 2.54}, {"mm", 25.4}, {"pt", 72.27}};
    char *unit = NULL;
    const double length = strtod(text, &unit);
    for (size_t k = 0; k < MIS_COUNT(units); k++) {
        *inches = length / units[k].per_inch;
        if (strcmp(unit + strspn(unit, " "), units[k].name) == 0 && *inches >= 1 && *inches <= 30) {
            return MIS_OK;
        }
    }
    return MIS_FAIL(error, MIS_INVALID,
                    "a size is from 1in to 30in, and has one of the units in, cm, mm and pt, as in "
                    "3.4in or 8cm");
}

static mis_status read_font_size(const char *text, double *points, mis_error *error)
{
    char *unit = NULL;
    *points = strtod(text, &unit);
    return *points >= 4 && *points <= 48 && (*unit == '\0' || strcmp(unit, "pt") == 0)
               ? MIS_OK
               : MIS_FAIL(error, MIS_INVALID,
                          "a font's size is from 4 to 48 points, as in 9 or 9pt");
}

/* LOW:HIGH, perhaps in gnuplot's brackets. An end that is empty or * is left to the data. */
static mis_status read_range(const char *text, mis_figure_axis *axis, mis_error *error)
{
    const bool bracketed = *text == '[';
    const char *at = text + bracketed;
    bool sound = true;
    for (size_t end = 0; sound && end < 2; end++) {
        char *after = NULL;
        axis->ends[end] = strtod(at, &after);
        axis->fixed[end] = after > at;
        at = after + (after == at && *at == '*');
        sound = (axis->ends[end] == 0 || fabs(log10(fabs(axis->ends[end]))) < 150) &&
                (end == 0 ? *at++ == ':' : strcmp(at, bracketed ? "]" : "") == 0);
    }
    return sound && !(axis->fixed[0] && axis->fixed[1] && axis->ends[0] >= axis->ends[1])
               ? MIS_OK
               : MIS_FAIL(error, MIS_INVALID,
                          "a range is LOW:HIGH with LOW below HIGH, as in 0.5:2; * leaves an end "
                          "to the data");
}

static mis_status apply(const setting *given, mis_figure *figure, mis_error *error)
{
    const char *key = given->key;
    const char *value = given->value;
    mis_figure_axis *axis = &figure->axes[*key == 'x' ? MIS_X : MIS_Y];
    if (strcmp(key, "width") == 0 || strcmp(key, "height") == 0) {
        return read_length(value, *key == 'w' ? &figure->width : &figure->height, error);
    }
    if (strcmp(key, "font-size") == 0) {
        return read_font_size(value, &figure->font_size, error);
    }
    if (strcmp(key + 1, "range") == 0) {
        return read_range(value, axis, error);
    }
    if (strcmp(key + 1, "scale") == 0) {
        axis->scale = strcmp(value, "log") == 0 ? MIS_SCALE_LOG : MIS_SCALE_LINEAR;
        return axis->scale == MIS_SCALE_LOG || strcmp(value, "linear") == 0
                   ? MIS_OK
                   : MIS_FAIL(error, MIS_INVALID, "a scale is linear or log");
    }
    *(strcmp(key, "title") == 0 ? &figure->title : &axis->label) = value;
    return MIS_OK;
}

/* Whether the settings for one kind of figure agree with each other. */
static mis_status check_together(mis_texts settings, const char *kind, mis_error *error)
{
    mis_figure figure = {0};
    for (size_t k = 0; k < settings.count; k++) {
        setting other;
        if (split(settings.items[k], &other, NULL) == MIS_OK &&
            (*other.kind == '\0' || strcmp(other.kind, kind) == 0)) {
            apply(&other, &figure, NULL);
        }
    }
    for (size_t k = 0; k < 4; k++) {
        const mis_figure_axis *axis = &figure.axes[k / 2];
        if (axis->scale == MIS_SCALE_LOG && axis->fixed[k % 2] && axis->ends[k % 2] <= 0) {
            return MIS_FAIL(error, MIS_INVALID,
                            "--figure: the range of a log scale must be positive");
        }
    }
    return MIS_OK;
}

mis_status mis_style_check(mis_texts settings, mis_error *error)
{
    for (size_t k = 0; k < settings.count; k++) {
        setting given;
        if (split(settings.items[k], &given, error) != MIS_OK ||
            apply(&given, &(mis_figure){0}, error) != MIS_OK) {
            mis_error_prefix(error, "--figure %.100s: ", settings.items[k]);
            return MIS_INVALID;
        }
        MIS_TRY(check_together(settings, given.kind, error));
    }
    return MIS_OK;
}

void mis_style_apply(mis_texts settings, const mis_figure *leading, mis_figure *figure)
{
    bool alike[2];
    for (size_t axis = MIS_X; axis <= MIS_Y; axis++) {
        alike[axis] = strcmp(figure->axes[axis].label, leading->axes[axis].label) == 0;
    }
    const double width = figure->width > 0 ? figure->width : usual_size[0];
    const double aspect = (figure->height > 0 ? figure->height : usual_size[1]) / width;
    figure->width = width;
    figure->height = 0;
    figure->font_size = usual_font_size;
    for (size_t pass = 0; pass < 2; pass++) { /* those that name a kind come second */
        for (size_t k = 0; k < settings.count; k++) {
            setting given;
            split(settings.items[k], &given, NULL);
            const char first = *given.key;
            const bool meant =
                first == 'y' ? alike[MIS_Y] : (first != 'x' && first != 't') || alike[MIS_X];
            if (pass == 0 ? *given.kind == '\0' && meant : strcmp(given.kind, figure->kind) == 0) {
                apply(&given, figure, NULL);
            }
        }
    }
    /* The text does not shrink with the width, so a narrow figure is less flat. */
    figure->height = figure->height > 0
                         ? figure->height
                         : round(100 * aspect * (0.7 * figure->width + 0.3 * width)) / 100;
}

#include "study/reproduce/fields.h"

#include "base/suggest.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const mis_measure measures[] = {
    {"mse", "MSE of the mean", MIS_OBSERVABLE_SQUARED_ERROR_SELF, MIS_SUMMARY_MEAN},
    {"mse-I", "MSE of the unnormalised mean", MIS_OBSERVABLE_SQUARED_ERROR_I, MIS_SUMMARY_MEAN},
    {"mse-Z", "MSE of Z", MIS_OBSERVABLE_SQUARED_ERROR_Z, MIS_SUMMARY_MEAN},
    {"bias-Z", "bias of Z", MIS_OBSERVABLE_ERROR_Z, MIS_SUMMARY_SIGNED_MEAN},
    {"median-Z", "median of Z", MIS_OBSERVABLE_Z, MIS_SUMMARY_MEDIAN},
    {"median-error", "median squared error of the mean", MIS_OBSERVABLE_SQUARED_ERROR_SELF,
     MIS_SUMMARY_MEDIAN},
    {"ess", "effective sample size", MIS_OBSERVABLE_EFFECTIVE_SIZE, MIS_SUMMARY_MEAN},
    {"evaluations", "proposal evaluations", MIS_OBSERVABLE_EVALUATIONS, MIS_SUMMARY_MEAN},
    {"variance-I", "exact variance of the mean", MIS_OBSERVABLE_SQUARED_ERROR_I, MIS_SUMMARY_EXACT},
    {"variance-Z", "exact variance of Z", MIS_OBSERVABLE_SQUARED_ERROR_Z, MIS_SUMMARY_EXACT},
};

static const uint64_t default_runs[] = {
    [MIS_EFFORT_QUICK] = 20, [MIS_EFFORT_DEFAULT] = 200, [MIS_EFFORT_THOROUGH] = 2000};

size_t mis_part_entry_count(const mis_part *part)
{
    return part->measure_count * part->value_count * part->schemes.count;
}

size_t mis_part_entry(const mis_part *part, size_t measure, size_t value, size_t scheme)
{
    return (measure * part->value_count + value) * part->schemes.count + scheme;
}

mis_part_place mis_part_locate(const mis_part *part, size_t entry)
{
    const size_t row = entry / part->schemes.count;
    return (mis_part_place){row / part->value_count, row % part->value_count,
                            entry % part->schemes.count};
}

mis_status mis_experiment_text(const mis_yaml *node, const char **text, mis_error *error)
{
    if (node == NULL) {
        return MIS_OK;
    }
    if (node->kind != MIS_YAML_SCALAR) {
        return MIS_FAIL_AT(node, error, MIS_INVALID,
                           "one value belongs here; quote any text that holds \": \"");
    }
    *text = node->text;
    return MIS_OK;
}

static mis_status read_number(mis_arena *arena, const mis_yaml *node, double *number,
                              mis_error *error)
{
    mis_case_field field = {0};
    mis_constant constant = {0};
    MIS_TRY(mis_case_read_field(arena, node, "a number", &field, error));
    MIS_TRY(mis_formula_constant(arena, field.formula, &(mis_scope){0}, &constant, error));
    *number = constant.value;
    return isfinite(*number) ? MIS_OK
                             : MIS_FAIL_AT(node, error, MIS_INVALID, "this must be finite");
}

static mis_status check_length(const mis_yaml *list, size_t most, mis_error *error)
{
    if (mis_yaml_length(list) == 0 || mis_yaml_length(list) > most) {
        return MIS_FAIL_AT(list, error, MIS_INVALID, "this list takes from 1 to %zu entries", most);
    }
    return MIS_OK;
}

static mis_status read_numbers(mis_arena *arena, const mis_yaml *list, size_t *count,
                               double **numbers, mis_error *error)
{
    MIS_TRY(check_length(list, MIS_EXPERIMENT_MOST_VALUES, error));
    *count = mis_yaml_length(list);
    *numbers = MIS_NEW(arena, double, *count);
    if (*numbers == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < *count; k++) {
        MIS_TRY(read_number(arena, mis_yaml_item(list, k), &(*numbers)[k], error));
    }
    return MIS_OK;
}

static mis_status read_run_count(mis_arena *arena, const mis_yaml *node, uint64_t *runs,
                                 mis_error *error)
{
    if (node == NULL) {
        return MIS_OK;
    }
    double number = 0;
    MIS_TRY(read_number(arena, node, &number, error));
    if (number < 2 || number > MIS_EXPERIMENT_MOST_RUNS || number != floor(number)) {
        return MIS_FAIL_AT(node, error, MIS_INVALID, "runs are a whole number from 2 to %d",
                           MIS_EXPERIMENT_MOST_RUNS);
    }
    *runs = (uint64_t)number;
    return MIS_OK;
}

/* One number for every effort, or a mapping from efforts to numbers. */
static mis_status read_runs(mis_arena *arena, const mis_yaml *node, mis_part *part,
                            mis_error *error)
{
    static const char *const names[] = {[MIS_EFFORT_QUICK] = "quick",
                                        [MIS_EFFORT_DEFAULT] = "default",
                                        [MIS_EFFORT_THOROUGH] = "thorough"};
    const mis_yaml *counts[MIS_COUNT(names)] = {0};
    const bool by_effort = node != NULL && node->kind == MIS_YAML_MAPPING;
    if (by_effort) {
        MIS_TRY(mis_case_match_keys(node, MIS_COUNT(names), names, counts, error));
    }
    for (size_t k = 0; k < MIS_COUNT(names); k++) {
        part->runs[k] = default_runs[k];
        MIS_TRY(read_run_count(arena, by_effort ? counts[k] : node, &part->runs[k], error));
    }
    return MIS_OK;
}

static mis_status check_mapping(const mis_yaml *node, const char *example, mis_error *error)
{
    if (node->kind != MIS_YAML_MAPPING) {
        return MIS_FAIL_AT(node, error, MIS_INVALID, "a mapping such as %s belongs here", example);
    }
    return MIS_OK;
}

static mis_status check_parameter(const mis_part *part, const mis_yaml *name, mis_error *error)
{
    if (!mis_case_has_parameter(part->source, name->text)) {
        return MIS_FAIL_AT(name, error, MIS_INVALID, "the case `%s` has no parameter `%.60s`",
                           part->source->name, name->text);
    }
    return MIS_OK;
}

static mis_status read_settings(mis_arena *arena, const mis_part *part, const mis_yaml *node,
                                mis_settings *settings, mis_error *error)
{
    if (node == NULL) {
        return MIS_OK;
    }
    MIS_TRY(check_mapping(node, "{sigma: 10}", error));
    mis_setting *items = MIS_NEW(arena, mis_setting, node->count / 2);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < node->count / 2; k++) {
        MIS_TRY(check_parameter(part, node->items[2 * k], error));
        items[k].name = node->items[2 * k]->text;
        MIS_TRY(mis_experiment_text(node->items[2 * k + 1], &items[k].value, error));
    }
    *settings = (mis_settings){node->count / 2, items};
    return MIS_OK;
}

static mis_status read_values(mis_arena *arena, const mis_yaml *place,
                              const mis_yaml *const *fields, mis_part *part, mis_error *error)
{
    const mis_yaml *values = fields[MIS_FIELD_VALUES];
    MIS_TRY(mis_experiment_text(fields[MIS_FIELD_VARY], &part->vary, error));
    if ((part->vary == NULL) != (values == NULL)) {
        return MIS_FAIL_AT(place, error, MIS_INVALID, "`vary` and `values` go together");
    }
    if (fields[MIS_FIELD_SUBSETS] != NULL) {
        if (values != NULL || fields[MIS_FIELD_SCHEMES] != NULL) {
            return MIS_FAIL_AT(place, error, MIS_INVALID,
                               "`subsets` takes the place of `vary` and of `schemes`");
        }
        values = fields[MIS_FIELD_SUBSETS];
        part->merges = true;
        part->vary = "P";
    }
    part->axis = part->merges ? "number of subsets P" : part->vary;
    MIS_TRY(mis_experiment_text(fields[MIS_FIELD_AXIS], &part->axis, error));
    part->value_count = 1;
    if (values != NULL) {
        MIS_TRY(read_numbers(arena, values, &part->value_count, &part->numbers, error));
    } else {
        part->numbers = MIS_NEW(arena, double, 1);
    }
    part->values = MIS_NEW(arena, const char *, part->value_count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < part->value_count; k++) {
        part->values[k] = values != NULL ? mis_yaml_item(values, k)->text : "";
    }
    return MIS_OK;
}

/* One entry stands for every value. */
static mis_status entry_for(const mis_part *part, const mis_yaml *list, size_t value,
                            const mis_yaml **entry, mis_error *error)
{
    const size_t length = mis_yaml_length(list);
    if (length != 1 && length != part->value_count) {
        return MIS_FAIL_AT(list, error, MIS_INVALID, "there are %zu entries for %zu values", length,
                           part->value_count);
    }
    *entry = mis_yaml_item(list, length > 1 ? value : 0);
    const char *text = NULL;
    return mis_experiment_text(*entry, &text, error);
}

static mis_status find_case(const mis_experiment *experiment, const mis_yaml *place,
                            const mis_yaml *name, const mis_case **source, mis_error *error)
{
    if (name == NULL && experiment->case_count > 1) {
        return MIS_FAIL_AT(place, error, MIS_INVALID, "say which `case` this part is for");
    }
    mis_suggestion suggestion = {.typed = experiment->cases[0].name};
    MIS_TRY(mis_experiment_text(name, &suggestion.typed, error));
    for (size_t k = 0; k < experiment->case_count; k++) {
        *source = &experiment->cases[k];
        if (strcmp((*source)->name, suggestion.typed) == 0) {
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, (*source)->name);
    }
    return MIS_FAIL_AT(name, error, MIS_INVALID, "no case is named `%.60s`; did you mean `%s`?",
                       suggestion.typed, suggestion.nearest);
}

static mis_status read_scheme(const mis_yaml *node, mis_scheme *scheme, mis_error *error)
{
    const char *name = "";
    MIS_TRY(mis_experiment_text(node, &name, error));
    if (mis_scheme_parse(name, scheme, error) != MIS_OK) {
        mis_yaml_locate(node, error);
        return MIS_INVALID;
    }
    return MIS_OK;
}

static mis_status find_column(const mis_part *part, const mis_yaml *node, size_t *column,
                              mis_error *error)
{
    mis_scheme scheme = MIS_N3;
    MIS_TRY(read_scheme(node, &scheme, error));
    *column = mis_scheme_list_find(&part->schemes, scheme);
    if (*column == part->schemes.count) {
        return MIS_FAIL_AT(node, error, MIS_INVALID, "%s is not among this part's schemes",
                           mis_scheme_name(scheme));
    }
    return MIS_OK;
}

static mis_status read_schemes(const mis_yaml *list, const mis_yaml *order, mis_part *part,
                               mis_error *error)
{
    MIS_TRY(list != NULL ? check_length(list, MIS_MAX_SCHEMES, error) : MIS_OK);
    const size_t count = list != NULL   ? mis_yaml_length(list)
                         : part->merges ? 1
                                        : MIS_BASIC_SCHEME_COUNT;
    for (size_t k = 0; k < count; k++) {
        mis_scheme scheme = part->merges ? MIS_PDM : (mis_scheme)k;
        MIS_TRY(list != NULL ? read_scheme(mis_yaml_item(list, k), &scheme, error) : MIS_OK);
        if (mis_scheme_list_has(&part->schemes, scheme)) {
            return MIS_FAIL_AT(list, error, MIS_INVALID, "a scheme is listed twice");
        }
        mis_scheme_list_add(&part->schemes, scheme);
    }
    if (order != NULL) {
        MIS_TRY(check_length(order, MIS_MAX_SCHEMES, error));
        part->order_count = mis_yaml_length(order);
        for (size_t k = 0; k < part->order_count; k++) {
            MIS_TRY(find_column(part, mis_yaml_item(order, k), &part->order[k], error));
        }
    }
    return MIS_OK;
}

static mis_status find_measure(const mis_yaml *node, const mis_measure **measure, mis_error *error)
{
    mis_suggestion suggestion = {.typed = ""};
    MIS_TRY(mis_experiment_text(node, &suggestion.typed, error));
    for (size_t k = 0; k < MIS_COUNT(measures); k++) {
        *measure = &measures[k];
        if (strcasecmp((*measure)->name, suggestion.typed) == 0) {
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, (*measure)->name);
    }
    return MIS_FAIL_AT(node, error, MIS_INVALID, "unknown measure `%.60s`; did you mean `%s`?",
                       suggestion.typed, suggestion.nearest);
}

static mis_status read_measures(mis_arena *arena, const mis_yaml *list, mis_part *part,
                                mis_error *error)
{
    if (list != NULL) {
        MIS_TRY(check_length(list, MIS_COUNT(measures), error));
    }
    part->measure_count = list != NULL ? mis_yaml_length(list) : 1;
    part->measures = MIS_NEW(arena, const mis_measure *, part->measure_count);
    part->published = MIS_NEW(arena, mis_published, mis_part_entry_count(part));
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    part->measures[0] = &measures[0];
    for (size_t m = 0; list != NULL && m < part->measure_count; m++) {
        MIS_TRY(find_measure(mis_yaml_item(list, m), &part->measures[m], error));
    }
    return MIS_OK;
}

static mis_status read_figures(const mis_yaml *node, size_t measure, mis_part *part,
                               mis_error *error)
{
    MIS_TRY(check_mapping(node, "{N1: 0.64, N3: 0.0001}", error));
    for (size_t k = 0; k < node->count; k += 2) {
        size_t column = 0;
        MIS_TRY(find_column(part, node->items[k], &column, error));
        for (size_t value = 0; value < part->value_count; value++) {
            const mis_yaml *figure = NULL;
            MIS_TRY(entry_for(part, node->items[k + 1], value, &figure, error));
            if (strcmp(figure->text, "null") != 0) {
                part->published[mis_part_entry(part, measure, value, column)] =
                    (mis_published){figure->text, figure->origin};
            }
        }
    }
    return MIS_OK;
}

static mis_status read_published(const mis_yaml *node, mis_part *part, mis_error *error)
{
    MIS_TRY(check_mapping(node, "{mse: {N3: 0.0088}}", error));
    for (size_t k = 0; k < node->count; k += 2) {
        const mis_measure *measure = NULL;
        MIS_TRY(find_measure(node->items[k], &measure, error));
        size_t m = 0;
        while (m < part->measure_count && part->measures[m] != measure) {
            m++;
        }
        if (m == part->measure_count) {
            return MIS_FAIL_AT(node->items[k], error, MIS_INVALID,
                               "%s is not among this part's measures", measure->name);
        }
        MIS_TRY(read_figures(node->items[k + 1], m, part, error));
    }
    return MIS_OK;
}

mis_status mis_part_read(mis_experiment *experiment, const mis_yaml *place,
                         const mis_yaml *const *fields, mis_part *part, mis_error *error)
{
    mis_arena *arena = &experiment->arena;
    part->label = "";
    MIS_TRY(mis_experiment_text(fields[MIS_FIELD_LABEL], &part->label, error));
    MIS_TRY(read_values(arena, place, fields, part, error));
    MIS_TRY(find_case(experiment, place, fields[MIS_FIELD_CASE], &part->source, error));
    if (fields[MIS_FIELD_VARY] != NULL) {
        MIS_TRY(check_parameter(part, fields[MIS_FIELD_VARY], error));
    }
    MIS_TRY(read_settings(arena, part, fields[MIS_FIELD_SET], &part->set, error));
    MIS_TRY(read_settings(arena, part, fields[MIS_FIELD_QUICK], &part->quick, error));
    MIS_TRY(read_schemes(fields[MIS_FIELD_SCHEMES], fields[MIS_FIELD_ORDER], part, error));
    MIS_TRY(read_measures(arena, fields[MIS_FIELD_MEASURES], part, error));
    if (fields[MIS_FIELD_PUBLISHED] != NULL) {
        MIS_TRY(read_published(fields[MIS_FIELD_PUBLISHED], part, error));
    }
    if (fields[MIS_FIELD_MEAN] != NULL) {
        MIS_TRY(read_numbers(arena, fields[MIS_FIELD_MEAN], &part->mean_count, &part->mean, error));
    }
    MIS_TRY(read_runs(arena, fields[MIS_FIELD_RUNS], part, error));
    return read_run_count(arena, fields[MIS_FIELD_PAPER_RUNS], &part->paper_runs, error);
}

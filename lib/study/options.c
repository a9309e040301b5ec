/* Giving a study its options, and reading them back. */
#include "study/study.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool read_number(const char *text, double *x)
{
    char *end = NULL;
    *x = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(*x);
}

static bool read_count(const char *text, uint64_t *count)
{
    if (text[strspn(text, "0123456789")] == '\0') {
        errno = 0;
        *count = strtoull(text, NULL, 10);
        return errno == 0;
    }
    double x = 0;
    const bool whole = read_number(text, &x) && x >= 0 && x <= 0x1p53 && x == floor(x);
    *count = whole ? (uint64_t)x : 0;
    return whole;
}

static bool read_choice(const char *choices, const char *text, size_t *choice)
{
    for (*choice = 0; *choices != '\0'; ++*choice) {
        const size_t length = strcspn(choices, "|");
        if (strlen(text) == length && strncasecmp(choices, text, length) == 0) {
            return true;
        }
        choices += length + (choices[length] == '|');
    }
    return false;
}

static mis_status check_value(const mis_option *option, const char *value, mis_error *error)
{
    double x = 0;
    uint64_t count = 0;
    size_t choice = 0;
    if (option->kind == MIS_OPTION_FLAG) {
        return value == NULL ? MIS_OK : MIS_FAIL(error, MIS_INVALID, "takes no value");
    }
    if (value == NULL || value[0] == '\0') {
        return MIS_FAIL(error, MIS_INVALID, "needs a value: %s", option->argument);
    }
    if (option->kind == MIS_OPTION_COUNT &&
        (!read_count(value, &count) || count < option->least || count > option->most)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
                        option->least, option->most, value);
    }
    if (option->kind == MIS_OPTION_NUMBER && !read_number(value, &x)) {
        return MIS_FAIL(error, MIS_INVALID, "takes a number, not \"%s\"", value);
    }
    if (option->kind == MIS_OPTION_CHOICE && !read_choice(option->argument, value, &choice)) {
        return MIS_FAIL(error, MIS_INVALID, "takes one of %s, not \"%s\"", option->argument, value);
    }
    return MIS_OK;
}

mis_status mis_study_give(mis_study *study, const mis_option *option, const char *value,
                          mis_error *error)
{
    if (study->started) {
        return MIS_FAIL(error, MIS_INVALID, "the study has run, and takes no more options");
    }
    if (check_value(option, value, error) != MIS_OK) {
        mis_error_prefix(error, "%s%s ", mis_option_dashes(option), option->name);
        return MIS_INVALID;
    }
    const char *copy = mis_arena_format(&study->arena, "%s", value != NULL ? value : "");
    mis_given_option *given =
        MIS_GROW(&study->arena, mis_given_option, study->given, study->given_count);
    if (study->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    given[study->given_count++] = (mis_given_option){option, copy, .entry = {0}};
    study->given = given;
    return MIS_OK;
}

mis_status mis_study_set(mis_study *study, const char *name, const char *value, mis_error *error)
{
    MIS_REQUIRE(error, study != NULL && name != NULL);
    const mis_option *option = NULL;
    MIS_TRY(mis_option_find(study->type, name, false, &option, error));
    return mis_study_give(study, option, value, error);
}

static mis_status set_entry(mis_study *study, mis_case_entry entry, mis_error *error)
{
    MIS_TRY(mis_study_set(study, "case", entry.label[0] != '\0' ? entry.label : "case", error));
    mis_given_option *given = &study->given[study->given_count - 1];
    given->entry = entry;
    given->entry.label = given->value;
    return MIS_OK;
}

mis_status mis_study_set_case_text(mis_study *study, const char *text, const char *label,
                                   mis_error *error)
{
    MIS_REQUIRE(error, study != NULL && text != NULL);
    return set_entry(study,
                     (mis_case_entry){label != NULL ? label : "",
                                      mis_arena_format(&study->arena, "%s", text),
                                      .size = strlen(text)},
                     error);
}

mis_status mis_study_set_case(mis_study *study, const mis_case *source, mis_error *error)
{
    MIS_REQUIRE(error, study != NULL && source != NULL);
    return set_entry(study, (mis_case_entry){mis_case_path(source), .source = source}, error);
}

mis_status mis_study_set_problem(mis_study *study, const mis_problem *problem, mis_error *error)
{
    MIS_REQUIRE(error, study != NULL && problem != NULL);
    return set_entry(study, (mis_case_entry){problem->name, .problem = problem}, error);
}

mis_status mis_study_set_array(mis_study *study, const double *values, size_t row_count,
                               size_t column_count, const char *const *names, mis_error *error)
{
    MIS_REQUIRE(error, study != NULL && values != NULL && row_count > 0 && column_count > 0);
    mis_texts copies = {0};
    for (size_t k = 0; names != NULL && k < column_count; k++) {
        MIS_REQUIRE(error, names[k] != NULL);
        mis_texts_add(&study->arena, &copies, mis_arena_format(&study->arena, "%s", names[k]));
    }
    MIS_TRY(mis_study_set(study, "file", "the array", error));
    study->array = (mis_data_array){values, row_count, column_count, copies.items};
    study->given[study->given_count - 1].entry.label = "the array";
    return MIS_OK;
}

static const mis_given_option *last_given(const mis_study *study, const char *name)
{
    for (size_t k = study->given_count; k > 0; k--) {
        if (strcmp(study->given[k - 1].option->name, name) == 0) {
            return &study->given[k - 1];
        }
    }
    return NULL;
}

const char *mis_study_text(const mis_study *study, const char *name)
{
    const mis_given_option *given = last_given(study, name);
    return given != NULL ? given->value : NULL;
}

bool mis_study_has(const mis_study *study, const char *name)
{
    return last_given(study, name) != NULL;
}

uint64_t mis_study_count(const mis_study *study, const char *name, uint64_t otherwise)
{
    const char *text = mis_study_text(study, name);
    uint64_t count = 0;
    return text != NULL && read_count(text, &count) ? count : otherwise;
}

double mis_study_number(const mis_study *study, const char *name, double otherwise)
{
    const char *text = mis_study_text(study, name);
    double x = 0;
    return text != NULL && read_number(text, &x) ? x : otherwise;
}

size_t mis_study_choice(const mis_study *study, const char *name, size_t otherwise)
{
    const mis_given_option *given = last_given(study, name);
    size_t choice = 0;
    return given != NULL && read_choice(given->option->argument, given->value, &choice) ? choice
                                                                                        : otherwise;
}

mis_texts mis_study_texts(mis_study *study, const char *name, const char *separators)
{
    mis_texts texts = {0};
    for (size_t k = 0; k < study->given_count; k++) {
        const char *at =
            strcmp(study->given[k].option->name, name) == 0 ? study->given[k].value : "";
        while (*at != '\0') {
            const size_t length = strcspn(at, separators);
            mis_texts_add(&study->arena, &texts,
                          mis_arena_format(&study->arena, "%.*s", (int)length, at));
            at += length + strspn(at + length, separators);
        }
    }
    return texts;
}

const char *mis_shell_word(mis_arena *arena, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/";
    if (word[0] != '\0' && word[strspn(word, plain)] == '\0') {
        return word;
    }
    mis_buffer quoted = {0};
    for (; *word != '\0'; word++) {
        mis_buffer_append(&quoted, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    }
    const char *text = mis_arena_format(arena, "'%s'", mis_buffer_text(&quoted));
    arena->failed |= quoted.failed;
    mis_buffer_clear(&quoted);
    return text;
}

const char *mis_study_command_line(mis_study *study)
{
    mis_buffer parts[2] = {{0}}; /* the operands, and the options */
    for (size_t k = 0; k < study->given_count; k++) {
        const mis_option *option = study->given[k].option;
        const bool named = (option->traits & MIS_OPTION_OPERAND) == 0;
        const bool matters =
            (option->traits & MIS_OPTION_PRESENTS) == 0 ||
            (strcmp(option->name, "digits") == 0 && mis_study_has(study, "certify"));
        if (named && matters) {
            mis_buffer_format(&parts[1], " %s%s", mis_option_dashes(option), option->name);
        }
        if (option->kind != MIS_OPTION_FLAG && matters) {
            mis_buffer_format(&parts[named], " %s",
                              mis_shell_word(&study->arena, study->given[k].value));
        }
    }
    const char *text = mis_arena_format(&study->arena, "mislab %s%s%s", study->type->command.name,
                                        mis_buffer_text(&parts[0]), mis_buffer_text(&parts[1]));
    study->arena.failed |= parts[0].failed || parts[1].failed;
    mis_buffer_clear(&parts[0]);
    mis_buffer_clear(&parts[1]);
    return text;
}

/* Reading the command line. getopt_long is not used because it accepts abbreviations, and a script
 * that relied on one would break when an option was added. */
#include "verify/commands/command_line.h"

#include <stdlib.h>
#include <string.h>

/* Takes "--name value", "--name=value", "-N 6" and "-N6", and steps past what it used. */
static mis_status read_option(mis_study *study, char *const *words, size_t count, size_t *at,
                              mis_error *error)
{
    const char *word = strcmp(words[*at], "-h") == 0 ? "--help" : words[*at];
    const size_t length = word[1] == '-' ? strcspn(word, "=") : 2;
    const char *value = word[length] == '\0' ? NULL : word + length + (word[length] == '=');
    const mis_option *option = NULL;
    MIS_TRY(mis_option_find(study->type, mis_arena_format(&study->arena, "%.*s", (int)length, word),
                            true, &option, error));
    if (option->kind != MIS_OPTION_FLAG && value == NULL && *at + 1 < count &&
        strncmp(words[*at + 1], "--", 2) != 0) {
        value = words[++*at];
    }
    return mis_study_give(study, option, value, error);
}

/* It goes to the first operand that is still free, or else to the last. */
static mis_status read_operand(mis_study *study, const char *word, mis_error *error)
{
    const mis_option *option = study->type->options;
    while (mis_study_has(study, option->name) && (option[1].traits & MIS_OPTION_OPERAND) != 0) {
        option++;
    }
    return mis_study_give(study, option, word, error);
}

static mis_status read_command(mis_study *study, const char *word, mis_error *error)
{
    const mis_option *option = NULL;
    if (strcmp(word, "help") == 0) {
        MIS_TRY(mis_option_find(NULL, "--help", true, &option, error));
        return mis_study_give(study, option, NULL, error);
    }
    MIS_TRY(mis_study_type_find(word, &study->type, error));

    /* An option before the command is passed over if it does not apply, unless it asks for a file.
     */
    for (size_t k = 0; k < study->given_count; k++) {
        if ((study->given[k].option->traits & MIS_OPTION_OUTPUT) != 0) {
            const char *name =
                mis_arena_format(&study->arena, "--%s", study->given[k].option->name);
            MIS_TRY(mis_option_find(study->type, name, true, &option, error));
        }
    }
    return MIS_OK;
}

mis_status mis_command_line_parse(size_t count, char *const *words, mis_study **study,
                                  mis_error *error)
{
    *study = calloc(1, sizeof **study);
    if (*study == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    bool options_ended = false;
    for (size_t at = 0; at < count; at++) {
        const char *word = words[at];
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1] != '\0') {
            MIS_TRY(read_option(*study, words, count, &at, error));
        } else {
            MIS_TRY((*study)->type != NULL ? read_operand(*study, word, error)
                                           : read_command(*study, word, error));
        }
    }
    return MIS_OK;
}

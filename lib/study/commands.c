/* The registry of commands, and the options that they share. */
#include "study/study.h"

#include "base/suggest.h"
#include "base/text.h"

#include <string.h>

extern const mis_study_type mis_verify_study, mis_exact_study, mis_run_study, mis_check_study,
    mis_sweep_study, mis_probe_study, mis_reproduce_study;

static const mis_study_type *const types[] = {
    &mis_verify_study, &mis_exact_study, &mis_run_study,       &mis_check_study,
    &mis_sweep_study,  &mis_probe_study, &mis_reproduce_study,
};

enum {
    OF_PROGRAM = MIS_OPTION_PRESENTS | MIS_OPTION_PROGRAM
};

/* These mean the same in each command that takes them. */
static const mis_option shared_options[] = {
    {"alpha", "A", "the chance that the whole run fails correct code (default 1e-6)",
     .kind = MIS_OPTION_NUMBER},
    {"strict", NULL, "exit with 3 if any check is undecided", .kind = MIS_OPTION_FLAG},
    {"junit", "FILE", "write the checks as JUnit XML", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OUTPUT | MIS_OPTION_PRESENTS},
    {"scheme", "A,B",
     "schemes: R1 R2 R3 N1 N2 N3, S1W1 to S3W5, N2_fixed, pDM, hDM, power, optimal",
     MIS_OPTION_TEXT, .traits = MIS_OPTION_REPEATS},
    {"estimator", "I|Z|self", "the mean of g given Z (the default), Z, or self-normalised",
     .kind = MIS_OPTION_CHOICE},
    {"replicates", "R", "how many estimates to simulate", MIS_OPTION_COUNT, .least = 1,
     .most = UINT64_C(1000000000000000)},
    {"set", "NAME=VALUE", "override a parameter of the case; repeatable", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_REPEATS},
    {0},
};

/* Every command takes these. */
static const mis_option common_options[] = {
    {"effort", "quick|default|thorough", "how much work to do", .kind = MIS_OPTION_CHOICE},
    {"seed", "S", "fixes the results (default 1)", MIS_OPTION_COUNT, .most = UINT64_MAX},
    {"threads", "T", "threads to use (default: all); results do not depend on it", MIS_OPTION_COUNT,
     MIS_OPTION_PRESENTS, 1, 1024},
    {"json", NULL, "write the rows as JSON", .traits = OF_PROGRAM},
    {"csv", NULL, "write the rows as CSV", .traits = OF_PROGRAM},
    {"out", "FOLDER", "where the report goes (default mislab-report)", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_FOLDER | MIS_OPTION_PRESENTS},
    {"plot-format", "svg,png,pdf", "formats of the report's figures", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_REPEATS | MIS_OPTION_PRESENTS},
    {"no-report", NULL, "write no report", .traits = MIS_OPTION_PRESENTS},
    {"checkpoint", "FILE", "keep finished work there, and carry on from it", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OUTPUT | OF_PROGRAM},
    {"quiet", NULL, "no progress and no remarks; errors are still told", .traits = OF_PROGRAM},
    {"help", NULL, "show this help", .traits = OF_PROGRAM},
    {"version", NULL, "show the version", .traits = OF_PROGRAM},
    {0},
};

const mis_command *mis_command_at(size_t index)
{
    return index < MIS_COUNT(types) ? &types[index]->command : NULL;
}

mis_status mis_study_type_find(const char *name, const mis_study_type **type, mis_error *error)
{
    mis_suggestion suggestion = {.typed = name};
    for (size_t k = 0; k < MIS_COUNT(types); k++) {
        if (strcmp(name, types[k]->command.name) == 0) {
            *type = types[k];
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, types[k]->command.name);
    }
    return MIS_FAIL(error, MIS_INVALID,
                    "unknown command \"%s\"; did you mean %s? See mislab --help", name,
                    suggestion.nearest);
}

const mis_option *mis_command_option(const mis_command *command, size_t index)
{
    const mis_study_type *type = (const mis_study_type *)command;
    const mis_option *const lists[] = {type != NULL ? type->options : NULL, shared_options,
                                       common_options};
    for (size_t k = 0; k < MIS_COUNT(lists); k++) {
        for (const mis_option *option = lists[k]; option != NULL && option->name != NULL;
             option++) {
            const bool applies = lists[k] != shared_options || type == NULL ||
                                 mis_text_has_word(type->takes, option->name);
            if (applies && index-- == 0) {
                return option;
            }
        }
    }
    return NULL;
}

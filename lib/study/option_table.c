/* The options that commands share, and the look-up of any option by its name. */
#include "study/study.h"

#include "base/suggest.h"
#include "base/text.h"
#include "oracle/certified/certified.h"

#include <ctype.h>
#include <string.h>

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
    {"scheme", "A,B", "which schemes, such as R2,N3, power, or one that the case defines",
     MIS_OPTION_TEXT, .traits = MIS_OPTION_REPEATS},
    {"schemes", "FILE", "add the schemes that are defined in this file", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_INPUT},
    {"estimator", "I|Z|self",
     "the mean of g with Z known (the default), Z itself, or self-normalised",
     .kind = MIS_OPTION_CHOICE},
    {"replicates", "R", "how many independent estimates to simulate", MIS_OPTION_COUNT, .least = 1,
     .most = UINT64_C(1000000000000000)},
    {"set", "NAME=VALUE", "override a parameter of the case; repeatable", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_REPEATS},
    {"certify", NULL, "give rigorous bounds, and decide claims by them; one dimension only",
     .kind = MIS_OPTION_FLAG},
    {0},
};

/* Every command takes these. */
static const mis_option common_options[] = {
    {"effort", "quick|default|thorough", "how much work to do; more work decides more",
     .kind = MIS_OPTION_CHOICE},
    {"seed", "S", "the seed of the random numbers (default 1)", MIS_OPTION_COUNT,
     .most = UINT64_MAX},
    {"threads", "T", "threads to use (default: all); results do not depend on it", MIS_OPTION_COUNT,
     MIS_OPTION_PRESENTS, 1, 1024},
    {"json", NULL, "write the results as JSON", .traits = OF_PROGRAM},
    {"csv", NULL, "write the results as CSV", .traits = OF_PROGRAM},
    {"latex", NULL, "write the results as a LaTeX table, for the package booktabs",
     .traits = OF_PROGRAM},
    {"fields", "A,B", "write only these columns of the results, in this order", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_REPEATS | MIS_OPTION_PRESENTS},
    {"digits", "D", "significant digits, in text and LaTeX; with --certify, those to prove",
     MIS_OPTION_COUNT, MIS_OPTION_PRESENTS, 1, MIS_MOST_CERTIFIED_DIGITS},
    {"out", "FOLDER", "write a page and figures there (default mislab-report)", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_FOLDER | MIS_OPTION_PRESENTS},
    {"plot-format", "svg,png,pdf,tex", "formats of the report's figures", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_REPEATS | MIS_OPTION_PRESENTS},
    {"figure", "KEY=VALUE",
     "width, height, font-size, title, xlabel, xscale, xrange, and those for y", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_REPEATS | MIS_OPTION_PRESENTS},
    {"no-report", NULL, "write no report", .traits = MIS_OPTION_PRESENTS},
    {"checkpoint", "FILE", "save finished work there, and resume from it", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OUTPUT | OF_PROGRAM},
    {"quiet", NULL, "show no progress and no remarks, but still show errors", .traits = OF_PROGRAM},
    {"help", NULL, "show this help", .traits = OF_PROGRAM},
    {"version", NULL, "show the version", .traits = OF_PROGRAM},
    {0},
};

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

const char *mis_option_dashes(const mis_option *option)
{
    return (option->traits & MIS_OPTION_OPERAND) != 0 ? ""
           : isupper((uint8_t)option->name[0])        ? "-"
                                                      : "--";
}

mis_status mis_option_find(const mis_study_type *type, const char *name, bool dashed,
                           const mis_option **found, mis_error *error)
{
    const char *bare = dashed ? name + strspn(name, "-") : name;
    const uint32_t unfit = dashed ? MIS_OPTION_OPERAND : MIS_OPTION_PROGRAM;
    mis_suggestion suggestion = {.typed = bare};
    const char *dashes = "";
    const mis_command *command = (const mis_command *)type;
    for (size_t k = 0; (*found = mis_command_option(command, k)) != NULL; k++) {
        const char *own = dashed ? mis_option_dashes(*found) : "";
        if (((*found)->traits & unfit) != 0) {
            continue;
        }
        if (mis_name_is_spelled(bare, (*found)->name) && strlen(own) == (size_t)(bare - name)) {
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, (*found)->name);
        dashes = suggestion.nearest == (*found)->name ? own : dashes;
    }
    if (type != NULL && mis_option_find(NULL, name, dashed, found, NULL) == MIS_OK) {
        return MIS_FAIL(error, MIS_INVALID, "%s does not apply to %s", name, command->name);
    }
    return MIS_FAIL(error, MIS_INVALID, "unknown option %s; did you mean %s%s?", name, dashes,
                    suggestion.nearest);
}

/* mislab probe: the search for a counterexample. */
#include "reports/page/probe.h"
#include "base/file.h"
#include "base/hash.h"
#include "verify/invocation.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_STEM = 80
};

static const char default_counts[] = "2..6";

static size_t read_whole(const char **at)
{
    char *end = NULL;
    const size_t number = isdigit((unsigned char)**at) ? strtoul(*at, &end, 10) : 0;
    *at = end != NULL ? end : *at;
    return number;
}

/* Numbers and ranges, with commas between. They are taken in rising order, each once. */
static mis_status read_counts(mis_arena *arena, const char *text, mis_probe_options *options,
                              mis_error *error)
{
    bool wanted[MIS_PROBE_MAX_PROPOSALS + 1] = {false};
    for (const char *at = text;; at++) {
        const size_t first = read_whole(&at);
        size_t last = first;
        if (strncmp(at, "..", 2) == 0) {
            at += 2;
            last = read_whole(&at);
        }
        if (first == 0 || last < first || (*at != ',' && *at != '\0')) {
            return MIS_FAIL(error, MIS_INVALID,
                            "-N takes a number from 1, a rising range such as 2..10, or a list "
                            "such as 2,4,8; not \"%.100s\"",
                            text);
        }
        if (last > MIS_PROBE_MAX_PROPOSALS) {
            return MIS_FAIL(error, MIS_LIMIT, "-N %.100s: a probe takes at most %d proposals", text,
                            MIS_PROBE_MAX_PROPOSALS);
        }
        for (size_t count = first; count <= last; count++) {
            wanted[count] = true;
        }
        if (*at == '\0') {
            break;
        }
    }
    size_t *counts = MIS_NEW(arena, size_t, MIS_PROBE_MAX_PROPOSALS);
    for (size_t count = 1; counts != NULL && count <= MIS_PROBE_MAX_PROPOSALS; count++) {
        if (wanted[count]) {
            counts[options->count++] = count;
        }
    }
    options->proposal_counts = counts;
    return counts == NULL ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* It is a formula, because a height is as often 1/100 as 0.01. */
static mis_status read_floor(mis_invocation *invocation, double *floor, mis_error *error)
{
    const char *text = mis_option_text(invocation, "--floor");
    const mis_formula *formula = NULL;
    mis_constant constant = {0};
    if (text != NULL) {
        MIS_TRY(mis_formula_parse(&invocation->arena, text, (mis_origin){.file = "--floor"},
                                  &formula, error));
        MIS_TRY(
            mis_formula_constant(&invocation->arena, formula, &(mis_scope){0}, &constant, error));
    }
    *floor = constant.value;
    return MIS_OK;
}

static mis_status read_options(mis_invocation *invocation, mis_probe_options *options,
                               mis_error *error)
{
    *options = (mis_probe_options){
        .claim = invocation->operands[0],
        .family = mis_option_text(invocation, "--family"),
        .nonnegative = mis_option_text(invocation, "--nonnegative") != NULL,
        .distinct = mis_option_text(invocation, "--distinct") != NULL,
        .partition = mis_option_text(invocation, "--partition"),
        .effort = invocation->effort,
        .seed = invocation->seed,
    };
    uint64_t cells = 0;
    MIS_TRY(mis_option_count(invocation, "--cells", 1, MIS_PROBE_MAX_CELLS, &cells, error));
    options->cells = cells;
    MIS_TRY(read_floor(invocation, &options->floor, error));
    const char *counts = mis_option_text(invocation, "-N");
    if (counts == NULL && options->partition != NULL) {
        return MIS_OK;
    }
    return read_counts(&invocation->arena, counts != NULL ? counts : default_counts, options,
                       error);
}

/* The claim in words that a file name can hold: R2 >= 0.8*N3 is R2-ge-0.8-times-N3. */
static const char *stem_of(mis_arena *arena, const char *claim)
{
    static const char *const words[][2] = {
        {">=", "ge"},  {"<=", "le"},   {"==", "eq"},   {"!=", "ne"},  {">", "gt"}, {"<", "lt"},
        {"+", "plus"}, {"-", "minus"}, {"*", "times"}, {"/", "over"}, {"^", "to"},
    };
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.";
    const char *stem = "";
    bool ambiguous = false;
    for (const char *at = claim; *at != '\0' && strlen(stem) < LONGEST_STEM;) {
        size_t length = strspn(at, plain);
        const char *word = length > 0 ? mis_arena_format(arena, "%.*s", (int)length, at) : NULL;
        for (size_t k = 0; word == NULL && k < MIS_COUNT(words); k++) {
            length = strlen(words[k][0]);
            word = strncmp(at, words[k][0], length) == 0 ? words[k][1] : NULL;
        }
        if (word != NULL) {
            const char *joint = *stem != '\0' ? "-" : *word == '.' ? "0" : "";
            stem = mis_arena_format(arena, "%s%s%.*s", stem, joint, LONGEST_STEM, word);
        }
        ambiguous = ambiguous || (word == NULL && *at != ' ');
        at += word != NULL ? length : 1;
    }
    if (ambiguous || strlen(stem) >= LONGEST_STEM) {
        return mis_arena_format(arena, "%s-%04x", stem, (unsigned)(mis_hash_text(0, claim) >> 48));
    }
    return stem;
}

static mis_status save(mis_invocation *invocation, const char *folder, const char *family,
                       mis_probe_report *report, mis_error *error)
{
    mis_arena *arena = &invocation->arena;
    const char *stem = stem_of(arena, report->claim);
    const char **paths = MIS_NEW(arena, const char *, report->count);
    report->witnesses = paths;
    for (size_t k = 0; k < report->count && !arena->failed; k++) {
        const mis_probe_result *result = &report->results[k];
        if (!result->refuted) {
            continue;
        }
        paths[k] = mis_arena_format(
            arena, "%s%s%s-at-%zu%s%s.yaml", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
            stem, result->proposal_count, family != NULL ? "-" : "", family != NULL ? family : "");
        if (invocation->writes && !arena->failed) {
            MIS_TRY(mis_folder_make(folder, error));
            MIS_TRY(mis_file_write(paths[k], result->case_text, error));
        }
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status give(mis_invocation *invocation, const mis_probe_report *report, mis_error *error)
{
    bool refuted = false;
    for (size_t k = 0; k < report->count; k++) {
        refuted = refuted || report->results[k].refuted;
    }
    const bool expected = mis_option_text(invocation, "--expect") != NULL;
    mis_invocation_exit(invocation, refuted == expected ? MIS_EXIT_DONE : MIS_EXIT_FAILED);

    mis_rows rows = {0};
    mis_probe_rows(&rows, report);
    const mis_status status = mis_invocation_print(invocation, &rows, error);
    mis_rows_clear(&rows);
    MIS_TRY(status);
    mis_invocation_remark(invocation, "%s", mis_probe_summary(&invocation->arena, report));
    if (!invocation->reports) {
        return MIS_OK;
    }
    mis_page page = {0};
    mis_page_probe(&page, report);
    return mis_invocation_report(invocation, "Search for a counterexample", &page, error);
}

static mis_status run(mis_invocation *invocation, mis_error *error)
{
    mis_probe_options options;
    size_t expectation = 0;
    MIS_TRY(read_options(invocation, &options, error));
    MIS_TRY(mis_option_choice(invocation, "--expect", &expectation, error));
    const char *folder = mis_option_text(invocation, "--save");
    if (folder != NULL && *folder == '\0') {
        return MIS_FAIL(error, MIS_INVALID, "--save needs the name of a folder");
    }
    if (folder != NULL && invocation->writes) {
        MIS_TRY(mis_folder_make(folder, error));
    }
    mis_probe_report report = {.claim = options.claim};
    MIS_TRY(mis_probe_run(&invocation->arena, &options, invocation->executor, &report.results,
                          &report.count, error));
    MIS_TRY(save(invocation, folder != NULL ? folder : invocation->folder, options.family, &report,
                 error));
    return give(invocation, &report, error);
}

static const mis_option own_options[] = {
    {"-N", "N", "how many proposals: 6, a range 2..10, or a list 2,4,8 (default 2..6)"},
    {"--family", "steps|normal|student_t", "the densities to search (default steps)"},
    {"--cells", "M", "cells of the steps, or bumps of a smooth integrand (default: several)"},
    {"--nonnegative", NULL, "search only integrands that are nowhere negative"},
    {"--floor", "F", "the least height of a step proposal (default 1e-6)"},
    {"--distinct", NULL, "let no two proposals be the same"},
    {"--partition", "SUBSETS", "for pDM: subsets such as 1,2/3,4, or a number of random subsets"},
    {"--save", "FOLDER", "where the witnesses go (default: the report's folder)"},
    {"--expect", "refuted", "swap the exit codes 0 and 1"},
    {0},
};

const mis_command mis_command_probe = {
    .name = "probe",
    .operands = "CLAIM",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Search for a counterexample to a claim about the variances",
    .example = "mislab probe 'R2 >= N3' -N 6",
    .options = own_options,
    .reports = true,
    .run = run,
};

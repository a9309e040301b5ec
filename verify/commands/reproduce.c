/* mislab reproduce: the papers' experiments, rerun beside their published figures. */
#include "reports/page/reproduce.h"
#include "base/suggest.h"
#include "verify/cases.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* From the simplest to the largest. Each is a file in the shipped cases' folder `experiments`. */
static const char *const shipped[] = {
    "running-example", "partial-dm", "heretical-1",           "heretical-2",
    "adaptive",        "banana",     "generalized-gaussians",
};

typedef struct {
    mis_experiment *items;
    size_t count;
} selection;

static mis_status add_file(const char *path, selection *chosen, mis_error *error)
{
    return mis_experiment_read(path, &chosen->items[chosen->count++], error);
}

static mis_status add_shipped(mis_arena *arena, const char *name, selection *chosen,
                              mis_error *error)
{
    const char *folder = NULL;
    MIS_TRY(mis_cases_folder(arena, &folder, error));
    return add_file(mis_arena_format(arena, "%s/experiments/%s.experiment", folder, name), chosen,
                    error);
}

static mis_status add_operand(mis_arena *arena, const char *operand, selection *chosen,
                              mis_error *error)
{
    const bool all = strcasecmp(operand, "all") == 0;
    const size_t before = chosen->count;
    mis_suggestion suggestion = {.typed = operand};
    mis_suggestion_offer(&suggestion, "all");
    for (size_t k = 0; k < MIS_COUNT(shipped); k++) {
        if (all || strcasecmp(operand, shipped[k]) == 0) {
            MIS_TRY(add_shipped(arena, shipped[k], chosen, error));
        }
        mis_suggestion_offer(&suggestion, shipped[k]);
    }
    if (chosen->count > before) {
        return MIS_OK;
    }
    struct stat found;
    if (strpbrk(operand, "/.") != NULL || stat(operand, &found) == 0) {
        return add_file(operand, chosen, error);
    }
    return MIS_FAIL(error, MIS_INVALID,
                    "there is no experiment \"%s\"; did you mean %s? `mislab reproduce` lists them",
                    operand, suggestion.nearest);
}

static mis_status list(mis_invocation *invocation, const selection *chosen, mis_error *error)
{
    mis_rows rows = {0};
    mis_rows_columns(&rows, "experiment title source");
    for (size_t k = 0; k < chosen->count; k++) {
        mis_rows_text(&rows, chosen->items[k].name);
        mis_rows_text(&rows, chosen->items[k].title);
        mis_rows_text(&rows, chosen->items[k].source);
    }
    const mis_status status = mis_invocation_print(invocation, &rows, error);
    mis_rows_clear(&rows);
    const char *folder = NULL;
    if (status == MIS_OK && mis_cases_folder(&invocation->arena, &folder, NULL) == MIS_OK) {
        mis_invocation_remark(invocation,
                              "Run one by its name, or `all`. To change one, copy it from "
                              "%s/experiments and give its path.",
                              folder);
    }
    return status;
}

static void tell(mis_invocation *invocation, const mis_experiment *experiment,
                 const mis_reproduced_part *results)
{
    mis_invocation_remark(invocation, "%s: %s", experiment->name, experiment->title);
    for (size_t k = 0; k < experiment->assumption_count; k++) {
        mis_invocation_remark(invocation, "  - %s", experiment->assumptions[k]);
    }
    for (size_t k = 0; k < experiment->part_count; k++) {
        const char *label = results[k].part->label;
        const char *summary = mis_part_summary(&invocation->arena, &results[k]);
        if (summary[0] != '\0') {
            mis_invocation_remark(invocation, "  %s%s%s", label, label[0] != '\0' ? ": " : "",
                                  summary);
        }
    }
}

static mis_status give(mis_invocation *invocation, const selection *chosen,
                       const mis_reproduced_part *const *results, mis_error *error)
{
    const bool assumptions = invocation->format != MIS_FORMAT_TEXT;
    mis_rows rows = {0};
    mis_experiment_columns(&rows, assumptions);
    for (size_t k = 0; k < chosen->count; k++) {
        mis_experiment_cells(&rows, assumptions, &chosen->items[k], results[k]);
    }
    const mis_status status = mis_invocation_print(invocation, &rows, error);
    mis_rows_clear(&rows);
    MIS_TRY(status);
    for (size_t k = 0; k < chosen->count; k++) {
        tell(invocation, &chosen->items[k], results[k]);
    }
    if (!invocation->reports) {
        return MIS_OK;
    }
    mis_page page = {0};
    mis_page_paragraph(&page,
                       "A published figure matches if it lies between low and high. That is a "
                       "%.0f%% band, which allows for our Monte Carlo error, for the paper's, and "
                       "for its rounding. A figure that differs is a finding, and not a failure.",
                       100 * MIS_BAND_CONFIDENCE);
    for (size_t k = 0; k < chosen->count; k++) {
        mis_page_experiment(&page, &chosen->items[k], results[k]);
    }
    return mis_invocation_report(invocation, "Experiments reproduced", &page, error);
}

static mis_status choose_and_run(mis_invocation *invocation, selection *chosen, mis_error *error)
{
    mis_arena *arena = &invocation->arena;
    if (invocation->operand_count == 0) {
        MIS_TRY(add_operand(arena, "all", chosen, error));
        return list(invocation, chosen, error);
    }
    if (invocation->replicates == 1 || invocation->replicates > MIS_EXPERIMENT_MOST_RUNS) {
        return MIS_FAIL(error, MIS_INVALID, "an experiment takes from 2 to %d replicates",
                        MIS_EXPERIMENT_MOST_RUNS);
    }
    for (size_t k = 0; k < invocation->operand_count; k++) {
        MIS_TRY(add_operand(arena, invocation->operands[k], chosen, error));
    }
    const mis_reproduced_part **results =
        MIS_NEW(arena, const mis_reproduced_part *, chosen->count);
    if (results == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_reproduce_options options = {
        .effort = invocation->effort, .runs = invocation->replicates, .seed = invocation->seed};
    for (size_t k = 0; k < chosen->count; k++) {
        MIS_TRY(mis_reproduce(arena, &chosen->items[k], &options, invocation->executor, &results[k],
                              error));
    }
    return give(invocation, chosen, results, error);
}

static mis_status run(mis_invocation *invocation, mis_error *error)
{
    const size_t most = (invocation->operand_count + 1) * MIS_COUNT(shipped);
    selection chosen = {.items = MIS_NEW(&invocation->arena, mis_experiment, most)};
    if (chosen.items == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_status status = choose_and_run(invocation, &chosen, error);
    for (size_t k = 0; k < chosen.count; k++) {
        mis_experiment_clear(&chosen.items[k]);
    }
    return status;
}

const mis_command mis_command_reproduce = {
    .name = "reproduce",
    .operands = "[NAME | all | FILE]...",
    .most_operands = SIZE_MAX,
    .summary = "Rerun a paper's experiment beside its published figures, or list the experiments",
    .example = "mislab reproduce partial-dm --effort quick",
    .takes = MIS_TAKES_REPLICATES,
    .reports = true,
    .run = run,
};

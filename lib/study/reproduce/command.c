/* reproduce: the papers' experiments, rerun beside their published figures. */
#include "base/suggest.h"
#include "study/locate.h"
#include "study/reproduce/reproduce.h"
#include "study/study.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

/* From the simplest to the largest. Each is a file in the shipped cases' folder `experiments`. */
static const char *const shipped[] = {
    "running-example", "partial-dm", "heretical-1",           "heretical-2",
    "adaptive",        "banana",     "generalized-gaussians",
};

static mis_status find_paths(mis_arena *arena, const char *name, mis_texts *paths, mis_error *error)
{
    const size_t before = paths->count;
    mis_suggestion suggestion = {.typed = name};
    mis_suggestion_offer(&suggestion, "all");
    for (size_t k = 0; k < MIS_COUNT(shipped); k++) {
        if (strcasecmp(name, "all") == 0 || strcasecmp(name, shipped[k]) == 0) {
            const char *folder = NULL;
            MIS_TRY(mis_cases_folder(arena, &folder, error));
            mis_texts_add(
                arena, paths,
                mis_arena_format(arena, "%s/experiments/%s.experiment", folder, shipped[k]));
        }
        mis_suggestion_offer(&suggestion, shipped[k]);
    }
    if (paths->count == before && (strpbrk(name, "/.") != NULL || access(name, F_OK) == 0)) {
        mis_texts_add(arena, paths, name);
    }
    if (paths->count == before && !arena->failed) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "there is no experiment \"%s\"; did you mean %s? `mislab reproduce` lists them", name,
            suggestion.nearest);
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status list(mis_study *study, const mis_experiment *experiments, size_t count,
                       mis_error *error)
{
    mis_rows *rows = &study->result.rows;
    mis_rows_clear(rows);
    mis_rows_columns(rows, "experiment title source");
    for (size_t k = 0; k < count; k++) {
        mis_rows_text(rows, experiments[k].name);
        mis_rows_text(rows, experiments[k].title);
        mis_rows_text(rows, experiments[k].source);
    }
    const char *folder = NULL;
    MIS_TRY(mis_cases_folder(&study->arena, &folder, error));
    mis_result_remark(&study->result,
                      "Run one by its name, or `all`. To change one, copy it from %s/experiments "
                      "and give its path.",
                      folder);
    return MIS_OK;
}

/* Every file is read before any is run. */
static mis_status read_and_run(mis_study *study, mis_texts paths, mis_experiment *experiments,
                               mis_error *error)
{
    for (size_t k = 0; k < paths.count; k++) {
        MIS_TRY(mis_experiment_read(paths.items[k], &experiments[k], error));
    }
    if (!mis_study_has(study, "experiment")) {
        return list(study, experiments, paths.count, error);
    }
    if (study->replicates == 1 || study->replicates > MIS_EXPERIMENT_MOST_RUNS) {
        return MIS_FAIL(error, MIS_INVALID, "an experiment takes from 2 to %d replicates",
                        MIS_EXPERIMENT_MOST_RUNS);
    }
    for (size_t k = 0; k < paths.count; k++) {
        const mis_reproduced_part *results = NULL;
        MIS_TRY(mis_reproduce(study, &experiments[k], &results, error));
        mis_reproduced_add(&experiments[k], results, &study->result);
    }
    return MIS_OK;
}

static mis_status prepare(mis_study *study, mis_outputs *outputs, mis_error *error)
{
    (void)outputs;
    (void)error;
    study->reports = study->reports && mis_study_has(study, "experiment");
    return MIS_OK;
}

static mis_status run(mis_study *study, mis_error *error)
{
    const mis_texts names = mis_study_texts(study, "experiment", "");
    mis_texts paths = {0};
    for (size_t k = 0; k < names.count || k == 0; k++) {
        MIS_TRY(find_paths(&study->arena, names.count > 0 ? names.items[k] : "all", &paths, error));
    }
    mis_experiment *experiments = MIS_NEW(&study->arena, mis_experiment, paths.count);
    if (experiments == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_status status = read_and_run(study, paths, experiments, error);
    for (size_t k = 0; k < paths.count; k++) {
        mis_experiment_clear(&experiments[k]);
    }
    return status;
}

static const mis_option own_options[] = {
    {"experiment", "NAME", "a shipped experiment, all of them, or a file", MIS_OPTION_TEXT,
     .traits = MIS_OPTION_OPERAND | MIS_OPTION_REPEATS | MIS_OPTION_INPUT},
    {0},
};

const mis_study_type mis_reproduce_study = {
    .command = {"reproduce", "[NAME | all | FILE]...",
                "Rerun a paper's experiment beside its published figures, or list the experiments",
                "mislab reproduce partial-dm --effort quick",
                "experiment quantity published ours low high verdict runs reason assumptions"},
    .options = own_options,
    .takes = "replicates",
    .reports = true,
    .prepare = prepare,
    .run = run,
};

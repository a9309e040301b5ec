/* verify: the engine against the oracle, the theorems, and each case's own claims. */
#include "base/file.h"
#include "study/locate.h"
#include "study/verify/verify.h"

#include <inttypes.h>

/* The run's own options, with the case's share of the false-alarm rate in place of the whole. */
static const char *replay_command(mis_study *study, const char *path, double alpha)
{
    static const char *const kept[] = {"scheme", "estimator", "replicates", "effort"};
    mis_arena *arena = &study->arena;
    const char *command =
        mis_arena_format(arena, "mislab verify %s --seed %" PRIu64 " --alpha %.17g",
                         mis_shell_word(arena, path), study->seed, alpha);
    for (size_t k = 0; k < MIS_COUNT(kept); k++) {
        const mis_texts values = mis_study_texts(study, kept[k], "");
        for (size_t j = 0; j < values.count; j++) {
            command = mis_arena_format(arena, "%s --%s %s", command, kept[k],
                                       mis_shell_word(arena, values.items[j]));
        }
    }
    return mis_study_has(study, "certify") ? mis_arena_format(arena, "%s --certify", command)
                                           : command;
}

/* Even with --no-report: a generated case that fails exists nowhere else. */
static void save_failure(mis_study *study, const mis_verified_case *verified, double alpha)
{
    mis_arena *arena = &study->arena;
    const char *folder = mis_arena_format(arena, "%s/failed", study->folder);
    const char *path = mis_arena_format(arena, "%s/%s.yaml", folder, verified->name);
    const char *command = replay_command(study, path, alpha);
    mis_buffer text = {0};
    mis_buffer_format(&text, "# Replay with: ");
    for (const char *at = command; *at != '\0'; at++) {
        mis_buffer_append(&text, (uint8_t)*at < ' ' ? " " : at, 1); /* a comment is one line */
    }
    mis_buffer_format(&text, "\n%s", verified->text);
    mis_error fault;
    if (arena->failed || text.failed) {
        arena->failed = true;
    } else if (mis_folder_make(folder, &fault) != MIS_OK ||
               mis_file_write(path, mis_buffer_text(&text), &fault) != MIS_OK) {
        mis_result_error(&study->result, "%s", fault.message);
    } else {
        mis_result_remark(&study->result, "Saved a failing case. Replay it with: %s", command);
    }
    mis_buffer_clear(&text);
}

static mis_status prepare(mis_study *study, mis_outputs *outputs, mis_error *error)
{
    if (mis_study_has(study, "random")) {
        return mis_outputs_add_pattern(outputs, "a failing case", study->folder,
                                       "failed/random-*.yaml", error);
    }
    const char *shipped = NULL;
    MIS_TRY(study->cases.count == 0 ? mis_cases_folder(&study->arena, &shipped, error) : MIS_OK);
    return shipped != NULL ? mis_cases_locate(&study->arena, shipped, true, &study->cases, error)
                           : MIS_OK;
}

static void add_results(mis_study *study, const mis_verification *verification)
{
    for (size_t k = 0; k < verification->case_count; k++) {
        const bool generated = k >= study->cases.count;
        if (!generated && verification->cases[k].remark != NULL) {
            mis_result_remark(&study->result, "%s", verification->cases[k].remark);
        }
        mis_study_add_verdicts(study, &verification->cases[k]);
    }
    mis_study_sum_up_verdicts(study, verification->alpha);
    for (size_t k = study->cases.count;
         study->writes && study->folder != NULL && k < verification->case_count; k++) {
        const mis_verified_case *verified = &verification->cases[k];
        if (verified->error != NULL || mis_checks_overall(&verified->checks) == MIS_VERDICT_FAIL) {
            save_failure(study, verified, verification->case_alpha);
        }
    }
}

static mis_status run(mis_study *study, mis_error *error)
{
    mis_verification verification = {.study = study};
    MIS_TRY(mis_study_alpha(study, &verification.alpha, error));
    MIS_TRY(mis_study_key(study, &verification.key, error));
    const mis_status status = mis_verify(&verification, error);
    if (status == MIS_OK) {
        add_results(study, &verification);
    }
    mis_arena_clear(&verification.arena);
    return status;
}

static const mis_option own_options[] = {
    MIS_CASE_OPERAND(MIS_OPTION_REPEATS),
    {"random", "K", "verify K generated cases, and save any that fails", MIS_OPTION_COUNT,
     .least = 1, .most = MIS_MOST_CASES},
    {0},
};

const mis_study_type mis_verify_study = {
    .command =
        {"verify", "[CASE or FOLDER]...",
         "Test mislab's simulations, the theorems and each case's claims against exact values",
         "mislab verify my-cases/ --junit checks.xml", MIS_CHECK_COLUMNS},
    .options = own_options,
    .takes = "alpha strict junit scheme schemes estimator replicates set certify",
    .reports = true,
    .prepare = prepare,
    .run = run,
};

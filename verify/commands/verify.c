/* mislab verify: the engine against the oracle, the theorems, and each case's own claims. */
#include "reports/page/verify.h"
#include "base/file.h"
#include "reports/format/escape.h"
#include "verify/cases.h"
#include "verify/commands/verdicts.h"

#include <inttypes.h>

enum {
    MOST_GENERATED = 1000000
};

/* The run's own options, with the case's share of the false-alarm rate in place of the whole. */
static const char *replay_command(mis_invocation *invocation, const char *path, double alpha)
{
    static const char *const kept[] = {"--scheme", "--estimator", "--replicates", "--effort"};
    mis_arena *arena = &invocation->arena;
    const char *command =
        mis_arena_format(arena, "mislab verify %s --seed %" PRIu64 " --alpha %.17g",
                         mis_shell_word(arena, path), invocation->seed, alpha);
    for (size_t k = 0; k < MIS_COUNT(kept); k++) {
        const char *value = NULL;
        for (size_t j = 0; (value = mis_option_repeat(invocation, kept[k], j)) != NULL; j++) {
            command =
                mis_arena_format(arena, "%s %s %s", command, kept[k], mis_shell_word(arena, value));
        }
    }
    return command;
}

/* Even with --no-report: a generated case that fails exists nowhere else. */
static mis_status save_failures(mis_invocation *invocation, const mis_verification *verification,
                                mis_error *error)
{
    mis_arena *arena = &invocation->arena;
    const char *folder = mis_arena_format(arena, "%s/failed", invocation->folder);
    for (size_t k = 0; invocation->writes && k < verification->case_count; k++) {
        const mis_verified_case *verified = &verification->cases[k];
        if (verified->text == NULL || (!verified->failed && verified->error == NULL)) {
            continue;
        }
        const char *path = mis_arena_format(arena, "%s/%s.yaml", folder,
                                            mis_escape_file_name(arena, verified->name));
        const char *command = replay_command(invocation, path, verified->alpha);
        mis_buffer text = {0};
        mis_buffer_format(&text, "# Replay with: ");
        mis_escape_append(&text, MIS_ESCAPE_LINE, command);
        const char *contents =
            mis_arena_format(arena, "%s\n%s", mis_buffer_text(&text), verified->text);
        mis_buffer_clear(&text);
        MIS_TRY(mis_folder_make(folder, error));
        MIS_TRY(mis_file_write(path, contents, error));
        mis_invocation_remark(invocation, "Saved a failing case. Replay it with: %s", command);
    }
    return MIS_OK;
}

static mis_status read_options(mis_invocation *invocation, mis_verify_options *options,
                               mis_error *error)
{
    uint64_t generated = 0;
    mis_roster roster = {.settings = invocation->settings,
                         .setting_count = invocation->setting_count};
    MIS_TRY(mis_option_count(invocation, "--random", 1, MOST_GENERATED, &generated, error));
    if (generated == 0 || invocation->operand_count > 0) {
        MIS_TRY(mis_cases_roster(invocation, &roster, error));
    }
    *options = (mis_verify_options){
        .paths = roster.paths,
        .path_count = roster.path_count,
        .piped = roster.piped,
        .random_count = generated,
        .settings = roster.settings,
        .setting_count = roster.setting_count,
        .schemes = invocation->schemes,
        .scheme_count = invocation->scheme_count,
        .estimator_given = mis_option_text(invocation, "--estimator") != NULL,
        .estimator = invocation->estimator,
        .replicates = invocation->replicates,
        .effort = invocation->effort,
        .seed = invocation->seed,
    };
    return mis_verdicts_prepare(invocation, &options->alpha, error);
}

static mis_status give(mis_invocation *invocation, const mis_verify_options *options,
                       const mis_verification *verification, mis_error *error)
{
    MIS_TRY(mis_verdicts_give(invocation, verification->cases, verification->case_count,
                              verification->alpha, error));
    MIS_TRY(save_failures(invocation, verification, error));
    if (!invocation->reports) {
        return MIS_OK;
    }
    mis_page page = {0};
    mis_page_verification(&page, options, verification);
    return mis_invocation_report(invocation, "Verification", &page, error);
}

static mis_status run(mis_invocation *invocation, mis_error *error)
{
    mis_verify_options options;
    mis_verification *verification = NULL;
    MIS_TRY(read_options(invocation, &options, error));
    MIS_TRY(mis_verify(&options, invocation->executor, &verification, error));
    const mis_status status = give(invocation, &options, verification, error);
    mis_verification_free(verification);
    return status;
}

static const mis_option own_options[] = {
    {"--random", "K", "verify K generated cases, and save any that fails"},
    MIS_VERDICT_OPTIONS,
    {0},
};

const mis_command mis_command_verify = {
    .name = "verify",
    .operands = "[CASE or FOLDER]...",
    .most_operands = SIZE_MAX,
    .summary = "Check the engine against the oracle, the theorems and each case's claims",
    .example = "mislab verify my-cases/ --junit checks.xml",
    .options = own_options,
    .takes = MIS_TAKES_ALL,
    .reports = true,
    .run = run,
};

#include "study/verify/verify.h"

#include "base/context.h"
#include "base/threads.h"
#include "study/verify/generate.h"

#include <string.h>

/* Counts up to this are exact as doubles. */
static const uint64_t most_replicates = 1000000000000000;

/* The first case after the given number that suits the estimator. All but I need a target. */
static uint64_t generate_next(const mis_study *study, uint64_t number, mis_buffer *text)
{
    do {
        mis_buffer_clear(text);
        mis_generate_case(study->seed, ++number, text);
    } while (study->estimator != MIS_ESTIMATOR_I && !text->failed &&
             strstr(mis_buffer_text(text), "\ntarget:") == NULL);
    return number;
}

static mis_status list_cases(mis_verification *run, mis_error *error)
{
    const mis_study *study = run->study;
    uint64_t number = 0;
    for (size_t k = 0; k < run->case_count; k++) {
        mis_verified_case *verified = &run->cases[k];
        verified->checks.arena = &run->arena;
        if (k < study->cases.count) {
            verified->name = study->cases.entries[k].label;
            continue;
        }
        MIS_TRY(mis_cancel_check(error));
        mis_buffer text = {0};
        number = generate_next(study, number, &text);
        verified->name =
            mis_arena_format(&run->arena, "%s", mis_generate_name(study->seed, number).text);
        verified->text = mis_arena_take(&run->arena, &text);
    }
    return run->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* Every case gets the same share of the false-alarm rate, so none depends on its place. */
mis_status mis_verify(mis_verification *run, mis_error *error)
{
    const mis_study *study = run->study;
    run->case_count = study->cases.count + mis_study_count(study, "random", 0);
    run->case_alpha = run->alpha / (double)run->case_count;
    if (run->case_count > MIS_MOST_CASES) {
        return MIS_FAIL(error, MIS_LIMIT, "one run verifies at most %d cases", MIS_MOST_CASES);
    }
    if (study->replicates > most_replicates) {
        return MIS_FAIL(error, MIS_LIMIT, "a scheme gets at most %.0e replicates",
                        (double)most_replicates);
    }
    if (study->cases.setting_count > 0 && study->cases.count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "generated cases have no parameters to set");
    }
    run->cases = MIS_NEW(&run->arena, mis_verified_case, run->case_count);
    run->plans = MIS_NEW(&run->arena, mis_planned_case, run->case_count);
    MIS_TRY(run->arena.failed ? MIS_FAIL_MEMORY(error) : list_cases(run, error));
    MIS_TRY(mis_verify_plan(run, error));
    return mis_verify_sample(run, error);
}

mis_status mis_problem_verify(const mis_problem *problem, const mis_problem_verify_options *options,
                              mis_verdicts **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, problem != NULL && options != NULL);
    MIS_REQUIRE(error, options->schemes != NULL || options->scheme_count == 0);
    mis_case_entry entry = {problem->name, .problem = problem};
    mis_threads threads = mis_threads_make(options->threads);
    mis_study study = {.executor = options->threads > 1 ? &threads.executor : NULL,
                       .cases = {&entry, .count = 1},
                       .replicates = options->replicates,
                       .seed = options->seed};
    for (size_t k = 0; k < options->scheme_count; k++) {
        if (mis_problem_describe(problem, options->schemes[k]) == NULL) {
            return MIS_FAIL(error, MIS_INVALID, "there is no such scheme");
        }
        mis_scheme_list_add(&study.schemes, options->schemes[k]);
    }
    mis_verification run = {.study = &study};
    MIS_TRY(mis_alpha_choose(options->alpha, &run.alpha, error));
    mis_status status = mis_verify(&run, error);
    if (status == MIS_OK && run.cases->error != NULL) {
        status = MIS_FAIL(error, MIS_INVALID, "%s", run.cases->error);
    }
    mis_verdicts *verdicts = status == MIS_OK ? mis_verdicts_create() : NULL;
    for (size_t k = 0; verdicts != NULL && k < run.cases->checks.count; k++) {
        mis_checks_add(&verdicts->checks, &run.cases->checks.items[k]);
    }
    mis_arena_clear(&run.arena);
    return mis_verdicts_finish(verdicts, status, result, error);
}

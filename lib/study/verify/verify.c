#include "study/verify/verify.h"

#include "base/threads.h"
#include "study/verify/run.h"

#include <stdlib.h>

/* Counts up to this are exact as doubles. */
static const uint64_t most_replicates = 1000000000000000;

void mis_verification_free(mis_verification *verification)
{
    if (verification != NULL) {
        mis_arena_clear(&verification->arena);
        free(verification);
    }
}

/* Every case gets the same share of the false-alarm rate, so none depends on its place. */
static mis_status prepare(mis_verify_run *run, mis_error *error)
{
    mis_verification *result = run->result;
    const size_t count = run->options.cases.count + run->options.random_count;
    if (count > MIS_MOST_CASES || run->options.random_count > MIS_MOST_CASES) {
        return MIS_FAIL(error, MIS_LIMIT, "one run verifies at most %d cases", MIS_MOST_CASES);
    }
    if (run->options.replicates > most_replicates) {
        return MIS_FAIL(error, MIS_LIMIT, "a scheme gets at most %.0e replicates",
                        (double)most_replicates);
    }
    for (size_t k = 0; k < run->options.scheme_count; k++) {
        if (mis_scheme_describe(run->options.schemes[k]) == NULL) {
            return MIS_FAIL(error, MIS_INVALID, "there is no such scheme");
        }
    }
    MIS_TRY(mis_alpha_choose(run->options.alpha, &result->alpha, error));
    result->cases = MIS_NEW(&result->arena, mis_verified_case, count);
    run->plans = MIS_NEW(&run->arena, mis_planned_case, count);
    if (result->arena.failed || run->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    result->case_count = count;
    run->case_alpha = result->alpha / (double)count;
    for (size_t k = 0; k < count; k++) {
        result->cases[k].alpha = run->case_alpha;
        result->cases[k].checks.arena = &result->arena;
    }
    return MIS_OK;
}

static mis_status carry_out(mis_verify_run *run, mis_executor *executor, mis_error *error)
{
    MIS_TRY(prepare(run, error));
    MIS_TRY(mis_verify_load(run, error));
    MIS_TRY(mis_verify_plan(run, executor, error));
    MIS_TRY(mis_verify_sample(run, executor, error));
    for (size_t k = 0; k < run->result->case_count; k++) {
        mis_verified_case *result = &run->result->cases[k];
        result->failed = mis_checks_count(&result->checks, MIS_VERDICT_FAIL) > 0;
        result->undecided = result->error == NULL && !mis_checks_decide_spread(&result->checks);
    }
    return run->result->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_verify(const mis_verify_options *options, mis_executor *executor,
                      mis_verification **result, mis_error *error)
{
    *result = NULL;
    mis_verify_run run = {.options = *options, .result = calloc(1, sizeof *run.result)};
    if (run.result == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_status status = carry_out(&run, executor, error);
    mis_arena_clear(&run.arena);
    if (status == MIS_OK) {
        *result = run.result;
    } else {
        mis_verification_free(run.result);
    }
    return status;
}

mis_status mis_problem_verify(const mis_problem *problem, const mis_problem_verify_options *options,
                              mis_verdicts **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, problem != NULL && options != NULL);
    MIS_REQUIRE(error, options->schemes != NULL || options->scheme_count == 0);
    mis_case_entry entry = {problem->name, .problem = problem};
    const mis_verify_options whole = {.cases = {&entry, .count = 1},
                                      .schemes = options->schemes,
                                      .scheme_count = options->scheme_count,
                                      .replicates = options->replicates,
                                      .seed = options->seed,
                                      .alpha = options->alpha};
    mis_threads threads = mis_threads_make(options->threads);
    mis_verification *verification = NULL;
    MIS_TRY(
        mis_verify(&whole, options->threads > 1 ? &threads.executor : NULL, &verification, error));
    const mis_verified_case *verified = verification->cases;
    const mis_status status =
        verified->error != NULL ? MIS_FAIL(error, MIS_INVALID, "%s", verified->error) : MIS_OK;
    mis_verdicts *verdicts = mis_verdicts_create();
    for (size_t k = 0; verdicts != NULL && k < verified->checks.count; k++) {
        mis_checks_add(&verdicts->checks, &verified->checks.items[k]);
    }
    mis_verification_free(verification);
    return mis_verdicts_finish(verdicts, status, result, error);
}

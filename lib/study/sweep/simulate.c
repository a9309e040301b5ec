#include "study/sweep/simulate.h"

#include "study/run/run.h"

/* A sweep is many runs, so each gets this share of a lone run's replicates. */
enum {
    SHARE = 20,
    LEAST_REPLICATES = 500
};

static mis_status simulate(const mis_problem *problem, const mis_sweep_options *options,
                           const mis_run_facts *facts, mis_scheme scheme, mis_value *value,
                           mis_error *error)
{
    mis_run_options run = {
        .scheme = scheme, .seed = options->seed, .replicates = options->replicates};
    if (run.replicates == 0) {
        const uint64_t share = mis_run_default_replicates(problem, scheme, options->effort) / SHARE;
        run.replicates = share > LEAST_REPLICATES ? share : LEAST_REPLICATES;
    }
    mis_run_result result;
    MIS_TRY(mis_run(problem, facts, &run, NULL, &result, error));
    *value = result.has_variance ? (mis_value){.status = MIS_FINITE, .number = result.variance}
                                 : (mis_value){.reason = "too few replicates have an estimate"};
    return MIS_OK;
}

mis_status mis_sweep_simulate(const mis_problem *problem, const mis_sweep_options *options,
                              mis_buffer *record, mis_error *error)
{
    mis_arena arena = {0};
    mis_solutions solutions = {.arena = &arena};
    mis_reader reader = mis_reader_open(record);
    mis_status status = mis_solutions_read(&solutions, &reader, error);
    mis_run_facts facts;
    mis_error unprepared = {0};
    for (size_t k = 0, g = 0; k < solutions.count && status == MIS_OK; k++) {
        const mis_scheme scheme = solutions.items[k].scheme;
        if (scheme == solutions.items[0].scheme) {
            unprepared.status =
                mis_run_prepare(problem, g++, options->estimator, &facts, &unprepared);
        }
        mis_value value = {0};
        mis_error trouble = unprepared;
        if (scheme != MIS_N2_PRINTED &&
            (trouble.status != MIS_OK ||
             simulate(problem, options, &facts, scheme, &value, &trouble) != MIS_OK)) {
            value.reason = trouble.message;
        }
        mis_value_write(&value, record);
        status = trouble.status == MIS_NO_MEMORY ? MIS_FAIL_MEMORY(error) : MIS_OK;
    }
    mis_arena_clear(&arena);
    return status;
}

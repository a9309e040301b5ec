/* The public face of `run`. */
#include <mislab/engine.h>

#include "base/threads.h"
#include "study/run/run.h"

typedef struct {
    mis_run_sink sink;
    double *estimates;
} collector;

static mis_status collect(mis_run_sink *sink, uint64_t first, const mis_draws *draws,
                          mis_error *error)
{
    (void)error;
    double *estimates = ((collector *)sink)->estimates + first;
    const double unit = mis_number_to_double(draws->unit);
    for (size_t r = 0; r < draws->replicate_count; r++) {
        estimates[r] = draws->estimates[r] * unit;
    }
    return MIS_OK;
}

mis_status mis_simulate(const mis_problem *problem, const mis_simulation_options *options,
                        mis_simulation *result, mis_error *error)
{
    MIS_REQUIRE(error, problem != NULL && options != NULL && result != NULL);
    MIS_REQUIRE(error, mis_problem_describe(problem, options->scheme) != NULL);
    MIS_REQUIRE(error, (size_t)options->estimator <= MIS_ESTIMATOR_SELF);
    if (options->replicates == 1 || (options->replicates == 0 && options->estimates != NULL)) {
        return MIS_FAIL(error, MIS_INVALID, "ask for at least 2 replicates");
    }
    if (options->g >= problem->g_count) {
        return MIS_FAIL(error, MIS_INVALID,
                        "there is no g number %zu: they count from 0, and the problem has %zu",
                        options->g, problem->g_count);
    }
    collector sink = {{MIS_KEEP_ESTIMATES, collect}, options->estimates};
    const mis_run_options run = {
        .scheme = options->scheme,
        .seed = options->seed,
        .replicates = options->replicates,
        .sink = options->estimates != NULL ? &sink.sink : NULL,
    };
    mis_threads threads = mis_threads_make(options->threads > 0 ? options->threads : 1);
    mis_run_facts facts;
    mis_run_result found;
    MIS_TRY(mis_run_prepare(problem, options->g, options->estimator, &facts, error));
    MIS_TRY(mis_run(problem, &facts, &run, &threads.executor, &found, error));
    if (!found.has_variance) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "the run has no variance: %s", found.note);
    }
    *result = (mis_simulation){
        .replicates = found.replicates,
        .undefined = found.undefined,
        .mean = found.mean,
        .variance = found.variance,
        .ess = found.ess,
        .pareto_k = found.pareto_k,
        .target_evaluations = found.target_evaluations,
        .proposal_evaluations = found.proposal_evaluations,
    };
    return MIS_OK;
}

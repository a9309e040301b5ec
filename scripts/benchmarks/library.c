/* The library's own side of each comparison. Reading and binding the case are not timed. */
#include "bench.h"

#include "oracle/oracle.h"
#include "study/run/run.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    mis_case *source;
    mis_problem *problem;
    mis_scheme schemes[MIS_SCHEME_COUNT];
    size_t scheme_count;
    uint64_t replicates;
    mis_run_facts facts;
    bool enumerate;
    mis_error error;
} workload;

static void require(const workload *self, mis_status status)
{
    if (status != MIS_OK) {
        bench_fail(self->error.message);
    }
}

static void open_workload(workload *self, const char *path, char *schemes)
{
    require(self, mis_case_read(path, &self->source, &self->error));
    require(self, mis_case_bind(self->source, NULL, 0, &self->problem, &self->error));
    char *rest = NULL;
    for (const char *name = strtok_r(schemes, ",", &rest);
         name != NULL && self->scheme_count < MIS_SCHEME_COUNT; name = strtok_r(NULL, ",", &rest)) {
        require(self, mis_problem_find_scheme(self->problem, name,
                                              self->schemes + self->scheme_count++, &self->error));
    }
}

static double measure_and_close(workload *self, bench_round *round)
{
    const double rate = bench_rate(round, self);
    mis_problem_free(self->problem);
    mis_case_free(self->source);
    return rate;
}

static double engine_round(void *state)
{
    workload *self = state;
    const mis_run_options options = {
        .scheme = self->schemes[0], .seed = 1, .replicates = self->replicates};
    mis_run_result result;
    require(self, mis_run(self->problem, &self->facts, &options, NULL, &result, &self->error));
    return result.target_evaluations * (double)result.replicates;
}

double bench_engine(char *const *arguments)
{
    workload self = {.replicates = strtoull(arguments[2], NULL, 10),
                     .facts = {.has_normaliser = true, .normaliser = mis_number_from_double(1)}};
    open_workload(&self, arguments[0], arguments[1]);
    return measure_and_close(&self, engine_round);
}

static double oracle_round(void *state)
{
    workload *self = state;
    mis_oracle *oracle = NULL;
    require(self, mis_oracle_create(self->problem, 0, MIS_ESTIMATOR_I, &oracle, &self->error));
    if (self->enumerate) {
        mis_oracle_force(oracle, MIS_METHOD_ENUMERATION);
    }
    for (size_t k = 0; k < self->scheme_count; k++) {
        mis_exact exact;
        require(self, mis_oracle_solve(oracle, self->schemes[k], &exact, &self->error));
        if (exact.variance.status != MIS_FINITE) {
            bench_fail(exact.variance.reason);
        }
    }
    mis_oracle_free(oracle);
    return 1;
}

double bench_oracle(char *const *arguments)
{
    workload self = {.enumerate = strcmp(arguments[2], "enumerate") == 0};
    open_workload(&self, arguments[0], arguments[1]);
    return measure_and_close(&self, oracle_round);
}

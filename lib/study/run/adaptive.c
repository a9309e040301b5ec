/* run, for methods that change as they run. */
#include "study/run/command.h"

#include "adaptive/adaptation.h"
#include "adaptive/denominator.h"
#include "adaptive/mover.h"
#include "study/run/adapt.h"

#include <math.h>

enum {
    MOST_PATHS = 24,
    MOST_STEPS = 100
};

/* The case's own denominator, or the one that a scheme of --scheme stands for. */
typedef struct {
    const char *name;
    mis_adaptive_settings settings;
    mis_adapt_result result;
} variant;

/* A location against the iteration in one dimension, and in the first two axes in more. */
static void add_step(const mis_adaptation *run, const variant *self, mis_rows *rows)
{
    const mis_population *population = &run->population;
    const size_t dimension = population->dimension;
    const size_t count = (size_t)fmin((double)population->count, MOST_PATHS);
    for (size_t k = 0; k < count; k++) {
        const size_t j = k * population->count / count;
        mis_rows_text(rows, self->name);
        mis_rows_count(rows, k + 1);
        for (size_t side = 0; side < 2; side++) {
            const size_t axis = dimension == 1 ? 0 : side;
            const bool time = dimension == 1 && side == 0;
            mis_rows_double(rows, time ? (double)run->iteration
                                       : population->locations[j * dimension + axis]);
            mis_rows_double(rows, time ? 0
                                       : sqrt(mis_location_scale_entry(
                                             &population->location_scales[j], axis, axis)));
        }
    }
}

/* Runs the first replicate again, and follows its proposals. */
static mis_status add_paths(const mis_runner *runner, const variant *self, mis_error *error)
{
    mis_rows *rows =
        mis_result_table(&runner->study->result, "paths", "scheme proposal x x_scale y y_scale");
    const mis_replicate first = {.seed = runner->study->seed, .functions = MIS_OF_NOTHING};
    const size_t iterations = self->settings.iterations;
    mis_adaptation *run = NULL;
    mis_status status =
        mis_adaptation_create(runner->problem, &self->settings, &first, &run, error);
    for (size_t steps = 0; status == MIS_OK; status = mis_adaptation_step(run, error)) {
        if (run->iteration * MOST_STEPS >= steps * iterations) {
            add_step(run, self, rows);
            steps++;
        }
        if (run->iteration == iterations) {
            break;
        }
    }
    mis_adaptation_free(run);
    return status;
}

static void add_errors(const mis_runner *runner, const variant *self, size_t g)
{
    const mis_estimator estimator = runner->study->estimator;
    const mis_adapt_estimate *estimate = &self->result.estimates[g];
    mis_rows *rows = mis_result_table(&runner->study->result, "errors",
                                      "g estimator measure scheme iteration error");
    for (size_t mark = 0; mark < self->result.mark_count; mark++) {
        mis_rows_text(rows, mis_g_text(runner->problem, estimator, runner->first_g + g));
        mis_rows_text(rows, mis_estimator_name(estimator));
        mis_rows_text(rows, estimate->run.has_mse ? "MSE" : "variance");
        mis_rows_text(rows, self->name);
        mis_rows_count(rows, self->result.marks[mark]);
        mis_rows_number(rows, estimate->errors[mark]);
    }
}

/* How often each number of subsets was chosen. Gives the median. */
static size_t add_subsets(const mis_runner *runner, const mis_adapt_result *result, bool listed)
{
    mis_rows *rows = mis_result_table(&runner->study->result, "subsets", "subsets share");
    const uint64_t replicates = result->estimates->run.replicates;
    size_t subsets = runner->problem->proposal_count;
    size_t median = subsets;
    for (uint64_t level = 0, seen = 0; subsets > 0;
         level++, subsets = subsets > 1 ? (subsets + 1) / 2 : 0) {
        median = 2 * seen < replicates ? subsets : median;
        seen += result->stopped[level];
        if (listed) {
            mis_rows_count(rows, subsets);
            mis_rows_double(rows, (double)result->stopped[level] / (double)replicates);
        }
    }
    return median;
}

static void add_row(const mis_runner *runner, const mis_run_facts *facts, const variant *self,
                    size_t g)
{
    mis_study *study = runner->study;
    mis_rows *rows = &study->result.rows;
    const mis_run_result *run = &self->result.estimates[g].run;
    mis_runner_add_row(runner, &facts[g], self->name, run);
    if (runner->problem->adaptive_count > 0) {
        mis_rows_text(rows, self->settings.method->name);
        mis_rows_text(rows, self->settings.mover->name);
        mis_rows_text(rows, self->settings.denominator->name);
        mis_rows_count(rows, self->settings.iterations);
        add_errors(runner, self, g);
    } else {
        mis_rows_count(rows, add_subsets(runner, &self->result, g == 0));
    }
    /* What a run had to survive is told as a remark too, for those who read only the numbers. */
    if (g == 0 && run->note[0] != '\0' &&
        (mis_study_has(study, "json") || mis_study_has(study, "csv"))) {
        mis_result_remark(&study->result, "%s: %s", self->name, run->note);
    }
}

static mis_status choose_variant(const mis_runner *runner, size_t k, variant *self,
                                 mis_error *error)
{
    const mis_study *study = runner->study;
    const mis_problem *problem = runner->problem;
    if (!mis_study_has(study, "settle")) {
        MIS_TRY(mis_adaptive_read(problem, &self->settings, error));
        if (study->schemes.count > 0) {
            MIS_TRY(
                mis_adaptive_use_scheme(problem, study->schemes.items[k], &self->settings, error));
        }
        self->name = self->settings.denominator->pooled
                         ? self->settings.denominator->name
                         : mis_scheme_name(mis_denominator_scheme(&self->settings));
        return MIS_OK;
    }
    if (mis_study_number(study, "settle", 0) < 0) {
        return MIS_FAIL(error, MIS_INVALID, "--settle takes a relative change, such as 0.01");
    }
    if (problem->adaptive_count > 0) {
        return MIS_FAIL(error, MIS_INVALID, "--settle is for a case that is not adaptive");
    }
    if (study->schemes.count > 0 && study->schemes.items[k] != MIS_PDM) {
        return MIS_FAIL(error, MIS_INVALID, "--settle runs pDM, and no other scheme");
    }
    self->name = mis_scheme_name(MIS_PDM);
    return MIS_OK;
}

mis_status mis_runner_adapt(mis_runner *runner, mis_error *error)
{
    mis_study *study = runner->study;
    const mis_problem *problem = runner->problem;
    const bool adaptive = problem->adaptive_count > 0;
    const size_t count = study->schemes.count > 0 ? study->schemes.count : 1;
    variant *variants = MIS_NEW(&study->arena, variant, count);
    mis_run_facts *facts = MIS_NEW(&study->arena, mis_run_facts, runner->g_count);
    if (variants == NULL || facts == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(choose_variant(runner, k, &variants[k], error));
    }
    const size_t blocks =
        adaptive ? variants->settings.iterations * variants->settings.samples : problem->blocks;
    MIS_TRY(mis_runner_open(runner, count, blocks, runner->problem->proposal_count, error));
    for (size_t g = 0; g < runner->g_count; g++) {
        MIS_TRY(mis_run_prepare(problem, runner->first_g + g, study->estimator, &facts[g], error));
    }
    for (size_t k = 0; k < count; k++) {
        const mis_adapt_options options = {.settings = adaptive ? &variants[k].settings : NULL,
                                           .tolerance = mis_study_number(study, "settle", 0),
                                           .seed = study->seed,
                                           .replicates = study->replicates,
                                           .effort = study->effort,
                                           .trace =
                                               mis_study_has(study, "out") ||
                                               study->default_folder == NULL, /* on every rank */
                                           .sink = runner->data.wanted ? &runner->data.sink : NULL};
        MIS_TRY(mis_adapt(&study->arena, problem, runner->g_count, facts, &options, study->executor,
                          &variants[k].result, error));
        MIS_TRY(adaptive && study->draws ? add_paths(runner, &variants[k], error) : MIS_OK);
    }
    mis_rows_clear(&study->result.rows);
    mis_rows_columns(&study->result.rows, MIS_RUN_COLUMNS " %s",
                     adaptive ? "method move denominator iterations" : "subsets");
    for (size_t g = 0; g < runner->g_count; g++) {
        for (size_t k = 0; k < count; k++) {
            add_row(runner, facts, &variants[k], g);
        }
    }
    return MIS_OK;
}

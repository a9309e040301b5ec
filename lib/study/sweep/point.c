/* The oracle and the engine at each point of a sweep. The case is bound afresh for each. */
#include "study/sweep/sweep.h"

#include "base/context.h"
#include "study/run/run.h"

#include <math.h>

/* A sweep is many runs, so each gets this share of a lone run's replicates. */
enum {
    SHARE = 20,
    LEAST_REPLICATES = 500
};

mis_status mis_sweep_bind(const mis_sweep *sweep, const char *const *texts, mis_problem **problem,
                          mis_error *error)
{
    const size_t fixed = sweep->study->cases.setting_count;
    const size_t count = fixed + sweep->axis_count;
    mis_arena arena = {0};
    mis_setting *settings = MIS_NEW(&arena, mis_setting, count);
    if (settings == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        settings[i] = i < fixed ? sweep->study->cases.settings[i]
                                : (mis_setting){sweep->axes[i - fixed].name, texts[i - fixed]};
    }
    const mis_status status = mis_case_bind(sweep->source, settings, count, problem, error);
    mis_arena_clear(&arena);
    return status;
}

/* The sums of the first four powers of the estimates, less the first of them. */
typedef struct {
    mis_run_sink sink;
    long double origin;
    long double sums[5]; /* from the count on */
} power_sums;

static mis_status add_powers(mis_run_sink *sink, uint64_t first, const mis_draws *draws,
                             mis_error *error)
{
    (void)first;
    (void)error;
    power_sums *self = (power_sums *)sink;
    const long double unit = expl(draws->unit.log_abs);
    for (size_t r = 0; r < draws->replicate_count; r++) {
        const long double x = draws->estimates[r] * unit;
        self->origin = self->sums[0] == 0 ? x : self->origin;
        long double power = 1;
        for (size_t k = 0; k < MIS_COUNT(self->sums) && !isnan(x); k++) {
            self->sums[k] += power;
            power *= x - self->origin;
        }
    }
    return MIS_OK;
}

/* A sample variance has the relative variance (kurtosis - (R - 3)/(R - 1))/R (Cramer 1946, 27.4).
 */
static double relative_error(const power_sums *self)
{
    const long double *s = self->sums;
    const long double mean = s[1] / s[0];
    const long double second = s[2] / s[0] - mean * mean;
    const long double fourth =
        (s[4] - 4 * mean * s[3] + 6 * mean * mean * s[2]) / s[0] - 3 * mean * mean * mean * mean;
    const double error = (double)sqrtl((fourth / second / second - (s[0] - 3) / (s[0] - 1)) / s[0]);
    return isfinite(error) ? error : 0;
}

static mis_status simulate(const mis_study *study, const mis_problem *problem,
                           const mis_run_facts *facts, mis_scheme scheme, mis_value *value,
                           mis_error *error)
{
    power_sums powers = {.sink = {MIS_KEEP_ESTIMATES, add_powers}};
    mis_run_options run = {scheme, study->seed, study->replicates, .sink = &powers.sink};
    if (run.replicates == 0) {
        const uint64_t share = mis_run_default_replicates(problem, scheme, study->effort) / SHARE;
        run.replicates = share > LEAST_REPLICATES ? share : LEAST_REPLICATES;
    }
    mis_run_result result;
    MIS_TRY(mis_run(problem, facts, &run, NULL, &result, error));
    *value = (mis_value){MIS_FINITE, result.variance,
                         .error = mis_number_scale(result.variance, relative_error(&powers))};
    return result.has_variance
               ? MIS_OK
               : MIS_FAIL(error, MIS_UNSUPPORTED, "too few replicates have an estimate");
}

/* A scheme that cannot be simulated is no fault of the point. */
static void simulate_schemes(const mis_study *study, mis_sweep_point *point, mis_result *part)
{
    const mis_solution *solution = &point->solution;
    mis_run_facts facts;
    mis_error unprepared = {0};
    mis_run_prepare(solution->problem, solution->g, study->estimator, &facts, &unprepared);
    for (size_t k = 0; k < solution->schemes.count; k++) {
        const mis_scheme scheme = solution->schemes.items[k];
        mis_error fault = unprepared;
        if (scheme != MIS_N2_PRINTED &&
            (fault.status != MIS_OK || simulate(study, solution->problem, &facts, scheme,
                                                &point->simulated[k], &fault) != MIS_OK)) {
            point->simulated[k] = (mis_value){0};
            mis_rows_text(mis_result_table(part, "unsimulated", "reason"), fault.message);
        }
    }
}

static mis_status compare(const mis_sweep *sweep, mis_sweep_point *point, mis_result *part,
                          mis_error *error)
{
    const size_t count = sweep->comparison_count;
    point->compared = MIS_NEW(&part->arena, mis_compared, count);
    point->simulated_comparisons = MIS_NEW(&part->arena, mis_value, count);
    for (size_t k = 0; k < count && !part->arena.failed; k++) {
        const mis_comparison *comparison = &sweep->comparisons[k];
        MIS_TRY(mis_comparison_evaluate(&part->arena, comparison, &point->solution,
                                        &point->compared[k], error));
        if (sweep->simulates) {
            MIS_TRY(mis_comparison_simulate(&part->arena, comparison, &point->solution,
                                            point->simulated, &point->simulated_comparisons[k],
                                            error));
        }
        mis_rows *sides = mis_result_table(part, "sides", "series point side");
        mis_rows_count(sides, point->solution.g * count + k);
        mis_rows_count(sides, point->number);
        mis_rows_count(sides, mis_value_side(&point->compared[k].value, sweep->level));
    }
    return part->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static void add_std_error(const mis_sweep *sweep, const mis_value *simulated, mis_rows *rows)
{
    if (sweep->simulates) {
        const bool finite = simulated->status == MIS_FINITE;
        mis_rows_value(
            rows, &(mis_value){finite ? MIS_FINITE : MIS_UNDECIDED, .number = simulated->error});
    }
}

static void add_comparison(const mis_sweep *sweep, const mis_sweep_point *point, size_t k,
                           mis_result *part)
{
    const mis_solution *solution = &point->solution;
    const mis_compared *compared = &point->compared[k];
    const mis_value *value = &compared->value;
    mis_rows *rows = &part->rows;
    mis_rows_text(rows, sweep->comparisons[k].name);
    mis_rows_value(rows, value);
    mis_rows_log10(rows, value->status == MIS_FINITE && value->number.sign > 0 ? value->number
                                                                               : (mis_number){0});
    if (sweep->simulates) {
        mis_rows_value(rows, &point->simulated_comparisons[k]);
    }
    mis_rows_text(rows, mis_g_text(solution->problem, solution->estimator, solution->g));
    mis_rows_text(rows, mis_compared_status(compared));
    mis_rows_text(rows, value->reason);
    add_std_error(sweep, &point->simulated_comparisons[k], rows);
    for (size_t named = 0; named < sweep->study->schemes.count; named++) {
        mis_rows_value(rows, &solution->exact[named].variance);
    }
    mis_rows_text(rows, mis_basis_name(compared->basis));
    if (value->status == MIS_UNDECIDED && !compared->undefined) {
        mis_result_exit(part, MIS_EXIT_UNDECIDED);
    }
}

static void add_rows(const mis_sweep *sweep, const mis_sweep_point *point, mis_result *part)
{
    const mis_solution *solution = &point->solution;
    const size_t count = sweep->compares ? sweep->comparison_count : solution->schemes.count;
    for (size_t k = 0; k < count; k++) {
        for (size_t axis = 0; axis < sweep->axis_count; axis++) {
            mis_rows_double(&part->rows, point->parameters[axis]);
        }
        if (sweep->compares) {
            add_comparison(sweep, point, k, part);
            continue;
        }
        mis_solution_cells(solution, k, &part->rows);
        if (sweep->simulates) {
            mis_rows_value(&part->rows, &point->simulated[k]);
        }
        add_std_error(sweep, &point->simulated[k], &part->rows);
        mis_rows_text(&part->rows, mis_basis_name(mis_value_basis(&solution->exact[k].variance)));
        mis_solution_efficiency_cells(solution, k, &part->rows);
        mis_solution_self_cells(solution, k, &part->rows);
    }
    for (size_t k = 0; k < solution->schemes.count; k++) {
        const bool undecided = solution->exact[k].variance.status == MIS_UNDECIDED;
        mis_result_exit(part, undecided ? MIS_EXIT_UNDECIDED : MIS_EXIT_DONE);
    }
}

static mis_status solve(const mis_sweep *sweep, mis_sweep_point *point, mis_result *part,
                        mis_error *error)
{
    const char *texts[MIS_SWEEP_MAX_AXES] = {NULL};
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        texts[axis] = mis_axis_text(&part->arena, &sweep->axes[axis], point->indices[axis]);
    }
    const mis_estimator estimator = sweep->study->estimator;
    mis_problem *problem = NULL;
    mis_rows_columns(&part->rows, "%s", sweep->columns);
    mis_status status = mis_sweep_bind(sweep, texts, &problem, error);
    for (size_t g = 0; status == MIS_OK && g < mis_g_count(problem, estimator); g++) {
        point->solution =
            (mis_solution){problem, g, estimator, sweep->schemes, .skip_kurtosis = sweep->compares};
        status = mis_solution_find(&point->solution, error);
        if (status == MIS_OK && sweep->simulates) {
            simulate_schemes(sweep->study, point, part);
        }
        status = status == MIS_OK ? compare(sweep, point, part, error) : status;
        if (status == MIS_OK) {
            add_rows(sweep, point, part);
            mis_sweep_draw(sweep, point, part);
        }
        mis_oracle_free(point->solution.oracle);
    }
    mis_problem_free(problem);
    return status;
}

static void add_bad_point(const mis_sweep *sweep, const mis_sweep_point *point, mis_error *fault,
                          mis_result *part)
{
    mis_case_blame(mis_case_path(sweep->source), fault);
    for (size_t axis = sweep->axis_count; axis-- > 0;) {
        mis_error_prefix(fault, "%s %s = %.10g%s ", axis > 0 ? "and" : "at", sweep->axes[axis].name,
                         point->parameters[axis], axis + 1 == sweep->axis_count ? ":" : "");
    }
    mis_rows_text(mis_result_table(part, "bad_points", "error"), fault->message);
}

mis_status mis_sweep_run_points(const mis_result_job *job, uint64_t task, mis_result *part,
                                mis_error *error)
{
    const mis_sweep *sweep = (const mis_sweep *)job;
    const size_t first = task * sweep->points_per_task;
    for (size_t n = first; n < first + sweep->points_per_task && n < sweep->point_count; n++) {
        MIS_TRY(mis_cancel_check(error));
        mis_sweep_point point = {.number = n};
        for (size_t axis = sweep->axis_count, rest = n; axis-- > 0;
             rest /= sweep->axes[axis].count) {
            point.indices[axis] = rest % sweep->axes[axis].count;
            point.parameters[axis] = mis_axis_value(&sweep->axes[axis], point.indices[axis]);
        }
        mis_result own = {0};
        mis_error fault = {0};
        const mis_status status = solve(sweep, &point, &own, &fault);
        if (status == MIS_OK) {
            mis_result_append(part, &own);
        } else {
            add_bad_point(sweep, &point, &fault, part);
        }
        mis_result_clear(&own);
    }
    return MIS_OK;
}

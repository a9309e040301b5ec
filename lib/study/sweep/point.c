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

static mis_status simulate(const mis_study *study, const mis_problem *problem,
                           const mis_run_facts *facts, mis_scheme scheme, mis_value *value,
                           mis_error *error)
{
    mis_run_options run = {.scheme = scheme, .seed = study->seed, .replicates = study->replicates};
    if (run.replicates == 0) {
        const uint64_t share = mis_run_default_replicates(problem, scheme, study->effort) / SHARE;
        run.replicates = share > LEAST_REPLICATES ? share : LEAST_REPLICATES;
    }
    mis_run_result result;
    MIS_TRY(mis_run(problem, facts, &run, NULL, &result, error));
    *value = (mis_value){.status = MIS_FINITE, .number = result.variance};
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
        if (!mis_scheme_describe(scheme)->given_indices &&
            (fault.status != MIS_OK || simulate(study, solution->problem, &facts, scheme,
                                                &point->simulated[k], &fault) != MIS_OK)) {
            point->simulated[k] = (mis_value){0};
            mis_rows_text(mis_result_table(part, "unsimulated", "reason"), fault.message);
        }
    }
}

static void add_ratio(mis_rows *rows, mis_ratio ratio)
{
    if (ratio.status == MIS_RATIO_FINITE) {
        mis_rows_number(rows, ratio.number);
    } else {
        mis_rows_double(rows, ratio.status == MIS_RATIO_INFINITE ? INFINITY : NAN);
    }
}

static void add_comparison(const mis_sweep *sweep, const mis_sweep_point *point,
                           mis_comparison comparison, mis_rows *rows)
{
    static const char *const statuses[] = {[MIS_RATIO_UNDECIDED] = "undecided",
                                           [MIS_RATIO_FINITE] = "finite",
                                           [MIS_RATIO_INFINITE] = "infinite",
                                           [MIS_RATIO_BOTH_INFINITE] = "undefined",
                                           [MIS_RATIO_BOTH_ZERO] = "undefined"};
    const mis_solution *solution = &point->solution;
    const size_t above = mis_scheme_list_find(&solution->schemes, comparison.above);
    const size_t below = mis_scheme_list_find(&solution->schemes, comparison.below);
    const mis_ratio ratio =
        mis_ratio_of(&solution->exact[above].variance, &solution->exact[below].variance);
    mis_rows_text(rows, mis_comparison_name(&rows->arena, comparison));
    add_ratio(rows, ratio);
    mis_rows_log10(rows, ratio.number);
    if (sweep->simulates) {
        add_ratio(rows, mis_ratio_of(&point->simulated[above], &point->simulated[below]));
    }
    mis_rows_text(rows, mis_g_text(solution->problem, solution->estimator, solution->g));
    mis_rows_text(rows, statuses[ratio.status]);
    const bool approximate = ratio.reason == NULL && solution->exact[above].approximate;
    mis_rows_text(rows, approximate ? MIS_FIRST_ORDER_REASON : ratio.reason);
    mis_rows_text(rows, mis_basis_name(ratio.basis));
}

static void add_rows(const mis_sweep *sweep, const mis_sweep_point *point, mis_result *part)
{
    const mis_solution *solution = &point->solution;
    const bool compares = sweep->comparison_count > 0;
    for (size_t k = 0; k < (compares ? sweep->comparison_count : solution->schemes.count); k++) {
        for (size_t axis = 0; axis < sweep->axis_count; axis++) {
            mis_rows_double(&part->rows, point->parameters[axis]);
        }
        if (compares) {
            add_comparison(sweep, point, sweep->comparisons[k], &part->rows);
            continue;
        }
        mis_solution_cells(solution, k, &part->rows);
        if (sweep->simulates) {
            mis_rows_value(&part->rows, &point->simulated[k]);
        }
        mis_rows_text(&part->rows, mis_basis_name(mis_value_basis(&solution->exact[k].variance)));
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
        point->solution = (mis_solution){problem, g, estimator, sweep->schemes,
                                         .skip_kurtosis = sweep->comparison_count > 0};
        status = mis_solution_find(&point->solution, error);
        if (status == MIS_OK && sweep->simulates) {
            simulate_schemes(sweep->study, point, part);
        }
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
        mis_sweep_point point = {0};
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

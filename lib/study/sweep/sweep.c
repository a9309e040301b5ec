#include "study/sweep/sweep.h"

#include "base/hash.h"
#include "problem/case.h"
#include "study/schemes.h"
#include "study/sweep/simulate.h"

#include <math.h>
#include <string.h>

enum {
    LEAST_TASKS = 256, /* enough to share out; a larger sweep puts several points in a task */
    MOST_POINTS_PER_TASK = 32
};

typedef struct {
    mis_job job;
    mis_arena *arena;
    const mis_case *source;
    const mis_sweep_options *options;
    mis_sweep *sweep;
    mis_sweep_point *points;
    mis_scheme_list schemes;
    mis_solution_options solving;
    size_t points_per_task;
} sweep_job;

/* Which of an axis's values a point has. */
static size_t place_on(const mis_sweep *sweep, size_t axis, size_t point)
{
    const size_t stride = axis + 1 < sweep->axis_count ? sweep->axes[axis + 1].count : 1;
    return point / stride % sweep->axes[axis].count;
}

/* Binds the case to the fixed settings, and to one value for each axis. */
static mis_status bind_at(const sweep_job *state, const char *const *texts, mis_problem **problem,
                          mis_error *error)
{
    const size_t fixed = state->options->setting_count;
    const size_t count = fixed + state->sweep->axis_count;
    mis_arena arena = {0};
    mis_setting *settings = MIS_NEW(&arena, mis_setting, count);
    if (settings == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        settings[i] = i < fixed
                          ? state->options->settings[i]
                          : (mis_setting){state->sweep->axes[i - fixed].name, texts[i - fixed]};
    }
    const mis_status status = mis_case_bind(state->source, settings, count, problem, error);
    mis_arena_clear(&arena);
    return status;
}

static mis_status solve_point(const sweep_job *state, size_t point, mis_buffer *record,
                              mis_error *error)
{
    const char *texts[MIS_SWEEP_MAX_AXES] = {NULL};
    for (size_t axis = 0; axis < state->sweep->axis_count; axis++) {
        texts[axis] = state->sweep->axes[axis].texts[place_on(state->sweep, axis, point)];
    }
    mis_problem *problem = NULL;
    MIS_TRY(bind_at(state, texts, &problem, error));
    mis_status status = mis_solutions_write(problem, &state->solving, record, error);
    if (status == MIS_OK && state->sweep->simulated) {
        status = mis_sweep_simulate(problem, state->options, record, error);
    }
    mis_problem_free(problem);
    return status;
}

/* For each point: its error, or else null and what solve_point recorded. */
static mis_status run_points(const mis_job *job, uint64_t task, mis_buffer *record,
                             mis_error *error)
{
    const sweep_job *state = (const sweep_job *)job;
    const size_t first = task * state->points_per_task;
    for (size_t point = first;
         point < first + state->points_per_task && point < state->sweep->point_count; point++) {
        mis_buffer own = {0};
        mis_error trouble = {0};
        const mis_status status = solve_point(state, point, &own, &trouble);
        if (status != MIS_OK) {
            mis_case_blame(mis_case_path(state->source), &trouble);
        }
        mis_buffer_append_string(record, status == MIS_OK ? NULL : trouble.message);
        mis_buffer_append(record, own.bytes, status == MIS_OK ? own.size : 0);
        const bool exhausted = own.failed || status == MIS_NO_MEMORY;
        mis_buffer_clear(&own);
        if (exhausted) {
            return MIS_FAIL_MEMORY(error);
        }
    }
    return MIS_OK;
}

static const char *name_error(const sweep_job *state, const mis_sweep_point *point,
                              const char *message)
{
    const mis_axis *axes = state->sweep->axes;
    if (state->sweep->axis_count == 1) {
        return mis_arena_format(state->arena, "at %s = %.10g: %s", axes[0].name,
                                point->parameters[0], message);
    }
    return mis_arena_format(state->arena, "at %s = %.10g and %s = %.10g: %s", axes[0].name,
                            point->parameters[0], axes[1].name, point->parameters[1], message);
}

static mis_status read_point(sweep_job *state, size_t index, mis_reader *record, mis_error *error)
{
    mis_sweep *sweep = state->sweep;
    mis_sweep_point *point = &state->points[index];
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        point->parameters[axis] = sweep->axes[axis].values[place_on(sweep, axis, index)];
    }
    const char *message = mis_reader_string(record);
    if (message != NULL) {
        point->error = name_error(state, point, message);
        return MIS_OK;
    }
    mis_solutions solutions = {.arena = state->arena};
    MIS_TRY(mis_solutions_read(&solutions, record, error));
    point->solutions = solutions.items;
    point->count = solutions.count;
    sweep->g_count = 0;
    for (size_t k = 0; k < solutions.count; k++) {
        sweep->g_count += solutions.items[k].scheme == solutions.items[0].scheme ? 1 : 0;
    }
    if (sweep->simulated) {
        mis_value *simulated = MIS_NEW(state->arena, mis_value, solutions.count);
        for (size_t k = 0; simulated != NULL && k < solutions.count; k++) {
            simulated[k] = mis_value_read(state->arena, record);
        }
        point->simulated = simulated;
    }
    return MIS_OK;
}

static mis_status fold_points(mis_job *job, uint64_t task, mis_reader *record, mis_error *error)
{
    sweep_job *state = (sweep_job *)job;
    const size_t first = task * state->points_per_task;
    for (size_t point = first;
         point < first + state->points_per_task && point < state->sweep->point_count; point++) {
        MIS_TRY(read_point(state, point, record, error));
    }
    return state->arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static bool binds(const sweep_job *state, size_t axis, const char *text)
{
    const char *texts[MIS_SWEEP_MAX_AXES] = {NULL};
    for (size_t other = 0; other < state->sweep->axis_count; other++) {
        const mis_axis *values = &state->sweep->axes[other];
        texts[other] = other == axis ? text : values->texts[values->count - 1];
    }
    mis_problem *problem = NULL;
    const mis_status status = bind_at(state, texts, &problem, NULL);
    mis_problem_free(problem);
    return status == MIS_OK;
}

/* A log range such as N=2:100:8:log cannot be written to fall on whole numbers, so it is rounded to
 * them if the case takes a whole number where it refuses the fraction beside it. */
static void fit_counts(sweep_job *state, size_t axis)
{
    mis_axis *values = &state->sweep->axes[axis];
    size_t i = 0;
    while (i < values->count && values->values[i] == floor(values->values[i])) {
        i++;
    }
    if (values->logarithmic && i > 0 && i < values->count &&
        !binds(state, axis, values->texts[i]) && binds(state, axis, values->texts[i - 1]) &&
        binds(state, axis, mis_arena_format(state->arena, "%.0f", ceil(values->values[i])))) {
        mis_axis_make_whole(state->arena, values);
    }
}

static mis_status check_name(const sweep_job *state, size_t axis, mis_error *error)
{
    const char *name = state->sweep->axes[axis].name;
    if (!mis_case_has_parameter(state->source, name)) {
        return MIS_FAIL(error, MIS_INVALID, "%s: the case has no parameter \"%.100s\" to vary",
                        mis_case_path(state->source), name);
    }
    if (axis > 0 && strcmp(name, state->sweep->axes[0].name) == 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s is varied twice", name);
    }
    for (size_t i = 0; i < state->options->setting_count; i++) {
        if (strcmp(name, state->options->settings[i].name) == 0) {
            return MIS_FAIL(error, MIS_INVALID, "%s is both set and varied", name);
        }
    }
    return MIS_OK;
}

static mis_status lay_out(sweep_job *state, mis_error *error)
{
    mis_sweep *sweep = state->sweep;
    if (sweep->axis_count == 0 || sweep->axis_count > MIS_SWEEP_MAX_AXES) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a sweep varies one or two parameters, as in mu=0:4:41, and not %zu",
                        sweep->axis_count);
    }
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        MIS_TRY(
            mis_axis_parse(state->arena, state->options->axes[axis], &sweep->axes[axis], error));
        MIS_TRY(check_name(state, axis, error));
    }
    sweep->point_count = 1;
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        fit_counts(state, axis);
        sweep->point_count *= sweep->axes[axis].count;
    }
    if (sweep->point_count > MIS_SWEEP_MAX_POINTS) {
        return MIS_FAIL(error, MIS_LIMIT, "the sweep has %zu points, and the most is %d",
                        sweep->point_count, MIS_SWEEP_MAX_POINTS);
    }
    state->points = MIS_NEW(state->arena, mis_sweep_point, sweep->point_count);
    sweep->points = state->points;
    return state->arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_status choose_schemes(sweep_job *state, mis_error *error)
{
    const mis_sweep_options *options = state->options;
    mis_comparison *comparisons = MIS_NEW(state->arena, mis_comparison, options->comparison_count);
    if (state->arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    state->solving = (mis_solution_options){.schemes = state->schemes.items,
                                            .estimator = options->estimator,
                                            .skip_kurtosis = options->comparison_count > 0};
    for (size_t k = 0; k < options->scheme_count; k++) {
        mis_scheme_list_add(&state->schemes, options->schemes[k]);
    }
    for (size_t k = 0; k < options->comparison_count; k++) {
        MIS_TRY(mis_comparison_parse(options->comparisons[k], &comparisons[k], error));
        mis_scheme_list_add(&state->schemes, comparisons[k].above);
        mis_scheme_list_add(&state->schemes, comparisons[k].below);
    }
    state->solving.scheme_count = state->schemes.count;
    state->sweep->comparisons = comparisons;
    return MIS_OK;
}

static uint64_t key_of(const sweep_job *state)
{
    const mis_sweep_options *options = state->options;
    uint64_t key = mis_hash_text(mis_case_key(state->source), mis_case_name(state->source));
    key = mis_hash_integer(key, mis_solution_options_key(&state->solving));
    key = mis_hash_integer(mis_hash_integer(key, options->simulate), options->effort);
    key = mis_hash_integer(mis_hash_integer(key, options->replicates), options->seed);
    for (size_t i = 0; i < options->axis_count; i++) {
        key = mis_hash_text(key, options->axes[i]);
    }
    for (size_t i = 0; i < options->setting_count; i++) {
        key = mis_hash_text(key, options->settings[i].name);
        key = mis_hash_text(key, options->settings[i].value);
    }
    return key;
}

mis_status mis_sweep_run(mis_arena *arena, const mis_case *source, const mis_sweep_options *options,
                         mis_executor *executor, mis_sweep *sweep, mis_error *error)
{
    *sweep = (mis_sweep){.axis_count = options->axis_count,
                         .comparison_count = options->comparison_count,
                         .simulated = options->simulate};
    sweep_job state = {.arena = arena, .source = source, .options = options, .sweep = sweep};
    MIS_TRY(choose_schemes(&state, error));
    MIS_TRY(lay_out(&state, error));
    const size_t share = 1 + sweep->point_count / LEAST_TASKS;
    state.points_per_task = share < MOST_POINTS_PER_TASK ? share : MOST_POINTS_PER_TASK;
    const size_t tasks = (sweep->point_count + state.points_per_task - 1) / state.points_per_task;
    state.job = (mis_job){"sweeping", key_of(&state), tasks, run_points, fold_points, NULL};
    MIS_TRY(mis_job_execute(&state.job, executor, error));
    if (sweep->g_count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s", sweep->points[0].error);
    }
    return MIS_OK;
}

size_t mis_sweep_find(const mis_sweep *sweep, const mis_sweep_point *point, size_t g,
                      mis_scheme scheme)
{
    const size_t schemes = point->count / sweep->g_count;
    for (size_t k = g * schemes; k < (g + 1) * schemes; k++) {
        if (point->solutions[k].scheme == scheme) {
            return k;
        }
    }
    return point->count;
}

mis_ratio mis_sweep_ratio(const mis_sweep *sweep, const mis_sweep_point *point, size_t g,
                          mis_comparison comparison)
{
    const size_t above = mis_sweep_find(sweep, point, g, comparison.above);
    const size_t below = mis_sweep_find(sweep, point, g, comparison.below);
    if (above == point->count || below == point->count) {
        return (mis_ratio){.reason = point->error};
    }
    return mis_ratio_of(&point->solutions[above].exact.variance,
                        &point->solutions[below].exact.variance);
}

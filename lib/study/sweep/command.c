/* sweep: the oracle over a grid of one or two parameters. A bad point does not stop the others; if
 * there are no others, its error is that of the sweep. */
#include "study/sweep/sweep.h"

#include "base/hash.h"

#include <math.h>
#include <string.h>

enum {
    LEAST_TASKS = 256, /* enough to share out; a larger sweep puts several points in a task */
    MOST_POINTS_PER_TASK = 32,
    MOST_ERRORS_TOLD = 5,
    MOST_ROWS_ON_A_PAGE = 1000
};

static void keep(mis_result *result, const char *table, const mis_rows *rows, size_t most)
{
    mis_rows *kept = mis_result_table(result, table, "");
    const size_t room = most > mis_rows_length(kept) ? most - mis_rows_length(kept) : 0;
    const mis_rows first =
        mis_rows_slice(rows, 0, room < mis_rows_length(rows) ? room : mis_rows_length(rows));
    mis_rows_append(kept, &first);
}

/* Only the sides, a byte each, grow with the number of points. */
static mis_status fold(mis_result_job *job, mis_result *part, mis_error *error)
{
    mis_sweep *sweep = (mis_sweep *)job;
    mis_result *result = job->result;
    const mis_rows *functions = mis_result_find(part, "functions");
    const size_t last = mis_rows_get_count(functions, mis_rows_length(functions) - 1, "function");
    const size_t drawn = sweep->study->draws ? SIZE_MAX : 0;
    sweep->bad_count += mis_rows_length(mis_result_find(part, "bad_points"));
    keep(result, "functions", functions, last + 1);
    keep(result, "bad_points", mis_result_find(part, "bad_points"), MOST_ERRORS_TOLD);
    keep(result, "unsimulated", mis_result_find(part, "unsimulated"), 1);
    keep(result, "variances", mis_result_find(part, "variances"), drawn);
    keep(result, "ratios", mis_result_find(part, "ratios"), drawn);
    keep(result, "first_rows", &part->rows, sweep->study->draws ? MOST_ROWS_ON_A_PAGE : 0);
    sweep->row_count += mis_rows_length(&part->rows);
    if (sweep->lists_crossings || sweep->marks_crossings) {
        mis_sweep_keep_sides(sweep, mis_result_find(part, "sides"));
    }
    if (!sweep->lists_crossings) {
        mis_rows_append(&result->rows, &part->rows);
    }
    mis_result_exit(result, part->exit_code);
    return mis_study_stream(sweep->study, error);
}

/* With the other axis at its last value. */
static bool binds(mis_sweep *sweep, size_t axis, const char *text)
{
    const char *texts[MIS_SWEEP_MAX_AXES] = {NULL};
    for (size_t other = 0; other < sweep->axis_count; other++) {
        const mis_axis *values = &sweep->axes[other];
        texts[other] =
            other == axis ? text : mis_axis_text(&sweep->study->arena, values, values->count - 1);
    }
    mis_problem *problem = NULL;
    const mis_status status = mis_sweep_bind(sweep, texts, &problem, NULL);
    mis_problem_free(problem);
    return status == MIS_OK;
}

/* A log range such as N=2:100:8:log cannot be written to fall on whole numbers, so it is rounded to
 * them if the case takes a whole number where it refuses the fraction beside it. */
static void fit_counts(mis_sweep *sweep, size_t axis)
{
    mis_arena *arena = &sweep->study->arena;
    mis_axis *values = &sweep->axes[axis];
    for (size_t i = 0; values->logarithmic && i < values->count; i++) {
        const double x = mis_axis_value(values, i);
        if (x != floor(x)) {
            if (i > 0 && !binds(sweep, axis, mis_axis_text(arena, values, i)) &&
                binds(sweep, axis, mis_axis_text(arena, values, i - 1)) &&
                binds(sweep, axis, mis_arena_format(arena, "%.0f", ceil(x)))) {
                mis_axis_make_whole(arena, values);
            }
            return;
        }
    }
}

/* An axis is whole if its values are, and the case refuses a fraction just below the greatest. Of a
 * range, the first three values and the last are tried. */
static bool is_whole(mis_sweep *sweep, size_t axis)
{
    static const double fraction = 0.3183; /* which no small multiple makes whole */
    mis_arena *arena = &sweep->study->arena;
    const mis_axis *values = &sweep->axes[axis];
    double greatest = -INFINITY;
    for (size_t i = 0; i < values->count; i++) {
        const double x = values->listed || i < 3 || i + 1 == values->count
                             ? mis_axis_value(values, i)
                             : greatest;
        if (x != floor(x)) {
            return false;
        }
        greatest = fmax(greatest, x);
    }
    return !binds(sweep, axis, mis_arena_format(arena, "%.4f", greatest - fraction)) &&
           binds(sweep, axis, mis_arena_format(arena, "%.0f", greatest));
}

static mis_status check_name(const mis_sweep *sweep, size_t axis, mis_error *error)
{
    const char *name = sweep->axes[axis].name;
    if (!mis_case_has_parameter(sweep->source, name)) {
        return MIS_FAIL(error, MIS_INVALID, "%s: the case has no parameter \"%.100s\" to vary",
                        mis_case_path(sweep->source), name);
    }
    if (axis > 0 && strcmp(name, sweep->axes[0].name) == 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s is varied twice", name);
    }
    for (size_t i = 0; i < sweep->study->cases.setting_count; i++) {
        if (strcmp(name, sweep->study->cases.settings[i].name) == 0) {
            return MIS_FAIL(error, MIS_INVALID, "%s is both set and varied", name);
        }
    }
    return MIS_OK;
}

static mis_status read_axes(mis_sweep *sweep, mis_error *error)
{
    const mis_texts texts = mis_study_texts(sweep->study, "vary", "");
    if (texts.count > MIS_SWEEP_MAX_AXES) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a sweep varies one or two parameters, as in mu=0:4:41, and not %zu",
                        texts.count);
    }
    sweep->axis_count = texts.count;
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        MIS_TRY(mis_axis_parse(&sweep->study->arena, texts.items[axis], &sweep->axes[axis], error));
        MIS_TRY(check_name(sweep, axis, error));
    }
    sweep->point_count = 1;
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        fit_counts(sweep, axis);
        sweep->point_count *= sweep->axes[axis].count;
    }
    if (sweep->point_count > MIS_SWEEP_MAX_POINTS) {
        return MIS_FAIL(error, MIS_LIMIT, "the sweep has %zu points, and the most is %d",
                        sweep->point_count, MIS_SWEEP_MAX_POINTS);
    }
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        sweep->axes[axis].whole = is_whole(sweep, axis);
    }
    return MIS_OK;
}

/* With no comparison asked for, a map shows R2 against R3, which have no fixed order, or else the
 * first two schemes. */
static void imply_comparison(mis_sweep *sweep)
{
    const mis_scheme_list *schemes = &sweep->schemes;
    const bool usual = schemes->count == 0 || (mis_scheme_list_has(schemes, MIS_R2) &&
                                               mis_scheme_list_has(schemes, MIS_R3));
    if (sweep->axes[0].count > 1 && sweep->axes[1].count > 1 && schemes->count != 1) {
        sweep->comparisons[sweep->comparison_count++] = mis_comparison_of_ratio(
            &sweep->study->arena, sweep->source, usual ? MIS_R2 : schemes->items[0],
            usual ? MIS_R3 : schemes->items[1]);
    }
}

static mis_status read_comparisons(mis_sweep *sweep, mis_error *error)
{
    mis_study *study = sweep->study;
    const mis_texts texts = mis_study_texts(study, "compare", "");
    const char *level = mis_study_text(study, "level");
    sweep->compares = texts.count > 0;
    if (!sweep->compares && (sweep->lists_crossings || level != NULL)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--%s needs something to compare, as in --compare R2/R3",
                        sweep->lists_crossings ? "crossings" : "level");
    }
    if (level != NULL &&
        mis_axis_read_value(&study->arena, level, &sweep->level, error) != MIS_OK) {
        mis_error_prefix(error, "--level: ");
        return study->arena.failed ? MIS_NO_MEMORY : MIS_INVALID;
    }
    sweep->comparisons = MIS_NEW(&study->arena, mis_comparison, texts.count + 1);
    if (sweep->comparisons == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < texts.count; k++) {
        mis_comparison *comparison = &sweep->comparisons[sweep->comparison_count++];
        MIS_TRY(
            mis_comparison_parse(&study->arena, texts.items[k], sweep->source, comparison, error));
        for (size_t n = 0; n < comparison->schemes.count; n++) {
            mis_scheme_list_add(&sweep->schemes, comparison->schemes.items[n]);
        }
    }
    if (!sweep->compares) {
        imply_comparison(sweep);
    }
    return MIS_OK;
}

static void name_columns(mis_sweep *sweep)
{
    mis_study *study = sweep->study;
    mis_arena *arena = &study->arena;
    const char *simulated = sweep->simulates ? " simulated" : "";
    const char *added = sweep->simulates ? " std_error" : "";
    for (size_t k = 0; sweep->compares && k < study->schemes.count; k++) {
        added = mis_arena_format(arena, "%s variance_%s", added,
                                 mis_study_scheme_name(study, study->schemes.items[k]));
    }
    const char *parameters = "";
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        parameters = mis_arena_format(arena, "%sparam_%s ", parameters, sweep->axes[axis].name);
    }
    sweep->parameter_columns = parameters;
    sweep->columns =
        sweep->compares
            ? mis_arena_format(arena, "%scompare ratio log10_ratio%s g status reason%s basis",
                               parameters, simulated, added)
            : mis_arena_format(
                  arena, "%s" MIS_SOLUTION_COLUMNS "%s%s basis " MIS_EFFICIENCY_COLUMNS "%s",
                  parameters, simulated, added, mis_solution_self_columns(study->estimator));
    mis_rows_clear(&study->result.rows);
    mis_rows_columns(&study->result.rows, "%s%s", sweep->lists_crossings ? parameters : "",
                     sweep->lists_crossings ? MIS_CROSSING_COLUMNS : sweep->columns);
}

static mis_status conclude(const mis_sweep *sweep, mis_error *error)
{
    mis_study *study = sweep->study;
    const mis_rows *bad = mis_result_find(&study->result, "bad_points");
    if (sweep->bad_count == sweep->point_count) {
        return MIS_FAIL(error, MIS_INVALID, "%s", mis_rows_get_text(bad, 0, "error"));
    }
    for (size_t k = 0; k < mis_rows_length(bad); k++) {
        mis_result_error(&study->result, "%s", mis_rows_get_text(bad, k, "error"));
    }
    const char *reason =
        mis_rows_get_text(mis_result_find(&study->result, "unsimulated"), 0, "reason");
    if (reason != NULL) {
        mis_result_remark(&study->result, "Some values could not be simulated: %s", reason);
    }
    if (sweep->bad_count > MOST_ERRORS_TOLD) {
        mis_result_error(&study->result, "%zu of the %zu points are bad input, and have no rows",
                         sweep->bad_count, sweep->point_count);
    }
    return MIS_OK;
}

static mis_status run_grid(mis_study *study, const mis_case *source, mis_error *error)
{
    if (source == NULL) {
        return MIS_FAIL(error, MIS_INVALID, "a problem has no parameters to vary; give its case");
    }
    mis_sweep sweep = {
        .base = {.result = &study->result, .run = mis_sweep_run_points, .fold = fold},
        .study = study,
        .source = source,
        .schemes = study->schemes,
        .level = 1,
        .simulates = mis_study_has(study, "simulate"),
        .lists_crossings = mis_study_has(study, "crossings"),
        /* Not `draws`, since all the ranks of a cluster must run the same jobs. */
        .marks_crossings = study->default_folder == NULL || !mis_study_has(study, "no-report")};
    MIS_TRY(read_axes(&sweep, error));
    MIS_TRY(read_comparisons(&sweep, error));
    name_columns(&sweep);
    mis_sweep_choose_subgrids(&sweep);
    const size_t share = 1 + sweep.point_count / LEAST_TASKS;
    sweep.points_per_task = share < MOST_POINTS_PER_TASK ? share : MOST_POINTS_PER_TASK;
    sweep.base.job = (mis_job){.label = "sweeping",
                               .task_count = (sweep.point_count - 1) / sweep.points_per_task + 1};
    /* The case's description and claims play no part, and may change under a checkpoint. */
    const uint64_t key = mis_hash_text(mis_case_key(source), mis_case_name(source));
    sweep.base.job.key = mis_hash_text(key, mis_study_command_line(study));
    MIS_TRY(mis_result_job_execute(&sweep.base, study->executor, error));
    MIS_TRY(conclude(&sweep, error));
    mis_rows_count(mis_result_table(&study->result, "grid", "rows"), sweep.row_count);
    return mis_sweep_find_crossings(&sweep, error);
}

static mis_status run(mis_study *study, mis_error *error)
{
    mis_open_case open;
    mis_status status = mis_case_list_read(&study->cases, 0, &open, error);
    status = status == MIS_OK ? run_grid(study, open.source, error) : status;
    mis_open_case_close(&open);
    return status;
}

static const mis_option own_options[] = {
    MIS_CASE_OPERAND(MIS_OPTION_REQUIRED),
    {"vary", "NAME=VALUES", "from:to:count, from:to:count:log or a,b,c; once or twice",
     MIS_OPTION_TEXT, .traits = MIS_OPTION_REQUIRED | MIS_OPTION_REPEATS},
    {"compare", "FORMULA", "compute a formula in the variances, such as R2/R3; repeatable",
     MIS_OPTION_TEXT, .traits = MIS_OPTION_REPEATS},
    {"crossings", NULL, "list only the points at which the compared value passes the level",
     .kind = MIS_OPTION_FLAG},
    {"level", "L", "the level for --crossings and for the figures (default 1)",
     .kind = MIS_OPTION_TEXT},
    {"simulate", NULL, "also simulate the schemes at each point", .kind = MIS_OPTION_FLAG},
    {0},
};

const mis_study_type mis_sweep_study = {
    .command = {"sweep", "CASE", "Compute the variances over one or two parameters, and draw them",
                "mislab sweep two-modes-close --vary mu=0:4:41 --compare R2/R3",
                MIS_SOLUTION_COLUMNS " basis " MIS_EFFICIENCY_COLUMNS},
    .options = own_options,
    .takes = "scheme schemes estimator replicates set",
    .reports = true,
    .run = run,
};

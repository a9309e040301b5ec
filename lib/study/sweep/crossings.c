/* Where the compared values pass the level. The grid gives the brackets, and a task refines one. */
#include "study/sweep/sweep.h"

#include "base/hash.h"
#include "study/sweep/root.h"

#include <math.h>
#include <string.h>

enum {
    MOST_TOLD = 5 /* of the changes of side that are no crossings */
};

/* Two points of a line of the grid that lie on opposite sides, with only level points between. */
typedef struct {
    size_t series;
    size_t axis;
    size_t held; /* the index on the other axis */
    size_t ends[2];
    bool rises;
} bracket;

typedef struct {
    mis_result_job base;
    const mis_sweep *sweep;
    const mis_rows *functions;
    bracket *brackets;
} crossing_job;

typedef struct {
    mis_level_function base;
    const mis_sweep *sweep;
    const bracket *place;
    mis_arena *arena;
} grid_line;

void mis_sweep_keep_sides(mis_sweep *sweep, const mis_rows *sides)
{
    mis_arena *arena = &sweep->study->arena;
    for (size_t row = 0; row < mis_rows_length(sides) && !arena->failed; row++) {
        const size_t series = mis_rows_get_count(sides, row, "series");
        while (sweep->series_count <= series && !arena->failed) {
            uint8_t **grown = MIS_GROW(arena, uint8_t *, sweep->sides, sweep->series_count);
            if (grown != NULL) {
                grown[sweep->series_count++] = MIS_NEW(arena, uint8_t, sweep->point_count);
                sweep->sides = grown;
            }
        }
        if (!arena->failed) {
            sweep->sides[series][mis_rows_get_count(sides, row, "point")] =
                (uint8_t)mis_rows_get_count(sides, row, "side");
        }
    }
}

/* A point at which the case is bad input is undecided, for that reason. */
static mis_compared evaluate(const mis_level_function *function, double x)
{
    const grid_line *line = (const grid_line *)function;
    const mis_sweep *sweep = line->sweep;
    const bracket *place = line->place;
    const char *texts[MIS_SWEEP_MAX_AXES] = {NULL};
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        const mis_axis *values = &sweep->axes[axis];
        const size_t index = axis != place->axis
                                 ? place->held
                                 : place->ends[x == mis_axis_value(values, place->ends[1])];
        texts[axis] = axis != place->axis || x == mis_axis_value(values, index)
                          ? mis_axis_text(line->arena, values, index)
                          : mis_arena_format(line->arena, "%.17g", x);
    }
    const mis_comparison *comparison = &sweep->comparisons[place->series % sweep->comparison_count];
    mis_problem *problem = NULL;
    mis_compared compared = {0};
    mis_error fault = {0};
    mis_status status = mis_sweep_bind(sweep, texts, &problem, &fault);
    mis_solution solution = {problem, place->series / sweep->comparison_count,
                             sweep->study->estimator, comparison->schemes, .skip_kurtosis = true};
    status = status == MIS_OK ? mis_solution_find(&solution, &fault) : status;
    if (status == MIS_OK) {
        status = mis_comparison_evaluate(line->arena, comparison, &solution, &compared, &fault);
    }
    const char *reason = status == MIS_OK ? compared.value.reason : fault.message;
    compared.value.reason = reason != NULL ? mis_arena_format(line->arena, "%s", reason) : NULL;
    compared.value.rational = NULL;
    mis_oracle_free(solution.oracle);
    mis_problem_free(problem);
    return compared;
}

static mis_status refine(const mis_result_job *job, uint64_t task, mis_result *part,
                         mis_error *error)
{
    static const char *const kinds[] = {[MIS_PASSAGE_ROOT] = "root",
                                        [MIS_PASSAGE_JUMP] = "jump",
                                        [MIS_PASSAGE_UNDECIDED] = "undecided"};
    const crossing_job *self = (const crossing_job *)job;
    const mis_sweep *sweep = self->sweep;
    const bracket *place = &self->brackets[task];
    const mis_axis *along = &sweep->axes[place->axis];
    const grid_line line = {{evaluate, sweep->level, along->whole}, sweep, place, &part->arena};
    mis_passage found;
    MIS_TRY(mis_passage_find(&line.base, mis_axis_value(along, place->ends[0]),
                             mis_axis_value(along, place->ends[1]), &found, error));

    const size_t g = place->series / sweep->comparison_count;
    mis_rows *rows = mis_result_table(part, "crossings", "function along kind");
    mis_rows_columns(rows, "%s" MIS_CROSSING_COLUMNS, sweep->parameter_columns);
    mis_rows_count(rows, g);
    mis_rows_text(rows, along->name);
    mis_rows_text(rows, kinds[found.kind]);
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        mis_rows_double(
            rows, axis == place->axis ? found.x : mis_axis_value(&sweep->axes[axis], place->held));
    }
    mis_rows_text(rows, sweep->comparisons[place->series % sweep->comparison_count].name);
    mis_rows_value(rows, &found.at.value);
    mis_rows_double(rows, sweep->level);
    mis_rows_text(rows, place->rises ? "rising" : "falling");
    mis_rows_double(rows, found.error);
    mis_rows_add(rows, mis_rows_get(self->functions, g, "g"));
    mis_rows_text(rows, found.at.value.reason);
    const bool rounded = !along->whole && found.at.basis > MIS_BASIS_ESTIMATED;
    mis_rows_text(rows, mis_basis_name(rounded ? MIS_BASIS_ESTIMATED : found.at.basis));
    return MIS_OK;
}

/* `order` lists the line's indices by their values. */
static void add_brackets(crossing_job *job, bracket line, const size_t *order)
{
    const mis_sweep *sweep = job->sweep;
    const size_t stride = sweep->axis_count == 2 ? sweep->axes[1].count : 1;
    mis_level_side last = MIS_SIDE_NONE;
    for (size_t k = 0; k < sweep->axes[line.axis].count; k++) {
        const size_t point =
            line.axis == 0 ? order[k] * stride + line.held : line.held * stride + order[k];
        const mis_level_side side = sweep->sides[line.series][point];
        if (side == MIS_SIDE_LEVEL) {
            continue;
        }
        line.ends[0] = line.ends[1];
        line.ends[1] = order[k];
        line.rises = side == MIS_SIDE_ABOVE;
        if (side != last && side != MIS_SIDE_NONE && last != MIS_SIDE_NONE) {
            bracket *grown =
                MIS_GROW(&sweep->study->arena, bracket, job->brackets, job->base.job.task_count);
            if (grown != NULL) {
                grown[job->base.job.task_count++] = line;
                job->brackets = grown;
            }
        }
        last = side;
    }
}

/* The rows want every line along the last axis, and a figure the lines that it shows. */
static void find_brackets(crossing_job *job)
{
    const mis_sweep *sweep = job->sweep;
    mis_arena *arena = &sweep->study->arena;
    for (size_t axis = sweep->axis_count; axis-- > 0;) {
        const size_t count = sweep->axes[axis].count;
        const size_t *order = mis_axis_order(arena, &sweep->axes[axis], count);
        const bool listed = sweep->lists_crossings && axis + 1 == sweep->axis_count;
        for (size_t held = 0; held < sweep->point_count / count && !arena->failed; held++) {
            const bool wanted =
                listed || (sweep->marks_crossings && mis_sweep_draws_line(sweep, axis, held));
            for (size_t series = 0; wanted && series < sweep->series_count; series++) {
                add_brackets(job, (bracket){series, axis, .held = held}, order);
            }
        }
    }
}

/* Gives the roots along the last axis as the study's rows, and tells of the other changes. */
static void list_roots(const mis_sweep *sweep)
{
    mis_result *result = &sweep->study->result;
    const mis_rows *found = mis_result_find(result, "crossings");
    size_t others = 0;
    for (size_t row = 0; row < mis_rows_length(found); row++) {
        const mis_rows one = mis_rows_slice(found, row, 1);
        const bool undecided = mis_rows_is(&one, 0, "kind", "undecided");
        if (!mis_rows_is(&one, 0, "along", sweep->axes[sweep->axis_count - 1].name)) {
            continue;
        }
        mis_result_exit(result, undecided ? MIS_EXIT_UNDECIDED : MIS_EXIT_DONE);
        if (mis_rows_is(&one, 0, "kind", "root")) {
            mis_rows_append(&result->rows, &one);
        } else if (others++ < MOST_TOLD) {
            const char *reason = mis_rows_get_text(&one, 0, "reason");
            mis_result_remark(result, "Near %s, %s %s%s.",
                              mis_sweep_point_text(&result->arena, &one, 0, 7),
                              mis_rows_get_text(&one, 0, "compare"),
                              undecided ? "may cross the level, but is undecided: "
                                        : "changes sides at a jump or a pole, which is no crossing",
                              undecided && reason != NULL ? reason : "");
        }
    }
    if (mis_rows_length(&result->rows) == 0) {
        mis_result_remark(result,
                          "No crossing of %g was found. A finer or wider grid may have one.",
                          sweep->level);
    }
    if (others > MOST_TOLD) {
        mis_result_remark(result, "There are %zu more such places.", others - MOST_TOLD);
    }
}

static void count_sides(const mis_sweep *sweep)
{
    mis_rows *rows =
        mis_result_table(&sweep->study->result, "comparisons",
                         "function compare threshold points unknown below level above");
    for (size_t series = 0; series < sweep->series_count; series++) {
        size_t counts[MIS_SIDE_COUNT] = {0};
        for (size_t point = 0; point < sweep->point_count; point++) {
            counts[sweep->sides[series][point]]++;
        }
        mis_rows_count(rows, series / sweep->comparison_count);
        mis_rows_text(rows, sweep->comparisons[series % sweep->comparison_count].name);
        mis_rows_double(rows, sweep->level);
        mis_rows_count(rows, sweep->point_count);
        for (size_t side = 0; side < MIS_SIDE_COUNT; side++) {
            mis_rows_count(rows, counts[side]);
        }
    }
}

mis_status mis_sweep_find_crossings(const mis_sweep *sweep, mis_error *error)
{
    mis_study *study = sweep->study;
    crossing_job job = {.base = {{.label = "finding crossings"}, &study->result, .run = refine},
                        .sweep = sweep,
                        .functions = mis_result_find(&study->result, "functions")};
    find_brackets(&job);
    if (study->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    count_sides(sweep);
    job.base.job.key = mis_hash_integer(sweep->base.job.key, sweep->marks_crossings);
    if (job.base.job.task_count > 0) {
        MIS_TRY(mis_result_job_execute(&job.base, study->executor, error));
    }
    if (sweep->lists_crossings) {
        list_roots(sweep);
    }
    return MIS_OK;
}

const char *mis_sweep_point_text(mis_arena *arena, const mis_rows *rows, size_t row, int32_t digits)
{
    static const char prefix[] = "param_";
    const char *text = "";
    for (size_t k = 0; k < rows->column_count; k++) {
        if (strncmp(rows->columns[k], prefix, strlen(prefix)) == 0) {
            const double x = mis_rows_get_double(rows, row, rows->columns[k]);
            text =
                mis_arena_format(arena, "%s%s%s = %.*g", text, *text != '\0' ? " and " : "",
                                 rows->columns[k] + strlen(prefix), x == floor(x) ? 15 : digits, x);
        }
    }
    return text;
}

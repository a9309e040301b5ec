/* The inside of a sweep: its grid, the work at one point, and the points that are drawn. */
#ifndef MIS_STUDY_SWEEP_SWEEP_H
#define MIS_STUDY_SWEEP_SWEEP_H

#include "study/sweep/axis.h"
#include "study/sweep/comparison.h"

/* After the parameters, in the rows of --crossings. The table "crossings" has every change of side
 * that was refined, and begins with three extra columns: its `function`, the parameter that it lies
 * `along`, and its `kind`: "root", "jump" or "undecided". */
#define MIS_CROSSING_COLUMNS "compare ratio level direction error g reason basis"

enum {
    MIS_CROSSING_EXTRAS = 3,
    MIS_SWEEP_MOST_CURVES = 3 /* sets of curves, at as many values of a second parameter */
};

/* The part of the grid that one set of figures shows. Along x and y it takes some of an axis's
 * values, from the least to the greatest. It is a map if it has several values of y. */
typedef struct {
    size_t axes[2];
    size_t counts[2];
    const size_t *indices[2];
} mis_subgrid;

typedef struct {
    mis_result_job base;
    mis_study *study;
    const mis_case *source;
    size_t axis_count;
    mis_axis axes[MIS_SWEEP_MAX_AXES]; /* the last runs fastest */
    size_t point_count;
    size_t points_per_task;
    mis_scheme_list schemes;
    mis_comparison *comparisons;
    size_t comparison_count;
    bool compares; /* the rows are the comparisons'; without them, a map still draws one */
    double level;
    bool simulates;
    bool lists_crossings;
    bool marks_crossings;
    const char *parameter_columns;
    const char *columns; /* of the grid's rows */
    mis_subgrid subgrids[1 + MIS_SWEEP_MOST_CURVES];
    size_t subgrid_count;

    /* The fold's. A series is one comparison for one g, and has a mis_level_side at each point. */
    size_t bad_count;
    size_t row_count;
    uint8_t **sides;
    size_t series_count;
} mis_sweep;

/* One g at one point. */
typedef struct {
    size_t number;
    size_t indices[MIS_SWEEP_MAX_AXES];
    double parameters[MIS_SWEEP_MAX_AXES];
    mis_solution solution;
    mis_value simulated[MIS_MAX_SCHEMES]; /* `error` is a standard error */
    mis_compared *compared;
    mis_value *simulated_comparisons;
} mis_sweep_point;

/* Binds the case to the fixed settings, and to one value of each axis. */
mis_status mis_sweep_bind(const mis_sweep *sweep, const char *const *texts, mis_problem **problem,
                          mis_error *error);

/* A task. A point at which the case is bad input goes into the table "bad_points". */
mis_status mis_sweep_run_points(const mis_result_job *job, uint64_t task, mis_result *part,
                                mis_error *error);

/* Chooses the subgrids, and lists their values in the table "axes". */
void mis_sweep_choose_subgrids(mis_sweep *sweep);

/* For each subgrid that the point lies in, adds what the figures need to the tables "variances" and
 * "ratios". The table "functions" names its g. */
void mis_sweep_draw(const mis_sweep *sweep, const mis_sweep_point *point, mis_result *part);

/* Whether a figure shows the crossings along an axis, at this index of the other. */
bool mis_sweep_draws_line(const mis_sweep *sweep, size_t axis, size_t held);

/* Takes a task's table "sides". */
void mis_sweep_keep_sides(mis_sweep *sweep, const mis_rows *sides);

/* Fills the table "crossings", and "comparisons", which counts the points on each side. */
mis_status mis_sweep_find_crossings(const mis_sweep *sweep, mis_error *error);

/* A row's parameters, as in "N = 16 and scale = 0.962". */
const char *mis_sweep_point_text(mis_arena *arena, const mis_rows *rows, size_t row,
                                 int32_t digits);

#endif

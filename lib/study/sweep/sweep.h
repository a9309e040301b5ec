/* The inside of a sweep: its grid, the work at one point, and the points that are drawn. */
#ifndef MIS_STUDY_SWEEP_SWEEP_H
#define MIS_STUDY_SWEEP_SWEEP_H

#include "study/exact/solution.h"
#include "study/sweep/axis.h"
#include "study/sweep/ratio.h"

enum {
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
    bool simulates;
    const char *columns;
    mis_subgrid subgrids[1 + MIS_SWEEP_MOST_CURVES];
    size_t subgrid_count;
    size_t bad_count; /* the fold's */
} mis_sweep;

/* One g at one point. */
typedef struct {
    size_t indices[MIS_SWEEP_MAX_AXES];
    double parameters[MIS_SWEEP_MAX_AXES];
    mis_solution solution;
    mis_value simulated[MIS_MAX_SCHEMES];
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

#endif

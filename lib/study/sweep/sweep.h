/* The oracle over a grid of one or two parameters. The case is bound afresh at each point. */
#ifndef MIS_STUDY_SWEEP_H
#define MIS_STUDY_SWEEP_H

#include "base/job.h"
#include "study/effort.h"
#include "study/solution.h"
#include "study/sweep/axis.h"
#include "study/sweep/ratio.h"

enum {
    MIS_SWEEP_MAX_AXES = 2
};

typedef struct {
    const char *const *axes; /* as mis_axis_parse reads them */
    size_t axis_count;
    const char *const *comparisons; /* such as "R2/R3" */
    size_t comparison_count;
    const mis_setting *settings; /* of the parameters that stay fixed */
    size_t setting_count;
    const mis_scheme *schemes; /* beside those compared; with neither, the oracle's usual ones */
    size_t scheme_count;
    mis_estimator estimator;
    bool simulate;
    uint64_t replicates; /* at each point; 0 leaves it to the effort */
    mis_effort effort;
    uint64_t seed;
} mis_sweep_options;

typedef struct {
    double parameters[MIS_SWEEP_MAX_AXES];
    const char *error;             /* why the case is bad input here, naming the point; or null */
    size_t count;                  /* 0 at a bad point */
    const mis_solution *solutions; /* each g under each scheme */
    const mis_value *simulated;    /* their sample variances, or null */
} mis_sweep_point;

typedef struct {
    size_t axis_count;
    mis_axis axes[MIS_SWEEP_MAX_AXES];
    size_t comparison_count;
    const mis_comparison *comparisons;
    size_t g_count;
    bool simulated;
    size_t point_count;
    const mis_sweep_point *points; /* the last axis runs fastest */
} mis_sweep;

/* The result lives in the arena. A bad point does not stop the others; if there are no others, its
 * error is that of the sweep. */
mis_status mis_sweep_run(mis_arena *arena, const mis_case *source, const mis_sweep_options *options,
                         mis_executor *executor, mis_sweep *sweep, mis_error *error);

/* The place of a solution among its point's, or the point's count if it has no such solution. */
size_t mis_sweep_find(const mis_sweep *sweep, const mis_sweep_point *point, size_t g,
                      mis_scheme scheme);

/* A comparison at a point. It is undecided if the point lacks one of the schemes. */
mis_ratio mis_sweep_ratio(const mis_sweep *sweep, const mis_sweep_point *point, size_t g,
                          mis_comparison comparison);

#endif

/* The joint law of a proposal's coordinates, as tables of cells. Right marginals do not show it. */
#ifndef MIS_JUDGE_JOINT_H
#define MIS_JUDGE_JOINT_H

#include "judge/contingency.h"
#include "judge/histogram.h"
#include "problem/problem.h"

typedef struct {
    mis_contingency table;
    const mis_histogram *histograms;      /* null, or those whose bins it joins into cells */
    size_t sources[MIS_CONTINGENCY_AXES]; /* each axis is this histogram's, or this coordinate */

    /* For coordinates, the samples that lie within their rounding of each edge. */
    uint64_t near[MIS_CONTINGENCY_AXES][MIS_CONTINGENCY_SIZE + 1];
} mis_joint_table;

/* Start from {0}. Running out of memory shows in the arena. */
typedef struct {
    size_t count;
    mis_joint_table *items;
} mis_joint_tables;

/* A table of one histogram, with the counts that it has so far. */
void mis_joint_add_single(mis_arena *arena, const mis_histogram *histograms, size_t index,
                          mis_joint_tables *tables);

/* A table for each pair of views that are independent, and at most `reach` apart in the list. */
void mis_joint_add_pairs(mis_arena *arena, const mis_histogram *histograms, size_t count,
                         size_t reach, mis_joint_tables *tables);

/* Cells on the coordinates of any density that can be sampled. In the plane and on the sphere their
 * masses are integrated. Otherwise they are the shares of so many of the density's own draws, and
 * there are no cells if that number is 0. */
mis_status mis_joint_add_cells(mis_arena *arena, const mis_problem *problem,
                               const mis_density *density, size_t reference_count,
                               mis_joint_tables *tables, mis_error *error);

/* Counts point n, which has these bins in the histograms. `radii` is null, or how far rounding may
 * have moved each coordinate, laid out as the coordinates are. */
void mis_joint_count(mis_joint_tables *tables, const mis_points *points, const double *radii,
                     size_t n, const size_t *bins);

/* The table with its slack for this rounding, which is as in histogram.h. */
mis_contingency mis_joint_rounded(const mis_joint_table *joint, const mis_rounding *rounding);

#endif

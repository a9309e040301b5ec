/* Sampler checks: each proposal's samples against its density, by Kolmogorov's distance along its
 * views, on tables of cells, and by the share of its draws that fail. */
#ifndef MIS_JUDGE_SAMPLER_H
#define MIS_JUDGE_SAMPLER_H

#include "judge/contingency.h"
#include "judge/tail.h"
#include "judge/verdict.h"
#include "problem/problem.h"

enum {
    MIS_MOST_SAMPLERS = 256 /* of more distinct proposals, an even spread is checked */
};

typedef struct mis_samplers mis_samplers;

typedef struct {
    double alpha;  /* shared by all the proposals */
    double detect; /* the relative error that a pass must rule out */
    bool foreign;  /* the samples are not the densities' own, so these may serve as a reference */
} mis_sampler_design;

/* The result lives in the arena. */
mis_status mis_samplers_plan(mis_arena *arena, const mis_problem *problem,
                             const mis_sampler_design *design, mis_samplers **result,
                             mis_error *error);

/* The draws from each proposal that would expose a normal's scale off by `relative_error`. It is
 * 0 if there is nothing to check. */
double mis_samplers_needed(const mis_samplers *samplers, double relative_error);

/* What rounding may have done to samples that were read. */
typedef struct {
    const double *radii;  /* how far each coordinate may have moved; laid out as they are */
    const bool *doubtful; /* for each draw, whether rounding may decide if it failed */
} mis_sample_errors;

/* Point n was drawn from proposal[n], which counts from 0. A draw that failed has a first
 * coordinate of NaN. `errors` may be null. */
void mis_samplers_add(mis_samplers *samplers, const mis_points *points, const size_t *proposal,
                      const mis_sample_errors *errors);

/* Appends a check for each distinct proposal. `rounding` is that of the coordinates; it is null if
 * they come with their anchors, straight from the densities. */
void mis_samplers_judge(const mis_samplers *samplers, const mis_rounding *rounding,
                        mis_checks *checks);

/* The table in which the samples of the check with this index fit worst, for a picture. It has no
 * axes if there is none. */
mis_contingency mis_samplers_worst_table(mis_arena *arena, const mis_samplers *samplers,
                                         size_t index, const mis_rounding *rounding);

#endif

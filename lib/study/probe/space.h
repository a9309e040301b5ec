/* The problems that a probe searches, and one point among them. */
#ifndef MIS_STUDY_PROBE_SPACE_H
#define MIS_STUDY_PROBE_SPACE_H

#include "problem/scheme.h"
#include "study/study.h"

/* Unless a floor is given, heights stay above the first; or the second, if a witness needs it. */
#define MIS_PROBE_DEFAULT_FLOOR 1e-6
#define MIS_PROBE_LEAST_FLOOR   1e-9

enum {
    MIS_PROBE_MAX_PROPOSALS = 1000,
    MIS_PROBE_MAX_CELLS = 32,
    MIS_PROBE_MAX_GROUPS = 12,
    MIS_PROBE_MAX_BUMPS = 4,
    MIS_PROBE_MAX_DENSITIES = MIS_PROBE_MAX_GROUPS + MIS_PROBE_MAX_BUMPS - 1
};

typedef struct mis_probe_family mis_probe_family;

typedef struct {
    size_t subset_count;     /* 0 if there is no partition */
    size_t proposal_count;   /* 0 if the subsets are random */
    const size_t *subset_of; /* for each proposal, if they are not */
} mis_probe_partition;

typedef struct {
    const mis_probe_family *family;
    size_t cells;       /* or the bumps of a smooth integrand; 0 to try several numbers */
    double given_floor; /* under the heights of step proposals; 0 for the default */
    bool nonnegative;   /* the integrand */
    bool distinct;      /* no two proposals are the same */
    mis_effort effort;
    uint64_t seed;
    mis_probe_partition partition;
    const mis_texts *own_schemes;  /* their names */
    const char *schemes_text;      /* the lines of a case that define those in the claim */
    const size_t *proposal_counts; /* the values of N, rising */
    size_t count;

    size_t proposal_count;       /* the one that is being searched */
    const mis_problem *stand_in; /* for that N; null if no scheme needs one: see scheme.h */
    double floor;
} mis_probe_space;

/* The heights of a step density, or the location and scale of a smooth one. */
typedef struct {
    double values[MIS_PROBE_MAX_CELLS];
    int64_t denominator; /* once rounded, every value is a multiple of its reciprocal */
} mis_probe_density;

/* The integrand is a combination of basis functions: the cells' indicators, or smooth bumps. A
 * point holds no pointers, so it can travel in a job's record. */
typedef struct {
    size_t cell_count;
    size_t group_count;
    size_t sizes[MIS_PROBE_MAX_GROUPS];
    uint8_t group_of[MIS_PROBE_MAX_PROPOSALS];
    bool pooled; /* a heuristic takes each group as one technique, with several samples */
    mis_probe_density densities[MIS_PROBE_MAX_DENSITIES]; /* the groups', then the bumps' */
    mis_probe_density u;                                  /* the integrand's coefficients */
    int32_t direction; /* 1 to make the left side the smaller, -1 the right, 0 to equate them */
    double score;      /* see objective.h */
    bool unbounded;    /* the score seems to fall without bound */
} mis_probe_point;

/* Reads and checks the study's options, and leaves proposal_count for the caller to set. N may be
 * up to `most`, though no search goes past MIS_PROBE_MAX_PROPOSALS. */
mis_status mis_probe_space_init(mis_study *study, size_t most, mis_probe_space *space,
                                mis_error *error);

/* Appends the line of a case that gives the partition, if there is one. */
void mis_probe_partition_write(const mis_probe_partition *partition, mis_buffer *text);

#endif

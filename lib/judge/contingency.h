/* Counts of samples in the cells of a grid, held against the cells' probabilities. */
#ifndef MIS_JUDGE_CONTINGENCY_H
#define MIS_JUDGE_CONTINGENCY_H

#include "base/arena.h"

#include <stdint.h>

enum {
    MIS_CONTINGENCY_AXES = 3,
    MIS_CONTINGENCY_SIZE = 32 /* the most cells along an axis */
};

/* Cell k reaches from above edges[k] to edges[k + 1]. The outer cells also hold all beyond them. */
typedef struct {
    const char *name;
    size_t size;
    double edges[MIS_CONTINGENCY_SIZE + 1];
    double slack[MIS_CONTINGENCY_SIZE + 1]; /* the share that rounding may move across an edge */
} mis_contingency_axis;

/* The cells lie in rows, with the last axis running fastest. */
typedef struct {
    size_t axis_count;
    mis_contingency_axis axes[MIS_CONTINGENCY_AXES];
    double *mass;
    uint64_t *counts;
    double mass_error;      /* relative */
    double reference_count; /* 0, or the number of exact draws whose shares the masses are */
} mis_contingency;

size_t mis_contingency_size(const mis_contingency *table);

/* Gives a table whose axes are set its masses and counts, all zero. False if the arena fails. */
bool mis_contingency_allocate(mis_arena *arena, mis_contingency *table);

/* A cell's place along one axis. */
size_t mis_contingency_place(const mis_contingency *table, size_t cell, size_t axis);

/* The cells from `first` to before `end`, along each axis. */
typedef struct {
    size_t first[MIS_CONTINGENCY_AXES];
    size_t end[MIS_CONTINGENCY_AXES];
} mis_cell_range;

typedef struct {
    bool fails;
    bool as_a_whole; /* no one range of cells is beyond its own threshold */

    mis_cell_range range; /* that is furthest from its probability */
    double expected;
    double observed;
    double surprise; /* minus the logarithm of Chernoff's bound on that */
} mis_contingency_fit;

/* Independent draws with the table's masses fail with a probability of at most alpha. */
mis_contingency_fit mis_contingency_judge(const mis_contingency *table, double alpha);

/* A share of n samples fails if it is off by more than the first over sqrt(n), plus the second. */
double mis_contingency_distance(const mis_contingency *table, double alpha);
double mis_contingency_slack(const mis_contingency *table, double alpha);

/* Such as "x1 below 0.5 and x2 from 1 to 2". */
const char *mis_contingency_describe(mis_arena *arena, const mis_contingency *table,
                                     const mis_cell_range *range);

#endif

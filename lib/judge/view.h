/* Views of a density: functions of a sample to one number whose density is known. */
#ifndef MIS_JUDGE_VIEW_H
#define MIS_JUDGE_VIEW_H

#include "density/density.h"

enum {
    MIS_MOST_VIEWS = 64
};

/* One axis as it is, or the sum of weights[k] * (x[axis + k] - origin[k]) over `span` axes. */
typedef struct {
    const char *name;
    const mis_density *density;
    size_t axis;
    size_t span; /* 0 for an axis as it is */
    const double *weights;
    const double *origin;
    size_t factor;     /* the first axis of the factor of a product that it belongs to */
    bool diagonal;     /* it is the sum of two whitened axes */
    bool normal;       /* its factor is */
    double weight_sum; /* of their absolute values */
    double magnitude;  /* about the most that the sum of |weights[k] * x[axis + k]| reaches */
} mis_view;

typedef struct {
    size_t most; /* that are wanted */
    size_t count;
    bool separate; /* every factor has one variable or is normal */
    mis_view items[MIS_MOST_VIEWS];
} mis_views;

/* A density of one variable is its own view. A normal or a Student t is seen along its whitened
 * axes and their diagonals, a product through its factors, and a mixture through its marginals.
 * Anything else has none. The caller sets `most`. */
mis_status mis_views_find(mis_arena *arena, const mis_density *density, mis_views *views,
                          mis_error *error);

/* Whether two views are independent, and neither is a diagonal. */
bool mis_views_independent(const mis_view *a, const mis_view *b);

/* For a view whose span is not 0. */
double mis_view_project(const mis_view *view, const mis_points *points, size_t n);

#endif

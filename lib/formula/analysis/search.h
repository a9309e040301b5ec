/* Searching one axis for the places where an expression is zero, jumps or peaks. */
#ifndef MIS_FORMULA_ANALYSIS_SEARCH_H
#define MIS_FORMULA_ANALYSIS_SEARCH_H

#include "formula/analysis/enclosure.h"
#include "formula/program/program.h"

enum {
    MIS_SEARCH_WORK = 4000000, /* nodes, which take about half a second */

    /* A wave that moves an exponent by less, or a divisor by a smaller factor, or that is raised to
     * a lower power, has peaks of a tenth of a radian at least, which any mesh sees. */
    MIS_SHARP_WAVE = 100
};

/* Searches stop here, where the square of x still fits a double. */
#define MIS_SEARCH_END 1e150

typedef struct {
    size_t axis;
    size_t dimension;
    mis_interval *box; /* the other coordinates; the entry for the axis is scratch */
    double *corner;    /* the lower corner of the box, likewise */
    double remote; /* beyond it, and within its inverse of 0, changes of sign alone are sought */
    size_t work;   /* nodes enclosed so far */
    size_t most_work;
    mis_builder builder;
    const mis_expression *latest; /* the node that was last enclosed, */
    size_t repeats;               /* how often in a row, */
    mis_enclosure_memo *memo;     /* and null, or its memo */
} mis_search;

/* The box is copied. False if memory runs out. */
bool mis_search_open(mis_search *search, mis_arena *scratch, const mis_expression *root,
                     size_t dimension, const mis_interval *box, size_t axis);

/* Whether there is work left, in a call that has not been cancelled. */
bool mis_search_has_work(const mis_search *search);

/* Whether there is work left for one more look at the node, which this counts. */
bool mis_search_spend(mis_search *search, const mis_expression *node);

/* Whether every other coordinate that the node uses is fixed. */
bool mis_search_pins(const mis_search *search, const mis_expression *node);

mis_span mis_search_span(mis_search *search, const mis_expression *node, mis_interval range);
mis_slopes mis_search_slopes(mis_search *search, const mis_expression *node, mis_interval range,
                             bool envelope);

/* The value of a pinned node, which is zero wherever rounding could make it so. */
mis_wide mis_search_value(const mis_search *search, const mis_expression *node, double x);

/* The coefficients c[k] of (x - centre)^k, if the pinned node is a polynomial of degree 2 or less.
 */
bool mis_search_quadratic(mis_search *search, const mis_expression *node, double centre,
                          double c[3]);

/* Whether the range is so far from 1, in either direction, that signs at its ends suffice. */
bool mis_search_is_remote(const mis_search *search, const mis_expression *node, mis_interval range);

/* Whether the range is narrow, and a pinned node is zero to rounding all over it. */
bool mis_search_is_lost(const mis_search *search, const mis_expression *node, mis_interval range);

/* Whether rounding could blur a multiple root over the whole range. */
bool mis_range_is_narrow(mis_interval range);

/* Where to cut a range in two: at 0, at 1, by magnitude, or in half. NaN if it is too narrow. */
double mis_range_middle(mis_interval range);

/* A point inside a range that is no round number. */
double mis_range_sample(mis_interval range);

/* The fraction p/q of least q in the range, if |p| q is at most `most`. */
bool mis_range_simplest(mis_interval range, double most, double *p, double *q);

/* The range from a few doubles below `lower` to a few above `upper`, and within the finite ones. */
mis_interval mis_range_widen(double lower, double upper);

/* A simple fraction within rounding of x if there is one, so that 3x = 1 and x = 1/3 agree. */
double mis_polish(double x);

/* value + curvature * (x - at)^2 */
typedef struct {
    double at;
    double value;
    double curvature;
} mis_vertex;

/* vertex.c: false unless the node is a quadratic with a vertex. */
bool mis_search_vertex(mis_search *search, const mis_expression *node, mis_vertex *vertex);

/* roots.c: the isolated zeros of a pinned node. False if some may be missing. */
bool mis_search_roots(mis_search *search, const mis_expression *node, mis_interval range,
                      mis_landmark_kind kind, mis_landmarks *found);

/* peaks.c: the extremes of log |node|, with their widths. False likewise. */
bool mis_search_peaks(mis_search *search, const mis_expression *node, mis_interval range,
                      bool envelope, mis_landmarks *found);

/* peaks.c: whether an exponential, a high power or a near zero of a divisor sharpens its waves. */
bool mis_search_sharpens_waves(mis_search *search, const mis_expression *node, mis_interval range);

/* features.c: adds a peak for each feature of a formula in one variable that those in `found` do
 * not serve. `found` must hold its breaks. False if some may be missing. */
bool mis_search_features(mis_search *search, const mis_expression *root, mis_interval range,
                         mis_landmarks *found);

/* breaks.c: the jumps, kinks and poles of a node, and its zeros. They set found->incomplete. */
void mis_search_breaks(mis_search *search, const mis_expression *node, mis_interval range,
                       mis_landmarks *found);
bool mis_search_zeros(mis_search *search, const mis_expression *node, mis_interval range,
                      mis_landmark_kind kind, mis_landmarks *found);

/* support.c: a part of the range outside which the node is zero; lower > upper if there is none. */
mis_interval mis_search_support(mis_search *search, const mis_expression *node, mis_interval range);

/* Sorts landmarks by place. */
void mis_landmarks_sort(mis_landmarks *landmarks);

#endif

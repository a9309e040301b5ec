/* The value of an expression at one point, with every digit that can be saved from cancellation. */
#ifndef MIS_FORMULA_ANALYSIS_COMPENSATED_H
#define MIS_FORMULA_ANALYSIS_COMPENSATED_H

#include "formula/algebra/series.h"
#include "formula/algebra/split.h"

enum {
    MIS_KEPT_SERIES = 6
};

/* The points of a batch mostly share their anchors, and so their series. Set `made` to 0. */
typedef struct {
    size_t made;
    struct {
        const mis_expression *node;
        mis_approach end;
        mis_series series;
    } kept[MIS_KEPT_SERIES];
} mis_series_cache;

/* x holds a coordinate for each axis that the node uses. Without a cache, no series is used. */
mis_wide mis_compensated_value(const mis_expression *node, const mis_split *x,
                               mis_series_cache *cache);

/* Whether a function of one variable is constant, to rounding, on the way to a finite point. If it
 * is, `limit` gets its value there. */
bool mis_compensated_limit(const mis_expression *node, mis_approach end, mis_wide *limit);

#endif

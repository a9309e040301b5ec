#include "study/probe/search.h"

#include <math.h>

static double rank_of(const mis_probe_point *point)
{
    const double score = fmax(point->score, MIS_PROBE_UNBOUNDED_SCORE);
    const double penalty = 5e-4 * fmin(fabs(score), 1) + 1e-10;
    return score + penalty * (double)(point->cell_count + point->group_count);
}

void mis_probe_best_points_offer(mis_probe_best_points *best_points, const mis_probe_point *point)
{
    /* The place that is given up: that of its own kind, or an empty one, or the last. */
    size_t place = 0;
    while (place < best_points->count &&
           (best_points->points[place].cell_count != point->cell_count ||
            best_points->points[place].group_count != point->group_count)) {
        place++;
    }
    place -= place == MIS_PROBE_BEST_POINT_COUNT ? 1 : 0;
    const double rank = rank_of(point);
    if (place == best_points->count) {
        best_points->count++;
    } else if (rank >= rank_of(&best_points->points[place])) {
        return;
    }
    for (; place > 0 && rank < rank_of(&best_points->points[place - 1]); place--) {
        best_points->points[place] = best_points->points[place - 1];
    }
    best_points->points[place] = *point;
}

/* The points that nodes on the innermost axis stand for, and what they cost. */
#include "oracle/survey/mesh/iterated_state.h"

#include <math.h>
#include <string.h>

/* Anchored points are slow. On several axes, an offset above this share of its anchor keeps enough
 * digits without one. */
static const double ROOMY = 2e-6;

/* By dimension, in the units of mis_monitor.cost, each of which takes a few nanoseconds. */
static const double MAX_WORK[MIS_TABLE_AXES] = {2e10, 1e10, 1e10};

/* A guide's tables can be sampled instead, so its mesh gives up sooner. */
static const double GUIDED_SHARE = 0.1;

double mis_iterated_mesh_budget(const mis_iterated_mesh *iterated)
{
    const bool can_be_sampled = iterated->monitor.guide != NULL && iterated->dimension > 1;
    return MAX_WORK[iterated->dimension - 1] * (can_be_sampled ? GUIDED_SHARE : 1);
}

mis_status mis_iterated_mesh_spend(mis_iterated_mesh *iterated, size_t count, mis_error *error)
{
    iterated->work += (double)(count * iterated->monitor.cost);
    if (iterated->work + iterated->monitor.sum_work > mis_iterated_mesh_budget(iterated)) {
        return MIS_FAIL(error, MIS_LIMIT, "the quadrature did not settle within its budget");
    }
    return MIS_OK;
}

bool mis_iterated_mesh_needs_anchor(const mis_iterated_mesh *iterated, const mis_node *node)
{
    const double distance = fabs(node->x - node->anchor);
    const bool roomy = distance > ROOMY * fabs(node->anchor) + 1e-100 && distance < 1e100;
    return node->offset.sign != 0 && (iterated->dimension == 1 || !roomy);
}

mis_points mis_iterated_mesh_points(const mis_iterated_mesh *iterated, const mis_node *nodes,
                                    size_t count, mis_iterated_batch *room)
{
    mis_points points = {count, iterated->dimension, count, room->x, NULL};
    for (size_t axis = 0, i = 0; axis < iterated->dimension; axis++) {
        for (size_t n = 0; n < count; n++, i++) {
            const mis_node *node =
                axis + 1 < iterated->dimension ? &iterated->axes[axis].node : &nodes[n];
            room->x[i] = node->x;
            if (node->offset.sign != 0 && mis_iterated_mesh_needs_anchor(iterated, node)) {
                if (points.anchored == NULL) {
                    points.anchored = memset(room->anchored, 0,
                                             count * iterated->dimension * sizeof(mis_anchored));
                }
                room->anchored[i] = (mis_anchored){node->anchor, node->offset};
            }
        }
    }
    return points;
}

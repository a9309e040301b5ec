/* Collects the nodes of an iterated mesh. Inner lines are adapted again, since they are not kept.
 */
#include "oracle/survey/mesh/iterated_state.h"

#include <string.h>

static const size_t MAX_NODES = 2500000; /* for each axis */

/* The nodes, as they are gathered. */
typedef struct {
    double density;
    double log_share;
    mis_buffer x[MIS_TABLE_AXES];
    mis_buffer anchored[MIS_TABLE_AXES]; /* empty until a node needs them */
    mis_buffer log_weight;
} harvest;

static void reap(const mis_iterated_mesh *iterated, const mis_node *node, mis_buffer *x,
                 mis_buffer *anchored)
{
    if (mis_iterated_mesh_needs_anchor(iterated, node)) {
        const mis_anchored plain = {0};
        while (!anchored->failed && anchored->size / sizeof plain < x->size / sizeof(double)) {
            mis_buffer_append(anchored, &plain, sizeof plain);
        }
        mis_buffer_append(anchored, &(mis_anchored){node->anchor, node->offset}, sizeof plain);
    }
    mis_buffer_append(x, &node->x, sizeof(double));
}

static mis_status gather(mis_iterated_mesh *iterated, size_t axis, harvest *crop, mis_error *error)
{
    const mis_node *nodes = NULL;
    size_t count = 0;
    MIS_TRY(mis_mesh_nodes(iterated->axes[axis].mesh, crop->density, crop->log_share, &nodes,
                           &count, error));
    for (size_t n = 0; n < count; n++) {
        if (axis + 1 < MIS_TABLE_AXES && axis + 1 < iterated->dimension) {
            MIS_TRY(mis_iterated_mesh_descend(iterated, axis, &nodes[n], error));
            MIS_TRY(gather(iterated, axis + 1, crop, error));
            continue;
        }
        for (size_t k = 0; k <= axis; k++) {
            reap(iterated, k < axis ? &iterated->axes[k].node : &nodes[n], &crop->x[k],
                 &crop->anchored[k]);
        }
        const double log_weight =
            nodes[n].log_weight + (axis > 0 ? iterated->axes[axis - 1].node.log_weight : 0);
        mis_buffer_append(&crop->log_weight, &log_weight, sizeof log_weight);
    }
    const size_t most = MAX_NODES * iterated->dimension;
    if (crop->log_weight.size > most * sizeof(double)) {
        return MIS_FAIL(error, MIS_LIMIT, "the table would have more than %zu nodes", most);
    }
    return MIS_OK;
}

static void move(mis_buffer *from, void *to)
{
    if (from->size > 0) {
        memcpy(to, from->bytes, from->size);
    }
    mis_buffer_clear(from);
}

static mis_status store(harvest *crop, size_t dimension, mis_arena *arena,
                        mis_iterated_nodes *quadrature, mis_error *error)
{
    const size_t count = crop->log_weight.size / sizeof(double);
    bool anchored = false;
    bool failed = crop->log_weight.failed;
    for (size_t axis = 0; axis < dimension; axis++) {
        anchored |= crop->anchored[axis].size > 0;
        failed |= crop->anchored[axis].failed || crop->x[axis].failed;
    }
    quadrature->points =
        (mis_points){count, dimension, count, MIS_NEW(arena, double, count *dimension),
                     anchored ? MIS_NEW(arena, mis_anchored, count * dimension) : NULL};
    quadrature->log_weight = MIS_NEW(arena, double, count);
    if (failed || arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    move(&crop->log_weight, quadrature->log_weight);
    for (size_t axis = 0; axis < dimension; axis++) {
        move(&crop->x[axis], quadrature->points.x + axis * count);
        if (anchored) {
            move(&crop->anchored[axis], quadrature->points.anchored + axis * count);
        }
    }
    return MIS_OK;
}

mis_status mis_iterated_mesh_nodes(mis_iterated_mesh *iterated, double density, double log_share,
                                   mis_arena *arena, mis_iterated_nodes *quadrature,
                                   mis_error *error)
{
    harvest crop = {.density = density, .log_share = log_share};
    iterated->work = 0;
    mis_status status = gather(iterated, 0, &crop, error);
    status =
        status == MIS_OK ? store(&crop, iterated->dimension, arena, quadrature, error) : status;
    for (size_t axis = 0; axis < MIS_TABLE_AXES; axis++) {
        mis_buffer_clear(&crop.x[axis]);
        mis_buffer_clear(&crop.anchored[axis]);
    }
    mis_buffer_clear(&crop.log_weight);
    return status;
}

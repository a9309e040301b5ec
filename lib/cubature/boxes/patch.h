/* A patch is a part of a chart that is the smooth image of a cube, and so takes a product rule. */
#ifndef MIS_CUBATURE_BOXES_PATCH_H
#define MIS_CUBATURE_BOXES_PATCH_H

#include "cubature/boxes/chart.h"
#include "quad/panel.h"

enum {
    MIS_CHART_PATCHES = 256,
    MIS_PATCH_NODES = MIS_RULE_ORDERS * MIS_RULE_ORDERS * MIS_RULE_ORDERS
};

typedef struct {
    size_t segment; /* between the cuts of the middle layer, in three dimensions */

    /* For the outermost layer, a range of its lead's parameter. For each other, the shares of the
     * way from its lower bound to its upper. */
    mis_interval ranges[MIS_BOX_AXES];
} mis_patch;

/* The patches that are not empty. False if there are more than MIS_CHART_PATCHES. */
bool mis_chart_patches(const mis_chart *chart, mis_patch *patches, size_t *count);

/* The nodes of a patch, with the innermost layer running fastest. The points have the box's axes,
 * and then a coordinate for each of the levels that a program should be given. */
typedef struct {
    mis_points points;
    double *log_weight;
    mis_anchored *anchors; /* room, which the points use if they must */
    size_t given_count;
    size_t givens[MIS_MODEL_PARAMETERS]; /* the sides of those levels */
} mis_patch_nodes;

/* With room for any patch. False without memory. */
bool mis_patch_nodes_open(mis_arena *arena, size_t dimension, mis_patch_nodes *nodes);

/* `orders` are those of the Gauss rules, by layer. The weights are multiplied by exp(log_scale). */
void mis_patch_fill(const mis_chart *chart, const mis_patch *patch, const mis_rules *rules,
                    const uint8_t *orders, double log_scale, mis_patch_nodes *nodes);

#endif

/* Boxes of whole numbers, and the nodes that sum a function over one. */
#ifndef MIS_CUBATURE_LATTICE_BOX_H
#define MIS_CUBATURE_LATTICE_BOX_H

#include "cubature/integrand_set.h"

enum {
    MIS_LATTICE_AXES = MIS_MAX_PLACE_AXES,
    MIS_LATTICE_ORDER = 64, /* the most nodes of a Gauss rule along a side */
    MIS_LATTICE_FEW = 256   /* a box with no more points is not cut, for they are soon evaluated */
};

/* Both ends of a side are whole, and belong to it. Beyond 2^53 they are rounded. */
typedef struct {
    size_t dimension;
    mis_interval *sides;
} mis_lattice_box;

double mis_lattice_box_count(const mis_lattice_box *box);

/* Cuts one side: at zero, or near its geometric mean if it spans several octaves, or else in half.
 * The box must have two points or more. False without memory. */
bool mis_lattice_box_split(mis_arena *arena, const mis_lattice_box *box, mis_lattice_box *parts);

/* Point n of the box, with the last axis running fastest. */
void mis_lattice_box_point(const mis_lattice_box *box, size_t n, size_t stride, double *x);

/* A product rule. With the order 0 its nodes are the box's own points, each of weight 1. Otherwise
 * a side with over twice that many points gets Gauss's rule for sums, whose nodes are not whole. */
typedef struct {
    const mis_lattice_box *box;
    uint32_t order;
    size_t count;
    double nodes[MIS_LATTICE_AXES][MIS_LATTICE_ORDER];
    double log_weights[MIS_LATTICE_AXES][MIS_LATTICE_ORDER];
} mis_lattice_rule;

double mis_lattice_rule_count(const mis_lattice_box *box, uint32_t order);
void mis_lattice_rule_make(const mis_lattice_box *box, uint32_t order, mis_lattice_rule *rule);

/* Fills points->count nodes, from the one numbered `first`. */
void mis_lattice_rule_nodes(const mis_lattice_rule *rule, size_t first, mis_points *points,
                            double *log_weight);

#endif

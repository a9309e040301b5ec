/* The ways to cut a box along one of its sides. Each is false if doubles are too coarse for it. */
#ifndef MIS_CUBATURE_BOXES_CUT_H
#define MIS_CUBATURE_BOXES_CUT_H

#include "cubature/boxes/box.h"

/* A side that ends at the zero of a function with more variation is cut near that end. */
#define MIS_STEEP_VARIATION 1e6

/* A wide side is cut down to this breadth, before ridges are sought along it. */
#define MIS_NARROW_BREADTH 0.3

/* The box twice, with each of two sides in place of side i. */
bool mis_box_replace_side(const mis_box *box, size_t i, const mis_side sides[2], mis_box parts[2]);

/* `variation` is that of a function along the side. A new logarithmic side has the given reach. */
bool mis_box_split_side(const mis_box *box, size_t i, double variation, double reach,
                        mis_box parts[2]);

/* Cuts the side along which a model varies most. */
bool mis_box_split_steepest(const mis_box *box, const mis_box_enclosure *enclosure,
                            const mis_model *model, double reach, mis_box parts[2]);

/* Cuts the axis along which the levels vary most, for a box on which they are not yet graphs. */
bool mis_box_split_levels(const mis_box *box, mis_box parts[2]);

/* The same for the level on one side. Another level of one axis would always ask for that axis. */
bool mis_box_split_level(const mis_box *box, size_t i, mis_box parts[2]);

#endif

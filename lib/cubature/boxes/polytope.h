/* The axes and the affine levels of a box bound a polytope. Enclosures take them as independent,
 * and so cannot see that it is empty, or far smaller than its axes say. */
#ifndef MIS_CUBATURE_BOXES_POLYTOPE_H
#define MIS_CUBATURE_BOXES_POLYTOPE_H

#include "cubature/boxes/box.h"

/* Narrows the axes to a little more than the polytope needs. False if it is empty. */
bool mis_box_contract(mis_box *box);

#endif

/* The axes and the affine levels of a box bound a polytope. Enclosures take them as independent,
 * and so cannot see that it is empty, or far smaller than its axes say. */
#ifndef MIS_ORACLE_SURVEY_BOXES_POLYTOPE_H
#define MIS_ORACLE_SURVEY_BOXES_POLYTOPE_H

#include "oracle/survey/boxes/box.h"

/* Narrows the axes to a little more than the polytope needs. False if it is empty. */
bool mis_box_contract(mis_box *box);

#endif

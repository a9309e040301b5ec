/* Where the boundary of a region lies, for shapes that have no closed form. */
#ifndef MIS_ORACLE_SURVEY_ISLAND_H
#define MIS_ORACLE_SURVEY_ISLAND_H

#include "formula/symbolic.h"

/* Adds a peak for each bounded stretch of the axis that holds a separate part of the boundary h =
 * 0, as wide as to make sure that a mesh meets it. */
void mis_island_landmarks(const mis_expression *h, size_t dimension, size_t axis,
                          mis_landmarks *list);

#endif

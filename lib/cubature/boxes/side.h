/* The range of one coordinate of a box. A logarithmic side makes a pole at zero or a power-law tail
 * smooth, and reaches far beyond the range of a double. */
#ifndef MIS_CUBATURE_BOXES_SIDE_H
#define MIS_CUBATURE_BOXES_SIDE_H

#include "formula/taylor/interval.h"

/* With sign 0 the coordinate is the parameter t, and otherwise it is sign * exp(t). */
typedef struct {
    mis_interval t;
    int8_t sign;
} mis_side;

/* Sides that cover an interval, in rising order, with |t| at most `reach`. There are at most 3. */
size_t mis_sides_cover(mis_interval interval, double reach, mis_side *sides);

/* The coordinates, which may round to zero or to infinity. */
double mis_side_value(const mis_side *side, double t);
mis_interval mis_side_values(const mis_side *side);

/* The parameter of a coordinate, which may lie outside the side. It is minus infinity for one that
 * has not the sign of a logarithmic side. */
double mis_side_parameter(const mis_side *side, double value);

/* Whether it spans too many orders of magnitude for any rule. */
bool mis_side_is_wide(const mis_side *side);

bool mis_side_ends_at_zero(const mis_side *side);

/* Its width as a share of its size, or of its depth if it is logarithmic. */
double mis_side_breadth(const mis_side *side);

/* The parameter about which enclosures are expanded: the middle, or a wide side's end nearer 0. */
double mis_side_origin(const mis_side *side);

/* log of the length, with a logarithmic side measured by the scale at its middle. */
double mis_side_log_length(const mis_side *side);

/* The same coordinates, by their logarithms. The side must be linear, with an end at zero. */
mis_side mis_side_logarithmic(const mis_side *side, double reach);

/* The parts below and above a parameter. */
void mis_side_cut(const mis_side *side, double t, mis_side parts[2]);

/* Cuts a side in the middle, or a wide one near its origin. False if doubles are too coarse. */
bool mis_side_split(const mis_side *side, mis_side parts[2]);

#endif

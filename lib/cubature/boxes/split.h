/* Chooses how to cut a box on which a function is not yet smooth, or not yet small. */
#ifndef MIS_CUBATURE_BOXES_SPLIT_H
#define MIS_CUBATURE_BOXES_SPLIT_H

#include "cubature/boxes/box.h"

/* The share of a weighed function that is not shown to be smooth on the box, which is at most 1. */
mis_roughness mis_box_roughness(const mis_box_enclosure *enclosure, const mis_model *weighed);

/* The box must be the last that was enclosed. New levels go to the arena, and new logarithmic sides
 * have the given reach. False if doubles are too coarse for any cut that would help. */
bool mis_box_split(mis_arena *arena, const mis_box *box, const mis_box_enclosure *enclosure,
                   const mis_model *weighed, double reach, mis_box parts[2]);

#endif

/* Cuts a box at the zeros that make a jump, a kink, a pole or a ridge in it. */
#ifndef MIS_CUBATURE_BOXES_ZEROS_H
#define MIS_CUBATURE_BOXES_ZEROS_H

#include "cubature/boxes/box.h"

/* `rough` is that of the weighed function on the box. False if no such cut serves yet. */
bool mis_box_split_at_zeros(mis_arena *arena, const mis_box *box,
                            const mis_box_enclosure *enclosure, const mis_model *weighed,
                            mis_roughness rough, double reach, mis_box parts[2]);

#endif

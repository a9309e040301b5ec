/* Finds the level-set function behind what keeps a function from being smooth on a box. */
#ifndef MIS_CUBATURE_BOXES_CULPRIT_H
#define MIS_CUBATURE_BOXES_CULPRIT_H

#include "cubature/boxes/box.h"

enum {
    MIS_NO_INSTRUCTION = INT32_MAX
};

/* The simplest part of an instruction whose zeros in the box bring the instruction to zero, or
 * near it: a factor of a product, the base of a power, or a term of a sum that cannot cancel. */
uint32_t mis_culprit_zero(const mis_box *box, const mis_box_enclosure *enclosure,
                          uint32_t instruction);

/* The part about whose zeros an instruction varies most, such as the base of its steepest square or
 * the argument of a step. An exponential makes a step only as a term of a sum. */
uint32_t mis_culprit_ridge(const mis_box *box, const mis_box_enclosure *enclosure,
                           uint32_t instruction, bool in_sum);

#endif

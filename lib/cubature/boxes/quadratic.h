/* Positive definite quadratic forms far from their centres. Where coordinates range over many
 * orders of magnitude, intervals cannot tell that (x1 - x2)^2 + x2^2 is large whenever x1 is. But
 *
 *     least D <= (x - m)' A (x - m) + c <= n D,   with D = c + sum of A_ii (x_i - m_i)^2,
 *
 * where `least` is no more than the least eigenvalue of A scaled to a unit diagonal. */
#ifndef MIS_CUBATURE_BOXES_QUADRATIC_H
#define MIS_CUBATURE_BOXES_QUADRATIC_H

#include "cubature/boxes/level.h"

typedef struct {
    size_t count;                     /* of its variables; 0 if it is no such form */
    uint32_t variables[MIS_BOX_AXES]; /* their instructions */
    double centre[MIS_BOX_AXES];
    double diagonal[MIS_BOX_AXES];
    double constant;
    double least;
} mis_definite_form;

/* For each instruction, its form if it has mixed terms and is a divisor, a base or under a
 * logarithm, and otherwise null. Null without memory. */
const mis_definite_form *const *mis_definite_forms_find(mis_arena *arena,
                                                        const mis_program *program);

/* Replaces the form's own model by the one from D, if its terms may cancel and D says more. */
void mis_definite_form_enclose(const mis_definite_form *form, const mis_model_box *box,
                               const mis_model *models, mis_model *own);

#endif

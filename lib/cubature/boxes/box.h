/* A box of coordinates, which level sets may cut further, and the enclosures of a program on it.
 *
 * A level-set function that cuts the box counts as one more coordinate, with a side of its own.
 * Enclosures take it as independent of the others. A jump, a pole or a thin ridge along its zeros
 * then lies at the end of a side, however oblique or curved it is. */
#ifndef MIS_CUBATURE_BOXES_BOX_H
#define MIS_CUBATURE_BOXES_BOX_H

#include "cubature/boxes/quadratic.h"
#include "cubature/boxes/side.h"

/* The sides of the axes come first. Each of the others is in use if it has a level. */
typedef struct {
    size_t dimension;
    mis_side sides[MIS_MODEL_PARAMETERS];
    const mis_level *levels[MIS_MODEL_PARAMETERS];
    bool cuts[MIS_MODEL_PARAMETERS][2];   /* whether the lower and upper end may leave points out */
    float jumps[MIS_MODEL_PARAMETERS][2]; /* how far rounding may have moved a jump at those ends */
} mis_box;

static inline bool mis_box_uses_side(const mis_box *box, size_t i)
{
    return i < box->dimension || box->levels[i] != NULL;
}

/* A workspace for one program, which holds the enclosures on the last box. */
typedef struct {
    const mis_program *program;
    const mis_definite_form *const *forms;
    mis_model *models; /* of each instruction */
    mis_model_box offsets;
    mis_model jacobian; /* a bound on the volume per unit of the measured parameters */
    bool measured[MIS_MODEL_PARAMETERS];
    size_t pivots[MIS_MODEL_PARAMETERS]; /* the axis that a measured level stands in for */
    bool levels_switch; /* a switch inside a level is open, as on no part of the box it came from */
    mis_roughness boundary; /* of the level sets, as a share of the volume */
} mis_box_enclosure;

/* False without memory. */
bool mis_box_enclosure_open(mis_arena *arena, const mis_program *program,
                            mis_box_enclosure *enclosure);

/* False if the box is empty. It narrows the levels' sides to their values, and drops a level that
 * no longer cuts. */
bool mis_box_enclose(mis_box *box, mis_box_enclosure *enclosure);

/* The logarithm of |f| times the Jacobian, for an f that is not zero. */
void mis_box_weigh(const mis_box_enclosure *enclosure, const mis_model *f, mis_model *weighed);

/* log of a bound on the integral of a weighed function over the box. */
double mis_box_integral_bound(const mis_box_enclosure *enclosure, const mis_model *weighed);

/* The share of an integral over the box that the rounding of its jumps may cost. */
double mis_box_rounding(const mis_box *box);

/* The ranges of the axes. */
void mis_box_axes(const mis_box *box, mis_interval axes[MIS_BOX_AXES]);

/* The number of the side that an instruction is the coordinate of, or MIS_MODEL_PARAMETERS. */
size_t mis_box_side_of(const mis_box *box, const mis_program *program, uint32_t instruction);

enum {
    MIS_COVERING_BOXES = 27
};

/* Boxes that cover a domain, with |t| at most `reach`. It gives their number. */
size_t mis_boxes_cover(size_t dimension, const mis_interval *domain, double reach, mis_box *boxes);

#endif

/* A level-set function: a part of a formula whose zeros make a jump, a kink, a pole or a ridge. It
 * is taken from a program on one box, with each switch inside it decided as it is on that box. */
#ifndef MIS_CUBATURE_BOXES_LEVEL_H
#define MIS_CUBATURE_BOXES_LEVEL_H

#include "formula/program/program.h"
#include "formula/taylor/model.h"

enum {
    MIS_BOX_AXES = 3,
    MIS_LEVEL_STEPS = 600 /* the most operations in a level-set function */
};

typedef struct {
    mis_operation operation;
    uint16_t a;
    uint16_t b;
    uint32_t instruction; /* that it comes from */
    double number;        /* a constant, an exponent, or the axis of a variable */
} mis_level_step;

typedef struct {
    uint32_t instruction; /* that computes it in the program */
    uint32_t axes;        /* bit k is set if it depends on axis k */
    bool affine;
    double gradient[MIS_BOX_AXES]; /* if it is affine, with its value at 0 */
    mis_interval offset;
    size_t count;
    mis_level_step steps[];
} mis_level;

/* `models` are those of the program's instructions on the box. Null if a switch in the function is
 * not decided there, if the function is too long, or without memory. */
const mis_level *mis_level_extract(mis_arena *arena, const mis_program *program,
                                   const mis_model *models, uint32_t instruction);

/* A level as outer(inner(x)), where the outer function is one of axis 0 alone. */
typedef struct {
    const mis_level *inner;
    const mis_level *outer;
} mis_composition;

/* With the innermost argument that there is, which may be the whole level. False without memory. */
bool mis_level_decompose(mis_arena *arena, const mis_level *level, mis_composition *composition);

double mis_level_value(const mis_level *level, const double *x);

typedef struct {
    double value; /* zero if it is so to within its rounding error */
    double derivative;
    double rounding;
} mis_tangent;

mis_tangent mis_level_tangent(const mis_level *level, const double *x, size_t axis);

/* Enclosures on a box, whose sides may be infinite. */
typedef struct {
    mis_interval range;
    mis_interval gradient[MIS_BOX_AXES];
} mis_level_bounds;

mis_level_bounds mis_level_enclose(const mis_level *level, const mis_interval *box);

/* How much a level may change along an axis of the box, for choosing one to cut. It is finite, and
 * of two axes along which the gradient has no bound it is larger for the longer. */
double mis_level_change(const mis_level_bounds *bounds, const mis_interval *box, size_t axis);

#endif

/* The coordinates z in which boxes are laid. Any frame gives the same integrals, but enclosures are
 * tight only in one whose axes follow the integrand's ridges and poles. */
#ifndef MIS_CUBATURE_BOXES_FRAME_H
#define MIS_CUBATURE_BOXES_FRAME_H

#include "cubature/boxes/level.h"
#include "cubature/integrand_set.h"

/* Its expressions are in the builder's arena. */
typedef struct {
    size_t dimension;
    const mis_expression *axes[MIS_BOX_AXES]; /* x, in terms of z */
    double log_determinant;                   /* of dx/dz, apart from `jacobian` */
    const mis_expression *jacobian;
    mis_interval domain[MIS_BOX_AXES]; /* of z, where u or some proposal may be other than zero */
} mis_frame;

mis_frame mis_frame_identity(mis_builder *builder, const mis_integrand_set *set);

bool mis_frame_is_endless(const mis_frame *frame, size_t axis);

void mis_frame_point(const mis_frame *frame, const double *z, double *x);

/* A function of x as one of z, in its normal form. */
const mis_expression *mis_frame_express(mis_builder *builder, const mis_frame *frame,
                                        const mis_expression *node);

/* Puts origin + matrix z in place of z. The matrix is lower triangular with a positive diagonal,
 * and the two differ from the identity only on endless axes. */
void mis_frame_transform(mis_builder *builder, const double *origin,
                         const double (*matrix)[MIS_BOX_AXES], mis_frame *frame);

typedef enum {
    MIS_RIDGES_NONE,
    MIS_RIDGES_STRAIGHT,
    MIS_RIDGES_CURVED
} mis_ridges;

/* Shears endless axes so that the bases of a function's squares become coordinates, if they are no
 * more curved than `most`. The function is of x. It tells the most curved that it did shear. */
mis_ridges mis_frame_straighten(mis_builder *builder, const mis_expression *node, mis_ridges most,
                                mis_frame *frame);

/* One of the 2 d pyramids with their apex at the origin that fill the space: z_1 is the distance
 * along its own axis, and each other z is a slope between -1 and 1. */
mis_frame mis_frame_pyramid(mis_builder *builder, size_t dimension, size_t face);

/* One of the 2^d parts of a bounded domain, with the origin at its own corner of that domain. */
mis_frame mis_frame_orthant(mis_builder *builder, const mis_frame *identity, size_t corner);

/* A product without those of its factors that are comparisons. */
const mis_expression *mis_build_without_conditions(mis_builder *builder,
                                                   const mis_expression *node);

/* The identity, but with the origin at a corner of the domain where u has a lone pole. */
mis_frame mis_frame_at_corner(mis_builder *builder, const mis_integrand_set *set);

/* whiten.c. That frame, with its endless axes such that u is about round and of unit width at a
 * mode. */
mis_frame mis_frame_whitened(mis_builder *builder, const mis_integrand_set *set);

#endif

#include "formula/sphere.h"

#include <math.h>

const mis_expression *mis_sphere_restrict(mis_builder *builder, const mis_expression *function)
{
    const mis_expression *one = mis_build_integer(builder, 1);
    const mis_expression *z = mis_build_variable(builder, 0);
    const mis_expression *phi = mis_build_variable(builder, 1);
    const mis_expression *square =
        mis_build_binary(builder, MIS_OP_MULTIPLY, mis_build_difference(builder, one, z),
                         mis_build_binary(builder, MIS_OP_ADD, one, z));
    const mis_expression *radius = mis_build_binary(
        builder, MIS_OP_POWER, square,
        mis_build_binary(builder, MIS_OP_DIVIDE, one, mis_build_integer(builder, 2)));
    const mis_expression *const direction[MIS_SPHERE_COORDINATES] = {
        mis_build_binary(builder, MIS_OP_MULTIPLY, radius,
                         mis_build_unary(builder, MIS_OP_COS, phi)),
        mis_build_binary(builder, MIS_OP_MULTIPLY, radius,
                         mis_build_unary(builder, MIS_OP_SIN, phi)),
        z};
    return mis_build_substitute(builder, function, direction);
}

void mis_sphere_direction(const double *chart, double *direction)
{
    const double radius = sqrt((1 - chart[0]) * (1 + chart[0]));
    direction[0] = radius * cos(chart[1]);
    direction[1] = radius * sin(chart[1]);
    direction[2] = chart[0];
}

void mis_sphere_chart(const double *direction, double *chart)
{
    chart[0] = direction[2] / hypot(hypot(direction[0], direction[1]), direction[2]);
    chart[1] = atan2(direction[1], direction[0]);
}

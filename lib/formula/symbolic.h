/* The densities that formulas make of their own. */
#ifndef MIS_FORMULA_SYMBOLIC_H
#define MIS_FORMULA_SYMBOLIC_H

#include "formula/program/program.h"

/* An expression as a density. */
typedef struct {
    mis_density base;
    const mis_expression *root;
    const mis_expression *written;  /* the root, unless its normal form has taken its place */
    const mis_expression *form;     /* null, or the normal form */
    const mis_landmarks *landmarks; /* null, or all of them */
    const mis_program *program;
    const mis_interval *support; /* on each axis */
    bool divides;                /* it is a proposal, so that each of its zeros may be a pole */
} mis_symbolic;

/* The expression must outlive the density. */
mis_status mis_symbolic_create(mis_arena *arena, const mis_expression *root, size_t dimension,
                               bool divides, const mis_density **density, mis_error *error);

/* Replaces such a density of one variable by one that keeps its landmarks, and that is evaluated in
 * its normal form if it loses digits as it is written. The key stays. */
mis_status mis_symbolic_prepare(mis_arena *arena, const mis_density **density, mis_error *error);

/* Null for any other kind of density. */
const mis_symbolic *mis_symbolic_of(const mis_density *density);

/* Replaces a density by the same one with inexact asymptotes: see mis_asymptote_inexact. */
mis_status mis_density_inexact_arguments(mis_arena *arena, const mis_density **density,
                                         mis_error *error);
bool mis_density_has_inexact_arguments(const mis_density *density);

/* Any density written out in elementary operations. Null for one that holds a callback, if the
 * builder fails, and without memory. The result may share nodes with the density. */
const mis_expression *mis_density_expression(mis_builder *builder, const mis_density *density);

#endif

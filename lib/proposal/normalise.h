/* Scaling a function to a density that can be sampled. */
#ifndef MIS_PROPOSAL_NORMALISE_H
#define MIS_PROPOSAL_NORMALISE_H

#include "formula/formula.h"

/* The function divided by its integral, with a sampler unless it is a callback that has none. It
 * fails if the function is negative, or its integral is zero or infinite. */
mis_status mis_density_normalise(mis_arena *arena, const mis_density *function,
                                 const mis_density **density, mis_error *error);

/* A formula as a proposal, and the logarithm of what the formula itself integrates to. Unless it is
 * `scaled`, it keeps that mass, as in failing.h. */
mis_status mis_formula_proposal(mis_arena *arena, const mis_formula *formula,
                                const mis_scope *scope, bool scaled, const mis_density **density,
                                double *log_mass, mis_error *error);

/* A formula as a function in its role, which for a proposal is then normalised. */
mis_status mis_formula_in_role(mis_arena *arena, const mis_formula *formula, const mis_scope *scope,
                               mis_role role, const mis_density **density, mis_error *error);

#endif

/* Scaling a function to a density, by the most exact means that its structure allows. */
#include "proposal/normalise.h"

#include "cubature/lattice/slices.h"
#include "density/cells.h"
#include "density/combine.h"
#include "density/integral.h"
#include "proposal/coupled.h"
#include "proposal/cut_normal.h"
#include "proposal/factors.h"
#include "proposal/failing.h"
#include "proposal/whole.h"

#include <math.h>

static mis_status normalise(mis_arena *arena, const mis_density *function, const bool *whole,
                            const mis_density **density, double *log_mass, mis_error *error);

static mis_status normalise_cells(mis_arena *arena, const mis_cells *cells,
                                  const mis_density **density, double *log_mass, mis_error *error)
{
    *log_mass = log(mis_cells_mass(cells));
    return mis_cells_create_normalised(arena, cells, density, error);
}

/* The heights are first divided by the largest, for they may lie beyond the range of a double. */
static mis_status normalise_steps(mis_arena *arena, const mis_steps *steps,
                                  const mis_density **density, double *log_mass, mis_error *error)
{
    const size_t edge_count = steps->edge_count;
    const int32_t first = mpq_sgn(steps->heights);
    const int32_t last = mpq_sgn(steps->heights + edge_count);
    if (first < 0 || last < 0) {
        return MIS_FAIL(error, MIS_INVALID, "it is negative towards x = %sinf",
                        first < 0 ? "-" : "");
    }
    if (first > 0 || last > 0) {
        return MIS_FAIL(error, MIS_INVALID,
                        "its integral is infinite, for it does not fall to zero towards x = %sinf; "
                        "cut it with between(a, b) or a domain",
                        first > 0 ? "-" : "");
    }
    if (edge_count < 2) {
        return MIS_FAIL(error, MIS_INVALID, "its integral is zero");
    }
    mis_constant *constants = MIS_NEW(arena, mis_constant, 2 * edge_count);
    mpq_ptr heights = mis_arena_fractions(arena, edge_count);
    if (constants == NULL || heights == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mpq_ptr top = heights;
    for (size_t k = 1; k < edge_count; k++) {
        if (mpq_cmp(steps->heights + k, top) > 0) {
            mpq_set(top, steps->heights + k);
        }
    }
    if (mpq_sgn(top) == 0) {
        mpq_set_ui(top, 1, 1);
    }
    for (size_t k = 0; k < edge_count; k++) {
        constants[k] = mis_constant_from_fraction(steps->edges + k);
        if (k > 0) {
            mpq_div(heights + k, steps->heights + k, top);
            constants[edge_count + k] = mis_constant_from_fraction(heights + k);
        }
    }
    const mis_cells cells = {edge_count - 1, constants, constants + edge_count + 1};
    MIS_TRY(normalise_cells(arena, &cells, density, log_mass, error));
    *log_mass += mis_number_from_fraction(top).log_abs;
    return MIS_OK;
}

static mis_status normalise_parts(mis_arena *arena, const mis_shape *shape, const bool *whole,
                                  const mis_density **density, double *log_mass, mis_error *error)
{
    const size_t count = shape->part_count;
    const mis_density **parts = MIS_NEW(arena, const mis_density *, count);
    double *log_masses = MIS_NEW(arena, double, count);
    if (parts == NULL || log_masses == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *log_mass = 0;
    for (size_t k = 0; k < count; k++) {
        if (k > 0 && whole == NULL && shape->parts[k]->key == shape->parts[k - 1]->key) {
            parts[k] = parts[k - 1];
            log_masses[k] = log_masses[k - 1];
        } else {
            MIS_TRY(normalise(arena, shape->parts[k], whole, &parts[k], &log_masses[k], error));
        }
        *log_mass += log_masses[k];
        if (whole != NULL && shape->kind == MIS_SHAPE_PRODUCT) {
            whole += parts[k]->dimension;
        }
    }
    if (shape->kind == MIS_SHAPE_PRODUCT) {
        return mis_density_product(arena, count, parts, density, error);
    }
    for (size_t k = 0; k < count; k++) {
        log_masses[k] += shape->log_weights[k];
    }
    return mis_density_mixture(arena, count, log_masses, parts, density, log_mass, error);
}

/* Nested meshes are left with callbacks, and with what boxes cannot settle. They give no sampler.
 */
static mis_status normalise_numerically(mis_arena *arena, const mis_density *function,
                                        const mis_density **density, double *log_mass,
                                        mis_error *error)
{
    mis_cut_normal *cut = NULL;
    mis_scaling scaling = {0};
    bool found = false;
    MIS_TRY(mis_cut_normal_find(arena, function, &cut, error));
    if (cut != NULL) {
        const mis_density *marginal = NULL;
        const mis_status status =
            normalise(arena, mis_cut_normal_marginal(cut), NULL, &marginal, log_mass, error);
        if (status == MIS_OK) {
            scaling = mis_cut_normal_scale(cut, marginal, *log_mass);
            found = scaling.sampler != NULL || function->dimension > MIS_INTEGRAL_AXES;
        } else if (function->dimension > MIS_INTEGRAL_AXES || status == MIS_NO_MEMORY ||
                   status == MIS_CANCELLED) {
            return status;
        }
    }
    if (!found && function->dimension > MIS_INTEGRAL_AXES) {
        const mis_density *product = NULL;
        MIS_TRY(mis_factors_find(arena, function, &product, error));
        if (product != NULL) {
            return normalise(arena, product, NULL, density, log_mass, error);
        }
    }
    if (!found && function->dimension > 1 && function->dimension <= MIS_INTEGRAL_AXES) {
        MIS_TRY(mis_coupled_scale(arena, function, &scaling, &found, error));
    }
    *log_mass = scaling.log_mass;
    return found ? mis_numerical_from_scaling(arena, function, &scaling, density, error)
                 : mis_numerical_create(arena, function, density, log_mass, error);
}

static mis_status normalise_slice(mis_arena *arena, const mis_density *function,
                                  const mis_density **density, double *log_mass, mis_error *error)
{
    return normalise(arena, function, NULL, density, log_mass, error);
}

static mis_status normalise_sum(mis_arena *arena, const mis_density *function, const bool *whole,
                                const mis_density **density, double *log_mass, mis_error *error)
{
    mis_scaling scaling;
    MIS_TRY(mis_whole_axis_count(whole, function->dimension) == function->dimension
                ? mis_whole_scale(arena, function, whole, &scaling, error)
                : mis_mixed_scale(arena, function, whole, normalise_slice, &scaling, error));
    *log_mass = scaling.log_mass;
    return mis_numerical_from_scaling(arena, function, &scaling, density, error);
}

static mis_status normalise(mis_arena *arena, const mis_density *function, const bool *whole,
                            const mis_density **density, double *log_mass, mis_error *error)
{
    if (function->normalised && (function->can_sample || function->dimension > 1)) {
        *density = function;
        *log_mass = 0;
        return MIS_OK;
    }
    whole = mis_whole_axis_count(whole, function->dimension) > 0 ? whole : NULL;
    if (whole == NULL && mis_cells_of(function) != NULL) {
        return normalise_cells(arena, mis_cells_of(function), density, log_mass, error);
    }
    mis_steps steps;
    if (whole == NULL && mis_density_steps(function, arena, &steps)) {
        return normalise_steps(arena, &steps, density, log_mass, error);
    }
    const mis_shape shape = mis_density_shape(function);
    if (shape.kind == MIS_SHAPE_SUM || shape.kind == MIS_SHAPE_PRODUCT) {
        /* A sum can be a density although one of its parts is not. */
        const mis_status status = normalise_parts(arena, &shape, whole, density, log_mass, error);
        if (status != MIS_INVALID || shape.kind == MIS_SHAPE_PRODUCT) {
            return status;
        }
    }
    return whole != NULL ? normalise_sum(arena, function, whole, density, log_mass, error)
                         : normalise_numerically(arena, function, density, log_mass, error);
}

mis_status mis_density_normalise(mis_arena *arena, const mis_density *function,
                                 const mis_density **density, mis_error *error)
{
    double log_mass = 0;
    return normalise(arena, function, NULL, density, &log_mass, error);
}

mis_status mis_formula_proposal(mis_arena *arena, const mis_formula *formula,
                                const mis_scope *scope, bool scaled, const mis_density **density,
                                double *log_mass, mis_error *error)
{
    const mis_density *function = NULL;
    MIS_TRY(mis_formula_density(arena, formula, scope, MIS_ROLE_PROPOSAL, &function, error));
    const bool *whole = scope != NULL ? scope->whole : NULL;
    mis_status status = normalise(arena, function, whole, density, log_mass, error);
    if (status == MIS_OK && !scaled) {
        status = mis_proposal_unscaled(arena, function, *density, *log_mass, whole == NULL, density,
                                       error);
    }
    if (status != MIS_OK) {
        mis_error_prefix(error, "this cannot be a proposal: ");
        mis_formula_locate(formula, error);
    }
    return status;
}

mis_status mis_formula_in_role(mis_arena *arena, const mis_formula *formula, const mis_scope *scope,
                               mis_role role, const mis_density **density, mis_error *error)
{
    double log_mass = 0;
    return role == MIS_ROLE_PROPOSAL
               ? mis_formula_proposal(arena, formula, scope, true, density, &log_mass, error)
               : mis_formula_density(arena, formula, scope, role, density, error);
}

/* The domain: its ends, the sphere, and the axes that are whole. */
#include "problem/binding.h"

#include "formula/sphere.h"

#include <math.h>

static mis_status bind_sphere(mis_problem *problem, mis_error *error)
{
    mis_constant *ends = MIS_NEW(&problem->arena, mis_constant, 2 * (size_t)MIS_SPHERE_AXES);
    mpq_ptr heights = mis_arena_fractions(&problem->arena, 2);
    if (ends == NULL || heights == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mpq_set_si(heights, problem->source->surface == MIS_SURFACE_SPHERE ? -1 : 0, 1);
    mpq_set_si(heights + 1, 1, 1);
    ends[0] = mis_constant_from_fraction(heights);
    ends[1] = mis_constant_from_fraction(heights + 1);
    ends[2].value = -M_PI;
    ends[3].value = M_PI;
    problem->scope.domain = ends;
    problem->scope.domain_axes = MIS_SPHERE_AXES;
    problem->scope.on_sphere = true;
    return MIS_OK;
}

static mis_status bind_ends(mis_problem *problem, mis_error *error)
{
    const mis_case_fields *fields = &problem->source->domain;
    mis_constant *ends = MIS_NEW(&problem->arena, mis_constant, fields->count);
    if (ends == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < fields->count; k++) {
        const mis_scope scope = mis_bind_scope(problem, "domain", k);
        MIS_TRY(mis_formula_constant(&problem->arena, fields->items[k].formula, &scope, &ends[k],
                                     error));
        const bool whole = problem->scope.whole != NULL && k / 2 < MIS_MAX_DIMENSION &&
                           problem->scope.whole[k / 2];
        if (k % 2 == 1 && whole && ceil(ends[k - 1].value) > floor(ends[k].value)) {
            return MIS_FAIL_AT(fields->items[k].node, error, MIS_INVALID,
                               "the domain is empty: there is no whole number from %.15g to %.15g",
                               ends[k - 1].value, ends[k].value);
        }
        if (k % 2 == 1 && !whole && !(ends[k - 1].value < ends[k].value)) {
            return MIS_FAIL_AT(fields->items[k].node, error, MIS_INVALID,
                               "the domain is empty: %.15g is not less than %.15g",
                               ends[k - 1].value, ends[k].value);
        }
    }
    problem->scope.domain = ends;
    problem->scope.domain_axes = fields->count / 2;
    return MIS_OK;
}

static bool has_any(const bool *flags)
{
    bool any = false;
    for (size_t axis = 0; axis < MIS_MAX_DIMENSION; axis++) {
        any = any || flags[axis];
    }
    return any;
}

/* An axis is whole if `integer` lists it, or if a proposal has a family of whole numbers on it. */
static mis_status bind_whole_axes(mis_problem *problem, mis_error *error)
{
    const mis_case *source = problem->source;
    bool found[MIS_MAX_DIMENSION] = {false};
    for (size_t k = 0; k < source->integer_count; k++) {
        found[source->integer[k]] = true;
    }
    for (size_t k = 0; k < source->entry_count; k++) {
        mis_scope scope = mis_bind_scope(problem, "proposals", k);
        scope.index = source->entries[k].count.formula != NULL;
        MIS_TRY(mis_formula_whole_axes(source->entries[k].density.formula, &scope, found, error));
    }
    if (!has_any(found)) {
        return MIS_OK;
    }
    if (source->surface != MIS_SURFACE_NONE) {
        return MIS_FAIL_AT(source->nodes[MIS_KEY_DOMAIN], error, MIS_INVALID,
                           "the coordinates of a direction cannot be whole numbers");
    }
    bool *whole = MIS_NEW(&problem->arena, bool, MIS_MAX_DIMENSION);
    for (size_t axis = 0; whole != NULL && axis < MIS_MAX_DIMENSION; axis++) {
        whole[axis] = found[axis];
    }
    problem->scope.whole = whole;
    return whole != NULL ? MIS_OK : MIS_FAIL_MEMORY(error);
}

mis_status mis_bind_domain(mis_problem *problem, mis_error *error)
{
    MIS_TRY(problem->proposals == NULL ? bind_whole_axes(problem, error) : MIS_OK);
    if (problem->source->surface != MIS_SURFACE_NONE) {
        return bind_sphere(problem, error);
    }
    return problem->source->domain.count > 0 ? bind_ends(problem, error) : MIS_OK;
}

static mis_status check_families(const mis_problem *problem, mis_case_field field, mis_error *error)
{
    bool found[MIS_MAX_DIMENSION] = {false};
    MIS_TRY(field.formula != NULL
                ? mis_formula_whole_axes(field.formula, &problem->scope, found, error)
                : MIS_OK);
    for (size_t axis = 0; axis < MIS_MAX_DIMENSION; axis++) {
        if (found[axis] && (problem->scope.whole == NULL || !problem->scope.whole[axis])) {
            return MIS_FAIL_AT(field.node, error, MIS_INVALID,
                               "this has a family of whole numbers on x%zu, which the proposals "
                               "leave continuous\nhint: to sum over it, add integer: [x%zu]",
                               axis + 1, axis + 1);
        }
    }
    return MIS_OK;
}

mis_status mis_bind_check_whole_axes(const mis_problem *problem, mis_error *error)
{
    const mis_case *source = problem->source;
    for (size_t k = 0; k < source->integer_count; k++) {
        if (source->integer[k] >= problem->dimension) {
            return MIS_FAIL_AT(mis_yaml_item(source->nodes[MIS_KEY_INTEGER], k), error, MIS_INVALID,
                               "there is no x%zu, for the case has %zu %s", source->integer[k] + 1,
                               problem->dimension, problem->dimension == 1 ? "axis" : "axes");
        }
    }
    if (source->nodes[MIS_KEY_ADAPTIVE] != NULL &&
        (problem->scope.whole != NULL || problem->scope.on_sphere || problem->failing_draws)) {
        return MIS_FAIL_AT(source->nodes[MIS_KEY_ADAPTIVE], error, MIS_UNSUPPORTED,
                           "an adaptive method moves proposals along real axes, so it cannot go "
                           "with whole numbers, the sphere or draws that fail");
    }
    MIS_TRY(check_families(problem, source->fields[MIS_KEY_TARGET], error));
    for (size_t k = 0; k < source->g.count; k++) {
        MIS_TRY(check_families(problem, source->g.items[k], error));
    }
    return MIS_OK;
}

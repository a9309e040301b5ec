/* A formula as a density. Weighted sums and products of families become those densities, which keep
 * their exact samplers and shapes. Anything else is evaluated term by term. */
#include "density/combine.h"
#include "formula/algebra/whole_ties.h"
#include "formula/analysis/analysis.h"
#include "formula/bind/bind.h"
#include "formula/sphere.h"
#include "formula/symbolic.h"

typedef struct {
    mis_binder binder; /* it builds in a scratch arena, but for expressions that are kept */
    mis_arena *arena;
    mis_role role;
} maker;

typedef struct {
    size_t count;
    mis_constant *weights;
    const mis_density **parts;
    bool refused; /* a weight or a part may be negative, so this is no mixture after all */
} mixture;

static mis_status make(maker *m, const mis_syntax *node, size_t first, bool whole,
                       const mis_density **density);

/* Null if there is no domain. A single pair serves every axis. */
static const mis_constant *domain_ends(const mis_scope *scope, size_t axis)
{
    if (scope->domain == NULL || (scope->domain_axes != 1 && axis >= scope->domain_axes)) {
        return NULL;
    }
    return scope->domain + (scope->domain_axes == 1 ? 0 : 2 * axis);
}

static const mis_expression *cut(mis_binder *binder, const mis_expression *root, size_t first,
                                 size_t count, size_t axis)
{
    mis_builder *builder = &binder->builder;
    if (count > 1) { /* by halves, to keep the tree shallow */
        const mis_expression *rest =
            cut(binder, mis_build_integer(builder, 1), first, count - count / 2, axis + count / 2);
        return mis_build_binary(builder, MIS_OP_MULTIPLY, rest,
                                cut(binder, root, first, count / 2, axis));
    }
    const mis_constant *ends = domain_ends(binder->scope, first + axis);
    for (size_t side = 0; side < 2 && ends != NULL; side++) {
        const mis_expression *x = mis_build_variable(builder, axis);
        const mis_expression *end =
            mis_build_constant(builder, mis_literal_from_constant(builder->arena, ends[side]));
        root = mis_build_binary(
            builder, MIS_OP_MULTIPLY, root,
            mis_build_below(builder, side == 0 ? end : x, side == 0 ? x : end, true));
    }
    return root;
}

static mis_status check_sign(const maker *m, const mis_syntax *node, const mis_density *density)
{
    mis_sign_fault fault;
    if (!mis_symbolic_sign_fault(mis_symbolic_of(density), &fault)) {
        return MIS_OK;
    }
    const bool on_sphere = m->binder.scope->on_sphere;
    return MIS_REJECT(&m->binder, node,
                      on_sphere ? "clamp it with max(0, ...), or use the hemisphere"
                                : "cut it with between(a, b) or a domain",
                      "a %s must not be %s, but this is at %s%s",
                      m->role == MIS_ROLE_TARGET ? "target" : "proposal",
                      fault.undefined ? "undefined (NaN)" : "negative", fault.place,
                      on_sphere ? MIS_SPHERE_LEGEND : "");
}

static bool has_whole_axis(const mis_scope *scope, size_t first, size_t count)
{
    bool found = false;
    for (size_t axis = first; scope->whole != NULL && axis < first + count; axis++) {
        found = found || (axis < MIS_MAX_DIMENSION && scope->whole[axis]);
    }
    return found;
}

static mis_status restrict_to_sphere(mis_binder *binder, const mis_expression **root)
{
    const mis_axes *axes = binder->axes;
    if (axes->count > MIS_SPHERE_COORDINATES ||
        (axes->fixer != NULL && axes->count != MIS_SPHERE_COORDINATES)) {
        return MIS_REJECT(binder, axes->highest, NULL,
                          "on the sphere a formula is in x1, x2 and x3, which are a unit vector");
    }
    *root = mis_sphere_restrict(&binder->builder, *root);
    return MIS_OK;
}

/* `first` is where its axes start in the whole formula's. */
static mis_status make_plain(maker *m, const mis_syntax *node, size_t first, bool whole,
                             const mis_density **density)
{
    mis_binder *binder = &m->binder;
    mis_arena *scratch = binder->builder.arena;
    binder->builder.arena = m->arena;
    const mis_expression *root = NULL;
    MIS_TRY(mis_bind(binder, node, &root));
    size_t dimension = binder->axes->count > 0 ? binder->axes->count : 1;
    if (binder->scope->on_sphere) {
        MIS_TRY(restrict_to_sphere(binder, &root));
        dimension = MIS_SPHERE_AXES;
    } else if (whole && binder->axes->fixer == NULL) {
        const mis_scope *scope = binder->scope;
        const size_t wanted = scope->dimension > 0 ? scope->dimension : scope->domain_axes;
        dimension = wanted > dimension ? wanted : dimension;
    }
    if (binder->scope->domain != NULL) {
        root = cut(binder, root, first, dimension, 0);
    }
    const bool summed = has_whole_axis(binder->scope, first, dimension);
    if (summed && first + dimension <= MIS_MAX_DIMENSION) {
        root = mis_build_without_ties(&binder->builder, root, binder->scope->whole + first);
    }
    binder->builder.arena = scratch;
    MIS_TRY(mis_binder_check(binder, node));
    if (mis_expression_is_constant(root) && isnan(root->constant.value.mantissa)) {
        return MIS_REJECT(binder, node, NULL, "this has no value (it is NaN)");
    }
    MIS_TRY(mis_symbolic_create(m->arena, root, dimension, m->role == MIS_ROLE_PROPOSAL, density,
                                binder->error));
    if (summed) {
        return MIS_OK; /* what it does between whole numbers is of no account */
    }
    if (m->role != MIS_ROLE_SIGNED) {
        MIS_TRY(check_sign(m, node, *density));
    }
    return mis_symbolic_prepare(m->arena, density, binder->error);
}

static bool leaves_domain(const maker *m, const mis_density *density, size_t first)
{
    for (size_t axis = 0; axis < density->dimension && m->role != MIS_ROLE_PROPOSAL; axis++) {
        const mis_constant *ends = domain_ends(m->binder.scope, first + axis);
        const mis_interval support = mis_density_support(density, axis);
        if (ends != NULL && (support.lower < ends[0].value || support.upper > ends[1].value)) {
            return true;
        }
    }
    return false;
}

static bool has_negative_height(const mis_syntax *node, const mis_bound_family *family)
{
    bool found = false;
    for (size_t k = 0; mis_syntax_calls(node, "piecewise") && k < family->arguments[1].columns;
         k++) {
        found = found || family->arguments[1].items[k].value < 0;
    }
    return found;
}

/* Null for steps that go below zero, unless `any_sign`. */
static mis_status make_family(maker *m, const mis_syntax *node, size_t first, bool any_sign,
                              const mis_density **density)
{
    mis_bound_family family;
    MIS_TRY(mis_bind_family(&m->binder, node, m->arena, &family));
    if (!any_sign && has_negative_height(node, &family)) {
        *density = NULL;
        return MIS_OK;
    }
    const bool summed = has_whole_axis(m->binder.scope, first, family.density->dimension);
    if (leaves_domain(m, family.density, first) ||
        (summed && !mis_family_find(node->text)->whole)) {
        return make_plain(m, node, first, false, density);
    }
    *density = family.density;
    return family.fine && !summed
               ? mis_density_inexact_arguments(m->arena, density, m->binder.error)
               : MIS_OK;
}

static mis_status make_product(maker *m, const mis_syntax *node, size_t first,
                               const mis_density **density)
{
    mis_product_parts parts;
    MIS_TRY(mis_bind_parts(&m->binder, node, &parts));
    const mis_density **factors =
        MIS_NEW(m->binder.builder.arena, const mis_density *, parts.count);
    if (factors == NULL) {
        return MIS_FAIL_MEMORY(m->binder.error);
    }
    size_t dimension = 0;
    for (size_t k = 0; k < parts.count; k++) {
        const mis_product_part *part = &parts.items[k];
        if (k > 0 && part->syntax == part[-1].syntax && m->binder.scope->domain_axes <= 1 &&
            !mis_syntax_mentions(part->syntax, "rand")) {
            factors[k] = factors[k - 1];
        } else {
            mis_axes axes = mis_part_axes(part, 0, dimension);
            maker inner = *m;
            inner.binder.axes = &axes;
            inner.binder.copy = part->copy;
            MIS_TRY(make(&inner, part->syntax, first + dimension, false, &factors[k]));
            m->binder.builder = inner.binder.builder;
        }
        dimension += factors[k]->dimension;
    }
    MIS_TRY(mis_bind_axes(&m->binder, node, dimension, true));
    *density = factors[0];
    return parts.count == 1
               ? MIS_OK
               : mis_density_product(m->arena, parts.count, factors, density, m->binder.error);
}

static bool is_family(const mis_syntax *node)
{
    return node->kind == MIS_SYNTAX_CALL && mis_family_find(node->text) != NULL;
}

static bool is_mixture(const mis_syntax *node)
{
    if (node->kind != MIS_SYNTAX_SUM && node->kind != MIS_SYNTAX_PRODUCT) {
        return is_family(node) || mis_syntax_has_parts(node);
    }
    size_t densities = 0;
    for (size_t k = 0; k < node->count; k++) {
        if (node->kind == MIS_SYNTAX_SUM || mis_bind_varies(node->items[k])) {
            if (node->items[k]->inverse || !is_mixture(node->items[k])) {
                return false;
            }
            densities++;
        }
    }
    return node->kind == MIS_SYNTAX_SUM || densities == 1;
}

static mis_status add_part(maker *m, const mis_syntax *node, size_t first,
                           const mis_literal *weight, mixture *sum)
{
    const mis_density *part = NULL;
    MIS_TRY(is_family(node) ? make_family(m, node, first, false, &part)
                            : make_product(m, node, first, &part));
    const mis_constant constant = mis_literal_constant(weight);
    const bool fits =
        weight->value.mantissa == 0 || (constant.value > 0 && isnormal(constant.value));
    if (part == NULL || !fits || (m->role == MIS_ROLE_SIGNED && !part->normalised)) {
        sum->refused = true;
    } else if (constant.value > 0) {
        mis_arena *scratch = m->binder.builder.arena;
        sum->weights = MIS_GROW(scratch, mis_constant, sum->weights, sum->count);
        sum->parts = MIS_GROW(scratch, const mis_density *, sum->parts, sum->count);
        if (sum->weights == NULL || sum->parts == NULL) {
            return MIS_FAIL_MEMORY(m->binder.error);
        }
        sum->weights[sum->count] = constant;
        sum->parts[sum->count++] = part;
    }
    return MIS_OK;
}

static mis_status gather(maker *m, const mis_syntax *node, size_t first,
                         const mis_expression *weight, mixture *sum)
{
    if (node->kind == MIS_SYNTAX_CALL) {
        return add_part(m, node, first, &weight->constant, sum);
    }
    for (size_t k = 0; k < node->count; k++) {
        const mis_syntax *item = node->items[k];
        if (!mis_bind_varies(item)) {
            const mis_expression *factor = NULL;
            MIS_TRY(mis_bind(&m->binder, item, &factor));
            weight =
                mis_build_binary(&m->binder.builder,
                                 item->inverse ? MIS_OP_DIVIDE : MIS_OP_MULTIPLY, weight, factor);
        }
    }
    for (size_t k = 0; k < node->count && !sum->refused; k++) {
        if (mis_bind_varies(node->items[k])) {
            MIS_TRY(gather(m, node->items[k], first, weight, sum));
        }
    }
    return mis_binder_check(&m->binder, node);
}

static mis_status make(maker *m, const mis_syntax *node, size_t first, bool whole,
                       const mis_density **density)
{
    *density = NULL;
    if (is_family(node)) {
        MIS_TRY(make_family(m, node, first, m->role == MIS_ROLE_SIGNED, density));
    } else if (mis_syntax_has_parts(node)) {
        MIS_TRY(make_product(m, node, first, density));
    } else if (is_mixture(node)) {
        mixture sum = {0};
        MIS_TRY(gather(m, node, first, mis_build_integer(&m->binder.builder, 1), &sum));
        if (!sum.refused && sum.count > 0) {
            MIS_TRY(mis_density_sum(m->arena, sum.count, sum.weights, sum.parts, density,
                                    m->binder.error));
        }
    }
    return *density != NULL ? MIS_OK : make_plain(m, node, first, whole, density);
}

static mis_status check_dimension(const mis_binder *binder, const mis_syntax *root,
                                  size_t dimension)
{
    const mis_scope *scope = binder->scope;
    const mis_syntax *cause = binder->axes->highest != NULL ? binder->axes->highest : root;
    if (scope->dimension > 0 && dimension != scope->dimension) {
        return MIS_REJECT(binder, cause,
                          dimension == 1
                              ? "in several dimensions write x1, x2, ... and between(x1, "
                                "a, b), and join families with product(d1, d2)"
                              : "the dimension follows from the proposals",
                          "mismatched dimensions: this formula has %zu, but the case has %zu",
                          dimension, scope->dimension);
    }
    if (scope->domain != NULL && scope->domain_axes > 1 && dimension != scope->domain_axes) {
        return MIS_REJECT(binder, cause, "give the domain one pair for each axis",
                          "mismatched dimensions: this formula has %zu, but the domain has %zu",
                          dimension, scope->domain_axes);
    }
    return MIS_OK;
}

static mis_status make_whole(maker *m, const mis_formula *formula, const mis_density **density)
{
    MIS_TRY(mis_formula_expand(m->binder.builder.arena, formula, m->binder.scope->glossary,
                               &formula, m->binder.error));
    const mis_syntax *root = formula->root;
    MIS_TRY(m->binder.scope->on_sphere ? make_plain(m, root, 0, true, density)
                                       : make(m, root, 0, true, density));
    return check_dimension(&m->binder, root, (*density)->dimension);
}

mis_status mis_formula_density(mis_arena *arena, const mis_formula *formula, const mis_scope *scope,
                               mis_role role, const mis_density **density, mis_error *error)
{
    mis_arena scratch = {0};
    mis_axes axes = {0};
    maker m = {mis_binder_open(&scratch, formula, scope, error), arena, role};
    m.binder.axes = &axes;
    const mis_density *result = NULL;
    const mis_status status = make_whole(&m, formula, &result);
    mis_arena_clear(&scratch);
    if (status == MIS_OK) {
        *density = result;
    }
    return status;
}

void mis_formula_locate(const mis_formula *formula, mis_error *error)
{
    mis_source_locate(formula->root->source, formula->root->start, NULL, error);
}

/* Where normal and Student densities differ only in k directions and in their distance from those,
 * every term u/phi is a function of k coordinates y and of s, half that distance squared. The
 * densities of (y, s) then stand in for them, in any dimension; without the distance, those of y.
 */
#include "oracle/survey/structure/reduce.h"

#include "density/combine.h"
#include "density/elliptical.h"
#include "density/numerical.h"
#include "formula/polynomial/polynomial.h"
#include "oracle/survey/structure/gaussian.h"
#include "oracle/survey/structure/subspace.h"
#include "proposal/normalise.h"

#include <gsl/gsl_math.h>
#include <math.h>

/* The most work, as components times dimension cubed, that is spent on looking. */
static const double MAX_WORK = 2e9;

typedef struct {
    mis_ellipse given;
    mis_ellipse white;
    double outside;             /* the variance outside the directions */
    const mis_expression *rest; /* null, or a factor beside the ellipse, such as a half-space */
} component;

/* The target, and then each group, as a run of components. */
typedef struct {
    size_t count;
    component *items;
    size_t *ends;
} roster;

/* Takes the exponentials of quadratics out of a product, and adds their exponents to a sum. */
static const mis_expression *without_normals(mis_builder *builder, const mis_expression *node,
                                             const mis_expression **exponent)
{
    if (node->operation == MIS_OP_EXP && mis_expression_written_degree(node->a) <= 2) {
        *exponent = mis_build_binary(builder, MIS_OP_ADD, *exponent, node->a);
        return mis_build_integer(builder, 1);
    }
    if (node->operation != MIS_OP_MULTIPLY && node->operation != MIS_OP_DIVIDE) {
        return node;
    }
    const mis_expression *a = without_normals(builder, node->a, exponent);
    return mis_build_like(
        builder, node, a,
        node->operation == MIS_OP_MULTIPLY ? without_normals(builder, node->b, exponent) : node->b);
}

/* A formula as a normal times the rest. Within reach of a mesh, it is better left as it is. */
static const mis_density *normal_part(mis_arena *arena, const mis_density *function,
                                      const mis_expression **rest)
{
    mis_builder builder = {.arena = arena};
    const mis_expression *exponent = mis_build_integer(&builder, 0);
    const mis_density *normal = NULL;
    if (function->dimension > MIS_TABLE_AXES &&
        mis_symbolic_of(mis_numerical_source(function)) != NULL) {
        const mis_expression *whole = mis_density_expression(&builder, function);
        *rest = whole != NULL ? without_normals(&builder, whole, &exponent) : NULL;
        const mis_expression *root = mis_build_unary(&builder, MIS_OP_EXP, exponent);
        if (*rest != NULL && builder.status == MIS_OK) {
            (void)mis_symbolic_create(arena, root, function->dimension, false, &normal, NULL);
        }
    }
    return normal;
}

static bool enlist(mis_arena *arena, mis_arena *scratch, const mis_density *function, roster *all)
{
    const mis_expression *rest = NULL;
    const mis_density *normal = normal_part(arena, function, &rest);
    const mis_terms terms = mis_terms_of(scratch, normal != NULL ? normal : function, false);
    bool fits = terms.items != NULL && terms.count > 0;
    for (size_t k = 0; fits && k < terms.count; k++) {
        all->items = MIS_GROW(scratch, component, all->items, all->count);
        fits = all->items != NULL &&
               (double)all->count * gsl_pow_3((double)function->dimension) < MAX_WORK &&
               mis_term_ellipse(scratch, terms.items[k], function->dimension,
                                &all->items[all->count++].given);
        if (fits) {
            all->items[all->count - 1].rest = normal != NULL ? rest : NULL;
        }
    }
    return fits;
}

static bool find_subspace(mis_arena *scratch, const mis_integrand_set *set, roster *all,
                          bool radial, size_t room, mis_subspace *space)
{
    if (!mis_subspace_open(scratch, &all->items[0].given, set->dimension, radial, room, space)) {
        return false;
    }
    if (set->target != NULL && set->g != NULL) { /* first, so that its jumps lie along axes */
        mis_subspace_take_tree(space, mis_symbolic_of(set->g)->root);
    }
    for (component *item = all->items; item < all->items + all->count && !space->overflowed;
         item++) {
        item->outside = mis_subspace_take_ellipse(space, &item->given, &item->white);
        mis_subspace_take_tree(space, item->rest);
    }
    if (!space->overflowed) {
        mis_subspace_complete(space);
        space->count += space->count == 0 && !radial;
    }
    return !space->overflowed;
}

static void restrict_to(const mis_subspace *space, const mis_ellipse *white, double *mean,
                        double *scale)
{
    const size_t d = space->dimension;
    const size_t k = space->count;
    for (size_t a = 0; a < k; a++) {
        for (size_t i = 0; i < d; i++) {
            const double along = space->directions[a * d + i];
            mean[a] += along * white->mean[i];
            for (size_t bj = 0; bj < (a + 1) * d; bj++) {
                scale[a * k + bj / d] +=
                    along * white->scale[i * d + bj % d] * space->directions[bj];
            }
        }
        for (size_t b = 0; b < a; b++) {
            scale[b * k + a] = scale[a * k + b];
        }
    }
}

static const mis_expression *plus_multiple(mis_builder *builder, const mis_expression *sum,
                                           double factor, const mis_expression *term)
{
    const mis_expression *multiple =
        mis_build_binary(builder, MIS_OP_MULTIPLY, mis_build_rounded(builder, factor), term);
    return factor == 0 ? sum : mis_build_binary(builder, MIS_OP_ADD, sum, multiple);
}

static const mis_expression *raise_to(mis_builder *builder, const mis_expression *base,
                                      double power)
{
    return mis_build_binary(builder, MIS_OP_POWER, base, mis_build_rounded(builder, power));
}

static const mis_density *as_function(const mis_builder *builder, const mis_expression *root,
                                      size_t dimension, bool divides)
{
    const mis_density *function = NULL;
    if (builder->status == MIS_OK) {
        (void)mis_symbolic_create(builder->arena, root, dimension, divides, &function, NULL);
    }
    return function;
}

/* With m = d - k, c the variance outside, and Q the squared distance of y, the density is
 * s^(m/2 - 1) (1 + (Q + 2s/c)/nu)^(-(nu + d)/2) times Gamma((nu + d)/2) (2/(c nu))^(m/2) over
 * Gamma(nu/2) Gamma(m/2) (pi nu)^(k/2) sqrt(det scale). */
static const mis_density *radial_student(mis_arena *arena, const mis_subspace *space,
                                         const component *item, const double *mean, double *scale)
{
    const size_t k = space->count;
    const double nu = item->white.degrees;
    const double d = (double)space->dimension;
    const double half_m = (d - (double)k) / 2;
    double log_constant = mis_log_gamma((nu + d) / 2) - mis_log_gamma(nu / 2) -
                          mis_log_gamma(half_m) + half_m * log(2 / (item->outside * nu)) -
                          (double)k / 2 * log(M_PI * nu);
    if (mis_matrix_factor(k, scale, mean, 0) < k) {
        return NULL;
    }
    mis_builder builder = {.arena = arena};
    const mis_expression *s = mis_build_variable(&builder, k);
    const mis_expression *base =
        plus_multiple(&builder, mis_build_integer(&builder, 1), 2 / (item->outside * nu), s);
    for (size_t r = 0; r < k; r++) {
        double row[MIS_SAMPLED_AXES] = {0};
        row[r] = 1;
        mis_matrix_solve_transposed(k, r + 1, scale, row);
        const mis_expression *z = mis_build_integer(&builder, 0);
        for (size_t j = 0; j <= r; j++) {
            z = plus_multiple(&builder, z, row[j],
                              mis_build_difference(&builder, mis_build_variable(&builder, j),
                                                   mis_build_rounded(&builder, mean[j])));
        }
        base = plus_multiple(&builder, base, 1 / nu, raise_to(&builder, z, 2));
        log_constant -= log(scale[r * k + r]);
    }
    const mis_expression *factors[] = {
        mis_build_constant(&builder, (mis_literal){.value = mis_wide_exp(log_constant)}),
        mis_build_unary(&builder, MIS_OP_POSITIVE, s), raise_to(&builder, s, half_m - 1),
        raise_to(&builder, base, -(nu + d) / 2)};
    return as_function(&builder,
                       mis_build_chain(&builder, MIS_OP_MULTIPLY, MIS_COUNT(factors), factors),
                       k + 1, true);
}

/* For a normal, s is independent of y, and has the law gamma(m/2, 1/c). */
static const mis_density *stand_in(mis_arena *arena, const mis_subspace *space,
                                   const component *item)
{
    double mean[MIS_SAMPLED_AXES] = {0};
    double scale[MIS_SAMPLED_AXES * MIS_SAMPLED_AXES] = {0};
    restrict_to(space, &item->white, mean, scale);
    if (isfinite(item->white.degrees)) {
        return radial_student(arena, space, item, mean, scale);
    }
    const mis_density *parts[2] = {NULL, NULL};
    size_t count = 0;
    bool made = space->count == 0 || mis_elliptical_create(arena, INFINITY, space->count, mean,
                                                           scale, &parts[count++], NULL) == MIS_OK;
    if (made && space->radial) {
        const mis_constant values[] = {{(double)(space->dimension - space->count) / 2, NULL},
                                       {1 / item->outside, NULL}};
        const mis_argument arguments[] = {{0, 1, 1, values}, {0, 1, 1, values + 1}};
        made = mis_family_create(arena, mis_family_find("gamma"), arguments, 2, &parts[count++],
                                 NULL) == MIS_OK;
    }
    const mis_density *product = NULL;
    return made && mis_density_product(arena, count, parts, &product, NULL) == MIS_OK ? product
                                                                                      : NULL;
}

/* A formula at x = origin + L (sum_a y_a e_a + sqrt(2s) e), for one direction e outside the others.
 */
static const mis_expression *carry_over(mis_builder *builder, const mis_subspace *space,
                                        const mis_expression *node)
{
    const size_t d = space->dimension;
    const mis_expression *values[MIS_GAUSSIAN_AXES];
    for (size_t i = 0; i < d; i++) {
        values[i] = mis_build_rounded(builder, space->origin[i]);
        for (size_t a = 0; a < space->count + space->radial; a++) {
            double slope = 0;
            double size = 0;
            for (size_t j = 0; j <= i; j++) {
                slope += space->factor[i * d + j] * space->directions[a * d + j];
                size += fabs(space->factor[i * d + j]);
            }
            const mis_expression *y = mis_build_variable(builder, a);
            const bool distance = a == space->count;
            values[i] =
                plus_multiple(builder, values[i],
                              fabs(slope) < 1e-14 * size ? 0 : slope * (distance ? M_SQRT2 : 1),
                              distance ? raise_to(builder, y, 0.5) : y);
        }
    }
    return mis_build_substitute(builder, node, values);
}

/* A component with its rest, at its own scale. */
static const mis_density *stand_in_with_rest(mis_arena *arena, const mis_subspace *space,
                                             const component *item)
{
    mis_builder builder = {.arena = arena};
    const mis_density *normal = stand_in(arena, space, item);
    const mis_expression *node = normal != NULL ? mis_density_expression(&builder, normal) : NULL;
    if (node == NULL) {
        return NULL;
    }
    const mis_expression *factors[] = {
        carry_over(&builder, space, item->rest), node,
        mis_build_constant(&builder, (mis_literal){.value = mis_wide_exp(item->white.log_mass)})};
    return as_function(&builder,
                       mis_build_chain(&builder, MIS_OP_MULTIPLY, MIS_COUNT(factors), factors),
                       normal->dimension, true);
}

/* The components' mixture, scaled to integrate to 1, and the log of what it was divided by. */
static const mis_density *mix(mis_arena *arena, const mis_subspace *space, const component *items,
                              size_t count, double *log_total)
{
    if (items->rest != NULL) {
        *log_total = 0;
        return stand_in_with_rest(arena, space, items);
    }
    const mis_density **parts = MIS_NEW(arena, const mis_density *, count);
    double *log_weights = MIS_NEW(arena, double, count);
    for (size_t k = 0; k < count; k++) {
        if (arena->failed || (parts[k] = stand_in(arena, space, &items[k])) == NULL) {
            return NULL;
        }
        *log_total = log_weights[k] = items[k].white.log_mass;
    }
    const mis_density *mixture = count == 1 ? parts[0] : NULL;
    if (count > 1) {
        (void)mis_density_mixture(arena, count, log_weights, parts, &mixture, log_total, NULL);
    }
    return mixture;
}

/* Sampled tables learn of a proposal from its draws. Without them, they search for its mass. */
static void give_sampler(mis_arena *arena, const mis_density **density)
{
    const mis_density *sampled = NULL;
    if (mis_density_normalise(arena, *density, &sampled, NULL) == MIS_OK) {
        *density = sampled;
    }
}

static void replace(mis_arena *arena, const mis_subspace *space, const roster *all,
                    mis_integrand_set *set)
{
    const mis_density **densities = MIS_NEW(arena, const mis_density *, set->groups.count);
    const bool has_g = set->target != NULL && set->g != NULL;
    double log_mass = 0;
    mis_integrand_set result = *set;
    result.dimension = space->count + space->radial;
    result.target = mix(arena, space, all->items, all->ends[0], &log_mass);
    result.log_z -= log_mass;
    mis_builder builder = {.arena = arena};
    result.g =
        has_g ? as_function(&builder, carry_over(&builder, space, mis_symbolic_of(set->g)->root),
                            result.dimension, false)
              : NULL;
    result.groups.densities = densities;
    bool made = densities != NULL && result.target != NULL && (!has_g || result.g != NULL);
    for (size_t k = 0; made && k < set->groups.count; k++) {
        densities[k] = mix(arena, space, all->items + all->ends[k], all->ends[k + 1] - all->ends[k],
                           &log_mass);
        made = densities[k] != NULL;
        if (made && result.dimension > MIS_TABLE_AXES && all->items[all->ends[k]].rest != NULL) {
            give_sampler(arena, &densities[k]);
        }
    }
    if (made) {
        *set = result;
    }
}

void mis_integrand_set_project(mis_arena *arena, mis_integrand_set *set)
{
    mis_arena scratch = {0};
    roster all = {.ends = MIS_NEW(&scratch, size_t, set->groups.count + 1)};
    bool fits = all.ends != NULL &&
                (set->target == NULL || set->g == NULL || mis_symbolic_of(set->g) != NULL);
    for (size_t k = 0; fits && k <= set->groups.count; k++) {
        const mis_density *first = set->target != NULL ? set->target : set->g;
        fits = enlist(arena, &scratch, k == 0 ? first : set->groups.densities[k - 1], &all);
        all.ends[k] = all.count;
        fits = fits && (k == 0 || all.items[all.count - 1].rest == NULL ||
                        set->groups.densities[k - 1]->normalised);
    }
    /* Each number of axes that a mesh can have, and then as many as sampling can. */
    const size_t most = mis_min(set->dimension - 1, MIS_SAMPLED_AXES);
    for (size_t axes = 1; fits && axes <= most;
         axes = axes < MIS_TABLE_AXES || axes == most ? axes + 1 : most) {
        mis_subspace space;
        if (find_subspace(&scratch, set, &all, false, axes, &space) ||
            find_subspace(&scratch, set, &all, true, axes - 1, &space)) {
            replace(arena, &space, &all, set);
            break;
        }
    }
    arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
}

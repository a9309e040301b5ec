#include "oracle/fractions/grid.h"

#include "oracle/fractions/whole.h"
#include "proposal/failing.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_ENTRIES = 500000 /* cells times groups */
};

/* The step functions: one for each group, then the target, then g; and then a weighting's parts. */
typedef struct {
    size_t count;
    size_t part_count;
    mis_steps *functions;
    size_t edge_count;
    mpq_srcptr *edges; /* of them all, in order */
} outline;

static bool is_bounded(const mis_steps *steps)
{
    return mpq_sgn(steps->heights) == 0 && mpq_sgn(steps->heights + steps->edge_count) == 0;
}

static bool make_one(mis_arena *arena, mis_steps *steps)
{
    *steps = (mis_steps){.heights = mis_arena_fractions(arena, 1)};
    if (steps->heights != NULL) {
        mpq_set_ui(steps->heights, 1, 1);
    }
    return steps->heights != NULL;
}

static bool collect_steps(mis_arena *arena, const mis_problem *problem, const mis_groups *groups,
                          const mis_density *g, const outline *all)
{
    for (size_t k = 0; k < all->count; k++) {
        const mis_density *density = k < groups->count    ? groups->densities[k]
                                     : k == groups->count ? problem->target
                                                          : g;
        mis_steps *steps = &all->functions[k];
        if (density == NULL ? !make_one(arena, steps) : !mis_density_steps(density, arena, steps)) {
            return false;
        }
        const bool needs_bounds = k + 1 < all->count ? density != NULL : problem->target == NULL;
        if (needs_bounds && !is_bounded(steps)) {
            return false;
        }
    }
    return true;
}

/* On whole axes the cells are the points' numbers, which no function of x knows. */
static bool collect_parts(mis_arena *arena, const mis_problem *problem,
                          const mis_weighting *weighting, outline *all)
{
    for (size_t t = 0; weighting != NULL && t < weighting->formula_count; t++) {
        for (size_t part = 0; part < weighting->formulas[t].part_count; part++) {
            mis_steps *steps = &all->functions[all->count + all->part_count++];
            if (problem->scope.whole != NULL ||
                !mis_density_steps(weighting->formulas[t].parts[part], arena, steps)) {
                return false;
            }
        }
    }
    return true;
}

static bool collect(mis_arena *arena, const mis_problem *problem, const mis_groups *groups,
                    size_t g, mis_estimator estimator, const mis_weighting *weighting, outline *all)
{
    const size_t most_parts = weighting != NULL ? weighting->formula_count * MIS_MOST_PARTS : 0;
    all->count = groups->count + 2;
    all->functions = MIS_NEW(arena, mis_steps, all->count + most_parts);
    const mis_density *function = estimator == MIS_ESTIMATOR_Z ? NULL : problem->g[g].function;
    const bool found =
        all->functions != NULL &&
        (problem->scope.whole != NULL
             ? mis_whole_steps(arena, problem, groups, g, estimator, all->functions)
             : problem->dimension == 1 && collect_steps(arena, problem, groups, function, all)) &&
        collect_parts(arena, problem, weighting, all);
    for (size_t k = 0; found && k < all->count + all->part_count; k++) {
        all->edge_count += all->functions[k].edge_count;
    }
    return found;
}

static int compare_edges(const void *a, const void *b)
{
    return mpq_cmp(*(const mpq_srcptr *)a, *(const mpq_srcptr *)b);
}

static bool merge_edges(mis_arena *arena, outline *all)
{
    all->edges = MIS_NEW(arena, mpq_srcptr, all->edge_count);
    if (all->edges == NULL) {
        return false;
    }
    size_t count = 0;
    for (size_t k = 0; k < all->count + all->part_count; k++) {
        for (size_t e = 0; e < all->functions[k].edge_count; e++) {
            all->edges[count++] = all->functions[k].edges + e;
        }
    }
    qsort(all->edges, count, sizeof(mpq_srcptr), compare_edges);
    all->edge_count = 0;
    for (size_t e = 0; e < count; e++) {
        if (e == 0 || !mpq_equal(all->edges[e], all->edges[all->edge_count - 1])) {
            all->edges[all->edge_count++] = all->edges[e];
        }
    }
    return all->edge_count >= 2 && all->edge_count * (all->count + all->part_count) <= MOST_ENTRIES;
}

static void multiply_by(const outline *all, size_t function, mpq_ptr cells)
{
    const mis_steps *steps = &all->functions[function];
    size_t passed = 0;
    for (size_t c = 0; c + 1 < all->edge_count; c++) {
        while (passed < steps->edge_count && mpq_cmp(steps->edges + passed, all->edges[c]) <= 0) {
            passed++;
        }
        mpq_mul(cells + c, cells + c, steps->heights + passed);
    }
}

static void add_up(size_t count, mpq_srcptr items, mpq_ptr sum)
{
    mpq_set_ui(sum, 0, 1);
    for (size_t c = 0; c < count; c++) {
        mpq_add(sum, sum, items + c);
    }
}

/* False if a mass is negative, or if none is positive. */
static bool normalise(size_t count, mpq_ptr masses, mpq_ptr sum)
{
    add_up(count, masses, sum);
    for (size_t c = 0; c < count; c++) {
        if (mpq_sgn(masses + c) < 0 || mpq_sgn(sum) == 0) {
            return false;
        }
        mpq_div(masses + c, masses + c, sum);
    }
    return true;
}

static void find_masses(const outline *all, size_t function, mpq_ptr masses)
{
    for (size_t c = 0; c + 1 < all->edge_count; c++) {
        mpq_sub(masses + c, all->edges[c + 1], all->edges[c]);
    }
    multiply_by(all, function, masses);
}

/* u is the target times g over Z, the target itself, or the target times g - I over Z. */
static bool find_integrand(mis_arena *scratch, const outline *all, const mis_problem *problem,
                           mis_estimator estimator, const mis_grid *grid)
{
    const size_t count = grid->cell_count;
    mpq_ptr target = grid->target;
    mpq_ptr product = mis_arena_fractions(scratch, 1);
    if (product == NULL) {
        return false;
    }
    find_masses(all, all->count - 2, target);
    mpq_set_ui(grid->normaliser, 1, 1);
    if (problem->target != NULL && !normalise(count, target, grid->normaliser)) {
        return false;
    }
    for (size_t c = 0; c < count; c++) {
        mpq_set(grid->u + c, target + c);
        if (estimator == MIS_ESTIMATOR_Z) {
            mpq_mul(grid->u + c, grid->u + c, grid->normaliser);
        }
    }
    multiply_by(all, all->count - 1, grid->u);
    add_up(count, grid->u, grid->integral);
    for (size_t c = 0; c < count && estimator == MIS_ESTIMATOR_SELF; c++) {
        mpq_mul(product, target + c, grid->integral);
        mpq_sub(grid->u + c, grid->u + c, product);
    }
    /* A given Z that is not the true one is the survey's to deal with. */
    const mis_number z = mis_number_from_fraction(grid->normaliser);
    return !problem->z_given || fabs(mis_number_ratio(problem->z, z) - 1) < 1e-14;
}

/* A last cell for failed draws has no edges, and the width 1. */
static bool measure_cells(mis_arena *arena, const outline *all, mis_grid *grid)
{
    const size_t count = grid->cell_count;
    grid->widths = mis_arena_fractions(arena, count);
    grid->heights = mis_arena_fractions(arena, all->part_count * count);
    for (size_t c = 0; c < count && !arena->failed; c++) {
        mpq_set_ui(grid->widths + c, 1, 1);
        if (c + 1 < all->edge_count) {
            mpq_sub(grid->widths + c, all->edges[c + 1], all->edges[c]);
        }
        for (size_t part = 0; part < all->part_count; part++) {
            mpq_set_ui(grid->heights + part * count + c, 1, 1);
        }
    }
    for (size_t part = 0; part < all->part_count && !arena->failed; part++) {
        multiply_by(all, all->count + part, grid->heights + part * count);
    }
    return !arena->failed;
}

static const mis_grid *build(mis_arena *arena, mis_arena *scratch, const outline *all,
                             const mis_problem *problem, const mis_groups *groups,
                             mis_estimator estimator)
{
    const size_t count = all->edge_count - 1 + problem->failing_draws;
    const size_t group_count = all->count - 2;
    mis_grid *grid = MIS_NEW(arena, mis_grid, 1);
    mpq_ptr numbers = mis_arena_fractions(arena, (group_count + 2) * count + 2);
    if (grid == NULL || numbers == NULL) {
        return NULL;
    }
    *grid = (mis_grid){count,   numbers + 2, numbers + 2 + 2 * count,
                       numbers, numbers + 1, .target = numbers + 2 + count};
    if (!measure_cells(arena, all, grid)) {
        return NULL;
    }
    for (size_t group = 0; group < group_count; group++) {
        find_masses(all, group, grid->q + group * count);
        if (mis_proposal_mass(groups->densities[group]) < 1) {
            mpq_ptr failure = grid->q + (group + 1) * count - 1;
            add_up(count, grid->q + group * count, grid->integral);
            mpq_set_ui(failure, 1, 1);
            mpq_sub(failure, failure, grid->integral);
        }
        if (!normalise(count, grid->q + group * count, grid->integral)) {
            return NULL;
        }
    }
    return find_integrand(scratch, all, problem, estimator, grid) ? grid : NULL;
}

const mis_grid *mis_grid_create(mis_arena *arena, const mis_problem *problem,
                                const mis_groups *groups, size_t g, mis_estimator estimator,
                                const mis_weighting *weighting)
{
    if (problem->target == NULL && estimator != MIS_ESTIMATOR_I) {
        return NULL;
    }
    mis_arena scratch = {0};
    outline all = {0};
    const mis_grid *grid = NULL;
    if (collect(&scratch, problem, groups, g, estimator, weighting, &all) &&
        merge_edges(&scratch, &all)) {
        grid = build(arena, &scratch, &all, problem, groups, estimator);
    }
    mis_arena_clear(&scratch);
    return grid;
}

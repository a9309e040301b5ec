#include "study/run/cost.h"

#include "engine/recipe.h"
#include "study/run/driver.h"
#include "study/run/run.h"

static const double sample_cost = 16;   /* for each coordinate: drawing it, the target and g */
static const double opaque_cost = 6;    /* an evaluation outside the kernels */
static const double binding_cost = 4e3; /* one proposal, bound again for `redraw` */

/* Whether a scheme goes over its samples again, one technique or one subset at a time. */
static bool weighs_twice(const mis_scheme_descriptor *scheme)
{
    return scheme->formula != NULL || scheme->control_variates ||
           scheme->partition == MIS_PARTITION_HERETICAL;
}

static double subset_evaluations(mis_scheme scheme, size_t size)
{
    const mis_scheme_descriptor *descriptor = mis_scheme_describe(scheme);
    return weighs_twice(descriptor)
               ? (double)size * (double)size
               : (double)mis_recipe_evaluations(mis_recipe_of(descriptor), size, size);
}

/* At most, in one block. */
static double evaluations(const mis_problem *problem, mis_scheme scheme)
{
    const mis_scheme_descriptor *descriptor = mis_problem_describe(problem, scheme);
    if (descriptor->formula != NULL) {
        return (double)mis_scheme_draws(problem, descriptor) * (double)problem->proposal_count;
    }
    if (descriptor->partition != MIS_PARTITION_OF_CASE) {
        return subset_evaluations(scheme, problem->proposal_count);
    }
    double total = 0;
    for (size_t p = 0; p < problem->partition.subset_count; p++) {
        total += subset_evaluations(problem->partition.schemes[p], problem->partition.sizes[p]);
    }
    return total;
}

double mis_run_cost(const mis_problem *problem, mis_scheme scheme)
{
    const double size = (double)mis_problem_draws(problem, scheme);
    const double dimension = (double)problem->dimension;
    bool in_kernels = !weighs_twice(mis_problem_describe(problem, scheme));
    for (size_t k = 0; k < problem->proposal_count && in_kernels; k++) {
        in_kernels = mis_density_shape(problem->proposals[k]).kind == MIS_SHAPE_NORMAL;
    }
    const double evaluation = (in_kernels ? 1 : opaque_cost) * (0.75 + dimension / 4);
    const double block = size * dimension * sample_cost + evaluations(problem, scheme) * evaluation;
    return (double)problem->blocks * block + (problem->redraw ? (size + 4) * binding_cost : 0);
}

uint64_t mis_run_default_replicates(const mis_problem *problem, mis_scheme scheme,
                                    mis_effort effort)
{
    static const mis_run_budget budgets[] = {[MIS_EFFORT_QUICK] = {2e8, 5, 1e4},
                                             [MIS_EFFORT_DEFAULT] = {4e9, 20, 1e6},
                                             [MIS_EFFORT_THOROUGH] = {8e10, 100, 2e7}};
    return mis_driver_replicates(budgets[effort], mis_run_cost(problem, scheme));
}

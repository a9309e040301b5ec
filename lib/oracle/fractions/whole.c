#include "oracle/fractions/whole.h"

#include "base/context.h"
#include "cubature/lattice/slices.h"
#include "cubature/lattice/support.h"
#include "problem/domain.h"

#include <math.h>

static const double MOST_VALUES = 50000; /* points times functions, for each is bound afresh */

typedef struct {
    const mis_density *density; /* null for 1 */
    mis_role role;
    size_t number;
} function;

/* The density knows where the domain cuts it. g may be undefined where the target is zero. */
static bool fill(const mis_problem *problem, const mis_lattice_box *box, function own,
                 const mis_steps *steps)
{
    for (size_t n = 0; n + 1 < steps->edge_count; n++) {
        double x[MIS_LATTICE_AXES];
        mis_lattice_box_point(box, n, 1, x);
        const bool idle = own.role == MIS_ROLE_SIGNED && problem->target != NULL &&
                          mis_function_value(problem->target, x).sign == 0;
        if (own.density == NULL) {
            mpq_set_ui(steps->heights + n + 1, 1, 1);
        } else if (!idle && mis_function_value(own.density, x).sign != 0 &&
                   !mis_problem_exact_value(problem, own.role, own.number, x,
                                            steps->heights + n + 1)) {
            return false;
        }
    }
    return !mis_cancel_requested();
}

static size_t first_proposal(const mis_groups *groups, size_t group)
{
    size_t proposal = group;
    while (groups->group_of[proposal] != group) {
        proposal++;
    }
    return proposal;
}

bool mis_whole_steps(mis_arena *arena, const mis_problem *problem, const mis_groups *groups,
                     size_t g, mis_estimator estimator, mis_steps *functions)
{
    const mis_density *integrand = estimator == MIS_ESTIMATOR_Z ? NULL : problem->g[g].function;
    const mis_integrand_set set = {.dimension = problem->dimension,
                                   .target = problem->target != NULL ? problem->target : integrand,
                                   .groups = *groups,
                                   .whole = problem->scope.whole};
    if (mis_integrand_set_is_sliced(&set) || set.dimension > MIS_LATTICE_AXES) {
        return false;
    }
    const mis_lattice_box box = mis_lattice_support(arena, &set, true, INFINITY);
    const double points = mis_lattice_box_count(&box);
    if (box.sides == NULL || points * (double)(groups->count + 2) > MOST_VALUES) {
        return false;
    }
    const size_t count = (size_t)points;
    mpq_ptr edges = mis_arena_fractions(arena, count + 1);
    for (size_t n = 0; edges != NULL && n <= count; n++) {
        mpq_set_ui(edges + n, n, 1);
    }
    for (size_t k = 0; k < groups->count + 2; k++) {
        function own = {integrand, MIS_ROLE_SIGNED, g};
        if (k < groups->count) {
            own = (function){groups->densities[k], MIS_ROLE_PROPOSAL, first_proposal(groups, k)};
        } else if (k == groups->count) {
            own = (function){problem->target, MIS_ROLE_TARGET, 0};
        }
        functions[k] = (mis_steps){count + 1, edges, mis_arena_fractions(arena, count + 2)};
        if (arena->failed || !fill(problem, &box, own, &functions[k])) {
            return false;
        }
    }
    return true;
}

#include "problem/select.h"

#include "problem/schemes/entry.h"

mis_status mis_problem_select(const mis_problem *problem, size_t count, const size_t *members,
                              mis_problem **result, mis_error *error)
{
    *result = NULL;
    mis_problem *fresh = mis_problem_allocate(problem);
    if (fresh == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_density **proposals = MIS_NEW(&fresh->arena, const mis_density *, count);
    size_t *technique_of = MIS_NEW(&fresh->arena, size_t, count);
    if (fresh->arena.failed) {
        return mis_problem_conclude(fresh, MIS_FAIL_MEMORY(error), result);
    }
    fresh->technique_count = 0;
    for (size_t n = 0; n < count; n++) {
        const bool first =
            n == 0 || problem->technique_of[members[n]] != problem->technique_of[members[n - 1]];
        fresh->technique_count += first ? 1U : 0U;
        proposals[n] = problem->proposals[members[n]];
        technique_of[n] = fresh->technique_count - 1;
    }
    fresh->proposal_count = count;
    fresh->proposals = proposals;
    fresh->technique_of = technique_of;
    mis_status status = MIS_OK;
    if (count != problem->proposal_count || fresh->technique_count != problem->technique_count) {
        fresh->partition = (mis_partition){0};
        fresh->own_scheme_count = 0;
        fresh->prices.draws = NULL;
    } else if (problem->binding != NULL) {
        status = mis_bind_schemes(fresh, error);
    }
    return mis_problem_conclude(fresh, status, result);
}

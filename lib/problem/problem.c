#include "problem/problem.h"

#include "base/hash.h"

#include <ctype.h>

mis_partition mis_partition_random(mis_arena *arena, size_t proposal_count, size_t subset_count)
{
    size_t *sizes = MIS_NEW(arena, size_t, subset_count);
    size_t *members = MIS_NEW(arena, size_t, proposal_count);
    mis_scheme *schemes = MIS_NEW(arena, mis_scheme, subset_count);
    for (size_t p = 0; p < subset_count && !arena->failed; p++) {
        sizes[p] = proposal_count / subset_count + (p < proposal_count % subset_count);
        schemes[p] = MIS_N3;
    }
    for (size_t k = 0; k < proposal_count && !arena->failed; k++) {
        members[k] = k;
    }
    return (mis_partition){subset_count, true, sizes, members, schemes};
}

static uint64_t hash_partition(uint64_t key, const mis_problem *problem)
{
    const mis_partition *partition = &problem->partition;
    key = mis_hash_integer(key, partition->random);
    for (size_t p = 0; p < partition->subset_count; p++) {
        key = mis_hash_integer(mis_hash_integer(key, partition->sizes[p]), partition->schemes[p]);
    }
    for (size_t k = 0; partition->subset_count > 0 && k < problem->proposal_count; k++) {
        key = mis_hash_integer(key, partition->members[k]);
    }
    return key;
}

/* Sums leave the order of entries and of parameters out of the key. The parameters count only where
 * formulas are still to be evaluated. */
static uint64_t hash_deferred(const mis_problem *problem)
{
    uint64_t total = problem->redraw;
    for (size_t k = 0; k < problem->adaptive_count; k++) {
        uint64_t key = mis_hash_text(0, problem->adaptive[k].key);
        for (const char *c = problem->adaptive[k].text; *c != '\0'; c++) {
            key = *c == ' ' ? key : mis_hash_integer(key, (uint64_t)tolower((unsigned char)*c));
        }
        total += key;
    }
    const bool deferred = problem->redraw || problem->adaptive_count > 0;
    for (size_t k = 0; deferred && k < problem->scope.parameter_count; k++) {
        const mis_parameter *parameter = &problem->scope.parameters[k];
        total += mis_constant_hash(mis_hash_text(0, parameter->name), parameter->value);
    }
    return total;
}

uint64_t mis_problem_hash(const mis_problem *problem)
{
    uint64_t key = problem->target != NULL ? problem->target->key : 0;
    for (size_t k = 0; k < problem->g_count; k++) {
        key = mis_hash_integer(key, problem->g[k].function->key);
    }
    for (size_t k = 0; k < problem->proposal_count; k++) {
        key = mis_hash_integer(key, problem->proposals[k]->key + problem->technique_of[k]);
    }
    key = problem->z_given ? mis_hash_double(key, problem->z.log_abs) : key;
    for (size_t axis = 0; problem->scope.whole != NULL && axis < problem->dimension; axis++) {
        key = mis_hash_integer(key, problem->scope.whole[axis]);
    }
    key = mis_hash_integer(key, problem->blocks);
    key =
        mis_hash_double(mis_hash_double(key, problem->power_exponent), problem->heretical_fraction);
    return mis_hash_integer(hash_partition(key, problem), hash_deferred(problem));
}

void mis_problem_free(mis_problem *problem)
{
    if (problem != NULL) {
        mis_arena_clear(&problem->arena);
    }
}

mis_problem *mis_problem_allocate(const mis_problem *model)
{
    mis_arena arena = {0};
    mis_problem *problem = MIS_NEW(&arena, mis_problem, 1);
    if (problem != NULL) {
        *problem = *model;
        problem->arena = arena;
    }
    return problem;
}

mis_status mis_problem_conclude(mis_problem *problem, mis_status status, mis_problem **result)
{
    if (status == MIS_OK) {
        problem->key = mis_problem_hash(problem);
        *result = problem;
    } else {
        mis_problem_free(problem);
    }
    return status;
}

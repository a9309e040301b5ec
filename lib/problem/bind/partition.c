/* The subsets of partial and heretical MIS. */
#include "problem/binding.h"

static mis_status read_member(mis_problem *problem, mis_case_field field, size_t most,
                              const char *what, size_t *number, mis_error *error)
{
    MIS_TRY(mis_bind_whole(problem, field, what, MIS_MAX_PROPOSALS, number, error));
    if (*number > most) {
        return MIS_FAIL_AT(field.node, error, MIS_INVALID,
                           "%s is %zu, but the case has only %zu proposal%s", what, *number, most,
                           most == 1 ? "" : "s");
    }
    return MIS_OK;
}

static mis_status bind_listed(mis_problem *problem, size_t *sizes, size_t *members,
                              mis_error *error)
{
    const mis_case *source = problem->source;
    const size_t total = problem->proposal_count;
    bool *taken = MIS_NEW(&problem->arena, bool, total);
    if (taken == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t p = 0; p < source->subset_count; p++) {
        sizes[p] = source->subsets[p].count;
        for (size_t k = 0; k < sizes[p]; k++) {
            const mis_case_field field = source->subsets[p].items[k];
            size_t number = 0;
            MIS_TRY(read_member(problem, field, total, "a proposal number of the partition",
                                &number, error));
            if (taken[number - 1]) {
                return MIS_FAIL_AT(field.node, error, MIS_INVALID,
                                   "this is not a partition: proposal %zu appears twice", number);
            }
            taken[number - 1] = true;
            *members++ = number - 1;
        }
    }
    for (size_t k = 0; k < total; k++) {
        if (!taken[k]) {
            return MIS_FAIL_AT(source->nodes[MIS_KEY_PARTITION], error, MIS_INVALID,
                               "this is not a partition: proposal %zu of %zu is in no subset",
                               k + 1, total);
        }
    }
    return MIS_OK;
}

mis_status mis_bind_partition(mis_problem *problem, mis_error *error)
{
    const mis_case *source = problem->source;
    if (source->nodes[MIS_KEY_PARTITION] == NULL) {
        return MIS_OK;
    }
    const size_t total = problem->proposal_count;
    const bool random = source->subset_count == 0;
    size_t count = source->subset_count;
    if (random) {
        MIS_TRY(read_member(problem, source->fields[MIS_KEY_PARTITION], total,
                            "the partition's number of subsets", &count, error));
    }
    const mis_yaml *named = source->nodes[MIS_KEY_PARTITION_SCHEMES];
    if (named != NULL && source->scheme_count != 1 && source->scheme_count != count) {
        return MIS_FAIL_AT(named, error, MIS_INVALID,
                           "partition_schemes has %zu names, but the partition has %zu subsets",
                           source->scheme_count, count);
    }
    mis_partition *partition = &problem->partition;
    *partition = mis_partition_random(&problem->arena, total, count);
    if (problem->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t p = 0; named != NULL && p < count; p++) {
        partition->schemes[p] = source->schemes[source->scheme_count == 1 ? 0 : p];
    }
    partition->random = random;
    return random ? MIS_OK : bind_listed(problem, partition->sizes, partition->members, error);
}

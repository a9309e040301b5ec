#include "oracle/survey/parts.h"
#include "oracle/survey/structure/reduce.h"

#include <stdlib.h>

static bool allocate_memos(mis_survey *survey)
{
    const size_t count = survey->groups.count;
    survey->covers = MIS_NEW(&survey->arena, mis_memo, count);
    survey->converges[0] = MIS_NEW(&survey->arena, mis_memo, count);
    survey->converges[1] = MIS_NEW(&survey->arena, mis_memo, count);
    return !survey->arena.failed;
}

/* By open addressing on the densities' keys, so that the cost is linear in N. */
static bool find_groups(mis_survey *survey)
{
    const mis_problem *problem = survey->problem;
    const size_t n = problem->proposal_count;
    const size_t slot_count = 2 * n + 1;
    size_t *slots = calloc(slot_count, sizeof *slots); /* a group's number plus one */
    size_t *sizes = MIS_NEW(&survey->arena, size_t, n);
    size_t *group_of = MIS_NEW(&survey->arena, size_t, n);
    size_t *all = MIS_NEW(&survey->arena, size_t, n);
    const mis_density **densities = MIS_NEW(&survey->arena, const mis_density *, n);
    const bool held = slots != NULL && !survey->arena.failed;
    size_t count = 0;
    for (size_t k = 0; held && k < n; k++) {
        const mis_density *density = problem->proposals[k];
        size_t slot = density->key % slot_count;
        while (slots[slot] != 0 && densities[slots[slot] - 1]->key != density->key) {
            slot = (slot + 1) % slot_count;
        }
        if (slots[slot] == 0) {
            all[count] = count;
            densities[count] = density;
            slots[slot] = ++count;
        }
        group_of[k] = slots[slot] - 1;
        sizes[group_of[k]]++;
    }
    free(slots);
    survey->groups = (mis_groups){count, sizes, group_of, densities};
    survey->all_groups = all;
    return allocate_memos(survey) && held;
}

mis_status mis_survey_create(const mis_problem *problem, size_t g, mis_estimator estimator,
                             mis_survey **result, mis_error *error)
{
    if (g >= problem->g_count) {
        return MIS_FAIL(error, MIS_INVALID, "the case has no function g number %zu", g + 1);
    }
    if (problem->target == NULL && estimator != MIS_ESTIMATOR_I) {
        return MIS_FAIL(error, MIS_INVALID,
                        "this estimator needs a target, and the case gives only an integrand");
    }
    mis_survey *survey = calloc(1, sizeof *survey);
    if (survey == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    survey->problem = problem;
    survey->g = problem->g[g].function;
    survey->estimator = estimator;
    if (!find_groups(survey)) {
        mis_survey_free(survey);
        return MIS_FAIL_MEMORY(error);
    }
    *result = survey;
    return MIS_OK;
}

mis_status mis_survey_open_set(mis_survey *survey, bool reduce, mis_error *error)
{
    const mis_integrand_set *whole = &survey->whole;
    const bool needs_place = survey->guide != NULL && survey->guide->needs_place;
    if (reduce && whole->whole == NULL && !needs_place) {
        MIS_TRY(mis_integrand_set_reduce(&survey->arena, whole, &survey->set, error));
    }
    survey->set.keeps_points = survey->estimator == MIS_ESTIMATOR_SELF || survey->guide != NULL;
    /* A guide's jumps are followed line by line, which takes too long on three axes. */
    survey->set.sampled = survey->guide != NULL && survey->set.dimension > 1 && reduce &&
                          (survey->guide->sampled || survey->set.dimension == MIS_TABLE_AXES);
    MIS_TRY(mis_examiner_open(&survey->arena, whole, &survey->examiner, error));
    return survey->set.dimension < whole->dimension
               ? mis_examiner_open(&survey->arena, &survey->set, &survey->stand_in, error)
               : MIS_OK;
}

mis_status mis_survey_create_part(const mis_survey *parent, const mis_integrand_set *set,
                                  bool whole, mis_survey **result, mis_error *error)
{
    mis_survey *part = calloc(1, sizeof *part);
    if (part == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_value unknown = {.status = MIS_UNDECIDED};
    *part = (mis_survey){.problem = parent->problem,
                         .g = set->g,
                         .estimator = parent->estimator,
                         .groups = set->groups,
                         .all_groups = parent->all_groups,
                         .is_part = true,
                         .guide = parent->guide,
                         .mass = whole ? parent->mass : unknown,
                         .integral = whole ? parent->integral : unknown,
                         .has_set = true,
                         .whole = *set,
                         .set = *set,
                         .constant_error = parent->constant_error};
    const mis_status status =
        allocate_memos(part) ? mis_survey_open_set(part, whole, error) : MIS_FAIL_MEMORY(error);
    if (status != MIS_OK) {
        mis_survey_free(part);
        return status;
    }
    *result = part;
    return MIS_OK;
}

void mis_survey_free(mis_survey *survey)
{
    if (survey != NULL) {
        for (size_t k = 0; k < MIS_COUNT(survey->plans); k++) {
            mis_iterated_mesh_free(survey->plans[k].iterated);
            mis_cubature_free(survey->plans[k].cubature);
        }
        for (size_t k = 0; survey->parts != NULL && k < survey->parts->count; k++) {
            mis_survey_free(survey->parts->items[k].survey);
        }
        mis_survey_free(survey->next);
        mis_arena_clear(&survey->arena);
        free(survey);
    }
}

const mis_groups *mis_survey_groups(const mis_survey *survey)
{
    return &survey->groups;
}

bool mis_survey_is_strained(const mis_survey *survey)
{
    return survey->plans[0].lost_count > 0 && !survey->plans[0].too_costly;
}

mis_status mis_survey_excuse(mis_survey *survey, mis_status status, const mis_error *failure,
                             const char **reason, mis_error *error)
{
    if (status == MIS_LIMIT || status == MIS_UNSUPPORTED) {
        *reason = mis_arena_format(&survey->arena, "%s", failure->message);
    } else if (status != MIS_OK) {
        return MIS_FAIL(error, status, "%s", failure->message);
    }
    return survey->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

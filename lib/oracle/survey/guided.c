/* Surveys of the same problem whose meshes also follow a guide. */
#include "oracle/survey/parts.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

static mis_memo *copy_memos(mis_survey *survey, const mis_memo *memos)
{
    mis_memo *copy = MIS_NEW(&survey->arena, mis_memo, survey->groups.count);
    for (size_t group = 0; copy != NULL && group < survey->groups.count; group++) {
        copy[group] = memos[group];
    }
    return copy;
}

mis_status mis_survey_guided(mis_survey *survey, mis_guide *guide, mis_survey **result,
                             mis_error *error)
{
    for (*result = survey->next; *result != NULL; *result = (*result)->next) {
        if ((*result)->guide == guide) {
            return MIS_OK;
        }
    }
    MIS_TRY(mis_survey_integrals(survey, NULL, &(mis_value){0}, error));
    mis_survey *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    /* It borrows the integrals, and copies what has been found of each proposal. */
    *made = (mis_survey){.problem = survey->problem,
                         .g = survey->g,
                         .estimator = survey->estimator,
                         .groups = survey->groups,
                         .all_groups = survey->all_groups,
                         .guide = guide,
                         .next = survey->next,
                         .has_normaliser = true,
                         .has_integral = true,
                         .normaliser = survey->normaliser,
                         .mass = survey->mass,
                         .integral = survey->integral};
    *result = survey->next = made;
    made->covers = copy_memos(made, survey->covers);
    for (size_t k = 0; k < MIS_COUNT(made->converges); k++) {
        made->converges[k] = copy_memos(made, survey->converges[k]);
    }
    return made->arena.failed ? MIS_FAIL_MEMORY(error) : mis_survey_define_set(made, error);
}

void mis_survey_forget_guides(mis_survey *survey)
{
    mis_survey_free(survey->next);
    survey->next = NULL;
}

/* Sums and sampled points need no marks at a jump, but are laid out for the survey's integrands. */
const char *mis_survey_guide_obstacle(mis_survey *survey, bool own_tails)
{
    bool sampled = false;
    mis_survey_is_sampled(survey, &sampled, NULL);
    if (own_tails && (sampled || survey->whole.whole != NULL)) {
        return mis_arena_format(&survey->arena,
                                "%s have tails of their own, which only a mesh in one or two "
                                "continuous variables can follow",
                                survey->guide->name);
    }
    if (survey->guide->function_count > 0 && mis_integrand_set_is_sliced(&survey->whole)) {
        return mis_arena_format(&survey->arena,
                                "%s depend on x, which a table with both whole and continuous axes "
                                "cannot follow",
                                survey->guide->name);
    }
    return NULL;
}

static void add_landmarks(const mis_density *function, mis_landmarks *list)
{
    if (function != NULL) {
        mis_density_landmarks(function, 0, list);
    }
}

mis_status mis_survey_ends(mis_survey *survey, mis_arena *arena, mis_line_ends *ends,
                           mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    const mis_integrand_set *set = &survey->set;
    *ends = (mis_line_ends){.densities = set->groups.densities,
                            .variable = set->variable != NULL ? set->variable : "x"};
    if (survey->no_set != NULL || set->dimension > 1 || set->whole != NULL) {
        return MIS_OK;
    }
    mis_landmarks list = {.arena = arena};
    add_landmarks(set->target, &list);
    add_landmarks(set->g, &list);
    for (size_t group = 0; group < set->groups.count; group++) {
        add_landmarks(set->groups.densities[group], &list);
    }
    for (size_t k = 0; survey->guide != NULL && k < survey->guide->function_count; k++) {
        add_landmarks(survey->guide->functions[k], &list);
    }
    double *places = MIS_NEW(arena, double, list.count);
    mis_line_end *items = MIS_NEW(arena, mis_line_end, 2 * list.count + 2);
    if (arena->failed || list.incomplete != NULL) {
        return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    }
    size_t count = 0;
    for (size_t k = 0; k < list.count; k++) {
        if (list.items[k].kind == MIS_LANDMARK_SINGULAR) {
            places[count++] = list.items[k].at;
        }
    }
    gsl_sort(places, 1, count);
    for (int32_t side = -1; side <= 1; side += 2) {
        for (size_t k = 0; k <= count; k++) {
            if (k == 0 || k == count || places[k] != places[k - 1]) {
                const mis_approach end = {k < count ? places[k] : -side * (double)INFINITY, side};
                items[ends->count++] = (mis_line_end){end, mis_ends_u_at(set, end)};
            }
        }
    }
    ends->items = items;
    return MIS_OK;
}

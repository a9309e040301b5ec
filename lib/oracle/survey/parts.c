#include "oracle/survey/parts.h"

#include "base/context.h"
#include "oracle/survey/convergence/whole.h"

#include <math.h>
#include <string.h>

enum {
    MOST_WIDENINGS = 24 /* the window is then over a hundred times as long */
};

bool mis_survey_needs_parts(const mis_survey *survey)
{
    return !survey->is_part &&
           (survey->problem->failing_draws || mis_integrand_set_is_sliced(&survey->whole));
}

static mis_status add_part(mis_survey *survey, const mis_integrand_set *set, mis_survey_part part,
                           mis_error *error)
{
    mis_parts *parts = survey->parts;
    mis_survey_part *grown = MIS_GROW(&survey->arena, mis_survey_part, parts->items, parts->count);
    if (grown == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    parts->items = grown;
    MIS_TRY(mis_survey_create_part(survey, set, !parts->sliced, &part.survey, error));
    grown[parts->count++] = part;
    return MIS_OK;
}

static bool is_empty(const mis_integrand_set *slice)
{
    bool empty = mis_slice_is_zero(slice->target != NULL ? slice->target : slice->g);
    for (size_t k = 0; empty && k < slice->groups.count; k++) {
        empty = mis_slice_is_zero(slice->groups.densities[k]);
    }
    return empty;
}

static mis_status add_slices(mis_survey *survey, mis_error *error)
{
    mis_arena *arena = &survey->arena;
    mis_slicing *slicing = &survey->parts->slicing;
    const mis_integrand_set *whole = &survey->whole;
    survey->parts->edge = survey->parts->count;
    while (mis_slicing_next(slicing)) {
        MIS_TRY(mis_cancel_check(error));
        mis_integrand_set slice;
        MIS_TRY(mis_integrand_set_slice(arena, whole, whole->whole, slicing->point, &slice, error));
        double *point = MIS_NEW(arena, double, whole->dimension);
        if (point == NULL) {
            return MIS_FAIL_MEMORY(error);
        }
        memcpy(point, slicing->point, whole->dimension * sizeof *point);
        const mis_survey_part part = {NULL, mis_slicing_name(arena, slicing), point};
        MIS_TRY(is_empty(&slice) ? MIS_OK : add_part(survey, &slice, part, error));
    }
    return MIS_OK;
}

static mis_status open_slices(mis_survey *survey, mis_error *error)
{
    const mis_integrand_set *whole = &survey->whole;
    if (whole->dimension - mis_whole_axis_count(whole->whole, whole->dimension) > MIS_TABLE_AXES) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "beside whole numbers, quadrature reaches %d continuous axes; the engine "
                        "alone can run this",
                        MIS_TABLE_AXES);
    }
    MIS_TRY(mis_slicing_open(whole, &survey->parts->slicing, error));
    return add_slices(survey, error);
}

mis_status mis_parts_open(mis_survey *survey, mis_error *error)
{
    mis_parts *parts = survey->parts = MIS_NEW(&survey->arena, mis_parts, 1);
    if (parts == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    parts->sliced = mis_integrand_set_is_sliced(&survey->whole);
    if (!parts->sliced) {
        return add_part(survey, &survey->whole, (mis_survey_part){0}, error);
    }
    mis_error failure = {0};
    const mis_status status = open_slices(survey, &failure);
    return mis_survey_excuse(survey, status, &failure, &parts->reason, error);
}

static mis_finding placed(mis_survey *survey, const mis_survey_part *part, mis_finding found)
{
    if (found.reason != NULL && part->name != NULL) {
        found.reason = mis_arena_format(&survey->arena, "at %s, %s", part->name, found.reason);
    }
    return found;
}

static mis_status each_converges(mis_survey *survey, size_t count, uint32_t power,
                                 mis_mixture_of mixture, mis_finding *found, mis_error *error)
{
    const mis_parts *parts = survey->parts;
    *found = (mis_finding){.truth = parts->reason == NULL ? MIS_YES : MIS_UNKNOWN,
                           .reason = parts->reason};
    for (size_t k = 0; k < count && found->truth != MIS_NO; k++) {
        mis_finding own;
        MIS_TRY(mis_survey_own_converges(parts->items[k].survey, power, mixture, &own, error));
        *found = mis_finding_both(*found, placed(survey, &parts->items[k], own));
    }
    return MIS_OK;
}

/* Adds a part's integral of |u|^power / m^(power - 1); for the power 0 that is m's own. */
static mis_status add_ratio(mis_survey *part, uint32_t table_power, uint32_t power,
                            mis_mixture_of mixture, double *log_sum, mis_error *error)
{
    const mis_table *table = NULL;
    const char *reason = NULL;
    MIS_TRY(mis_survey_own_table(part, (mis_table_request){.power = table_power}, &table, &reason,
                                 error));
    mis_arena scratch = {0};
    const size_t count = table != NULL ? table->node_count : 0;
    double *room = MIS_NEW(&scratch, double, 2 * count);
    for (size_t k = 0; room != NULL && table != NULL && k < mixture.count; k++) {
        const double *row = mis_table_row(table, mixture.groups[k], room + count);
        for (size_t n = 0; n < count; n++) {
            room[n] = k == 0 ? row[n] : mis_log_add(room[n], row[n]);
        }
    }
    for (size_t n = 0; room != NULL && n < count; n++) {
        const double log_u = power > 0 ? power * (table->log_u[n] - room[n]) : 0;
        if (room[n] > -INFINITY) {
            *log_sum = mis_log_add(*log_sum, table->log_weight[n] + room[n] + log_u);
        }
    }
    mis_arena_clear(&scratch);
    return room != NULL ? MIS_OK : MIS_FAIL_MEMORY(error);
}

static mis_status is_edge_negligible(const mis_parts *parts, const mis_part_range *range,
                                     uint32_t table_power, uint32_t power, mis_mixture_of mixture,
                                     bool *negligible, mis_error *error)
{
    double log_sums[2] = {-INFINITY, -INFINITY};
    for (size_t k = 0; k < range->count; k++) {
        MIS_TRY(add_ratio(parts->items[k].survey, table_power, power, mixture,
                          &log_sums[k >= range->edge], error));
    }
    *negligible = log_sums[1] <= log_sums[0] + log(MIS_SLICES_NEGLIGIBLE);
    return MIS_OK;
}

/* The sum over the slices, which have been found to converge one by one. */
static mis_status sum_converges(mis_survey *survey, const mis_part_range *range, uint32_t power,
                                mis_mixture_of mixture, mis_finding *found, mis_error *error)
{
    mis_arena *arena = &survey->arena;
    bool negligible = false;
    MIS_TRY(power <= 4 ? is_edge_negligible(survey->parts, range, power, power, mixture,
                                            &negligible, error)
                       : MIS_OK);
    *found = (mis_finding){.truth = MIS_YES, .evidence = MIS_SLICES_EVIDENCE};
    if (!negligible) {
        const bool diverges =
            mis_whole_relaxation_converges(arena, &survey->whole, power, mixture).truth == MIS_NO;
        *found =
            (mis_finding){diverges ? MIS_NO : MIS_UNKNOWN,
                          mis_arena_format(arena, "the sum over the whole axes of %s %s for %s",
                                           mis_ratio_name(arena, power),
                                           diverges ? "seems to diverge" : "does not settle",
                                           mis_mixture_name(arena, &survey->whole, mixture)),
                          diverges ? "the same integral over real numbers diverges" : NULL};
    }
    return MIS_OK;
}

/* Whether psi, or a ratio that may converge, still has mass at the edge. */
static mis_status needs_widening(mis_survey *survey, const mis_part_range *range, uint32_t power,
                                 bool *needs, mis_error *error)
{
    const size_t groups = survey->groups.count;
    const mis_mixture_of all = {groups, survey->all_groups};
    bool negligible = false;
    MIS_TRY(is_edge_negligible(survey->parts, range, power, 0, all, &negligible, error));
    *needs = !negligible;
    for (size_t k = 0; k <= groups && !*needs; k++) {
        const mis_mixture_of mixture = k < groups ? (mis_mixture_of){1, all.groups + k} : all;
        mis_finding found;
        MIS_TRY(each_converges(survey, range->count, power, mixture, &found, error));
        if (found.truth == MIS_YES) {
            MIS_TRY(sum_converges(survey, range, power, mixture, &found, error));
            *needs = found.truth == MIS_UNKNOWN;
        }
    }
    return MIS_OK;
}

mis_status mis_parts_range(mis_survey *survey, uint32_t power, mis_part_range **result,
                           mis_error *error)
{
    mis_parts *parts = survey->parts;
    mis_part_range *range = *result = &parts->ranges[power > 2];
    for (size_t round = 0; !range->found; round++) {
        const bool complete =
            !parts->sliced || parts->reason != NULL || mis_slicing_is_complete(&parts->slicing);
        range->count = parts->count;
        range->edge = complete ? SIZE_MAX : parts->edge;
        bool needs = false;
        MIS_TRY(complete ? MIS_OK
                         : needs_widening(survey, range, power > 2 ? 4 : 2, &needs, error));
        mis_slicing wider = parts->slicing;
        range->found =
            !needs || round == MOST_WIDENINGS || mis_slicing_widen(&wider, NULL) != MIS_OK;
        if (!range->found) {
            parts->slicing = wider;
            MIS_TRY(add_slices(survey, error));
        }
    }
    return MIS_OK;
}

mis_status mis_parts_converge(mis_survey *survey, uint32_t power, mis_mixture_of mixture,
                              mis_finding *found, mis_error *error)
{
    mis_part_range *range = NULL;
    MIS_TRY(mis_parts_range(survey, power, &range, error));
    MIS_TRY(each_converges(survey, range->count, power, mixture, found, error));
    if (found->truth == MIS_YES && range->edge != SIZE_MAX) {
        mis_finding of_sum;
        MIS_TRY(sum_converges(survey, range, power, mixture, &of_sum, error));
        *found = mis_finding_both(*found, of_sum);
    }
    return MIS_OK;
}

mis_status mis_parts_cover(mis_survey *survey, mis_mixture_of mixture, mis_finding *found,
                           mis_error *error)
{
    const mis_parts *parts = survey->parts;
    mis_part_range *range = NULL;
    MIS_TRY(mis_parts_range(survey, 2, &range, error));
    *found = (mis_finding){parts->reason == NULL ? MIS_YES : MIS_UNKNOWN, parts->reason,
                           range->edge != SIZE_MAX ? MIS_SLICES_EVIDENCE : NULL};
    for (size_t k = 0; k < range->count && found->truth != MIS_NO; k++) {
        mis_finding own;
        MIS_TRY(mis_survey_own_covers(parts->items[k].survey, mixture, &own, error));
        *found = mis_finding_both(*found, placed(survey, &parts->items[k], own));
    }
    return MIS_OK;
}

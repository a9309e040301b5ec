#include "oracle/numeric/refine.h"

#include "base/basis.h"
#include "oracle/weights/finiteness.h"

#include <math.h>

/* By dimension, from 1. A level costs little on a line, and seconds in space. */
static const uint32_t LAST_LEVELS[] = {6, 3, 2};

/* Two tables may agree better than either is right, so no error is under this share of the goal. */
static const double LEAST_SHARE = 1e-2;

/* From sampled tables, for second moments and for fourth: the error at which refining stops, and
 * the most that is reported. A functional that asks for less keeps its own. */
static const double SAMPLED_GOALS[] = {3e-3, 3e-2};
static const double SAMPLED_TOLERABLE[] = {5e-2, 2e-1};
static const uint32_t LAST_FOURTH_LEVEL = 1;

typedef struct {
    mis_estimates estimates;
    mis_number change[MIS_MOST_ESTIMATES]; /* from the level before */
    mis_number excused[MIS_MOST_ESTIMATES];
} progress;

mis_functional mis_functional_precise(mis_functional_reader *read, const mis_design *design,
                                      mis_arena *arena, double most_work)
{
    const size_t dimension = design->problem->dimension;
    return (mis_functional){read,
                            design,
                            arena,
                            most_work,
                            .count = 1,
                            .power = 2,
                            .last_level = LAST_LEVELS[(dimension < 3 ? dimension : 3) - 1],
                            .goal = dimension == 1 ? 1e-10 : 1e-7,
                            .tolerable = dimension == 1 ? 1e-6 : 1e-5};
}

const char *mis_refusal(mis_arena *arena, const char *what, double work, double limit)
{
    return mis_arena_format(arena,
                            "out of reach: %s would take %s %.0e operations, and the limit is %.0e",
                            what, work < 1e300 ? "about" : "over", fmin(work, 1e300), limit);
}

/* Of a sampled table, one replicate is read. */
static mis_status read_level(mis_survey *survey, const mis_functional *functional, uint32_t level,
                             size_t replicate, mis_estimates *estimates, mis_error *error)
{
    const mis_table *table = NULL;
    const char *reason = NULL;
    *estimates = (mis_estimates){0};
    const mis_table_request request = {functional->power, level, functional->whole};
    MIS_TRY(mis_design_table(survey, functional->design, request, &table, &reason, error));
    if (table == NULL) {
        estimates->refusal = reason != NULL ? reason : "there is no table of the problem";
        return MIS_OK;
    }
    table = table->replicates != NULL ? table->replicates[replicate] : table;
    MIS_TRY(functional->read(functional, table, estimates, error));
    estimates->evidence = table->evidence;
    for (size_t k = 0; k < functional->count && estimates->refusal == NULL; k++) {
        if (!(mis_number_log(estimates->items[k].value) < INFINITY)) {
            estimates->refusal = "a sum over the table is not a number";
        }
    }
    return MIS_OK;
}

static progress compare(const mis_functional *functional, const mis_estimates *coarse,
                        const mis_estimates *fine)
{
    progress state = {.estimates = *fine};
    double worst = 0;
    for (size_t k = 0; k < functional->count; k++) {
        const mis_estimate *item = &fine->items[k];
        state.change[k] = mis_number_abs(mis_number_subtract(item->value, coarse->items[k].value));
        state.excused[k] = mis_number_add(item->rounding, coarse->items[k].rounding);
        if (item->scale.sign != 0) {
            worst =
                fmax(worst, mis_number_ratio(mis_number_subtract(state.change[k], state.excused[k]),
                                             item->scale));
        }
    }
    const double margin =
        LEAST_SHARE * functional->goal +
        (functional->rough ? fmax(2 * worst, fmin(100 * worst, functional->goal / 4)) : 0);
    for (size_t k = 0; k < functional->count; k++) {
        state.change[k] =
            mis_number_add(state.change[k], mis_number_scale(fine->items[k].scale, margin));
    }
    return state;
}

static bool is_within(const progress *state, size_t k, mis_number change, double relative)
{
    const mis_number allowed = mis_number_add(
        mis_number_scale(state->estimates.items[k].scale, relative), state->excused[k]);
    return mis_number_compare(change, allowed) <= 0;
}

/* A change that is small beside the shared error is not worth chasing. */
static bool has_settled(const mis_functional *functional, const progress *state)
{
    for (size_t k = 0; k < functional->count; k++) {
        const mis_number net =
            mis_number_subtract(state->change[k], state->estimates.items[k].shared_error);
        if (!is_within(state, k, net, functional->goal)) {
            return false;
        }
    }
    return true;
}

static mis_value conclude(const mis_functional *functional, const progress *state, size_t k,
                          const char *unsettled)
{
    const mis_estimate *item = &state->estimates.items[k];
    const mis_number unexcused = mis_number_add(state->change[k], item->shared_error);
    mis_value value = {.status = MIS_FINITE,
                       .number = item->value,
                       .error = mis_number_add(unexcused, item->rounding)};
    if (!is_within(state, k, unexcused, functional->tolerable)) {
        const bool mostly_shared = mis_number_compare(item->shared_error, state->change[k]) > 0;
        const char *cause = !mostly_shared                   ? unsettled
                            : state->estimates.cause != NULL ? state->estimates.cause
                                                             : "the table is not accurate enough";
        return (mis_value){.reason = mis_arena_format(functional->arena,
                                                      "%s: the relative error would be %.1g", cause,
                                                      mis_number_ratio(value.error, item->scale))};
    }
    const mis_number size = mis_number_abs(value.number);
    if (size.sign != 0 && mis_number_compare(size, value.error) <= 0) {
        value.error = mis_number_add(value.error, size);
        value.number = (mis_number){-INFINITY, 0};
    }
    return value;
}

/* The mean of the replicates, with its error as the change. */
static mis_status read_replicates(mis_survey *survey, const mis_functional *functional,
                                  uint32_t level, progress *state, mis_error *error)
{
    mis_estimates each[MIS_REPLICATES];
    *state = (progress){0};
    for (size_t r = 0; r < MIS_REPLICATES; r++) {
        MIS_TRY(read_level(survey, functional, level, r, &each[r], error));
        state->estimates = each[r];
        if (each[r].refusal != NULL) {
            return MIS_OK;
        }
    }
    for (size_t k = 0; k < functional->count; k++) {
        mis_estimate *item = &state->estimates.items[k];
        mis_number values[MIS_REPLICATES];
        *item = (mis_estimate){0};
        for (size_t r = 0; r < MIS_REPLICATES; r++) {
            const mis_estimate *own = &each[r].items[k];
            values[r] = own->value;
            item->scale =
                mis_number_add(item->scale, mis_number_scale(own->scale, 1.0 / MIS_REPLICATES));
            item->rounding = mis_number_max(item->rounding, own->rounding);
            item->shared_error = mis_number_max(item->shared_error, own->shared_error);
        }
        item->value = mis_replicates_mean(values, &state->change[k]);
        state->excused[k] = mis_number_scale(item->rounding, 2);
    }
    return MIS_OK;
}

static bool meets_goal(const mis_functional *limits, const progress *state)
{
    bool meets = true;
    for (size_t k = 0; k < limits->count; k++) {
        meets &= is_within(state, k, state->change[k], limits->goal);
    }
    return meets;
}

static mis_status refine_sampled(mis_survey *survey, const mis_functional *functional,
                                 mis_value *values, mis_error *error)
{
    const bool rough = functional->power > 2 || functional->rough;
    mis_functional limits = *functional;
    limits.goal = fmax(limits.goal, SAMPLED_GOALS[rough]);
    limits.tolerable = fmax(limits.tolerable, SAMPLED_TOLERABLE[rough]);
    progress state;
    MIS_TRY(read_replicates(survey, functional, 0, &state, error));
    for (uint32_t level = 1; state.estimates.refusal == NULL && !meets_goal(&limits, &state) &&
                             (functional->power == 2 || level <= LAST_FOURTH_LEVEL);
         level++) {
        progress finer;
        MIS_TRY(read_replicates(survey, functional, level, &finer, error));
        if (finer.estimates.refusal != NULL) {
            break;
        }
        state = finer;
    }
    state.estimates.cause =
        state.estimates.cause != NULL ? state.estimates.cause : "the sampled Z or I is too rough";
    for (size_t k = 0; k < functional->count; k++) {
        values[k] = state.estimates.refusal != NULL
                        ? (mis_value){.status = MIS_UNDECIDED, .reason = state.estimates.refusal}
                        : conclude(&limits, &state, k, "the Sobol' points do not suffice");
        mis_value_rest_on(functional->arena, state.estimates.evidence, &values[k]);
    }
    return MIS_OK;
}

mis_status mis_refine(mis_survey *survey, const mis_functional *functional, mis_value *values,
                      mis_error *error)
{
    bool sampled = false;
    MIS_TRY(mis_design_is_sampled(survey, functional->design, &sampled, error));
    if (sampled) {
        return refine_sampled(survey, functional, values, error);
    }
    /* The finer of the first two tables comes first, so that a refusal wastes nothing. */
    mis_estimates fine;
    mis_estimates coarse;
    MIS_TRY(read_level(survey, functional, functional->first_level + 1, 0, &fine, error));
    coarse = fine;
    if (fine.refusal == NULL) {
        MIS_TRY(read_level(survey, functional, functional->first_level, 0, &coarse, error));
    }
    if (coarse.refusal != NULL) {
        for (size_t k = 0; k < functional->count; k++) {
            values[k] = (mis_value){.status = MIS_UNDECIDED, .reason = coarse.refusal};
        }
        return MIS_OK;
    }
    progress state = compare(functional, &coarse, &fine);
    for (uint32_t level = functional->first_level + 2;
         level <= functional->last_level && !has_settled(functional, &state); level++) {
        coarse = fine;
        MIS_TRY(read_level(survey, functional, level, 0, &fine, error));
        if (fine.refusal != NULL) {
            break;
        }
        state = compare(functional, &coarse, &fine);
    }
    for (size_t k = 0; k < functional->count; k++) {
        values[k] = conclude(functional, &state, k, "finer tables do not agree");
        mis_value_rest_on(functional->arena, state.estimates.evidence, &values[k]);
    }
    return MIS_OK;
}

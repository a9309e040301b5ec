#include "study/probe/search.h"

#include <math.h>

enum {
    MOST_TIES_JUDGED = 12
};

/* The witness of a ratio that is unbounded need only take it past 100. */
static const double sufficient_score = -4.61;

/* A cell in which the proposals' mean is this high is met often enough in a simulation. */
static const double common_height = 1e-3;

/* The score that rounding may raise a point to, for the sake of small fractions. */
static double rounding_limit(const mis_probe_point *point)
{
    const double score = point->score;
    if (point->unbounded) {
        return sufficient_score;
    }
    if (score >= 0) {
        return score + fmin(1e-4, 1e-3 * score + 1e-9);
    }
    return score + fmin(-score / 2, fmin(5e-3, 2e-4 - 4e-3 * score));
}

/* Whether the oracle's sides are about as far apart as the search had them. */
static bool keeps_gap(const mis_probe_result *result, const mis_probe_result *with_repeats)
{
    return result->refuted && !(fabs(log(result->ratio)) < 0.98 * fabs(log(with_repeats->ratio)) &&
                                isfinite(log(with_repeats->ratio)));
}

static mis_status judge_text(mis_arena *arena, const mis_probe_model *model,
                             const mis_probe_point *point, int64_t fineness,
                             mis_probe_result *result, mis_error *error)
{
    mis_buffer text = {0};
    mis_status status = MIS_OK;
    const bool written = mis_probe_witness_write(&model->space, point, fineness, &text);
    if (text.failed) {
        status = MIS_FAIL_MEMORY(error);
    } else if (written) {
        status = mis_probe_witness_judge(arena, &model->space, model->objective.claim,
                                         mis_buffer_text(&text), result, error);
    }
    mis_buffer_clear(&text);
    return status;
}

/* Variances are continuous in the proposals, so distinct ones do as well as repeats. The copies are
 * set as far apart as the violation allows. */
static mis_status judge(mis_arena *arena, const mis_probe_model *model,
                        const mis_probe_point *point, mis_probe_result *result, mis_error *error)
{
    MIS_TRY(judge_text(arena, model, point, 0, result, error));
    if (!model->space.distinct) {
        return MIS_OK;
    }
    const mis_probe_result with_repeats = *result;
    const bool gap = with_repeats.refuted && with_repeats.ratio != 1;
    const bool repeats = point->group_count < model->space.proposal_count;
    *result = (mis_probe_result){.ratio = NAN, .note = "there is no room for distinct proposals"};
    for (int64_t fineness = gap || !repeats ? 1 : 100000; fineness <= 1000000000; fineness *= 10) {
        MIS_TRY(judge_text(arena, model, point, fineness, result, error));
        if (result->case_text != NULL && (!gap || keeps_gap(result, &with_repeats))) {
            break;
        }
    }
    return MIS_OK;
}

static const char *describe(mis_arena *arena, const mis_probe_model *model,
                            const mis_probe_point *found, const mis_probe_result *result)
{
    const mis_relation relation = mis_claim_relation(model->objective.claim);
    if (result->refuted && found->unbounded) {
        return mis_arena_format(
            arena,
            "no bound in sight: the search stopped with the sides apart by a factor of "
            "%s%.2g, and the witness is a simpler case",
            found->score <= MIS_PROBE_UNBOUNDED_SCORE ? "over " : "",
            found->score <= MIS_PROBE_UNBOUNDED_SCORE ? 1e9 : exp(-found->score));
    }
    if (!result->refuted && relation == MIS_NOT_EQUAL && found->score < 1e-5) {
        return "the sides come together, but no case was found at which they are equal fractions";
    }
    if (!result->refuted && relation != MIS_NEAR && found->score < -MIS_PROBE_EQUALITY_SCORE) {
        return "the search saw a violation, which the oracle did not confirm";
    }
    if (fabs(found->score) <= MIS_PROBE_EQUALITY_SCORE && found->group_count == 1 &&
        model->space.proposal_count > 1 && relation != MIS_EQUAL && relation != MIS_NEAR) {
        return model->space.distinct ? "the sides meet as the proposals become the same"
                                     : "the sides are equal for equal proposals";
    }
    if (mis_probe_is_at_floor(&model->space, found) &&
        fabs(found->score) > MIS_PROBE_EQUALITY_SCORE) {
        return "the best cases have a height near 0, so the ratio may be a limit";
    }
    return NULL;
}

/* Whether samples would show the spread: no cell is rare, or two common ones have unlike terms. */
static bool can_be_simulated(const mis_probe_point *point)
{
    double least = INFINITY;
    double most = -INFINITY;
    bool rare = false;
    for (size_t c = 0; c < point->cell_count; c++) {
        const double mean = mis_probe_mean_height(point, c);
        if (mean >= common_height / 2) {
            least = fmin(least, point->u.values[c] / mean);
            most = fmax(most, point->u.values[c] / mean);
        } else {
            rare = true;
        }
    }
    return !rare || most - least > 1e-3 * (fabs(most) + fabs(least));
}

/* `verify` replays a witness by simulating it too, and decides nothing if all the variance comes
 * from a cell that no sample reaches. So a lesser violation without such a cell is preferred. */
static mis_status settle_on_common_cells(mis_arena *arena, mis_probe_model *model,
                                         const mis_probe_point *found, mis_probe_result *result,
                                         mis_error *error)
{
    const double floor = model->space.floor;
    mis_probe_point point = *found;
    point.score = MIS_PROBE_WORST_SCORE;
    model->space.floor = fmax(floor, common_height);
    MIS_TRY(mis_probe_polish(model, &point, error));
    if (point.score < -MIS_PROBE_EQUALITY_SCORE) {
        MIS_TRY(mis_probe_round(model, rounding_limit(&point), &point, error));
        mis_probe_result trial = {0};
        MIS_TRY(judge(arena, model, &point, &trial, error));
        if (trial.refuted) {
            *result = trial;
            result->note = mis_arena_format(arena,
                                            "with a cell too rare to simulate, the search set the "
                                            "sides apart by a factor of %.4g",
                                            exp(-fmax(found->score, MIS_PROBE_UNBOUNDED_SCORE)));
        }
    }
    model->space.floor = floor;
    return MIS_OK;
}

/* near() has a threshold of its own, which the usual rounding may fall back across. */
static mis_status settle(mis_arena *arena, mis_probe_model *model, const mis_probe_point *found,
                         mis_probe_result *result, mis_error *error)
{
    mis_probe_point point = *found;
    const double limit = rounding_limit(found);
    MIS_TRY(mis_probe_round(model, limit, &point, error));
    MIS_TRY(judge(arena, model, &point, result, error));
    if (!result->refuted && found->score < -MIS_PROBE_EQUALITY_SCORE) {
        point = *found;
        MIS_TRY(
            mis_probe_round(model, found->score + 1e-2 * (limit - found->score), &point, error));
        MIS_TRY(judge(arena, model, &point, result, error));
    }
    if (result->note == NULL) {
        result->note = describe(arena, model, found, result);
    }
    if (result->refuted && model->space.family->kernel == NULL && !can_be_simulated(&point)) {
        MIS_TRY(settle_on_common_cells(arena, model, found, result, error));
    }
    result->unbounded = result->refuted && found->unbounded;
    return MIS_OK;
}

static mis_status seek_tie(mis_arena *arena, mis_probe_model *model, mis_probe_result *result,
                           mis_error *error)
{
    const uint64_t draws = mis_probe_tie_draws(model);
    size_t judged = 0;
    for (uint64_t draw = 0; draw < draws && judged < MOST_TIES_JUDGED; draw++) {
        mis_probe_point point;
        if (!mis_probe_tie_draw(model, draw, &point) ||
            (model->space.distinct && point.group_count < model->space.proposal_count)) {
            continue;
        }
        mis_probe_result trial = {0};
        MIS_TRY(judge_text(arena, model, &point, 0, &trial, error));
        judged++;
        if (trial.refuted) {
            *result = trial;
            break;
        }
    }
    return MIS_OK;
}

mis_status mis_probe_conclude(mis_arena *arena, mis_probe_model *model,
                              const mis_probe_best_points *best_points, mis_probe_result *result,
                              mis_error *error)
{
    mis_probe_best_points polished = {0};
    for (size_t i = 0; i < best_points->count; i++) {
        mis_probe_point point = best_points->points[i];
        MIS_TRY(mis_probe_polish(model, &point, error));
        mis_probe_best_points_offer(&polished, &point);
    }
    MIS_TRY(mis_probe_lower_floor(model, &polished.points[0], error));
    MIS_TRY(settle(arena, model, &polished.points[0], result, error));
    for (size_t i = 1; i < polished.count && !result->refuted; i++) {
        mis_probe_result trial = {0};
        if (polished.points[i].score < -MIS_PROBE_EQUALITY_SCORE) {
            MIS_TRY(settle(arena, model, &polished.points[i], &trial, error));
        }
        if (trial.refuted) {
            *result = trial;
        }
    }
    return result->refuted ? MIS_OK : seek_tie(arena, model, result, error);
}

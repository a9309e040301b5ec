/* The oracle's life, and the questions that need no scheme. */
#include "base/basis.h"
#include "oracle/state.h"

#include <stdlib.h>

static const char CALLBACK_EVIDENCE[] = "a callback's description is taken on trust";

mis_status mis_oracle_create(const mis_problem *problem, size_t g, mis_estimator estimator,
                             mis_oracle **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, problem != NULL && (size_t)estimator <= MIS_ESTIMATOR_SELF);
    if (g >= problem->g_count) {
        return MIS_FAIL(error, MIS_INVALID, "there is no g number %zu: the case has %zu", g + 1,
                        problem->g_count);
    }
    mis_oracle *oracle = calloc(1, sizeof *oracle);
    if (oracle == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    oracle->problem = problem;
    oracle->g = g;
    oracle->estimator = estimator;
    const mis_status status = mis_survey_create(problem, g, estimator, &oracle->survey, error);
    if (status != MIS_OK) {
        free(oracle);
        return status;
    }
    *result = oracle;
    return MIS_OK;
}

void mis_oracle_free(mis_oracle *oracle)
{
    if (oracle != NULL) {
        for (size_t k = 0; k < MIS_COUNT(oracle->siblings); k++) {
            mis_oracle_free(oracle->siblings[k]);
        }
        mis_survey_free(oracle->survey);
        mis_survey_free(oracle->target_survey);
        mis_arena_clear(&oracle->arena);
        free(oracle);
    }
}

mis_status mis_oracle_answer(mis_oracle *oracle, mis_call call, mis_status status, mis_error *error)
{
    status = mis_call_end(call, status, error);
    if (status == MIS_NO_MEMORY || status == MIS_CANCELLED) {
        oracle->cut_short = status;
    } else if (oracle->cut_short != MIS_OK) {
        return MIS_FAIL(
            error, oracle->cut_short, "an earlier call of this oracle %s; create another",
            oracle->cut_short == MIS_CANCELLED ? "was interrupted" : "ran out of memory");
    }
    return status;
}

void mis_oracle_force(mis_oracle *oracle, mis_oracle_method method)
{
    oracle->method = method;
    for (mis_scheme_record *record = oracle->records; record != NULL; record = record->next) {
        record->exact = NULL;
        record->self_normalised = NULL;
    }
}

void mis_oracle_forget_schemes(mis_oracle *oracle)
{
    oracle->records = NULL;
    mis_survey_forget_guides(oracle->survey);
    for (size_t k = 0; k < MIS_COUNT(oracle->siblings); k++) {
        if (oracle->siblings[k] != NULL) {
            mis_oracle_forget_schemes(oracle->siblings[k]);
        }
    }
}

bool mis_oracle_is_strained(const mis_oracle *oracle)
{
    return mis_survey_is_strained(oracle->survey);
}

mis_value mis_value_scaled(mis_value value, double factor)
{
    value.number = mis_number_scale(value.number, factor);
    value.error = mis_number_scale(value.error, factor);
    value.rational = NULL;
    return value;
}

mis_status mis_oracle_record(mis_oracle *oracle, mis_scheme scheme, mis_scheme_record **record,
                             mis_error *error)
{
    const mis_scheme_descriptor *descriptor = NULL;
    MIS_TRY(mis_problem_scheme(oracle->problem, scheme, &descriptor, error));
    for (*record = oracle->records; *record != NULL; *record = (*record)->next) {
        if (mis_design_same((*record)->scheme, descriptor)) {
            return MIS_OK;
        }
    }
    mis_scheme_record *made = MIS_NEW(&oracle->arena, mis_scheme_record, 1);
    if (made == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *made = (mis_scheme_record){.next = oracle->records, .scheme = descriptor};
    MIS_TRY(mis_design_create(&oracle->arena, oracle->problem, mis_survey_groups(oracle->survey),
                              descriptor, &made->design, error));
    if (made->design.kind == MIS_DESIGN_FORMULA) {
        made->design.analysis = mis_weight_analysis_create(&oracle->arena, made->design.allocation);
        MIS_TRY(made->design.analysis == NULL ? MIS_FAIL_MEMORY(error) : MIS_OK);
    }
    *record = oracle->records = made;
    return MIS_OK;
}

mis_status mis_oracle_design(mis_oracle *oracle, mis_scheme scheme, const mis_design **design,
                             mis_error *error)
{
    mis_scheme_record *record = NULL;
    MIS_TRY(mis_oracle_record(oracle, scheme, &record, error));
    *design = &record->design;
    return MIS_OK;
}

const mis_grid *mis_oracle_grid(mis_oracle *oracle)
{
    if (!oracle->grid_sought) {
        oracle->grid_sought = true;
        oracle->grid =
            mis_grid_create(&oracle->arena, oracle->problem, mis_survey_groups(oracle->survey),
                            oracle->g, oracle->estimator, NULL);
    }
    return oracle->method == MIS_METHOD_AUTOMATIC ? oracle->grid : NULL;
}

const mis_grid *mis_oracle_design_grid(mis_oracle *oracle, const mis_design *design)
{
    const mis_grid *grid = mis_oracle_grid(oracle);
    if (grid == NULL || design->kind != MIS_DESIGN_FORMULA ||
        !design->allocation->weighting.uses_x) {
        return grid;
    }
    return mis_grid_create(&oracle->arena, oracle->problem, mis_survey_groups(oracle->survey),
                           oracle->g, oracle->estimator, &design->allocation->weighting);
}

mis_value mis_oracle_fraction(mis_oracle *oracle, mpq_srcptr fraction)
{
    const size_t size =
        mpz_sizeinbase(mpq_numref(fraction), 10) + mpz_sizeinbase(mpq_denref(fraction), 10) + 3;
    char *text = MIS_NEW(&oracle->arena, char, size);
    if (text == NULL) {
        return mis_undecided("out of memory");
    }
    return (mis_value){.status = MIS_FINITE,
                       .number = mis_number_from_fraction(fraction),
                       .rational = mpq_get_str(text, 10, fraction)};
}

static mis_status find_integral(mis_oracle *oracle, mis_value *value, mis_error *error)
{
    const mis_grid *grid = mis_oracle_grid(oracle);
    if (grid != NULL) {
        *value = mis_oracle_fraction(oracle, grid->integral);
    } else {
        MIS_TRY(mis_survey_integrals(oracle->survey, NULL, value, error));
    }
    const mis_callbacks *callbacks = &oracle->problem->callbacks;
    if (callbacks->target || (callbacks->g && oracle->estimator != MIS_ESTIMATOR_Z)) {
        mis_value_rest_on(&oracle->arena, CALLBACK_EVIDENCE, value);
    }
    MIS_TRY(mis_oracle_take_given(oracle, value, &oracle->conflict, error));
    if (oracle->problem->redraw) {
        mis_value_remark(&oracle->arena, "for the draw of rand that rand_seed gives", value);
    }
    return MIS_OK;
}

mis_status mis_oracle_integral(mis_oracle *oracle, mis_value *value, mis_error *error)
{
    MIS_REQUIRE(error, oracle != NULL && value != NULL);
    const mis_call call = mis_call_begin();
    return mis_oracle_answer(oracle, call, find_integral(oracle, value, error), error);
}

static mis_status find_normaliser(mis_oracle *oracle, mis_value *value, mis_error *error)
{
    const mis_grid *grid = mis_oracle_grid(oracle);
    if (grid != NULL) {
        *value = mis_oracle_fraction(oracle, grid->normaliser);
        return MIS_OK;
    }
    MIS_TRY(mis_survey_integrals(oracle->survey, value, NULL, error));
    if (oracle->problem->callbacks.target && !oracle->problem->z_given) {
        mis_value_rest_on(&oracle->arena, CALLBACK_EVIDENCE, value);
    }
    return MIS_OK;
}

mis_status mis_oracle_normaliser(mis_oracle *oracle, mis_value *value, mis_error *error)
{
    MIS_REQUIRE(error, oracle != NULL && value != NULL);
    const mis_call call = mis_call_begin();
    return mis_oracle_answer(oracle, call, find_normaliser(oracle, value, error), error);
}

mis_value mis_oracle_unbounded(mis_oracle *oracle, mis_finding converges)
{
    mis_value value = converges.truth == MIS_NO ? mis_infinite(converges.reason)
                                                : mis_undecided(converges.reason);
    mis_value_rest_on(&oracle->arena, converges.evidence, &value);
    return value;
}

mis_status mis_oracle_qualify(mis_oracle *oracle, mis_finding finding, mis_value *value,
                              mis_error *error)
{
    mis_value integral;
    MIS_TRY(mis_oracle_integral(oracle, &integral, error));
    mis_value_inherit(&oracle->arena, &integral, value);
    mis_value_rest_on(&oracle->arena, finding.evidence, value);
    if (oracle->problem->callbacks.proposal) {
        mis_value_rest_on(&oracle->arena, CALLBACK_EVIDENCE, value);
    }
    return oracle->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* The self-normalised estimator tends to the ratio of two means. If a gap biases the one below,
 * the expansion about I that gives the first-order variance is about the wrong point. */
static mis_status self_obstacle(mis_oracle *oracle, const mis_design *design, const char **reason,
                                mis_error *error)
{
    if (design->kind == MIS_DESIGN_IN_ORDER) {
        *reason = mis_arena_format(
            &oracle->arena, "%s is biased, so the self-normalised estimator does not tend to I",
            design->name);
        return MIS_OK;
    }
    mis_finding covered;
    MIS_TRY(mis_oracle_require(oracle, design, MIS_COVERS_TARGET, &covered, error));
    if (covered.truth != MIS_YES) {
        *reason = mis_arena_format(&oracle->arena,
                                   "the first-order variance needs the target covered: %s",
                                   covered.reason);
    }
    return MIS_OK;
}

mis_status mis_oracle_common_obstacle(mis_oracle *oracle, const mis_design *design,
                                      const char **reason, mis_error *error)
{
    *reason = NULL;
    if (oracle->problem->redraw) {
        *reason = "`redraw` gives each replicate a problem of its own, so only the engine can run";
        return MIS_OK;
    }
    if (design->kind == MIS_DESIGN_NONE) {
        *reason = mis_arena_format(
            &oracle->arena, "%s is biased, and has no formula: its subsets depend on the samples",
            design->name);
        return MIS_OK;
    }
    mis_value integral;
    MIS_TRY(mis_oracle_integral(oracle, &integral, error));
    if (integral.status != MIS_FINITE) {
        *reason = integral.reason != NULL ? integral.reason : "the integral is not known";
    }
    return MIS_OK;
}

mis_status mis_oracle_obstacle(mis_oracle *oracle, const mis_design *design, const char **reason,
                               mis_error *error)
{
    MIS_TRY(mis_oracle_common_obstacle(oracle, design, reason, error));
    return *reason == NULL && oracle->estimator == MIS_ESTIMATOR_SELF
               ? self_obstacle(oracle, design, reason, error)
               : MIS_OK;
}

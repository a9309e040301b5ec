/* Z and I, and from them the set: u as the estimator has it. */
#include "base/basis.h"
#include "density/numerical.h"
#include "formula/sphere.h"
#include "formula/symbolic.h"
#include "oracle/survey/measure.h"
#include "oracle/survey/parts.h"
#include "oracle/survey/structure/closed.h"

#include <math.h>
#include <string.h>

/* A given Z may be rounded, so it contradicts the computed one only beyond this. */
static const double GIVEN_SLACK = 1e-6;

/* The engine divides by Z as if it were exact. No simulation resolves an error below this. */
static const double WORST_NORMALISER = 1e-4;

/* Sampling seldom does as well. Verdicts allow for the error, and variances keep within 1%. */
static const double WORST_SAMPLED_NORMALISER = 3e-3;

static double relative_error(const mis_value *value)
{
    return value->number.sign != 0 ? fabs(mis_number_ratio(value->error, value->number)) : 0;
}

static bool is_sampled(mis_survey *survey, const mis_value *value)
{
    const char *evidence = mis_value_evidence(&survey->arena, value);
    return evidence != NULL && strcmp(evidence, MIS_SOBOL_EVIDENCE) == 0;
}

static mis_integrand_set set_of(const mis_problem *problem, const mis_density *g)
{
    return (mis_integrand_set){.dimension = problem->dimension,
                               .target = problem->target,
                               .g = g,
                               .whole = problem->scope.whole,
                               .legend = problem->scope.on_sphere ? MIS_SPHERE_LEGEND : NULL};
}

/* The integral of target * (g - centre), where either function may be null. */
static mis_status integrate(mis_survey *survey, const mis_density *g, mis_number centre,
                            const char *name, mis_value *value, mis_error *error)
{
    mis_integrand_set set = set_of(survey->problem, g);
    set.centre = centre;
    return mis_integrand_set_integrate(&survey->arena, &set, &survey->groups, name, value, error);
}

static mis_value given_normaliser(mis_survey *survey)
{
    const mis_value *mass = &survey->mass;
    mis_value given = mis_value_near(survey->problem->z, 0);
    const double gap = fabs(mis_number_ratio(mass->number, given.number) - 1);
    if (mass->status == MIS_INFINITE) {
        given.reason = mis_arena_format(&survey->arena, "the case gives Z = %s, but %s",
                                        mis_number_format(given.number, 10).text, mass->reason);
    } else if (mass->status == MIS_FINITE && gap > GIVEN_SLACK + relative_error(mass)) {
        given.reason = mis_arena_format(
            &survey->arena, "the case gives Z = %s, which is used, but the target integrates to %s",
            mis_number_format(given.number, 10).text, mis_number_format(mass->number, 10).text);
    }
    return given;
}

static mis_status find_normaliser(mis_survey *survey, mis_error *error)
{
    if (survey->has_normaliser) {
        return MIS_OK;
    }
    survey->mass = mis_value_near(mis_number_from_double(1), 0);
    if (survey->problem->target != NULL) {
        MIS_TRY(integrate(survey, NULL, (mis_number){0}, "Z", &survey->mass, error));
    }
    const double worst =
        is_sampled(survey, &survey->mass) ? WORST_SAMPLED_NORMALISER : WORST_NORMALISER;
    if (survey->mass.status == MIS_FINITE && relative_error(&survey->mass) > worst) {
        survey->mass = mis_value_undecided(
            mis_arena_format(&survey->arena, "Z is unknown: its relative error would be %.1g",
                             relative_error(&survey->mass)));
    }
    if (survey->mass.status == MIS_FINITE && survey->mass.number.sign <= 0) {
        return MIS_FAIL(error, MIS_INVALID, "the target is %s, so it has no normalising constant",
                        survey->mass.number.sign < 0 ? "negative" : "zero everywhere");
    }
    survey->normaliser = survey->problem->z_given ? given_normaliser(survey) : survey->mass;
    if (survey->mass.status == MIS_UNDECIDED) {
        survey->mass = survey->normaliser;
    }
    survey->has_normaliser = true;
    return MIS_OK;
}

/* The self-normalised estimator never sees a given Z, so it aims at the true mean. */
static const mis_value *divisor(const mis_survey *survey)
{
    return survey->estimator == MIS_ESTIMATOR_I ? &survey->normaliser : &survey->mass;
}

/* A value that its error cannot tell from zero is reported as zero. */
static mis_value divide(const mis_value *top, const mis_value *z)
{
    mis_value result = mis_value_near(mis_number_divide(top->number, z->number), relative_error(z));
    result.error = mis_number_add(result.error, mis_number_divide(top->error, z->number));
    if (mis_number_compare(mis_number_abs(result.number), result.error) <= 0) {
        result.error = mis_number_add(result.error, mis_number_abs(result.number));
        result.number = mis_number_from_double(0);
    }
    result.reason = z->reason;
    return result;
}

/* A sampled ratio errs in proportion to its size. For any c it is also c + (integral of target
 * (g - c))/Z, and with c near I that errs only in proportion to the spread of g. */
static mis_status sharpen_integral(mis_survey *survey, mis_error *error)
{
    const mis_number centre = survey->integral.number;
    mis_value top;
    MIS_TRY(integrate(survey, survey->g, centre, "I", &top, error));
    if (top.status == MIS_FINITE) {
        const mis_number rest = mis_number_divide(top.number, survey->mass.number);
        const mis_number rest_error =
            mis_number_add(mis_number_divide(top.error, survey->mass.number),
                           mis_number_scale(mis_number_abs(rest), relative_error(&survey->mass)));
        if (mis_number_compare(rest_error, survey->integral.error) < 0) {
            survey->integral.number = mis_number_add(centre, rest);
            survey->integral.error = rest_error;
        }
    }
    return MIS_OK;
}

/* Whether g is constant under the target. On whole axes a single point would count against that. */
static bool is_constant(const mis_problem *problem, const mis_density *g, mis_number *constant)
{
    const mis_symbolic *formula = mis_symbolic_of(g);
    return (problem->scope.whole == NULL || (formula != NULL && !formula->root->switches)) &&
           mis_closed_constant(g, problem->target, constant);
}

static mis_status find_integral(mis_survey *survey, mis_error *error)
{
    MIS_TRY(find_normaliser(survey, error));
    if (survey->has_integral) {
        return MIS_OK;
    }
    const mis_value *z = divisor(survey);
    mis_number constant = {0};
    if (survey->estimator == MIS_ESTIMATOR_Z) {
        survey->integral = survey->mass;
    } else if (z->status != MIS_FINITE) {
        survey->integral = mis_value_undecided(z->reason);
    } else if (survey->problem->target != NULL && survey->mass.status == MIS_FINITE &&
               is_constant(survey->problem, survey->g, &constant)) {
        const bool given = survey->problem->z_given && z == &survey->normaliser;
        survey->integral = mis_value_near(
            given ? mis_number_multiply(constant, mis_number_divide(survey->mass.number, z->number))
                  : constant,
            given ? relative_error(&survey->mass) : 0);
        survey->integral.reason = z->reason;
        mis_value_inherit(&survey->arena, &survey->mass, &survey->integral);
    } else {
        mis_value top;
        MIS_TRY(integrate(survey, survey->g, (mis_number){0}, "I", &top, error));
        survey->integral = top.status == MIS_FINITE ? divide(&top, z) : top;
        mis_value_inherit(&survey->arena, &top, &survey->integral);
        if (survey->estimator == MIS_ESTIMATOR_SELF && is_sampled(survey, &top) &&
            survey->integral.number.sign != 0) {
            MIS_TRY(sharpen_integral(survey, error));
        }
    }
    survey->has_integral = true;
    return MIS_OK;
}

mis_status mis_survey_integrals(mis_survey *survey, mis_value *normaliser, mis_value *integral,
                                mis_error *error)
{
    MIS_TRY(integral != NULL ? find_integral(survey, error) : find_normaliser(survey, error));
    if (normaliser != NULL) {
        *normaliser = survey->normaliser;
    }
    if (integral != NULL) {
        *integral = survey->integral;
    }
    return survey->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* The worst relative error with which a proposal of several variables was scaled. On a line that is
 * below the table's own tolerance. */
static double scaling_error(const mis_survey *survey)
{
    double worst = 0;
    const bool counts = survey->problem->dimension > 1 || survey->problem->scope.whole != NULL;
    for (size_t k = 0; counts && k < survey->groups.count; k++) {
        worst = fmax(worst, mis_numerical_error(survey->groups.densities[k]));
    }
    return worst;
}

mis_status mis_survey_define_set(mis_survey *survey, mis_error *error)
{
    if (survey->has_set) {
        return MIS_OK;
    }
    MIS_TRY(find_integral(survey, error));
    const mis_problem *problem = survey->problem;
    mis_integrand_set *whole = &survey->whole;
    *whole = set_of(problem, NULL);
    whole->groups = survey->groups;
    whole->proposal_count = problem->proposal_count;
    if (survey->estimator != MIS_ESTIMATOR_Z) {
        const mis_value *z = divisor(survey);
        whole->g = survey->g;
        whole->log_z = z->status == MIS_FINITE ? z->number.log_abs : 0;
        survey->constant_error = relative_error(z);
        survey->no_set = z->status == MIS_FINITE ? NULL : z->reason;
    }
    survey->constant_error += scaling_error(survey);
    if (survey->estimator == MIS_ESTIMATOR_SELF) {
        whole->centre = survey->integral.number;
        survey->no_set = survey->integral.status == MIS_FINITE ? NULL : survey->integral.reason;
    }
    mis_number constant = {0};
    if (whole->centre.sign != 0 && is_constant(problem, whole->g, &constant)) {
        mis_builder builder = {.arena = &survey->arena}; /* g - I is zero, and not just small */
        whole->centre = mis_number_from_double(0);
        MIS_TRY(mis_symbolic_create(&survey->arena, mis_build_integer(&builder, 0),
                                    whole->dimension, false, &whole->g, error));
    }
    survey->set = *whole;
    if (survey->no_set == NULL) {
        MIS_TRY(mis_survey_needs_parts(survey) ? mis_parts_open(survey, error)
                                               : mis_survey_open_set(survey, true, error));
    }
    survey->has_set = true;
    return MIS_OK;
}

mis_status mis_survey_is_sampled(mis_survey *survey, bool *sampled, mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    const bool has_one_part = survey->parts != NULL && !survey->parts->sliced;
    *sampled = mis_sobol_suits(has_one_part ? &survey->parts->items[0].survey->set : &survey->set);
    return MIS_OK;
}

mis_status mis_survey_second_moment(mis_survey *survey, size_t group, mis_value *value,
                                    mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    if (survey->no_set != NULL) {
        *value = mis_value_undecided(survey->no_set);
        return MIS_OK;
    }
    if (survey->whole.whole != NULL) {
        *value = mis_value_undecided(NULL);
        return MIS_OK;
    }
    survey = survey->parts != NULL ? survey->parts->items[0].survey : survey;
    const mis_finding found = mis_survey_judge(survey, 2, (mis_mixture_of){1, &group});
    if (found.truth == MIS_NO) {
        *value = (mis_value){.status = MIS_INFINITE, .number = {0, 1}, .reason = found.reason};
        mis_value_rest_on(&survey->arena, found.evidence, value);
        return MIS_OK;
    }
    MIS_TRY(mis_closed_second_moment(&survey->whole, group, value, error));
    if (value->status == MIS_FINITE) {
        const mis_number inherited = mis_number_scale(value->number, 2 * survey->constant_error);
        value->error = mis_number_add(value->error, mis_number_abs(inherited));
    }
    return MIS_OK;
}

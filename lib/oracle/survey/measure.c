#include "oracle/survey/measure.h"

#include "base/basis.h"
#include "oracle/survey/state.h"

#include <float.h>
#include <math.h>

/* By dimension, from 1. The value comes from rules twice as fine as those that meet these. */
static const double TOLERANCES[MIS_TABLE_AXES] = {1e-13, 1e-10, 2e-8};

static const double WORST_ERRORS[MIS_TABLE_AXES] = {5e-6, 5e-6, 1e-5};

double mis_worst_error(size_t dimension)
{
    return WORST_ERRORS[dimension - 1];
}

mis_value mis_value_near(mis_number number, double relative)
{
    const double rounding = number.sign != 0 ? 4 * DBL_EPSILON * fabs(number.log_abs) : 0;
    return (mis_value){.status = MIS_FINITE,
                       .number = number,
                       .error = mis_number_scale(mis_number_abs(number), relative + rounding)};
}

mis_value mis_value_undecided(const char *reason)
{
    return (mis_value){.status = MIS_UNDECIDED, .reason = reason};
}

mis_value mis_value_multiply(mis_value a, mis_value b)
{
    if (a.status != MIS_FINITE || b.status != MIS_FINITE) {
        return mis_value_undecided(NULL);
    }
    const mis_number largest_a = mis_number_add(mis_number_abs(a.number), a.error);
    return (mis_value){.status = MIS_FINITE,
                       .number = mis_number_multiply(a.number, b.number),
                       .error =
                           mis_number_add(mis_number_multiply(largest_a, b.error),
                                          mis_number_multiply(a.error, mis_number_abs(b.number)))};
}

static mis_status read_off(mis_integral found, double rounding, const mis_integrand_set *set,
                           mis_value *value, mis_error *error)
{
    const double relative = exp(found.log_error - found.log_mass);
    if (relative > mis_worst_error(mis_integrand_set_grade(set) + 1)) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "the %s does not settle: its relative error stays near %.0e",
                        set->whole != NULL ? "sum" : "quadrature", relative);
    }
    const mis_value mass =
        mis_value_near(mis_number_from_log(found.log_mass), 16 * DBL_EPSILON + rounding);
    *value = (mis_value){.status = MIS_FINITE,
                         .number = found.value,
                         .error = mis_number_add(mass.error, mis_number_from_log(found.log_error))};
    return MIS_OK;
}

static mis_status integrate_on_boxes(mis_arena *arena, mis_cubature *cubature,
                                     const mis_integrand_set *set, mis_value *value,
                                     mis_error *error)
{
    MIS_TRY(mis_cubature_adapt(cubature, TOLERANCES[set->dimension - 1], false, error));
    MIS_TRY(mis_cubature_confirm(cubature, error));
    MIS_TRY(read_off(mis_cubature_integral(cubature, 0).integral, 0, set, value, error));
    mis_value_rest_on(arena, mis_cubature_evidence(cubature), value);
    return MIS_OK;
}

static mis_status integrate_iterated(mis_arena *arena, mis_iterated_mesh *iterated,
                                     const mis_integrand_set *set, mis_value *value,
                                     mis_error *error)
{
    MIS_TRY(mis_iterated_mesh_adapt(iterated, TOLERANCES[set->dimension - 1], error));
    MIS_TRY(read_off(mis_iterated_mesh_integral(iterated, 0),
                     mis_iterated_mesh_rounding(iterated, 0), set, value, error));
    mis_value_rest_on(arena, mis_iterated_mesh_evidence(iterated), value);
    return mis_iterated_mesh_confirm(iterated, 0, error);
}

static mis_status add_up(mis_arena *arena, const mis_integrand_set *set, mis_value *value,
                         mis_error *error)
{
    mis_arena scratch = {0};
    mis_lattice_sums sums;
    mis_status status = mis_lattice_sum(
        &scratch, set, &(mis_monitored_integrand){.kind = MIS_INTEGRAND_U}, 1, &sums, error);
    if (status == MIS_OK) {
        status = read_off(sums.results[0].integral, sums.results[0].rounding, set, value, error);
        mis_value_rest_on(arena, sums.evidence, value);
    }
    mis_arena_clear(&scratch);
    return status;
}

/* A target that is negative is a fault, and matters more than that its integral diverges. So a
 * divergent integral still gets a glance, with a tolerance that anything meets. */
static mis_status integrate(mis_arena *arena, const mis_integrand_set *set, bool converges,
                            mis_value *value, mis_error *error)
{
    static const mis_monitored_integrand integrand = {.kind = MIS_INTEGRAND_U};
    mis_cubature *cubature = NULL;
    mis_iterated_mesh *iterated = NULL;
    MIS_TRY(converges ? mis_cubature_create(set, &integrand, 1, &cubature, error) : MIS_OK);
    MIS_TRY(cubature == NULL ? mis_iterated_mesh_create(set, &integrand, 1, &iterated, error)
                             : MIS_OK);
    const mis_status status = cubature != NULL
                                  ? integrate_on_boxes(arena, cubature, set, value, error)
                              : converges ? integrate_iterated(arena, iterated, set, value, error)
                                          : mis_iterated_mesh_glance(iterated, error);
    mis_cubature_free(cubature);
    mis_iterated_mesh_free(iterated);
    return status;
}

static mis_value divergent(mis_arena *arena, const mis_examiner *examiner, const char *name,
                           mis_finding found)
{
    const bool target_only = examiner->set->g == NULL;
    const int32_t sign = examiner->ends != NULL ? mis_ends_sign(examiner->ends) : 0;
    const char *reason =
        mis_arena_format(arena, "%s %s: %s %s integrable %s", name, mis_finding_verb(found),
                         target_only ? "the target" : "|u|",
                         found.evidence != NULL ? "does not look" : "is not", found.reason);
    return (mis_value){.status = MIS_INFINITE, .number = {0, sign < 0 ? -1 : 1}, .reason = reason};
}

mis_status mis_integrand_set_measure(mis_arena *arena, const mis_integrand_set *set,
                                     const char *name, mis_value *value, mis_error *error)
{
    mis_examiner examiner;
    MIS_TRY(mis_examiner_open(arena, set, &examiner, error));
    mis_finding found = mis_examiner_converges(arena, &examiner, 1, (mis_mixture_of){0});
    if (found.truth == MIS_UNKNOWN && mis_sobol_suits(set)) {
        found = mis_sobol_converges(arena, set, 1, (mis_mixture_of){0});
    }
    mis_error failure = {0};
    mis_status status =
        MIS_FAIL(&failure, MIS_UNSUPPORTED,
                 "it has no closed form, and %zu dimensions are beyond quadrature", set->dimension);
    if (set->whole != NULL) {
        status = found.truth == MIS_YES ? add_up(arena, set, value, &failure) : MIS_OK;
    } else if (set->dimension <= MIS_TABLE_AXES) {
        status = integrate(arena, set, found.truth == MIS_YES, value, &failure);
    } else if (mis_sobol_suits(set)) {
        status = found.truth == MIS_YES ? mis_sobol_measure(arena, set, value, &failure) : MIS_OK;
    }
    if (status != MIS_OK && status != MIS_UNSUPPORTED && status != MIS_LIMIT) {
        return MIS_FAIL(error, status, "%s", failure.message);
    }
    if (found.truth == MIS_NO) {
        *value = divergent(arena, &examiner, name, found);
    } else if (status != MIS_OK) {
        *value = mis_value_undecided(
            mis_arena_format(arena, "%s is unknown: %s", name, failure.message));
    } else if (found.truth == MIS_UNKNOWN) {
        *value = mis_value_undecided(
            mis_arena_format(arena, "%s may or may not converge %s", name, found.reason));
    }
    mis_value_rest_on(arena, found.evidence, value);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

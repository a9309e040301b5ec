#include "proposal/coupled.h"

#include "cubature/boxes/decay.h"
#include "formula/symbolic.h"
#include "proposal/rejection.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* In two and in three dimensions: the relative error that is aimed at, and the most that serves. */
static const double TOLERANCES[] = {1e-10, 2e-8};
static const double WORST_ERRORS[] = {1e-6, 3e-6};

static const mis_monitored_integrand MASS = {.kind = MIS_INTEGRAND_U};

/* The cubature is null if there are no enclosures. The caller frees it, after a failure too. */
static mis_status integrate(const mis_integrand_set *set, double tolerance, mis_cubature **cubature,
                            mis_scaling *scaling, mis_error *error)
{
    *scaling = (mis_scaling){.relative_error = INFINITY};
    MIS_TRY(mis_cubature_create(set, &MASS, 1, cubature, error));
    if (*cubature != NULL) {
        MIS_TRY(mis_cubature_adapt(*cubature, tolerance, false, error));
        MIS_TRY(mis_cubature_confirm(*cubature, error));
        const mis_integral integral = mis_cubature_integral(*cubature, 0).integral;
        scaling->log_mass = integral.log_mass;
        scaling->relative_error = integral.log_error == -INFINITY
                                      ? 0
                                      : exp(integral.log_error - integral.log_mass) +
                                            4 * DBL_EPSILON * (4 + fabs(integral.log_mass));
    }
    return MIS_OK;
}

/* Cubature would spend its whole budget on an integral that diverges. */
static mis_status check_convergence(const mis_integrand_set *set, mis_error *error)
{
    mis_arena arena = {0};
    const mis_finding finite = mis_boxes_converge(&arena, set, 1, (mis_mixture_of){0}, true);
    const mis_status status =
        finite.truth == MIS_NO
            ? MIS_FAIL(error, MIS_INVALID, "its integral is infinite %s; cut it with a domain",
                       finite.reason)
            : MIS_OK;
    mis_arena_clear(&arena);
    return status;
}

mis_status mis_coupled_scale(mis_arena *arena, const mis_density *function, mis_scaling *scaling,
                             bool *found, mis_error *error)
{
    static const char subject[] = "the target";
    const size_t k = function->dimension - 2;
    const mis_integrand_set set = {.dimension = function->dimension, .target = function};
    MIS_TRY(check_convergence(&set, error));
    mis_cubature *cubature = NULL;
    mis_error failure = {0};
    mis_status status = integrate(&set, TOLERANCES[k], &cubature, scaling, &failure);
    *found = status == MIS_OK && scaling->relative_error <= WORST_ERRORS[k];
    if (*found) {
        status = scaling->log_mass == -INFINITY
                     ? MIS_FAIL(&failure, MIS_INVALID, "its integral is zero")
                     : mis_rejection_create(arena, cubature, &scaling->sampler, &failure);
    }
    mis_cubature_free(cubature);
    if (status == MIS_OK) {
        return MIS_OK;
    }
    const bool named = strncmp(failure.message, subject, strlen(subject)) == 0;
    return MIS_FAIL(error, status, "%s%s", named ? "it" : "",
                    failure.message + (named ? strlen(subject) : 0));
}

static const mis_expression *cut_to(mis_builder *builder, const mis_expression *node, size_t axis,
                                    mis_interval side)
{
    const double ends[] = {side.lower, side.upper};
    for (size_t k = 0; k < 2; k++) {
        if (isfinite(ends[k])) {
            const mis_expression *x = mis_build_variable(builder, axis);
            const mis_expression *end = mis_build_rounded(builder, ends[k]);
            node = mis_build_binary(
                builder, MIS_OP_MULTIPLY, node,
                mis_build_below(builder, k == 0 ? end : x, k == 0 ? x : end, true));
        }
    }
    return node;
}

mis_status mis_coupled_mass_within(const mis_density *density, const mis_interval *box,
                                   double tolerance, double *mass, mis_error *error)
{
    mis_arena arena = {0};
    mis_builder builder = {.arena = &arena};
    mis_integrand_set set = {.dimension = density->dimension};
    const mis_expression *node =
        set.dimension == 2 || set.dimension == 3 ? mis_density_expression(&builder, density) : NULL;
    for (size_t axis = 0; node != NULL && axis < set.dimension; axis++) {
        node = cut_to(&builder, node, axis, box[axis]);
    }
    mis_cubature *cubature = NULL;
    mis_scaling scaling = {.relative_error = INFINITY};
    mis_status status = MIS_OK;
    if (node != NULL && builder.status == MIS_OK) {
        status = mis_symbolic_create(&arena, node, set.dimension, false, &set.target, error);
        status = status == MIS_OK ? integrate(&set, tolerance, &cubature, &scaling, error) : status;
    }
    mis_cubature_free(cubature);
    mis_arena_clear(&arena);
    MIS_TRY(status);
    *mass = exp(scaling.log_mass);
    return scaling.relative_error <= 4 * tolerance
               ? MIS_OK
               : MIS_FAIL(error, MIS_UNSUPPORTED, "the density's mass on a box is out of reach");
}

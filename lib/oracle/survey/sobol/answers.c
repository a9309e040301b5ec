/* One integral, and the search for gaps. */
#include "base/basis.h"
#include "oracle/survey/sobol/sobol.h"

#include <float.h>
#include <math.h>

/* As shares of the integral of |u|: the errors that are aimed at, and the most that is reported. A
 * variance takes twice the error of Z. */
static const double GOAL_FOR_Z = 3e-4;
static const double GOAL_FOR_I = 1e-3;
static const double WORST_ERROR = 1e-2;

static const mis_monitored_integrand U = {.kind = MIS_INTEGRAND_U};

mis_status mis_sobol_measure(mis_arena *arena, const mis_integrand_set *set, mis_value *value,
                             mis_error *error)
{
    mis_arena scratch = {0};
    mis_sobol *sobol = NULL;
    mis_cubature_result result = {0};
    const double goal = set->g == NULL ? GOAL_FOR_Z : GOAL_FOR_I;
    double relative = INFINITY;
    mis_status status = mis_sobol_create(&scratch, set, &U, 1, &sobol, error);
    for (uint32_t level = 0;
         status == MIS_OK && relative > goal && result.integral.log_stuck < INFINITY &&
         mis_sobol_affords(sobol, level);
         level++) {
        status = mis_sobol_integrate(sobol, level, &result, error);
        relative = exp(result.integral.log_error - result.integral.log_mass);
    }
    mis_arena_clear(&scratch);
    MIS_TRY(status);
    const mis_integral integral = result.integral;
    if (integral.log_stuck == INFINITY) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "sampling did not find where its mass lies");
    }
    if (!(relative <= WORST_ERROR)) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "sampling leaves it a relative error of %.1g",
                        relative);
    }
    const double rounding = 16 * DBL_EPSILON * (16 + fabs(integral.log_mass));
    *value = (mis_value){
        .status = MIS_FINITE,
        .number = integral.value,
        .error = mis_number_scale(mis_number_from_log(integral.log_mass), relative + rounding)};
    mis_value_rest_on(arena, MIS_SOBOL_EVIDENCE, value);
    return MIS_OK;
}

mis_status mis_sobol_probe(mis_arena *arena, const mis_integrand_set *set,
                           mis_cubature_nodes *nodes, mis_error *error)
{
    mis_sobol *sobol = NULL;
    MIS_TRY(mis_sobol_create(arena, set, &U, 1, &sobol, error));
    return mis_sobol_tabulate(sobol, 2, 0, false, arena, nodes, error);
}

mis_finding mis_sobol_covers(const mis_cubature_nodes *probe, mis_mixture_of mixture)
{
    for (size_t n = 0; n < probe->count; n++) {
        bool gap = probe->log_u[n] + probe->log_weight[n] > -INFINITY;
        for (size_t k = 0; gap && k < mixture.count; k++) {
            gap = probe->rows[mixture.groups[k] * probe->count + n] == -INFINITY;
        }
        if (gap) {
            return (mis_finding){.truth = MIS_NO, .reason = "somewhere"};
        }
    }
    return (mis_finding){.truth = MIS_YES, .evidence = "gaps were sought only by sampling"};
}

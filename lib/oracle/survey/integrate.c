/* The integral of u, by the best means: a closed form, quadrature, or a sum of those over slices.
 */
#include "base/basis.h"
#include "base/context.h"
#include "cubature/lattice/slices.h"
#include "oracle/survey/measure.h"
#include "oracle/survey/state.h"
#include "oracle/survey/structure/closed.h"
#include "oracle/survey/structure/reduce.h"

#include <math.h>

/* A closed form that cancels to a larger relative error than this competes with quadrature. */
static const double SHARP = 1e-11;
static const double SHARP_IN_SPACE = 1e-8;

static mis_status integrate_continuous(mis_arena *arena, const mis_integrand_set *set,
                                       const mis_groups *guides, const char *name, mis_value *value,
                                       mis_error *error)
{
    mis_value closed;
    MIS_TRY(mis_closed_integral(set, &closed, error));
    const double log_error = mis_number_log(closed.error);
    const double sharp = set->dimension > 2 ? SHARP_IN_SPACE : SHARP;
    if (closed.status == MIS_FINITE && log_error <= mis_number_log(closed.number) + log(sharp)) {
        *value = closed;
        return MIS_OK;
    }
    mis_integrand_set reduced = *set;
    MIS_TRY(mis_integrand_set_reduce(arena, set, &reduced, error));
    if (reduced.dimension == set->dimension && mis_sobol_suits(set) && guides != NULL) {
        reduced.groups = *guides;
        for (size_t k = 0; k < guides->count; k++) {
            reduced.proposal_count += guides->sizes[k];
        }
    }
    MIS_TRY(mis_integrand_set_measure(arena, &reduced, name, value, error));
    if (closed.status == MIS_FINITE &&
        (value->status != MIS_FINITE || log_error < mis_number_log(value->error))) {
        *value = closed;
    }
    return MIS_OK;
}

/* Adds the slices of one widening to the total, and their sizes to `log_size`. */
static mis_status add_slices(mis_arena *arena, const mis_integrand_set *set, const char *name,
                             mis_slicing *slicing, mis_value *total, double *log_size,
                             mis_error *error)
{
    while (mis_slicing_next(slicing)) {
        MIS_TRY(mis_cancel_check(error));
        mis_integrand_set slice;
        MIS_TRY(mis_integrand_set_slice(arena, set, set->whole, slicing->point, &slice, error));
        if ((slice.target != NULL && mis_slice_is_zero(slice.target)) ||
            (slice.g != NULL && slice.centre.sign == 0 && mis_slice_is_zero(slice.g))) {
            continue;
        }
        const char *place = mis_slicing_name(arena, slicing);
        const char *own_name = mis_arena_format(arena, "at %s, %s", place, name);
        mis_value own;
        const mis_status status =
            own_name != NULL ? integrate_continuous(arena, &slice, NULL, own_name, &own, error)
                             : MIS_FAIL_MEMORY(error);
        if (status != MIS_OK) {
            mis_error_prefix(error, "at %s, ", place);
            return status;
        }
        if (own.status != MIS_FINITE) {
            *total = own;
            return MIS_OK;
        }
        total->number = mis_number_add(total->number, own.number);
        total->error = mis_number_add(total->error, own.error);
        mis_value_inherit(arena, &own, total);
        *log_size = mis_log_add(*log_size,
                                mis_log_add(mis_number_log(own.number), mis_number_log(own.error)));
    }
    return MIS_OK;
}

static mis_status add_all(mis_arena *arena, const mis_integrand_set *set, const char *name,
                          mis_value *total, mis_error *error)
{
    mis_slicing slicing;
    MIS_TRY(mis_slicing_open(set, &slicing, error));
    *total = (mis_value){.status = MIS_FINITE};
    for (double log_before = -INFINITY;;) {
        double log_size = -INFINITY;
        MIS_TRY(add_slices(arena, set, name, &slicing, total, &log_size, error));
        if (total->status != MIS_FINITE || mis_slicing_is_complete(&slicing)) {
            return MIS_OK;
        }
        if (log_size < log_before + log(MIS_SLICES_NEGLIGIBLE)) {
            total->error = mis_number_add(total->error, mis_number_from_log(log_size));
            mis_value_rest_on(arena, MIS_SLICES_EVIDENCE, total);
            return MIS_OK;
        }
        log_before = mis_log_add(log_before, log_size);
        MIS_TRY(mis_slicing_widen(&slicing, error));
    }
}

static mis_status integrate_sliced(mis_arena *arena, const mis_integrand_set *set, const char *name,
                                   mis_value *value, mis_error *error)
{
    mis_error failure = {0};
    const mis_status status = add_all(arena, set, name, value, &failure);
    if (status == MIS_LIMIT) {
        *value = mis_value_undecided(
            mis_arena_format(arena, "%s is unknown: %s", name, failure.message));
    } else if (status != MIS_OK) {
        return MIS_FAIL(error, status, "%s", failure.message);
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_integrand_set_integrate(mis_arena *arena, const mis_integrand_set *set,
                                       const mis_groups *guides, const char *name, mis_value *value,
                                       mis_error *error)
{
    if (set->whole == NULL) {
        return integrate_continuous(arena, set, guides, name, value, error);
    }
    if (set->g == NULL && set->target->normalised) {
        *value = mis_value_near(mis_number_from_double(1), 0);
        return MIS_OK;
    }
    return mis_integrand_set_is_sliced(set)
               ? integrate_sliced(arena, set, name, value, error)
               : mis_integrand_set_measure(arena, set, name, value, error);
}

#include "density/families/scalar.h"

#include "base/hash.h"

enum {
    LONGEST_SERIES = 64
};

mis_status mis_scalar_create(mis_arena *arena, const mis_family *family, const mis_scalar *model,
                             const mis_density **density, mis_error *error)
{
    if (!isnormal(model->scale) || !isfinite(model->log_constant)) {
        return MIS_FAIL(error, MIS_LIMIT, "its scale is beyond the range of a double");
    }
    mis_scalar *scalar = MIS_NEW(arena, mis_scalar, 1);
    if (scalar == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *scalar = *model;
    const double numbers[] = {model->location, model->scale, model->shape, model->second_shape};
    scalar->base.key = mis_hash_text(0, family->name);
    for (size_t k = 0; k < MIS_COUNT(numbers); k++) {
        scalar->base.key = mis_hash_double(scalar->base.key, numbers[k]);
    }
    scalar->base.dimension = 1;
    scalar->base.normalised = true;
    scalar->base.can_sample = true;
    scalar->base.anchors |= mis_points_need_anchor(model->location, model->scale);
    *density = &scalar->base;
    return MIS_OK;
}

mis_status mis_scalar_define(mis_arena *arena, const mis_family *family,
                             const mis_argument *arguments, const mis_scalar *model,
                             const mis_density **density, mis_error *error)
{
    const mis_family_call *call = mis_family_call_create(arena, family, arguments);
    if (call == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_scalar defined = *model;
    defined.base.call = call;
    return mis_scalar_create(arena, family, &defined, density, error);
}

void mis_scalar_shift(const mis_scalar *scalar, mis_points *points)
{
    double *x = points->x;
    if (points->anchored == NULL) {
        for (size_t n = 0; n < points->count; n++) {
            x[n] = scalar->location + scalar->scale * x[n];
        }
        return;
    }
    for (size_t n = 0; n < points->count; n++) {
        mis_points_place(points, 0, n, scalar->location,
                         mis_number_scale(mis_number_from_double(x[n]), scalar->scale));
    }
}

void mis_scalar_place(const mis_scalar *scalar, const double *log_z, const double *signs,
                      mis_points *points)
{
    if (points->anchored == NULL) {
        mis_vector_exp(points->count, log_z, points->x);
        for (size_t n = 0; signs != NULL && n < points->count; n++) {
            points->x[n] = copysign(points->x[n], signs[n]);
        }
        mis_scalar_shift(scalar, points);
        return;
    }
    const double log_scale = log(scalar->scale);
    for (size_t n = 0; n < points->count; n++) {
        const mis_number offset = mis_number_from_log(log_z[n] + log_scale);
        const bool negative = signs != NULL && signs[n] < 0;
        mis_points_place(points, 0, n, scalar->location,
                         negative ? mis_number_negate(offset) : offset);
    }
}

void mis_scalar_exponentials(mis_random *random, size_t count, double *result)
{
    mis_random_uniforms(random, count, result);
    mis_vector_log(count, result, result);
    for (size_t n = 0; n < count; n++) {
        result[n] = -result[n];
    }
}

mis_interval mis_scalar_half_line(const mis_density *density, size_t axis)
{
    (void)axis;
    return (mis_interval){mis_scalar_of(density)->location, INFINITY};
}

void mis_scalar_peak(const mis_density *density, size_t axis, mis_landmarks *landmarks)
{
    (void)axis;
    const mis_scalar *scalar = mis_scalar_of(density);
    mis_landmarks_add(landmarks, MIS_LANDMARK_PEAK, scalar->location, scalar->scale);
}

mis_interval mis_scalar_bounds(const mis_density *density, const mis_interval *box)
{
    const mis_scalar *scalar = mis_scalar_of(density);
    const mis_interval support = mis_density_support(density, 0);
    const mis_interval inside = {fmax(box->lower, support.lower), fmin(box->upper, support.upper)};
    if (inside.lower > inside.upper) {
        return (mis_interval){-INFINITY, -INFINITY};
    }
    double x[] = {inside.lower, inside.upper,
                  fmin(fmax(scalar->location + scalar->mode, inside.lower), inside.upper)};
    double log_abs[MIS_COUNT(x)];
    mis_density_evaluate(density, &(mis_points){MIS_COUNT(x), 1, MIS_COUNT(x), x, NULL}, log_abs,
                         NULL);
    const bool outside = box->lower < support.lower || box->upper > support.upper;
    mis_interval bounds = {outside ? -INFINITY : INFINITY, -INFINITY};
    for (size_t k = 0; k < MIS_COUNT(x); k++) {
        const double value = isinf(x[k]) ? -INFINITY : log_abs[k];
        if (isnan(value)) {
            return (mis_interval){-INFINITY, INFINITY};
        }
        bounds = (mis_interval){fmin(bounds.lower, value), fmax(bounds.upper, value)};
    }
    return bounds;
}

/* With x = +-t, |z|^p = (t -+ location)^p / scale^p. Its binomial series is cut where the terms
 * stop growing. */
mis_asymptote mis_scalar_decay(double location, double scale, double power, mis_approach end)
{
    mis_asymptote result = mis_asymptote_order(0);
    if (isfinite(end.at)) {
        return result;
    }
    const double shift = end.at > 0 ? -location : location;
    mis_growth term = {-pow(scale, -power), power, 0};
    for (size_t k = 1; term.power > 0; k++) {
        if (!isnormal(term.coefficient) || k > LONGEST_SERIES) {
            return mis_asymptote_unknown();
        }
        result = mis_asymptote_grow(&result, term);
        if (shift == 0) {
            break;
        }
        term.coefficient *= shift * term.power / (double)k;
        term.power -= 1;
    }
    return result;
}

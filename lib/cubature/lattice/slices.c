#include "cubature/lattice/slices.h"

#include "base/buffer.h"
#include "cubature/lattice/support.h"
#include "formula/analysis/enclosure.h"
#include "formula/symbolic.h"
#include "formula/taylor/interval.h"

#include <string.h>

/* A slice whose bound is below exp(this) of the function's largest is not in the first window. */
static const double SLIGHT = -40;

/* A window grows on each side by this share of its length, and by at least LEAST_GROWTH. */
static const double GROWTH = 0.125;
static const double LEAST_GROWTH = 3;

enum {
    FEW_VALUES = 32,
    MOST_SLICES = 4000,
    SCANNED = 2 * MOST_SLICES /* values on each side of the one that is nearest to zero */
};

size_t mis_whole_axis_count(const bool *whole, size_t dimension)
{
    size_t count = 0;
    for (size_t axis = 0; whole != NULL && axis < dimension; axis++) {
        count += whole[axis];
    }
    return count;
}

bool mis_integrand_set_is_sliced(const mis_integrand_set *set)
{
    const size_t count = mis_whole_axis_count(set->whole, set->dimension);
    return count > 0 && count < set->dimension;
}

static double log_height(const mis_expression *function, const mis_interval *box)
{
    const mis_span values = mis_enclose(function, box);
    return mis_span_is_empty(&values)
               ? -INFINITY
               : mis_wide_log(mis_span_apply(MIS_OP_ABS, &values, &values).upper);
}

static void take_in(mis_interval *window, double k)
{
    *window = (mis_interval){fmin(window->lower, k), fmax(window->upper, k)};
}

/* The bound on log |f| at each value in the range. Null if there is none. */
static const double *scan(mis_arena *scratch, const mis_density *function,
                          const mis_lattice_box *support, size_t axis, mis_interval range)
{
    const size_t count = (size_t)(range.upper - range.lower) + 1;
    const mis_expression *root = mis_density_expression(&(mis_builder){.arena = scratch}, function);
    mis_interval *box = MIS_NEW(scratch, mis_interval, function->dimension);
    double *heights = MIS_NEW(scratch, double, count);
    if (root == NULL || scratch->failed) {
        return NULL;
    }
    memcpy(box, support->sides, function->dimension * sizeof *box);
    for (size_t n = 0; n < count; n++) {
        box[axis] = mis_interval_point(range.lower + (double)n);
        heights[n] = log_height(root, box);
    }
    return heights;
}

static void take_in_heights(const double *heights, mis_interval range, mis_interval *window)
{
    const size_t count = heights != NULL ? (size_t)(range.upper - range.lower) + 1 : 0;
    double top = -INFINITY;
    for (size_t n = 0; n < count; n++) {
        top = heights[n] < INFINITY ? fmax(top, heights[n]) : top;
    }
    for (size_t n = 0; n < count; n++) {
        if (heights[n] < INFINITY && heights[n] > top + SLIGHT) {
            take_in(window, range.lower + (double)n);
        }
    }
}

/* A condition such as x1 >= 100 may be all that g has, so the window reaches to where g starts. */
static void take_in_start(const double *heights, mis_interval range, mis_interval *window)
{
    const size_t count = heights != NULL ? (size_t)(range.upper - range.lower) + 1 : 0;
    double nearest = INFINITY;
    const double middle =
        window->lower <= window->upper ? window->lower / 2 + window->upper / 2 : 0;
    for (size_t n = 0; n < count; n++) {
        const double k = range.lower + (double)n;
        nearest = heights[n] > -INFINITY && fabs(k - middle) < fabs(nearest - middle) ? k : nearest;
    }
    if (nearest < INFINITY) {
        take_in(window, nearest);
    }
}

static mis_interval first_window(mis_arena *scratch, const mis_integrand_set *set,
                                 const mis_lattice_box *support, size_t axis)
{
    const mis_interval side = support->sides[axis];
    if (side.upper - side.lower < FEW_VALUES) {
        return side;
    }
    const double start = fmin(fmax(0, side.lower), side.upper);
    const mis_interval range = {fmax(start - SCANNED, side.lower),
                                fmin(start + SCANNED, side.upper)};
    mis_interval window = {INFINITY, -INFINITY};
    const mis_density *weight = set->target != NULL ? set->target : set->g;
    take_in_heights(scan(scratch, weight, support, axis, range), range, &window);
    if (set->g != NULL) {
        take_in_start(scan(scratch, set->g, support, axis, range), range, &window);
    }
    for (size_t k = 0; k < set->groups.count; k++) {
        take_in_heights(scan(scratch, set->groups.densities[k], support, axis, range), range,
                        &window);
    }
    return window.lower <= window.upper ? window : mis_interval_point(start);
}

static mis_status check_size(mis_slicing *slicing, mis_error *error)
{
    if (mis_lattice_box_count(&(mis_lattice_box){slicing->count, slicing->window}) > MOST_SLICES) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "beside a continuous axis a sum takes at most %d terms, and this one needs "
                        "more, if it converges",
                        MOST_SLICES);
    }
    return MIS_OK;
}

mis_status mis_slicing_open(const mis_integrand_set *set, mis_slicing *slicing, mis_error *error)
{
    *slicing = (mis_slicing){0};
    if (mis_whole_axis_count(set->whole, set->dimension) > MIS_LATTICE_AXES) {
        return MIS_FAIL(error, MIS_LIMIT, "a sum takes at most %d axes of whole numbers",
                        MIS_LATTICE_AXES);
    }
    mis_arena scratch = {0};
    const mis_lattice_box support = mis_lattice_support(&scratch, set, true, INFINITY);
    for (size_t axis = 0; axis < set->dimension && !scratch.failed; axis++) {
        if (set->whole[axis]) {
            const size_t k = slicing->count++;
            slicing->axes[k] = axis;
            slicing->support[k] = support.sides[axis];
            slicing->window[k] = first_window(&scratch, set, &support, axis);
            slicing->before[k] = (mis_interval){1, 0};
        }
    }
    const bool failed = scratch.failed;
    mis_arena_clear(&scratch);
    return failed ? MIS_FAIL_MEMORY(error) : check_size(slicing, error);
}

bool mis_slicing_next(mis_slicing *slicing)
{
    const mis_lattice_box window = {slicing->count, slicing->window};
    bool seen = true;
    while (seen && (double)slicing->next < mis_lattice_box_count(&window)) {
        double values[MIS_LATTICE_AXES];
        mis_lattice_box_point(&window, slicing->next++, 1, values);
        for (size_t k = 0; k < slicing->count; k++) {
            slicing->point[slicing->axes[k]] = values[k];
            seen = seen && values[k] >= slicing->before[k].lower &&
                   values[k] <= slicing->before[k].upper;
        }
    }
    return !seen;
}

bool mis_slicing_is_complete(const mis_slicing *slicing)
{
    bool complete = true;
    for (size_t k = 0; k < slicing->count; k++) {
        complete = complete && slicing->window[k].lower <= slicing->support[k].lower &&
                   slicing->window[k].upper >= slicing->support[k].upper;
    }
    return complete;
}

mis_status mis_slicing_widen(mis_slicing *slicing, mis_error *error)
{
    for (size_t k = 0; k < slicing->count; k++) {
        const mis_interval old = slicing->before[k] = slicing->window[k];
        const double step = fmax(floor(GROWTH * (old.upper - old.lower)), LEAST_GROWTH);
        slicing->window[k] = (mis_interval){fmax(old.lower - step, slicing->support[k].lower),
                                            fmin(old.upper + step, slicing->support[k].upper)};
    }
    slicing->next = 0;
    return check_size(slicing, error);
}

const char *mis_slicing_name(mis_arena *arena, const mis_slicing *slicing)
{
    mis_buffer text = {0};
    for (size_t k = 0; k < slicing->count; k++) {
        mis_buffer_format(&text, "%sx%zu = %.0f", k > 0 ? ", " : "", slicing->axes[k] + 1,
                          slicing->point[slicing->axes[k]] + 0.0);
    }
    const char *name = mis_arena_take(arena, &text);
    return name != NULL ? name : "";
}

mis_status mis_function_slice(mis_arena *arena, const mis_density *function, const bool *fixed,
                              const double *point, bool divides, const mis_density **slice,
                              mis_error *error)
{
    mis_builder builder = {.arena = arena};
    const mis_expression *root = mis_density_expression(&builder, function);
    const mis_expression **values = MIS_NEW(arena, const mis_expression *, function->dimension);
    size_t rest = 0;
    for (size_t axis = 0; values != NULL && axis < function->dimension; axis++) {
        values[axis] = fixed[axis] ? mis_build_integer(&builder, (long)point[axis])
                                   : mis_build_variable(&builder, rest++);
    }
    root = root != NULL && values != NULL ? mis_build_substitute(&builder, root, values) : NULL;
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (root == NULL || builder.status != MIS_OK) {
        return MIS_FAIL(error, MIS_LIMIT, "a function is too large to be summed");
    }
    MIS_TRY(mis_symbolic_create(arena, root, rest, divides, slice, error));
    return mis_symbolic_prepare(arena, slice, error);
}

mis_status mis_integrand_set_slice(mis_arena *arena, const mis_integrand_set *set,
                                   const bool *fixed, const double *point, mis_integrand_set *slice,
                                   mis_error *error)
{
    const mis_density **densities = MIS_NEW(arena, const mis_density *, set->groups.count);
    if (densities == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *slice = *set;
    slice->dimension -= mis_whole_axis_count(fixed, set->dimension);
    slice->whole = NULL;
    slice->groups.densities = densities;
    for (size_t axis = 0; axis < set->dimension && set->dimension > 1; axis++) {
        slice->variable = fixed[axis] ? slice->variable : mis_arena_format(arena, "x%zu", axis + 1);
    }
    if (set->target != NULL) {
        MIS_TRY(mis_function_slice(arena, set->target, fixed, point, false, &slice->target, error));
    }
    if (set->g != NULL) {
        MIS_TRY(mis_function_slice(arena, set->g, fixed, point, false, &slice->g, error));
    }
    for (size_t k = 0; k < set->groups.count; k++) {
        MIS_TRY(mis_function_slice(arena, set->groups.densities[k], fixed, point, true,
                                   &densities[k], error));
    }
    return MIS_OK;
}

bool mis_slice_is_zero(const mis_density *slice)
{
    bool zero = mis_expression_equals(mis_symbolic_of(slice)->root, 0);
    for (size_t axis = 0; axis < slice->dimension; axis++) {
        const mis_interval support = mis_density_support(slice, axis);
        zero = zero || !(support.lower < support.upper);
    }
    return zero;
}

#include "density/cells.h"

#include "base/hash.h"
#include "density/choice.h"

#include <math.h>

typedef struct {
    mis_density base;
    mis_cells cells;
    bool rational;
    double *edges;
    double *log_heights;
    double *cumulative;
} step_density;

static const step_density *step_density_of(const mis_density *density)
{
    return (const step_density *)density;
}

/* The number of edges at or below a point. An anchored point may have been rounded across some. */
static size_t edges_passed(const step_density *self, const mis_points *points, size_t n)
{
    const size_t edge_count = self->cells.count + 1;
    size_t passed = mis_choice_find(edge_count, self->edges, points->x[n]);
    while (points->anchored != NULL && passed > 0 && points->x[n] == self->edges[passed - 1] &&
           mis_points_distance(points, 0, n, self->edges[passed - 1]).sign < 0) {
        passed--;
    }
    return passed;
}

static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    const step_density *self = step_density_of(density);
    for (size_t n = 0; n < points->count; n++) {
        const size_t passed = edges_passed(self, points, n);
        if (passed == 0 || passed > self->cells.count) {
            log_abs[n] = isnan(points->x[n]) ? NAN : -INFINITY;
        } else {
            log_abs[n] = self->log_heights[passed - 1];
            sign[n] = self->cells.heights[passed - 1].value < 0 ? -1 : 1;
        }
    }
}

static mis_interval bounds(const mis_density *density, const mis_interval *box)
{
    const step_density *self = step_density_of(density);
    const size_t count = self->cells.count;
    const size_t last = mis_choice_find(count + 1, self->edges, box->upper);
    mis_interval result = {INFINITY, -INFINITY};
    for (size_t k = mis_choice_find(count + 1, self->edges, box->lower); k <= last; k++) {
        const double height = k == 0 || k > count ? -INFINITY : self->log_heights[k - 1];
        result = (mis_interval){fmin(result.lower, height), fmax(result.upper, height)};
    }
    return result;
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const step_density *self = step_density_of(density);
    const size_t count = self->cells.count;
    double choices[MIS_BATCH];
    if (count > 1) {
        mis_random_uniforms(random, points->count, choices);
    }
    mis_random_uniforms(random, points->count, points->x);
    for (size_t n = 0; n < points->count; n++) {
        const size_t cell = count > 1 ? mis_choice_find(count, self->cumulative, choices[n]) : 0;
        const double lower = self->edges[cell];
        const double upper = self->edges[cell + 1];
        const double offset = (upper - lower) * points->x[n];
        if (points->anchored != NULL) {
            mis_points_place(points, 0, n, lower, mis_number_from_double(offset));
        } else {
            points->x[n] = lower + offset < upper ? lower + offset : nextafter(upper, lower);
        }
    }
}

static mis_interval support(const mis_density *density, size_t axis)
{
    (void)axis;
    const step_density *self = step_density_of(density);
    size_t first = 0;
    size_t end = self->cells.count;
    while (first + 1 < end && self->cells.heights[first].value == 0) {
        first++;
    }
    while (first + 1 < end && self->cells.heights[end - 1].value == 0) {
        end--;
    }
    return (mis_interval){self->edges[first], self->edges[end]};
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    (void)axis;
    const step_density *self = step_density_of(density);
    for (size_t k = 0; k <= self->cells.count; k++) {
        mis_landmarks_add(list, MIS_LANDMARK_BREAK, self->edges[k], 0);
    }
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const step_density *self = step_density_of(density);
    size_t passed = mis_choice_find(self->cells.count + 1, self->edges, end.at);
    if (passed > 0 && end.side < 0 && self->edges[passed - 1] == end.at) {
        passed--;
    }
    const bool zero =
        passed == 0 || passed > self->cells.count || self->cells.heights[passed - 1].value == 0;
    return zero ? mis_asymptote_zero() : mis_asymptote_order(0);
}

static bool steps(const mis_density *density, mis_arena *arena, mis_steps *result)
{
    const step_density *self = step_density_of(density);
    const size_t count = self->cells.count;
    mpq_ptr fractions = self->rational ? mis_arena_fractions(arena, 2 * count + 3) : NULL;
    if (fractions == NULL) {
        return false;
    }
    *result = (mis_steps){count + 1, fractions, fractions + count + 1};
    for (size_t k = 0; k <= count; k++) {
        mpq_set(result->edges + k, self->cells.edges[k].exact);
    }
    for (size_t k = 0; k < count; k++) {
        mpq_set(result->heights + k + 1, self->cells.heights[k].exact);
    }
    return true;
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .sample = sample,
    .support = support,
    .landmarks = landmarks,
    .bounds = bounds,
    .asymptote = asymptote,
    .steps = steps,
};

const mis_cells *mis_cells_of(const mis_density *density)
{
    return density->operations == &operations ? &step_density_of(density)->cells : NULL;
}

double mis_cells_mass(const mis_cells *cells)
{
    long double mass = 0;
    for (size_t k = 0; k < cells->count; k++) {
        mass += cells->heights[k].value * (cells->edges[k + 1].value - cells->edges[k].value);
    }
    return (double)mass;
}

static bool is_rational(const mis_cells *cells)
{
    bool rational = cells->edges[cells->count].exact != NULL;
    for (size_t k = 0; k < cells->count; k++) {
        rational = rational && cells->edges[k].exact != NULL && cells->heights[k].exact != NULL;
    }
    return rational;
}

static mis_status check(const mis_cells *cells, bool normalise, mis_error *error)
{
    for (size_t k = 0; k < cells->count; k++) {
        const double lower = cells->edges[k].value;
        const double upper = cells->edges[k + 1].value;
        if (!(lower < upper)) {
            return MIS_FAIL(error, MIS_INVALID,
                            "the edges must increase, but %.15g is followed by %.15g", lower,
                            upper);
        }
        if (!isnormal(upper - lower)) {
            return MIS_FAIL(error, MIS_LIMIT,
                            "the width from %g to %g is beyond the range of a double", lower,
                            upper);
        }
        if (normalise && cells->heights[k].value < 0) {
            return MIS_FAIL(error, MIS_INVALID, "it is negative from %g to %g", lower, upper);
        }
    }
    const double mass = mis_cells_mass(cells);
    if (normalise && !isnormal(mass)) {
        return MIS_FAIL(error, MIS_INVALID, "its integral is %s",
                        mass == 0 ? "zero" : "beyond the range of a double");
    }
    return MIS_OK;
}

/* `fractions` holds the edges, the heights, and two numbers to work in. */
static void normalise_fractions(size_t count, mpq_ptr fractions)
{
    mpq_ptr heights = fractions + count + 1;
    mpq_ptr mass = heights + count;
    mpq_ptr area = mass + 1;
    for (size_t k = 0; k < count; k++) {
        mpq_sub(area, fractions + k + 1, fractions + k);
        mpq_mul(area, area, heights + k);
        mpq_add(mass, mass, area);
    }
    for (size_t k = 0; k < count; k++) {
        mpq_div(heights + k, heights + k, mass);
    }
}

/* The doubles are normalised by their own integral, so that they describe a density even where
 * rounding has moved the edges of a narrow cell. */
static bool copy_cells(mis_arena *arena, const mis_cells *cells, bool normalise, step_density *self)
{
    const size_t count = cells->count;
    mis_constant *constants = MIS_NEW(arena, mis_constant, 2 * count + 1);
    mpq_ptr fractions = self->rational ? mis_arena_fractions(arena, 2 * count + 3) : NULL;
    if (constants == NULL || (self->rational && fractions == NULL)) {
        return false;
    }
    const double divisor = normalise ? mis_cells_mass(cells) : 1;
    for (size_t k = 0; k < 2 * count + 1; k++) {
        const mis_constant given = k <= count ? cells->edges[k] : cells->heights[k - count - 1];
        constants[k].value = k <= count ? given.value : given.value / divisor;
        if (self->rational) {
            mpq_set(fractions + k, given.exact);
            constants[k].exact = fractions + k;
        }
    }
    if (self->rational && normalise) {
        normalise_fractions(count, fractions);
    }
    self->cells = (mis_cells){count, constants, constants + count + 1};
    return true;
}

static void tabulate(step_density *self)
{
    const mis_cells *cells = &self->cells;
    bool negative = false;
    self->edges[0] = cells->edges[0].value;
    self->base.key = mis_constant_hash(mis_hash_text(0, "cells"), cells->edges[0]);
    for (size_t k = 0; k < cells->count; k++) {
        const double height = cells->heights[k].value;
        self->edges[k + 1] = cells->edges[k + 1].value;
        const double width = self->edges[k + 1] - self->edges[k];
        self->log_heights[k] = log(fabs(height));
        self->cumulative[k] = height * width;
        self->base.anchors |= mis_points_need_anchor(self->edges[k], width);
        self->base.key = mis_constant_hash(self->base.key, cells->edges[k + 1]);
        self->base.key = mis_constant_hash(self->base.key, cells->heights[k]);
        negative |= height < 0;
    }
    self->base.can_sample = !negative && isnormal(mis_cells_mass(cells));
    if (self->base.can_sample) {
        mis_choice_accumulate(cells->count, self->cumulative);
    }
}

static mis_status create(mis_arena *arena, const mis_cells *cells, bool normalise,
                         const mis_density **density, mis_error *error)
{
    MIS_TRY(check(cells, normalise, error));
    step_density *self = MIS_NEW(arena, step_density, 1);
    double *numbers = MIS_NEW(arena, double, 3 * cells->count + 1);
    if (self == NULL || numbers == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *self = (step_density){
        .base = {.operations = &operations, .dimension = 1, .normalised = normalise},
        .rational = is_rational(cells),
        .log_heights = numbers,
        .cumulative = numbers + cells->count,
        .edges = numbers + 2 * cells->count,
    };
    if (!copy_cells(arena, cells, normalise, self)) {
        return MIS_FAIL_MEMORY(error);
    }
    tabulate(self);
    *density = &self->base;
    return MIS_OK;
}

mis_status mis_cells_create(mis_arena *arena, const mis_cells *cells, const mis_density **density,
                            mis_error *error)
{
    return create(arena, cells, false, density, error);
}

mis_status mis_cells_create_normalised(mis_arena *arena, const mis_cells *cells,
                                       const mis_density **density, mis_error *error)
{
    return create(arena, cells, true, density, error);
}

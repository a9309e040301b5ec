#include "oracle/survey/convergence/shells.h"

#include "oracle/survey/mesh/iterated.h"

#include <math.h>
#include <string.h>

/* Box k is WIDENING^(k + 1) times the size of all the landmarks. */
enum {
    SHELLS = 6
};
static const double WIDENING = 8;

/* A trend is clear if the logarithm changes by this much from box to box, which is a power of the
 * radius of about 0.1, and steady if its pace falls short of the one before by no more than this.
 */
static const double CLEAR = 0.2;
static const double STEADY = 0.85;

/* The integrand on one face of a box, as a function of the other axes. */
typedef struct {
    mis_density base;
    mis_monitor *monitor;
    size_t source_count;
    const mis_density **sources; /* the functions that it is made of */
    size_t normal;               /* the axis that is fixed */
    mis_interval box[MIS_TABLE_AXES];
} face;

static size_t outer_axis(const face *self, size_t axis)
{
    return axis + (axis >= self->normal);
}

/* NOLINTBEGIN(readability-non-const-parameter): the table of operations fixes the signature. */
static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    (void)sign;
    const face *self = (const face *)density;
    const size_t count = points->count;
    double x[MIS_TABLE_AXES * MIS_MESH_BATCH];
    mis_anchored anchored[MIS_TABLE_AXES * MIS_MESH_BATCH] = {0};
    for (size_t axis = 0; axis < density->dimension; axis++) {
        const size_t to = outer_axis(self, axis) * count;
        memcpy(x + to, points->x + axis * points->stride, count * sizeof *x);
        if (points->anchored != NULL) {
            memcpy(anchored + to, points->anchored + axis * points->stride,
                   count * sizeof *anchored);
        }
    }
    for (size_t n = 0; n < count; n++) {
        x[self->normal * count + n] = self->box[self->normal].lower;
    }
    const mis_points lifted = {count, density->dimension + 1, count, x,
                               points->anchored != NULL ? anchored : NULL};
    int8_t signs[MIS_MESH_BATCH];
    if (mis_monitor_evaluate(self->monitor, &lifted, log_abs, signs, NULL) != MIS_OK) {
        for (size_t n = 0; n < count; n++) {
            log_abs[n] = NAN;
        }
    }
}
/* NOLINTEND(readability-non-const-parameter) */

static mis_interval support(const mis_density *density, size_t axis)
{
    const face *self = (const face *)density;
    return self->box[outer_axis(self, axis)];
}

static void landmarks_within(const mis_density *density, size_t axis, const mis_interval *within,
                             mis_landmarks *list)
{
    const face *self = (const face *)density;
    mis_interval box[MIS_TABLE_AXES];
    memcpy(box, self->box, sizeof box);
    for (size_t k = 0; within != NULL && k < density->dimension; k++) {
        box[outer_axis(self, k)] = within[k];
    }
    for (size_t k = 0; k < self->source_count; k++) {
        mis_density_landmarks_within(self->sources[k], outer_axis(self, axis), box, list);
    }
    list->incomplete = NULL; /* a sketch needs no more than bisection finds */
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    landmarks_within(density, axis, NULL, list);
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .support = support,
    .landmarks = landmarks,
    .landmarks_within = landmarks_within,
};

/* NaN if it cannot be had. */
static double face_integral(const face *side)
{
    static const mis_monitored_integrand integrand = {.kind = MIS_INTEGRAND_U};
    const mis_integrand_set set = {.dimension = side->base.dimension, .g = &side->base};
    mis_iterated_mesh *iterated = NULL;
    double log_mass = NAN;
    if (mis_iterated_mesh_create(&set, &integrand, 1, &iterated, NULL) == MIS_OK &&
        mis_iterated_mesh_sketch(iterated, NULL) == MIS_OK) {
        log_mass = mis_iterated_mesh_integral(iterated, 0).log_mass;
    }
    mis_iterated_mesh_free(iterated);
    return log_mass;
}

static bool meets_support(const face *side)
{
    const mis_density *factors[] = {side->monitor->set->target, side->monitor->set->g};
    const double at = side->box[side->normal].lower;
    bool meets = true;
    for (size_t k = 0; k < MIS_COUNT(factors); k++) {
        if (factors[k] != NULL && (k == 0 || side->monitor->set->centre.sign == 0)) {
            const mis_interval range = mis_density_support(factors[k], side->normal);
            meets &= at >= range.lower && at <= range.upper;
        }
    }
    return meets;
}

/* The log of the mass for each unit of log radius. */
static double shell_integral(face *side, const mis_interval *core, double radius)
{
    const size_t dimension = side->base.dimension + 1;
    double total = -INFINITY;
    for (size_t k = 0; k < 2 * dimension; k++) {
        for (size_t axis = 0; axis < dimension; axis++) {
            const double reach = radius * (core[axis].upper - core[axis].lower);
            side->box[axis] = (mis_interval){core[axis].lower - reach, core[axis].upper + reach};
        }
        side->normal = k / 2;
        mis_interval *fixed = &side->box[side->normal];
        const double thickness = fixed->upper - fixed->lower;
        fixed->lower = fixed->upper = k % 2 == 0 ? fixed->lower : fixed->upper;
        if (meets_support(side)) {
            total = mis_log_add(total, face_integral(side) + log(thickness));
        }
    }
    return total;
}

static mis_interval extent(mis_arena *arena, const face *side, size_t axis)
{
    mis_landmarks list = {.arena = arena};
    for (size_t k = 0; k < side->source_count; k++) {
        mis_density_landmarks(side->sources[k], axis, &list);
    }
    mis_interval hull = {INFINITY, -INFINITY};
    for (size_t k = 0; k < list.count; k++) {
        hull.lower = fmin(hull.lower, list.items[k].at - list.items[k].width);
        hull.upper = fmax(hull.upper, list.items[k].at + list.items[k].width);
    }
    const double centre = isfinite(hull.lower) ? hull.lower : 0;
    return hull.lower < hull.upper ? hull : (mis_interval){centre - 1, centre + 1};
}

/* Powers give equal steps, and exponentials steps that grow by a fixed factor. A peak further out,
 * or a slower tail that is still hidden, shows as a pace that slackens. An integrand that has
 * fallen out of range, or has ended, has no further shells. */
static mis_truth read_trend(const double *mass)
{
    size_t count = SHELLS;
    while (count > 0 && mass[count - 1] == -INFINITY) {
        count--;
    }
    if (count < SHELLS && (count < 2 || mass[count - 1] < mass[count - 2] - CLEAR)) {
        return count == 1 && mass[0] > 0 ? MIS_UNKNOWN : MIS_YES;
    }
    if (count < 3) {
        return MIS_UNKNOWN;
    }
    const double last = mass[count - 1] - mass[count - 2];
    const double before = mass[count - 2] - mass[count - 3];
    const double earlier = count > 3 ? mass[count - 3] - mass[count - 4] : before;
    const double bending = (last - before) / (before - earlier);
    if (last < -CLEAR && last < before - CLEAR && bending > STEADY && bending < 1 / STEADY) {
        return MIS_YES; /* a parabola in log radius, as for a lognormal tail or a funnel */
    }
    const double pace = last / before;
    const bool steady =
        pace >= STEADY && (before / earlier < 1 || pace >= STEADY * before / earlier);
    if (!steady || !(fabs(before) >= CLEAR) || !(before / earlier > 0)) {
        return MIS_UNKNOWN;
    }
    if (last < 0) {
        return MIS_YES;
    }
    /* Boxes that close in on a far peak see a rise too, but one that stays far below 1. */
    return pace > 2 && mass[count - 1] < -last ? MIS_UNKNOWN : MIS_NO;
}

mis_truth mis_shells_converge(const mis_integrand_set *set,
                              const mis_monitored_integrand *integrand)
{
    mis_arena arena = {0};
    mis_monitor monitor;
    face side = {.base = {.operations = &operations, .dimension = set->dimension - 1},
                 .monitor = &monitor,
                 .sources = MIS_NEW(&arena, const mis_density *, set->groups.count + 2)};
    mis_truth truth = MIS_UNKNOWN;
    if (side.sources != NULL &&
        mis_monitor_open(&arena, set, integrand, 1, &monitor, NULL) == MIS_OK) {
        for (size_t k = 0; k < set->groups.count + 2; k++) {
            const mis_density *source = k == 0                  ? set->target
                                        : k == 1                ? set->g
                                        : monitor.needed[k - 2] ? set->groups.densities[k - 2]
                                                                : NULL;
            side.sources[side.source_count] = source;
            side.source_count += source != NULL;
        }
        mis_interval core[MIS_TABLE_AXES] = {{0}};
        for (size_t axis = 0; axis < set->dimension; axis++) {
            core[axis] = extent(&arena, &side, axis);
        }
        double mass[SHELLS];
        for (size_t k = 0; k < SHELLS; k++) {
            mass[k] = shell_integral(&side, core, pow(WIDENING, (double)k + 1) / 2);
        }
        truth = read_trend(mass);
    }
    mis_arena_clear(&arena);
    return truth;
}

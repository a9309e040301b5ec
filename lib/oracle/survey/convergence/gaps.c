/* Coverage in several dimensions, by cutting u's support into boxes on each of which the mixture is
 * either positive or zero. */
#include "density/numerical.h"
#include "formula/symbolic.h"
#include "oracle/survey/convergence/enclosed.h"
#include "oracle/survey/convergence/ends.h"
#include "oracle/survey/convergence/space.h"

#include <math.h>

enum {
    MAX_BOXES = 200000,
    BISECTIONS = 14, /* beyond the cuts at landmarks; a box that is still mixed is then sampled */
};

/* Where an endless side is cut when nothing suggests a place: this far from its finite end. */
static const double FIRST_STRIDE = 4;

typedef enum {
    DEAD,
    MIXED,
    ALIVE /* almost everywhere on the box */
} life;

typedef struct {
    const mis_integrand_set *set;
    mis_mixture_of mixture;
    mis_arena scratch;
    size_t boxes;
    bool has_cut; /* a landmark inside the box, which a mixed function offers */
    size_t cut_axis;
    double cut_at;
    mis_interval box[MIS_MAX_DIMENSION];
    double point[MIS_MAX_DIMENSION];
    bool sampled; /* some box was passed on the strength of a few points */
} search;

static bool find_cut(mis_arena *scratch, const mis_density *function, size_t axis,
                     mis_interval side, double *at)
{
    mis_landmarks list = {.arena = scratch};
    mis_density_landmarks(function, axis, &list);
    for (size_t k = 0; k < list.count; k++) {
        const mis_landmark *mark = &list.items[(k + list.count / 2) % list.count];
        const double rounding = 1e-15 * fabs(mark->at);
        if (mark->kind != MIS_LANDMARK_PEAK && mark->at - rounding > side.lower &&
            mark->at + rounding < side.upper) {
            *at = mark->at;
            return true;
        }
    }
    return false;
}

bool mis_space_lives_along(mis_arena *scratch, const mis_density *function, mis_interval side)
{
    double at = 0;
    if (!find_cut(scratch, function, 0, side, &at)) {
        return mis_ends_lives_on(function, side) == MIS_YES;
    }
    return mis_space_lives_along(scratch, function, (mis_interval){side.lower, at}) &&
           mis_space_lives_along(scratch, function, (mis_interval){at, side.upper});
}

/* The faces are left out, since they have no volume. */
static life life_by_bounds(const mis_density *function, const mis_interval *box)
{
    mis_interval inside[MIS_MAX_DIMENSION];
    for (size_t axis = 0; axis < function->dimension; axis++) {
        const mis_interval side = {fmax(box[axis].lower, -1e30), fmin(box[axis].upper, 1e30)};
        inside[axis] = (mis_interval){side.lower + 1e-13 * fabs(side.lower) + 1e-100,
                                      side.upper - 1e-13 * fabs(side.upper) - 1e-100};
        if (inside[axis].lower > inside[axis].upper) {
            return DEAD;
        }
    }
    const mis_interval size = mis_density_bounds(function, inside);
    return size.upper == -INFINITY ? DEAD : size.lower > -INFINITY ? ALIVE : MIXED;
}

static life life_of(search *work, const mis_density *function, size_t first)
{
    const mis_shape shape = mis_density_shape(function);
    const mis_interval *box = work->box + first;
    if (shape.kind == MIS_SHAPE_NORMAL || shape.kind == MIS_SHAPE_STUDENT) {
        return ALIVE;
    }
    if (shape.kind != MIS_SHAPE_OPAQUE) {
        const bool sum = shape.kind == MIS_SHAPE_SUM;
        life total = sum ? DEAD : ALIVE;
        for (size_t k = 0; k < shape.part_count && total != (sum ? ALIVE : DEAD); k++) {
            const life part = life_of(work, shape.parts[k], first);
            total = (part > total) == sum ? part : total;
            first += sum ? 0 : shape.parts[k]->dimension;
        }
        return total;
    }
    /* Among many axes, a cut at each factor's kink would make too many boxes. */
    if (function->dimension == 1 && work->set->dimension > MIS_TABLE_AXES &&
        mis_space_lives_along(&work->scratch, function, box[0])) {
        return ALIVE;
    }
    const life whole = function->dimension > 1 ? life_by_bounds(function, box) : MIXED;
    for (size_t axis = 0; whole == MIXED && axis < function->dimension; axis++) {
        if (find_cut(&work->scratch, function, axis, box[axis], &work->cut_at)) {
            work->has_cut = true;
            work->cut_axis = first + axis;
            return MIXED;
        }
    }
    if (function->dimension > 1) {
        return whole;
    }
    const mis_truth lives = mis_ends_lives_on(function, box[0]);
    return lives == MIS_YES ? ALIVE : lives == MIS_NO ? DEAD : MIXED;
}

static double middle(mis_interval side, double share)
{
    if (isinf(side.lower) && isinf(side.upper)) {
        return share - 0.5;
    }
    if (isinf(side.lower) || isinf(side.upper)) {
        const double end = isinf(side.lower) ? side.upper : side.lower;
        const double stride = 2 * share * (FIRST_STRIDE + fabs(end));
        return isinf(side.lower) ? end - stride : end + stride;
    }
    return side.lower + share * (side.upper - side.lower);
}

/* Whether u is other than zero, and the mixture zero, at the point. */
static bool is_gap(const search *work)
{
    const mis_integrand_set *set = work->set;
    bool gap = set->target == NULL || mis_function_value(set->target, work->point).sign != 0;
    gap &= set->g == NULL || set->centre.sign != 0 ||
           mis_function_value(set->g, work->point).sign != 0;
    for (size_t k = 0; k < work->mixture.count && gap; k++) {
        gap =
            mis_function_value(set->groups.densities[work->mixture.groups[k]], work->point).sign ==
            0;
    }
    return gap;
}

/* Looks for a point of a gap in the box. */
static bool shows_gap(search *work)
{
    const size_t dimension = work->set->dimension;
    for (size_t axis = 0; axis < dimension; axis++) {
        work->point[axis] =
            middle(work->box[axis], 0.4 + 0.2 * fmod(0.618 * (double)(axis + 1), 1));
    }
    return is_gap(work);
}

static life life_of_mixture(search *work)
{
    life mixture = DEAD;
    for (size_t k = 0; k < work->mixture.count && mixture != ALIVE; k++) {
        const life own = life_of(work, work->set->groups.densities[work->mixture.groups[k]], 0);
        mixture = own > mixture ? own : mixture;
    }
    return mixture;
}

static mis_truth covers_box(search *work, size_t depth)
{
    const mis_integrand_set *set = work->set;
    mis_arena_clear(&work->scratch);
    work->has_cut = false;
    const bool u_is_dead =
        (set->target != NULL && life_of(work, set->target, 0) == DEAD) ||
        (set->g != NULL && set->centre.sign == 0 && life_of(work, set->g, 0) == DEAD);
    const life mixture = u_is_dead ? DEAD : life_of_mixture(work);
    if (u_is_dead || mixture == ALIVE) {
        return MIS_YES;
    }
    const bool last = !work->has_cut && depth == BISECTIONS;
    if ((mixture == DEAD || last) && shows_gap(work)) {
        return MIS_NO;
    }
    if (last || ++work->boxes > MAX_BOXES) {
        work->sampled = true;
        return last && set->dimension <= MIS_TABLE_AXES ? MIS_YES : MIS_UNKNOWN;
    }
    const size_t axis = work->has_cut ? work->cut_axis : depth % set->dimension;
    const mis_interval side = work->box[axis];
    const double at = work->has_cut ? work->cut_at : middle(side, 0.5);
    depth += !work->has_cut;
    work->box[axis] = (mis_interval){side.lower, at};
    const mis_truth left = covers_box(work, depth);
    work->box[axis] = (mis_interval){at, side.upper};
    const mis_truth right = left == MIS_NO ? MIS_NO : covers_box(work, depth);
    work->box[axis] = side;
    return right == MIS_YES ? left : right;
}

/* A normal that is cut obliquely among many axes has no edges along them. */
static bool is_cut_obliquely(const mis_integrand_set *set, mis_mixture_of mixture)
{
    bool cut = false;
    for (size_t k = 0; k < mixture.count && set->dimension > MIS_TABLE_AXES; k++) {
        cut |=
            mis_symbolic_of(mis_numerical_source(set->groups.densities[mixture.groups[k]])) != NULL;
    }
    return cut;
}

mis_finding mis_space_covers(mis_arena *arena, const mis_integrand_set *set, mis_mixture_of mixture)
{
    search work = {.set = set, .mixture = mixture};
    for (size_t axis = 0; axis < set->dimension; axis++) {
        const mis_density *outermost = set->target != NULL ? set->target : set->g;
        work.box[axis] = mis_density_support(outermost, axis);
    }
    mis_truth truth = MIS_YES;
    if (is_cut_obliquely(set, mixture)) {
        truth = MIS_UNKNOWN;
    } else if (life_of_mixture(&work) != ALIVE) {
        const mis_finding enclosed = set->dimension <= MIS_TABLE_AXES
                                         ? mis_boxes_cover_u(arena, set, mixture)
                                         : (mis_finding){0};
        if (enclosed.truth != MIS_UNKNOWN) {
            mis_arena_clear(&work.scratch);
            return enclosed;
        }
        truth = covers_box(&work, 0);
    }
    mis_arena_clear(&work.scratch);
    if (truth != MIS_NO) {
        return (mis_finding){.truth = truth,
                             .reason = truth == MIS_YES ? NULL : "somewhere",
                             .evidence = work.sampled ? "gaps were sought only by sampling" : NULL};
    }
    return (mis_finding){.truth = truth,
                         .reason =
                             mis_arena_format(arena, "around %s",
                                              mis_place_name(arena, set->dimension, work.point))};
}

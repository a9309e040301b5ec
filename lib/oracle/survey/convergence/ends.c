#include "oracle/survey/convergence/ends.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

typedef struct {
    mis_approach end;
    mis_asymptote u;
} loose_end;

struct mis_ends {
    const mis_integrand_set *set;
    mis_landmarks landmarks; /* of the target and g */
    size_t count;
    loose_end *items;
};

static const mis_finding FINE = {.truth = MIS_YES};

/* A point that is close to the end, on the scale of a double. */
static double near_end(mis_approach end)
{
    if (isinf(end.at)) {
        return copysign(1.234e12, end.at);
    }
    return end.at + end.side * fmax(1e-12 * fabs(end.at), 1e-100);
}

/* |g - centre| is of the order of |g| + 1, unless g tends to the centre. Then only the upper bound
 * is known. */
static mis_asymptote centred(const mis_integrand_set *set, const mis_asymptote *g, mis_approach end)
{
    const mis_asymptote one = mis_asymptote_order(0);
    const mis_asymptote sum = mis_asymptote_add(g, &one);
    const double x = near_end(end);
    const double ratio = mis_number_ratio(mis_function_value(set->g, &x), set->centre);
    const mis_asymptote damper = mis_asymptote_oscillating(false);
    return fabs(ratio - 1) > 1e-3 ? sum : mis_asymptote_multiply(&sum, &damper);
}

mis_asymptote mis_ends_u_at(const mis_integrand_set *set, mis_approach end)
{
    const mis_asymptote one = mis_asymptote_order(0);
    const mis_asymptote target =
        set->target != NULL ? mis_density_asymptote(set->target, end) : one;
    mis_asymptote g = set->g != NULL ? mis_density_asymptote(set->g, end) : one;
    if (set->g != NULL && set->centre.sign != 0) {
        g = centred(set, &g, end);
    }
    return mis_asymptote_multiply(&target, &g);
}

static void consider(mis_arena *arena, mis_ends *ends, mis_approach end)
{
    const mis_asymptote u = mis_ends_u_at(ends->set, end);
    if (isinf(end.at) || mis_asymptote_bounded(&u) != MIS_YES) {
        ends->items = MIS_GROW(arena, loose_end, ends->items, ends->count);
        if (ends->items != NULL) {
            ends->items[ends->count++] = (loose_end){end, u};
        }
    }
}

const mis_ends *mis_ends_find(mis_arena *arena, const mis_integrand_set *set)
{
    mis_ends *ends = MIS_NEW(arena, mis_ends, 1);
    if (ends == NULL) {
        return NULL;
    }
    *ends = (mis_ends){.set = set, .landmarks.arena = arena};
    if (set->target != NULL) {
        mis_density_landmarks(set->target, 0, &ends->landmarks);
    }
    if (set->g != NULL) {
        mis_density_landmarks(set->g, 0, &ends->landmarks);
    }
    for (int32_t side = -1; side <= 1 && !arena->failed; side += 2) {
        consider(arena, ends, (mis_approach){side > 0 ? -INFINITY : INFINITY, side});
        for (size_t k = 0; k < ends->landmarks.count && !arena->failed; k++) {
            if (ends->landmarks.items[k].kind == MIS_LANDMARK_SINGULAR) {
                consider(arena, ends, (mis_approach){ends->landmarks.items[k].at, side});
            }
        }
    }
    return arena->failed ? NULL : ends;
}

static const mis_density *member(const mis_ends *ends, mis_mixture_of mixture, size_t k)
{
    return ends->set->groups.densities[mixture.groups[k]];
}

static mis_finding converges_at(mis_arena *arena, const mis_ends *ends, const loose_end *loose,
                                uint32_t power, mis_mixture_of mixture)
{
    const mis_approach end = loose->end;
    mis_asymptote m = power > 1 ? mis_asymptote_zero() : mis_asymptote_order(0);
    for (size_t k = 0; k < mixture.count && loose->u.kind != MIS_ASYMPTOTE_ZERO; k++) {
        const mis_asymptote q = mis_density_asymptote(member(ends, mixture, k), end);
        m = mis_asymptote_add(&m, &q);
    }
    const mis_asymptote above = mis_asymptote_power(&loose->u, power);
    const mis_asymptote below = mis_asymptote_power(&m, 1.0 - power);
    const mis_asymptote ratio = mis_asymptote_multiply(&above, &below);
    const mis_truth truth = mis_asymptote_integrable(&ratio, end);
    if (m.kind == MIS_ASYMPTOTE_ZERO || truth == MIS_YES) {
        return FINE;
    }
    const char *side = end.side > 0 ? "just above" : "just below";
    const char *variable = ends->set->variable != NULL ? ends->set->variable : "x";
    return (mis_finding){.truth = truth,
                         .reason = mis_arena_format(arena, "%s %s = %.10g",
                                                    isinf(end.at) ? "towards" : side, variable,
                                                    end.at + 0.0)};
}

/* The sorted places of the mixture's landmarks of one kind or more, and of u's if asked. */
static size_t find_cuts(mis_arena *scratch, const mis_ends *ends, mis_mixture_of mixture,
                        bool singular_only, double **cuts)
{
    mis_landmarks list = {.arena = scratch};
    for (size_t k = 0; k < mixture.count; k++) {
        mis_density_landmarks(member(ends, mixture, k), 0, &list);
    }
    for (size_t k = 0; k < ends->landmarks.count && !singular_only; k++) {
        mis_landmarks_add(&list, ends->landmarks.items[k].kind, ends->landmarks.items[k].at, 0);
    }
    double *places = MIS_NEW(scratch, double, list.count);
    size_t count = 0;
    for (size_t k = 0; places != NULL && k < list.count; k++) {
        const mis_landmark_kind kind = list.items[k].kind;
        if (kind == MIS_LANDMARK_SINGULAR || (kind == MIS_LANDMARK_BREAK && !singular_only)) {
            places[count++] = list.items[k].at;
        }
    }
    gsl_sort(places, 1, count);
    size_t distinct = 0;
    for (size_t k = 0; k < count; k++) {
        if (k == 0 || places[k] != places[k - 1]) {
            places[distinct++] = places[k];
        }
    }
    *cuts = places;
    return distinct;
}

mis_finding mis_ends_converge(mis_arena *arena, const mis_ends *ends, uint32_t power,
                              mis_mixture_of mixture)
{
    mis_finding found = FINE;
    for (size_t i = 0; i < ends->count && found.truth != MIS_NO; i++) {
        found = mis_finding_both(found, converges_at(arena, ends, &ends->items[i], power, mixture));
    }
    mis_arena scratch = {0};
    double *cuts = NULL;
    const size_t count = find_cuts(&scratch, ends, mixture, true, &cuts);
    for (size_t i = 0; i < 2 * count && found.truth != MIS_NO; i++) {
        const mis_approach end = {cuts[i / 2], i % 2 == 0 ? 1 : -1};
        const loose_end loose = {end, mis_ends_u_at(ends->set, end)};
        found = mis_finding_both(found, converges_at(arena, ends, &loose, power, mixture));
    }
    arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return found;
}

mis_finding mis_ends_converge_at_infinity(mis_arena *arena, const mis_integrand_set *set,
                                          uint32_t power, mis_mixture_of mixture)
{
    mis_finding found = FINE;
    for (int32_t side = -1; side <= 1; side += 2) {
        const mis_approach end = {side > 0 ? -INFINITY : INFINITY, side};
        found = mis_finding_both(found, converges_at(arena, &(mis_ends){.set = set},
                                                     &(loose_end){end, mis_ends_u_at(set, end)},
                                                     power, mixture));
    }
    return found;
}

/* One value can say yes. For a no, the asymptotes must say that the zero is not an underflow. */
mis_truth mis_ends_lives_on(const mis_density *function, mis_interval cell)
{
    if (function == NULL) {
        return MIS_YES;
    }
    const mis_interval support = mis_density_support(function, 0);
    if (support.lower >= cell.upper || support.upper <= cell.lower) {
        return MIS_NO;
    }
    const double start = isfinite(cell.lower) ? cell.lower : fmin(cell.upper, 0) * 2 - 1;
    const double stop = isfinite(cell.upper) ? cell.upper : fmax(start, 0) * 2 + 1;
    const double x = start + 0.4142 * (stop - start);
    if (isfinite(mis_function_value(function, &x).log_abs)) {
        return MIS_YES;
    }
    const mis_asymptote left = mis_density_asymptote(function, (mis_approach){cell.lower, 1});
    const mis_asymptote right = mis_density_asymptote(function, (mis_approach){cell.upper, -1});
    if (left.kind == MIS_ASYMPTOTE_KNOWN || right.kind == MIS_ASYMPTOTE_KNOWN) {
        const mis_asymptote here = mis_density_asymptote(function, (mis_approach){x, 1});
        return here.kind == MIS_ASYMPTOTE_ZERO ? MIS_NO : MIS_YES;
    }
    return left.kind == MIS_ASYMPTOTE_ZERO || right.kind == MIS_ASYMPTOTE_ZERO ? MIS_NO
                                                                               : MIS_UNKNOWN;
}

static mis_finding covers_cell(mis_arena *arena, const mis_ends *ends, mis_mixture_of mixture,
                               mis_interval cell)
{
    const mis_integrand_set *set = ends->set;
    const mis_truth target = mis_ends_lives_on(set->target, cell);
    const mis_truth g = set->centre.sign != 0 ? MIS_YES : mis_ends_lives_on(set->g, cell);
    const bool sliver = cell.upper - cell.lower < 1e-15 * fabs(cell.lower); /* one rounded point */
    if (target == MIS_NO || g == MIS_NO || sliver) {
        return FINE;
    }
    bool sure = target == MIS_YES && g == MIS_YES;
    for (size_t k = 0; k < mixture.count; k++) {
        const mis_truth lives = mis_ends_lives_on(member(ends, mixture, k), cell);
        if (lives == MIS_YES) {
            return FINE;
        }
        sure &= lives == MIS_NO;
    }
    return (mis_finding){.truth = sure ? MIS_NO : MIS_UNKNOWN,
                         .reason = mis_arena_format(arena, "between x = %.10g and %.10g",
                                                    cell.lower + 0.0, cell.upper + 0.0)};
}

mis_finding mis_ends_cover(mis_arena *arena, const mis_ends *ends, mis_mixture_of mixture)
{
    mis_arena scratch = {0};
    double *cuts = NULL;
    const size_t count = find_cuts(&scratch, ends, mixture, false, &cuts);
    mis_finding found = FINE;
    for (size_t i = 0; i <= count && found.truth != MIS_NO; i++) {
        const mis_interval cell = {i > 0 ? cuts[i - 1] : -INFINITY, i < count ? cuts[i] : INFINITY};
        found = mis_finding_both(found, covers_cell(arena, ends, mixture, cell));
    }
    arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return found;
}

int32_t mis_ends_sign(const mis_ends *ends)
{
    bool positive = false;
    bool negative = false;
    for (const loose_end *loose = ends->items; loose < ends->items + ends->count; loose++) {
        if (mis_asymptote_integrable(&loose->u, loose->end) != MIS_YES) {
            const double x = near_end(loose->end);
            const mis_density *g = ends->set->g;
            const int32_t sign = g != NULL ? mis_function_value(g, &x).sign : 1;
            const mis_asymptote inverse = mis_asymptote_power(&loose->u, -1);
            const bool steady = inverse.has_upper; /* u stays clear of zero */
            positive |= sign >= 0 || !steady;
            negative |= sign <= 0 || !steady;
        }
    }
    return (int32_t)positive - (int32_t)negative;
}

bool mis_ends_incomplete(const mis_ends *ends, mis_mixture_of mixture)
{
    mis_arena scratch = {0};
    mis_landmarks list = {.arena = &scratch, .incomplete = ends->landmarks.incomplete};
    for (size_t k = 0; k < mixture.count && list.incomplete == NULL; k++) {
        mis_density_landmarks(member(ends, mixture, k), 0, &list);
    }
    const bool incomplete = list.incomplete != NULL;
    mis_arena_clear(&scratch);
    return incomplete;
}

#include "oracle/survey/convergence/whole.h"

#include "cubature/lattice/slices.h"
#include "cubature/lattice/support.h"
#include "formula/symbolic.h"
#include "formula/taylor/interval.h"
#include "oracle/survey/convergence/ends.h"
#include "oracle/survey/convergence/space.h"

/* The lines along an axis that are tried pass these many steps from the point nearest to zero. */
static const double LINE_OFFSETS[] = {0, 1, 7};

/* Only the mixture's members need slices. */
static mis_integrand_set with_members(mis_arena *arena, const mis_integrand_set *set,
                                      mis_mixture_of *mixture)
{
    const mis_density **densities = MIS_NEW(arena, const mis_density *, mixture->count);
    size_t *numbers = MIS_NEW(arena, size_t, mixture->count);
    for (size_t k = 0; k < mixture->count && !arena->failed; k++) {
        densities[k] = set->groups.densities[mixture->groups[k]];
        numbers[k] = k;
    }
    mis_integrand_set own = *set;
    own.groups = (mis_groups){arena->failed ? 0 : mixture->count, numbers, numbers, densities};
    *mixture = (mis_mixture_of){own.groups.count, numbers};
    return own;
}

static bool is_periodic(const mis_density *slice)
{
    return slice != NULL && mis_symbolic_of(slice)->root->waves > 0;
}

/* By the integral test. A periodic factor may vanish at every whole number, and so spoils a no. */
static mis_finding along_line(mis_arena *scratch, const mis_integrand_set *set, uint32_t power,
                              mis_mixture_of mixture, size_t axis, const double *point)
{
    bool fixed[MIS_LATTICE_AXES];
    for (size_t k = 0; k < set->dimension; k++) {
        fixed[k] = k != axis;
    }
    const mis_integrand_set members = with_members(scratch, set, &mixture);
    mis_integrand_set line;
    if (mis_integrand_set_slice(scratch, &members, fixed, point, &line, NULL) != MIS_OK) {
        return (mis_finding){.truth = MIS_UNKNOWN};
    }
    mis_finding found = mis_ends_converge_at_infinity(scratch, &line, power, mixture);
    bool periodic = is_periodic(line.target) || is_periodic(line.g);
    for (size_t k = 0; k < mixture.count; k++) {
        periodic = periodic || is_periodic(line.groups.densities[k]);
    }
    found.truth = periodic && found.truth == MIS_NO ? MIS_UNKNOWN : found.truth;
    return found;
}

mis_finding mis_whole_relaxation_converges(mis_arena *arena, const mis_integrand_set *set,
                                           uint32_t power, mis_mixture_of mixture)
{
    mis_integrand_set *relaxed = MIS_NEW(arena, mis_integrand_set, 1);
    const bool none[MIS_MAX_DIMENSION] = {false};
    const mis_integrand_set members = with_members(arena, set, &mixture);
    mis_space *space = NULL;
    if (relaxed != NULL &&
        mis_integrand_set_slice(arena, &members, none, NULL, relaxed, NULL) == MIS_OK) {
        space = mis_space_create(arena, relaxed);
    }
    return space != NULL ? mis_space_converges(space, power, mixture)
                         : (mis_finding){.truth = MIS_UNKNOWN};
}

/* The terms are not negative, so the sum diverges if that along one line does. */
static mis_finding judge(mis_arena *scratch, const mis_integrand_set *set, uint32_t power,
                         mis_mixture_of mixture)
{
    const mis_lattice_box support = mis_lattice_support(scratch, set, false, INFINITY);
    if (support.sides == NULL || set->dimension > MIS_LATTICE_AXES) {
        return (mis_finding){.truth = MIS_UNKNOWN};
    }
    if (!(mis_lattice_box_count(&support) == INFINITY)) {
        return (mis_finding){.truth = MIS_YES};
    }
    for (size_t axis = 0; axis < set->dimension; axis++) {
        const bool endless = mis_interval_width(support.sides[axis]) == INFINITY;
        for (size_t n = 0; endless && n < MIS_COUNT(LINE_OFFSETS); n++) {
            double point[MIS_LATTICE_AXES];
            for (size_t k = 0; k < set->dimension; k++) {
                const mis_interval side = support.sides[k];
                point[k] = fmin(fmax(0, side.lower) + LINE_OFFSETS[n], side.upper);
            }
            const mis_finding found = along_line(scratch, set, power, mixture, axis, point);
            if (found.truth == MIS_NO || set->dimension == 1) {
                return found;
            }
        }
    }
    const mis_finding relaxed = mis_whole_relaxation_converges(scratch, set, power, mixture);
    const bool shown = relaxed.truth == MIS_YES && relaxed.evidence == NULL;
    return (mis_finding){.truth = shown ? MIS_YES : MIS_UNKNOWN};
}

mis_finding mis_whole_converges(mis_arena *arena, const mis_integrand_set *set, uint32_t power,
                                mis_mixture_of mixture)
{
    if (mis_integrand_set_is_sliced(set)) {
        const bool converges =
            mis_whole_relaxation_converges(arena, set, power, mixture).truth == MIS_YES;
        return converges
                   ? (mis_finding){MIS_YES, NULL, "the same integral over real numbers converges"}
                   : (mis_finding){MIS_UNKNOWN, "in the tails, or at a pole", NULL};
    }
    mis_arena scratch = {0};
    const mis_finding found = judge(&scratch, set, power, mixture);
    const mis_finding result = {
        .truth = found.truth == MIS_NO ? MIS_NO : MIS_YES,
        .reason = found.truth == MIS_NO ? mis_arena_format(arena, "%s", found.reason) : NULL,
        .evidence = found.truth == MIS_UNKNOWN
                        ? "a sum is taken to converge because its far terms are negligible"
                        : NULL};
    arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return result;
}

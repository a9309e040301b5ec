/* Coverage on whole numbers: boxes are cut until on each u is zero, or some proposal is nowhere
 * zero, or the points are few enough to be tried. A single point is a gap. */
#include "base/context.h"
#include "cubature/lattice/enclosure.h"
#include "cubature/lattice/sum.h"
#include "cubature/lattice/support.h"

static const double MOST_WORK = 5e6; /* operations on models */

/* The most of u that may lie outside the boxes that are searched. */
static const double UNSEEN_SHARE = 1e-15;

typedef struct {
    mis_arena scratch;
    mis_mixture_of mixture;
    mis_lattice_enclosure enclosure;
    size_t count;
    mis_lattice_box *boxes;
    double place[MIS_LATTICE_AXES];
} gap_search;

static void push(gap_search *search, mis_lattice_box box)
{
    mis_lattice_box *grown =
        MIS_GROW(&search->scratch, mis_lattice_box, search->boxes, search->count);
    if (grown != NULL) {
        grown[search->count++] = box;
        search->boxes = grown;
    }
}

static bool is_gap(const gap_search *search, const double *x)
{
    const mis_integrand_set *set = search->enclosure.set;
    for (size_t k = 0; k < search->mixture.count; k++) {
        if (mis_function_value(set->groups.densities[search->mixture.groups[k]], x).sign != 0) {
            return false;
        }
    }
    const mis_number one = mis_number_from_double(1);
    const mis_number g = set->g != NULL ? mis_function_value(set->g, x) : one;
    return (set->target == NULL || mis_function_value(set->target, x).sign != 0) &&
           mis_number_subtract(g, set->centre).sign != 0;
}

/* Whether the box holds a gap. If that is open, its parts join the search. */
static bool examine(gap_search *search, mis_lattice_box box)
{
    mis_lattice_enclose(&search->enclosure, &box);
    bool covered = mis_model_is_zero(mis_lattice_model_u(&search->enclosure));
    for (size_t k = 0; k < search->mixture.count && !covered; k++) {
        const mis_model *q = mis_lattice_model_q(&search->enclosure, search->mixture.groups[k]);
        covered = !mis_model_may_vanish(q) && !q->undefined;
    }
    const double count = mis_lattice_box_count(&box);
    for (size_t n = 0; !covered && n < (count <= MIS_LATTICE_FEW ? (size_t)count : 0); n++) {
        mis_lattice_box_point(&box, n, 1, search->place);
        if (is_gap(search, search->place)) {
            return true;
        }
    }
    mis_lattice_box parts[2];
    if (!covered && count > MIS_LATTICE_FEW &&
        mis_lattice_box_split(&search->scratch, &box, parts)) {
        push(search, parts[0]);
        push(search, parts[1]);
    }
    return false;
}

/* Breadth first, so that an endless edge cannot keep the search from a gap elsewhere. */
static mis_truth search_boxes(gap_search *search)
{
    const double cost = (double)(search->enclosure.program->count + MIS_LATTICE_FEW);
    for (size_t next = 0; next < search->count; next++) {
        if (examine(search, search->boxes[next])) {
            return MIS_NO;
        }
        if ((double)next * cost > MOST_WORK || mis_cancel_requested()) {
            return MIS_UNKNOWN;
        }
    }
    return MIS_YES;
}

/* Along an endless edge that u and a proposal share, boxes never decide. The search is then made
 * again on the boxes that the sum of u needs. */
static mis_finding search_set(gap_search *search, const mis_integrand_set *set)
{
    mis_arena *scratch = &search->scratch;
    const mis_lattice_box root =
        mis_lattice_support(scratch, set, false, mis_lattice_reach(set->dimension));
    if (root.sides == NULL ||
        mis_lattice_enclosure_open(scratch, set, &search->enclosure, NULL) != MIS_OK) {
        return (mis_finding){.truth = MIS_UNKNOWN};
    }
    search->enclosure.seeks_gaps = true;
    if (mis_lattice_box_count(&root) > 0) {
        push(search, root);
    }
    const mis_truth everywhere = search_boxes(search);
    mis_lattice_sums sums;
    if (everywhere != MIS_UNKNOWN ||
        mis_lattice_sum(scratch, set, &(mis_monitored_integrand){.kind = MIS_INTEGRAND_U}, 1, &sums,
                        NULL) != MIS_OK ||
        !(sums.results[0].left_out < UNSEEN_SHARE)) {
        return (mis_finding){.truth = everywhere};
    }
    search->count = 0;
    search->boxes = NULL;
    for (size_t k = 0; k < sums.cell_count; k++) {
        push(search, sums.cells[k].box);
    }
    const mis_truth truth = search_boxes(search);
    return (mis_finding){
        truth, NULL, truth == MIS_YES ? "gaps were sought only where u is not negligible" : NULL};
}

mis_finding mis_lattice_covers(mis_arena *arena, const mis_integrand_set *set,
                               mis_mixture_of mixture)
{
    gap_search search = {.mixture = mixture};
    mis_finding found = search_set(&search, set);
    if (found.truth != MIS_YES) {
        found.reason = found.truth == MIS_UNKNOWN
                           ? "somewhere"
                           : mis_arena_format(arena, "at %s",
                                              mis_place_name(arena, set->dimension, search.place));
    }
    arena->failed |= search.scratch.failed;
    mis_arena_clear(&search.scratch);
    return found;
}

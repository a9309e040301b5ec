/* The jumps and kinks of a guide's integrands along one axis, which are the roots of its margins.
 *
 * The margins are made of the densities, so they are smooth on the scale of a mesh that resolves
 * those. Each is read at that mesh's nodes. A change of sign brackets a root. Where a margin comes
 * near zero and turns back, its extreme is sought, since two roots may lie between the same nodes.
 */
#include "oracle/survey/mesh/iterated_state.h"

#include "base/context.h"

#include <float.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_STEPS = 200, /* of one search */
    MOST_ROUNDS = 5,  /* of looking again at the nodes that the last roots brought */
    MOST_MARGINS = 40000
};

/* Panels with less than exp(this) of every integral are not looked at. */
static const double LEAST_LOG_SHARE = -70;

/* Each side of a known break is read at this share of the way to the next node, and roots that are
 * nearer to one another than this share of their bracket are one. */
static const double BESIDE = 1e-7;
static const double SAME_ROOT = 1e-9;

/* A margin that is a tie at one node and under this at the next is fading, as that of two tails of
 * one order does, and has no root there. */
static const double FADED = 1e-8;

/* The tolerance of the mesh whose nodes are read first, on a line and on several axes. */
static const double SCAN_TOLERANCES[] = {1e-10, 1e-4};

/* The share of the longer side at which a search for an extreme tries next. */
static const double GOLDEN = 0.3819660112501051;

typedef struct {
    double x;
    double margin;
} reading;

/* A root between the ends; or, if `dip`, an extreme there, with the best reading in the middle. */
typedef struct {
    size_t margin;
    bool dip;
    reading low;
    reading middle;
    reading high;
    double width; /* at the start */
    uint32_t steps;
    int32_t moved; /* -1 or 1 for the end that moved last */
} root_search;

typedef struct {
    double x;
    bool after_break; /* a known one lies between this place and the one before */
} scan_place;

typedef struct {
    mis_iterated_mesh *iterated;
    size_t axis;
    mis_arena arena;
    double *margins;
    mis_buffer places;   /* scan_place, in order */
    mis_buffer searches; /* root_search */
    mis_buffer roots;    /* mis_mark, with the width of its bracket */
} root_finder;

/* Any point of a later axis will do, since only jumps that run along it can be marked here. */
static double somewhere(mis_interval range)
{
    const double start = isfinite(range.lower) ? range.lower : fmin(range.upper - 1, 0);
    const double stop = isfinite(range.upper) ? range.upper : start + 1;
    return start + (M_SQRT2 - 1) * (stop - start);
}

static mis_status read_margins(root_finder *finder, size_t count, const double *x, mis_error *error)
{
    mis_iterated_mesh *iterated = finder->iterated;
    double coordinates[MIS_TABLE_AXES * MIS_MESH_BATCH];
    for (size_t axis = 0; axis < iterated->dimension; axis++) {
        const double fixed = axis < finder->axis ? iterated->axes[axis].node.x
                                                 : somewhere(iterated->axes[axis].marker.range);
        for (size_t n = 0; n < count; n++) {
            coordinates[axis * count + n] = axis == finder->axis ? x[n] : fixed;
        }
    }
    const mis_points points = {count, iterated->dimension, count, coordinates, NULL};
    mis_monitor_margins(&iterated->monitor, &points, finder->margins);
    MIS_TRY(mis_iterated_mesh_spend(iterated, count, error));
    return mis_cancel_check(error);
}

static void add_place(root_finder *finder, double x, bool after_break)
{
    const scan_place *places = (const scan_place *)finder->places.bytes;
    const size_t count = finder->places.size / sizeof *places;
    if (isfinite(x) && (count == 0 || x > places[count - 1].x)) {
        mis_buffer_append(&finder->places, &(scan_place){x, after_break}, sizeof *places);
    }
}

static double step_beside(double mark, double node)
{
    return fmax(BESIDE * fabs(node - mark), 8 * DBL_EPSILON * fabs(mark) + DBL_MIN);
}

static mis_status list_places(root_finder *finder, const mis_stretch *range, mis_error *error)
{
    const mis_node *nodes = NULL;
    size_t count = 0;
    MIS_TRY(mis_mesh_nodes(finder->iterated->axes[finder->axis].mesh,
                           finder->iterated->dimension == 1 ? 2 : 1, LEAST_LOG_SHARE, &nodes,
                           &count, error));
    double *breaks = MIS_NEW(&finder->arena, double, range->mark_count + 2);
    if (breaks == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    size_t break_count = 0;
    for (size_t k = 0; k < range->mark_count; k++) {
        const mis_mark *mark = &range->marks[k];
        if (mark->kind != MIS_MARK_PEAK && mark->at > range->lower && mark->at < range->upper) {
            breaks[break_count++] = mark->at;
        }
    }
    breaks[break_count++] = range->lower;
    breaks[break_count++] = range->upper;
    gsl_sort(breaks, 1, break_count);
    finder->places.size = 0;
    for (size_t n = 0, passed = 0; count > 0 && n <= count; n++) {
        const size_t before = passed;
        while (passed < break_count && (n == count || breaks[passed] <= nodes[n].x)) {
            passed++;
        }
        if (passed > before && n > 0 && nodes[n - 1].x < breaks[before]) {
            add_place(finder, breaks[before] - step_beside(breaks[before], nodes[n - 1].x), false);
        }
        if (passed > before && n < count) {
            const double last = breaks[passed - 1];
            add_place(finder, last + step_beside(last, nodes[n].x), true);
        }
        if (n < count) {
            add_place(finder, nodes[n].x, false);
        }
    }
    return finder->places.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static int32_t side_of(double margin)
{
    return (margin > 0) - (margin < 0);
}

/* A tie reads as 0. */
static reading trusted(const root_finder *finder, double x, double margin)
{
    return (reading){x, fabs(margin) <= finder->iterated->monitor.guide->tie ? 0 : margin};
}

static void add_search(root_finder *finder, root_search search)
{
    search.width = search.high.x - search.low.x;
    mis_buffer_append(&finder->searches, &search, sizeof search);
}

/* A convex |margin| falls below its middle reading by no more than the lines through the readings
 * do. Twice that allows for one that is not quite convex. */
static bool may_reach_zero(reading low, reading middle, reading high)
{
    const double least = fabs(middle.margin);
    const double before = fabs(low.margin) - least;
    const double after = fabs(high.margin) - least;
    const double ratio = (high.x - middle.x) / (middle.x - low.x);
    return before >= 0 && after >= 0 && least < 2 * fmax(before * ratio, after / ratio);
}

/* Between places n - 1 and n of a batch. A margin that is tied on a stretch leaves it where another
 * switch has a root, so its own edge is sought only if no such root lies between the same places.
 */
static void inspect_gap(root_finder *finder, const scan_place *places, size_t count, size_t n)
{
    const size_t margin_count = finder->iterated->monitor.guide->switch_count;
    size_t tied = SIZE_MAX;
    bool crossed = false;
    for (size_t j = 0; j < margin_count && !places[n].after_break; j++) {
        const double *margins = finder->margins + j * count;
        const reading low = trusted(finder, places[n - 1].x, margins[n - 1]);
        const reading high = trusted(finder, places[n].x, margins[n]);
        if (isnan(low.margin) || isnan(high.margin)) {
            continue;
        }
        if (side_of(low.margin) * side_of(high.margin) < 0) {
            add_search(finder, (root_search){j, .low = low, .high = high});
            crossed = true;
        } else if (side_of(low.margin) != side_of(high.margin)) {
            tied = fabs(low.margin + high.margin) > FADED ? j : tied;
        } else if (n + 1 < count && !places[n + 1].after_break && high.margin != 0 &&
                   side_of(margins[n + 1]) == side_of(high.margin)) {
            const reading next = {places[n + 1].x, margins[n + 1]};
            if (may_reach_zero(low, high, next)) {
                add_search(finder, (root_search){j, true, low, high, .high = next});
            }
        }
    }
    if (!crossed && tied != SIZE_MAX) {
        const double *margins = finder->margins + tied * count;
        add_search(finder,
                   (root_search){tied, .low = trusted(finder, places[n - 1].x, margins[n - 1]),
                                 .high = trusted(finder, places[n].x, margins[n])});
    }
}

/* Batches overlap by two places, so that every gap and every triple lies in one. */
static mis_status scan(root_finder *finder, mis_error *error)
{
    const scan_place *places = (const scan_place *)finder->places.bytes;
    const size_t total = finder->places.size / sizeof *places;
    for (size_t first = 0; first + 1 < total; first += MIS_MESH_BATCH - 2) {
        const size_t count = mis_min(total - first, MIS_MESH_BATCH);
        double x[MIS_MESH_BATCH];
        for (size_t n = 0; n < count; n++) {
            x[n] = places[first + n].x;
        }
        MIS_TRY(read_margins(finder, count, x, error));
        for (size_t n = 1; n < count && n < MIS_MESH_BATCH - 1; n++) {
            inspect_gap(finder, places + first, count, n);
        }
    }
    return MIS_OK;
}

/* False position, with every fourth step a bisection. */
static double next_place(const root_search *search)
{
    const reading low = search->low;
    const reading high = search->high;
    if (search->dip) {
        const double at = search->middle.x;
        return at + GOLDEN * ((at - low.x > high.x - at ? low.x : high.x) - at);
    }
    const double x = low.x + (high.x - low.x) * (low.margin / (low.margin - high.margin));
    return search->steps % 4 != 3 && x > low.x && x < high.x ? x : low.x + (high.x - low.x) / 2;
}

static bool is_narrow(const root_search *search)
{
    const double size = fmax(fabs(search->low.x), fabs(search->high.x));
    const bool holds_zero = search->low.x <= 0 && search->high.x >= 0;
    return search->high.x - search->low.x <=
               4 * DBL_EPSILON * (holds_zero ? search->width : size) ||
           search->steps >= MOST_STEPS;
}

/* These take a reading, and say whether the search goes on. A dip that crosses zero becomes the
 * search for its lower root, and leaves that for the upper one in `other`. */
static bool advance_dip(root_search *search, reading at, root_search *other)
{
    if (side_of(at.margin) != side_of(search->middle.margin)) {
        *other = (root_search){search->margin, .low = at, .high = search->high};
        *search = (root_search){search->margin, .low = search->low, .high = at,
                                .width = at.x - search->low.x};
        return true;
    }
    const bool below = at.x < search->middle.x;
    if (fabs(at.margin) < fabs(search->middle.margin)) {
        *(below ? &search->high : &search->low) = search->middle;
        search->middle = at;
    } else {
        *(below ? &search->low : &search->high) = at;
    }
    return !is_narrow(search) && may_reach_zero(search->low, search->middle, search->high);
}

/* The Illinois rule (Dowell and Jarratt 1971): an end that stays twice counts for half. */
static bool advance_root(root_finder *finder, root_search *search, reading at)
{
    const int32_t side = side_of(at.margin);
    const bool between =
        side != side_of(search->low.margin) && side != side_of(search->high.margin);
    const int32_t moved = side == side_of(search->low.margin) ? -1 : 1;
    *(moved < 0 ? &search->low : &search->high) = at;
    (moved < 0 ? &search->high : &search->low)->margin *= moved == search->moved ? 0.5 : 1;
    search->moved = moved;
    if ((between && side == 0) || is_narrow(search)) {
        const mis_mark root = {MIS_MARK_BREAK, at.x, search->width};
        mis_buffer_append(&finder->roots, &root, sizeof root);
        return false;
    }
    return true;
}

/* The searches at the end of the list take a step together, since a batch costs little more than a
 * point. */
static mis_status finish_searches(root_finder *finder, mis_error *error)
{
    while (finder->searches.size > 0 && !finder->searches.failed) {
        const size_t total = finder->searches.size / sizeof(root_search);
        const size_t count = mis_min(total, MIS_MESH_BATCH);
        root_search batch[MIS_MESH_BATCH];
        double x[MIS_MESH_BATCH];
        for (size_t n = 0; n < count; n++) {
            batch[n] = ((const root_search *)finder->searches.bytes)[total - count + n];
            x[n] = next_place(&batch[n]);
        }
        finder->searches.size -= count * sizeof(root_search);
        MIS_TRY(read_margins(finder, count, x, error));
        for (size_t n = 0; n < count; n++) {
            /* Between ends of opposite signs there is a root, and even a tie tells which way. */
            const double margin = finder->margins[batch[n].margin * count + n];
            const bool crosses = side_of(batch[n].low.margin) * side_of(batch[n].high.margin) < 0;
            const reading at = crosses ? (reading){x[n], margin} : trusted(finder, x[n], margin);
            root_search other = {.margin = SIZE_MAX};
            batch[n].steps++;
            if (!isnan(at.margin) && (batch[n].dip ? advance_dip(&batch[n], at, &other)
                                                   : advance_root(finder, &batch[n], at))) {
                mis_buffer_append(&finder->searches, &batch[n], sizeof batch[n]);
            }
            if (other.margin != SIZE_MAX) {
                add_search(finder, other);
            }
        }
    }
    return finder->searches.failed || finder->roots.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static int compare_marks(const void *a, const void *b)
{
    const double x = ((const mis_mark *)a)->at;
    const double y = ((const mis_mark *)b)->at;
    return (x > y) - (x < y);
}

/* Adds to the range the roots that the axis's present mesh shows. */
static mis_status mark_roots(root_finder *finder, mis_stretch *range, size_t *added,
                             mis_error *error)
{
    finder->roots.size = 0;
    MIS_TRY(list_places(finder, range, error));
    MIS_TRY(scan(finder, error));
    MIS_TRY(finish_searches(finder, error));
    mis_mark *roots = (mis_mark *)finder->roots.bytes;
    mis_buffer *marks = &finder->iterated->axes[finder->axis].marker.marks;
    *added = finder->roots.size / sizeof *roots;
    if (*added > 1) {
        qsort(roots, *added, sizeof *roots, compare_marks);
    }
    for (size_t k = 0; k < *added; k++) {
        if (k == 0 || roots[k].at - roots[k - 1].at >
                          SAME_ROOT * fmin(roots[k].width, fabs(roots[k].at) + 1)) {
            mis_buffer_append(marks, &(mis_mark){MIS_MARK_BREAK, roots[k].at, 0}, sizeof *roots);
        }
    }
    range->marks = (const mis_mark *)marks->bytes;
    range->mark_count = marks->size / sizeof *roots;
    return marks->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* The last axis is first adapted without the guide, whose jumps are not marked yet. The first of
 * several still has its pilot's mesh. */
static mis_status adapt_with_roots(root_finder *finder, mis_stretch range,
                                   const mis_mesh_options *options, mis_error *error)
{
    mis_iterated_mesh *iterated = finder->iterated;
    mis_iterated_axis *state = &iterated->axes[finder->axis];
    if (finder->axis + 1 == iterated->dimension) {
        mis_mesh_options rough = *options;
        rough.tolerance = SCAN_TOLERANCES[iterated->dimension > 1];
        iterated->monitor.without_guide = true;
        const mis_status status = mis_mesh_adapt(state->mesh, &range, &state->base, &rough, error);
        iterated->monitor.without_guide = false;
        MIS_TRY(status);
    }
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        size_t added = 0;
        MIS_TRY(mark_roots(finder, &range, &added, error));
        if (round > 0 && added == 0) {
            return MIS_OK;
        }
        MIS_TRY(mis_mesh_adapt(state->mesh, &range, &state->base, options, error));
        if (iterated->dimension > 1) {
            return MIS_OK;
        }
    }
    return MIS_FAIL(error, MIS_UNSUPPORTED, "the jumps of %s could not all be located",
                    iterated->monitor.guide->name);
}

mis_status mis_iterated_mesh_follow(mis_iterated_mesh *iterated, size_t axis,
                                    const mis_stretch *range, const mis_mesh_options *options,
                                    mis_error *error)
{
    mis_iterated_axis *state = &iterated->axes[axis];
    const mis_guide *guide = iterated->monitor.guide;
    if (guide == NULL || guide->switch_count == 0 || iterated->pilot ||
        (axis > 0 && axis + 1 < iterated->dimension)) {
        return mis_mesh_adapt(state->mesh, range, &state->base, options, error);
    }
    if (guide->switch_count > MOST_MARGINS) {
        return MIS_FAIL(error, MIS_LIMIT, "out of reach: %s have %zu switches, and the limit is %d",
                        guide->name, guide->switch_count, MOST_MARGINS);
    }
    root_finder finder = {iterated, .axis = axis};
    finder.margins = MIS_NEW(&finder.arena, double, guide->switch_count *MIS_MESH_BATCH);
    const mis_status status = finder.margins == NULL
                                  ? MIS_FAIL_MEMORY(error)
                                  : adapt_with_roots(&finder, *range, options, error);
    mis_buffer_clear(&finder.places);
    mis_buffer_clear(&finder.searches);
    mis_buffer_clear(&finder.roots);
    mis_arena_clear(&finder.arena);
    return status;
}

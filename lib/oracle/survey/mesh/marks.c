#include "oracle/survey/mesh/marks.h"

#include <math.h>

/* A normal needs no mark on a line that is this many squared widths from its centre. A target's
 * is kept for longer, since g may pick out its far tail. */
static const double PROPOSAL_HORIZON = 80;
static const double TARGET_HORIZON = 1e4;

enum {
    SMOOTH_ZEROS = 4 /* the highest order of a zero that is recognised as smooth */
};

/* A function on the axes from `first` on. */
typedef struct {
    const mis_density *function;
    size_t first;
    bool divides;
} mover;

/* Whether f behaves like a whole power of the distance, which Gauss's rules take as it comes. */
static bool is_regular(const mis_density *function, mis_approach end)
{
    const mis_asymptote f = mis_density_asymptote(function, end);
    for (size_t order = 0; order <= SMOOTH_ZEROS && f.kind == MIS_ASYMPTOTE_KNOWN; order++) {
        const mis_asymptote power = mis_asymptote_order((double)order);
        const mis_asymptote rest = mis_asymptote_multiply(&f, &power);
        const mis_asymptote inverse = mis_asymptote_power(&rest, -1);
        if (mis_asymptote_bounded(&inverse) == MIS_YES) {
            return mis_asymptote_bounded(&rest) == MIS_YES;
        }
    }
    return f.kind == MIS_ASYMPTOTE_ZERO;
}

static mis_mark_kind kind_of(const mover *source, const mis_landmark *landmark)
{
    if (landmark->kind != MIS_LANDMARK_SINGULAR) {
        return landmark->kind == MIS_LANDMARK_PEAK ? MIS_MARK_PEAK : MIS_MARK_BREAK;
    }
    if (source->divides) {
        return MIS_MARK_SINGULAR;
    }
    const bool regular = source->function->dimension == 1 &&
                         is_regular(source->function, (mis_approach){landmark->at, 1}) &&
                         is_regular(source->function, (mis_approach){landmark->at, -1});
    return regular ? MIS_MARK_BREAK : MIS_MARK_SINGULAR;
}

static void put(mis_marker *marker, mis_mark_kind kind, double at, double width)
{
    mis_buffer_append(&marker->marks, &(mis_mark){kind, at, width}, sizeof(mis_mark));
}

static void put_all(mis_marker *marker, const mover *source, const mis_landmarks *list)
{
    for (const mis_landmark *item = list->items; item < list->items + list->count; item++) {
        put(marker, kind_of(source, item), item->at, item->width);
        if (item->kind != MIS_LANDMARK_PEAK && item->width > 0) {
            put(marker, MIS_MARK_PEAK, item->at, item->width);
        }
    }
}

static void add_part(mis_marker *marker, mover source)
{
    const mis_density *function = source.function;
    if (marker->axis < source.first || marker->axis >= source.first + function->dimension) {
        return;
    }
    const mis_shape shape = mis_density_shape(function);
    if (function->dimension == 1) {
        mis_arena arena = {0};
        mis_landmarks list = {.arena = &arena};
        mis_density_landmarks(function, 0, &list);
        put_all(marker, &source, &list);
        if (list.incomplete != NULL) {
            mis_buffer_append(&marker->movers, &source, sizeof source);
        }
        mis_arena_clear(&arena);
    } else if (shape.kind == MIS_SHAPE_SUM || shape.kind == MIS_SHAPE_PRODUCT) {
        for (size_t k = 0; k < shape.part_count; k++) {
            source.function = shape.parts[k];
            add_part(marker, source);
            source.first += shape.kind == MIS_SHAPE_PRODUCT ? shape.parts[k]->dimension : 0;
        }
    } else {
        mis_buffer_append(&marker->movers, &source, sizeof source);
    }
}

void mis_marker_add(mis_marker *marker, const mis_density *function, bool divides)
{
    add_part(marker, (mover){.function = function, .divides = divides});
    marker->fixed_size = marker->marks.size;
}

void mis_marker_add_set(mis_marker *marker, const mis_integrand_set *set, const bool *needed)
{
    mis_interval range = {-INFINITY, INFINITY};
    const mis_density *factors[] = {set->target, set->g};
    for (size_t k = 0; k < MIS_COUNT(factors); k++) {
        if (factors[k] != NULL) {
            mis_marker_add(marker, factors[k], false);
        }
        if (factors[k] != NULL && (k == 0 || set->centre.sign == 0)) {
            const mis_interval own = mis_density_support(factors[k], marker->axis);
            range = (mis_interval){fmax(range.lower, own.lower), fmin(range.upper, own.upper)};
        }
    }
    for (size_t k = 0; k < set->groups.count; k++) {
        if (!needed[k]) {
            continue;
        }
        const mis_interval own = mis_density_support(set->groups.densities[k], marker->axis);
        range = (mis_interval){fmin(range.lower, own.lower), fmax(range.upper, own.upper)};
        mis_marker_add(marker, set->groups.densities[k], true);
    }
    marker->range = range;
}

/* With x = location + L z, the first coordinates fix the first z's, and the next coordinate is
 * then centred on location_k + sum L_kj z_j with the scale L_kk, whatever the later ones do. So
 * the mesh is whitened line by line. Student's t widens by sqrt((nu + |z|^2)/(nu + k)). */
static void put_conditional(mis_marker *marker, const mover *source, const mis_shape *shape,
                            const double *x)
{
    const size_t d = source->function->dimension;
    const size_t axis = marker->axis - source->first;
    double z[MIS_TABLE_AXES] = {0};
    double squares = 0;
    double centre = 0;
    for (size_t k = 0; k <= axis; k++) {
        centre = shape->location[k];
        for (size_t j = 0; j < k; j++) {
            centre += shape->cholesky[k * d + j] * z[j];
        }
        z[k] = k < axis ? (x[source->first + k] - centre) / shape->cholesky[k * d + k] : 0;
        squares += z[k] * z[k];
    }
    double width = shape->cholesky[axis * d + axis];
    if (shape->kind == MIS_SHAPE_STUDENT) {
        width *= sqrt((shape->degrees + squares) / (shape->degrees + (double)axis));
    } else if (!(squares < (source->divides ? PROPOSAL_HORIZON : TARGET_HORIZON))) {
        return;
    }
    put(marker, MIS_MARK_PEAK, centre, width);
}

/* A jump that also involves a later axis leaves the marks incomplete here, and is found on that
 * axis. */
static void put_within(mis_marker *marker, const mover *source, const double *x,
                       mis_interval window)
{
    mis_interval box[MIS_TABLE_AXES];
    const size_t axis = marker->axis - source->first;
    for (size_t k = 0; k < source->function->dimension; k++) {
        box[k] = k < axis ? (mis_interval){x[source->first + k], x[source->first + k]}
                          : mis_density_support(source->function, k);
        if (k < axis && !isfinite(box[k].lower)) {
            return;
        }
    }
    box[axis] = window;
    mis_arena arena = {0};
    mis_landmarks list = {.arena = &arena};
    mis_density_landmarks_within(source->function, axis, box, &list);
    put_all(marker, source, &list);
    if (list.incomplete != NULL && axis + 1 == source->function->dimension) {
        marker->incomplete = "a function has jumps, poles or peaks that could not all be located; "
                             "a shorter domain may help";
    }
    mis_arena_clear(&arena);
}

mis_status mis_marker_range(mis_marker *marker, const double *x, mis_interval window,
                            mis_stretch *range, mis_error *error)
{
    marker->marks.size = marker->fixed_size;
    marker->incomplete = NULL;
    const mover *movers = (const mover *)marker->movers.bytes;
    for (size_t k = 0; k < marker->movers.size / sizeof(mover); k++) {
        const mis_shape shape = mis_density_shape(movers[k].function);
        if (shape.kind == MIS_SHAPE_NORMAL || shape.kind == MIS_SHAPE_STUDENT) {
            put_conditional(marker, &movers[k], &shape, x);
        } else {
            put_within(marker, &movers[k], x, window);
        }
    }
    *range =
        (mis_stretch){marker->range.lower, marker->range.upper,
                      (const mis_mark *)marker->marks.bytes, marker->marks.size / sizeof(mis_mark)};
    return marker->marks.failed || marker->movers.failed || marker->arena.failed
               ? MIS_FAIL_MEMORY(error)
               : MIS_OK;
}

void mis_marker_clear(mis_marker *marker)
{
    mis_buffer_clear(&marker->marks);
    mis_buffer_clear(&marker->movers);
    mis_arena_clear(&marker->arena);
}

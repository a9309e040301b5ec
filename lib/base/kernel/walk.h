/* One vector of points on its way through its members, which it takes a tile at a time. */
#ifndef MIS_BASE_KERNEL_WALK_H
#define MIS_BASE_KERNEL_WALK_H

#include "base/kernel/components.h"

typedef enum {
    PASS_SUM,
    PASS_LARGEST,
    PASS_SHIFTED_SUM
} pass_kind;

typedef enum {
    ROUTE_ALIKE,  /* every lane has the same span */
    ROUTE_MASKED, /* the lanes go together through all their spans, and skip what is not theirs */
    ROUTE_APART   /* each lane goes through its own */
} route_kind;

typedef struct {
    const size_t *members;
    words first;
    words length;
    size_t start; /* the spans lie in start ... stop - 1 */
    size_t stop;
} spans;

INLINE spans load_spans(const mis_members *members, piece at, size_t u)
{
    if (members->first == NULL) {
        return (spans){members->members, all_words(0), all_words(members->count), 0,
                       members->count};
    }
    const words first = load_indices(members->first, at, u);
    const words end = load_indices(members->end, at, u);
    const size_t n = at.first + u * WIDTH;
    spans result = {members->members, first, end - first, members->first[n],
                    members->end[is_whole(at) ? n + WIDTH - 1 : n]};
    if (any((words)((first < result.start) |
                    (end > result.stop)))) { /* they are seldom out of order */
        result.start = ~greatest(~first);
        result.stop = greatest(end);
    }
    return result;
}

INLINE components member_at(const mis_mixture *mixture, const size_t *members, size_t t)
{
    return shared_component(mixture, members != NULL ? members[t] : t);
}

/* Member t of each lane's span. A lane whose span is shorter gets its first, and is not active. */
INLINE components own_members_at(const mis_mixture *mixture, const spans *span, size_t t,
                                 words *active)
{
    *active = (words)(t < span->length);
    const words place = span->first - span->start + (*active & t);
    return lane_components(mixture,
                           pick(span->members + span->start, span->stop - span->start, place));
}

typedef struct {
    const mis_mixture *mixture;
    spans span;
    const lanes *x;
    lanes shift;
} walk;

/* Steps t ... t + tile - 1. */
INLINE lanes take_steps(const walk *self, route_kind route, pass_kind pass, size_t t, size_t tile,
                        lanes total)
{
    const spans *span = &self->span;
    pairs of;
    of.tile = tile;
    of.same_points = true;
    of.x = self->x;
    words active[TILE];
    FOR_TILE (u, tile) {
        active[u] = (words)(t + u - span->first < span->length);
        of.from[u] = route == ROUTE_APART ? own_members_at(self->mixture, span, t + u, active + u)
                                          : member_at(self->mixture, span->members, t + u);
    }
    lanes value[TILE];
    lanes scale[TILE];
    if (pass == PASS_SUM) {
        split_components(self->mixture, &of, value, scale);
    } else { /* these are rare, and take one step at a time */
        log_components(self->mixture, &of, value);
        if (pass == PASS_LARGEST) {
            return choose(active[0], larger(value[0], total), total);
        }
        value[0] -= self->shift;
        split_floored_exp(1, value, scale);
    }
    FOR_TILE (u, tile) {
        const lanes next = fused(value[u], scale[u], total);
        total = route == ROUTE_ALIKE ? next : choose(active[u], next, total);
    }
    return total;
}

INLINE lanes sum_steps(const walk *self, route_kind route, size_t t, size_t stop)
{
    lanes total = all(0);
    for (; t + TILE <= stop; t += TILE) {
        total = take_steps(self, route, PASS_SUM, t, TILE, total);
    }
    for (; t < stop; t++) {
        total = take_steps(self, route, PASS_SUM, t, 1, total);
    }
    return total;
}

/* The sum of the members' densities over exp(log_peak), by the cheapest route. */
INLINE lanes walk_sum(const walk *self)
{
    const spans *span = &self->span;
    const size_t extent = span->stop - span->start;
    const size_t gather_cost = 6; /* of a step apart, in steps together */
    if (!any((words)(span->length != extent))) {
        return sum_steps(self, ROUTE_ALIKE, span->start, span->stop);
    }
    if (any((words)(span->length > extent / gather_cost))) {
        return sum_steps(self, ROUTE_MASKED, span->start, span->stop);
    }
    return sum_steps(self, ROUTE_APART, 0, greatest(span->length));
}

#endif

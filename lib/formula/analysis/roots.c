/* Isolating the zeros of an expression. A range is dropped where its enclosure leaves out zero,
 * solved where the slope's enclosure does, and otherwise cut in two. The search runs outward from
 * 0, so that an endless list is complete in the middle. */
#include "formula/analysis/search.h"

#include <float.h>

enum {
    ENDLESS_ROOTS = 32,   /* on each side of 0, in a range that has no end */
    BOUNDED_ROOTS = 5000, /* likewise, in one that has */
    BOXES = 4000,         /* and as many as BOXES_A_ROOT more for each root found */
    BOXES_A_ROOT = 300
};

typedef struct {
    mis_search *search;
    const mis_expression *node;
    mis_landmark_kind kind;
    mis_landmarks *found;
    size_t roots_left;
    size_t boxes_left;
    bool open;            /* whether there is a cluster */
    mis_interval cluster; /* a run of points at which the node is zero to rounding */
} hunt;

static bool vanishes(const hunt *h, double x)
{
    return mis_search_value(h->search, h->node, x).mantissa == 0;
}

static mis_wide value_at(const hunt *h, double x, bool slope)
{
    if (slope) {
        return mis_search_slopes(h->search, h->node, (mis_interval){x, x}, false).slope.lower;
    }
    h->search->corner[h->search->axis] = x;
    return mis_expression_value(h->node, h->search->corner);
}

/* Where the value, or the slope, changes sign. */
static double bisect(const hunt *h, mis_interval range, bool slope)
{
    mis_wide lower = value_at(h, range.lower, slope);
    mis_wide upper = value_at(h, range.upper, slope);
    while (lower.mantissa != 0 && upper.mantissa != 0 && !isnan(mis_range_middle(range))) {
        const double middle = mis_range_middle(range);
        const mis_wide value = value_at(h, middle, slope);
        mis_search_spend(h->search, h->node);
        if ((value.mantissa < 0) == (lower.mantissa < 0)) {
            range.lower = middle;
            lower = value;
        } else {
            range.upper = middle;
            upper = value;
        }
    }
    return mis_wide_less(mis_wide_abs(upper), mis_wide_abs(lower)) ? range.upper : range.lower;
}

/* The first point past `end` at which the node can be told from zero. */
static double step_out(const hunt *h, double end, double direction)
{
    double margin = 4 * DBL_EPSILON * fabs(end) + 1e-150;
    while (margin < 1e-3 * fmax(1, fabs(end)) && vanishes(h, end + direction * margin)) {
        margin *= 4;
    }
    return end + direction * margin;
}

static bool changes_sign(const hunt *h, mis_interval range, bool slope)
{
    return value_at(h, range.lower, slope).mantissa * value_at(h, range.upper, slope).mantissa < 0;
}

/* A multiple root is zero to rounding over many doubles. It is a simple fraction among them, or
 * else the place where the slope changes sign, or else the value. */
static void close_cluster(hunt *h)
{
    if (!h->open) {
        return;
    }
    const mis_interval around = {step_out(h, h->cluster.lower, -1),
                                 step_out(h, h->cluster.upper, 1)};
    double root = h->cluster.lower / 2 + h->cluster.upper / 2;
    double p = 0;
    double q = 1;
    if (mis_range_simplest(around, 1e5, &p, &q) && vanishes(h, p / q)) {
        root = p / q;
    } else if (changes_sign(h, around, true)) {
        root = bisect(h, around, true);
    } else if (changes_sign(h, around, false)) {
        root = bisect(h, around, false);
    }
    mis_landmarks_add(h->found, h->kind, mis_polish(root), 0);
    h->open = false;
    h->roots_left -= h->roots_left > 0;
    h->boxes_left += BOXES_A_ROOT;
}

static void note(hunt *h, double lower, double upper)
{
    const mis_interval gap = {fmin(upper, h->cluster.upper), fmax(lower, h->cluster.lower)};
    if (h->open && (gap.lower >= gap.upper || vanishes(h, mis_range_sample(gap)))) {
        h->cluster = (mis_interval){fmin(lower, h->cluster.lower), fmax(upper, h->cluster.upper)};
        return;
    }
    close_cluster(h);
    h->open = true;
    h->cluster = (mis_interval){lower, upper};
}

/* Compensated evaluation tells whether it is zero. The sign is the plain one, because an end that
 * is a double away from a pole or a jump would otherwise be taken to lie on it. */
static double sign_at(const hunt *h, double x)
{
    const double compensated = mis_search_value(h->search, h->node, x).mantissa;
    const double plain = value_at(h, x, false).mantissa;
    return compensated == 0 || plain == 0 ? compensated : plain;
}

static void solve(hunt *h, mis_interval range, bool remote)
{
    const double lower = sign_at(h, range.lower);
    const double upper = sign_at(h, range.upper);
    if (lower * upper < 0) {
        const double root = bisect(h, range, false);
        note(h, root, root);
        return;
    }
    /* Far out, a zero at the very end of a range is a tail that has run out of digits. */
    const bool first = lower == 0 && fabs(range.lower) < h->search->remote;
    const bool last = upper == 0 && fabs(range.upper) < h->search->remote;
    if ((first || last) && !remote) {
        note(h, first ? range.lower : range.upper, last ? range.upper : range.lower);
    }
}

/* Whether enclosures show at once that the range holds one simple root at most. */
static bool is_plain(const hunt *h, mis_interval range)
{
    mis_search_spend(h->search, h->node);
    const mis_slopes f = mis_search_slopes(h->search, h->node, range, false);
    return !mis_span_holds_zero(&f.value) || (!f.jumps && !mis_span_holds_zero(&f.slope));
}

/* Far from every scale, terms often cancel beyond what enclosures can follow, so changes of sign
 * alone are sought. A range is still halved while its trouble keeps to one side, as that of a
 * narrow window such as abs(log(x) - 60) < 0.01 does. */
static void solve_remote(hunt *h, mis_interval range)
{
    const double middle = mis_range_middle(range);
    const mis_interval halves[] = {{range.lower, middle}, {middle, range.upper}};
    const bool plain[] = {!isnan(middle) && is_plain(h, halves[0]),
                          !isnan(middle) && is_plain(h, halves[1])};
    const bool lost = value_at(h, range.lower, false).mantissa == 0 ||
                      value_at(h, range.upper, false).mantissa == 0;
    if (lost || (!plain[0] && !plain[1])) {
        solve(h, range, true);
        return;
    }
    for (size_t k = 0; k < 2; k++) {
        const size_t side = middle < 0 ? 1 - k : k;
        if (plain[side]) {
            solve(h, halves[side], true);
        } else {
            solve_remote(h, halves[side]);
        }
    }
}

static bool isolate(hunt *h, mis_interval range)
{
    if (h->roots_left == 0 || h->boxes_left-- == 0 || !mis_search_spend(h->search, h->node)) {
        return false;
    }
    const mis_span value = mis_search_span(h->search, h->node, range);
    if (!mis_span_holds_zero(&value)) {
        return true;
    }
    const double middle = mis_range_middle(range);
    const mis_slopes f = mis_search_slopes(h->search, h->node, range, false);
    const bool smooth = !f.jumps && !value.undefined && !mis_span_is_empty(&f.slope);
    if (smooth && !mis_span_holds_zero(&f.value)) {
        return true;
    }
    /* A stretch that is switched off, or one about a root whose changes are lost in rounding. */
    if (mis_span_is_zero(&value) || (smooth && mis_span_is_zero(&f.slope))) {
        if ((!h->node->switches || range.lower == 0 || range.upper == 0) &&
            mis_range_is_narrow(range)) {
            solve(h, range, false);
        }
        return true;
    }
    if (smooth && !mis_span_holds_zero(&f.slope)) {
        solve(h, range, false);
        return true;
    }
    if (isnan(middle)) {
        if (!f.jumps) { /* a jump or a pole is a landmark already */
            note(h, range.lower, range.upper);
        }
        return true;
    }
    if (mis_search_is_remote(h->search, h->node, range)) {
        solve_remote(h, range);
        return true;
    }
    if (mis_search_is_lost(h->search, h->node, range)) {
        note(h, range.lower, range.upper);
        return true;
    }
    const mis_interval halves[] = {{range.lower, middle}, {middle, range.upper}};
    return isolate(h, halves[middle < 0]) && isolate(h, halves[middle >= 0]);
}

/* The larger root comes from the vertex, and a much smaller one from the product of the roots. */
static size_t solve_quadratic(mis_search *search, const mis_expression *node, const double c[3],
                              double roots[2])
{
    if (c[2] == 0) {
        roots[0] = -c[0] / c[1];
        return c[1] != 0 ? 1 : 0;
    }
    const double vertex = mis_polish(-c[1] / (2 * c[2]));
    const double square = -mis_wide_to_double(mis_search_value(search, node, vertex)) / c[2];
    if (!(square > 0)) {
        roots[0] = vertex;
        return square == 0 ? 1 : 0;
    }
    const double radius = copysign(sqrt(square), vertex);
    roots[0] = vertex + radius;
    roots[1] =
        fabs(vertex - radius) < fabs(vertex) / 2 ? c[0] / (c[2] * roots[0]) : vertex - radius;
    return 2;
}

bool mis_search_roots(mis_search *search, const mis_expression *node, mis_interval range,
                      mis_landmark_kind kind, mis_landmarks *found)
{
    const mis_interval wide = mis_range_widen(range.lower, range.upper);
    double c[3];
    if (mis_search_quadratic(search, node, 0, c)) {
        double roots[2] = {0};
        const size_t count = solve_quadratic(search, node, c, roots);
        for (size_t k = 0; k < count; k++) {
            if (roots[k] >= wide.lower && roots[k] <= wide.upper) {
                mis_landmarks_add(found, kind, mis_polish(roots[k]), 0);
            }
        }
        return true;
    }
    const mis_interval sides[] = {{fmax(wide.lower, -MIS_SEARCH_END), fmin(wide.upper, 0)},
                                  {fmax(wide.lower, 0), fmin(wide.upper, MIS_SEARCH_END)}};
    bool complete = true;
    for (size_t k = 0; k < 2; k++) {
        const bool endless = sides[k].upper - sides[k].lower >= MIS_SEARCH_END / 2;
        hunt h = {search,
                  node,
                  kind,
                  found,
                  endless ? ENDLESS_ROOTS : BOUNDED_ROOTS,
                  .boxes_left = BOXES};
        complete = (sides[k].lower >= sides[k].upper || isolate(&h, sides[k])) && complete;
        close_cluster(&h);
    }
    return complete;
}

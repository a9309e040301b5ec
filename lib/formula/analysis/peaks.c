/* The peaks and dips of |f|, where (log |f|)' changes sign. A range is dropped where that slope
 * keeps its sign, or where f changes by too small a factor for anything to hide in it. */
#include "formula/analysis/search.h"

#include <float.h>

enum {
    ENDLESS_PEAKS = 32, /* on each side of 0, as for roots */
    BOUNDED_PEAKS = 2000,
    BOXES = 6000,
    BOXES_A_PEAK = 400,
    SHARE = 8 /* of the work, for one hunt, so that the factors of a failure can still be tried */
};

static const double flat = 0.5; /* a change in log |f| */

typedef struct {
    mis_search *search;
    const mis_expression *node;
    bool envelope;
    mis_landmarks *found;
    size_t peaks_left;
    size_t boxes_left;
    size_t last_work;
} hunt;

/* NaN where it is not known. */
static double log_slope(const hunt *h, double x)
{
    mis_search_spend(h->search, h->node);
    const mis_slopes f = mis_search_slopes(h->search, h->node, (mis_interval){x, x}, h->envelope);
    const double lower = mis_wide_to_double(f.log_slope.lower);
    const double upper = mis_wide_to_double(f.log_slope.upper);
    return lower == upper || upper - lower <= 1e-6 * fabs(upper) ? lower : NAN;
}

/* The least distance d at which d |(log f)'| reaches about 1, on a side inside the range: the
 * standard deviation of a bell, and the half width of a Lorentzian. 0 if there is none. */
static double width_at(const hunt *h, double x, mis_interval range)
{
    double distance = fmax(2 * DBL_EPSILON * fabs(x), 1e-150);
    while (x - distance > range.lower || x + distance < range.upper) {
        const double left = x - distance > range.lower ? log_slope(h, x - distance) : 0;
        const double right = x + distance < range.upper ? log_slope(h, x + distance) : 0;
        const double change = distance * fmax(fabs(left), fabs(right));
        if (change >= flat) {
            return distance;
        }
        if (distance > h->search->remote && distance > 1e3 * fabs(x)) {
            break;
        }
        distance *= change < 1e-60 && distance < 1e-30 ? 1e10 : change < 1e-8 ? 16 : 2;
    }
    return 0;
}

static void locate(hunt *h, mis_interval range, mis_interval whole)
{
    const double first = log_slope(h, range.lower);
    const double last = log_slope(h, range.upper);
    if (!((first >= 0 && last <= 0) || (first <= 0 && last >= 0)) || first == last) {
        return;
    }
    double at = first == 0 ? range.lower : range.upper;
    while (first != 0 && last != 0 && !isnan(mis_range_middle(range))) {
        at = mis_range_middle(range);
        const double slope = log_slope(h, at);
        if (slope == 0) {
            break;
        }
        *((slope > 0) == (first > 0) ? &range.lower : &range.upper) = at;
    }
    at = range.lower * range.upper == 0 && fabs(at) < 1e-100 ? 0 : mis_polish(at);
    const double width = width_at(h, at, whole);
    if (width >
        (fabs(at) * h->search->remote < 1 ? 1e-6 * fabs(at) : 0)) { /* and not noise near 0 */
        mis_landmarks_add(h->found, MIS_LANDMARK_PEAK, at, width);
    }
    h->peaks_left -= h->peaks_left > 0;
    h->boxes_left += BOXES_A_PEAK;
}

static bool isolate(hunt *h, mis_interval range, mis_interval whole)
{
    if (h->peaks_left == 0 || h->boxes_left-- == 0 || h->search->work > h->last_work ||
        !mis_search_spend(h->search, h->node)) {
        return false;
    }
    const mis_slopes f = mis_search_slopes(h->search, h->node, range, h->envelope);
    const mis_span steepness = mis_span_apply(MIS_OP_ABS, &f.log_slope, &f.log_slope);
    const mis_span size = mis_span_apply(MIS_OP_ABS, &f.value, &f.value);
    if (!(size.upper.mantissa > 0) || steepness.lower.mantissa > 0 ||
        steepness.upper.mantissa == 0 || mis_wide_log(size.upper) == -INFINITY) {
        return true;
    }
    const double middle = mis_range_middle(range);
    const double steepest = mis_wide_to_double(steepness.upper);
    if (size.lower.mantissa == 0 && !f.jumps &&
        (isnan(middle) ||
         (mis_search_pins(h->search, h->node) && mis_search_is_lost(h->search, h->node, range)))) {
        return true; /* a zero */
    }
    if (isnan(middle) || steepest * (range.upper - range.lower) < flat ||
        (!h->envelope && mis_wide_log(size.upper) - mis_wide_log(size.lower) < flat) ||
        mis_search_is_remote(h->search, h->envelope ? NULL : h->node, range)) {
        if (isfinite(size.upper.mantissa) || !isnan(middle)) {
            locate(h, range, whole);
        }
        return true;
    }
    const mis_interval halves[] = {{range.lower, middle}, {middle, range.upper}};
    return isolate(h, halves[middle < 0], whole) && isolate(h, halves[middle >= 0], whole);
}

bool mis_search_peaks(mis_search *search, const mis_expression *node, mis_interval range,
                      bool envelope, mis_landmarks *found)
{
    const mis_interval whole = {fmax(range.lower, -MIS_SEARCH_END),
                                fmin(range.upper, MIS_SEARCH_END)};
    const double ends[] = {range.lower, range.upper};
    const mis_interval sides[] = {{whole.lower, fmin(whole.upper, 0)},
                                  {fmax(whole.lower, 0), whole.upper}};
    bool complete = true;
    for (size_t k = 0; k < 2; k++) {
        hunt h = {search,
                  node,
                  envelope && node->waves > 0,
                  found,
                  isinf(ends[k]) ? ENDLESS_PEAKS : BOUNDED_PEAKS,
                  BOXES,
                  search->work + MIS_SEARCH_WORK / SHARE};
        complete = (sides[k].lower >= sides[k].upper || isolate(&h, sides[k], whole)) && complete;

        /* An end of the range is a peak too, if f falls steeply from it. */
        const double slope = isfinite(ends[k]) ? log_slope(&h, nextafter(ends[k], ends[1 - k])) : 0;
        const double width = 1 / (k == 0 ? -slope : slope);
        if (width > 1e-13 * fabs(ends[k]) + 1e-150 && width < (whole.upper - whole.lower) / 8) {
            mis_landmarks_add(found, MIS_LANDMARK_PEAK, ends[k], width_at(&h, ends[k], whole));
        }
    }
    return complete;
}

/* By how much the waves in a node can move it. */
static double swing(mis_search *search, const mis_expression *node, mis_interval range)
{
    if (node->waves == 0) {
        return 0;
    }
    if (node->operation == MIS_OP_ADD || node->operation == MIS_OP_NEGATE) {
        return swing(search, node->a, range) +
               (node->b != NULL ? swing(search, node->b, range) : 0);
    }
    const mis_span values = mis_search_span(search, node, range);
    return mis_wide_to_double(mis_wide_subtract(values.upper, values.lower));
}

bool mis_search_sharpens_waves(mis_search *search, const mis_expression *node, mis_interval range)
{
    if (node->waves == 0) {
        return false;
    }
    const double power = node->operation == MIS_OP_POWER ? mis_expression_power(node) : 0;
    if (node->operation == MIS_OP_DIVIDE || power < 0) {
        const mis_expression *divisor = power < 0 ? node->a : node->b;
        const mis_span values = mis_search_span(search, divisor, range);
        const double least = mis_wide_to_double(mis_span_apply(MIS_OP_ABS, &values, &values).lower);
        return divisor->operation == MIS_OP_ADD &&
               swing(search, divisor, range) > MIS_SHARP_WAVE * least;
    }
    return power > MIS_SHARP_WAVE ||
           (node->operation == MIS_OP_EXP && swing(search, node->a, range) > MIS_SHARP_WAVE);
}

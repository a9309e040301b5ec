/* The search for a point at which a density is negative or NaN. Boxes are cut in two, breadth
 * first, until their enclosures clear them. A fault is reported only for a point that shows it. */
#include "formula/analysis/analysis.h"
#include "formula/analysis/search.h"
#include "formula/program/compensated.h"

#include <stdio.h>
#include <string.h>

enum {
    BOXES = 1000,
    AXES_SHOWN = 4
};

static bool shows_fault(mis_search *search, const mis_expression *root, size_t dimension,
                        const mis_interval *box, mis_sign_fault *fault)
{
    for (size_t k = 0; k < dimension; k++) {
        const double x = mis_range_sample(box[k]);
        if (box[k].upper - box[k].lower <= 1e-12 * fabs(x)) {
            return false; /* too close to a boundary to tell which side it is on */
        }
        if (root->waves > 0 && fabs(x) > 1e6) {
            return false; /* rounding has spoilt the phase */
        }
        search->box[k] = (mis_interval){x, x};
        search->corner[k] = x;
    }
    const mis_wide value = mis_search_value(search, root, search->box[0].lower);
    if (value.mantissa >= 0 || fabs(value.exponent) > 1e9) { /* so far out, no digits are left */
        return false;
    }
    mis_wide error;
    const mis_wide plain = mis_expression_value_with_error(root, search->corner, &error);
    if (mis_wide_less(mis_wide_abs(plain), error) && !isnan(value.mantissa)) {
        return false; /* its terms have cancelled, as those of log(x + 1) - log(x) do far out */
    }
    *fault = (mis_sign_fault){.undefined = isnan(value.mantissa)};
    const bool several = dimension > 1;
    for (size_t k = 0; k < dimension && k <= AXES_SHOWN; k++) {
        const size_t used = strlen(fault->place);
        snprintf(fault->place + used, sizeof fault->place - used,
                 k < AXES_SHOWN ? "%s%.9g" : "%s...",
                 k > 0     ? ", "
                 : several ? "x = ("
                           : "x = ",
                 search->box[k].lower);
    }
    const size_t used = strlen(fault->place);
    snprintf(fault->place + used, sizeof fault->place - used, "%s", several ? ")" : "");
    return true;
}

static bool is_clear(const mis_expression *root, const mis_interval *box)
{
    const mis_span values = mis_enclose(root, box);
    return values.lower.mantissa >= 0 && !values.undefined;
}

static bool subdivide(mis_search *search, const mis_symbolic *function, mis_sign_fault *fault)
{
    const mis_expression *root = function->root;
    const size_t d = search->dimension;
    const size_t room = BOXES / (1 + d / 16);
    mis_interval *boxes = MIS_NEW(search->builder.arena, mis_interval, room * d);
    size_t *cuts = MIS_NEW(search->builder.arena, size_t, room);
    if (boxes == NULL || cuts == NULL) {
        return false;
    }
    memcpy(boxes, function->support, d * sizeof *boxes);
    for (size_t next = 0, count = 1; next < count && mis_search_spend(search, root); next++) {
        const mis_interval *box = boxes + next * d;
        if (is_clear(root, box)) {
            continue;
        }
        if (shows_fault(search, root, d, box, fault)) {
            return true;
        }
        const size_t axis =
            root->end_axis == 0
                ? 0
                : root->first_axis + cuts[next] % (root->end_axis - root->first_axis);
        const double middle = mis_range_middle(box[axis]);
        for (size_t side = 0; side < 2 && count < room && !isnan(middle); side++) {
            mis_interval *half = memcpy(boxes + count * d, box, d * sizeof *box);
            *(side == 0 ? &half[axis].lower : &half[axis].upper) = middle;
            cuts[count++] = cuts[next] + 1;
        }
    }
    return false;
}

/* In one dimension the sign is constant between landmarks, however close they lie. */
static bool try_pieces(mis_search *search, const mis_symbolic *function, mis_sign_fault *fault)
{
    mis_landmarks marks = {.arena = search->builder.arena};
    mis_symbolic_landmarks(function, 0, function->support, &marks);
    mis_landmarks_sort(&marks);
    for (size_t k = 0; k < marks.count && mis_search_spend(search, function->root); k++) {
        const mis_landmark *mark = &marks.items[k];
        const mis_interval after = {mark->at,
                                    k + 1 < marks.count ? mark[1].at : function->support->upper};
        const mis_interval top = {mark->at, fmin(mark->at + mark->width / 64, after.upper)};
        if (shows_fault(search, function->root, 1, &after, fault) ||
            shows_fault(search, function->root, 1, &top, fault)) {
            return true;
        }
    }
    return false;
}

bool mis_symbolic_sign_fault(const mis_symbolic *function, mis_sign_fault *fault)
{
    if (is_clear(function->root, function->support)) {
        return false;
    }
    mis_arena scratch = {0};
    mis_search search;
    const size_t dimension = function->base.dimension;
    const bool found =
        mis_search_open(&search, &scratch, function->root, dimension, function->support, 0) &&
        ((dimension == 1 && try_pieces(&search, function, fault)) ||
         subdivide(&search, function, fault));
    mis_arena_clear(&scratch);
    return found;
}

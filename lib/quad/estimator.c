#include "quad/estimator.h"

#include "base/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The top order is odd: an even rule and its halves would all place a jump near the middle of the
 * panel exactly there, and agree. */
static const uint32_t FULL_ORDERS[MIS_LADDER_RUNGS] = {2, 5, 10, 19};
static const uint32_t BRIEF_ORDERS[MIS_LADDER_RUNGS] = {2, 4, 8, 15};

/* Gauss nodes leave a blind strip at each edge. The outer probe sees a jump there, and the inner
 * one makes a peak there a local maximum. Both are placed as shares of the strip. */
static const double OUTER_PROBE = 1e-6;
static const double INNER_PROBE = 1.0 / 32;
enum {
    PROBES = 2
};

/* A peak that may stand exp(this) above its highest node is not resolved. */
static const double UNRESOLVED = 3;

/* A fall by exp(this) from one node to the next is not that of a wave near its zero. */
static const double SHARP = 40;

/* Logarithms that differ by less than this are not equal by chance. */
static const double LEVEL = 1e-6;

/* So many gentle maxima are an oscillation, whose secants mean nothing. */
static const size_t WAVES = 4;

/* Values this far below the largest, in logarithm, are dropped before they turn subnormal. */
static const double VANISHING = -700;

static void fill_stencil(const mis_rule *rule, size_t order, size_t pieces, mis_stencil *stencil)
{
    const size_t count = pieces * order + 2 * (size_t)PROBES;
    const double strip = rule->at[0] / (double)pieces;
    stencil->count = count;
    stencil->split = pieces == 2 ? count / 2 : count;
    stencil->edge_order = order;
    for (size_t i = 0; i < pieces * order; i++) {
        const size_t piece = i / order;
        stencil->at[PROBES + i] = ((double)piece + rule->at[i % order]) / (double)pieces;
        stencil->log_weight[PROBES + i] = rule->log_weight[i % order] - log((double)pieces);
        stencil->weight[PROBES + i] = exp(stencil->log_weight[PROBES + i]);
    }
    for (size_t i = 0; i < PROBES; i++) {
        stencil->at[i] = strip * (i == 0 ? OUTER_PROBE : INNER_PROBE);
        stencil->at[count - 1 - i] = 1 - stencil->at[i];
        stencil->weight[i] = stencil->weight[count - 1 - i] = 0;
        stencil->log_weight[i] = stencil->log_weight[count - 1 - i] = stencil->log_weight[PROBES];
    }
    const double *at = stencil->at + PROBES;
    for (size_t i = 0; i < order; i++) {
        stencil->to_edge[i] = 1; /* Lagrange's basis polynomial */
        for (size_t j = 0; j < order; j++) {
            stencil->to_edge[i] *= i == j ? 1 : (stencil->at[0] - at[j]) / (at[i] - at[j]);
        }
    }
}

void mis_panel_estimator_set_ladder(mis_panel_estimator *estimator, bool brief)
{
    const uint32_t *orders = brief ? BRIEF_ORDERS : FULL_ORDERS;
    if (estimator->ladder[MIS_LADDER_RUNGS - 1].order == orders[MIS_LADDER_RUNGS - 1]) {
        return;
    }
    for (size_t rung = 0; rung < MIS_LADDER_RUNGS; rung++) {
        const bool top = rung + 1 == MIS_LADDER_RUNGS;
        const uint32_t finer = orders[top ? rung : rung + 1];
        estimator->ladder[rung].order = orders[rung];
        fill_stencil(&estimator->rules.of[finer], finer, top ? 2 : 1, &estimator->ladder[rung]);
    }
}

/* Leaves log |f| + log_factor in log_abs, and the same in units of its largest value in `scaled`,
 * with its sign. The unit goes to log_mass, for the caller to take from there. */
static mis_status sample(mis_panel_estimator *estimator, const mis_node *nodes,
                         const double *log_factor, size_t count, mis_panel_estimate *estimates,
                         mis_error *error)
{
    const size_t total = count * estimator->integrands->count;
    memset(estimator->sign, 1, total);
    MIS_TRY(estimator->integrands->evaluate(estimator->integrands, nodes, count, estimator->log_abs,
                                            estimator->sign, error));
    for (size_t c = 0; c < estimator->integrands->count; c++) {
        double *y = estimator->log_abs + c * count;
        double *scaled = estimator->scaled + c * count;
        double top = -DBL_MAX;
        for (size_t n = 0; n < count; n++) {
            const double value = y[n] + log_factor[n];
            y[n] = value < INFINITY ? value : -INFINITY;
            top = y[n] > top ? y[n] : top;
        }
        for (size_t n = 0; n < count; n++) {
            scaled[n] = y[n] - top > VANISHING ? y[n] - top : VANISHING;
        }
        estimates[c].log_mass = top > -DBL_MAX ? top : -INFINITY;
    }
    mis_vector_exp(total, estimator->scaled, estimator->scaled);
    for (size_t i = 0; i < total; i++) {
        estimator->scaled[i] *= estimator->scaled[i] > 1e-300 ? estimator->sign[i] : 0;
    }
    return MIS_OK;
}

mis_status mis_panel_estimator_start(mis_panel_estimator *estimator, const mis_panel *panel,
                                     mis_panel_estimate *estimates, mis_error *error)
{
    mis_node nodes[MIS_RULE_ORDERS];
    double log_weight[MIS_RULE_ORDERS];
    mis_panel_nodes(panel, &estimator->rules, nodes);
    for (size_t n = 0; n < panel->order; n++) {
        log_weight[n] = nodes[n].log_weight;
    }
    MIS_TRY(sample(estimator, nodes, log_weight, panel->order, estimates, error));
    for (size_t c = 0; c < estimator->integrands->count; c++) {
        estimates[c] = (mis_panel_estimate){.log_unit = estimates[c].log_mass};
        for (size_t n = 0; n < panel->order; n++) {
            estimates[c].half[0] += estimator->scaled[c * panel->order + n];
        }
    }
    return MIS_OK;
}

/* The secant through the points `far` and `near`, continued to the point `to`. */
static double secant(const mis_stencil *stencil, const double *y, size_t far, size_t near,
                     size_t to)
{
    if (far >= stencil->count || isinf(y[far]) || isinf(y[near])) {
        return INFINITY;
    }
    const double *at = stencil->at;
    return y[near] + (y[near] - y[far]) * (at[to] - at[near]) / (at[near] - at[far]);
}

/* Whether a point is level with the two beyond it, as at the edge of a step. */
static bool is_level(const mis_stencil *stencil, const double *y, size_t n, size_t near, size_t far)
{
    return far < stencil->count && fabs(y[near] - y[n]) + fabs(y[far] - y[n]) < LEVEL;
}

/* Near a peak log f is concave, so in each gap beside its highest node it stays under the secants
 * from both sides. This finds a peak that is thousands of widths from every node. Where the
 * nodes are that sparse, those on one side may belong to another peak, so the higher secant counts.
 */
static double hidden_peak(const mis_stencil *stencil, const double *y)
{
    double bounds[2] = {-INFINITY, -INFINITY}; /* of gentle maxima, and of sharp ones */
    size_t maxima = 0;
    for (size_t n = 1; n + 1 < stencil->count; n++) {
        if (y[n] < y[n - 1] || y[n] < y[n + 1] || y[n] == -INFINITY) {
            continue;
        }
        maxima++;
        const double secants[2][2] = {
            {secant(stencil, y, n + 1, n, n - 1), secant(stencil, y, n - 2, n - 1, n)},
            {secant(stencil, y, n - 1, n, n + 1), secant(stencil, y, n + 2, n + 1, n)}};
        const bool sharp = y[n] - fmin(y[n - 1], y[n + 1]) > SHARP &&
                           !is_level(stencil, y, n, n - 1, n - 2) &&
                           !is_level(stencil, y, n, n + 1, n + 2);
        for (size_t k = 0; k < 2; k++) {
            const double higher = fmax(secants[k][0], secants[k][1]);
            const double top =
                sharp && higher < INFINITY ? higher : fmin(secants[k][0], secants[k][1]);
            if (top < INFINITY && top - y[n] > UNRESOLVED + 1e-9 * fabs(y[n])) {
                bounds[sharp] = fmax(bounds[sharp], top + stencil->log_weight[n]);
            }
        }
    }
    return maxima < WAVES ? fmax(bounds[0], bounds[1]) : bounds[1];
}

/* How far the outer probes are from what the nodes predict, times the blind strip. */
static double edge_mismatch(const mis_stencil *stencil, const double *f)
{
    const size_t last = stencil->count - 1;
    double left = f[0];
    double right = f[last];
    for (size_t i = 0; i < stencil->edge_order; i++) {
        left -= stencil->to_edge[i] * f[PROBES + i];
        right -= stencil->to_edge[i] * f[last - PROBES - i];
    }
    return (fabs(left) + fabs(right)) * stencil->at[PROBES];
}

/* Past an open end the integrand is taken to fall no faster than over the outer half of the panel,
 * with a margin for tails like 1/(x log(x)^2), whose rate of fall itself falls. */
static void look_beyond(const mis_stencil *stencil, const double *y, int32_t open,
                        mis_panel_estimate *estimate)
{
    const size_t end = open > 0 ? stencil->count - 1 : 0;
    const size_t near = open > 0 ? end - PROBES : PROBES;
    const double last = fmax(y[end], y[near]);
    if (y[end] > -INFINITY) {
        const double fall = 2 * (y[stencil->count / 2] - last);
        estimate->rising = y[end] > y[near];
        estimate->log_beyond = last + log(8 / fmax(fall, 0.1));
    }
}

/* Where x has left the range of a double, or merged with its anchor, a function that drops to zero
 * has more likely failed than ended. What it held there counts as error, however fine the panel. */
static double cut_short(size_t count, const mis_node *nodes, const double *y)
{
    double lost = -INFINITY;
    for (size_t n = 0; n + 1 < count; n++) {
        if (isinf(y[n]) != isinf(y[n + 1]) && nodes[n].offset.sign != 0) {
            const double distance = exp(nodes[n].offset.log_abs);
            if (distance > 1e100 || distance <= 1e-100 + 4 * DBL_EPSILON * fabs(nodes[n].anchor)) {
                lost = fmax(lost, fmax(y[n], y[n + 1]) + log(4 * fabs(nodes[n].offset.log_abs)));
            }
        }
    }
    return lost;
}

static void compare(const mis_stencil *stencil, const double *f, mis_panel_estimate *estimate)
{
    const double unit = estimate->log_mass;
    double half[2] = {0, 0};
    double mass = 0;
    for (size_t n = 0; n < stencil->count; n++) {
        const double term = stencil->weight[n] * f[n];
        half[n >= stencil->split] += term;
        mass += fabs(term);
    }
    const double gap = estimate->log_unit - unit;
    if (unit == -INFINITY || gap > -VANISHING) {
        estimate->log_error = estimate->log_unit + log(fabs(estimate->half[0]));
    } else {
        const double change = fabs(half[0] + half[1] - estimate->half[0] * exp(gap));
        estimate->log_error = unit + log(change + edge_mismatch(stencil, f));
    }
    estimate->log_unit = unit;
    estimate->log_mass = unit + log(mass);
    estimate->half[0] = half[0];
    estimate->half[1] = half[1];
}

mis_status mis_panel_estimator_read(mis_panel_estimator *estimator, const mis_panel *panel,
                                    mis_panel_estimate *estimates, mis_error *error)
{
    const mis_stencil *stencil = estimator->ladder;
    while (stencil->order != panel->order) {
        stencil++;
    }
    const double length = panel->to - panel->from;
    const double log_length = log(length);
    mis_node nodes[MIS_MESH_BATCH];
    double log_factor[MIS_MESH_BATCH];
    const size_t count = stencil->count;
    for (size_t n = 0; n < count; n++) {
        nodes[n] = mis_panel_point(panel, panel->from + length * stencil->at[n]);
        log_factor[n] = nodes[n].log_weight + log_length;
        nodes[n].log_weight = log_factor[n] + stencil->log_weight[n];
    }
    MIS_TRY(sample(estimator, nodes, log_factor, stencil->count, estimates, error));
    for (size_t c = 0; c < estimator->integrands->count; c++) {
        const double *y = estimator->log_abs + c * stencil->count;
        mis_panel_estimate *estimate = &estimates[c];
        compare(stencil, estimator->scaled + c * stencil->count, estimate);
        estimate->log_hidden = hidden_peak(stencil, y);
        estimate->log_beyond = -INFINITY;
        estimate->rising = false;
        if (panel->open != 0) {
            look_beyond(stencil, y, panel->open, estimate);
        }
        if (panel->side != 0 && count > 1) {
            estimate->log_error =
                fmax(estimate->log_error, cut_short(count, nodes, y) - log_length);
        }
    }
    return MIS_OK;
}

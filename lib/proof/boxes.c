/* The second condition: for all positive p with mean 1,
 *
 *     G = sum over mixtures of (spread (w - 1)^2/w - mean sum alpha_k phi_k^2)
 *         - sum over plain squares of l^2
 *         + sum over weighted squares of (l^2 - (l + v_0 (1 - omega))^2/omega)  >=  0,
 *
 * where l is a square's v . phi, without feature 0.
 *
 * G is symmetric, so take p proportional to q, with q_1 = 1, q_(k+1) = r_k q_k and r in the unit
 * cube. G vanishes to second order at r = 1, so put r_k = 1 - tau x_k, where the largest x_k is 1.
 * Each choice of that k is a chart, with tau in its place. With s = sum q_k, s q_N G/tau^2 is
 * smooth on each chart's closed cube, and boxes are halved until it is positive on all of them. */
#include "base/context.h"
#include "proof/inequality.h"
#include "proof/taylor.h"

typedef mis_proof_model model;

/* Multiples of a model that may be added up, in all. It is about a minute's work. */
static const uint64_t work_limit = 16000000000;

/* A box is not halved below this, so that its middle and its ends are exact. */
static const double least_half = 0x1p-30;

typedef struct {
    double middle[MIS_PROOF_AXES];
    double half[MIS_PROOF_AXES];
} box;

typedef struct {
    const mis_proof_inequality *q;
    size_t chart;
    double spreads[MIS_PROOF_MAX_MIXTURES];
    double means[MIS_PROOF_MAX_FEATURES]; /* times alpha_k */
    double *vectors;                      /* each square's v */

    /* On the present box. */
    model ratio[MIS_PROOF_MAX_N][MIS_PROOF_MAX_N];  /* [l][k] is q_k/q_l, for k >= l */
    model change[MIS_PROOF_MAX_N][MIS_PROOF_MAX_N]; /* (q_k/q_l - 1)/tau */
    model gap[MIS_PROOF_MAX_MIXTURES];              /* s (1 - w)/tau */
    model pole[MIS_PROOF_MAX_MIXTURES];             /* N q_N/(s w) */
    model features[MIS_PROOF_MAX_FEATURES];         /* phi/tau */
    model terms[MIS_PROOF_MAX_MIXTURES + MIS_PROOF_MAX_FEATURES];
} evaluator;

static void set_proposals(evaluator *e, const box *b)
{
    const size_t n = e->q->proposal_count;
    const model zero = mis_proof_variable(0, 0, 0);
    const model one = mis_proof_variable(1, 0, 0);
    const model tau = mis_proof_variable(b->middle[e->chart], b->half[e->chart], e->chart);
    for (size_t k = 0; k < n; k++) {
        e->ratio[k][k] = one;
        e->change[k][k] = zero;
    }
    for (size_t k = 0; k + 1 < n; k++) {
        const model x = k == e->chart ? one : mis_proof_variable(b->middle[k], b->half[k], k);
        const model r = mis_proof_add(0, 1, one, -1, mis_proof_multiply(tau, x));
        for (size_t l = 0; l <= k; l++) {
            e->ratio[l][k + 1] = mis_proof_multiply(e->ratio[l][k], r);
            e->change[l][k + 1] =
                mis_proof_add(0, 1, mis_proof_multiply(e->change[l][k], r), -1, x);
        }
    }
}

/* Let l be the first proposal with a share, and W = sum alpha_k q_k/q_l. Then
 * w = N q_l W/s, 1 - w = sum (1 - N alpha_k)(q_k - 1)/s, and phi_k = (q_k/q_l - W)/W. */
static void set_mixture(evaluator *e, size_t m)
{
    const mis_proof_mixture *mixture = &e->q->mixtures[m];
    const size_t n = e->q->proposal_count;
    double shares[MIS_PROOF_MAX_N];
    double shortfalls[MIS_PROOF_MAX_N];
    size_t l = n - 1;
    for (size_t k = n; k-- > 0;) {
        shares[k] = (double)mixture->counts[k] / mixture->total;
        shortfalls[k] = (double)(mixture->total - (int32_t)n * mixture->counts[k]) / mixture->total;
        l = mixture->counts[k] != 0 ? k : l;
    }
    const model inverse = mis_proof_invert(mis_proof_sum(0, n - l, shares + l, e->ratio[l] + l));
    e->pole[m] = mis_proof_multiply(e->ratio[l][n - 1], inverse);
    e->gap[m] = mis_proof_sum(0, n, shortfalls, e->change[0]);
    for (size_t i = mixture->first; i < mixture->end; i++) {
        double weights[MIS_PROOF_MAX_N];
        for (size_t k = l; k < n; k++) {
            const int32_t own = k == e->q->proposal_of[i] ? mixture->total : 0;
            weights[k] = (double)(own - mixture->counts[k]) / mixture->total;
        }
        e->features[i] =
            mis_proof_multiply(mis_proof_sum(0, n - l, weights + l, e->change[l] + l), inverse);
    }
}

/* s q_N G/tau^2. */
static model evaluate(evaluator *e, const box *b)
{
    const mis_proof_inequality *q = e->q;
    const size_t n = q->proposal_count;
    set_proposals(e, b);
    const model s = mis_proof_sum(0, n, (const double[]){1, 1, 1, 1, 1}, e->ratio[0]);
    for (size_t m = 0; m < q->mixture_count; m++) {
        set_mixture(e, m);
        e->terms[m] = mis_proof_multiply(mis_proof_multiply(e->gap[m], e->gap[m]), e->pole[m]);
    }
    model poles = mis_proof_sum(0, q->mixture_count, e->spreads, e->terms); /* with a divisor */
    for (size_t i = 1; i < q->feature_count; i++) {
        e->terms[i] = mis_proof_multiply(e->features[i], e->features[i]);
    }
    model rest = mis_proof_sum(0, q->feature_count - 1, e->means + 1, e->terms + 1);
    for (size_t k = 0; k < q->square_count; k++) {
        const double copies = q->squares[k].copies;
        const double *v = e->vectors + k * q->feature_count;
        const model l = mis_proof_sum(0, q->feature_count - 1, v + 1, e->features + 1);
        const bool plain = q->squares[k].weight == NULL;
        rest = mis_proof_add(0, 1, rest, plain ? copies : -copies, mis_proof_multiply(l, l));
        if (!plain) {
            const size_t m = (size_t)(q->squares[k].weight - q->mixtures);
            const model root = mis_proof_add(0, 1, mis_proof_multiply(s, l), v[0], e->gap[m]);
            const model term = mis_proof_multiply(mis_proof_multiply(root, root), e->pole[m]);
            poles = mis_proof_add(0, 1, poles, -copies, term);
        }
    }
    rest = mis_proof_multiply(rest, mis_proof_multiply(s, e->ratio[0][n - 1]));
    return mis_proof_add(0, 1 / (double)n, poles, -1, rest);
}

/* Any choice is sound. This is the axis that moves the ratios most, the small ones counting more.
 */
static size_t axis_to_halve(const evaluator *e, const box *b)
{
    const double tau = b->middle[e->chart];
    double widths[MIS_PROOF_AXES] = {0};
    for (size_t k = 0; k + 1 < e->q->proposal_count; k++) {
        const double x = k == e->chart ? 1 : b->middle[k];
        const double r = 1 - tau * x;
        widths[k] += k == e->chart ? 0 : b->half[k] * tau / (r + 0.3);
        widths[e->chart] += 0.7 * b->half[e->chart] * x / (r + 0.3);
    }
    size_t axis = 0;
    for (size_t k = 1; k < MIS_PROOF_AXES; k++) {
        axis = widths[k] > widths[axis] ? k : axis;
    }
    return axis;
}

static mis_status check_box(evaluator *e, box b, mis_proof_report *report, mis_error *error)
{
    const mis_proof_inequality *q = e->q;
    const uint64_t cost =
        (q->square_count + 15) * (q->feature_count + 40) + 40 * (q->mixture_count + 10);
    MIS_TRY(mis_cancel_check(error));
    if (++report->box_count > work_limit / cost) {
        return MIS_FAIL(error, MIS_LIMIT, "its inequality at each point takes too long to check");
    }
    const model g = evaluate(e, &b);
    if (mis_proof_is_positive(&g)) {
        return MIS_OK;
    }
    const size_t axis = axis_to_halve(e, &b);
    if (g.c[0] + g.radius < 0 || b.half[axis] < least_half) {
        report->has_point = true;
        for (size_t k = 0; k < MIS_PROOF_AXES; k++) {
            report->point[k] = 1 - b.middle[e->chart] * (k == e->chart ? 1 : b.middle[k]);
        }
        return MIS_FAIL(error, MIS_INVALID, "its inequality at each point is not shown to hold");
    }
    b.half[axis] /= 2;
    box other = b;
    b.middle[axis] -= b.half[axis];
    other.middle[axis] += b.half[axis];
    MIS_TRY(check_box(e, b, report, error));
    return check_box(e, other, report, error);
}

mis_status mis_proof_check_boxes(const mis_proof_inequality *inequality, mis_proof_report *report,
                                 mis_error *error)
{
    const mis_proof_inequality *q = inequality;
    evaluator *e = MIS_NEW(q->arena, evaluator, 1);
    double *vectors = MIS_NEW(q->arena, double, q->square_count * q->feature_count);
    if (q->arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    e->q = q;
    e->vectors = vectors;
    for (size_t m = 0; m < q->mixture_count; m++) {
        const mis_proof_mixture *mixture = &q->mixtures[m];
        e->spreads[m] = mpq_get_d(mixture->spread);
        for (size_t i = mixture->first; i < mixture->end; i++) {
            e->means[i] =
                mpq_get_d(mixture->mean) * mixture->counts[q->proposal_of[i]] / mixture->total;
        }
    }
    for (size_t k = 0; k < q->square_count; k++) {
        for (size_t i = 0; i < q->feature_count; i++) {
            *vectors++ = ldexp((double)q->squares[k].v[i], -MIS_PROOF_UNIT_BITS);
        }
    }
    const box cube = {{0.5, 0.5, 0.5, 0.5}, {0.5, 0.5, 0.5, 0.5}};
    for (e->chart = 0; e->chart + 1 < q->proposal_count; e->chart++) {
        MIS_TRY(check_box(e, cube, report, error));
    }
    return MIS_OK;
}

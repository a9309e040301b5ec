/* The squares are fitted at a few points, the points at which they do worst are added, and so on
 * (Kelley's cutting planes). Simple squares are tried before richer ones. */
#include "study/prove/search.h"

#include "base/context.h"
#include "base/random.h"
#include "proof/claim.h"
#include "study/prove/squares.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    POOL = 2000,
    FIRST_POINTS = 40,
    DESCENTS = 16, /* a round adds at most twice so many points */
    DESCENT_STEPS = 120,
    MOST_ROUNDS = 30
};

/* Each ratio keeps above this, and one of them keeps this far from 1. */
static const double least_ratio = 1e-7;
static const double least_spread = 1e-4;

/* A smaller margin would be lost to rounding, or need too many boxes. */
static const double least_margin = 2e-5;

/* Multiplications in the semidefinite programs. It is about a minute's work. */
static const double work_limit = 2.5e11;

static const mis_prove_level levels[] = {
    {0, false}, {1, false}, {2, false}, {1, true}, {MIS_PROVE_MAX_N, true}};

typedef struct {
    mis_arena *arena;
    const mis_prove_goal *goal;
    mis_prove_attempt *attempt;
    mis_buffer opening; /* the certificate's lines before the mixtures */
    mis_random random;
    double work;
    bool finished; /* proved; or too slow to check, as richer squares would be too */
    mis_prove_squares squares;
    size_t point_count;
    mis_prove_point points[MIS_PROVE_MAX_POINTS];
    mis_prove_point pool[POOL];
} search;

void mis_prove_seal(mis_buffer *certificate)
{
    uint32_t sum = 2166136261U;
    for (size_t k = 0; k < certificate->size; k++) {
        sum = (sum ^ certificate->bytes[k]) * 16777619U;
    }
    mis_buffer_format(certificate, "end %08x\n", sum);
}

static void write_heading(const mis_prove_goal *goal, size_t subset_count, mis_buffer *lines)
{
    mis_buffer_format(lines, "mislab certificate 1\nclaim %s\nN %zu\n", goal->claim,
                      goal->proposal_count);
    if (subset_count > 0) {
        mis_buffer_format(lines, "subsets %zu\n", subset_count);
    }
}

/* A refusal is a reason, and no failure. */
static mis_status take_refusal(mis_arena *arena, mis_status status, const mis_error *refusal,
                               const char *opening, mis_prove_attempt *attempt, mis_error *error)
{
    if (status != MIS_OK && status != MIS_INVALID && status != MIS_LIMIT) {
        return MIS_FAIL(error, status, "%s", refusal->message);
    }
    attempt->reason =
        status == MIS_OK ? NULL : mis_arena_format(arena, "%s%s", opening, refusal->message);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* Seals the lines, clears them, and asks the checker. */
static mis_status submit(mis_arena *arena, mis_buffer *lines, mis_prove_attempt *attempt,
                         mis_error *error)
{
    mis_prove_seal(lines);
    const char *text = mis_arena_take(arena, lines);
    mis_error refusal = {0};
    const mis_status status = mis_proof_check(arena, text, &attempt->report, &refusal);
    attempt->certificate = status == MIS_OK ? text : NULL;
    return take_refusal(arena, status, &refusal, "the best certificate was rejected: ", attempt,
                        error);
}

/* Leaves a reason, and no coefficients, if the checker cannot read the claim, as no search could
 * then succeed. */
static mis_status read_goal(mis_arena *arena, const mis_prove_goal *goal, mis_prove_linear *claim,
                            mis_prove_attempt *attempt, mis_error *error)
{
    *attempt = (mis_prove_attempt){0};
    mis_error refusal = {0};
    const mis_status status = mis_proof_claim_read(arena, goal->claim, goal->proposal_count,
                                                   &(mis_proof_claim){0}, &refusal);
    MIS_TRY(take_refusal(arena, status, &refusal, "", attempt, error));
    return status == MIS_OK
               ? mis_prove_linear_read(arena, goal->claim, goal->proposal_count, claim, error)
               : MIS_OK;
}

mis_status mis_prove_by_theorems(mis_arena *arena, const mis_prove_goal *goal,
                                 mis_prove_attempt *attempt, mis_error *error)
{
    mis_prove_linear claim = {0};
    MIS_TRY(read_goal(arena, goal, &claim, attempt, error));
    if (claim.coefficients == NULL) {
        return MIS_OK;
    }
    mis_buffer lines = {0};
    bool found = false;
    write_heading(goal, 0, &lines);
    mis_status status =
        mis_prove_combine(arena, &claim, goal->proposal_count, &lines, &found, error);
    attempt->reason = "the claim does not follow from the known theorems";
    status = status == MIS_OK && found ? submit(arena, &lines, attempt, error) : status;
    mis_buffer_clear(&lines);
    return status;
}

/* Moves a point off the faces and the centre, where G has only a limit. */
static void confine(size_t count, double *ratios)
{
    size_t least = 0;
    for (size_t k = 0; k < count; k++) {
        ratios[k] = fmin(1, fmax(least_ratio, ratios[k]));
        least = ratios[k] < ratios[least] ? k : least;
    }
    const double spread = 1 - ratios[least];
    for (size_t k = 0; spread < least_spread && k < count; k++) {
        ratios[k] = 1 - least_spread * (k == least ? 1 : spread > 0 ? (1 - ratios[k]) / spread : 0);
    }
}

/* The worst points tend to have equal proposals, or very unequal ones. */
static void draw_point(search *s, mis_prove_point *point)
{
    static const double powers[] = {0.2, 1, 1, 3, 8};
    const size_t count = s->goal->proposal_count - 1;
    const double shrink = mis_random_below(&s->random, 8) == 0 ? 1e-3 : 1;
    for (size_t k = 0; k < count; k++) {
        const double power = powers[mis_random_below(&s->random, MIS_COUNT(powers))];
        const bool equal = count > 1 && mis_random_below(&s->random, 3) == 0;
        point->ratios[k] = equal ? 1 : pow(mis_random_uniform(&s->random), power * shrink);
    }
    confine(count, point->ratios);
}

/* A random local search, on the logarithms of the ratios. */
static void descend(search *s, mis_prove_point *point)
{
    const size_t count = s->goal->proposal_count - 1;
    for (size_t step = 0; step < DESCENT_STEPS; step++) {
        mis_prove_point trial = *point;
        double *ratio = &trial.ratios[step % count];
        const double size = pow(100, -mis_random_uniform(&s->random));
        *ratio *= exp(size * mis_random_normal(&s->random) * (0.5 - log(*ratio)));
        confine(count, trial.ratios);
        trial.margin = mis_prove_squares_margin(&s->squares, trial.ratios);
        *point = trial.margin < point->margin ? trial : *point;
    }
}

static int by_margin(const void *a, const void *b)
{
    const mis_prove_point *first = a;
    const mis_prove_point *second = b;
    return (first->margin > second->margin) - (first->margin < second->margin);
}

static void rank(const search *s, size_t count, mis_prove_point *points)
{
    for (size_t k = 0; k < count && !mis_cancel_requested(); k++) {
        const double margin = mis_prove_squares_margin(&s->squares, points[k].ratios);
        points[k].margin = isnan(margin) ? -HUGE_VAL : margin;
    }
    qsort(points, count, sizeof *points, by_margin);
}

/* The points are in order of margin, so if there is no room it is the slackest that goes. */
static void add_point(search *s, const mis_prove_point *point)
{
    const size_t kept = s->point_count - (s->point_count == MIS_PROVE_MAX_POINTS);
    memmove(s->points + 1, s->points, kept * sizeof *point);
    s->points[0] = *point;
    s->point_count = kept + 1;
}

/* Adds points whose margin is under the one that is wanted, and gives the least margin. */
static double add_worst_points(search *s, double wanted)
{
    rank(s, POOL, s->pool);
    size_t bad = DESCENTS;
    while (bad < POOL && s->pool[bad].margin < wanted) {
        bad++;
    }
    double least = HUGE_VAL;
    for (size_t k = 0; k < DESCENTS && !mis_cancel_requested(); k++) {
        mis_prove_point point = s->pool[k * (bad + 3 * k) / DESCENTS % POOL];
        if (point.margin < wanted) {
            add_point(s, &point);
        }
        descend(s, &point);
        if (point.margin < wanted) {
            add_point(s, &point);
        }
        least = fmin(least, point.margin);
    }
    return least;
}

static mis_status try_level(search *s, mis_error *error)
{
    for (size_t round = 0; round < MOST_ROUNDS && s->work < work_limit; round++) {
        MIS_TRY(mis_prove_squares_fit(&s->squares, s->point_count, s->points, &s->work, error));
        rank(s, s->point_count, s->points);
        const double margin = s->points[0].margin;
        if (margin < least_margin) {
            break;
        }
        if (add_worst_points(s, 0.9 * margin) < margin / 2) {
            continue;
        }
        mis_buffer lines = {0};
        mis_buffer_format(&lines, "%s", mis_buffer_text(&s->opening));
        mis_prove_squares_write(&s->squares, &lines);
        MIS_TRY(submit(s->arena, &lines, s->attempt, error));
        if (!s->attempt->report.has_point) {
            s->finished = s->attempt->report.box_count > 0;
            break;
        }
        mis_prove_point point = {0};
        memcpy(point.ratios, s->attempt->report.point, sizeof point.ratios);
        confine(s->goal->proposal_count - 1, point.ratios);
        point.margin = mis_prove_squares_margin(&s->squares, point.ratios);
        descend(s, &point);
        add_point(s, &point);
    }
    return mis_cancel_check(error);
}

/* Writes the opening lines, and gives the coefficients with 1 as the largest. */
static void open_certificate(search *s, mis_prove_linear *claim, size_t subset_count,
                             double *coefficients)
{
    mpq_ptr c = claim->coefficients;
    write_heading(s->goal, subset_count, &s->opening);
    mis_prove_bound(claim, MIS_PROVE_OPTIMAL, MIS_PROVE_N3, "N3 >= optimal", &s->opening);
    if (subset_count == 0) {
        mis_prove_bound(claim, MIS_PROVE_PDM, MIS_PROVE_N1, "N1 >= pDM", &s->opening);
        mpq_set_ui(c + MIS_PROVE_PDM, 0, 1);
    }
    mpq_t scale;
    mpq_t part;
    mpq_inits(scale, part, NULL);
    for (size_t term = 0; term <= MIS_PROVE_PDM; term++) {
        mpq_abs(part, c + term);
        mpq_set(scale, mpq_cmp(part, scale) > 0 ? part : scale);
    }
    if (mpq_sgn(scale) > 0) {
        mpq_inv(scale, scale);
    }
    for (size_t term = 0; term <= MIS_PROVE_PDM; term++) {
        mpq_mul(part, c + term, scale);
        coefficients[term] = mpq_get_d(part);
    }
    mis_buffer_format(&s->opening, "scale ");
    mis_prove_append_fraction(&s->opening, scale);
    mis_buffer_format(&s->opening, "\n");
    mpq_clears(scale, part, NULL);
}

static mis_status try_levels(search *s, mis_prove_linear *claim, mis_error *error)
{
    const size_t n = s->goal->proposal_count;
    const size_t subset_count =
        mpq_sgn(claim->coefficients + MIS_PROVE_PDM) != 0 ? s->goal->subset_count : 0;
    double coefficients[MIS_PROVE_TERMS] = {0};
    open_certificate(s, claim, subset_count, coefficients);
    mis_random_init(&s->random, 0, n, "prove", 0);
    for (size_t k = 0; k < POOL; k++) {
        draw_point(s, &s->pool[k]);
    }
    for (size_t k = 0; k < FIRST_POINTS; k++) {
        add_point(s, &s->pool[k]);
    }
    s->attempt->reason = "no sum of squares proves the claim with room to spare";
    for (size_t k = 0; k < MIS_COUNT(levels) && !s->finished; k++) {
        mis_prove_expand(coefficients, n, subset_count, levels[k].all, &s->squares.expansion);
        MIS_TRY(mis_prove_squares_init(s->arena, levels[k], &s->squares, error));
        MIS_TRY(try_level(s, error));
    }
    if (s->attempt->certificate == NULL && s->work >= work_limit) {
        s->attempt->reason = "the search for a certificate reached its limit of work";
    }
    return MIS_OK;
}

mis_status mis_prove_by_squares(mis_arena *arena, const mis_prove_goal *goal,
                                mis_prove_attempt *attempt, mis_error *error)
{
    mis_prove_linear claim = {0};
    MIS_TRY(read_goal(arena, goal, &claim, attempt, error));
    if (claim.coefficients == NULL) {
        return MIS_OK;
    }
    if (claim.equality || mpq_sgn(claim.coefficients + MIS_PROVE_POWER) < 0 ||
        mpq_sgn(claim.coefficients + MIS_PROVE_CONSTANT) < 0 || goal->proposal_count == 1) {
        attempt->reason = "the claim does not follow from the known theorems, and sums of squares "
                          "do not apply to it";
        return MIS_OK;
    }
    if (goal->proposal_count > MIS_PROVE_MAX_N) {
        attempt->reason = "the claim does not follow from the known theorems, and sums of squares "
                          "reach only N = 5";
        return MIS_OK;
    }
    search *s = MIS_NEW(arena, search, 1);
    if (s == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    s->arena = arena;
    s->goal = goal;
    s->attempt = attempt;
    const mis_status status = try_levels(s, &claim, error);
    mis_buffer_clear(&s->opening);
    return status;
}

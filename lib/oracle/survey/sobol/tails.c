/* Convergence above three dimensions, where no rule decides it.
 *
 * Enclosures must first bound the integrand on all but the edges of its domain, so that it has no
 * pole inside. On logarithmic axes, tails and poles at the edges all lie toward infinity, and a
 * power of a distance is a straight line in the logarithm. The largest value on each of five
 * growing cubes is then sought by differential evolution (Storn and Price 1997). The integral is
 * taken to converge if those fall steadily, and to diverge if they do not fall along a tube of
 * fixed width. */
#include "formula/analysis/enclosure.h"
#include "formula/symbolic.h"
#include "oracle/survey/sobol/axes.h"
#include "oracle/survey/sobol/sobol.h"

#include <math.h>
#include <string.h>

/* Half the sides of the cubes: the first, and the step. The last is some 1e5 widths out. */
static const double FIRST_RADIUS = 3;
static const double RADIUS_STEP = 2;

/* The logarithm falls steadily if it loses this much in a step, and does not fall if under this. */
static const double STEADY_FALL = 0.2;
static const double NO_FALL = 0.01;

static const double TUBE_WIDTH = 1e-3;

enum {
    CUBES = 5,
    GENERATIONS = 80,
    AXES = MIS_SAMPLED_AXES
};

static const mis_expression *without_steps(mis_builder *builder, const mis_expression *node)
{
    if (node->stepped && node->switches) {
        return mis_build_integer(builder, 1);
    }
    if (!node->switches || node->operation != MIS_OP_MULTIPLY) {
        return node;
    }
    return mis_build_binary(builder, MIS_OP_MULTIPLY, without_steps(builder, node->a),
                            without_steps(builder, node->b));
}

/* The range of |f| on the box. A factor that takes only a few values is left out of a divisor. */
static mis_span sizes_on(mis_arena *scratch, const mis_density *function, bool divides,
                         const mis_interval *box)
{
    mis_builder builder = {.arena = scratch};
    const mis_expression *node = mis_density_expression(&builder, function);
    if (node == NULL) {
        return (mis_span){.lower = mis_wide_of(0), .upper = mis_wide_of(INFINITY)};
    }
    const mis_span values = mis_enclose(divides ? without_steps(&builder, node) : node, box);
    return mis_span_apply(MIS_OP_ABS, &values, &values);
}

/* A mixture keeps away from zero if each member does where it lives, or if one does everywhere. */
static bool is_bounded_inside(mis_arena *scratch, mis_sobol_evaluator *at, mis_mixture_of mixture)
{
    const mis_integrand_set *set = at->monitor.set;
    double corners[2 * AXES];
    mis_interval box[AXES];
    for (size_t k = 0; k < 2 * set->dimension; k++) {
        corners[k] = (k % 2 == 0 ? -1 : 1) * (FIRST_RADIUS + (CUBES - 1) * RADIUS_STEP);
    }
    mis_sobol_evaluator_place(at, &(mis_points){2, set->dimension, 2, corners, NULL});
    for (size_t i = 0; i < set->dimension; i++) {
        const double *ends = at->x.x + i * MIS_BATCH;
        box[i] = (mis_interval){fmin(ends[0], ends[1]), fmax(ends[0], ends[1])};
    }
    const mis_density *factors[] = {set->target, set->g};
    for (size_t k = 0; k < MIS_COUNT(factors); k++) {
        if (factors[k] != NULL &&
            !isfinite(sizes_on(scratch, factors[k], false, box).upper.mantissa)) {
            return false;
        }
    }
    bool each = true;
    for (size_t k = 0; k < mixture.count; k++) {
        const mis_density *q = set->groups.densities[mixture.groups[k]];
        if (sizes_on(scratch, q, false, box).lower.mantissa > 0) {
            return true;
        }
        each &= sizes_on(scratch, q, true, box).lower.mantissa > 0;
    }
    return each;
}

typedef struct {
    mis_sobol_evaluator at;
    size_t dimension;
    mis_random random;
    double radius;
    double points[MIS_BATCH][AXES];
    double values[MIS_BATCH];
    size_t best;
} search;

/* Puts the largest coordinate on the cube's surface, and keeps the others inside. */
static void project(const search *work, double *y)
{
    size_t largest = 0;
    for (size_t i = 1; i < work->dimension; i++) {
        largest = fabs(y[i]) > fabs(y[largest]) ? i : largest;
    }
    for (size_t i = 0; i < work->dimension; i++) {
        y[i] = copysign(i == largest ? work->radius : fmin(fabs(y[i]), work->radius), y[i]);
    }
}

static mis_status evaluate(search *work, double (*points)[AXES], double *values, mis_error *error)
{
    double y[AXES * MIS_BATCH];
    for (size_t n = 0; n < MIS_BATCH; n++) {
        for (size_t i = 0; i < work->dimension; i++) {
            y[i * MIS_BATCH + n] = points[n][i];
        }
    }
    return mis_sobol_evaluate_one(
        &work->at, &(mis_points){MIS_BATCH, work->dimension, MIS_BATCH, y, NULL}, values, error);
}

/* Half of the points go toward the best and along a difference, on linear axes, where a normal's
 * exponent is a quadratic. The others move alone, one coordinate at a time, and so keep apart. */
static void vary(search *work, size_t n, const double *u, double *y)
{
    const size_t d = work->dimension;
    memcpy(y, work->points[n], d * sizeof *y);
    if (n % 2 == 0) {
        const double *best = work->points[work->best];
        const double *a = work->points[2 * (size_t)(u[0] * MIS_BATCH / 2)];
        const double *b = work->points[2 * (size_t)(u[1] * MIS_BATCH / 2)];
        for (size_t i = 0; i < d; i++) {
            const double own = sinh(y[i]);
            y[i] = asinh(own + u[2] * (sinh(best[i]) - own) + u[3] * (sinh(a[i]) - sinh(b[i])));
        }
    } else {
        const size_t i = (size_t)(u[0] * (double)d);
        const double step = (2 * u[1] - 1) * exp(-5 * u[2] * u[2]);
        y[i] = u[3] < 0.5   ? y[i] + step * work->radius
               : u[3] < 0.8 ? asinh(sinh(y[i]) + step * sinh(work->radius))
                            : step;
    }
    project(work, y);
}

/* The first cube starts at random. On the next, each point goes outward in x, either wholly or
 * along its large coordinates alone. */
static void start_cube(search *work, size_t cube)
{
    const double before = work->radius;
    work->radius = FIRST_RADIUS + (double)cube * RADIUS_STEP;
    memmove(work->points[0], work->points[work->best], sizeof work->points[0]);
    memmove(work->points[1], work->points[work->best], sizeof work->points[0]);
    for (size_t n = 0; n < MIS_BATCH; n++) {
        double *y = work->points[n];
        const bool fresh = cube == 0 || (n > 1 && n % 8 < 2);
        for (size_t i = 0; i < work->dimension; i++) {
            if (fresh) {
                const double size = n % 3 == 0 ? 0.1 : sinh(work->radius);
                y[i] = asinh(size * mis_random_normal(&work->random) / 2);
            } else if ((n + n / 2) % 2 == 0 || fabs(y[i]) > before / 2) {
                y[i] = asinh(sinh(y[i]) * exp(RADIUS_STEP));
            }
        }
        project(work, y);
    }
}

static mis_status climb(search *work, mis_error *error)
{
    MIS_TRY(evaluate(work, work->points, work->values, error));
    for (size_t generation = 0; generation < GENERATIONS; generation++) {
        double trials[MIS_BATCH][AXES];
        double values[MIS_BATCH];
        double uniforms[4 * MIS_BATCH];
        mis_random_uniforms(&work->random, MIS_COUNT(uniforms), uniforms);
        for (size_t n = 0; n < MIS_BATCH; n++) {
            vary(work, n, uniforms + 4 * n, trials[n]);
        }
        MIS_TRY(evaluate(work, trials, values, error));
        for (size_t n = 0; n < MIS_BATCH; n++) {
            if (values[n] >= work->values[n]) {
                work->values[n] = values[n];
                memcpy(work->points[n], trials[n], work->dimension * sizeof(double));
            }
            work->best = work->values[n] > work->values[work->best] ? n : work->best;
        }
    }
    return MIS_OK;
}

/* Whether a good share of the best point's neighbours are above a level. */
static mis_status is_wide(search *work, double level, bool *wide, mis_error *error)
{
    double trials[MIS_BATCH][AXES];
    double values[MIS_BATCH];
    for (size_t n = 0; n < MIS_BATCH; n++) {
        mis_random_normals(&work->random, work->dimension, trials[n]);
        for (size_t i = 0; i < work->dimension; i++) {
            trials[n][i] = work->points[work->best][i] + TUBE_WIDTH * trials[n][i];
        }
    }
    MIS_TRY(evaluate(work, trials, values, error));
    size_t above = 0;
    for (size_t n = 0; n < MIS_BATCH; n++) {
        above += values[n] > level;
    }
    *wide = above > MIS_BATCH / 8;
    return MIS_OK;
}

/* Far out u may pass below what a logarithm holds, and count as zero. So a rise that ends in
 * nothing stands. */
static mis_status judge(search *work, mis_truth *truth, mis_error *error)
{
    double tops[CUBES];
    *truth = MIS_UNKNOWN;
    for (size_t k = 0; k < CUBES; k++) {
        start_cube(work, k);
        MIS_TRY(climb(work, error));
        tops[k] = work->values[work->best];
        if (k < 2) {
            continue;
        }
        if (tops[k] == -INFINITY && isfinite(tops[k - 1]) && tops[k - 1] >= tops[k - 2]) {
            break;
        }
        const bool falls =
            !(tops[k] > tops[k - 1] - STEADY_FALL) && !(tops[k - 1] > tops[k - 2] - STEADY_FALL);
        bool rises = tops[k] > tops[k - 1] - NO_FALL && tops[k - 1] > tops[k - 2] - NO_FALL;
        MIS_TRY(rises ? is_wide(work, tops[k - 2] - 1, &rises, error) : MIS_OK);
        *truth = falls ? MIS_YES : rises ? MIS_NO : MIS_UNKNOWN;
    }
    return MIS_OK;
}

static mis_status examine(mis_arena *scratch, const mis_integrand_set *set, uint32_t power,
                          mis_mixture_of mixture, mis_finding *found)
{
    const mis_monitored_integrand integrand = mis_monitored_ratio(power, &mixture);
    mis_sobol_axes axes;
    search *work = MIS_NEW(scratch, search, 1);
    MIS_TRY(work != NULL ? mis_sobol_axes_choose(set, false, &axes, NULL) : MIS_NO_MEMORY);
    axes.logarithmic = true;
    MIS_TRY(mis_sobol_evaluator_open(scratch, set, &axes, &integrand, 1, &work->at, NULL));
    work->dimension = set->dimension;
    mis_random_init(&work->random, 0, power, "tails", 0);
    MIS_TRY(judge(work, &found->truth, NULL));
    if (found->truth == MIS_YES && !is_bounded_inside(scratch, &work->at, mixture)) {
        *found = (mis_finding){.truth = MIS_UNKNOWN, .reason = "at a pole or a zero"};
    }
    return MIS_OK;
}

mis_finding mis_sobol_converges(mis_arena *arena, const mis_integrand_set *set, uint32_t power,
                                mis_mixture_of mixture)
{
    mis_arena scratch = {0};
    mis_finding found = {.reason = "in the tails, or at an edge"};
    if (examine(&scratch, set, power, mixture, &found) != MIS_OK) {
        found.truth = MIS_UNKNOWN;
    }
    arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    found.evidence = "convergence is judged by numerical evidence alone";
    return found;
}

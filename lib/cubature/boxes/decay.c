/* Convergence at poles and in tails, by one test.
 *
 * Take logarithmic coordinates t wherever a coordinate or a level-set function goes to zero or to
 * infinity, and let F be the integrand times the Jacobian. The integral converges if F is bounded
 * and falls at least as exp(-e |t|) for some e > 0. It diverges if F does not fall along some ray.
 * Enclosures decide this at |t| = 1e100, where every bounded factor has gone below rounding and
 * only the orders are left. So a pole diverges however faint it is. */
#include "cubature/boxes/decay.h"

#include "base/context.h"
#include "cubature/boxes/bound.h"
#include "cubature/boxes/polytope.h"
#include "cubature/boxes/root.h"
#include "cubature/boxes/split.h"
#include "formula/symbolic.h"

/* A ray's direction has whole components of at most this size, so that ties between orders such as
 * 1/2 and 1/3 are met exactly. */
static const double DIRECTIONS = 60;
static const double REACH = 60 * 0x1p326;

/* The least rate of decay that counts, and the most that counts as none. */
static const double LEAST_RATE = 1e-9;
static const double NO_RATE = 1e-13;

/* A logarithm below this is a constant, beside LEAST_RATE * REACH. */
static const double CONSTANT = 1e50;

/* A side that is narrower than this, or nearer zero, was cut down about some special place. */
static const double COARSE = 1e-3;

/* A side that stays within this has no end at a pole or in a tail. */
static const double DEEP = 500;

/* For each frame, in boxes. All frames are tried within one budget before any gets the next. The
 * last is for a long search. */
static const size_t BUDGETS[] = {150, 1000, 15000};
static const size_t BOX_WORK =
    500; /* in operations on Taylor models; a longer program gets fewer */

typedef struct {
    mis_arena arena;
    mis_compiled_set compiled;
    mis_box_enclosure enclosure;
    mis_integrand_bound bound;
    size_t count;
    mis_box *boxes;
    size_t work;
    size_t budget;
    bool has_vast_constant; /* one that could pass for a power of x, at a depth that doubles hold */
} decay_search;

/* The parameter of a logarithmic side's end that is further from 0, and 0 for a linear side. */
static double far_end(const mis_box *box, size_t i)
{
    const mis_interval t = box->sides[i].t;
    return !mis_box_uses_side(box, i) || box->sides[i].sign == 0 ? 0
           : -t.lower > t.upper                                  ? t.lower
                                                                 : t.upper;
}

static double depth_of(const mis_box *box)
{
    double depth = 0;
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        depth = mis_greatest(fabs(far_end(box, i)), depth);
    }
    return depth;
}

/* Encloses F exp(rate |t|), where t runs over the measured sides. False if the box is empty. */
static bool enclose(decay_search *search, mis_box *box, double rate)
{
    mis_box_enclosure *enclosure = &search->enclosure;
    search->work += enclosure->program->count + 16;
    if (!mis_box_enclose(box, enclosure)) {
        return false;
    }
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const double tilt =
            enclosure->measured[i] && far_end(box, i) != 0 ? copysign(rate, far_end(box, i)) : 0;
        mis_model *jacobian = &enclosure->jacobian;
        jacobian->range =
            mis_interval_add(jacobian->range, mis_interval_scale(box->sides[i].t, tilt));
        jacobian->centre = mis_interval_add(
            jacobian->centre, mis_interval_point(mis_times(tilt, mis_side_origin(&box->sides[i]))));
        jacobian->slope[i] = mis_interval_add(jacobian->slope[i], mis_interval_point(tilt));
    }
    mis_integrands_bound(&search->compiled, enclosure, 0, 1, &search->bound);
    return true;
}

/* Where u is undefined, the integration says so. */
static bool is_settled(const decay_search *search, const mis_box *box)
{
    const double bound = search->bound.log_integral;
    bool two_ended = false;
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        two_ended |=
            far_end(box, i) != 0 && box->sides[i].t.lower < -DEEP && box->sides[i].t.upper > DEEP;
    }
    return mis_output_model(&search->enclosure, MIS_OUTPUT_U)->undefined ||
           (bound < INFINITY && depth_of(box) < REACH / 4) ||
           (bound < CONSTANT && (!two_ended || bound == -INFINITY));
}

/* A ray from a point: t = start + depth * direction on the sides that have a direction. */
typedef struct {
    mis_box start;
    double direction[MIS_MODEL_PARAMETERS];
    bool generic; /* it starts at no special place, at which a rate might only happen to be small */
} ray;

static mis_side narrow_side(mis_interval within, double x)
{
    const double margin = 1e-13 * fabs(x) + 1e-200;
    return (mis_side){{mis_greatest(x - margin, within.lower), mis_least(x + margin, within.upper)},
                      0};
}

/* Moves a point onto the zeros of the levels that the ray runs into, each along its own axis. */
static bool reach_levels(const mis_box *box, const size_t *pivots, ray *path)
{
    mis_interval axes[MIS_BOX_AXES];
    double x[MIS_BOX_AXES] = {0};
    mis_box_axes(box, axes);
    for (size_t k = 0; k < box->dimension; k++) {
        const mis_side *side = &path->start.sides[k];
        x[k] = mis_side_value(side, side->t.lower + path->direction[k] * REACH);
    }
    for (size_t sweep = 0; sweep < box->dimension * box->dimension; sweep++) {
        for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
            const mis_level *level = path->start.levels[i];
            const size_t k = pivots[i];
            if (level == NULL) {
                continue;
            }
            const int8_t direction = mis_level_enclose(level, axes).gradient[k].lower > 0 ? 1 : -1;
            x[k] = mis_interval_clamp(mis_level_solve(level, 0, x, k, axes[k], direction), axes[k]);
            /* Beside a face, only a level of this axis alone shows which side the ray is on. */
            const mis_interval all = {-INFINITY, INFINITY};
            path->start.sides[k] = narrow_side(level->axes == 1U << k ? axes[k] : all, x[k]);
            if (path->direction[i] > 0 || path->direction[k] != 0 ||
                (sweep + 1 == box->dimension * box->dimension &&
                 mis_level_tangent(level, x, k).value != 0)) {
                return false;
            }
        }
    }
    return true;
}

static bool is_coarse(const mis_side *side)
{
    const double width = mis_interval_width(side->t);
    return side->sign == 0 ? width > COARSE * mis_greatest(mis_interval_magnitude(side->t), 1)
                           : width > COARSE && fabs(mis_side_origin(side)) < -log(COARSE);
}

/* The ray through the far corner of the box that was last enclosed, from a point of no special
 * place. False if there is none that is known to lie in the domain. */
static bool aim(const decay_search *search, const mis_box *box, ray *path)
{
    const mis_box_enclosure *enclosure = &search->enclosure;
    const double depth = depth_of(box);
    *path = (ray){.start = *box, .generic = true};
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        mis_side *side = &path->start.sides[i];
        const double share = 0.3 + 0.4 * fmod(0.618034 * (double)(i + 1), 1);
        const double near = mis_side_origin(side);
        path->direction[i] = round(DIRECTIONS * far_end(box, i) / depth);
        side->t = mis_interval_point(path->direction[i] != 0 ? share
                                     : mis_side_is_wide(side)
                                         ? near + copysign(share, far_end(box, i))
                                         : side->t.lower + share * mis_interval_width(side->t));
    }
    for (size_t k = 0; k < box->dimension; k++) {
        path->generic &=
            !enclosure->measured[k] || path->direction[k] != 0 || is_coarse(&box->sides[k]);
    }
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        if (!enclosure->measured[i] || path->direction[i] == 0) {
            path->start.levels[i] = NULL;
        }
    }
    return depth > DEEP && reach_levels(box, enclosure->pivots, path);
}

/* A lower bound on log F at a point of a ray. */
static double least_along(decay_search *search, const ray *path, double depth)
{
    mis_box point = path->start;
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        const double shift = path->direction[i] * depth / DIRECTIONS;
        point.sides[i].t = mis_interval_add(point.sides[i].t, mis_interval_point(shift));
        point.cuts[i][0] = point.cuts[i][1] = true;
    }
    return enclose(search, &point, 0) && !search->enclosure.levels_switch ? search->bound.log_least
                                                                          : -INFINITY;
}

/* Where the orders tie, a factor such as 1/log(x)^2 decides. It shows between two lesser depths:
 * the integral along the ray diverges if F falls no faster than 1/|t|. Where terms of one order
 * compete in an exponent, as in exp(2 x^2 - x^2), their constants decide. These show only at a
 * depth that doubles hold, at which log F must be far past every constant, and still rising. */
static bool diverges_along(decay_search *search, const ray *path)
{
    static const double NEAR = 60 * 0x1p14;
    static const double FAR = 60 * 0x1p24;
    static const double PLAIN = 300;
    const double at_reach = least_along(search, path, REACH);
    if (at_reach == -INFINITY) {
        const double before =
            search->has_vast_constant ? -INFINITY : least_along(search, path, 0.8 * PLAIN);
        return before > CONSTANT && least_along(search, path, PLAIN) >= before;
    }
    if (!(fabs(at_reach) < NO_RATE * REACH)) {
        return at_reach > 0;
    }
    const double near = least_along(search, path, NEAR);
    const double far = least_along(search, path, FAR);
    return path->generic && isfinite(near) && far > near - log(FAR / NEAR) * (1 + 1e-5);
}

static const char *describe(mis_arena *arena, const mis_frame *frame, const ray *path)
{
    double z[MIS_BOX_AXES] = {0};
    double x[MIS_BOX_AXES] = {0};
    for (size_t k = 0; k < frame->dimension; k++) {
        const mis_side *side = &path->start.sides[k];
        if (path->direction[k] > 0) {
            return "in the tails";
        }
        z[k] = path->direction[k] < 0 ? 0
                                      : mis_side_value(side, side->t.lower / 2 + side->t.upper / 2);
        z[k] = fabs(z[k]) < 1e-150 ? 0 : z[k];
    }
    mis_frame_point(frame, z, x);
    return mis_arena_format(arena, "at a pole or a zero, at %s",
                            mis_place_name(arena, frame->dimension, x));
}

static void push(decay_search *search, const mis_box *box)
{
    mis_box *grown = MIS_GROW(&search->arena, mis_box, search->boxes, search->count);
    if (grown != NULL) {
        grown[search->count++] = *box;
        search->boxes = grown;
    }
}

static mis_finding search_boxes(mis_arena *arena, decay_search *search)
{
    mis_finding found = {.truth = MIS_YES};
    for (size_t next = 0; next < search->count; next++) {
        mis_box box = search->boxes[next];
        mis_box parts[2];
        ray path;
        if (!mis_box_contract(&box) || !enclose(search, &box, LEAST_RATE) ||
            is_settled(search, &box)) {
            continue;
        }
        const bool cut = mis_box_split(&search->arena, &box, &search->enclosure,
                                       &search->bound.weighed, REACH, parts);
        if (aim(search, &box, &path) && diverges_along(search, &path)) {
            return (mis_finding){.truth = MIS_NO,
                                 .reason = describe(arena, &search->compiled.frame, &path)};
        }
        const bool spent = search->work > BOX_WORK * BUDGETS[MIS_COUNT(BUDGETS) - 1] ||
                           search->count > search->budget || mis_cancel_requested();
        if (!cut || spent) {
            found = (mis_finding){.truth = MIS_UNKNOWN, .reason = "at a pole, or in the tails"};
        }
        if (spent) {
            break;
        }
        for (size_t k = 0; k < 2 && cut; k++) {
            push(search, &parts[k]);
        }
    }
    return found;
}

static bool has_vast_constant(const mis_program *program)
{
    bool vast = false;
    for (const mis_instruction *user = program->instructions;
         user < program->instructions + program->count; user++) {
        const bool scales = user->operation == MIS_OP_CONSTANT && user->constant.mantissa != 0;
        vast |= scales && fabs(mis_wide_log(user->constant)) > log(CONSTANT) / 2;
    }
    return vast;
}

typedef struct {
    mis_arena *arena;
    const mis_integrand_set *set;
    mis_monitored_integrand integrand;
    size_t budget;
    bool enclosed;
    bool loops; /* over the rows of a table, which makes a long search too slow */
} question;

static mis_finding search_frame(question *asked, const mis_frame *frame)
{
    mis_finding found = {.truth = MIS_UNKNOWN, .reason = "at a pole, or in the tails"};
    decay_search search = {.budget = asked->budget};
    if (mis_integrand_set_compile(&search.arena, asked->set, frame, &asked->integrand, 1,
                                  &search.compiled, NULL) == MIS_OK &&
        mis_box_enclosure_open(&search.arena, search.compiled.bounds, &search.enclosure)) {
        mis_box boxes[MIS_COVERING_BOXES];
        const size_t count = mis_boxes_cover(frame->dimension, frame->domain, REACH, boxes);
        for (size_t k = 0; k < count; k++) {
            push(&search, &boxes[k]);
        }
        search.has_vast_constant = has_vast_constant(search.compiled.bounds);
        found = search_boxes(asked->arena, &search);
        asked->enclosed = true;
        asked->loops = search.compiled.bounds->row_work > 0;
    }
    asked->arena->failed |= search.arena.failed;
    mis_arena_clear(&search.arena);
    return found;
}

/* u, or u^p / q^(p-1) for the first proposal of the mixture. Null for a callback. */
static const mis_expression *leading_term(mis_builder *builder, const question *asked, bool divided)
{
    const mis_integrand_set *set = asked->set;
    const mis_density *factors[] = {
        set->target, set->g,
        divided ? set->groups.densities[asked->integrand.mixtures->groups[0]] : NULL};
    const long power = divided ? (long)asked->integrand.power : 1;
    const mis_expression *term = mis_build_integer(builder, 1);
    for (size_t k = 0; k < MIS_COUNT(factors) && term != NULL; k++) {
        const mis_expression *factor =
            factors[k] != NULL ? mis_density_expression(builder, factors[k]) : NULL;
        if (factors[k] != NULL) {
            const mis_expression *exponent = mis_build_integer(builder, k < 2 ? power : 1 - power);
            term = factor != NULL
                       ? mis_build_binary(builder, MIS_OP_MULTIPLY, term,
                                          mis_build_binary(builder, MIS_OP_POWER, factor, exponent))
                       : NULL;
        }
    }
    return term;
}

/* A finding in any frame holds. The frames are tried in the order of how often they serve. */
static mis_finding search_frames(mis_builder *builder, question *asked)
{
    const mis_frame plain = mis_frame_identity(builder, asked->set);
    mis_frame frames[3] = {mis_frame_at_corner(builder, asked->set), plain, plain};
    size_t count = 1;
    for (size_t divided = 0; divided < (asked->integrand.power > 1 ? 2U : 1U); divided++) {
        const mis_expression *term = leading_term(builder, asked, divided > 0);
        const mis_ridges ridges =
            term != NULL ? mis_frame_straighten(builder, term, MIS_RIDGES_CURVED, &frames[count])
                         : MIS_RIDGES_NONE;
        if (ridges == MIS_RIDGES_CURVED && divided == 0) {
            frames[0] = frames[1];
            frames[1] = plain;
        }
        count += ridges != MIS_RIDGES_NONE;
    }
    mis_finding found = search_frame(asked, &frames[0]);
    for (size_t k = 1; k < count && found.truth == MIS_UNKNOWN && asked->enclosed; k++) {
        found = search_frame(asked, &frames[k]);
    }
    if (found.truth != MIS_UNKNOWN || !asked->enclosed) {
        return found;
    }
    bool bounded = true;
    for (size_t k = 0; k < plain.dimension; k++) {
        bounded &= mis_interval_width(plain.domain[k]) < INFINITY;
    }
    const size_t parts = bounded ? (size_t)1 << plain.dimension : 2 * plain.dimension;
    found = (mis_finding){.truth = MIS_YES};
    for (size_t k = 0; k < parts && found.truth == MIS_YES; k++) {
        const mis_frame part = bounded ? mis_frame_orthant(builder, &plain, k)
                                       : mis_frame_pyramid(builder, plain.dimension, k);
        found = search_frame(asked, &part);
    }
    return found;
}

mis_finding mis_boxes_converge(mis_arena *arena, const mis_integrand_set *set, uint32_t power,
                               mis_mixture_of mixture, bool briefly)
{
    mis_arena scratch = {0};
    question asked = {arena, set, mis_monitored_ratio(power, &mixture), 0, true, false};
    mis_finding found = {.truth = MIS_UNKNOWN};
    for (size_t k = 0; k < MIS_COUNT(BUDGETS) && found.truth == MIS_UNKNOWN && asked.enclosed;
         k++) {
        if (k + 1 == MIS_COUNT(BUDGETS) && (briefly || asked.loops)) {
            break;
        }
        asked.budget = BUDGETS[k];
        asked.enclosed = false;
        found = search_frames(&(mis_builder){.arena = &scratch}, &asked);
    }
    arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return found;
}

#include "oracle/survey/structure/outline.h"

#include "oracle/survey/structure/gaussian.h"
#include "oracle/survey/structure/island.h"
#include "oracle/survey/structure/polynomial.h"

#include <math.h>

enum {
    ORDER = MIS_SCENE_AXES + 1,
    MAX_PLANES = 24,
    MAX_KINKS = 3 /* in one boundary that is taken apart */
};

/* One boundary h = 0. For a quadratic, h at its extreme over the later axes is v . form v, with
 * v = (1, x_1, ..., x_axis). For any other, `extent` holds one side of it, or `island` a part. */
struct mis_outline {
    size_t axis;
    bool quadratic;
    bool pole; /* the formula may be unbounded on it */
    double form[ORDER][ORDER];
    mis_interval extent;
    mis_landmark island;
    const mis_outline *next;
};

typedef struct {
    mis_builder builder;
    size_t dimension;
    size_t axis;
    const mis_outline *found;
    size_t divisors; /* how many the current node lies in */
    size_t plane_count;
    double planes[MAX_PLANES][ORDER]; /* each gives the last coordinate from 1 and the others */
} tracer;

static void keep(tracer *work, mis_outline outline)
{
    mis_outline *kept = MIS_NEW(work->builder.arena, mis_outline, 1);
    if (kept != NULL) {
        *kept = outline;
        kept->axis = work->axis;
        kept->next = work->found;
        work->found = kept;
    }
}

/* Each later axis is eliminated by a Schur complement. */
static void trace_quadric(tracer *work, const mis_expression *h, bool pole)
{
    const size_t d = work->dimension;
    mis_factor factor = {.power = 1};
    mis_quadratic q;
    if (mis_symbolic_create(work->builder.arena, mis_build_unary(&work->builder, MIS_OP_EXP, h), d,
                            false, &factor.function, NULL) != MIS_OK ||
        !mis_factor_is_gaussian(&factor) ||
        !mis_quadratic_of(work->builder.arena, &(mis_block){0, d, 1, &factor}, NULL, false, &q)) {
        return;
    }
    mis_outline outline = {.quadratic = true, .pole = pole, .form = {{q.constant}}};
    for (size_t i = 0; i < d; i++) {
        outline.form[0][i + 1] = outline.form[i + 1][0] = q.linear[i] / 2;
        for (size_t j = 0; j < d; j++) {
            outline.form[i + 1][j + 1] = -q.precision[i * d + j] / 2;
        }
    }
    for (size_t k = d; k > work->axis + 1; k--) {
        for (size_t i = 0; i < k; i++) {
            if (outline.form[k][k] == 0 && outline.form[i][k] != 0) {
                return; /* h is linear in this axis, so the boundary never turns back */
            }
            for (size_t j = 0; j < k && outline.form[i][k] != 0; j++) {
                outline.form[i][j] -= outline.form[i][k] * outline.form[k][j] / outline.form[k][k];
            }
        }
    }
    keep(work, outline);
}

static void trace_sides(tracer *work, const mis_expression *h)
{
    const mis_expression *sides[] = {h, mis_build_unary(&work->builder, MIS_OP_NEGATE, h)};
    for (size_t k = 0; k < MIS_COUNT(sides); k++) {
        const mis_density *inside = NULL;
        if (mis_symbolic_create(work->builder.arena,
                                mis_build_unary(&work->builder, MIS_OP_POSITIVE, sides[k]),
                                work->dimension, false, &inside, NULL) == MIS_OK) {
            keep(work, (mis_outline){.extent = mis_density_support(inside, work->axis)});
        }
    }
    mis_arena scratch = {0};
    mis_landmarks islands = {.arena = &scratch};
    mis_island_landmarks(h, work->dimension, work->axis, &islands);
    for (size_t k = 0; k < islands.count; k++) {
        keep(work, (mis_outline){.island = islands.items[k]});
    }
    work->builder.arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
}

/* Straight boundaries enclose an island between their corners. */
static void trace_plane(tracer *work, const mis_expression *h)
{
    const size_t last = work->dimension - 1;
    const double origin[MIS_SCENE_AXES] = {0};
    double form[ORDER] = {mis_wide_to_double(mis_expression_value(h, origin))};
    mis_tree_gradient(h, 1, form + 1);
    if (work->axis + 1 != last || form[last + 1] == 0 || work->plane_count == MAX_PLANES) {
        return;
    }
    double *plane = work->planes[work->plane_count];
    for (size_t i = 0; i <= last; i++) {
        plane[i] = -form[i] / form[last + 1];
    }
    for (size_t k = 0; k < work->plane_count; k++) {
        mis_outline corner = {.quadratic = true, .form = {{plane[0] - work->planes[k][0]}}};
        for (size_t i = 1; i <= last; i++) {
            corner.form[0][i] = corner.form[i][0] = (plane[i] - work->planes[k][i]) / 2;
        }
        keep(work, corner);
    }
    work->plane_count++;
}

static size_t count_kinks(const mis_expression *node)
{
    if (node == NULL || !node->switches) {
        return 0;
    }
    const bool kink = node->operation == MIS_OP_ABS || node->operation == MIS_OP_MAX;
    return kink + count_kinks(node->a) + count_kinks(node->b);
}

/* One smooth piece of the node: each abs and max takes the branch that the next bit names. */
static const mis_expression *piece_of(mis_builder *builder, const mis_expression *node,
                                      size_t *bits)
{
    if (!node->switches) {
        return node;
    }
    const mis_expression *a = piece_of(builder, node->a, bits);
    const mis_expression *b = node->b != NULL ? piece_of(builder, node->b, bits) : NULL;
    if (node->operation != MIS_OP_ABS && node->operation != MIS_OP_MAX) {
        return b != NULL ? mis_build_binary(builder, node->operation, a, b)
                         : mis_build_unary(builder, node->operation, a);
    }
    const bool first = *bits % 2 == 0;
    *bits /= 2;
    if (first) {
        return a;
    }
    return b != NULL ? b : mis_build_unary(builder, MIS_OP_NEGATE, a);
}

/* A strip or a diamond, written with abs, has the corners of its straight pieces. */
static void trace_boundary(tracer *work, const mis_expression *h)
{
    const size_t kinks = count_kinks(h);
    for (size_t k = 0; kinks <= MAX_KINKS && k < (size_t)1 << kinks; k++) {
        const mis_expression *piece = piece_of(&work->builder, h, &(size_t){k});
        const double degree = mis_tree_degree(piece);
        if (degree == 1) {
            trace_plane(work, piece);
        } else if (degree == 2) {
            trace_quadric(work, piece, false);
        }
    }
    if (mis_tree_degree(h) > 2 && mis_expression_uses(h, work->axis)) {
        trace_sides(work, h);
    }
}

static void trace(tracer *work, const mis_expression *node)
{
    if (node == NULL || node->end_axis <= work->axis + 1) {
        return;
    }
    const mis_operation operation = node->operation;
    const bool soft =
        (operation == MIS_OP_TANH || operation == MIS_OP_ERF) && mis_tree_degree(node->a) > 1;
    if (soft || mis_operation_compares(operation) || operation == MIS_OP_ABS ||
        operation == MIS_OP_MAX) {
        const mis_expression *h = operation == MIS_OP_MAX
                                      ? mis_build_difference(&work->builder, node->a, node->b)
                                      : node->a;
        trace_boundary(work, h);
    }
    const double power = operation == MIS_OP_POWER ? mis_expression_power(node) : 0;
    const bool pole = operation == MIS_OP_DIVIDE || operation == MIS_OP_LOG || power < 0;
    const mis_expression *base = operation == MIS_OP_DIVIDE ? node->b : node->a;
    if ((pole || power != floor(power)) && mis_tree_degree(base) == 2) {
        trace_quadric(work, base, pole || work->divisors > 0);
    }
    trace(work, node->a);
    work->divisors += operation == MIS_OP_DIVIDE;
    trace(work, node->b);
    work->divisors -= operation == MIS_OP_DIVIDE;
}

const mis_outline *mis_outline_find(mis_arena *arena, const mis_density *function, size_t axis)
{
    const mis_symbolic *formula = mis_symbolic_of(function);
    tracer work = {.builder.arena = arena, .dimension = function->dimension, .axis = axis};
    trace(&work, formula != NULL ? formula->root : NULL);
    return work.found;
}

/* An inner integral starts like a square root where its line first touches the boundary. */
static void add_tangents(const mis_outline *outline, const double *x, mis_landmarks *list)
{
    const size_t k = outline->axis + 1;
    const double a = outline->form[k][k];
    double b = 0;
    double c = 0;
    for (size_t i = 0; i < k; i++) {
        const double v = i > 0 ? x[i - 1] : 1;
        b += outline->form[k][i] * v;
        for (size_t j = 0; j < k; j++) {
            c += outline->form[i][j] * v * (j > 0 ? x[j - 1] : 1);
        }
    }
    const mis_landmark_kind kind = outline->pole ? MIS_LANDMARK_SINGULAR : MIS_LANDMARK_BREAK;
    const double discriminant = b * b - a * c;
    if (fabs(discriminant) <= 1e-14 * b * b) {
        mis_landmarks_add(list, kind, -b / a, 0);
    } else if (discriminant > 0) {
        const double root = -b - copysign(sqrt(discriminant), b);
        mis_landmarks_add(list, kind, root / a, 0);
        mis_landmarks_add(list, kind, c / root, 0);
    }
}

void mis_outline_landmarks(const mis_outline *outline, const double *x, mis_landmarks *list)
{
    for (; outline != NULL; outline = outline->next) {
        if (outline->quadratic) {
            add_tangents(outline, x, list);
        } else if (outline->island.width > 0) {
            mis_landmarks_add(list, MIS_LANDMARK_PEAK, outline->island.at, outline->island.width);
        } else {
            mis_landmarks_add(list, MIS_LANDMARK_BREAK, outline->extent.lower, 0);
            mis_landmarks_add(list, MIS_LANDMARK_BREAK, outline->extent.upper, 0);
        }
    }
}

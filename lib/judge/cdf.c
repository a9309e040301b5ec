#include "judge/cdf.h"

#include "base/context.h"
#include "quad/mesh.h"

#include <math.h>

enum {
    MOST_HALVINGS = 60,
    MOST_WHOLE_NUMBERS = 1 << 22 /* in a sum */
};

static const double bin_mass = 1.0 / (MIS_CDF_BINS - 1);

/* Edges whose probabilities are worse than this are of no use. */
static const double worst_error = 1e-4;

typedef struct {
    mis_integrands base;
    const mis_density *density;
    mis_rules rules;
    mis_landmarks landmarks;
    mis_cdf *cdf;
    double total; /* the mass that the walk has passed */
} walk;

static void evaluate_nodes(const mis_density *density, const mis_node *nodes, size_t count,
                           double *log_density, int8_t *sign)
{
    double x[MIS_MESH_BATCH];
    mis_anchored anchored[MIS_MESH_BATCH];
    for (size_t n = 0; n < count; n++) {
        x[n] = nodes[n].x;
        anchored[n] = (mis_anchored){nodes[n].anchor, nodes[n].offset};
    }
    const mis_points points = {
        .count = count, .dimension = 1, .stride = count, .x = x, .anchored = anchored};
    mis_density_evaluate(density, &points, log_density, sign);
}

static mis_status evaluate(mis_integrands *self, const mis_node *nodes, size_t count,
                           double *log_abs, int8_t *sign, mis_error *error)
{
    (void)error;
    evaluate_nodes(((const walk *)self)->density, nodes, count, log_abs, sign);
    return MIS_OK;
}

static double mass_of(const walk *self, const mis_panel *panel)
{
    mis_node nodes[MIS_RULE_ORDERS];
    double log_density[MIS_RULE_ORDERS];
    mis_panel_nodes(panel, &self->rules, nodes);
    evaluate_nodes(self->density, nodes, panel->order, log_density, NULL);
    double mass = 0;
    for (size_t n = 0; n < panel->order; n++) {
        mass += isfinite(log_density[n]) ? exp(log_density[n] + nodes[n].log_weight) : 0;
    }
    return mass;
}

/* Halves the panel until its pieces are small, and sets an edge whenever a bin is full. */
static void pass(walk *self, const mis_panel *panel, double mass, size_t halvings)
{
    mis_cdf *cdf = self->cdf;
    if (mass > bin_mass && halvings < MOST_HALVINGS) {
        const mis_panel left = mis_panel_piece(panel, 0, 2);
        const mis_panel right = mis_panel_piece(panel, 1, 2);
        const double left_mass = mass_of(self, &left);
        const double right_mass = mass_of(self, &right);
        cdf->error += fabs(left_mass + right_mass - mass);
        if (cdf->error <= worst_error) {
            pass(self, &left, left_mass, halvings + 1);
            pass(self, &right, right_mass, halvings + 1);
        }
        return;
    }
    self->total += mass;
    if (self->total >= (double)(cdf->count + 1) * bin_mass && self->total < 1 - bin_mass / 2) {
        const mis_node end = mis_panel_point(panel, panel->to);
        cdf->x[cdf->count] = end.x;
        cdf->edges[cdf->count] = end.offset.sign != 0 ? (mis_anchored){end.anchor, end.offset}
                                                      : (mis_anchored){.anchor = end.x};
        cdf->below[cdf->count++] = self->total;
    }
}

static mis_status adapt(mis_arena *arena, mis_mesh *mesh, walk *self, mis_error *error)
{
    static const mis_mark_kind kinds[] = {[MIS_LANDMARK_PEAK] = MIS_MARK_PEAK,
                                          [MIS_LANDMARK_BREAK] = MIS_MARK_BREAK,
                                          [MIS_LANDMARK_SINGULAR] = MIS_MARK_SINGULAR};
    mis_landmarks landmarks = {.arena = arena};
    mis_density_landmarks(self->density, 0, &landmarks);
    self->landmarks = landmarks;
    mis_mark *marks = MIS_NEW(arena, mis_mark, landmarks.count);
    if (mesh == NULL || arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < landmarks.count; k++) {
        const mis_landmark *landmark = &landmarks.items[k];
        marks[k] = (mis_mark){kinds[landmark->kind], landmark->at, landmark->width};
    }
    const mis_interval support = mis_density_support(self->density, 0);
    const mis_stretch range = {support.lower, support.upper, marks, landmarks.count};
    const mis_mesh_options options = {.tolerance = 1e-8, .brief = true};
    return mis_mesh_adapt(mesh, &range, &self->base, &options, error);
}

static void find_poles(const mis_landmarks *landmarks, mis_cdf *cdf)
{
    for (size_t edge = 0; edge < cdf->count; edge++) {
        cdf->to_pole[edge] = INFINITY;
        for (size_t k = 0; k < landmarks->count; k++) {
            if (landmarks->items[k].kind == MIS_LANDMARK_SINGULAR) {
                cdf->to_pole[edge] =
                    fmin(cdf->to_pole[edge], fabs(cdf->x[edge] - landmarks->items[k].at));
            }
        }
    }
}

static void close_edges(mis_cdf *cdf)
{
    cdf->count = cdf->error <= worst_error ? cdf->count : 0;
    for (size_t k = cdf->count; k < MIS_CDF_BINS; k++) {
        cdf->x[k] = INFINITY;
    }
}

/* The sum starts well below some draws, and its total shows whether anything lay before that. */
static double first_whole_number(const mis_density *density)
{
    const double lower = ceil(mis_density_support(density, 0).lower);
    if (!density->can_sample) {
        return fmax(lower, -MOST_WHOLE_NUMBERS / 2.0);
    }
    double x[MIS_BATCH];
    mis_anchored anchored[MIS_BATCH];
    mis_random random;
    mis_random_init(&random, 0, density->key, "cdf", 0);
    mis_density_sample(density, &random, &(mis_points){MIS_BATCH, 1, MIS_BATCH, x, anchored});
    mis_interval range = {INFINITY, -INFINITY};
    for (size_t n = 0; n < MIS_BATCH; n++) {
        range = (mis_interval){fmin(range.lower, x[n]), fmax(range.upper, x[n])};
    }
    return fmax(lower, range.lower - 8 * (range.upper - range.lower + MIS_BATCH));
}

mis_status mis_cdf_make_whole(const mis_density *density, mis_cdf *cdf, mis_error *error)
{
    static const double negligible = 1e-10;
    *cdf = (mis_cdf){.whole = true};
    const double first = first_whole_number(density);
    double total = 0;
    for (size_t done = 0; done < MOST_WHOLE_NUMBERS && total < 1 - negligible; done += MIS_BATCH) {
        MIS_TRY(mis_cancel_check(error));
        double x[MIS_BATCH];
        double log_mass[MIS_BATCH];
        for (size_t n = 0; n < MIS_BATCH; n++) {
            x[n] = first + (double)(done + n);
        }
        mis_density_evaluate(density, &(mis_points){MIS_BATCH, 1, MIS_BATCH, x, NULL}, log_mass,
                             NULL);
        for (size_t n = 0; n < MIS_BATCH; n++) {
            /* A likely number gets a cell to itself, however unlikely its neighbours are. */
            const double mass = exp(log_mass[n]);
            const double open = total - (cdf->count > 0 ? cdf->below[cdf->count - 1] : 0);
            if (mass > 0 && open > negligible && open + mass >= 2 * bin_mass &&
                cdf->count + 1 < MIS_CDF_BINS) {
                cdf->edges[cdf->count].anchor = cdf->x[cdf->count] = x[n] - 0.5;
                cdf->below[cdf->count++] = total;
            }
            total += mass;
        }
    }
    /* If nothing lies before the first number, what the sum lacks lies beyond its last. */
    const bool from_start = first <= ceil(mis_density_support(density, 0).lower);
    cdf->error = negligible + (from_start ? fmax(total - 1, 0) : fabs(total - 1));
    close_edges(cdf);
    return MIS_OK;
}

mis_status mis_cdf_make(const mis_density *density, mis_cdf *cdf, mis_error *error)
{
    *cdf = (mis_cdf){0};
    walk self = {.base = {.count = 1, .evaluate = evaluate}, .density = density, .cdf = cdf};
    mis_rules_load(&self.rules);
    mis_arena arena = {0};
    mis_mesh *mesh = mis_mesh_create();
    const mis_status status = adapt(&arena, mesh, &self, error);
    if (status == MIS_OK) {
        for (size_t k = 0; k < mis_mesh_panel_count(mesh); k++) {
            const double mass = mis_number_to_double(mis_mesh_panel_value(mesh, k, 0));
            pass(&self, mis_mesh_panel(mesh, k), mass, 0);
        }
        cdf->error += exp(mis_mesh_integral(mesh, 0).log_error) + fabs(self.total - 1);
        find_poles(&self.landmarks, cdf);
    }
    close_edges(cdf);
    mis_mesh_free(mesh);
    mis_arena_clear(&arena);
    return status;
}

static bool is_above(const mis_points *points, size_t axis, size_t n, const mis_anchored *edge)
{
    return mis_number_compare(mis_points_distance(points, axis, n, edge->anchor), edge->offset) > 0;
}

/* Rounding keeps order, so the anchors matter only where the rounded coordinates tie. */
size_t mis_cdf_bin(const mis_cdf *cdf, const mis_points *points, size_t axis, size_t n)
{
    const double x = points->x[axis * points->stride + n];
    size_t bin = 0;
    for (size_t step = MIS_CDF_BINS / 2; step > 0; step /= 2) {
        bin += step * (size_t)(cdf->x[bin + step - 1] < x);
    }
    while (bin < cdf->count && cdf->x[bin] == x && is_above(points, axis, n, &cdf->edges[bin])) {
        bin++;
    }
    return bin;
}

/* The density at an edge is taken to be at most four times its mean over a bin beside it. An outer
 * bin has no width of its own, and borrows its neighbour's. */
double mis_cdf_near(const mis_cdf *cdf, size_t edge, double distance)
{
    const double at = cdf->x[edge];
    if (!isfinite(at) || cdf->count < 2) {
        return 1;
    }
    double mass = 0;
    for (size_t bin = 0; bin <= cdf->count; bin++) {
        const bool first = bin == 0;
        const bool last = bin == cdf->count;
        if ((first || cdf->x[bin - 1] <= at + distance) && cdf->x[bin] >= at - distance) {
            const size_t inner = first ? 1 : last ? bin - 1 : bin;
            const double width = cdf->x[inner] - cdf->x[inner - 1];
            const double whole = (last ? 1 : cdf->below[bin]) - (first ? 0 : cdf->below[bin - 1]);
            mass += whole * fmin(1, 4 * distance / width);
        }
    }
    return mass;
}

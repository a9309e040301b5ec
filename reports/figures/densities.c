/* The picture of a case: its target and its proposals. */
#include "reports/figures/figures.h"

#include "problem/domain.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

enum {
    SHOWN_PROPOSALS = 12,
    FRAME_SAMPLES = 200,
    LINE_POINTS = 300,
    LANDMARK_POINTS = 300 /* the most that are added around peaks and jumps */
};

typedef struct {
    const mis_problem *problem;
    mis_arena arena;
    const mis_density *target; /* or the integrand */
    const mis_density *shown[SHOWN_PROPOSALS];
    size_t shown_count;
} density_plot;

static mis_points make_points(density_plot *p, size_t count)
{
    const size_t dimension = p->problem->dimension;
    return (mis_points){.count = count,
                        .dimension = dimension,
                        .stride = count,
                        .x = MIS_NEW(&p->arena, double, count *dimension)};
}

static void widen(mis_interval *frame, double lower, double upper)
{
    if (isfinite(lower) && isfinite(upper)) {
        *frame = (mis_interval){fmin(frame->lower, lower), fmax(frame->upper, upper)};
    }
}

/* Around the middle of a density's samples, so that a heavy tail does not flatten the picture, or
 * else around its landmarks. */
static void frame_density(density_plot *p, const mis_density *density, size_t axis,
                          mis_interval *frame)
{
    const mis_interval support = mis_density_support(density, axis);
    mis_points points = make_points(p, FRAME_SAMPLES);
    points.anchored = MIS_NEW(&p->arena, mis_anchored, points.count * points.dimension);
    if (density->can_sample && !p->arena.failed) {
        mis_random random;
        mis_random_init(&random, 0, density->key, "densities", 0);
        mis_density_sample(density, &random, &points);
        double *x = points.x + axis * points.stride;
        gsl_sort(x, 1, FRAME_SAMPLES);
        const double low = x[FRAME_SAMPLES / 10];
        const double tie = mis_problem_is_whole(p->problem, axis) ? 0.1 : 0;
        const double high = fmin(x[FRAME_SAMPLES - FRAME_SAMPLES / 10],
                                 low + 100 * (x[FRAME_SAMPLES / 4] - low + tie));
        const double margin = 0.7 * (high - low);
        widen(frame, fmax(low - margin, support.lower), fmin(high + margin, support.upper));
        return;
    }
    mis_landmarks marks = {.arena = &p->arena};
    mis_density_landmarks(density, axis, &marks);
    for (size_t k = 0; k < marks.count; k++) {
        const mis_landmark *mark = &marks.items[k];
        widen(frame, fmax(mark->at - 2.5 * mark->width, support.lower),
              fmin(mark->at + 2.5 * mark->width, support.upper));
    }
}

static mis_interval frame_axis(density_plot *p, size_t axis)
{
    if (p->problem->scope.on_sphere) {
        const mis_constant *ends = p->problem->scope.domain + 2 * axis;
        return (mis_interval){ends[0].value, ends[1].value};
    }
    mis_interval frame = {INFINITY, -INFINITY};
    for (size_t k = 0; k < p->shown_count; k++) {
        frame_density(p, p->shown[k], axis, &frame);
    }
    if (p->target->can_sample || !(frame.lower < frame.upper)) {
        frame_density(p, p->target, axis, &frame);
    }
    if (!(frame.lower < frame.upper)) {
        return (mis_interval){-5, 5};
    }
    const double margin =
        0.03 * (frame.upper - frame.lower) + (mis_problem_is_whole(p->problem, axis) ? 0.6 : 0);
    return (mis_interval){frame.lower - margin, frame.upper + margin};
}

/* Every whole number in the frame or, if they are many, evenly spaced ones. Each comes twice,
 * for the two ends of its step. */
static mis_points whole_points(density_plot *p, mis_interval frame)
{
    const double first = floor(frame.lower);
    const double length = ceil(frame.upper) - first;
    const double step = ceil((length + 1) / LINE_POINTS);
    mis_points points = make_points(p, 2 * ((size_t)(length / step) + 1));
    for (size_t n = 0; !p->arena.failed && n < points.count; n++) {
        points.x[n] = first + step * floor((double)n / 2);
    }
    return points;
}

/* An even grid, with points added on both sides of each jump and across each narrow peak. */
static mis_points line_points(density_plot *p, mis_interval frame)
{
    mis_points points = make_points(p, LINE_POINTS + LANDMARK_POINTS);
    mis_landmarks marks = {.arena = &p->arena};
    mis_density_landmarks(p->target, 0, &marks);
    for (size_t k = 0; k < p->shown_count; k++) {
        mis_density_landmarks(p->shown[k], 0, &marks);
    }
    const double step = (frame.upper - frame.lower) / (LINE_POINTS - 1);
    for (points.count = 0; !p->arena.failed && points.count < LINE_POINTS; points.count++) {
        points.x[points.count] = frame.lower + step * (double)points.count;
    }
    for (size_t k = 0; !p->arena.failed && k < marks.count; k++) {
        const mis_landmark *mark = &marks.items[k];
        const bool peak = mark->kind == MIS_LANDMARK_PEAK;
        const int32_t half = !peak ? 1 : mark->width < 3 * step ? 10 : 0;
        for (int32_t j = -half; j < half && points.count < points.stride; j++) {
            const double x = mark->at + (j + 0.5) * (peak ? 0.4 * mark->width : 0.1 * step);
            points.x[points.count] = x;
            points.count += x > frame.lower && x < frame.upper;
        }
    }
    gsl_sort(points.x, 1, points.count);
    return points;
}

/* A function that is not a density is scaled so that the area of |f| in the picture is 1. */
static void exponentiate(const mis_points *points, bool rescale, const int8_t *sign, double *y)
{
    double top = rescale ? -INFINITY : 0;
    for (size_t n = 0; rescale && n < points->count; n++) {
        top = isfinite(y[n]) ? fmax(top, y[n]) : top;
    }
    double area = 0;
    for (size_t n = 0; n < points->count; n++) {
        y[n] = y[n] == -INFINITY ? 0 : y[n] < INFINITY ? sign[n] * exp(y[n] - top) : NAN;
        if (n > 0 && !isnan(y[n] + y[n - 1])) {
            area += 0.5 * (fabs(y[n]) + fabs(y[n - 1])) * (points->x[n] - points->x[n - 1]);
        }
    }
    for (size_t n = 0; rescale && area > 0 && n < points->count; n++) {
        y[n] /= area;
    }
}

static void add_layers(const density_plot *p, mis_plot_mark mark, const char *columns,
                       mis_figure *figure)
{
    mis_figure_layer(figure, (mis_plot_layer){mark, columns,
                                              p->problem->target != NULL ? "target" : "integrand",
                                              "target", .look = {0, 0, 1, 1.3}});
    mis_figure_layer(figure, (mis_plot_layer){mark, columns, "proposals", "proposals",
                                              .look = {0x999999, 0, 1, 0.8}});
}

static void fill_line(density_plot *p, mis_figure *figure)
{
    const bool whole = mis_problem_is_whole(p->problem, 0);
    const mis_points points = (whole ? whole_points : line_points)(p, frame_axis(p, 0));
    const size_t count = points.count;
    const size_t curves = 2 + p->shown_count; /* the target, the target times g, the proposals */
    double *y = MIS_NEW(&p->arena, double, (curves + 1) * count);
    int8_t *sign = MIS_NEW(&p->arena, int8_t, curves * count);
    if (p->arena.failed) {
        return;
    }
    const mis_integrand *g = &p->problem->g[0];
    const bool weighted = p->problem->target != NULL && strcmp(g->text, "1") != 0;
    for (size_t k = 0; k < curves; k++) {
        const mis_density *density = k == 0 ? p->target : k == 1 ? g->function : p->shown[k - 2];
        mis_density_evaluate(density, &points, y + k * count, sign + k * count);
    }
    for (size_t n = 0; whole && n < count; n++) {
        points.x[n] += n % 2 == 0 ? -0.5 : 0.5;
    }
    for (size_t n = 0; n < count; n++) {
        y[count + n] = !weighted ? NAN : y[n] == -INFINITY ? -INFINITY : y[count + n] + y[n];
    }
    for (size_t k = 0; k < curves; k++) {
        exponentiate(&points, k == 1 || (k == 0 && !p->target->normalised), sign + k * count,
                     y + k * count);
    }
    /* A pole or a slow tail would be one spike on a linear axis. */
    double *sorted = memcpy(y + curves * count, y, count * sizeof *y);
    size_t known = 0;
    for (size_t n = 0; n < count; n++) {
        sorted[known] = sorted[n];
        known += isnan(sorted[n]) ? 0 : 1;
    }
    gsl_sort(sorted, 1, known);
    const bool spiked = known > 0 && sorted[0] >= 0 &&
                        sorted[known - 1] > 100 * sorted[3 * known / 4] &&
                        sorted[known - 1] < 1e12 * sorted[known / 4];
    figure->axes[MIS_X] = (mis_figure_axis){MIS_VARIABLE "x", MIS_SCALE_LINEAR, .tight = true};
    figure->axes[MIS_Y] = (mis_figure_axis){whole ? "probability" : "density",
                                            spiked ? MIS_SCALE_LOG : MIS_SCALE_LINEAR,
                                            .fixed = {spiked}, .ends = {sorted[known / 4] / 30}};
    mis_rows_columns(&figure->data, "series x density");
    for (size_t k = 0; k < curves; k++) {
        const char *series = k == 0 ? "target" : k == 1 ? "weighted" : "proposals";
        for (size_t n = 0; n < count && (k != 1 || weighted); n++) {
            const double height = spiked ? fabs(y[k * count + n]) : y[k * count + n];
            MIS_FIGURE_ROW(figure, series, points.x[n],
                           height < figure->axes[MIS_Y].ends[0] && spiked ? NAN : height);
        }
        MIS_FIGURE_ROW(figure, series, NAN);
    }
    add_layers(p, MIS_MARK_LINE, "x density", figure);
    mis_figure_layer(figure, (mis_plot_layer){MIS_MARK_LINE, "x density",
                                              spiked ? "target × |" MIS_VARIABLE "g|"
                                                     : "target × " MIS_VARIABLE "g",
                                              "weighted", .look = {0x332288, 0, 2, 1}});
}

static void fill_plane(density_plot *p, mis_figure *figure)
{
    mis_interval *box = MIS_NEW(&p->arena, mis_interval, p->problem->dimension);
    for (size_t axis = 0; box != NULL && axis < p->problem->dimension; axis++) {
        box[axis] = frame_axis(p, axis);
    }
    const bool sphere = p->problem->scope.on_sphere;
    figure->axes[MIS_X] = (mis_figure_axis){
        sphere ? "height " MIS_VARIABLE "x₃" : MIS_VARIABLE "x₁", .scale = MIS_SCALE_LINEAR};
    figure->axes[MIS_Y] =
        (mis_figure_axis){sphere ? "azimuth" : MIS_VARIABLE "x₂", .scale = MIS_SCALE_LINEAR};
    mis_rows_columns(&figure->data, "series x1 x2 x1_end x2_end");
    for (size_t k = 0; !p->arena.failed && k <= p->shown_count; k++) {
        mis_figure_contours(figure, k == 0 ? "target" : "proposals",
                            k == 0 ? p->target : p->shown[k - 1], box, p->problem->scope.whole,
                            k == 0);
    }
    add_layers(p, MIS_MARK_SEGMENT, "x1 x2 x1_end x2_end", figure);
}

/* One proposal of each technique or, if there are many, of techniques spread through the list. */
static void choose_proposals(density_plot *p)
{
    const mis_problem *problem = p->problem;
    const size_t techniques = problem->technique_count;
    const size_t wanted = techniques < SHOWN_PROPOSALS ? techniques : SHOWN_PROPOSALS;
    for (size_t n = 0; n < problem->proposal_count; n++) {
        if (p->shown_count != wanted &&
            problem->technique_of[n] * (wanted - 1) >= p->shown_count * (techniques - 1)) {
            p->shown[p->shown_count++] = problem->proposals[n];
        }
    }
}

static const char *caption(density_plot *p)
{
    const size_t dimension = p->problem->dimension;
    const char *what = p->problem->target != NULL ? "target" : "integrand";
    const char *proposals = p->shown_count == p->problem->technique_count
                                ? "the proposals"
                                : mis_arena_format(&p->arena, "%zu of the %zu proposals",
                                                   p->shown_count, p->problem->technique_count);
    if (dimension == 1) {
        return mis_arena_format(
            &p->arena, "The %s and %s. A curve that is not a density is scaled to unit area.", what,
            proposals);
    }
    return mis_arena_format(&p->arena,
                            "Contours of the %s and of %s%s, at what would be 1, 2 and 3 standard "
                            "deviations of a normal; for a proposal, at 2.",
                            what, proposals,
                            dimension > 2 ? ", in a slice through the middle" : "");
}

const char *mis_figure_densities(mis_figure *figure, const mis_problem *problem)
{
    density_plot p = {.problem = problem,
                      .target = problem->target != NULL ? problem->target : problem->g[0].function};
    choose_proposals(&p);
    (problem->dimension == 1 ? fill_line : fill_plane)(&p, figure);
    const char *text = mis_arena_format(&figure->data.arena, "%s", caption(&p));
    figure->data.arena.failed |= p.arena.failed;
    mis_arena_clear(&p.arena);
    return text;
}

void mis_page_densities(mis_page *page, const char *name, const mis_problem *problem)
{
    mis_figure figure = {"densities", mis_arena_format(&page->arena, "%.60s-densities", name),
                         MIS_PANEL_SIZE};
    figure.caption = mis_figure_densities(&figure, problem);
    mis_page_plot(page, &figure);
}

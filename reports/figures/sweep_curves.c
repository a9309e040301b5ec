/* The figures of a sweep along one parameter. */
#include "reports/page/sweep.h"

#include "reports/figures/ratio_axis.h"
#include "reports/template.h"

#include <math.h>

enum {
    MOST_POINTS = 1000
};

/* The points of a line that are drawn, from left to right. */
typedef struct {
    const mis_sweep_line *line;
    const size_t *order;
    size_t count;
} trace;

static trace trace_of(mis_page *page, const mis_sweep_line *line)
{
    trace made = {.line = line};
    made.order = mis_sweep_order(&page->arena, line->axis, MOST_POINTS, &made.count);
    return made;
}

static const mis_sweep_point *point_at(const trace *points, size_t i)
{
    return points->line->first + points->order[i] * points->line->stride;
}

static double x_at(const trace *points, size_t i)
{
    return points->line->axis->values[points->order[i]];
}

static const mis_solution *solution_at(const trace *points, size_t i, mis_scheme scheme)
{
    const mis_sweep_point *point = point_at(points, i);
    const size_t k = mis_sweep_find(points->line->sweep, point, points->line->g, scheme);
    return k < point->count ? &point->solutions[k] : NULL;
}

static void set_parameter(mis_figure *figure, const trace *points)
{
    const double first = x_at(points, 0);
    const double last = x_at(points, points->count - 1);
    const bool logarithmic = mis_sweep_axis_is_logarithmic(points->line->axis);
    const double pad = first < last ? 0.015 * (last - first) : 0.1 * fabs(first) + 0.1;
    const double stretch = logarithmic ? pow(last / first, 0.015) : 1;
    mis_buffer_format(&figure->values, "%s", mis_template("sweep_axes.gp"));
    mis_figure_text(figure, "title_text", points->line->title);
    mis_figure_text(figure, "parameter", points->line->axis->name);
    mis_figure_count(figure, "logarithmic", logarithmic);
    mis_figure_count(figure, "point_count", points->count);
    mis_figure_double(figure, "first", logarithmic ? first / stretch : first - pad);
    mis_figure_double(figure, "last", logarithmic ? last * stretch : last + pad);
}

/* The schemes that some point has. N2_printed is no estimator, so it is drawn only if asked for
 * apart from the usual six. */
static size_t list_schemes(const trace *points, mis_scheme *schemes, const char **names)
{
    size_t count = 0;
    for (mis_scheme scheme = 0; scheme < MIS_SCHEME_COUNT; scheme++) {
        bool present = false;
        for (size_t i = 0; i < points->count && !present; i++) {
            present = solution_at(points, i, scheme) != NULL;
        }
        if (present && (scheme != MIS_N2_PRINTED || count < MIS_BASIC_SCHEME_COUNT)) {
            names[count] = mis_scheme_name(scheme);
            schemes[count++] = scheme;
        }
    }
    return count;
}

/* What a logarithmic axis can show of a variance; otherwise zero. */
static mis_number drawable(const mis_value *variance)
{
    const bool ordinary = variance->status == MIS_FINITE && !mis_variance_vanishes(variance);
    return ordinary ? variance->number : (mis_number){0};
}

/* Gives the edge: 1 if the variance is infinite, and -1 if it is zero. */
static int32_t add_variance(mis_figure *figure, mis_extent *extent, const trace *points, size_t i,
                            mis_scheme scheme)
{
    const mis_sweep_point *point = point_at(points, i);
    const mis_solution *solution = solution_at(points, i, scheme);
    const mis_value exact = solution != NULL ? solution->exact.variance : (mis_value){0};
    const bool zero = mis_variance_vanishes(&exact);

    /* Where the variance is zero a simulated one is rounding, and would stretch the axis. */
    mis_value simulated = {0};
    if (solution != NULL && point->simulated != NULL && !zero) {
        simulated = point->simulated[solution - point->solutions];
    }
    const int32_t edge = exact.status == MIS_INFINITE ? 1 : zero ? -1 : 0;
    mis_rows_text(&figure->data, mis_scheme_name(scheme));
    mis_rows_double(&figure->data, x_at(points, i));
    mis_extent_add_log10(extent, figure, drawable(&exact));
    mis_extent_add_log10(extent, figure, drawable(&simulated));
    mis_rows_double(&figure->data, edge);
    return edge;
}

void mis_page_sweep_variances(mis_page *page, const mis_sweep_line *line)
{
    const trace points = trace_of(page, line);
    mis_scheme schemes[MIS_SCHEME_COUNT];
    const char *names[MIS_SCHEME_COUNT];
    const size_t count = list_schemes(&points, schemes, names);
    if (count == 0) {
        return;
    }
    mis_figure figure = {
        .name = "sweep-variances",
        .template_name = "sweep_variances.gp",
        .caption = line->sweep->simulated
                       ? "Lines are exact variances, and points simulated ones. Where the "
                         "weights have heavy tails, a simulation falls far short."
                       : "The exact variances.",
        .break_every = points.count,
    };
    mis_extent extent = {0};
    bool edges[3] = {false};
    bool any_exact = false;
    mis_rows_columns(&figure.data, "scheme x exact simulated edge");
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < points.count; i++) {
            const mis_solution *solution = solution_at(&points, i, schemes[k]);
            any_exact =
                any_exact || (solution != NULL && drawable(&solution->exact.variance).sign != 0);
            edges[1 + add_variance(&figure, &extent, &points, i, schemes[k])] = true;
        }
    }
    set_parameter(&figure, &points);
    mis_extent_set(&extent, &figure, "low", "high");
    mis_figure_count(&figure, "any_exact", any_exact);
    mis_figure_count(&figure, "any_finite", extent.count > 0);
    mis_figure_texts(&figure, "schemes", names, count);
    mis_figure_count(&figure, "simulated", line->sweep->simulated);
    mis_figure_count(&figure, "any_zero", edges[0]);
    mis_figure_count(&figure, "any_infinite", edges[2]);
    mis_page_plot(page, &figure);
}

void mis_page_sweep_ratios(mis_page *page, const mis_sweep_line *line)
{
    const mis_sweep *sweep = line->sweep;
    const trace points = trace_of(page, line);
    const size_t count = sweep->comparison_count;
    const char **names = MIS_NEW(&page->arena, const char *, count);
    if (page->arena.failed) {
        return;
    }
    mis_figure figure = {
        .name = "sweep-ratios",
        .template_name = "sweep_ratios.gp",
        .caption = "Ratios of exact variances. The order flips where a curve crosses 1.",
        .break_every = points.count,
    };

    mis_extent extent = {0};
    bool edges[3] = {false};
    mis_rows_columns(&figure.data, "compare x log10_ratio edge");
    for (size_t k = 0; k < count; k++) {
        names[k] = mis_comparison_name(&page->arena, sweep->comparisons[k]);
        for (size_t i = 0; i < points.count; i++) {
            const mis_ratio ratio =
                mis_sweep_ratio(sweep, point_at(&points, i), line->g, sweep->comparisons[k]);
            const int32_t edge = ratio.number.sign == 0 ? ratio.order : 0;
            mis_rows_text(&figure.data, names[k]);
            mis_rows_double(&figure.data, x_at(&points, i));
            mis_extent_add_log10(&extent, &figure, ratio.number);
            mis_rows_double(&figure.data, edge);
            edges[1 + edge] = true;
        }
    }
    if (extent.count == 0 && !edges[0] && !edges[2]) {
        mis_figure_clear(&figure);
        return;
    }
    set_parameter(&figure, &points);
    mis_ratio_axis_set(&extent, &figure);
    mis_figure_texts(&figure, "ratios", names, count);
    mis_figure_count(&figure, "any_zero", edges[0]);
    mis_figure_count(&figure, "any_infinite", edges[2]);
    mis_page_plot(page, &figure);
}

static bool has_cost(const mis_solution *solution)
{
    return solution != NULL && solution->exact.proposal_evaluations > 0 &&
           drawable(&solution->exact.variance).sign != 0;
}

/* Where the parameter moves no cost, the figure shows one point: the one nearest to the middle
 * among those at which most schemes can be drawn. Otherwise this gives the trace's count. */
static size_t choose_point(const trace *points, const mis_scheme *schemes, size_t count)
{
    size_t chosen = 0;
    double best = -INFINITY;
    uint64_t proposals = 0;
    for (size_t i = 0; i < points->count; i++) {
        const mis_sweep_point *point = point_at(points, i);
        if (point->count > 0 && proposals != 0 && point->solutions->proposal_count != proposals) {
            return points->count;
        }
        proposals = point->count > 0 ? point->solutions->proposal_count : proposals;
        double merit = -fabs(((double)i + 0.5) / (double)points->count - 0.5);
        for (size_t k = 0; k < count; k++) {
            merit += has_cost(solution_at(points, i, schemes[k])) ? 1 : 0;
        }
        chosen = merit > best ? i : chosen;
        best = fmax(best, merit);
    }
    return chosen;
}

void mis_page_sweep_costs(mis_page *page, const mis_sweep_line *line)
{
    const trace points = trace_of(page, line);
    mis_scheme schemes[MIS_SCHEME_COUNT];
    const char *names[MIS_SCHEME_COUNT];
    const size_t count = list_schemes(&points, schemes, names);
    const size_t only = choose_point(&points, schemes, count);
    const bool all = only == points.count;
    mis_figure figure = {
        .name = "sweep-costs",
        .template_name = "sweep_costs.gp",
        .caption =
            "Variance against cost. Along a grey line their product is constant, so a scheme "
            "on a lower one does more for each evaluation. Variances that are zero or "
            "infinite are left out.",
        .break_every = all ? points.count : 1,
    };
    mis_extent across = {0};
    mis_extent up = {0};
    mis_rows_columns(&figure.data, "scheme x cost variance");
    for (size_t k = 0; k < count; k++) {
        for (size_t i = all ? 0 : only; i < (all ? points.count : only + 1); i++) {
            const mis_solution *solution = solution_at(&points, i, schemes[k]);
            const mis_exact exact = has_cost(solution) ? solution->exact : (mis_exact){0};
            mis_rows_text(&figure.data, names[k]);
            mis_rows_double(&figure.data, x_at(&points, i));
            mis_extent_add_log10(&across, &figure,
                                 mis_number_from_double(exact.proposal_evaluations));
            mis_extent_add_log10(&up, &figure, drawable(&exact.variance));
        }
    }
    if (up.count == 0) {
        mis_figure_clear(&figure);
        return;
    }
    mis_figure_text(&figure, "title_text",
                    all ? mis_arena_format(&page->arena, "%s, %s from %.4g to %.4g", line->title,
                                           line->axis->name, x_at(&points, 0),
                                           x_at(&points, points.count - 1))
                        : mis_arena_format(&page->arena, "%s, %s = %.4g", line->title,
                                           line->axis->name, x_at(&points, only)));
    mis_extent_set(&across, &figure, "first", "last");
    mis_extent_set(&up, &figure, "low", "high");
    mis_figure_texts(&figure, "schemes", names, count);
    mis_figure_count(&figure, "point_count", figure.break_every);
    mis_page_plot(page, &figure);
}

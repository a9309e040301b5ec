/* The picture of a witness. Its heights span several decades, so they get a logarithmic axis, and
 * its integrand has a scale of its own, so that gets a panel. */
#include "reports/figures/figures.h"

#include <math.h>

enum {
    MOST_CURVES = 12,
    SMOOTH_POINTS = 241
};

static const double smooth_half_width = 6;

/* Proposals that are the same share a curve. */
typedef struct {
    size_t count;
    const mis_density *densities[MOST_CURVES];
    size_t first[MOST_CURVES];
    size_t copies[MOST_CURVES];
} curves;

static curves gather(const mis_problem *problem)
{
    curves found = {0};
    for (size_t k = 0; k < problem->proposal_count; k++) {
        size_t c = 0;
        while (c < found.count && found.densities[c]->key != problem->proposals[k]->key) {
            c++;
        }
        if (c == found.count && c < MOST_CURVES) {
            found.densities[c] = problem->proposals[k];
            found.first[c] = k;
            found.count++;
        }
        if (c < found.count) {
            found.copies[c]++;
        }
    }
    return found;
}

static double value_at(const mis_density *density, double x)
{
    const mis_points point = {.count = 1, .dimension = 1, .stride = 1, .x = &x};
    double log_abs = 0;
    int8_t sign = 1;
    mis_density_evaluate(density, &point, &log_abs, &sign);
    return sign * exp(log_abs);
}

static void fill(mis_figure *figure, const mis_problem *problem, const curves *shown)
{
    /* A step is drawn through both ends of its cell. */
    const double cells = mis_density_support(problem->proposals[0], 0).upper;
    const bool steps = isfinite(cells);
    const size_t count = steps ? 2 * (size_t)cells : SMOOTH_POINTS;
    double least = 1;
    for (size_t n = 0; n < count; n++) {
        const double smooth = smooth_half_width * (2 * (double)n / (SMOOTH_POINTS - 1) - 1);
        const double inside = steps ? floor((double)n / 2) + 0.5 : smooth;
        mis_rows_double(&figure->data, steps ? ceil((double)n / 2) : smooth);
        mis_rows_double(&figure->data, value_at(problem->g[0].function, inside));
        for (size_t c = 0; c < shown->count; c++) {
            const double height = value_at(shown->densities[c], inside);
            mis_rows_double(&figure->data, height);
            least = fmin(least, height);
        }
    }
    mis_figure_count(figure, "cells", steps ? (size_t)cells : 0);
    mis_figure_double(figure, "least", least);
}

void mis_page_witness(mis_page *page, const mis_problem *problem)
{
    const curves shown = gather(problem);
    const char *labels[MOST_CURVES];
    mis_figure figure = {
        .name = mis_arena_format(&page->arena, "probe-densities-N%zu", problem->proposal_count),
        .template_name = "probe_witness.gp",
        .caption = shown.count < MOST_CURVES
                       ? "The integrand, and below it the proposals."
                       : "The integrand, and below it the first twelve different proposals.",
        .height = 4.4,
    };
    mis_rows_columns(&figure.data, "x u");
    for (size_t c = 0; c < shown.count; c++) {
        mis_rows_columns(&figure.data, "q%zu", c + 1);
        labels[c] = shown.copies[c] == 1
                        ? mis_arena_format(&page->arena, "q%zu", shown.first[c] + 1)
                        : mis_arena_format(&page->arena, "q%zu, %zu copies", shown.first[c] + 1,
                                           shown.copies[c]);
    }
    mis_figure_texts(&figure, "proposals", labels, shown.count);
    fill(&figure, problem, &shown);
    mis_page_plot(page, &figure);
}

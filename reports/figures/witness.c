/* The picture of a witness. One made of steps shows its fractions: the proposals' on their steps,
 * and the integrand's under the cells. */
#include "reports/figures/figures.h"

#include <math.h>

enum {
    MOST_CURVES = 12,
    MOST_FRACTIONS = 18, /* that can be read on the steps */
};

/* Sets the number of its copies, and is false if an earlier proposal is the same. */
static bool is_first_copy(const mis_problem *problem, size_t k, size_t *copies)
{
    size_t earlier = 0;
    *copies = 0;
    for (size_t j = 0; j < problem->proposal_count; j++) {
        const bool same = problem->proposals[j]->key == problem->proposals[k]->key;
        *copies += same;
        earlier += same && j < k;
    }
    return earlier == 0;
}

/* The height in cell j, which reaches from j to j + 1. Null if these are not steps. */
static mpq_srcptr height_in(mis_arena *arena, const mis_density *density, size_t j)
{
    mis_steps steps;
    if (!mis_density_steps(density, arena, &steps)) {
        return NULL;
    }
    size_t k = 0;
    while (k < steps.edge_count && mpq_cmp_ui(&steps.edges[k], j, 1) <= 0) {
        k++;
    }
    return steps.heights + k;
}

static const char *fraction_text(mis_arena *arena, mpq_srcptr x)
{
    char text[24];
    const bool fits = x != NULL && gmp_snprintf(text, sizeof text, "%Qd", x) < (int)sizeof text;
    return fits        ? mis_arena_format(arena, "%s", text)
           : x != NULL ? mis_arena_format(arena, "%.4g", mpq_get_d(x))
                       : "";
}

/* The cells are centred on 1, 2, ..., where their names stand. */
static const char *add_steps(mis_figure *figure, const mis_problem *problem, size_t cells)
{
    mis_arena *arena = &figure->data.arena;
    size_t curves = 0;
    size_t copies = 0;
    for (size_t k = 0; k < problem->proposal_count; k++) {
        curves += is_first_copy(problem, k, &copies);
    }
    mis_rows_columns(&figure->data, "proposal cell density fraction_at fraction");
    for (size_t k = 0, curve = 0; k < problem->proposal_count && curve < MOST_CURVES; k++) {
        if (!is_first_copy(problem, k, &copies)) {
            continue;
        }
        const char *name = mis_notation_formula(arena, mis_arena_format(arena, "q%zu", k + 1));
        name = copies > 1 ? mis_arena_format(arena, "%s, %zu copies", name, copies) : name;
        const double share = ((double)curve++ + 0.5) / (double)curves;
        for (size_t n = 0; n < 2 * cells; n++) {
            mpq_srcptr height = height_in(arena, problem->proposals[k], n / 2);
            const bool labelled = n % 2 == 0 && cells * curves <= MOST_FRACTIONS;
            mis_rows_text(&figure->data, name);
            mis_rows_double(&figure->data, ceil((double)n / 2) + 0.5);
            mis_rows_double(&figure->data, height != NULL ? mpq_get_d(height) : NAN);
            mis_rows_double(&figure->data, labelled ? (double)n / 2 + 0.5 + share : NAN);
            mis_rows_text(&figure->data, labelled ? fraction_text(arena, height) : NULL);
        }
    }
    for (size_t j = 0; j < cells; j++) {
        const char *height = fraction_text(arena, height_in(arena, problem->g[0].function, j));
        mis_texts_add(arena, &figure->axes[MIS_X].names, mis_notation_numeral(arena, height));
    }
    figure->keyed = true;
    figure->axes[MIS_X].label = "height of the integrand in each cell";
    figure->axes[MIS_Y].label = "proposal density";
    mis_figure_layer(figure, (mis_plot_layer){MIS_MARK_LINE, .columns = "cell density"});
    if (cells * curves <= MOST_FRACTIONS) {
        mis_figure_layer(
            figure, (mis_plot_layer){MIS_MARK_TEXT, .columns = "fraction_at density fraction"});
    }
    return curves <= MOST_CURVES
               ? "The heights of the proposals and of the integrand, in cells of width 1."
               : "The heights of the first twelve different proposals, over the integrand's.";
}

void mis_page_witness(mis_page *page, const mis_problem *problem, const char *title)
{
    mis_figure figure = {
        "witness", mis_arena_format(&page->arena, "probe-densities-N%zu", problem->proposal_count),
        .title = title};
    const double cells = mis_density_support(problem->proposals[0], 0).upper;
    figure.caption = isfinite(cells) ? add_steps(&figure, problem, (size_t)cells)
                                     : mis_figure_densities(&figure, problem);
    mis_page_plot(page, &figure);
}

/* What a sweep keeps for its figures, which is bounded however many points it has. */
#include "study/sweep/sweep.h"

#include <math.h>

enum {
    MOST_ALONG_A_CURVE = 1000,
    MOST_ALONG_A_MAP = 121 /* which keeps the SVG to a few megabytes */
};

static const size_t *thin(mis_arena *arena, const mis_axis *axis, size_t most, size_t *count)
{
    *count = axis->count < most ? axis->count : most;
    const size_t *order = mis_axis_order(arena, axis, *count);
    *count = order != NULL ? *count : 0;
    return order;
}

static void add_subgrid(mis_sweep *sweep, const mis_subgrid *subgrid)
{
    mis_rows *rows =
        mis_result_table(&sweep->study->result, "axes", "subgrid name logarithmic whole value");
    for (size_t side = 0; side < sweep->axis_count; side++) {
        const mis_axis *axis = &sweep->axes[subgrid->axes[side]];
        for (size_t i = 0; i < subgrid->counts[side]; i++) {
            mis_rows_count(rows, sweep->subgrid_count);
            mis_rows_text(rows, axis->name);
            mis_rows_count(rows, axis->logarithmic);
            mis_rows_count(rows, axis->whole);
            mis_rows_double(rows, mis_axis_value(axis, subgrid->indices[side][i]));
        }
    }
    sweep->subgrids[sweep->subgrid_count++] = *subgrid;
}

/* Curves run along the axis with more values, at a few values of the other. */
void mis_sweep_choose_subgrids(mis_sweep *sweep)
{
    mis_arena *arena = &sweep->study->arena;
    const mis_axis *axes = sweep->axes;
    if (axes[0].count > 1 && axes[1].count > 1) {
        mis_subgrid map = {.axes = {0, 1}};
        for (size_t side = 0; side < 2; side++) {
            map.indices[side] = thin(arena, &axes[side], MOST_ALONG_A_MAP, &map.counts[side]);
        }
        add_subgrid(sweep, &map);
    }
    const size_t along = axes[1].count > axes[0].count;
    mis_subgrid curves = {.axes = {along, 1 - along}, .counts = {0, 1}};
    curves.indices[0] = thin(arena, &axes[along], MOST_ALONG_A_CURVE, &curves.counts[0]);
    static const size_t first[] = {0};
    size_t count = 1;
    const size_t *held = sweep->axis_count == 2
                             ? thin(arena, &axes[1 - along], MIS_SWEEP_MOST_CURVES, &count)
                             : first;
    for (size_t k = 0; k < count; k++) {
        curves.indices[1] = &held[k];
        add_subgrid(sweep, &curves);
    }
}

/* A map has no crossings along whole numbers, unless it has nothing else. */
bool mis_sweep_draws_line(const mis_sweep *sweep, size_t axis, size_t held)
{
    for (size_t k = 0; k < sweep->subgrid_count; k++) {
        const mis_subgrid *subgrid = &sweep->subgrids[k];
        const size_t across = subgrid->axes[0] == axis ? 1 : 0;
        const bool shown = subgrid->counts[1] == 1
                               ? across == 1
                               : !sweep->axes[axis].whole || (axis == 1 && sweep->axes[0].whole);
        for (size_t i = 0; shown && i < subgrid->counts[across]; i++) {
            if (subgrid->indices[across][i] == held) {
                return true;
            }
        }
    }
    return false;
}

/* A point in a subgrid. */
typedef struct {
    const mis_solution *solution;
    size_t subgrid;
    size_t places[2];
} drawn_point;

/* Starts a row of a table whose other columns are those given. */
static mis_rows *start_row(const drawn_point *at, const char *table, const char *columns,
                           const char *series, mis_result *part)
{
    mis_rows *rows = mis_result_table(part, table, "subgrid i j function series");
    mis_rows_columns(rows, "%s", rows->cell_count == 0 ? columns : "");
    mis_rows_count(rows, at->subgrid);
    mis_rows_count(rows, at->places[0]);
    mis_rows_count(rows, at->places[1]);
    mis_rows_count(rows, at->solution->g);
    mis_rows_text(rows, series);
    return rows;
}

static void draw_ratio(const drawn_point *at, const mis_comparison *comparison,
                       const mis_compared *compared, const mis_value *simulated, mis_result *part)
{
    mis_rows *rows =
        start_row(at, "ratios", "is_ratio status ratio simulated std_error approximate",
                  comparison->name, part);
    mis_rows_count(rows, comparison->is_ratio);
    mis_rows_text(rows, mis_compared_status(compared));
    mis_rows_value(rows, &compared->value);
    mis_rows_value(rows, simulated);
    mis_rows_number(rows, simulated->error);
    mis_rows_count(rows,
                   comparison->uses_variance && at->solution->estimator == MIS_ESTIMATOR_SELF);
}

/* A variance within its error of zero is drawn as zero. */
static void draw_variance(const drawn_point *at, size_t k, const mis_value *simulated,
                          mis_result *part)
{
    const mis_exact *exact = &at->solution->exact[k];
    mis_rows *rows = start_row(
        at, "variances", "N variance simulated std_error cost true_variance true_bias true_ratio",
        mis_problem_scheme_name(at->solution->problem, at->solution->schemes.items[k]), part);
    mis_rows_count(rows, at->solution->problem->proposal_count);
    const mis_value zero = {.status = MIS_FINITE};
    mis_rows_value(rows, mis_variance_vanishes(&exact->variance) ? &zero : &exact->variance);
    mis_rows_value(rows, simulated);
    mis_rows_number(rows, simulated->error);
    mis_rows_double(rows, exact->proposal_evaluations);
    const mis_self_normalised *self = &at->solution->self[k];
    const bool has_ratio = self->variance.status == MIS_FINITE &&
                           exact->variance.status == MIS_FINITE &&
                           !mis_variance_vanishes(&exact->variance);
    mis_rows_value(rows, &self->variance);
    mis_rows_value(rows, &self->bias);
    mis_rows_double(
        rows, has_ratio ? mis_number_ratio(self->variance.number, exact->variance.number) : NAN);
}

static bool locate(const mis_sweep *sweep, const mis_sweep_point *point, drawn_point *at)
{
    const mis_subgrid *subgrid = &sweep->subgrids[at->subgrid];
    for (size_t side = sweep->axis_count; side-- > 0;) {
        size_t *place = &at->places[side];
        while (*place < subgrid->counts[side] &&
               subgrid->indices[side][*place] != point->indices[subgrid->axes[side]]) {
            ++*place;
        }
        if (*place == subgrid->counts[side]) {
            return false;
        }
    }
    return true;
}

void mis_sweep_draw(const mis_sweep *sweep, const mis_sweep_point *point, mis_result *part)
{
    const mis_solution *solution = &point->solution;
    const mis_scheme_list *schemes = &solution->schemes;
    for (size_t subgrid = 0; subgrid < sweep->subgrid_count; subgrid++) {
        drawn_point at = {solution, subgrid, {0, 0}};
        if (!locate(sweep, point, &at)) {
            continue;
        }
        const bool map = sweep->subgrids[subgrid].counts[1] > 1;
        for (size_t k = 0; k < sweep->comparison_count; k++) {
            draw_ratio(&at, &sweep->comparisons[k], &point->compared[k],
                       &point->simulated_comparisons[k], part);
        }
        for (size_t k = 0; !map && k < schemes->count; k++) {
            draw_variance(&at, k, &point->simulated[k], part);
        }
    }
    mis_rows *functions = mis_result_table(part, "functions", "function case g estimator");
    mis_rows_count(functions, solution->g);
    mis_rows_text(functions, solution->problem->name);
    mis_rows_text(functions, mis_g_text(solution->problem, solution->estimator, solution->g));
    mis_rows_text(functions, mis_estimator_name(solution->estimator));
}

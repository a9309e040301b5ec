/* Refinement in rounds. Each integrand has its worst panels refined in each round, so one that
 * cannot be resolved does not starve the others. */
#include "quad/layout.h"
#include "quad/workspace.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MANY_PANELS = 256, /* with more first panels than this, each starts on the lowest rung */
    STRIKES = 2        /* after which an error counts as noise */
};

/* A round refines errors down to exp(-this) of the worst. */
static const double ROUND_DEPTH = 3;

/* What is left out of a tail always has one sign, so it must be exp(this) below the tolerance. */
static const double TAIL_MARGIN = 7;

/* An error above exp(this) of the panel's own mass is never taken for noise. */
static const double LOUDEST_NOISE = -14;

static mis_panel_estimate *estimates_of(const mis_mesh *mesh, size_t cell)
{
    return mesh->estimates + cell * mesh->width;
}

/* Chains a new cell to the right (side 1) or left of another. Null without memory. */
static mis_mesh_cell *insert(mis_mesh *mesh, size_t beside, int32_t side)
{
    if (!mis_mesh_reserve(mesh, mesh->count + 1, mesh->width)) {
        return NULL;
    }
    const size_t index = mesh->count++;
    mis_mesh_cell *cell = &mesh->cells[index];
    *cell = mesh->cells[beside];
    *(side > 0 ? &cell->previous : &cell->next) = beside;
    *(cell->previous == SIZE_MAX ? &mesh->first : &mesh->cells[cell->previous].next) = index;
    if (cell->next != SIZE_MAX) {
        mesh->cells[cell->next].previous = index;
    }
    return cell;
}

static mis_status read_afresh(mis_mesh *mesh, size_t cell, mis_error *error)
{
    const mis_panel *panel = &mesh->cells[cell].panel;
    MIS_TRY(mis_panel_estimator_start(&mesh->estimator, panel, estimates_of(mesh, cell), error));
    return mis_panel_estimator_read(&mesh->estimator, panel, estimates_of(mesh, cell), error);
}

/* Each panel of a tail is twice as long in t as all those before it. */
static mis_status extend(mis_mesh *mesh, size_t index, mis_error *error)
{
    const int32_t open = mesh->cells[index].panel.open;
    mis_mesh_cell *cell = insert(mesh, index, open);
    if (cell == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_panel *panel = &cell->panel;
    const double edge = open > 0 ? panel->to : panel->from;
    const double length = fmin(2 * cell->travelled, 1.001 * mesh->options.reach - cell->travelled);
    panel->from = open > 0 ? edge : edge - length;
    panel->to = open > 0 ? edge + length : edge;
    panel->order = mesh->estimator.ladder[1].order;
    cell->travelled += length;
    mesh->cells[index].panel.open = 0;
    for (size_t c = 0; c < mesh->width; c++) {
        estimates_of(mesh, index)[c].log_beyond = -INFINITY;
    }
    return read_afresh(mesh, mesh->count - 1, error);
}

/* Halving a smooth function shrinks the error, and halving at a kink leaves it on one side. Noise
 * alone stays on both. */
static void count_strikes(mis_mesh *mesh, mis_panel_estimate *left, mis_panel_estimate *right)
{
    for (size_t c = 0; c < mesh->width; c++) {
        const double before = mesh->budgets[c].before;
        const double least =
            fmin(left[c].log_error - left[c].log_mass, right[c].log_error - right[c].log_mass);
        if (before < LOUDEST_NOISE && least > before - 3 && left[c].strikes < STRIKES) {
            right[c].strikes = ++left[c].strikes;
        }
    }
}

static mis_status halve(mis_mesh *mesh, size_t index, mis_error *error)
{
    mis_mesh_cell *second = insert(mesh, index, 1);
    if (second == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_mesh_cell *first = &mesh->cells[index];
    first->panel = mis_panel_piece(&first->panel, 0, 2);
    second->panel = mis_panel_piece(&second->panel, 1, 2);
    mis_panel_estimate *left = estimates_of(mesh, index);
    mis_panel_estimate *right = estimates_of(mesh, mesh->count - 1);
    for (size_t c = 0; c < mesh->width; c++) {
        mesh->budgets[c].before = left[c].log_error - left[c].log_mass;
        right[c] = left[c];
        right[c].half[0] = left[c].half[1];
    }
    MIS_TRY(mis_panel_estimator_read(&mesh->estimator, &first->panel, left, error));
    MIS_TRY(mis_panel_estimator_read(&mesh->estimator, &second->panel, right, error));
    count_strikes(mesh, left, right);
    return MIS_OK;
}

static mis_status refine(mis_mesh *mesh, size_t index, mis_error *error)
{
    mis_panel *panel = &mesh->cells[index].panel;
    for (size_t rung = 0; rung + 1 < MIS_LADDER_RUNGS; rung++) {
        if (panel->order == mesh->estimator.ladder[rung].order) {
            panel->order = mesh->estimator.ladder[rung + 1].order;
            return mis_panel_estimator_read(&mesh->estimator, panel, estimates_of(mesh, index),
                                            error);
        }
    }
    return halve(mesh, index, error);
}

static bool divisible(const mis_panel *panel)
{
    const double size = fmax(fabs(panel->from), fabs(panel->to));
    return panel->to - panel->from > 256 * DBL_EPSILON * size + 1e-290;
}

static double curable(const mis_panel_estimate *estimate)
{
    const bool noise =
        estimate->strikes >= STRIKES && estimate->log_error - estimate->log_mass < LOUDEST_NOISE;
    return noise ? -INFINITY : estimate->log_error;
}

static void take_stock(mis_mesh *mesh)
{
    for (size_t c = 0; c < mesh->width; c++) {
        mesh->budgets[c] = (mis_error_budget){.largest = -INFINITY, .worst = -INFINITY};
    }
    for (size_t i = 0; i < mesh->count; i++) {
        const mis_panel_estimate *estimates = estimates_of(mesh, i);
        const bool open_to_cure = divisible(&mesh->cells[i].panel);
        for (size_t c = 0; c < mesh->width; c++) {
            mis_error_budget *budget = &mesh->budgets[c];
            if (estimates[c].log_mass > budget->largest) {
                budget->largest = estimates[c].log_mass;
            }
            if (open_to_cure && curable(&estimates[c]) > budget->worst) {
                budget->worst = estimates[c].log_error;
            }
        }
    }
    const double log_tolerance = log(mesh->options.tolerance);
    const double *given = mesh->options.log_scales;
    for (size_t c = 0; c < mesh->width; c++) {
        mis_error_budget *budget = &mesh->budgets[c];
        budget->scale = given != NULL ? fmax(given[c], budget->largest) : budget->largest;
        if (isfinite(budget->scale)) {
            budget->scale += mesh->options.vagueness * fabs(budget->scale);
        }
        budget->allowed = budget->scale + log_tolerance;
        budget->threshold = fmax(budget->allowed, budget->worst - ROUND_DEPTH);
    }
}

/* An integral that is negligible on its given scale must still be right in its logarithm, to a few
 * per cent, for an outer integral to find its way by it. */
static bool wants_refining(const mis_mesh *mesh, size_t index, bool peaks_only)
{
    const mis_panel_estimate *estimates = estimates_of(mesh, index);
    for (size_t c = 0; c < mesh->width; c++) {
        const mis_error_budget *budget = &mesh->budgets[c];
        const double rough = budget->largest + 0.1 * (budget->scale - budget->largest);
        if ((!peaks_only && curable(&estimates[c]) > budget->threshold) ||
            estimates[c].log_hidden > budget->allowed || estimates[c].log_hidden > rough) {
            return divisible(&mesh->cells[index].panel);
        }
    }
    return false;
}

static bool wants_extending(const mis_mesh *mesh, size_t index)
{
    const mis_mesh_cell *cell = &mesh->cells[index];
    if (cell->panel.open == 0 || cell->travelled >= mesh->options.reach) {
        return false;
    }
    const mis_panel_estimate *estimates = estimates_of(mesh, index);
    for (size_t c = 0; c < mesh->width; c++) {
        if (estimates[c].rising ||
            estimates[c].log_beyond > mesh->budgets[c].allowed - TAIL_MARGIN) {
            return true;
        }
    }
    return cell->travelled < mesh->options.scout;
}

/* Once the budget is spent, a reserve still goes to peaks and tails, whose errors have no bound. */
static mis_status run_rounds(mis_mesh *mesh, mis_error *error)
{
    const size_t limit = mesh->count + mesh->options.max_panels;
    for (bool changed = true; changed;) {
        changed = false;
        take_stock(mesh);
        const size_t count = mesh->count;
        for (size_t i = 0; i < count && mesh->count < limit + mesh->options.max_panels / 2; i++) {
            if (wants_extending(mesh, i)) {
                MIS_TRY(extend(mesh, i, error));
                changed = true;
            }
            if (wants_refining(mesh, i, mesh->count >= limit)) {
                MIS_TRY(refine(mesh, i, error));
                changed = true;
            }
        }
    }
    return MIS_OK;
}

static mis_status lay_out(mis_mesh *mesh, const mis_stretch *range, mis_error *error)
{
    mis_layout_panels(range, &mesh->marks, &mesh->scratch);
    const size_t count = mesh->scratch.size / sizeof(mis_panel);
    if (mesh->options.max_start > 0 && count > mesh->options.max_start) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "the jumps, kinks and peaks need %zu panels, and there is time for %zu",
                        count, mesh->options.max_start);
    }
    if (mesh->marks.failed || mesh->scratch.failed || !mis_mesh_reserve(mesh, count, mesh->width)) {
        return MIS_FAIL_MEMORY(error);
    }
    mesh->first = 0;
    for (size_t i = 0; i < count; i++) {
        mis_mesh_cell *cell = &mesh->cells[i];
        memcpy(&cell->panel, mesh->scratch.bytes + i * sizeof(mis_panel), sizeof(mis_panel));
        cell->panel.order = mesh->estimator.ladder[count > MANY_PANELS ? 0 : 1].order;
        cell->previous = i > 0 ? i - 1 : SIZE_MAX;
        cell->next = i + 1 < count ? i + 1 : SIZE_MAX;
        cell->travelled = cell->panel.to - cell->panel.from;
        MIS_TRY(read_afresh(mesh, i, error));
    }
    mesh->count = count;
    return MIS_OK;
}

mis_status mis_mesh_adapt(mis_mesh *mesh, const mis_stretch *range, mis_integrands *integrands,
                          const mis_mesh_options *options, mis_error *error)
{
    mesh->options = *options;
    mesh->options.tolerance = options->tolerance > 0 ? options->tolerance : 1e-12;
    mesh->options.max_panels = options->max_panels > 0 ? options->max_panels : 4000;
    mesh->options.reach = options->reach > 0 ? options->reach : 1e12;
    mesh->estimator.integrands = integrands;
    mesh->width = integrands->count;
    mesh->count = 0;
    mis_panel_estimator_set_ladder(&mesh->estimator, options->brief);
    mis_status status = lay_out(mesh, range, error);
    status = status == MIS_OK ? run_rounds(mesh, error) : status;
    mesh->count = status == MIS_OK ? mesh->count : 0;
    for (size_t i = 0, cell = mesh->first; i < mesh->count; i++, cell = mesh->cells[cell].next) {
        mesh->sorted[i] = cell;
    }
    return status;
}

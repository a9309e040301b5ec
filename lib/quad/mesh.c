#include "quad/workspace.h"

#include <math.h>
#include <stdlib.h>

/* Thousands of panels that noise or oscillation keeps from settling err in both directions. Their
 * errors count as no more than this many times the root of their sum of squares. */
static const double DEVIATIONS = 5;

mis_mesh *mis_mesh_create(void)
{
    mis_mesh *mesh = calloc(1, sizeof *mesh);
    if (mesh != NULL) {
        mis_rules_load(&mesh->estimator.rules);
    }
    return mesh;
}

static void free_batches(mis_mesh *mesh)
{
    free(mesh->estimator.log_abs);
    free(mesh->estimator.scaled);
    free(mesh->estimator.sign);
    free(mesh->budgets);
}

void mis_mesh_free(mis_mesh *mesh)
{
    if (mesh != NULL) {
        free_batches(mesh);
        free(mesh->cells);
        free(mesh->estimates);
        free(mesh->sorted);
        mis_buffer_clear(&mesh->marks);
        mis_buffer_clear(&mesh->scratch);
        free(mesh);
    }
}

static bool reserve_batches(mis_mesh *mesh, size_t width)
{
    if (width > mesh->width_capacity) {
        mis_panel_estimator *estimator = &mesh->estimator;
        free_batches(mesh);
        estimator->log_abs = calloc(width * MIS_MESH_BATCH, sizeof(double));
        estimator->scaled = calloc(width * MIS_MESH_BATCH, sizeof(double));
        estimator->sign = calloc(width * MIS_MESH_BATCH, sizeof(int8_t));
        mesh->budgets = calloc(width, sizeof(mis_error_budget));
        const bool held = estimator->log_abs != NULL && estimator->scaled != NULL &&
                          estimator->sign != NULL && mesh->budgets != NULL;
        mesh->width_capacity = held ? width : 0;
    }
    return width <= mesh->width_capacity;
}

bool mis_mesh_reserve(mis_mesh *mesh, size_t count, size_t width)
{
    if (count > mesh->capacity) {
        mis_mesh_cell *cells = realloc(mesh->cells, 2 * count * sizeof *cells);
        if (cells == NULL) {
            return false;
        }
        mesh->cells = cells;
        size_t *sorted = realloc(mesh->sorted, 2 * count * sizeof *sorted);
        if (sorted == NULL) {
            return false;
        }
        mesh->sorted = sorted;
        mesh->capacity = 2 * count;
    }
    if (count * width > mesh->estimate_capacity) {
        mis_panel_estimate *estimates =
            realloc(mesh->estimates, 2 * count * width * sizeof *estimates);
        if (estimates == NULL) {
            return false;
        }
        mesh->estimates = estimates;
        mesh->estimate_capacity = 2 * count * width;
    }
    return reserve_batches(mesh, width);
}

static double log_uncertainty(const mis_panel_estimate *estimate)
{
    return fmax(fmax(estimate->log_error, estimate->log_hidden), estimate->log_beyond);
}

mis_integral mis_mesh_integral(const mis_mesh *mesh, size_t integrand)
{
    const mis_panel_estimate *estimates = mesh->estimates + integrand;
    double unit = -INFINITY;
    double worst = -INFINITY;
    for (size_t i = 0; i < mesh->count; i++) {
        unit = fmax(unit, estimates[i * mesh->width].log_mass);
        worst = fmax(worst, log_uncertainty(&estimates[i * mesh->width]));
    }
    const double allowed = mesh->budgets[integrand].scale + log(mesh->options.tolerance);
    double value = 0;
    double mass = 0;
    double error = 0;
    double stuck = 0;
    double squares = 0;
    double beyond = 0;
    for (size_t i = 0; i < mesh->count; i++) {
        const mis_panel_estimate *estimate = &estimates[i * mesh->width];
        if (estimate->log_mass > unit - 50) {
            value += (estimate->half[0] + estimate->half[1]) * exp(estimate->log_unit - unit);
            mass += exp(estimate->log_mass - unit);
        }
        if (log_uncertainty(estimate) > worst - 20) {
            const double share = exp(log_uncertainty(estimate) - worst);
            if (log_uncertainty(estimate) > allowed) {
                stuck += share;
                squares += share * share;
            } else {
                error += share;
                beyond += estimate->log_beyond > -INFINITY ? exp(estimate->log_beyond - worst) : 0;
            }
        }
    }
    stuck = fmin(stuck, DEVIATIONS * sqrt(squares));
    return (mis_integral){.value = mis_number_scale(mis_number_from_log(unit), value),
                          .log_mass = mass > 0 ? unit + log(mass) : -INFINITY,
                          .log_error = isinf(worst) ? worst : worst + log(error + stuck),
                          .log_stuck = isinf(worst) ? worst : worst + log(beyond + stuck)};
}

size_t mis_mesh_panel_count(const mis_mesh *mesh)
{
    return mesh->count;
}

const mis_panel *mis_mesh_panel(const mis_mesh *mesh, size_t index)
{
    return &mesh->cells[mesh->sorted[index]].panel;
}

mis_number mis_mesh_panel_value(const mis_mesh *mesh, size_t index, size_t integrand)
{
    const mis_panel_estimate *estimate =
        &mesh->estimates[mesh->sorted[index] * mesh->width + integrand];
    return mis_number_scale(mis_number_from_log(estimate->log_unit),
                            estimate->half[0] + estimate->half[1]);
}

double mis_mesh_panel_share(const mis_mesh *mesh, size_t index)
{
    const mis_panel_estimate *estimates = &mesh->estimates[mesh->sorted[index] * mesh->width];
    double share = -INFINITY;
    for (size_t c = 0; c < mesh->width; c++) {
        const double size = fmax(estimates[c].log_mass, log_uncertainty(&estimates[c]));
        share = fmax(share, size - mesh->budgets[c].scale); /* fmax skips the NaN of 0/0 */
    }
    return share;
}

mis_status mis_mesh_nodes(mis_mesh *mesh, double density, double log_share, const mis_node **nodes,
                          size_t *count, mis_error *error)
{
    mesh->scratch.size = 0;
    for (size_t i = 0; i < mesh->count; i++) {
        if (!(mis_mesh_panel_share(mesh, i) > log_share)) {
            continue;
        }
        const mis_panel *panel = mis_mesh_panel(mesh, i);
        const size_t wanted = (size_t)ceil(density * panel->order);
        const size_t pieces = (wanted + MIS_RULE_ORDERS - 1) / MIS_RULE_ORDERS;
        for (size_t k = 0; k < pieces; k++) {
            mis_node batch[MIS_RULE_ORDERS];
            mis_panel piece = mis_panel_piece(panel, k, pieces);
            piece.order = (uint32_t)((wanted + pieces - 1) / pieces);
            mis_panel_nodes(&piece, &mesh->estimator.rules, batch);
            mis_buffer_append(&mesh->scratch, batch, piece.order * sizeof *batch);
        }
    }
    *nodes = (const mis_node *)mesh->scratch.bytes;
    *count = mesh->scratch.size / sizeof(mis_node);
    return mesh->scratch.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

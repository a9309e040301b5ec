/* The vertex of a quadratic, along one axis. Where other coordinates are free, they are eliminated
 * at their own optimum, which gives the marginal centre and width of a correlated bell. */
#include "formula/analysis/search.h"
#include "formula/polynomial/polynomial.h"

enum {
    FREE_AXES = 4
};

typedef struct {
    size_t count;
    size_t axes[FREE_AXES];                /* the searched one first */
    double rows[FREE_AXES][FREE_AXES + 1]; /* second derivatives, then the gradient at 0 */
} equations;

static bool list_axes(const mis_search *search, const mis_expression *node, equations *system)
{
    *system = (equations){.count = 1, .axes = {search->axis}};
    for (size_t k = node->first_axis; k < node->end_axis; k++) {
        if (k != search->axis && search->box[k].lower != search->box[k].upper &&
            mis_expression_uses(node, k)) {
            if (system->count == FREE_AXES) {
                return false;
            }
            system->axes[system->count++] = k;
        }
    }
    return true;
}

/* The gradient is linear, so its changes over unit steps are the second derivatives. */
static void differentiate(mis_search *search, const mis_expression *node, equations *system)
{
    const size_t n = system->count;
    mis_interval saved[FREE_AXES];
    for (size_t j = 0; j < n; j++) {
        saved[j] = search->box[system->axes[j]];
    }
    for (size_t step = n + 1; step-- > 0;) {
        for (size_t j = 0; j < n; j++) {
            search->box[system->axes[j]] = (mis_interval){j == step, j == step};
        }
        for (size_t j = 0; j < n; j++) {
            const mis_span slope = mis_enclose_slopes(mis_pass_node_of(node, NULL), search->box,
                                                      system->axes[j], false)
                                       .slope;
            system->rows[j][step] =
                mis_wide_to_double(slope.lower) - (step < n ? system->rows[j][n] : 0);
        }
    }
    for (size_t j = 0; j < n; j++) {
        search->box[system->axes[j]] = saved[j];
    }
}

static bool profile(mis_search *search, const mis_expression *node, mis_vertex *vertex)
{
    equations system;
    if (mis_expression_written_degree(node) != 2 || !list_axes(search, node, &system)) {
        return false;
    }
    differentiate(search, node, &system);
    const size_t n = system.count;
    const double own = system.rows[0][0];
    for (size_t pivot = n; pivot-- > 0;) {
        const double *row = system.rows[pivot];
        for (size_t j = 0; j < n && row[pivot] != 0; j++) {
            const double factor = j == pivot ? 0 : system.rows[j][pivot] / row[pivot];
            for (size_t k = 0; k <= n; k++) {
                system.rows[j][k] -= factor * row[k];
            }
        }
    }
    for (size_t j = 0; j < n; j++) {
        const double *row = system.rows[j];
        search->corner[system.axes[j]] = row[j] != 0 ? mis_polish(-row[n] / row[j]) : 0;
    }
    *vertex = (mis_vertex){search->corner[search->axis],
                           mis_wide_to_double(mis_expression_value(node, search->corner)),
                           system.rows[0][0] / 2};
    return fabs(system.rows[0][0]) > 1e-13 * fabs(own); /* a straight ridge has no centre */
}

bool mis_search_vertex(mis_search *search, const mis_expression *node, mis_vertex *vertex)
{
    if (!mis_search_pins(search, node)) {
        return mis_expression_uses(node, search->axis) && profile(search, node, vertex);
    }
    double c[3];
    if (!mis_search_quadratic(search, node, 0, c) || c[2] == 0) {
        return false;
    }
    const double at = mis_polish(-c[1] / (2 * c[2]));
    const bool found = mis_search_quadratic(search, node, at, c);
    *vertex = (mis_vertex){at, c[0], c[2]};
    return found;
}

/* Finds a mode of the target, and a frame that is whitened there. */
#include "base/matrix.h"
#include "cubature/boxes/frame.h"
#include "formula/symbolic.h"

#include <string.h>

enum {
    NEWTON_STEPS = 60,
    STEP_HALVINGS = 40,
    START_GROUPS = 8
};

/* Differences are taken over this step in the whitened coordinates. */
static const double STEP = 0.25;

/* A shear or a shift of fewer widths than these costs more, in edges made oblique, than it saves.
 */
static const double LEAST_SHEAR = 0.6;
static const double LEAST_SHIFT = 3;

/* A search for a mode over the endless axes, at origin + matrix * step. The others stay put. */
typedef struct {
    const mis_expression *function;
    size_t dimension;
    size_t count;
    size_t axes[MIS_BOX_AXES];
    double origin[MIS_BOX_AXES];
    double matrix[MIS_BOX_AXES][MIS_BOX_AXES];
} mode_search;

static double log_size(const mis_expression *function, const double *x)
{
    return mis_wide_log(mis_expression_value(function, x));
}

/* `step` is by free axis. */
static double height(const mode_search *search, const double *step, double *x)
{
    for (size_t i = 0; i < search->dimension; i++) {
        x[i] = search->origin[i];
        for (size_t k = 0; k < search->count; k++) {
            x[i] += search->matrix[i][search->axes[k]] * step[k];
        }
    }
    return log_size(search->function, x);
}

static double height_near(const mode_search *search, size_t i, double by_i, size_t j, double by_j)
{
    double step[MIS_BOX_AXES] = {0};
    double x[MIS_BOX_AXES];
    step[i] += by_i * STEP;
    step[j] += by_j * STEP;
    return height(search, step, x);
}

/* The gradient, and minus the Hessian, of the logarithm. False if they are not numbers. */
static bool differentiate(const mode_search *search, double centre, double *gradient,
                          double *precision)
{
    const size_t n = search->count;
    bool finite = true;
    for (size_t i = 0; i < n; i++) {
        const double above = height_near(search, i, 1, i, 0);
        const double below = height_near(search, i, -1, i, 0);
        gradient[i] = (above - below) / (2 * STEP);
        precision[i * n + i] = (2 * centre - above - below) / (STEP * STEP);
        for (size_t j = 0; j < i; j++) {
            precision[i * n + j] =
                (height_near(search, i, 1, j, -1) + height_near(search, i, -1, j, 1) -
                 height_near(search, i, 1, j, 1) - height_near(search, i, -1, j, -1)) /
                (4 * STEP * STEP);
            finite &= isfinite(precision[i * n + j]) != 0;
        }
        finite &= isfinite(precision[i * n + i]) != 0;
    }
    return finite;
}

/* With M the matrix and P = F F^T the precision, M P^-1 M^T is the covariance in x. Its
 * Cholesky factor is the new matrix. */
static bool rescale(mode_search *search, const double *factor)
{
    const size_t n = search->count;
    double rows[MIS_BOX_AXES][MIS_BOX_AXES];
    double covariance[MIS_BOX_AXES * MIS_BOX_AXES] = {0};
    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k < n; k++) {
            rows[i][k] = search->matrix[search->axes[i]][search->axes[k]];
        }
        mis_matrix_solve(n, n, factor, rows[i]);
        for (size_t j = 0; j <= i; j++) {
            for (size_t k = 0; k < n; k++) {
                covariance[i * n + j] += rows[i][k] * rows[j][k];
            }
        }
    }
    if (mis_matrix_factor(n, covariance, NULL, 1e-14) < n) {
        return false;
    }
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j <= i; j++) {
            search->matrix[search->axes[i]][search->axes[j]] = covariance[i * n + j];
        }
    }
    return true;
}

static void climb(mode_search *search, double centre, double *step)
{
    for (size_t k = 0; k < STEP_HALVINGS; k++) {
        double x[MIS_BOX_AXES] = {0};
        if (height(search, step, x) > centre) {
            memcpy(search->origin, x, sizeof x);
            return;
        }
        for (size_t i = 0; i < search->count; i++) {
            step[i] /= 2;
        }
    }
}

/* Newton's method, which whitens as it goes. Where the logarithm is not concave, the precision is
 * replaced by the sizes of its diagonal. True once it is near the identity at a flat place. */
static bool find_mode(mode_search *search)
{
    const size_t n = search->count;
    for (size_t k = 0; k < NEWTON_STEPS; k++) {
        double step[MIS_BOX_AXES] = {0};
        double precision[MIS_BOX_AXES * MIS_BOX_AXES] = {0};
        double factor[MIS_BOX_AXES * MIS_BOX_AXES] = {0};
        const double centre = height_near(search, 0, 0, 0, 0);
        if (!differentiate(search, centre, step, precision)) {
            return false;
        }
        mis_matrix_copy(n, precision, factor);
        const bool concave = mis_matrix_factor(n, factor, NULL, 1e-12) == n;
        bool settled = concave;
        for (size_t i = 0; i < n; i++) {
            for (size_t j = 0; j <= i; j++) {
                settled &= fabs(precision[i * n + j] - (i == j)) < 0.2 && fabs(step[i]) < 0.2;
                const double size = sqrt(mis_greatest(fabs(precision[i * n + i]), 0.01));
                factor[i * n + j] = concave ? factor[i * n + j] : i == j ? size : 0;
            }
        }
        if (settled) {
            return true;
        }
        mis_matrix_solve(n, n, factor, step);
        mis_matrix_solve_transposed(n, n, factor, step);
        climb(search, centre, step);
        if (!rescale(search, factor)) {
            return false;
        }
    }
    return false;
}

static double inside(mis_interval side, double wanted)
{
    if (wanted > side.lower && wanted < side.upper) {
        return wanted;
    }
    return isinf(side.upper)   ? side.lower + 1
           : isinf(side.lower) ? side.upper - 1
                               : side.lower / 2 + side.upper / 2;
}

/* The highest of a point near the origin and the centres of some proposals. */
static void start(const mis_integrand_set *set, const mis_interval *domain, mode_search *search)
{
    double best = -INFINITY;
    for (size_t k = 0; k <= set->groups.count && k <= START_GROUPS; k++) {
        const double *centre =
            k > 0 ? mis_density_shape(set->groups.densities[k - 1]).location : NULL;
        double x[MIS_BOX_AXES] = {0};
        for (size_t axis = 0; axis < set->dimension; axis++) {
            x[axis] =
                inside(domain[axis], centre != NULL ? centre[axis] : 0.3 + 0.1 * (double)axis);
        }
        const double own = log_size(search->function, x);
        if (k == 0 || own > best) {
            best = own;
            memcpy(search->origin, x, sizeof x);
        }
    }
}

/* To few bits, so that the formulas keep short fractions. */
static double round_to(double x, double unit)
{
    const double grid = ldexp(1, ilogb(unit) - 5);
    return grid * round(x / grid);
}

/* Far out on a curved ridge, only its own coordinates tell that its terms cannot all be small. So
 * the straight ridges that it is made of become axes, and are sheared no further. */
mis_frame mis_frame_whitened(mis_builder *builder, const mis_integrand_set *set)
{
    mis_frame frame = mis_frame_at_corner(builder, set);
    const mis_expression *function =
        mis_density_expression(builder, set->target != NULL ? set->target : set->g);
    if (function == NULL) {
        return frame;
    }
    mis_frame straight = frame;
    const bool curved =
        mis_frame_straighten(builder, function, MIS_RIDGES_CURVED, &straight) == MIS_RIDGES_CURVED;
    if (curved) {
        mis_frame_straighten(builder, function, MIS_RIDGES_STRAIGHT, &frame);
    }
    mode_search search = {.function = mis_frame_express(builder, &frame, function),
                          .dimension = frame.dimension,
                          .matrix = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (size_t axis = 0; axis < frame.dimension; axis++) {
        search.axes[search.count] = axis;
        search.count += mis_frame_is_endless(&frame, axis);
    }
    double origin[MIS_BOX_AXES] = {0};
    double matrix[MIS_BOX_AXES][MIS_BOX_AXES] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    start(set, frame.domain, &search);
    const bool found = search.count > 0 && find_mode(&search);
    for (size_t k = 0; found && k < search.count; k++) {
        const size_t i = search.axes[k];
        const double *row = search.matrix[i];
        for (size_t j = 0; j <= i; j++) {
            const bool kept = j == i || (!curved && fabs(row[j]) > LEAST_SHEAR * row[i]);
            matrix[i][j] = kept ? round_to(row[j], row[i]) : 0;
        }
        origin[i] =
            fabs(search.origin[i]) > LEAST_SHIFT * row[i] ? round_to(search.origin[i], row[i]) : 0;
    }
    mis_frame_transform(builder, origin, (const double(*)[MIS_BOX_AXES])matrix, &frame);
    return frame;
}

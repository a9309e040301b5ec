/* The quadratic form w' K w, without forming K.
 *
 * K is a covariance of smooth functions, so a few of its columns span it however many nodes there
 * are. Pivoted Cholesky finds them, and with the diagonal d that it leaves, the part of the form
 * still missing lies between 0 and (sum |w| sqrt d)^2. */
#include "oracle/laplace_transform/kernel.h"

#include <float.h>
#include <math.h>

/* Kinks make K slow to converge. Each time that so many operations have been spent, ten times the
 * error becomes acceptable, up to the budget's limit. */
static const double PATIENCE = 4e8;

typedef struct {
    const mis_gram_kernel *kernel;
    double *diagonal; /* what is left of it */
    double *noise;    /* its rounding error */
    double **columns;
    size_t rank;
} factor;

/* The node with most left to give, or the count of nodes if the rest is rounding. */
static size_t choose_pivot(const factor *f, double *missing)
{
    const mis_gram_kernel *kernel = f->kernel;
    size_t best = kernel->count;
    double most = 0;
    double root = 0;
    for (size_t x = 0; x < kernel->count; x++) {
        const double part = fabs(kernel->masses[x]) * sqrt(fmax(f->diagonal[x], 0) + f->noise[x]);
        root += part;
        if (part > most && f->diagonal[x] > f->noise[x]) {
            most = part;
            best = x;
        }
    }
    *missing = root * root;
    return best;
}

/* Takes one more column into the factor, and returns its part of the form. */
static double eliminate(factor *f, size_t x, double *column)
{
    const mis_gram_kernel *kernel = f->kernel;
    mis_gram_kernel_column(kernel, x, 0, kernel->count, column);
    for (size_t j = 0; j < f->rank; j++) {
        const double *earlier = f->columns[j];
        const double multiple = earlier[x];
        for (size_t y = 0; y < kernel->count; y++) {
            column[y] -= multiple * earlier[y];
        }
    }
    const double inverse = 1 / sqrt(f->diagonal[x]);
    double product = 0;
    for (size_t y = 0; y < kernel->count; y++) {
        column[y] *= inverse;
        f->diagonal[y] -= column[y] * column[y];
        product += kernel->masses[y] * column[y];
    }
    f->diagonal[x] = 0;
    f->columns[f->rank++] = column;
    kernel->budget->left -= (double)f->rank * (double)kernel->count;
    return product * product;
}

static void factorise(const mis_gram_kernel *kernel, double tolerance, mis_arena *arena,
                      mis_squared_means *result)
{
    factor f = {.kernel = kernel};
    f.diagonal = MIS_NEW(arena, double, kernel->count);
    f.noise = MIS_NEW(arena, double, kernel->count);
    f.columns = MIS_NEW(arena, double *, kernel->count);
    if (arena->failed) {
        return;
    }
    const double noise = DBL_EPSILON * (16 + 2 * (double)kernel->ratios->design->all.total);
    double root = 0;
    for (size_t x = 0; x < kernel->count; x++) {
        mis_gram_kernel_column(kernel, x, x, x + 1, f.diagonal);
        f.noise[x] = noise * f.diagonal[x];
        root += fabs(kernel->masses[x]) * sqrt(f.diagonal[x]);
    }
    double missing = 0;
    const double start = kernel->budget->left;
    for (size_t x = choose_pivot(&f, &missing); x < kernel->count; x = choose_pivot(&f, &missing)) {
        const double loosening = pow(10, floor((start - kernel->budget->left) / PATIENCE));
        if (missing <= tolerance * fmin(loosening, kernel->budget->loosening) ||
            kernel->budget->left < 0) {
            break;
        }
        double *column = MIS_NEW(arena, double, kernel->count);
        if (column == NULL) {
            return;
        }
        result->value += eliminate(&f, x, column);
    }
    /* The rule's error moves each h by a small share of itself. */
    const double moved =
        kernel->dropped + root * (mis_laplace_error(kernel->step) + kernel->ratios->noise);
    result->error = missing + moved * (2 * sqrt(result->value + missing) + moved);
}

mis_status mis_gram_squared_means(const mis_ratio_table *ratios, const mis_subset_sums *sums,
                                  double tolerance, double ceiling, mis_budget *budget,
                                  mis_squared_means *result, mis_error *error)
{
    mis_gram_kernel kernel = {.ratios = ratios, .sums = sums, .step = 0.6, .budget = budget};
    while (kernel.step > 0.28 && mis_laplace_error(kernel.step) * ceiling > tolerance) {
        kernel.step -= 0.01;
    }
    mis_arena arena = {0};
    *result = (mis_squared_means){0};
    mis_gram_kernel_prepare(&kernel, tolerance / (4 * sqrt(ceiling) + sqrt(tolerance)), &arena);
    if (!arena.failed && budget->left >= 0) {
        factorise(&kernel, tolerance, &arena, result);
    }
    const bool failed = arena.failed;
    mis_arena_clear(&arena);
    return failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

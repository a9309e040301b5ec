#include "oracle/laplace_transform/kernel.h"

#include "base/vector.h"
#include "base/width.h"

#include <math.h>
#include <string.h>

enum {
    TILE = 8,              /* rows of a pivot that are held in registers */
    STRIP = 4,             /* rows that meet them at once */
    BATCH = 64,            /* rows that meet a tile between calls to exp */
    MOST_ENTRIES = 1 << 25 /* in each of a and b: 256 MB */
};

/* Smaller entries are dropped, so that no product of two is subnormal. */
static const double TINY = 1e-150;

double mis_gram_work(const mis_pool *all, const mis_subset_sums *sums)
{
    const double largest = (double)sums->largest;
    return sums->replace ? 3 + (double)all->count / 10
                         : largest * ((double)all->total - largest / 2) / 5;
}

/* t r and z for each group. The result bounds the mean of exp(-2 t S) over S > 0: by Maclaurin's
 * inequality, subsets do no worse than independent indices. */
static double evaluate_row(const mis_gram_kernel *kernel, size_t node, double log_t, double *tr,
                           double *z)
{
    const mis_ratio_table *ratios = kernel->ratios;
    const mis_pool *all = &ratios->design->all;
    double absent = 0;
    for (size_t k = 0; k < kernel->groups; k++) {
        const double log_tr = log_t + ratios->log_r[k * ratios->node_count + node];
        tr[k] = log_tr < 7 ? log_tr : 7;
        absent += log_tr == -INFINITY ? (double)all->copies[k] : 0;
    }
    mis_vector_exp(kernel->groups, tr, tr);
    for (size_t k = 0; k < kernel->groups; k++) {
        z[k] = -tr[k];
    }
    mis_vector_exp(kernel->groups, z, z);
    const double total = (double)all->total;
    double mean = 0;
    for (size_t k = 0; k < kernel->groups; k++) {
        mean += (double)all->copies[k] * z[k] * z[k];
    }
    mean /= total;
    if (kernel->sums->replace) {
        return fmax(pow(mean, total) - pow(absent / total, total), 0);
    }
    double bound = 0;
    for (size_t size = kernel->sums->largest; size > 0; size--) {
        bound = (bound + kernel->sums->weights[size]) * mean;
    }
    return bound;
}

static double log_top_at(const mis_gram_kernel *kernel, size_t node)
{
    return mis_laplace_range(kernel->ratios, node).upper + log((double)kernel->sums->largest);
}

/* What lies beyond t is h exp(-t S). Each node gets rows until its mass times the norm of that is
 * under its share of the slack. The result is the most rows of any node. */
static size_t plan_rows(mis_gram_kernel *kernel, double slack, double *scratch)
{
    const mis_ratio_table *ratios = kernel->ratios;
    const double share = slack / (double)ratios->node_count;
    const double norm = sqrt(mis_subset_sums_weight(kernel->sums));
    const size_t room = MOST_ENTRIES / kernel->groups;
    size_t rows = 0;
    size_t most = 0;
    for (size_t n = 0; n < ratios->node_count && rows <= room; n++) {
        const double mass = exp(ratios->log_mass[n] + ratios->log_f[n]);
        const double log_top = log_top_at(kernel, n);
        size_t own = 0;
        double rest = mass * norm;
        for (; rest > share && rows + own <= room; own++) {
            const double log_t = mis_laplace_rule(kernel->step, log_top, own).log_t;
            rest = mass * sqrt(evaluate_row(kernel, n, log_t, scratch, scratch + kernel->groups));
        }
        kernel->dropped += rest;
        if (own > 0) {
            kernel->nodes[kernel->count] = n;
            kernel->masses[kernel->count] = ratios->sign[n] * mass;
            rows += own;
            kernel->first_row[++kernel->count] = rows;
            most = own > most ? own : most;
        }
    }

    /* Give up now, and not after the work, unless there is room for a few dozen columns. */
    const double each = (double)rows / (double)(kernel->count + 1);
    const double work =
        24 * (double)rows * each * mis_gram_work(&ratios->design->all, kernel->sums);
    if (rows > room || (kernel->count > 24 && work > kernel->budget->left)) {
        kernel->budget->left = -1;
    }
    return most;
}

static void fill_rows(const mis_gram_kernel *kernel)
{
    for (size_t x = 0; x < kernel->count; x++) {
        const double log_top = log_top_at(kernel, kernel->nodes[x]);
        for (size_t row = kernel->first_row[x]; row < kernel->first_row[x + 1]; row++) {
            const mis_laplace_node rule =
                mis_laplace_rule(kernel->step, log_top, row - kernel->first_row[x]);
            double *a = kernel->a + row * kernel->groups;
            double *b = kernel->b + row * kernel->groups;
            evaluate_row(kernel, kernel->nodes[x], rule.log_t, a, b);
            for (size_t k = 0; k < kernel->groups; k++) {
                const double weighted = rule.weight * a[k] * b[k];
                a[k] = weighted > TINY ? weighted : 0;
                b[k] = b[k] > TINY ? b[k] : 0;
            }
        }
    }
}

void mis_gram_kernel_prepare(mis_gram_kernel *kernel, double slack, mis_arena *arena)
{
    const mis_ratio_table *ratios = kernel->ratios;
    const mis_subset_sums *sums = kernel->sums;
    const size_t groups = kernel->groups = ratios->design->all.count;
    kernel->nodes = MIS_NEW(arena, size_t, ratios->node_count);
    kernel->masses = MIS_NEW(arena, double, ratios->node_count);
    kernel->first_row = MIS_NEW(arena, size_t, ratios->node_count + 1);
    kernel->size_weights = MIS_NEW(arena, double, sums->largest + 1);
    kernel->products = MIS_NEW(arena, double, (sums->largest + 1) * 2 * TILE);
    double *scratch = MIS_NEW(arena, double, 2 * groups);
    if (arena->failed) {
        return;
    }
    for (size_t size = 1; size <= sums->largest && !sums->replace; size++) {
        const double log_subsets = mis_log_choose(ratios->design->all.total, size);
        kernel->size_weights[size] = sums->weights[size] * exp(-log_subsets);
        kernel->budget->left = log_subsets < 600 ? kernel->budget->left : -1;
    }
    const size_t most_rows = plan_rows(kernel, slack, scratch) + TILE;
    if (kernel->budget->left < 0) {
        return;
    }
    const size_t rows = kernel->first_row[kernel->count];
    kernel->a = MIS_NEW(arena, double, (rows + STRIP) * groups);
    kernel->b = MIS_NEW(arena, double, (rows + STRIP) * groups);
    kernel->pivot_a = MIS_NEW(arena, double, most_rows *groups);
    kernel->pivot_b = MIS_NEW(arena, double, most_rows *groups);
    kernel->row_sums = MIS_NEW(arena, double, rows);
    if (!arena->failed) {
        fill_rows(kernel);
    }
}

/* Lays a node's rows out by tile, then by group, then by row. The result is how many tiles. */
static size_t load_pivot(const mis_gram_kernel *kernel, size_t x)
{
    const mis_pool *all = &kernel->ratios->design->all;
    const size_t rows = kernel->first_row[x + 1] - kernel->first_row[x];
    const size_t tiles = (rows + TILE - 1) / TILE;
    for (size_t k = 0; k < kernel->groups; k++) {
        const double share =
            kernel->sums->replace ? (double)all->copies[k] / (double)all->total : 1;
        for (size_t j = 0; j < tiles * TILE; j++) {
            const size_t from = (kernel->first_row[x] + j) * kernel->groups + k;
            const size_t to = (j / TILE * kernel->groups + k) * TILE + j % TILE;
            kernel->pivot_a[to] = j < rows ? share * kernel->a[from] : 0;
            kernel->pivot_b[to] = j < rows ? share * kernel->b[from] : 0;
        }
    }
    return tiles;
}

/* The means of a and of b, for a strip of rows against a tile. This is not left to a BLAS: the
 * products are thin, and Debian's serial OpenBLAS gives wrong ones when two threads call it. */
static void multiply(const mis_gram_kernel *kernel, size_t row, size_t tile, double *a, double *b)
{
    const double *row_a = kernel->a + row * kernel->groups;
    const double *row_b = kernel->b + row * kernel->groups;
    const double *tile_a = kernel->pivot_a + tile * kernel->groups * TILE;
    const double *tile_b = kernel->pivot_b + tile * kernel->groups * TILE;
    double sum_a[STRIP][TILE] = {{0}};
    double sum_b[STRIP][TILE] = {{0}};
    for (size_t k = 0; k < kernel->groups; k++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < STRIP; i++) {
#pragma omp simd
            for (size_t j = 0; j < TILE; j++) {
                sum_a[i][j] += row_a[i * kernel->groups + k] * tile_a[k * TILE + j];
                sum_b[i][j] += row_b[i * kernel->groups + k] * tile_b[k * TILE + j];
            }
        }
    }
    memcpy(a, sum_a, sizeof sum_a);
    memcpy(b, sum_b, sizeof sum_b);
}

static void add_independent(const mis_gram_kernel *kernel, size_t first, size_t count, size_t tile)
{
    const double total = (double)kernel->ratios->design->all.total;
    double a[BATCH * TILE];
    double b[BATCH * TILE];
    for (size_t row = 0; row < count; row += STRIP) {
        multiply(kernel, first + row, tile, a + row * TILE, b + row * TILE);
    }
    mis_vector_log(count * TILE, b, b);

#pragma omp simd
    for (size_t k = 0; k < count * TILE; k++) {
        b[k] *= total - 1;
    }
    mis_vector_exp(count * TILE, b, b);
    for (size_t row = 0; row < count; row++) {
        double sum = 0;
        for (size_t k = row * TILE; k < (row + 1) * TILE; k++) {
            sum += a[k] * b[k];
        }
        kernel->row_sums[first + row] += total * sum;
    }
}

/* For each size, a tile of sums of products, and then a tile of their derivatives. */
static void take_in(double *restrict products, const double *restrict a, const double *restrict b,
                    size_t largest)
{
    for (size_t size = largest; size > 0; size--) {
        double *own = products + size * 2 * TILE;
        const double *smaller = products + (size - 1) * 2 * TILE;
#pragma omp simd
        for (size_t j = 0; j < TILE; j++) {
            own[TILE + j] += b[j] * smaller[TILE + j] + a[j] * smaller[j];
            own[j] += b[j] * smaller[j];
        }
    }
}

static void add_subsets(const mis_gram_kernel *kernel, size_t row, size_t tile)
{
    const mis_pool *all = &kernel->ratios->design->all;
    const size_t largest = kernel->sums->largest;
    double *products = kernel->products;
    memset(products, 0, (largest + 1) * 2 * TILE * sizeof *products);
    for (size_t j = 0; j < TILE; j++) {
        products[j] = 1;
    }
    for (size_t k = 0, taken = 0; k < kernel->groups; k++) {
        const size_t own = row * kernel->groups + k;
        const size_t other = (tile * kernel->groups + k) * TILE;
        double a[TILE];
        double b[TILE];

#pragma omp simd
        for (size_t j = 0; j < TILE; j++) {
            a[j] = kernel->a[own] * kernel->pivot_a[other + j];
            b[j] = kernel->b[own] * kernel->pivot_b[other + j];
        }
        for (size_t copy = 0; copy < all->copies[k]; copy++) {
            taken++;
            take_in(products, a, b, taken < largest ? taken : largest);
        }
    }
    for (size_t size = 1; size <= largest; size++) {
        for (size_t j = 0; j < TILE; j++) {
            kernel->row_sums[row] +=
                kernel->size_weights[size] * products[(2 * size + 1) * TILE + j];
        }
    }
}

MIS_EACH_WIDTH static void sum_rows(const mis_gram_kernel *kernel, size_t first, size_t count,
                                    size_t tiles)
{
    memset(kernel->row_sums + first, 0, count * sizeof *kernel->row_sums);
    for (size_t tile = 0; tile < tiles; tile++) {
        if (kernel->sums->replace) {
            add_independent(kernel, first, count, tile);
            continue;
        }
        for (size_t row = first; row < first + count; row++) {
            add_subsets(kernel, row, tile);
        }
    }
}

void mis_gram_kernel_column(const mis_gram_kernel *kernel, size_t x, size_t first, size_t end,
                            double *column)
{
    const size_t tiles = load_pivot(kernel, x);
    const size_t first_row = kernel->first_row[first];
    const size_t end_row = kernel->first_row[end];
    kernel->budget->left -= (double)(end_row - first_row) * (double)(tiles * TILE) *
                            mis_gram_work(&kernel->ratios->design->all, kernel->sums);
    for (size_t row = first_row; row < end_row && mis_budget_lasts(kernel->budget); row += BATCH) {
        sum_rows(kernel, row, end_row - row < BATCH ? end_row - row : BATCH, tiles);
    }
    for (size_t y = first; y < end; y++) {
        column[y] = 0;
        for (size_t row = kernel->first_row[y]; row < kernel->first_row[y + 1]; row++) {
            column[y] += kernel->row_sums[row];
        }
    }
}

/* The semidefinite program. Each block is a matrix on one shape's basis, and stands for the mean of
 * its images. The rows say that
 *
 *     the rest + the weighted blocks - the plain blocks = Lambda - inset,  on each shape;
 *     G/scale = t + slack,  at each point;
 *
 * and the margin t is made greatest. It is held as 1 - t, which is never negative. */
#include "study/prove/squares.h"

#include "proof/proof.h"
#include "study/prove/semidefinite.h"

#include <gsl/gsl_eigen.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    LARGEST_BLOCK = 64
};

/* The rest keeps this far inside its cone, so that it survives the rounding of the squares, and the
 * loss of those under a quarter of this. The claim's largest coefficient is 1. */
static const double inset = 2e-6;

/* A small price on the blocks' traces, which keeps their ranks low. */
static const double trace_price = 3e-5;

/* Below this sigma, no weight can be given a useful constant term. */
static const double least_sigma = 1e-4;

/* The Young diagrams of up to five cells. */
static const size_t diagrams[][MIS_PROVE_MAX_N + 1] = {
    {1},    {2},    {1, 1},    {3},       {2, 1},       {1, 1, 1},
    {4},    {3, 1}, {2, 2},    {2, 1, 1}, {1, 1, 1, 1}, {5},
    {4, 1}, {3, 2}, {3, 1, 1}, {2, 2, 1}, {2, 1, 1, 1}, {1, 1, 1, 1, 1}};

static mis_status add_blocks(mis_arena *arena, const size_t *rows, bool constant, size_t count,
                             const mis_prove_block *blocks, mis_prove_squares *s, mis_error *error)
{
    mis_prove_shape *shape = MIS_NEW(arena, mis_prove_shape, 1);
    if (shape == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_prove_shape_init(arena, &s->expansion, rows, constant, shape, error));
    for (size_t k = 0; k < count && shape->size > 0 && shape->size <= LARGEST_BLOCK; k++) {
        s->blocks[s->block_count] = blocks[k];
        s->blocks[s->block_count++].shape = shape;
    }
    return MIS_OK;
}

mis_status mis_prove_squares_init(mis_arena *arena, mis_prove_level level,
                                  mis_prove_squares *squares, mis_error *error)
{
    const size_t n = squares->expansion.proposal_count;
    const bool constant = level.depth > 0 && squares->expansion.sigma > least_sigma;
    /* One proposal, and all but one; and each of these mixed equally with psi. */
    const mis_prove_block weights[] = {{MIS_PROVE_WEIGHTED, NULL, 0, 1},
                                       {MIS_PROVE_WEIGHTED, NULL, 1, (int32_t)n + 1},
                                       {MIS_PROVE_WEIGHTED, NULL, 1, 0},
                                       {MIS_PROVE_WEIGHTED, NULL, 2, 1}};
    squares->block_count = 0;
    for (size_t k = 0; k < MIS_COUNT(diagrams); k++) {
        const size_t *rows = diagrams[k];
        size_t depth = 0;
        for (size_t row = 1; rows[row] != 0; row++) {
            depth += rows[row];
        }
        if (rows[0] + depth == n && (level.all || depth <= level.depth || depth == 1)) {
            MIS_TRY(add_blocks(arena, rows, false, 1, &(mis_prove_block){.kind = MIS_PROVE_PLAIN},
                               squares, error));
            MIS_TRY(add_blocks(arena, rows, constant, 1, &(mis_prove_block){.kind = MIS_PROVE_REST},
                               squares, error));
        } else if (rows[0] + depth == n - 1 && depth < level.depth) {
            MIS_TRY(add_blocks(arena, rows, constant, n == 2 ? 2 : MIS_COUNT(weights), weights,
                               squares, error));
        }
    }
    size_t order = 0;
    for (size_t b = 0; b < squares->block_count; b++) {
        order += squares->blocks[b].shape->size;
    }
    squares->squares = MIS_NEW(arena, mis_prove_square, order);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static double weight_at(const mis_prove_block *block, const mis_prove_permutation *g, size_t n,
                        const double *p)
{
    double sum = 0;
    for (size_t k = 0; k < n; k++) {
        sum += (k + 1 == n ? block->last : block->others) * p[g->to[k]];
    }
    return sum / (block->last + block->others * (double)(n - 1));
}

/* Adds k times the symmetric part of a b'. */
static void add_outer(size_t size, double k, const double *a, const double *b, double *matrix)
{
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++) {
            matrix[i * size + j] += k * (a[i] * b[j] + b[i] * a[j]) / 2;
        }
    }
}

typedef struct {
    const mis_prove_squares *squares;
    size_t width;
    double *rows;
    double *right;
    size_t row_count;
    double *products; /* room for mis_prove_shape_project, on each vector of a basis */
} builder;

/* The rows for each pair of vectors in the basis of one block of the rest. */
static void add_matrix_rows(builder *w, const mis_prove_block *rest)
{
    const mis_prove_expansion *x = &w->squares->expansion;
    const size_t count = rest->shape->size;
    const double *basis = rest->shape->basis;
    double *first_row = w->rows + w->row_count * w->width;
    for (size_t b = 0, at = 0; b < w->squares->block_count; b++) {
        const mis_prove_block *block = &w->squares->blocks[b];
        const size_t size = block->shape->size;
        const size_t images = block->kind == MIS_PROVE_REST ? 0 : block->shape->image_count;
        const double k = (block->kind == MIS_PROVE_PLAIN ? -1 : 1) / fmax(1, (double)images);
        double *row = first_row + at;
        for (size_t i = 0; i < count; i++) {
            if (images > 0) {
                mis_prove_shape_project(x, block->shape, basis + i * x->feature_count,
                                        w->products + i * images * size);
            }
            for (size_t j = 0; j <= i; j++, row += w->width) {
                for (size_t g = 0; g < images; g++) {
                    add_outer(size, k, w->products + (i * images + g) * size,
                              w->products + (j * images + g) * size, row);
                }
                if (block == rest) {
                    row[i * size + j] += 0.5;
                    row[j * size + i] += 0.5;
                }
            }
        }
        at += size * size;
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j <= i; j++) {
            double sum = i == j ? -inset : 0;
            for (size_t f = 0; f < x->feature_count; f++) {
                sum += x->lambda[f] * basis[i * x->feature_count + f] *
                       basis[j * x->feature_count + f];
            }
            w->right[w->row_count++] = sum;
        }
    }
}

/* What the blocks take from G at a point. `slack` is the place of the point's own variable. */
static void add_point_row(builder *w, const mis_prove_point *point, size_t slack)
{
    const mis_prove_expansion *x = &w->squares->expansion;
    mis_prove_values values;
    mis_prove_evaluate(x, point->ratios, &values);
    double *row = w->rows + w->row_count * w->width;
    row[slack] = 1;
    row[w->width - 1] = -1;
    w->right[w->row_count++] = values.value / values.scale - 1;
    for (size_t b = 0; b < w->squares->block_count; b++) {
        const mis_prove_block *block = &w->squares->blocks[b];
        const mis_prove_shape *shape = block->shape;
        const double k = 1 / (values.scale * (double)shape->image_count);
        mis_prove_shape_project(x, shape, values.features, w->products);
        for (size_t g = 0; block->kind != MIS_PROVE_REST && g < shape->image_count; g++) {
            double *y = w->products + g * shape->size;
            add_outer(shape->size, block->kind == MIS_PROVE_PLAIN ? k : -k, y, y, row);
            if (block->kind == MIS_PROVE_WEIGHTED) {
                const double omega =
                    weight_at(block, shape->images[g], x->proposal_count, values.p);
                y[0] += shape->basis[0] * (1 - omega); /* only the first vector has a constant */
                add_outer(shape->size, k / omega, y, y, row);
            }
        }
        row += shape->size * shape->size;
    }
}

/* The squares of a block are its eigenvectors. The matrix is destroyed. */
static void take_squares(const mis_prove_block *block, double *matrix, mis_prove_squares *s)
{
    const size_t size = block->shape->size;
    const size_t width = s->expansion.feature_count;
    double values[LARGEST_BLOCK];
    double vectors[LARGEST_BLOCK * LARGEST_BLOCK];
    double scratch[4][LARGEST_BLOCK];
    gsl_eigen_symmv_workspace workspace = {size, scratch[0], scratch[1], scratch[2], scratch[3]};
    gsl_matrix_view a = gsl_matrix_view_array(matrix, size, size);
    gsl_matrix_view e = gsl_matrix_view_array(vectors, size, size);
    gsl_vector_view d = gsl_vector_view_array(values, size);
    gsl_eigen_symmv(&a.matrix, &d.vector, &e.matrix, &workspace);
    for (size_t k = 0; k < size; k++) {
        if (!(values[k] > inset / 4)) {
            continue;
        }
        mis_prove_square *square = &s->squares[s->square_count++];
        *square = (mis_prove_square){.block = block};
        for (size_t j = 0; j < size; j++) {
            for (size_t i = 0; i < width; i++) {
                square->v[i] += sqrt(values[k]) * vectors[j * size + k] *
                                block->shape->basis[j * width + block->shape->least[i]];
            }
        }
    }
}

mis_status mis_prove_squares_fit(mis_prove_squares *squares, size_t point_count,
                                 const mis_prove_point *points, double *work, mis_error *error)
{
    size_t sizes[MIS_PROVE_MAX_BLOCKS + MIS_PROVE_MAX_POINTS + 1] = {0};
    mis_semidefinite program = {squares->block_count + point_count + 1, sizes,
                                .row_count = point_count};
    for (size_t b = 0; b < program.block_count; b++) {
        sizes[b] = b < squares->block_count ? squares->blocks[b].shape->size : 1;
        program.width += sizes[b] * sizes[b];
        if (b < squares->block_count && squares->blocks[b].kind == MIS_PROVE_REST) {
            program.row_count += sizes[b] * (sizes[b] + 1) / 2;
        }
    }
    mis_arena arena = {0};
    builder w = {squares, program.width, MIS_NEW(&arena, double, program.row_count *program.width),
                 MIS_NEW(&arena, double, program.row_count),
                 .products =
                     MIS_NEW(&arena, double,
                             (size_t)LARGEST_BLOCK *LARGEST_BLOCK *MIS_PROVE_MAX_PERMUTATIONS)};
    double *cost = MIS_NEW(&arena, double, program.width);
    double *x = MIS_NEW(&arena, double, program.width);
    if (arena.failed) {
        mis_arena_clear(&arena);
        return MIS_FAIL_MEMORY(error);
    }
    size_t at = 0;
    for (size_t b = 0; b < squares->block_count; b++) {
        if (squares->blocks[b].kind == MIS_PROVE_REST) {
            add_matrix_rows(&w, &squares->blocks[b]);
        }
        for (size_t i = 0; squares->blocks[b].kind != MIS_PROVE_REST && i < sizes[b]; i++) {
            cost[at + i * sizes[b] + i] = trace_price;
        }
        at += sizes[b] * sizes[b];
    }
    for (size_t k = 0; k < point_count; k++) {
        add_point_row(&w, &points[k], at + k);
    }
    cost[program.width - 1] = 1;
    program.rows = w.rows;
    program.right = w.right;
    program.cost = cost;
    const mis_status status = mis_semidefinite_solve(&program, x, work, error);
    squares->square_count = 0;
    for (size_t b = 0; status == MIS_OK && b < squares->block_count; b++) {
        if (squares->blocks[b].kind != MIS_PROVE_REST) {
            take_squares(&squares->blocks[b], x, squares);
        }
        x += sizes[b] * sizes[b];
    }
    mis_arena_clear(&arena);
    return status;
}

double mis_prove_squares_margin(const mis_prove_squares *squares, const double *ratios)
{
    const mis_prove_expansion *x = &squares->expansion;
    mis_prove_values values;
    mis_prove_evaluate(x, ratios, &values);
    const mis_prove_square *end = squares->squares + squares->square_count;
    for (const mis_prove_square *first = squares->squares, *s = first; first < end; first = s) {
        const mis_prove_shape *shape = first->block->shape;
        for (size_t g = 0; g < shape->image_count; g++) {
            double moved[MIS_PROVE_MAX_FEATURES];
            for (size_t i = 0; i < x->feature_count; i++) {
                moved[i] = values.features[shape->images[g]->image[i]];
            }
            for (s = first; s < end && s->block->shape == shape; s++) {
                const double l = mis_semidefinite_dot(x->feature_count, s->v, moved);
                double loss = l * l;
                if (s->block->kind == MIS_PROVE_WEIGHTED) {
                    const double omega =
                        weight_at(s->block, shape->images[g], x->proposal_count, values.p);
                    const double root = l + s->v[0] * (1 - omega);
                    loss = root * root / omega - loss;
                }
                values.value -= loss / (double)shape->image_count;
            }
        }
    }
    return values.value / values.scale;
}

/* The checker sums a square over all the permutations, where the search takes the mean. */
void mis_prove_squares_write(const mis_prove_squares *squares, mis_buffer *lines)
{
    const mis_prove_expansion *x = &squares->expansion;
    const size_t n = x->proposal_count;
    for (size_t m = 0; m < x->mixture_count; m++) {
        for (size_t k = 0; x->mixtures[m].listed && k < n; k++) {
            mis_buffer_format(lines, "%s %" PRId32 "%s", k == 0 ? "mixture" : "",
                              x->mixtures[m].counts[k], k + 1 == n ? "\n" : "");
        }
    }
    const double unit = ldexp(1, MIS_PROOF_UNIT_BITS) / sqrt((double)x->permutation_count);
    for (size_t s = 0; s < squares->square_count; s++) {
        const mis_prove_square *square = &squares->squares[s];
        mis_buffer_format(lines, "square");
        for (size_t k = 0; k < n; k++) {
            mis_buffer_format(lines, " %" PRId32,
                              k + 1 == n ? square->block->last : square->block->others);
        }
        for (size_t i = 0; i < x->feature_count; i++) {
            mis_buffer_format(lines, " %lld", llround(square->v[i] * unit));
        }
        mis_buffer_format(lines, "\n");
    }
}

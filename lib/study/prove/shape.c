/* Number the cells of a Young diagram row by row. The sums X_k of the transpositions (j k) with
 * j < k commute, and the vectors on which each X_k is the column of cell k less its row hold one
 * vector from each copy of the diagram's representation (Okounkov and Vershik 1996). */
#include "study/prove/expansion.h"
#include "study/prove/semidefinite.h"

#include <math.h>
#include <string.h>

/* What is left of a vector that depends on the basis is rounding, and far below this. */
static const double least_norm = 1e-6;

static bool is_transposition(const mis_prove_permutation *g, size_t n, size_t larger)
{
    size_t moved = 0;
    for (size_t k = 0; k < n; k++) {
        moved += g->to[k] != k;
    }
    return moved == 2 && g->to[larger] < larger;
}

/* Projects on the eigenspace of X_k. Its eigenvalues are whole numbers from -k to k. */
static void filter(const mis_prove_expansion *x, size_t k, int32_t wanted, double *v)
{
    for (int32_t other = -(int32_t)k; other <= (int32_t)k; other++) {
        double sum[MIS_PROVE_MAX_FEATURES] = {0};
        for (size_t g = 0; other != wanted && g < x->permutation_count; g++) {
            const bool swaps = is_transposition(&x->permutations[g], x->proposal_count, k);
            for (size_t i = 0; swaps && i < x->feature_count; i++) {
                sum[i] += v[x->permutations[g].image[i]];
            }
        }
        for (size_t i = 0; other != wanted && i < x->feature_count; i++) {
            v[i] = (sum[i] - other * v[i]) / (wanted - other);
        }
    }
}

/* The feature's unit vector, less its part along its mixture's shares, which no point has. */
static void set_feature(const mis_prove_expansion *x, size_t feature, double *v)
{
    const int32_t *counts = x->mixtures[x->mixture_of[feature]].counts;
    double norm = 0;
    for (size_t k = 0; k < x->proposal_count; k++) {
        norm += counts[k] * counts[k];
    }
    const size_t mixture = x->mixture_of[feature];
    const double along = feature == 0 ? 0 : counts[x->proposal_of[feature]] / norm;
    for (size_t i = 0; i < x->feature_count; i++) {
        const bool fellow = i != 0 && x->mixture_of[i] == mixture;
        v[i] = (i == feature) - (fellow ? along * counts[x->proposal_of[i]] : 0);
    }
}

/* By Gram and Schmidt, twice. The vector is the one after the last of the basis. */
static void offer(size_t width, mis_prove_shape *shape)
{
    double *v = shape->basis + shape->size * width;
    for (size_t k = 0; k < 2 * shape->size; k++) {
        const double *u = shape->basis + k % shape->size * width;
        const double along = mis_semidefinite_dot(width, u, v);
        for (size_t i = 0; i < width; i++) {
            v[i] -= along * u[i];
        }
    }
    const double norm = sqrt(mis_semidefinite_dot(width, v, v));
    if (norm > least_norm) {
        for (size_t i = 0; i < width; i++) {
            v[i] /= norm;
        }
        shape->size++;
    }
}

static void list_images(const mis_prove_expansion *x, const size_t *row_of, mis_prove_shape *shape)
{
    memcpy(shape->least, x->permutations[0].image, sizeof shape->least);
    for (const mis_prove_permutation *g = x->permutations;
         g < x->permutations + x->permutation_count; g++) {
        bool rising = true;
        bool within_rows = true;
        for (size_t k = 0; k < x->proposal_count; k++) {
            rising = rising && (k == 0 || row_of[k] != row_of[k - 1] || g->to[k] > g->to[k - 1]);
            within_rows = within_rows && row_of[g->to[k]] == row_of[k];
        }
        if (rising) {
            shape->images[shape->image_count++] = g;
        }
        for (size_t i = 0; within_rows && i < x->feature_count; i++) {
            shape->least[i] = g->image[i] < shape->least[i] ? g->image[i] : shape->least[i];
        }
    }
}

mis_status mis_prove_shape_init(mis_arena *arena, const mis_prove_expansion *expansion,
                                const size_t *rows, bool constant, mis_prove_shape *shape,
                                mis_error *error)
{
    const size_t width = expansion->feature_count;
    *shape = (mis_prove_shape){.basis = MIS_NEW(arena, double, width *(width + 1))};
    if (shape->basis == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    size_t row_of[MIS_PROVE_MAX_N];
    int32_t contents[MIS_PROVE_MAX_N];
    size_t cells = 0;
    for (size_t row = 0; rows[row] != 0; row++) {
        for (size_t column = 0; column < rows[row]; column++, cells++) {
            row_of[cells] = row;
            contents[cells] = (int32_t)column - (int32_t)row;
        }
    }
    for (size_t k = cells; k < MIS_PROVE_MAX_N; k++) {
        row_of[k] = MIS_PROVE_MAX_N + k;
    }
    list_images(expansion, row_of, shape);
    for (size_t feature = constant ? 0 : 1; feature < width; feature++) {
        if (shape->least[feature] != feature) {
            continue;
        }
        double *v = shape->basis + shape->size * width;
        set_feature(expansion, feature, v);
        for (size_t k = 1; k < cells; k++) {
            filter(expansion, k, contents[k], v);
        }
        offer(width, shape);
    }
    return MIS_OK;
}

void mis_prove_shape_project(const mis_prove_expansion *expansion, const mis_prove_shape *shape,
                             const double *z, double *products)
{
    const size_t width = expansion->feature_count;
    for (size_t g = 0; g < shape->image_count; g++) {
        double moved[MIS_PROVE_MAX_FEATURES];
        for (size_t i = 0; i < width; i++) {
            moved[i] = z[shape->images[g]->image[i]];
        }
        for (size_t a = 0; a < shape->size; a++) {
            *products++ = mis_semidefinite_dot(width, shape->basis + a * width, moved);
        }
    }
}

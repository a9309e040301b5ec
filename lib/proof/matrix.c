/* The first condition: the quadratic form
 *
 *     M(z) = sigma z_0^2 + sum of mean alpha_k z_k^2 + the plain squares - the weighted squares
 *
 * is never negative where each mixture's sum of alpha_k z_k is 0, as it is for the features.
 *
 * A Cholesky factor L is guessed in doubles. Then, in fractions, M - L L' is shown to have a
 * diagonal that dominates each row, so that it is positive semidefinite, by Gershgorin's theorem.
 */
#include "base/context.h"
#include "proof/inequality.h"

#include <math.h>

enum {
    FACTOR_BITS = 50 /* L is in units of 2^-50 */
};

/* L is that of M less this on the diagonal, which leaves room for the errors of L. */
static const double shift = 1e-10;

/* The vector with `own` at feature i and `other` at feature j. */
typedef struct {
    size_t i;
    size_t j;
    int64_t own;
    int64_t other;
} basis_vector;

/* Feature 0; and in each mixture, every feature but the last, balanced by the last. */
static size_t find_basis(const mis_proof_inequality *q, basis_vector *basis)
{
    size_t size = 0;
    basis[size++] = (basis_vector){.own = 1};
    for (size_t i = 1; i < q->feature_count; i++) {
        const mis_proof_mixture *mixture = &q->mixtures[q->mixture_of[i]];
        const size_t j = mixture->end - 1;
        if (i < j) {
            basis[size++] = (basis_vector){i, j, mixture->counts[q->proposal_of[j]],
                                           -mixture->counts[q->proposal_of[i]]};
        }
    }
    return size;
}

/* Adds weight (v . z)^2 to the lower triangle. */
static void add_square(size_t size, const basis_vector *basis, mpq_srcptr weight, const int64_t *v,
                       mpq_ptr matrix)
{
    int64_t along[MIS_PROOF_MAX_FEATURES];
    mpq_t term;
    mpq_init(term);
    for (size_t a = 0; a < size; a++) {
        along[a] = basis[a].own * v[basis[a].i] + basis[a].other * v[basis[a].j];
        for (size_t b = 0; b <= a && along[a] != 0; b++) {
            mpq_set_si(term, along[a], 1);
            mpz_mul_si(mpq_numref(term), mpq_numref(term), along[b]);
            mpq_mul(term, term, weight);
            mpq_add(matrix + a * size + b, matrix + a * size + b, term);
        }
    }
    mpq_clear(term);
}

static void build(const mis_proof_inequality *q, size_t size, const basis_vector *basis,
                  mpq_ptr matrix, mpq_ptr weight)
{
    for (size_t s = 0; s < q->square_count && !mis_cancel_requested(); s++) {
        const mis_proof_square *square = &q->squares[s];
        mpq_set_si(weight, square->weight == NULL ? square->copies : -(int64_t)square->copies, 1);
        add_square(size, basis, weight, square->v, matrix);
    }
    for (size_t k = 0; k < size * size; k++) {
        mpq_div_2exp(matrix + k, matrix + k, 2UL * MIS_PROOF_UNIT_BITS);
    }
    mpq_add(matrix, matrix, q->sigma);
    for (size_t i = 1; i < q->feature_count; i++) {
        const mis_proof_mixture *mixture = &q->mixtures[q->mixture_of[i]];
        mpq_set_si(weight, mixture->counts[q->proposal_of[i]], (unsigned long)mixture->total);
        mpq_canonicalize(weight);
        mpq_mul(weight, weight, mixture->mean);
        int64_t unit[MIS_PROOF_MAX_FEATURES] = {0};
        unit[i] = 1;
        add_square(size, basis, weight, unit, matrix);
    }
}

/* Any guess is sound, so whatever is out of range is left at 0. */
static void guess_factor(size_t size, mpq_srcptr matrix, double *factor)
{
    for (size_t a = 0; a < size; a++) {
        for (size_t b = 0; b <= a; b++) {
            double rest = mpq_get_d(matrix + a * size + b);
            for (size_t k = 0; k < b; k++) {
                rest -= factor[a * size + k] * factor[b * size + k];
            }
            const double entry = a == b ? sqrt(rest - shift) : rest / factor[b * size + b];
            factor[a * size + b] = fabs(entry) < 0x1p12 ? entry : 0;
        }
    }
}

mis_status mis_proof_check_matrix(const mis_proof_inequality *inequality, mis_error *error)
{
    basis_vector basis[MIS_PROOF_MAX_FEATURES];
    const size_t size = find_basis(inequality, basis);
    mpq_ptr matrix = mis_arena_fractions(inequality->arena, size * size);
    mpq_ptr excess = mis_arena_fractions(inequality->arena, size); /* of the diagonal, by row */
    mpq_ptr scratch = mis_arena_fractions(inequality->arena, 2);
    double *factor = MIS_NEW(inequality->arena, double, size *size);
    if (inequality->arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    build(inequality, size, basis, matrix, scratch);
    MIS_TRY(mis_cancel_check(error));
    guess_factor(size, matrix, factor);
    const double unit = ldexp(1, FACTOR_BITS);
    for (size_t a = 0; a < size; a++) {
        for (size_t b = 0; b <= a; b++) {
            mpq_ptr rest = scratch;
            mpz_ptr product = mpq_numref(scratch + 1);
            mpq_set_ui(rest, 0, 1);
            for (size_t k = 0; k <= b; k++) {
                mpz_set_si(product, (int64_t)(factor[a * size + k] * unit));
                mpz_mul_si(product, product, (int64_t)(factor[b * size + k] * unit));
                mpz_add(mpq_numref(rest), mpq_numref(rest), product);
            }
            mpq_div_2exp(rest, rest, 2UL * FACTOR_BITS);
            mpq_sub(rest, matrix + a * size + b, rest);
            if (a == b) {
                mpq_add(excess + a, excess + a, rest);
            } else {
                mpq_abs(rest, rest);
                mpq_sub(excess + a, excess + a, rest);
                mpq_sub(excess + b, excess + b, rest);
            }
        }
    }
    for (size_t a = 0; a < size; a++) {
        if (mpq_sgn(excess + a) < 0) {
            return MIS_FAIL(error, MIS_INVALID,
                            "its matrix cannot be shown to be positive semidefinite");
        }
    }
    return MIS_OK;
}

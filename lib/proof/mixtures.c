/* Each scheme divides by a random mixture. This file lists those, with their chances, from Elvira,
 * Martino, Luengo and Bugallo (2019), Eqs. 6.1 to 6.6, and the corrected variance of N2. */
#include "proof/inequality.h"

#include <string.h>

/* Steps through all lists of `length` digits below `base`. False after the last. */
static bool next_list(size_t length, size_t base, size_t *digits)
{
    for (size_t k = 0; k < length; k++) {
        digits[k] = (digits[k] + 1) % base;
        if (digits[k] != 0) {
            return true;
        }
    }
    return false;
}

static bool is_permutation(size_t length, const size_t *digits)
{
    uint32_t seen = 0;
    for (size_t k = 0; k < length; k++) {
        seen |= 1U << digits[k];
    }
    return seen == (1U << length) - 1;
}

/* The mixture with these counts, which is added if it is new. */
static mis_status find(mis_proof_inequality *q, const int32_t *counts, mis_proof_mixture **found,
                       mis_error *error)
{
    int32_t divisor = 0;
    for (size_t k = 0; k < q->proposal_count; k++) {
        for (int32_t other = counts[k]; other != 0;) {
            const int32_t rest = divisor % other;
            divisor = other;
            other = rest;
        }
    }
    if (divisor == 0 || q->mixture_count == MIS_PROOF_MAX_MIXTURES) {
        return MIS_FAIL(error, MIS_INVALID, "a mixture is empty, or there are too many");
    }
    mis_proof_mixture mixture = {0};
    for (size_t k = 0; k < q->proposal_count; k++) {
        mixture.counts[k] = counts[k] / divisor;
        mixture.total += mixture.counts[k];
    }
    for (*found = q->mixtures; *found < q->mixtures + q->mixture_count; ++*found) {
        if (memcmp((*found)->counts, mixture.counts, sizeof mixture.counts) == 0) {
            return MIS_OK;
        }
    }
    mixture.spread = mis_arena_fractions(q->arena, 1);
    mixture.mean = mis_arena_fractions(q->arena, 1);
    q->mixtures[q->mixture_count++] = mixture;
    return q->arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_proof_add_features(mis_proof_inequality *inequality, const int32_t *counts,
                                  mis_error *error)
{
    mis_proof_inequality *q = inequality;
    mis_proof_mixture *mixture = NULL;
    MIS_TRY(find(q, counts, &mixture, error));
    if (mixture->end != 0 || q->feature_count + q->proposal_count > MIS_PROOF_MAX_FEATURES) {
        return MIS_FAIL(error, MIS_INVALID, "a mixture is listed twice, or there are too many");
    }
    mixture->first = q->feature_count;
    for (size_t k = 0; k < q->proposal_count; k++) {
        if (counts[k] != 0) {
            q->mixture_of[q->feature_count] = (size_t)(mixture - q->mixtures);
            q->proposal_of[q->feature_count++] = k;
        }
    }
    mixture->end = q->feature_count;
    return MIS_OK;
}

/* A scheme divides by this mixture with the chance ways/all. If it draws a fixed number of samples
 * from each of the mixture's proposals it is stratified, and their means leave its variance. */
static mis_status add_chance(mis_proof_inequality *q, mpq_srcptr coefficient, const int32_t *counts,
                             size_t ways, size_t all, bool stratified, mis_error *error)
{
    if (mpq_sgn(coefficient) == 0 || ways == 0) {
        return MIS_OK;
    }
    mis_proof_mixture *mixture = NULL;
    MIS_TRY(find(q, counts, &mixture, error));
    mpq_t term;
    mpq_init(term);
    mpq_set_ui(term, ways, all);
    mpq_canonicalize(term);
    mpq_mul(term, term, coefficient);
    mpq_add(mixture->spread, mixture->spread, term);
    if (stratified && mixture->total > 1) { /* a lone proposal's feature is 0 */
        mpq_add(mixture->mean, mixture->mean, term);
    }
    mpq_clear(term);
    return MIS_OK;
}

/* All but R2 divide by the mean of a subset. R3's is the whole set, whose w is 1. */
static mis_status add_subset(mis_proof_inequality *q, mpq_srcptr c, size_t subset_count,
                             const size_t *chosen, mis_error *error)
{
    const size_t n = q->proposal_count;
    int32_t counts[MIS_PROOF_MAX_N] = {0};
    size_t size = 0;
    size_t all = n; /* N times the number of subsets of this size */
    for (size_t k = 0; k < n; k++) {
        if (chosen[k] == 1) {
            counts[k] = 1;
            size++;
            all = all * (n - size + 1) / size;
        }
    }
    size_t dealt = 0; /* the proposals that pDM deals to subsets of this size */
    for (size_t subset = 0; subset < subset_count; subset++) {
        dealt += size == n / subset_count + (subset < n % subset_count) ? size : 0;
    }
    MIS_TRY(add_chance(q, c + MIS_PROOF_R1, counts, size == 1, n, false, error));
    MIS_TRY(add_chance(q, c + MIS_PROOF_N1, counts, size == 1, n, false, error));
    MIS_TRY(add_chance(q, c + MIS_PROOF_N3, counts, size == n, 1, true, error));
    MIS_TRY(add_chance(q, c + MIS_PROOF_N2, counts, 1, all, false, error));
    MIS_TRY(add_chance(q, c + MIS_PROOF_N2_PRINTED, counts, 1, all, true, error));
    return add_chance(q, c + MIS_PROOF_PDM, counts, dealt, all, true, error);
}

/* Where each feature goes when proposal k becomes proposal to[k]. */
static mis_status permute_features(mis_proof_inequality *q, const size_t *to, size_t *image,
                                   mis_error *error)
{
    image[0] = 0;
    for (size_t i = 1; i < q->feature_count; i++) {
        int32_t counts[MIS_PROOF_MAX_N] = {0};
        for (size_t k = 0; k < q->proposal_count; k++) {
            counts[to[k]] = q->mixtures[q->mixture_of[i]].counts[k];
        }
        mis_proof_mixture *mixture = NULL;
        MIS_TRY(find(q, counts, &mixture, error));
        if (mixture->end == 0) {
            return MIS_FAIL(error, MIS_INVALID, "a permutation of a listed mixture is missing");
        }
        for (image[i] = mixture->first; q->proposal_of[image[i]] != to[q->proposal_of[i]];) {
            image[i]++;
        }
    }
    return MIS_OK;
}

mis_status mis_proof_add_claim(mis_proof_inequality *inequality, mpq_srcptr coefficients,
                               size_t subset_count, mis_error *error)
{
    mis_proof_inequality *q = inequality;
    const size_t n = q->proposal_count;
    /* A variance that has no such form may be dropped, if it is on the larger side. */
    for (size_t term = MIS_PROOF_R1; term < MIS_PROOF_TERMS; term++) {
        if (term < MIS_PROOF_PDM || (term == MIS_PROOF_PDM && subset_count > 0)) {
            mpq_add(q->sigma, q->sigma, coefficients + term);
        } else if (mpq_sgn(coefficients + term) < 0) {
            return MIS_FAIL(error, MIS_INVALID, "no theorem bounds optimal, power or pDM here");
        }
    }
    size_t sequences = 1;
    for (size_t k = 0; k < n; k++) {
        sequences *= n;
    }
    size_t list[MIS_PROOF_MAX_N] = {0};
    while (next_list(n, 2, list)) {
        MIS_TRY(add_subset(q, coefficients, subset_count, list, error));
    }
    do { /* R2 draws any list of indices. Those that are permutations must keep the features. */
        int32_t counts[MIS_PROOF_MAX_N] = {0};
        size_t image[MIS_PROOF_MAX_FEATURES];
        for (size_t k = 0; k < n; k++) {
            counts[list[k]]++;
        }
        MIS_TRY(add_chance(q, coefficients + MIS_PROOF_R2, counts, 1, sequences, true, error));
        MIS_TRY(is_permutation(n, list) ? permute_features(q, list, image, error) : MIS_OK);
    } while (next_list(n, n, list));
    /* Likewise the means of a mixture that is not listed may be dropped, if they only help. */
    for (size_t m = 0; m < q->mixture_count; m++) {
        if (q->mixtures[m].end == 0 && mpq_sgn(q->mixtures[m].mean) > 0) {
            return MIS_FAIL(error, MIS_INVALID, "a mixture that the claim needs is not listed");
        }
    }
    return MIS_OK;
}

/* Equal images, among the squares from `first` on, are counted and not kept. */
static mis_status add_image(mis_proof_inequality *q, size_t first, const mis_proof_mixture *weight,
                            const int64_t *v, mis_error *error)
{
    for (mis_proof_square *s = q->squares + first; s < q->squares + q->square_count; s++) {
        if (s->weight == weight && memcmp(s->v, v, q->feature_count * sizeof *v) == 0) {
            s->copies++;
            return MIS_OK;
        }
    }
    if (q->square_count == MIS_PROOF_MAX_SQUARES) {
        return MIS_FAIL(error, MIS_LIMIT, "there are too many squares");
    }
    int64_t *copy = MIS_NEW(q->arena, int64_t, q->feature_count);
    if (copy == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    memcpy(copy, v, q->feature_count * sizeof *v);
    q->squares[q->square_count++] = (mis_proof_square){weight, 1, copy};
    return MIS_OK;
}

mis_status mis_proof_add_square(mis_proof_inequality *inequality, const int32_t *weight,
                                const int64_t *v, mis_error *error)
{
    mis_proof_inequality *q = inequality;
    const size_t n = q->proposal_count;
    const size_t first = q->square_count;
    const bool plain = memcmp(weight, (int32_t[MIS_PROOF_MAX_N]){0}, n * sizeof *weight) == 0;
    if (plain && v[0] != 0) {
        return MIS_FAIL(error, MIS_INVALID, "a plain square has a constant term");
    }
    size_t to[MIS_PROOF_MAX_N] = {0};
    do {
        if (!is_permutation(n, to)) {
            continue;
        }
        size_t image[MIS_PROOF_MAX_FEATURES];
        int64_t moved[MIS_PROOF_MAX_FEATURES];
        int32_t counts[MIS_PROOF_MAX_N] = {0};
        mis_proof_mixture *mixture = NULL;
        MIS_TRY(permute_features(q, to, image, error));
        for (size_t i = 0; i < q->feature_count; i++) {
            moved[image[i]] = v[i];
        }
        for (size_t k = 0; k < n; k++) {
            counts[to[k]] = weight[k];
        }
        MIS_TRY(plain ? MIS_OK : find(q, counts, &mixture, error));
        MIS_TRY(add_image(q, first, mixture, moved, error));
    } while (next_list(n, n, to));
    return MIS_OK;
}

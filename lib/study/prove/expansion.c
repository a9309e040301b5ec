#include "study/prove/expansion.h"

#include <gsl/gsl_permutation.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <string.h>

static size_t place_of(const mis_prove_expansion *x, const int32_t *counts)
{
    size_t m = 0;
    while (m < x->mixture_count &&
           memcmp(x->mixtures[m].counts, counts, x->proposal_count * sizeof *counts) != 0) {
        m++;
    }
    return m;
}

static bool divides_all(int32_t divisor, size_t n, const int32_t *counts)
{
    size_t k = 0;
    while (k < n && counts[k] % divisor == 0) {
        k++;
    }
    return k == n;
}

static void add(mis_prove_expansion *x, const int32_t *counts, double spread, double mean)
{
    const size_t n = x->proposal_count;
    int32_t divisor = (int32_t)n;
    while (!divides_all(divisor, n, counts)) {
        divisor--;
    }
    mis_prove_mixture mixture = {0};
    for (size_t k = 0; k < n; k++) {
        mixture.counts[k] = counts[k] / divisor;
        mixture.total += mixture.counts[k];
    }
    const size_t m = place_of(x, mixture.counts);
    if (m == x->mixture_count) {
        x->mixtures[x->mixture_count++] = mixture;
    }
    x->mixtures[m].spread += spread;
    x->mixtures[m].mean += mean;
}

/* R2's counts are multinomial. N2 takes a subset of a size that is uniform, and pDM's subset is
 * that of a proposal chosen at random. */
static void add_counts(mis_prove_expansion *x, const double *c, size_t subset_count,
                       const int32_t *counts)
{
    const uint32_t n = (uint32_t)x->proposal_count;
    uint32_t total = 0;
    double orders = 1; /* the product of the counts' factorials */
    for (size_t k = 0; k < n; k++) {
        total += (uint32_t)counts[k];
        orders *= gsl_sf_fact((uint32_t)counts[k]);
    }
    if (total == n) {
        const double term = c[MIS_PROVE_R2] * gsl_sf_fact(n) / orders / pow(n, n);
        add(x, counts, term, term);
    }
    if (orders == 1 && total > 0) {
        double dealt = 0;
        for (size_t k = 0; subset_count > 0 && k < n; k++) {
            dealt += (n - k % subset_count + subset_count - 1) / subset_count == total;
        }
        const double share = 1 / (n * gsl_sf_choose(n, total));
        const double mean = share * (c[MIS_PROVE_N2_PRINTED] + dealt * c[MIS_PROVE_PDM]) +
                            (total == n ? c[MIS_PROVE_N3] : 0);
        const double lone = total == 1 ? (c[MIS_PROVE_R1] + c[MIS_PROVE_N1]) / n : 0;
        add(x, counts, mean + share * c[MIS_PROVE_N2] + lone, mean);
    }
}

static void list_features(mis_prove_expansion *x, bool all)
{
    x->feature_count = 1;
    x->lambda[0] = x->sigma;
    for (size_t m = 0; m < x->mixture_count; m++) {
        mis_prove_mixture *mixture = &x->mixtures[m];
        const bool full = mixture->total == (double)x->proposal_count &&
                          memcmp(mixture->counts, mixture->counts + 1,
                                 (x->proposal_count - 1) * sizeof *mixture->counts) == 0;
        mixture->listed =
            mixture->total > 1 && (full || mixture->mean > 0 || (all && mixture->mean < 0));
        for (size_t k = 0; mixture->listed && k < x->proposal_count; k++) {
            if (mixture->counts[k] != 0) {
                x->lambda[x->feature_count] = mixture->mean * mixture->counts[k] / mixture->total;
                x->mixture_of[x->feature_count] = m;
                x->proposal_of[x->feature_count++] = k;
            }
        }
    }
}

static void list_permutations(mis_prove_expansion *x)
{
    size_t to[MIS_PROVE_MAX_N];
    gsl_permutation permutation = {x->proposal_count, to};
    gsl_permutation_init(&permutation);
    do {
        mis_prove_permutation *g = &x->permutations[x->permutation_count++];
        memcpy(g->to, to, x->proposal_count * sizeof *to);
        for (size_t i = 1; i < x->feature_count; i++) {
            int32_t counts[MIS_PROVE_MAX_N] = {0};
            for (size_t k = 0; k < x->proposal_count; k++) {
                counts[to[k]] = x->mixtures[x->mixture_of[i]].counts[k];
            }
            const size_t m = place_of(x, counts);
            g->image[i] = 1;
            while (x->mixture_of[g->image[i]] != m ||
                   x->proposal_of[g->image[i]] != to[x->proposal_of[i]]) {
                g->image[i]++;
            }
        }
    } while (gsl_permutation_next(&permutation) == GSL_SUCCESS);
}

void mis_prove_expand(const double *coefficients, size_t proposal_count, size_t subset_count,
                      bool all, mis_prove_expansion *expansion)
{
    memset(expansion, 0, sizeof *expansion);
    expansion->proposal_count = proposal_count;
    for (size_t term = 0; term <= (subset_count > 0 ? MIS_PROVE_PDM : MIS_PROVE_N3); term++) {
        expansion->sigma += coefficients[term];
    }
    const size_t base = proposal_count + 1;
    for (size_t code = 0; code < (size_t)pow((double)base, (double)proposal_count); code++) {
        int32_t counts[MIS_PROVE_MAX_N] = {0};
        for (size_t k = 0, rest = code; k < proposal_count; k++, rest /= base) {
            counts[k] = (int32_t)(rest % base);
        }
        add_counts(expansion, coefficients, subset_count, counts);
    }
    list_features(expansion, all);
    list_permutations(expansion);
}

void mis_prove_evaluate(const mis_prove_expansion *expansion, const double *ratios,
                        mis_prove_values *values)
{
    const mis_prove_expansion *x = expansion;
    const size_t n = x->proposal_count;
    double *p = values->p;
    double mean = 0;
    for (size_t k = 0; k < n; k++) {
        p[k] = k == 0 ? 1 : p[k - 1] * ratios[k - 1];
        mean += p[k] / (double)n;
    }
    values->value = 0;
    values->scale = 0;
    for (size_t k = 0; k < n; k++) {
        p[k] /= mean;
        values->scale += (p[k] - 1) * (p[k] - 1) / (double)n;
    }
    double w[MIS_PROVE_MAX_MIXTURES] = {0};
    for (size_t m = 0; m < x->mixture_count; m++) {
        for (size_t k = 0; k < n; k++) {
            w[m] += x->mixtures[m].counts[k] * p[k];
        }
        w[m] /= x->mixtures[m].total;
        const double term = x->mixtures[m].spread * (w[m] - 1) * (w[m] - 1) / w[m];
        values->value += term;
        values->scale += fabs(term);
    }
    values->features[0] = 0;
    for (size_t i = 1; i < x->feature_count; i++) {
        const double feature = p[x->proposal_of[i]] / w[x->mixture_of[i]] - 1;
        values->features[i] = feature;
        values->value -= x->lambda[i] * feature * feature;
    }
}

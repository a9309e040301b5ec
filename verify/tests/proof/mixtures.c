/* The checker's sum over mixtures gives the oracle's variances, on a problem of three steps. */
#include "support/study.h"
#include "support/suite.h"

#include "proof/inequality.h"
#include "study/rows.h"

enum {
    CELLS = 3
};

static const double u[CELLS] = {3, -1, 7};
static const int32_t twentieths[MIS_PROOF_MAX_N][CELLS] = {
    {1, 4, 15}, {10, 3, 7}, {6, 12, 2}, {17, 2, 1}, {5, 6, 9}};

static const struct {
    const char *option;
    mis_proof_term term;
} schemes[] = {{"scheme=R1", MIS_PROOF_R1},
               {"scheme=R2", MIS_PROOF_R2},
               {"scheme=R3", MIS_PROOF_R3},
               {"scheme=N1", MIS_PROOF_N1},
               {"scheme=N2", MIS_PROOF_N2},
               {"scheme=N3", MIS_PROOF_N3},
               {"scheme=N2_printed", MIS_PROOF_N2_PRINTED},
               {"scheme=pDM", MIS_PROOF_PDM}};

static double oracle_variance(size_t n, const char *option)
{
    mis_buffer text = {0};
    mis_buffer_format(&text, "integrand: piecewise([0, 1, 2, 3], [%g, %g, %g])\n", u[0], u[1],
                      u[2]);
    mis_buffer_format(&text, "partition: 2\nproposals:\n");
    for (size_t k = 0; k < n; k++) {
        mis_buffer_format(&text, "  - piecewise([0, 1, 2, 3], [%d/20, %d/20, %d/20])\n",
                          twentieths[k][0], twentieths[k][1], twentieths[k][2]);
    }
    mis_study *study = MIS_TEST_STUDY("exact", mis_buffer_text(&text), option);
    const mis_cell cell = mis_rows_get(mis_test_run_study(study, MIS_EXIT_DONE), 0, "variance");
    const double variance = mis_number_to_double(mis_cell_number(&cell));
    mis_study_free(study);
    mis_buffer_clear(&text);
    return variance;
}

static double density(size_t n, const int32_t *counts, size_t cell)
{
    double sum = 0;
    double total = 0;
    for (size_t k = 0; k < n; k++) {
        sum += counts[k] * twentieths[k][cell] / 20.0;
        total += counts[k];
    }
    return sum / total;
}

/* The formula at the head of inequality.h. */
static double sum_over_mixtures(const mis_proof_inequality *q)
{
    const size_t n = q->proposal_count;
    double sum = -mpq_get_d(q->sigma) * pow(u[0] + u[1] + u[2], 2);
    for (size_t cell = 0; cell < CELLS; cell++) {
        const double psi = density(n, (const int32_t[]){1, 1, 1, 1, 1}, cell);
        double factor = mpq_get_d(q->sigma);
        for (size_t m = 0; m < q->mixture_count; m++) {
            const double w = density(n, q->mixtures[m].counts, cell) / psi;
            factor += mpq_get_d(q->mixtures[m].spread) * (w - 1) * (w - 1) / w;
        }
        sum += factor * u[cell] * u[cell] / psi;
    }
    for (const mis_proof_mixture *m = q->mixtures; m < q->mixtures + q->mixture_count; m++) {
        for (size_t k = 0; k < n; k++) {
            double z = 0;
            for (size_t cell = 0; cell < CELLS; cell++) {
                z += u[cell] * (twentieths[k][cell] / 20.0 / density(n, m->counts, cell) - 1);
            }
            sum -= mpq_get_d(m->mean) * m->counts[k] / m->total * z * z;
        }
    }
    return sum;
}

/* With the coefficient -1, no mixture has to be listed. */
START_TEST(each_variance_is_a_sum_over_mixtures)
{
    const size_t n = (size_t)_i;
    for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
        mis_arena arena = {0};
        mis_proof_inequality *q = MIS_NEW(&arena, mis_proof_inequality, 1);
        mpq_ptr coefficients = mis_arena_fractions(&arena, MIS_PROOF_TERMS);
        q->arena = &arena;
        q->proposal_count = n;
        q->sigma = mis_arena_fractions(&arena, 1);
        q->feature_count = 1;
        mpq_set_si(coefficients + schemes[k].term, -1, 1);
        ASSERT_OK(mis_proof_add_claim(q, coefficients, 2, &error));
        ASSERT_CLOSE(-sum_over_mixtures(q) / (double)n, oracle_variance(n, schemes[k].option),
                     1e-11);
        mis_arena_clear(&arena);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, each_variance_is_a_sum_over_mixtures, 2, MIS_PROOF_MAX_N + 1);
}

/* A form while its terms are being added. */
#ifndef MIS_STUDY_PROBE_FORM_SUM_H
#define MIS_STUDY_PROBE_FORM_SUM_H

#include "study/probe/form.h"

enum {
    MIS_PROBE_MAX_ROWS = MIS_PROBE_MAX_CELLS + MIS_PROBE_MAX_GROUPS
};

/* N^2 times the form so far is B diag(second) B' - squares, where B holds the rows. */
typedef struct {
    const mis_probe_source *source;
    const mis_probe_scheme *scheme;
    size_t node_count;
    size_t row_count;
    const double *rows[MIS_PROBE_MAX_ROWS];
    double second[MIS_PROBE_MAX_NODES];
    double squares[MIS_PROBE_MAX_ROWS * MIS_PROBE_MAX_ROWS]; /* the lower triangle, by rows of
                                                                row_count */
    double mean[MIS_PROBE_MAX_ROWS];                         /* of the latest term */
    double *bias;
} mis_form_sum;

/* Adds weight * Var_q(u * factor). */
static inline void mis_form_sum_add_term(mis_form_sum *sum, const double *q, const double *factor,
                                         double weight)
{
    double share[MIS_PROBE_MAX_NODES];
    for (size_t n = 0; n < sum->node_count; n++) {
        share[n] = q[n] * factor[n];
        sum->second[n] += weight * share[n] * factor[n];
    }
    for (size_t i = 0; i < sum->row_count; i++) {
        double mean = 0;
        for (size_t n = 0; n < sum->node_count; n++) {
            mean += sum->rows[i][n] * share[n];
        }
        sum->mean[i] = mean;
        for (size_t j = 0; j <= i; j++) {
            sum->squares[i * sum->row_count + j] += weight * mean * sum->mean[j];
        }
    }
}

/* formula_form.c: the terms of a scheme with a formula. */
void mis_form_sum_formula(mis_form_sum *sum);

#endif

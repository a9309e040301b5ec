/* Pareto k-hat: the shape of a generalised Pareto law fitted to the largest weights. They have
 * about 1/k moments, so above 0.5 their variance looks infinite. */
#ifndef MIS_STUDY_RUN_PARETO_H
#define MIS_STUDY_RUN_PARETO_H

#include "base/buffer.h"

/* Above this shape, Vehtari et al. find that no practical number of samples makes a mean reliable.
 */
#define MIS_PARETO_UNRELIABLE 0.7

enum {
    MIS_PARETO_TAIL = 2000 /* the most weights in a fit; its standard error is (1 + k)/45 then */
};

/* The largest logarithms of a stream of weights. */
typedef struct {
    size_t wanted; /* the tail, and the weight just below it */
    size_t count;
    double floor; /* nothing at or below this can be among them */
    double logs[2 * (MIS_PARETO_TAIL + 1)];
} mis_pareto;

/* `total` is the number of weights in the whole stream. */
void mis_pareto_start(mis_pareto *tail, double total);
void mis_pareto_add(mis_pareto *tail, size_t count, const double *log_weights);

/* Writes at most `wanted` logs, which reading adds to another tail. */
void mis_pareto_write(mis_pareto *tail, mis_buffer *record);
void mis_pareto_read(mis_pareto *tail, mis_reader *record);

/* NaN if too few weights stand out from the one below the tail, as when all are equal. */
double mis_pareto_shape(mis_pareto *tail);

#endif

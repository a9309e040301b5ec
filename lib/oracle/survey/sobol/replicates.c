/* The mean of independent replicates, and its error. */
#include "oracle/survey.h"

#include <math.h>

/* In standard errors. Student's t with 15 degrees of freedom passes this twice in 10,000 times, and
 * the rest of the margin is for estimates that are skewed. */
static const double MARGIN = 5;

mis_number mis_replicates_mean(const mis_number values[MIS_REPLICATES], mis_number *error)
{
    mis_number mean = {0};
    mis_number squares = {0};
    for (size_t k = 0; k < MIS_REPLICATES; k++) {
        mean = mis_number_add(mean, mis_number_scale(values[k], 1.0 / MIS_REPLICATES));
    }
    for (size_t k = 0; k < MIS_REPLICATES; k++) {
        const mis_number gap = mis_number_subtract(values[k], mean);
        squares = mis_number_add(squares, mis_number_multiply(gap, gap));
    }
    *error = mis_number_scale(mis_number_power(squares, 0.5),
                              MARGIN / sqrt(MIS_REPLICATES * (MIS_REPLICATES - 1.0)));
    return mean;
}

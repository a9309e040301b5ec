/* Products of powers of Gaussians. Matrices go by rows. */
#ifndef MIS_ORACLE_SURVEY_GAUSSIAN_H
#define MIS_ORACLE_SURVEY_GAUSSIAN_H

#include "base/matrix.h"
#include "oracle/survey/structure/terms.h"

enum {
    MIS_GAUSSIAN_AXES = 256
};

/* log f(centre + y) = constant + linear . y - y . precision y / 2 */
typedef struct {
    size_t dimension;
    double *centre;
    double constant;
    double *linear;
    double *precision;
    double *sizes;    /* the diagonal, had nothing cancelled */
    double magnitude; /* likewise, the constant */
} mis_quadratic;

/* Whether the factor is a normal, or the exponential of a polynomial of degree 2 at most. */
bool mis_factor_is_gaussian(const mis_factor *factor);

/* Of the block's Gaussian factors, about `centre`, or 0 if that is null. With `uncancelled`, each
 * power counts as positive. False without memory, or beyond MIS_GAUSSIAN_AXES. */
bool mis_quadratic_of(mis_arena *arena, const mis_block *block, const double *centre,
                      bool uncancelled, mis_quadratic *quadratic);

#endif

/* The value of an expression at one point, with every digit that can be saved from cancellation. */
#ifndef MIS_FORMULA_PROGRAM_COMPENSATED_H
#define MIS_FORMULA_PROGRAM_COMPENSATED_H

#include "formula/algebra/series.h"
#include "formula/algebra/split.h"
#include "formula/program/program.h"

enum {
    MIS_KEPT_SERIES = 32
};

typedef struct mis_compensated_cell mis_compensated_cell;

/* A workspace for one program. The points of a batch mostly share their anchors, and so their
 * series. */
typedef struct {
    uint64_t point;              /* counts the evaluations */
    mis_compensated_cell *cells; /* for each instruction; without memory, shared ones are redone */
    size_t series_made;
    struct {
        const mis_expression *node;
        mis_approach end;
        mis_series series;
    } kept[MIS_KEPT_SERIES];
} mis_compensated;

void mis_compensated_open(mis_compensated *workspace);
void mis_compensated_close(mis_compensated *workspace);

/* The value of one instruction. x holds a coordinate for each axis that it uses. `rounding`, which
 * may be null, gets a bound on the relative error, with each anchor taken for the root it rounds.
 */
mis_wide mis_compensated_run(mis_compensated *workspace, const mis_program *program, size_t index,
                             const mis_split *x, double *rounding);

/* The value of any node, without the help of series. */
mis_wide mis_compensated_value(const mis_expression *node, const mis_split *x);

/* The plain value at a point, and a running bound on its absolute error. */
mis_wide mis_expression_value_with_error(const mis_expression *node, const double *x,
                                         mis_wide *error);

/* Whether a function of one variable is constant, to rounding, on the way to a finite point. If it
 * is, `limit` gets its value there. */
bool mis_compensated_limit(const mis_expression *node, mis_approach end, mis_wide *limit);

#endif

/* Interval arithmetic over an expression. */
#ifndef MIS_FORMULA_ANALYSIS_ENCLOSURE_H
#define MIS_FORMULA_ANALYSIS_ENCLOSURE_H

#include "formula/algebra/expression.h"

mis_span mis_enclose(const mis_expression *node, const mis_interval *box);

/* The same, where the variables have spans of their own. */
mis_span mis_enclose_spans(const mis_expression *node, const mis_span *variables);

/* Derivatives are those between jumps. The logarithmic one is carried along beside the plain one,
 * because it stays tight through products of exponentials. */
typedef struct {
    mis_span value;
    mis_span centre; /* the value with the axis at the centre of its range */
    mis_span slope;
    mis_span log_slope;
    bool jumps; /* a comparison may change in the box, or a divisor pass through zero */
} mis_slopes;

/* Along one axis. If `calm`, sines and cosines count as flat, which leaves their envelope. */
mis_slopes mis_enclose_slopes(const mis_expression *node, const mis_interval *box, size_t axis,
                              bool calm);

#endif

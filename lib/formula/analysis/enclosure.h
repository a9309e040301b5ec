/* Interval arithmetic over an expression. */
#ifndef MIS_FORMULA_ANALYSIS_ENCLOSURE_H
#define MIS_FORMULA_ANALYSIS_ENCLOSURE_H

#include "formula/program/program.h"

mis_span mis_enclose(const mis_expression *node, const mis_interval *box);

/* The same, rounded outward wherever a small change may be absorbed, as in 1 + x or cos(x) near 0.
 * So a value that only rounding has made zero is not taken for zero. */
mis_span mis_enclose_outward(const mis_expression *node, const mis_interval *box);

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

typedef struct {
    uint64_t span_pass;
    uint64_t slopes_pass;
    mis_span span;
    mis_slopes slopes;
} mis_enclosure_cell;

/* For a node that is enclosed many times: its instructions, so that a pass does each just once. */
typedef struct {
    const mis_program *program;
    mis_enclosure_cell *cells;
    uint64_t pass;
} mis_enclosure_memo;

/* Null without memory. */
mis_enclosure_memo *mis_enclosure_memo_create(mis_arena *arena, const mis_expression *node);

/* A node within one pass over one box, and its instruction if there is a memo. */
typedef struct {
    const mis_expression *node;
    mis_enclosure_memo *memo;
    size_t index;
} mis_pass_node;

/* Starts a pass. The memo is the node's own, or null. */
mis_pass_node mis_pass_node_of(const mis_expression *node, mis_enclosure_memo *memo);

static inline mis_pass_node mis_pass_node_operand(mis_pass_node at, bool second)
{
    const mis_instruction *own = at.memo != NULL ? &at.memo->program->instructions[at.index] : NULL;
    return (mis_pass_node){second ? at.node->b : at.node->a, at.memo,
                           own == NULL ? 0
                           : second    ? own->b
                                       : own->a};
}

mis_span mis_enclose_at(mis_pass_node at, const mis_interval *box);

/* Along one axis. For an `envelope`, periodic functions count as flat. */
mis_slopes mis_enclose_slopes(mis_pass_node at, const mis_interval *box, size_t axis,
                              bool envelope);

#endif

/* A formula whose names have been given values: a tree of operations over the coordinates, with its
 * constants folded. Nodes are immutable, and may be shared. */
#ifndef MIS_FORMULA_ALGEBRA_EXPRESSION_H
#define MIS_FORMULA_ALGEBRA_EXPRESSION_H

#include "formula/algebra/literal.h"

typedef struct mis_row_sum mis_row_sum;

struct mis_expression {
    mis_operation operation;
    const mis_expression *a;
    const mis_expression *b; /* null for an operation of one argument */
    mis_literal constant; /* a constant's value; `fine` is set for any node that holds one such */
    size_t first_axis;    /* it uses no axis outside first_axis ... end_axis - 1 */
    size_t end_axis;      /* 0 for a constant */
    size_t size;          /* in nodes, with a shared one counted at each use */
    size_t depth;
    size_t waves;     /* how many periodic functions it holds */
    bool switches;    /* it holds a comparison, abs, max or floor */
    bool stepped;     /* x reaches it only through comparisons */
    bool exponential; /* its size may well leave the range of a double */
    uint64_t key;
    const mis_row_sum *rows; /* of a sum over rows */
    size_t row_work;         /* the operations of all the rows of all such sums in it */
};

/* Building never gives null. After a failure it gives NaN, and `status` and `cause` say why. */
struct mis_builder {
    mis_arena *arena;
    size_t work;
    mis_status status;
    const char *cause;
};

/* Counts work against the limit. False once the builder has failed. */
bool mis_builder_spend(mis_builder *builder, size_t work);

const mis_expression *mis_build_constant(mis_builder *builder, mis_literal value);
const mis_expression *mis_build_integer(mis_builder *builder, long value);
const mis_expression *mis_build_rounded(mis_builder *builder, double value);
const mis_expression *mis_build_variable(mis_builder *builder, size_t axis);
const mis_expression *mis_build_unary(mis_builder *builder, mis_operation operation,
                                      const mis_expression *a);

/* A power may have any exponent here. */
const mis_expression *mis_build_binary(mis_builder *builder, mis_operation operation,
                                       const mis_expression *a, const mis_expression *b);
const mis_expression *mis_build_difference(mis_builder *builder, const mis_expression *a,
                                           const mis_expression *b);

/* 1 where a < b, or where a <= b. */
const mis_expression *mis_build_below(mis_builder *builder, const mis_expression *a,
                                      const mis_expression *b, bool or_equal);

/* 1 where lower <= x < upper. */
const mis_expression *mis_build_between(mis_builder *builder, const mis_expression *x,
                                        const mis_expression *lower, const mis_expression *upper);

/* One or more items joined by an operation: from the left if they are few, and else by halves. */
const mis_expression *mis_build_chain(mis_builder *builder, mis_operation operation, size_t count,
                                      const mis_expression *const *items);

/* A sum over rows at its arguments, and the arguments of such a node. */
const mis_expression *mis_build_row_sum(mis_builder *builder, const mis_row_sum *rows,
                                        const mis_expression *const *arguments);
void mis_expression_arguments(const mis_expression *node, const mis_expression **arguments);

/* The node's operation on other operands. One that it does not have is ignored. */
const mis_expression *mis_build_like(mis_builder *builder, const mis_expression *node,
                                     const mis_expression *a, const mis_expression *b);

/* The expression with each variable replaced by values[axis], and folded afresh. */
const mis_expression *mis_build_substitute(mis_builder *builder, const mis_expression *node,
                                           const mis_expression *const *values);

bool mis_expression_is_constant(const mis_expression *node);
bool mis_expression_equals(const mis_expression *node, long value);
bool mis_expression_uses(const mis_expression *node, size_t axis);

/* The exponent of a power. */
double mis_expression_power(const mis_expression *node);

/* The value at a point, with no care for cancellation. */
mis_wide mis_expression_value(const mis_expression *node, const double *x);

#endif

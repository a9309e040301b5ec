/* Giving the names in a formula their values, which turns syntax into an expression. */
#ifndef MIS_FORMULA_BIND_BIND_H
#define MIS_FORMULA_BIND_BIND_H

#include "formula/algebra/expression.h"
#include "formula/glossary.h"
#include "formula/syntax/syntax.h"

/* The axes of a formula, or of one part of a product, as far as they have come to light. */
typedef struct {
    size_t first;              /* the axis of the expression at which they start */
    size_t skipped;            /* 1 in a part that calls its own first axis x2 */
    size_t count;              /* up to the highest that is used */
    const mis_syntax *highest; /* what uses that one */
    const mis_syntax *fixer;   /* null, or a family or a bare x, which allows no other count */
} mis_axes;

/* The quantities of a claim. Without `values` they are collected, and stand as variables. */
typedef struct {
    size_t count;
    mis_quantity *names;
    const mis_expression *const *values;
} mis_quantities;

/* A name that stands for an expression, and hides any other meaning. */
typedef struct {
    const char *name;
    const mis_expression *value;
} mis_local;

/* While a sum over rows is bound, its columns are variables on axes that x never reaches. */
enum {
    MIS_FIRST_COLUMN_AXIS = MIS_MAX_DIMENSION
};

typedef struct mis_row_scope mis_row_scope;

typedef struct {
    mis_builder builder;
    const mis_source_text *source;
    const mis_scope *scope;
    mis_axes *axes;             /* null where x has no meaning */
    mis_quantities *quantities; /* null outside a claim */
    uint64_t copy;              /* tells the copies of an iid apart, for rand */
    mis_error *error;
    size_t local_count;
    const mis_local *locals;
    const mis_row_scope *rows;          /* null outside `sum` and `prod` */
    const mis_expression *const *point; /* null, or the numbers that the variables stand for */
} mis_binder;

#define MIS_REJECT(binder, node, hint, ...)                                                        \
    MIS_FAIL_IN_TEXT((node)->source, (node)->start, hint, (binder)->error, MIS_INVALID, __VA_ARGS__)

/* binder.c. The scope may be null. */
mis_binder mis_binder_open(mis_arena *arena, const mis_formula *formula, const mis_scope *scope,
                           mis_error *error);

/* Reports the builder's failure, if it has had one, at the node. */
mis_status mis_binder_check(const mis_binder *binder, const mis_syntax *node);

/* Whether x stands in it, by name or through a family or `between`. */
bool mis_bind_varies(const mis_syntax *node);

/* Notes that the node uses `count` axes, and, if `fixed`, that there can be no more. */
mis_status mis_bind_axes(mis_binder *binder, const mis_syntax *node, size_t count, bool fixed);

/* Whether it is a `product` or an `iid`. */
bool mis_syntax_has_parts(const mis_syntax *node);

mis_status mis_bind_arity(const mis_binder *binder, const mis_syntax *node, const char *signature,
                          size_t least, size_t most);

/* The place of a comma with a digit on each side, such as that of 1,5; or 0. */
size_t mis_decimal_comma(const mis_syntax *node);

/* bind.c. It and the files below are one recursion over the syntax. */
mis_status mis_bind(mis_binder *binder, const mis_syntax *node, const mis_expression **result);

/* A comparison, or else a power. */
mis_status mis_bind_pair(mis_binder *binder, const mis_syntax *node, const mis_expression **result);

/* The value must be defined, and must not depend on x. */
mis_status mis_bind_constant(mis_binder *binder, const mis_syntax *node, mis_literal *result);

/* names.c */
mis_status mis_bind_name(mis_binder *binder, const mis_syntax *node, const mis_expression **result);
mis_status mis_bind_of_scheme(mis_binder *binder, const mis_syntax *node,
                              const mis_expression **result);

/* calls.c */
mis_status mis_bind_call(mis_binder *binder, const mis_syntax *node, const mis_expression **result);

/* The signature of a function or a family, in any letter case, or null. */
const char *mis_call_signature(const char *name);

/* given.c */
mis_status mis_bind_given(mis_binder *binder, const mis_syntax *node,
                          const mis_expression **result);

/* tables.c */
mis_status mis_bind_over_rows(mis_binder *binder, const mis_syntax *node,
                              const mis_expression **result);

/* The result is null if no table in scope has the name. */
mis_status mis_bind_column(mis_binder *binder, const mis_syntax *node, bool any_case,
                           const mis_expression **result);
mis_status mis_bind_reject_column(const mis_binder *binder, const mis_syntax *node);

/* False for a constant, and for a function of one table's columns. */
bool mis_bind_has_variables(const mis_binder *binder, const mis_expression *node);

/* Bounds on its values, for every x and every row. Empty if it may be undefined. */
mis_span mis_bind_range(const mis_binder *binder, const mis_expression *node);

/* Refuses the call `node` unless a test without x holds, in every row if it has columns. The
 * message gives the demand, and the value of the subject. */
mis_status mis_bind_require(mis_binder *binder, const mis_syntax *node, const mis_expression *test,
                            const mis_expression *subject, const char *demand);

/* families.c */
typedef struct {
    const mis_density *density;
    mis_argument arguments[3];
    bool fine;
} mis_bound_family;

/* The density goes in `arena`, and its arguments in the builder's. */
mis_status mis_bind_family(mis_binder *binder, const mis_syntax *node, mis_arena *arena,
                           mis_bound_family *result);

/* A family as a factor: its density, written out in elementary operations. */
mis_status mis_bind_definition(mis_binder *binder, const mis_syntax *node,
                               const mis_expression **result);

/* define.c: on the axes from `first` on. Null if there is no definition, or no memory. `fine` is as
 * in a literal. */
const mis_expression *mis_define_density(mis_builder *builder, const mis_density *density,
                                         size_t first, bool fine);
const mis_expression *mis_define_call(mis_builder *builder, const mis_family_call *call,
                                      size_t axis);

/* parts.c */
typedef struct {
    const mis_syntax *syntax;
    uint64_t copy;
} mis_product_part;

typedef struct {
    size_t count;
    mis_product_part *items;
} mis_product_parts;

/* The parts of a `product` or an `iid`, with those inside them opened out. There is at least one.
 */
mis_status mis_bind_parts(mis_binder *binder, const mis_syntax *node, mis_product_parts *parts);

/* The axes to bind a part with, when `before` axes precede it in its product. */
mis_axes mis_part_axes(const mis_product_part *part, size_t first, size_t before);

mis_status mis_bind_product(mis_binder *binder, const mis_syntax *node,
                            const mis_expression **result);

#endif

#include "formula/algebra/expression.h"

#include "base/hash.h"
#include "formula/algebra/row_sum.h"
#include "formula/limits.h"

enum {
    SHORT_CHAIN = 4
};

static const mis_expression failure = {.constant = {.value = {NAN, 0}}, .size = 1, .depth = 1};

static const mis_expression *fail(mis_builder *builder, mis_status status, const char *cause)
{
    if (builder->status == MIS_OK) {
        builder->status = status;
        builder->cause = cause;
    }
    return &failure;
}

bool mis_builder_spend(mis_builder *builder, size_t work)
{
    builder->work += work;
    if (builder->work > MIS_FORMULA_WORK) {
        fail(builder, MIS_LIMIT, "the formula is past the limit on terms and on size of fractions");
    }
    return builder->status == MIS_OK;
}

static const mis_expression *keep(mis_builder *builder, const mis_expression *node)
{
    if (node->depth > MIS_FORMULA_DEPTH) {
        return fail(builder, MIS_LIMIT, "the formula, written out, is past the limit on nesting");
    }
    if (node->size > MIS_FORMULA_OPERATIONS) {
        return fail(builder, MIS_LIMIT,
                    "the formula, written out, is past the limit on operations");
    }
    if (!mis_builder_spend(builder, 1 + mis_literal_size(&node->constant))) {
        return &failure;
    }
    mis_expression *kept = MIS_NEW(builder->arena, mis_expression, 1);
    if (kept == NULL || builder->arena->failed) {
        return fail(builder, MIS_NO_MEMORY, "out of memory");
    }
    *kept = *node;
    return kept;
}

const mis_expression *mis_build_constant(mis_builder *builder, mis_literal value)
{
    uint64_t key = mis_hash_double(mis_hash_double(0, value.value.mantissa), value.value.exponent);
    if (value.exact != NULL) { /* fractions that round alike are still different functions */
        key = mis_hash_integer(key, mpz_fdiv_ui(mpq_numref(value.exact), 4294967291U));
        key = mis_hash_integer(key, mpz_fdiv_ui(mpq_denref(value.exact), 4294967291U));
    }
    return keep(builder, &(mis_expression){.constant = value,
                                           .first_axis = SIZE_MAX,
                                           .size = 1,
                                           .depth = 1,
                                           .stepped = true,
                                           .exponential = value.value.exponent != 0,
                                           .key = key});
}

const mis_expression *mis_build_integer(mis_builder *builder, long value)
{
    return mis_build_constant(builder, mis_literal_from_integer(builder->arena, value));
}

const mis_expression *mis_build_rounded(mis_builder *builder, double value)
{
    return mis_build_constant(builder, (mis_literal){.value = mis_wide_of(value)});
}

const mis_expression *mis_build_variable(mis_builder *builder, size_t axis)
{
    return keep(builder, &(mis_expression){.operation = MIS_OP_VARIABLE,
                                           .first_axis = axis,
                                           .end_axis = axis + 1,
                                           .size = 1,
                                           .depth = 1,
                                           .key = mis_hash_integer(MIS_OP_VARIABLE, axis)});
}

static bool is_exponential(mis_operation operation, const mis_expression *a,
                           const mis_expression *b)
{
    switch (operation) {
    case MIS_OP_EXP:
        return true;
    case MIS_OP_POWER:
        return a->exponential || fabs(mis_wide_to_double(b->constant.value)) > 16;
    case MIS_OP_ADD:
    case MIS_OP_MULTIPLY:
    case MIS_OP_DIVIDE:
    case MIS_OP_NEGATE:
    case MIS_OP_ABS:
        return a->exponential || b->exponential;
    default:
        return false;
    }
}

static mis_expression node_of(mis_operation operation, const mis_expression *a,
                              const mis_expression *b)
{
    const mis_expression *other = b != NULL ? b : a;
    const bool compares = mis_operation_compares(operation);
    const bool switches =
        compares || operation == MIS_OP_ABS || operation == MIS_OP_MAX || operation == MIS_OP_FLOOR;
    return (mis_expression){
        .operation = operation,
        .a = a,
        .b = b,
        .constant = {.fine = a->constant.fine || other->constant.fine},
        .first_axis = a->first_axis < other->first_axis ? a->first_axis : other->first_axis,
        .end_axis = a->end_axis > other->end_axis ? a->end_axis : other->end_axis,
        .size = 1 + a->size + (b != NULL ? b->size : 0),
        .depth = 1 + (a->depth > other->depth ? a->depth : other->depth),
        .waves =
            mis_operation_describe(operation)->periodic + a->waves + (b != NULL ? b->waves : 0),
        .switches = switches || a->switches || other->switches,
        .stepped = compares || (a->stepped && other->stepped),
        .exponential = is_exponential(operation, a, other),
        .key =
            mis_hash_integer(mis_hash_integer(mis_hash_integer(0, operation), a->key), other->key),
        .row_work = a->row_work + (b != NULL ? b->row_work : 0)};
}

static const mis_expression *join(mis_builder *builder, mis_operation operation,
                                  const mis_expression *a, const mis_expression *b)
{
    const mis_expression *other = b != NULL ? b : a;
    if (!mis_builder_spend(builder, 0)) {
        return &failure;
    }
    if (mis_expression_is_constant(a) && mis_expression_is_constant(other) &&
        operation != MIS_OP_ARGUMENTS) {
        mis_builder_spend(builder, mis_literal_size(&a->constant));
        return mis_build_constant(
            builder, mis_literal_apply(builder->arena, operation, &a->constant, &other->constant));
    }
    const mis_expression node = node_of(operation, a, b);
    return keep(builder, &node);
}

static const mis_expression *join_rows(mis_builder *builder, const mis_row_sum *rows,
                                       const mis_expression *arguments)
{
    if (!mis_builder_spend(builder, 0)) {
        return &failure;
    }
    mis_expression node = node_of(MIS_OP_ROW_SUM, arguments, NULL);
    node.rows = rows;
    node.key = mis_hash_integer(node.key, rows->key);
    node.size += rows->body->size;
    node.waves += rows->body->waves;
    node.switches |= rows->body->switches;
    node.row_work += rows->row_count * rows->program->count;
    return node.end_axis > 0
               ? keep(builder, &node)
               : mis_build_constant(
                     builder, (mis_literal){.value = mis_expression_value(&node, &(double){0})});
}

const mis_expression *mis_build_row_sum(mis_builder *builder, const mis_row_sum *rows,
                                        const mis_expression *const *arguments)
{
    const mis_expression *list =
        join(builder, MIS_OP_ARGUMENTS, arguments[rows->argument_count - 1], NULL);
    for (size_t k = rows->argument_count - 1; k-- > 0;) {
        list = join(builder, MIS_OP_ARGUMENTS, arguments[k], list);
    }
    return join_rows(builder, rows, list);
}

void mis_expression_arguments(const mis_expression *node, const mis_expression **arguments)
{
    for (const mis_expression *link = node->a; link != NULL; link = link->b) {
        *arguments++ = link->a;
    }
}

const mis_expression *mis_build_unary(mis_builder *builder, mis_operation operation,
                                      const mis_expression *a)
{
    if ((operation == MIS_OP_NEGATE && a->operation == MIS_OP_NEGATE) ||
        (operation == MIS_OP_LOG && a->operation == MIS_OP_EXP)) {
        return a->a;
    }
    return join(builder, operation, a, NULL);
}

bool mis_expression_equals(const mis_expression *node, long value)
{
    return node->constant.exact != NULL && mpq_cmp_si(node->constant.exact, value, 1) == 0;
}

const mis_expression *mis_build_binary(mis_builder *builder, mis_operation operation,
                                       const mis_expression *a, const mis_expression *b)
{
    const bool sum = operation == MIS_OP_ADD;
    const bool product = operation == MIS_OP_MULTIPLY;
    const bool quotient = operation == MIS_OP_DIVIDE;
    const bool power = operation == MIS_OP_POWER;
    if ((sum && mis_expression_equals(b, 0)) ||
        ((product || quotient || power) && mis_expression_equals(b, 1)) ||
        ((product || quotient) && mis_expression_equals(a, 0))) {
        return a;
    }
    if ((sum && mis_expression_equals(a, 0)) ||
        (product && (mis_expression_equals(a, 1) || mis_expression_equals(b, 0)))) {
        return b;
    }
    if (power && mis_expression_equals(b, 0)) {
        return mis_build_integer(builder, 1);
    }
    if (product && a->key == b->key && !mis_expression_is_constant(a)) {
        /* Intervals would not see that x*x is never negative. */
        return join(builder, MIS_OP_POWER, a, mis_build_integer(builder, 2));
    }
    if (power && !mis_expression_is_constant(b)) {
        const mis_expression *log_a = mis_build_unary(builder, MIS_OP_LOG, a);
        return join(builder, MIS_OP_EXP, mis_build_binary(builder, MIS_OP_MULTIPLY, b, log_a),
                    NULL);
    }
    return join(builder, operation, a, b);
}

const mis_expression *mis_build_difference(mis_builder *builder, const mis_expression *a,
                                           const mis_expression *b)
{
    return mis_build_binary(builder, MIS_OP_ADD, a, mis_build_unary(builder, MIS_OP_NEGATE, b));
}

const mis_expression *mis_build_below(mis_builder *builder, const mis_expression *a,
                                      const mis_expression *b, bool or_equal)
{
    const double left = a->constant.value.mantissa;
    const double right = b->constant.value.mantissa;
    if ((isinf(left) || isinf(right)) && !isnan(left) && !isnan(right)) {
        return mis_build_integer(builder, left < right || (or_equal && left == right));
    }
    return mis_build_unary(builder, or_equal ? MIS_OP_NOT_NEGATIVE : MIS_OP_POSITIVE,
                           mis_build_difference(builder, b, a));
}

const mis_expression *mis_build_between(mis_builder *builder, const mis_expression *x,
                                        const mis_expression *lower, const mis_expression *upper)
{
    return mis_build_binary(builder, MIS_OP_MULTIPLY, mis_build_below(builder, lower, x, true),
                            mis_build_below(builder, x, upper, false));
}

const mis_expression *mis_build_chain(mis_builder *builder, mis_operation operation, size_t count,
                                      const mis_expression *const *items)
{
    if (count == 1) {
        return items[0];
    }
    const size_t left = count <= SHORT_CHAIN ? count - 1 : count / 2;
    return mis_build_binary(builder, operation, mis_build_chain(builder, operation, left, items),
                            mis_build_chain(builder, operation, count - left, items + left));
}

const mis_expression *mis_build_like(mis_builder *builder, const mis_expression *node,
                                     const mis_expression *a, const mis_expression *b)
{
    if (node->operation == MIS_OP_ROW_SUM) {
        return join_rows(builder, node->rows, a);
    }
    return node->b == NULL ? mis_build_unary(builder, node->operation, a)
                           : mis_build_binary(builder, node->operation, a, b);
}

const mis_expression *mis_build_substitute(mis_builder *builder, const mis_expression *node,
                                           const mis_expression *const *values)
{
    if (node->a == NULL) {
        return node->operation == MIS_OP_VARIABLE ? values[node->first_axis] : node;
    }
    const mis_expression *a = mis_build_substitute(builder, node->a, values);
    return mis_build_like(builder, node, a,
                          node->b != NULL ? mis_build_substitute(builder, node->b, values) : a);
}

bool mis_expression_is_constant(const mis_expression *node)
{
    return node->operation == MIS_OP_CONSTANT;
}

bool mis_expression_uses(const mis_expression *node, size_t axis)
{
    if (axis < node->first_axis || axis >= node->end_axis) {
        return false;
    }
    return axis == node->first_axis || axis + 1 == node->end_axis ||
           mis_expression_uses(node->a, axis) ||
           (node->b != NULL && mis_expression_uses(node->b, axis));
}

double mis_expression_power(const mis_expression *node)
{
    return mis_wide_to_double(node->b->constant.value);
}

static mis_wide value_at(const mis_expression *node, const double *x, const mis_wide *wide);

static mis_wide value_of_rows(const mis_expression *node, const double *x)
{
    const mis_row_sum *rows = node->rows;
    mis_wide axes[MIS_ROW_AXES];
    mis_wide *next = axes;
    for (const mis_expression *link = node->a; link != NULL; link = link->b) {
        *next++ = value_at(link->a, x, NULL);
    }
    mis_wide sum = mis_wide_of(0);
    for (size_t row = 0; row < rows->row_count; row++) {
        for (size_t k = 0; k < rows->column_count; k++) {
            next[k] = mis_wide_of(rows->columns[k][row]);
        }
        const mis_wide term = value_at(rows->body, x, axes);
        sum = mis_wide_add(sum, mis_wide_scale(term, rows->weights[row]));
    }
    return sum;
}

/* The coordinates are `wide`, or else `x`. */
static mis_wide value_at(const mis_expression *node, const double *x, const mis_wide *wide)
{
    if (node->operation == MIS_OP_VARIABLE) {
        return wide != NULL ? wide[node->first_axis] : mis_wide_of(x[node->first_axis]);
    }
    if (node->a == NULL) {
        return node->constant.value;
    }
    if (node->operation == MIS_OP_ROW_SUM) {
        return value_of_rows(node, x);
    }
    const mis_wide a = value_at(node->a, x, wide);
    return mis_operation_apply(node->operation, a,
                               node->b != NULL ? value_at(node->b, x, wide) : a);
}

mis_wide mis_expression_value(const mis_expression *node, const double *x)
{
    return value_at(node, x, NULL);
}

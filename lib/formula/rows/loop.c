/* Making a loop of a term. Its largest parts without columns become the loop's arguments, and its
 * largest parts without x become its columns, so the body holds only what needs both. */
#include "base/hash.h"
#include "formula/limits.h"
#include "formula/rows/rows.h"

typedef struct {
    mis_builder *builder;
    const mis_row_set *rows;
    size_t argument_count;
    size_t column_count;
    const mis_expression *arguments[MIS_ROW_AXES];
    const mis_expression *terms[MIS_ROW_AXES]; /* of the columns */
    const double *columns[MIS_ROW_AXES];
} loop_parts;

static size_t find(size_t count, const mis_expression *const *list, const mis_expression *node)
{
    size_t k = 0;
    while (k < count && list[k]->key != node->key) {
        k++;
    }
    return k;
}

/* Null if a value is beyond doubles, as exp(-lgamma(y + 1)) may be. The body then computes it. */
static const double *tabulate(const loop_parts *parts, const mis_expression *term)
{
    mis_arena scratch = {0};
    const mis_wide *values = mis_rowwise_values(&scratch, parts->rows, term);
    bool ordinary = values != NULL;
    for (size_t row = 0; row < parts->rows->count && ordinary && term->a != NULL; row++) {
        ordinary = values[row].exponent == 0 && isfinite(values[row].mantissa);
    }
    double *column = ordinary ? MIS_NEW(parts->builder->arena, double, parts->rows->count) : NULL;
    for (size_t row = 0; column != NULL && row < parts->rows->count; row++) {
        column[row] = mis_wide_to_double(values[row]);
    }
    parts->builder->arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return column;
}

/* False if there are too many, or if another loop would have to be in the body. */
static bool list_parts(loop_parts *parts, const mis_expression *node)
{
    if (mis_expression_is_constant(node) ||
        find(parts->argument_count, parts->arguments, node) < parts->argument_count ||
        find(parts->column_count, parts->terms, node) < parts->column_count) {
        return true;
    }
    if (parts->argument_count + parts->column_count == MIS_ROW_AXES) {
        return false;
    }
    if (!mis_rowwise_in(parts->rows, node)) {
        parts->arguments[parts->argument_count++] = node;
        return true;
    }
    const double *column = mis_rowwise_alone(parts->rows, node) ? tabulate(parts, node) : NULL;
    if (column != NULL) {
        parts->terms[parts->column_count] = node;
        parts->columns[parts->column_count++] = column;
        return true;
    }
    return node->a != NULL && node->operation != MIS_OP_ROW_SUM && list_parts(parts, node->a) &&
           (node->b == NULL || list_parts(parts, node->b));
}

static const mis_expression *body_of(const loop_parts *parts, const mis_expression *node)
{
    const size_t argument = find(parts->argument_count, parts->arguments, node);
    const size_t column = find(parts->column_count, parts->terms, node);
    if (argument < parts->argument_count || column < parts->column_count) {
        return mis_build_variable(parts->builder, argument < parts->argument_count
                                                      ? argument
                                                      : parts->argument_count + column);
    }
    if (node->a == NULL) {
        return node;
    }
    const mis_expression *a = body_of(parts, node->a);
    return mis_build_like(parts->builder, node, a, node->b != NULL ? body_of(parts, node->b) : a);
}

/* Copies what it needs of the rows. Null without memory. */
static const mis_row_sum *describe(const loop_parts *parts, const mis_expression *body,
                                   const mis_program *program)
{
    mis_arena *arena = parts->builder->arena;
    const mis_row_set *rows = parts->rows;
    mis_row_sum *sum = MIS_NEW(arena, mis_row_sum, 1);
    const double **columns = MIS_NEW(arena, const double *, parts->column_count);
    mis_interval *ranges = MIS_NEW(arena, mis_interval, parts->column_count);
    double *weights = MIS_NEW(arena, double, rows->count);
    if (arena->failed) {
        return NULL;
    }
    uint64_t key = body->key;
    double scale = 1;
    for (size_t k = 0; k < parts->column_count; k++) {
        columns[k] = parts->columns[k];
        ranges[k] = (mis_interval){INFINITY, -INFINITY};
        for (size_t row = 0; row < rows->count; row++) {
            const double cell = columns[k][row];
            ranges[k] = (mis_interval){fmin(ranges[k].lower, cell), fmax(ranges[k].upper, cell)};
            key = mis_hash_double(key, cell);
            scale = isnormal(cell) ? fmax(scale, fmax(fabs(cell), 1 / fabs(cell))) : scale;
        }
    }
    for (size_t row = 0; row < rows->count; row++) {
        weights[row] = mis_rowwise_weight(rows, row);
        key = mis_hash_double(key, weights[row]);
    }
    *sum = (mis_row_sum){.argument_count = parts->argument_count,
                         .column_count = parts->column_count,
                         .row_count = rows->count,
                         .columns = columns,
                         .ranges = ranges,
                         .weights = weights,
                         .scale = scale,
                         .body = body,
                         .program = program,
                         .key = key};
    mis_rowwise_cluster(arena, sum);
    return sum;
}

/* Null if the term cannot be a loop. */
static const mis_expression *make_loop(mis_builder *builder, const mis_row_set *rows,
                                       const mis_expression *term)
{
    loop_parts parts = {.builder = builder, .rows = rows};
    term = mis_rowwise_collect(builder, rows, term);
    if (!list_parts(&parts, term) || parts.argument_count == 0 || parts.column_count == 0) {
        return NULL;
    }
    const mis_expression *body = body_of(&parts, term);
    const mis_program *program = mis_program_compile_plain(builder->arena, body);
    const mis_row_sum *sum = program != NULL && program->count <= MIS_ROW_OPERATIONS
                                 ? describe(&parts, body, program)
                                 : NULL;
    return sum != NULL ? mis_build_row_sum(builder, sum, parts.arguments) : NULL;
}

bool mis_rowwise_fit(const mis_row_set *rows, const mis_expression *term)
{
    return rows->count * (term->size + 3) <= MIS_FORMULA_OPERATIONS / 2;
}

/* A kink or a jump that moves with the row is best followed where it has a node of its own. */
static bool switches_by_row(const mis_row_set *rows, const mis_expression *node)
{
    if (!node->switches || !mis_rowwise_in(rows, node) || mis_rowwise_alone(rows, node)) {
        return false;
    }
    return mis_operation_compares(node->operation) || node->operation == MIS_OP_ABS ||
           node->operation == MIS_OP_MAX || node->operation == MIS_OP_FLOOR ||
           switches_by_row(rows, node->a) || (node->b != NULL && switches_by_row(rows, node->b));
}

static bool has_power_by_row(const mis_row_set *rows, const mis_expression *node)
{
    return mis_rowwise_in(rows, node) && !mis_rowwise_alone(rows, node) &&
           (node->operation == MIS_OP_POWER || has_power_by_row(rows, node->a) ||
            (node->b != NULL && has_power_by_row(rows, node->b)));
}

/* Whether each factor that has both x and columns is like exp(-(x - y)^2), as in a kernel density.
 * A loop adds plain doubles, in which such terms underflow, and is then slow. */
static bool is_kernel(const mis_row_set *rows, const mis_expression *node)
{
    if (!mis_rowwise_in(rows, node) || mis_rowwise_alone(rows, node)) {
        return true;
    }
    if (node->operation == MIS_OP_MULTIPLY || node->operation == MIS_OP_DIVIDE) {
        return is_kernel(rows, node->a) && is_kernel(rows, node->b);
    }
    return node->operation == MIS_OP_EXP && has_power_by_row(rows, node->a);
}

const mis_expression *mis_rowwise_loop(mis_builder *builder, const mis_row_set *rows,
                                       const mis_expression *term)
{
    mis_arena scratch = {0};
    const mis_row_set distinct = mis_rowwise_distinct(&scratch, rows, term);
    const bool written =
        mis_rowwise_fit(&distinct, term) &&
        (distinct.count <= MIS_FEW_ROWS || switches_by_row(rows, term) || is_kernel(rows, term));
    const mis_expression *result = written ? NULL : make_loop(builder, &distinct, term);
    result = result != NULL ? result : mis_rowwise_write_out(builder, &distinct, MIS_OP_ADD, term);
    mis_arena_clear(&scratch);
    return result;
}

static mis_row_set rows_of(const mis_expression *loop)
{
    const mis_row_sum *sum = loop->rows;
    return (mis_row_set){loop->end_axis, sum->column_count, sum->columns, sum->row_count,
                         NULL,           sum->weights};
}

/* A part of the body as a term again. */
static const mis_expression *term_of(mis_builder *builder, const mis_expression *loop,
                                     const mis_expression *const *arguments,
                                     const mis_expression *part)
{
    const size_t count = loop->rows->argument_count;
    const mis_expression *axes[MIS_ROW_AXES];
    for (size_t k = 0; k < count + loop->rows->column_count; k++) {
        axes[k] =
            k < count ? arguments[k] : mis_build_variable(builder, loop->end_axis + k - count);
    }
    return mis_build_substitute(builder, part, axes);
}

const mis_expression *mis_rowwise_loop_at(mis_builder *builder, const mis_expression *loop,
                                          const mis_expression *const *arguments)
{
    bool linear = false;
    for (size_t k = 0; k < loop->rows->argument_count; k++) {
        const mis_expression *own = arguments[k];
        linear |= own->operation == MIS_OP_ADD || own->operation == MIS_OP_NEGATE ||
                  (own->operation == MIS_OP_MULTIPLY && mis_expression_is_constant(own->a));
    }
    const mis_row_set rows = rows_of(loop);
    const mis_expression *collected =
        linear ? make_loop(builder, &rows, term_of(builder, loop, arguments, loop->rows->body))
               : NULL;
    return collected != NULL ? collected : mis_build_row_sum(builder, loop->rows, arguments);
}

const mis_expression *mis_rowwise_part_at(mis_builder *builder, const mis_expression *loop,
                                          size_t row, const mis_expression *part)
{
    const mis_expression *arguments[MIS_ROW_AXES];
    const mis_row_set rows = rows_of(loop);
    mis_expression_arguments(loop, arguments);
    return mis_rowwise_at(builder, &rows, row, term_of(builder, loop, arguments, part));
}

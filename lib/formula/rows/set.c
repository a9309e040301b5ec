/* Terms on the rows of a table, one row at a time. */
#include "base/hash.h"
#include "formula/algebra/node_map.h"
#include "formula/analysis/search.h"
#include "formula/rows/rows.h"

static size_t place_of(const mis_row_set *rows, size_t row)
{
    return rows->chosen != NULL ? rows->chosen[row] : row;
}

double mis_rowwise_weight(const mis_row_set *rows, size_t row)
{
    return rows->weights != NULL ? rows->weights[row] : 1;
}

double mis_rowwise_total_weight(const mis_row_set *rows)
{
    double total = 0;
    for (size_t row = 0; row < rows->count; row++) {
        total += mis_rowwise_weight(rows, row);
    }
    return total;
}

typedef struct {
    size_t count;
    size_t *items;
} column_list;

static column_list columns_of(mis_arena *arena, const mis_row_set *rows, const mis_expression *term)
{
    column_list used = {0, MIS_NEW(arena, size_t, rows->column_count)};
    for (size_t k = 0; used.items != NULL && k < rows->column_count; k++) {
        if (mis_expression_uses(term, rows->first_axis + k)) {
            used.items[used.count++] = k;
        }
    }
    return used;
}

mis_row_set mis_rowwise_distinct(mis_arena *arena, const mis_row_set *rows,
                                 const mis_expression *term)
{
    mis_arena scratch = {0};
    mis_node_map seen = {.arena = &scratch};
    const column_list used = columns_of(&scratch, rows, term);
    uint32_t *chosen = MIS_NEW(arena, uint32_t, rows->count);
    double *weights = MIS_NEW(arena, double, rows->count);
    for (size_t row = 0; row < rows->count && !arena->failed && !scratch.failed; row++) {
        uint64_t key = 0;
        for (size_t k = 0; k < used.count; k++) {
            key = mis_hash_double(key, rows->columns[used.items[k]][place_of(rows, row)]);
        }
        size_t like = mis_node_map_find(&seen, key);
        if (like == SIZE_MAX) {
            like = seen.count;
            chosen[like] = (uint32_t)place_of(rows, row);
            mis_node_map_add(&seen, key, like);
        }
        weights[like] += mis_rowwise_weight(rows, row);
    }
    mis_row_set result = *rows;
    if (!arena->failed && !scratch.failed && seen.count < rows->count) {
        result.count = seen.count;
        result.chosen = chosen;
        result.weights = weights;
    }
    mis_arena_clear(&scratch);
    return result;
}

mis_wide *mis_rowwise_values(mis_arena *arena, const mis_row_set *rows, const mis_expression *term)
{
    const column_list used = columns_of(arena, rows, term);
    double *point = MIS_NEW(arena, double, term->end_axis);
    mis_wide *values = MIS_NEW(arena, mis_wide, rows->count);
    if (arena->failed) {
        return NULL;
    }
    for (size_t row = 0; row < rows->count; row++) {
        for (size_t k = 0; k < used.count; k++) {
            point[rows->first_axis + used.items[k]] =
                rows->columns[used.items[k]][place_of(rows, row)];
        }
        values[row] = mis_expression_value(term, point);
    }
    return values;
}

/* A power with a column as its exponent was built as exp(b log a), and is a power again here. */
const mis_expression *mis_rowwise_at(mis_builder *builder, const mis_row_set *rows, size_t row,
                                     const mis_expression *term)
{
    if (!mis_rowwise_in(rows, term)) {
        return term;
    }
    if (term->operation == MIS_OP_VARIABLE) {
        const double cell = rows->columns[term->first_axis - rows->first_axis][place_of(rows, row)];
        return mis_build_constant(builder, mis_literal_from_cell(builder->arena, cell));
    }
    if (term->operation == MIS_OP_EXP && term->a->operation == MIS_OP_MULTIPLY &&
        term->a->b->operation == MIS_OP_LOG && mis_rowwise_alone(rows, term->a->a)) {
        const mis_expression *base = mis_rowwise_at(builder, rows, row, term->a->b->a);
        return mis_build_binary(builder, MIS_OP_POWER, base,
                                mis_rowwise_at(builder, rows, row, term->a->a));
    }
    const mis_expression *a = mis_rowwise_at(builder, rows, row, term->a);
    return mis_build_like(builder, term, a,
                          term->b != NULL ? mis_rowwise_at(builder, rows, row, term->b) : a);
}

const mis_expression *mis_rowwise_write_out(mis_builder *builder, const mis_row_set *rows,
                                            mis_operation operation, const mis_expression *term)
{
    const mis_expression **items = MIS_NEW(builder->arena, const mis_expression *, rows->count);
    for (size_t row = 0; items != NULL && row < rows->count; row++) {
        items[row] =
            mis_build_binary(builder, operation == MIS_OP_ADD ? MIS_OP_MULTIPLY : MIS_OP_POWER,
                             mis_rowwise_at(builder, rows, row, term),
                             mis_build_integer(builder, (long)mis_rowwise_weight(rows, row)));
    }
    return items != NULL ? mis_build_chain(builder, operation, rows->count, items)
                         : mis_build_rounded(builder, NAN);
}

mis_span mis_rowwise_range(const mis_row_set *rows, const mis_expression *term)
{
    mis_arena scratch = {0};
    const column_list used = columns_of(&scratch, rows, term);
    mis_interval *box = MIS_NEW(&scratch, mis_interval, term->end_axis);
    for (size_t axis = 0; box != NULL && axis < term->end_axis; axis++) {
        box[axis] = (mis_interval){-MIS_SEARCH_END, MIS_SEARCH_END};
    }
    for (size_t k = 0; box != NULL && k < used.count; k++) {
        mis_interval cells = {INFINITY, -INFINITY};
        for (size_t row = 0; row < rows->count; row++) {
            const double cell = rows->columns[used.items[k]][place_of(rows, row)];
            cells = (mis_interval){fmin(cells.lower, cell), fmax(cells.upper, cell)};
        }
        box[rows->first_axis + used.items[k]] = cells;
    }
    const mis_span range = !scratch.failed ? mis_enclose(term, box) : mis_span_empty();
    mis_arena_clear(&scratch);
    return range.undefined ? mis_span_empty() : range;
}

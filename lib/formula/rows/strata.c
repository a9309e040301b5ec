/* Rows are stratified by the conditions that a term puts on the columns alone, such as y == 2. Each
 * stratum then has the one branch of the term that applies to it, which is often far simpler. */
#include "formula/limits.h"
#include "formula/rows/rows.h"

enum {
    MOST_CONDITIONS = 64, /* one bit of a pattern each */
    MOST_STRATA = 24
};

typedef struct {
    const mis_row_set *rows;
    size_t condition_count;
    const mis_expression *conditions[MOST_CONDITIONS];
    size_t count;
    uint64_t patterns[MOST_STRATA]; /* bit k is set where condition k holds */
    uint64_t *of_row;
} strata;

static size_t find_condition(const strata *work, const mis_expression *node)
{
    size_t k = 0;
    while (k < work->condition_count && work->conditions[k]->key != node->key) {
        k++;
    }
    return k;
}

/* Conditions beyond the first few stay in the term. */
static void list_conditions(strata *work, const mis_expression *node)
{
    if (node == NULL || !node->switches || !mis_rowwise_in(work->rows, node)) {
        return;
    }
    if (!mis_operation_compares(node->operation) || !mis_rowwise_alone(work->rows, node)) {
        list_conditions(work, node->a);
        list_conditions(work, node->b);
    } else if (work->condition_count < MOST_CONDITIONS &&
               find_condition(work, node) == work->condition_count) {
        work->conditions[work->condition_count++] = node;
    }
}

/* False if a condition is undefined in some row. */
static bool test_rows(strata *work, size_t condition)
{
    mis_arena scratch = {0};
    const mis_wide *values = mis_rowwise_values(&scratch, work->rows, work->conditions[condition]);
    bool defined = values != NULL;
    for (size_t row = 0; row < work->rows->count && defined; row++) {
        defined = !isnan(values[row].mantissa);
        work->of_row[row] |= (uint64_t)(values[row].mantissa > 0) << condition;
    }
    mis_arena_clear(&scratch);
    return defined;
}

/* False if there are too many. */
static bool list_patterns(strata *work)
{
    for (size_t row = 0; row < work->rows->count; row++) {
        size_t k = 0;
        while (k < work->count && work->patterns[k] != work->of_row[row]) {
            k++;
        }
        if (k == MOST_STRATA) {
            return false;
        }
        work->patterns[k] = work->of_row[row];
        work->count += k == work->count;
    }
    return true;
}

/* False if the term has no strata that serve. */
static bool stratify(mis_arena *scratch, const mis_expression *term, strata *work)
{
    list_conditions(work, term);
    if (work->condition_count == 0 || work->rows->count == 0) {
        return false;
    }
    work->of_row = MIS_NEW(scratch, uint64_t, work->rows->count);
    bool defined = work->of_row != NULL;
    for (size_t k = 0; k < work->condition_count && defined; k++) {
        defined = test_rows(work, k);
    }
    return defined && list_patterns(work);
}

static const mis_expression *term_where(mis_builder *builder, const strata *work, uint64_t pattern,
                                        const mis_expression *node)
{
    if (!node->switches || !mis_rowwise_in(work->rows, node)) {
        return node;
    }
    const size_t k = find_condition(work, node);
    if (k < work->condition_count) {
        return mis_build_integer(builder, (long)(pattern >> k & 1));
    }
    const mis_expression *a = term_where(builder, work, pattern, node->a);
    return mis_build_like(builder, node, a,
                          node->b != NULL ? term_where(builder, work, pattern, node->b) : a);
}

static mis_row_set rows_where(mis_arena *scratch, const strata *work, uint64_t pattern)
{
    const mis_row_set *all = work->rows;
    uint32_t *chosen = MIS_NEW(scratch, uint32_t, all->count);
    mis_row_set rows = {all->first_axis, all->column_count, all->columns, .chosen = chosen};
    for (size_t row = 0; row < all->count && chosen != NULL; row++) {
        if (work->of_row[row] == pattern) {
            chosen[rows.count++] = (uint32_t)row;
        }
    }
    return rows;
}

static const mis_expression *over_rows(mis_builder *builder, const mis_row_set *rows,
                                       mis_operation operation, const mis_expression *term)
{
    return operation == MIS_OP_ADD ? mis_rowwise_sum(builder, rows, term)
                                   : mis_rowwise_product(builder, rows, term);
}

/* Null if the strata together would take up too much of a formula. */
static const mis_expression *join_strata(mis_builder *builder, const strata *work,
                                         mis_operation operation, const mis_expression *term)
{
    mis_builder own = *builder;
    const mis_expression *parts[MOST_STRATA];
    for (size_t k = 0; k < work->count; k++) {
        mis_arena scratch = {0};
        const mis_row_set rows = rows_where(&scratch, work, work->patterns[k]);
        parts[k] =
            over_rows(&own, &rows, operation, term_where(&own, work, work->patterns[k], term));
        own.arena->failed |= scratch.failed;
        mis_arena_clear(&scratch);
    }
    const mis_expression *result = mis_build_chain(&own, operation, work->count, parts);
    if (own.status != MIS_OK || result->size > MIS_FORMULA_OPERATIONS / 2) {
        return NULL;
    }
    *builder = own;
    return result;
}

const mis_expression *mis_rowwise_over_table(mis_builder *builder, const mis_row_set *table,
                                             mis_operation operation, const mis_expression *term)
{
    mis_arena scratch = {0};
    strata work = {.rows = table};
    const mis_expression *result =
        !mis_rowwise_alone(table, term) && stratify(&scratch, term, &work)
            ? join_strata(builder, &work, operation, term)
            : NULL;
    builder->arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return result != NULL ? result : over_rows(builder, table, operation, term);
}

/* Sums with fractions for weights. No operand of a sum is a sum, and they are in order. */
#include "oracle/certified/symbol/symbol.h"

#include <math.h>
#include <stdlib.h>

static void append(mis_symbol_sum *sum, const fmpq *factor, const fmpq *weight, mis_symbol *symbol)
{
    if (sum->count == sum->capacity) {
        const size_t capacity = 2 * sum->capacity + 8;
        mis_summand *items = realloc(sum->items, capacity * sizeof *items);
        if (items == NULL) {
            sum->table->full = sum->table->arena.failed = true;
            return;
        }
        sum->items = items;
        sum->capacity = capacity;
    }
    mis_summand *item = &sum->items[sum->count++];
    item->symbol = symbol;
    fmpq_init(&item->weight);
    fmpq_one(&item->weight);
    if (factor != NULL) {
        fmpq_set(&item->weight, factor);
    }
    if (weight != NULL) {
        fmpq_mul(&item->weight, &item->weight, weight);
    }
}

void mis_symbol_sum_add(mis_symbol_sum *sum, const fmpq *weight, mis_symbol *symbol)
{
    if (weight != NULL && fmpq_is_zero(weight)) {
        return;
    }
    if (symbol->kind != MIS_SYMBOL_SUM) {
        append(sum, weight, NULL, symbol);
        return;
    }
    for (size_t k = 0; k <= symbol->count; k++) {
        append(sum, weight, &symbol->weights[k], k < symbol->count ? symbol->operands[k] : NULL);
    }
}

void mis_symbol_sum_add_ratio(mis_symbol_sum *sum, int64_t above, size_t below, mis_symbol *symbol)
{
    fmpq_t weight;
    fmpq_init(weight);
    fmpq_set_si(weight, above, below);
    mis_symbol_sum_add(sum, weight, symbol);
    fmpq_clear(weight);
}

static size_t rank_of(const mis_summand *item)
{
    return item->symbol != NULL ? item->symbol->number : SIZE_MAX;
}

static int by_rank(const void *a, const void *b)
{
    return (rank_of(a) > rank_of(b)) - (rank_of(a) < rank_of(b));
}

/* Adds up the weights of each symbol into the arrays, with the constant term last. */
static size_t collect(const mis_symbol_sum *sum, mis_symbol **operands, fmpq *weights)
{
    size_t count = 0;
    for (size_t k = 0; k < sum->count; k++) {
        const mis_summand *item = &sum->items[k];
        fmpq_add(&weights[count], &weights[count], &item->weight);
        const bool last = k + 1 == sum->count || item[1].symbol != item->symbol;
        if (last && item->symbol != NULL && !fmpq_is_zero(&weights[count])) {
            operands[count++] = item->symbol;
        }
    }
    return count;
}

/* An infinity outweighs all that is finite, and infinities of both signs have no sum. Null if there
 * is neither, and nothing undefined. */
static mis_symbol *exceptional(const mis_symbol_sum *sum)
{
    mis_symbols *table = sum->table;
    mis_symbol *infinity = NULL;
    int sign = 0;
    for (size_t k = 0; k < sum->count; k++) {
        const mis_summand *item = &sum->items[k];
        const bool infinite = item->symbol != NULL && item->symbol->kind == MIS_SYMBOL_INFINITY;
        if (item->symbol == &table->undefined || (infinite && sign * fmpq_sgn(&item->weight) < 0)) {
            return &table->undefined;
        }
        infinity = infinite ? item->symbol : infinity;
        sign = infinite ? fmpq_sgn(&item->weight) : sign;
    }
    const fmpq negated[] = {{-1, 1}, {0, 1}};
    return sign < 0 ? mis_symbol_intern(table, MIS_SYMBOL_SUM, 1, &infinity, negated) : infinity;
}

static mis_symbol *intern(const mis_symbol_sum *sum)
{
    mis_symbols *table = sum->table;
    mis_symbol **operands = calloc(sum->count + 1, sizeof(mis_symbol *));
    if (operands == NULL) {
        table->full = table->arena.failed = true;
        return &table->undefined;
    }
    fmpq *weights = _fmpq_vec_init((slong)sum->count + 1);
    const size_t count = collect(sum, operands, weights);
    mis_symbol *result = count == 1 && fmpq_is_one(&weights[0]) && fmpq_is_zero(&weights[1])
                             ? operands[0]
                             : mis_symbol_intern(table, MIS_SYMBOL_SUM, count, operands, weights);
    _fmpq_vec_clear(weights, (slong)sum->count + 1);
    free(operands);
    return result;
}

mis_symbol *mis_symbol_sum_finish(mis_symbol_sum *sum)
{
    if (sum->count > 1) {
        qsort(sum->items, sum->count, sizeof *sum->items, by_rank);
    }
    mis_symbol *result = sum->table->full ? &sum->table->undefined : exceptional(sum);
    result = result != NULL ? result : intern(sum);
    for (size_t k = 0; k < sum->count; k++) {
        fmpq_clear(&sum->items[k].weight);
    }
    free(sum->items);
    *sum = (mis_symbol_sum){.table = sum->table};
    return result;
}

mis_symbol *mis_symbol_fraction(mis_symbols *table, const fmpq_t value)
{
    return mis_symbol_intern(table, MIS_SYMBOL_SUM, 0, NULL, value);
}

mis_symbol *mis_symbol_ratio(mis_symbols *table, int64_t above, size_t below)
{
    fmpq_t value;
    fmpq_init(value);
    fmpq_set_si(value, above, below);
    mis_symbol *result = mis_symbol_fraction(table, value);
    fmpq_clear(value);
    return result;
}

mis_symbol *mis_symbol_integer(mis_symbols *table, int64_t value)
{
    return mis_symbol_ratio(table, value, 1);
}

mis_symbol *mis_symbol_double(mis_symbols *table, double value)
{
    if (!isfinite(value)) {
        return &table->undefined;
    }
    arf_t binary;
    fmpq_t fraction;
    arf_init(binary);
    fmpq_init(fraction);
    arf_set_d(binary, value);
    arf_get_fmpq(fraction, binary);
    mis_symbol *result = mis_symbol_fraction(table, fraction);
    arf_clear(binary);
    fmpq_clear(fraction);
    return result;
}

mis_symbol *mis_symbol_scale(mis_symbols *table, int64_t above, size_t below, mis_symbol *a)
{
    mis_symbol_sum sum = {.table = table};
    mis_symbol_sum_add_ratio(&sum, above, below, a);
    return mis_symbol_sum_finish(&sum);
}

mis_symbol *mis_symbol_negate(mis_symbols *table, mis_symbol *a)
{
    return mis_symbol_scale(table, -1, 1, a);
}

mis_symbol *mis_symbol_add(mis_symbols *table, mis_symbol *a, mis_symbol *b)
{
    mis_symbol_sum sum = {.table = table};
    mis_symbol_sum_add(&sum, NULL, a);
    mis_symbol_sum_add(&sum, NULL, b);
    return mis_symbol_sum_finish(&sum);
}

mis_symbol *mis_symbol_subtract(mis_symbols *table, mis_symbol *a, mis_symbol *b)
{
    mis_symbol_sum sum = {.table = table};
    mis_symbol_sum_add(&sum, NULL, a);
    mis_symbol_sum_add_ratio(&sum, -1, 1, b);
    return mis_symbol_sum_finish(&sum);
}

/* The table in which each symbol is kept once. */
#include "base/hash.h"
#include "oracle/certified/symbol/value.h"

enum {
    FIRST_CHAINS = 1024,
    LARGEST_TABLE = 4000000, /* symbols and operands, which take about 250 MB */
    SIGN_PRECISION = 192     /* at which the sign of a new constant is sought */
};

static const ulong hash_modulus = 4294967291U;

void mis_symbols_init(mis_symbols *table)
{
    *table = (mis_symbols){.undefined = {.signs = MIS_SIGN_ANY, .precision = WORD_MAX}};
    arb_init(table->undefined.value);
    arb_indeterminate(table->undefined.value);
}

void mis_symbols_clear(mis_symbols *table)
{
    for (size_t k = 0; k < table->chain_count; k++) {
        for (mis_symbol *symbol = table->chains[k]; symbol != NULL; symbol = symbol->next) {
            for (size_t j = 0; symbol->weights != NULL && j <= symbol->count; j++) {
                fmpq_clear(&symbol->weights[j]);
            }
            arb_clear(symbol->value);
        }
    }
    arb_clear(table->undefined.value);
    mis_arena_clear(&table->arena);
}

bool mis_symbols_have_room(const mis_symbols *table, double size)
{
    return (double)table->size + 2 * size <= LARGEST_TABLE;
}

static bool make_room(mis_symbols *table)
{
    if (table->count < table->chain_count) {
        return true;
    }
    const size_t count = table->chain_count == 0 ? FIRST_CHAINS : 4 * table->chain_count;
    mis_symbol **chains = MIS_NEW(&table->arena, mis_symbol *, count);
    if (chains == NULL) {
        return false;
    }
    for (size_t k = 0; k < table->chain_count; k++) {
        while (table->chains[k] != NULL) {
            mis_symbol *symbol = table->chains[k];
            table->chains[k] = symbol->next;
            symbol->next = chains[symbol->hash % count];
            chains[symbol->hash % count] = symbol;
        }
    }
    table->chains = chains;
    table->chain_count = count;
    return true;
}

static uint64_t hash_of(mis_symbol_kind kind, size_t count, mis_symbol *const *operands,
                        const fmpq *weights)
{
    uint64_t hash = mis_hash_integer(0, kind);
    for (size_t k = 0; k < count; k++) {
        hash = mis_hash_integer(hash, operands[k]->number);
    }
    for (size_t k = 0; weights != NULL && k <= count; k++) {
        hash = mis_hash_integer(hash, fmpz_fdiv_ui(fmpq_numref(&weights[k]), hash_modulus));
        hash = mis_hash_integer(hash, fmpz_fdiv_ui(fmpq_denref(&weights[k]), hash_modulus));
    }
    return hash;
}

static bool matches(const mis_symbol *symbol, mis_symbol_kind kind, size_t count,
                    mis_symbol *const *operands, const fmpq *weights)
{
    bool same = symbol->kind == kind && symbol->count == count;
    for (size_t k = 0; same && k < count; k++) {
        same = symbol->operands[k] == operands[k];
    }
    for (size_t k = 0; same && weights != NULL && k <= count; k++) {
        same = fmpq_equal(&symbol->weights[k], &weights[k]);
    }
    return same;
}

static uint32_t degree_of(const mis_symbol *symbol)
{
    uint64_t most = 0;
    uint64_t total = 0;
    for (size_t k = 0; k < symbol->count; k++) {
        most = FLINT_MAX(most, symbol->operands[k]->degree);
        total += symbol->operands[k]->degree;
    }
    const fmpz *exponent =
        symbol->kind == MIS_SYMBOL_POWER ? mis_symbol_as_integer(symbol->operands[1]) : NULL;
    if (exponent != NULL && fmpz_sgn(exponent) > 0 && fmpz_cmp_ui(exponent, MIS_NO_DEGREE) < 0) {
        return (uint32_t)FLINT_MIN(most * fmpz_get_ui(exponent), MIS_NO_DEGREE);
    }
    switch (symbol->kind) {
    case MIS_SYMBOL_X:
    case MIS_SYMBOL_DISTANCE:
        return 1;
    case MIS_SYMBOL_INTEGRAL:
    case MIS_SYMBOL_ROOT:
        return 0;
    case MIS_SYMBOL_SUM:
        return (uint32_t)most;
    case MIS_SYMBOL_PRODUCT:
        return (uint32_t)FLINT_MIN(total, MIS_NO_DEGREE);
    default:
        return most == 0 ? 0 : MIS_NO_DEGREE;
    }
}

static void describe(mis_symbol *symbol)
{
    for (size_t k = 0; k < symbol->count; k++) {
        symbol->level = FLINT_MAX(symbol->level, symbol->operands[k]->level);
    }
    symbol->level += symbol->kind == MIS_SYMBOL_INTEGRAL;
    symbol->degree = degree_of(symbol);
    symbol->signs = mis_symbol_signs(symbol);
    if (symbol->degree == 0 && symbol->level == 0 && !mis_symbol_is_nonzero(symbol)) {
        arb_srcptr value = mis_symbol_value(symbol, SIGN_PRECISION);
        symbol->signs = arb_is_positive(value)   ? MIS_SIGN_POSITIVE
                        : arb_is_negative(value) ? MIS_SIGN_NEGATIVE
                                                 : symbol->signs;
    }
}

static mis_symbol *allocate(mis_symbols *table, size_t count, bool weighted)
{
    mis_symbol *symbol = MIS_NEW(&table->arena, mis_symbol, 1);
    mis_symbol **operands = MIS_NEW(&table->arena, mis_symbol *, count);
    fmpq *weights = weighted ? MIS_NEW(&table->arena, fmpq, count + 1) : NULL;
    if (symbol == NULL || operands == NULL || (weighted && weights == NULL)) {
        return NULL;
    }
    *symbol = (mis_symbol){
        .number = ++table->count, .count = count, .operands = operands, .weights = weights};
    table->size += 1 + count;
    arb_init(symbol->value);
    arb_indeterminate(symbol->value);
    return symbol;
}

mis_symbol *mis_symbol_intern(mis_symbols *table, mis_symbol_kind kind, size_t count,
                              mis_symbol *const *operands, const fmpq *weights)
{
    for (size_t k = 0; k < count; k++) {
        if (operands[k] == &table->undefined) {
            return &table->undefined;
        }
    }
    table->full = table->full || table->size > LARGEST_TABLE || !make_room(table);
    if (table->full) {
        return &table->undefined;
    }
    const uint64_t hash = hash_of(kind, count, operands, weights);
    mis_symbol **chain = &table->chains[hash % table->chain_count];
    for (mis_symbol *symbol = *chain; symbol != NULL; symbol = symbol->next) {
        if (symbol->hash == hash && matches(symbol, kind, count, operands, weights)) {
            return symbol;
        }
    }
    mis_symbol *symbol = allocate(table, count, weights != NULL);
    if (symbol == NULL) {
        table->full = true;
        return &table->undefined;
    }
    for (size_t k = 0; k < count; k++) {
        symbol->operands[k] = operands[k];
    }
    for (size_t k = 0; weights != NULL && k <= count; k++) {
        fmpq_init(&symbol->weights[k]);
        fmpq_set(&symbol->weights[k], &weights[k]);
    }
    symbol->kind = kind;
    symbol->hash = hash;
    symbol->next = *chain;
    *chain = symbol;
    describe(symbol);
    return symbol;
}

mis_symbol *mis_symbol_atom(mis_symbols *table, mis_symbol_kind kind)
{
    return mis_symbol_intern(table, kind, 0, NULL, NULL);
}

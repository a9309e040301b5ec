#include "oracle/certified/integral/enclose.h"

#include "oracle/certified/integral/summation.h"
#include "oracle/certified/symbol/value.h"

enum {
    CANCELLED_BITS = 12, /* that the first attempt allows for */
    MOST_ATTEMPTS = 6,
    LARGEST_STEP = 128, /* in bits, that a doubling adds */
    DOUBLINGS = 2       /* of the accuracy, before a value is taken to be zero within its ball */
};

typedef struct {
    mis_arena arena;
    uint64_t visit;
    slong precision;
    uint32_t level;
    size_t count;
    mis_symbol **integrals;
    mis_integration known; /* from earlier attempts on some of them */
} gathering;

/* The integrals of one level that lack the precision. */
static void gather(gathering *self, mis_symbol *symbol)
{
    if (symbol->level < self->level || symbol->visit == self->visit) {
        return;
    }
    symbol->visit = self->visit;
    if (symbol->kind != MIS_SYMBOL_INTEGRAL || symbol->level > self->level) {
        for (size_t k = 0; k < symbol->count; k++) {
            gather(self, symbol->operands[k]);
        }
    } else if (symbol->precision < self->precision) {
        mis_symbol **list = MIS_GROW(&self->arena, mis_symbol *, self->integrals, self->count);
        if (list != NULL) {
            self->integrals = list;
            list[self->count++] = symbol;
        }
        self->known.diverges = self->known.diverges || symbol->diverges;
        self->known.refusal = symbol->refusal != NULL ? symbol->refusal : self->known.refusal;
    }
}

mis_integration mis_symbol_integrate(mis_integrator *integrator, mis_symbol *constant, slong bits)
{
    mis_symbols *table = integrator->table;
    mis_integration outcome = {0};
    for (uint32_t level = 1; level <= constant->level; level++) {
        gathering found = {
            .visit = ++table->visit, .precision = mis_working_precision(bits), .level = level};
        gather(&found, constant);
        outcome = found.known;
        outcome.refusal = outcome.diverges ? NULL : outcome.refusal;
        if (found.arena.failed) {
            table->full = table->arena.failed = true;
            outcome.refusal = "out of memory";
        } else if (found.count > 0 && !outcome.diverges && outcome.refusal == NULL) {
            outcome = (integrator->whole ? mis_summation : mis_quadrature)(integrator, found.count,
                                                                           found.integrals, bits);
        }
        mis_arena_clear(&found.arena);
        if (outcome.diverges || outcome.refusal != NULL) {
            break;
        }
    }
    return outcome;
}

slong mis_first_accuracy(slong bits)
{
    return bits + CANCELLED_BITS;
}

/* Whether some comparison of constants, or some floor, is too close to call. Its ball is then wide
 * at any precision. */
static bool has_doubtful_choice(uint64_t visit, mis_symbol *symbol)
{
    if (symbol->visit == visit) {
        return false;
    }
    symbol->visit = visit;
    const bool chooses = symbol->kind == MIS_SYMBOL_POSITIVE ||
                         symbol->kind == MIS_SYMBOL_NOT_NEGATIVE ||
                         symbol->kind == MIS_SYMBOL_FLOOR;
    bool doubtful = chooses && symbol->degree == 0 && !arb_is_exact(symbol->value);
    for (size_t k = 0; !doubtful && k < symbol->count; k++) {
        doubtful = has_doubtful_choice(visit, symbol->operands[k]);
    }
    return doubtful;
}

mis_integration mis_symbol_enclose(mis_integrator *integrator, mis_symbol *constant, slong bits)
{
    slong accuracy = mis_first_accuracy(bits);
    size_t doublings = 0;
    for (size_t attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        const mis_integration outcome = mis_symbol_integrate(integrator, constant, accuracy);
        if (outcome.diverges || outcome.refusal != NULL) {
            return outcome;
        }
        arb_srcptr value = mis_symbol_value(constant, mis_working_precision(accuracy));
        const bool finite = arb_is_finite(value);
        if (finite && (arb_is_zero(value) || arb_rel_accuracy_bits(value) >= bits)) {
            return outcome;
        }
        if (finite && !arb_contains_zero(value)) {
            accuracy += bits - arb_rel_accuracy_bits(value) + CANCELLED_BITS;
        } else if (doublings++ < DOUBLINGS) {
            accuracy += FLINT_MIN(accuracy, LARGEST_STEP);
        } else if (finite && !has_doubtful_choice(++integrator->table->visit, constant)) {
            return outcome;
        } else {
            break;
        }
    }
    return (mis_integration){
        .refusal = integrator->table->full
                       ? "the formulas grew past the limit on their size"
                       : "a constant in it is undefined, or is a tie that no precision settles"};
}

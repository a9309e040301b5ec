/* A claim compares two formulas over quantities: I, Z, N, a variance, bias(SCHEME) and so on. */
#ifndef MIS_FORMULA_CLAIM_H
#define MIS_FORMULA_CLAIM_H

#include "formula/formula.h"

typedef struct mis_claim mis_claim;

typedef enum {
    MIS_LESS,
    MIS_LESS_EQUAL,
    MIS_EQUAL,
    MIS_NOT_EQUAL,
    MIS_GREATER_EQUAL,
    MIS_GREATER,
    MIS_NEAR
} mis_relation;

/* What a name stands inside. Each but the first is a function of a scheme, as mse(R2) is. */
typedef enum {
    MIS_QUANTITY_PLAIN, /* I, Z, N, or a scheme's variance */
    MIS_QUANTITY_BIAS,
    MIS_QUANTITY_MSE,
    MIS_QUANTITY_COST,
    MIS_QUANTITY_TRUE_BIAS,
    MIS_QUANTITY_TRUE_VARIANCE,
    MIS_QUANTITY_KIND_COUNT
} mis_quantity_kind;

/* The function's name; "" for a plain quantity. */
const char *mis_quantity_kind_name(mis_quantity_kind kind);

/* MIS_QUANTITY_PLAIN for the name of any other function. */
mis_quantity_kind mis_quantity_kind_named(const char *function);

/* A name in the claim that is neither built in nor a parameter. */
typedef struct {
    const char *name;
    mis_quantity_kind kind;
} mis_quantity;

/* Parameters are bound here; the scope may be null, and is not referred to afterwards. */
mis_status mis_claim_parse(mis_arena *arena, const char *text, mis_origin origin,
                           const mis_scope *scope, const mis_claim **claim, mis_error *error);

const char *mis_claim_text(const mis_claim *claim);
mis_relation mis_claim_relation(const mis_claim *claim);

/* The text of the left (0) or right (1) side, or of the tolerance of `near` (2). */
const char *mis_claim_side_text(const mis_claim *claim, size_t side);

/* The distinct quantities. Values are handed in below in this order. */
size_t mis_claim_quantity_count(const mis_claim *claim);
mis_quantity mis_claim_quantity(const mis_claim *claim, size_t index);

typedef struct {
    mis_truth holds;
    bool exact;     /* decided in fractions */
    bool undefined; /* every quantity is known, and yet a side has no value */
    mis_value left;
    mis_value right;
    const char *reason; /* null if it holds */
} mis_claim_outcome;

/* Fractions are compared exactly. Other values are equal within their errors or 1e-8 relative,
 * and then a strict comparison is unknown. The outcome's strings live in the arena. */
mis_status mis_claim_decide(mis_arena *arena, const mis_claim *claim, const mis_value *values,
                            mis_claim_outcome *outcome, mis_error *error);

/* Both sides in plain doubles, quickly, for a search. */
void mis_claim_sides(const mis_claim *claim, const double *values, double *left, double *right);

#endif

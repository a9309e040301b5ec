/* The inside of a claim, and the values of its two sides. */
#ifndef MIS_FORMULA_CLAIM_SIDES_H
#define MIS_FORMULA_CLAIM_SIDES_H

#include "formula/bind/bind.h"

struct mis_claim {
    const mis_formula *formula;
    mis_scope scope; /* the parameters that it mentions */
    mis_relation relation;
    mis_quantities quantities;
    const mis_expression *sides[2]; /* with the quantities as variables */
    const char *side_texts[3];
    mis_literal nearness;
};

/* A side, or a part of one, at the values handed in. */
typedef struct {
    mis_literal literal;
    mis_wide error;
    bool exact;                  /* the literal's fraction is its value, and the error is 0 */
    const mis_syntax *undefined; /* null, or the innermost part that has, or may have, no value */
} mis_claim_side;

/* The fractions live in the arena. */
mis_status mis_claim_evaluate(mis_arena *arena, const mis_claim *claim, const mis_value *values,
                              mis_claim_side sides[2], mis_error *error);

/* A part of the claim as it was typed. */
const char *mis_claim_part_text(mis_arena *arena, const mis_syntax *part);

#endif

/* What a value rests on. Callers allocate mis_value, so it cannot gain a member. A value that rests
 * on evidence says so in its reason, which then reads "heuristic: EVIDENCE" or
 * "heuristic: EVIDENCE; REMARK". So the basis goes wherever the value is copied or stored. Evidence
 * is a clause without a semicolon, such as "a callback's description is taken on trust". */
#ifndef MIS_BASE_BASIS_H
#define MIS_BASE_BASIS_H

#include <mislab/number.h>

#include "base/arena.h"

/* The evidence that a value rests on, or null if it is not heuristic. */
const char *mis_value_evidence(mis_arena *arena, const mis_value *value);

/* Makes a value heuristic, unless the evidence is null, or the value is undecided or is so already.
 */
void mis_value_rest_on(mis_arena *arena, const char *evidence, mis_value *value);

/* Likewise, with the evidence of a value that it was computed from. */
void mis_value_inherit(mis_arena *arena, const mis_value *source, mis_value *value);

/* What a reason may say of an infinite value: "is infinite", or only that it seems so. */
const char *mis_value_infinity_phrase(const mis_value *value);

/* Gives a value this remark, unless that is null or the value has one. */
void mis_value_remark(mis_arena *arena, const char *remark, mis_value *value);

#endif

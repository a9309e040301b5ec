/* What a checker needs to know of a scheme's definition, in order to audit samples. */
#ifndef MIS_STUDY_CHECK_RULE_H
#define MIS_STUDY_CHECK_RULE_H

#include "oracle/patterns/pattern.h"

typedef struct {
    bool fixed; /* the samples alone fix each denominator; if not, the rest is 0 */
    mis_divisor divisor;
    const char *heuristic; /* its formula, or null */
    bool in_subsets;       /* each subset of the case's partition has a rule of its own */
    bool each_once;        /* a block uses every proposal exactly once */
    bool alike;            /* the terms are independent and have one law */
} mis_scheme_rule;

mis_scheme_rule mis_scheme_rule_of(mis_scheme scheme);

#endif

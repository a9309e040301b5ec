/* What a checker needs to know of a scheme's definition, in order to audit samples. */
#ifndef MIS_STUDY_CHECK_RULE_H
#define MIS_STUDY_CHECK_RULE_H

#include "oracle/patterns/pattern.h"
#include "problem/problem.h"

typedef struct {
    size_t draws; /* in a block */
    bool fixed;   /* the samples alone fix each denominator */
    mis_divisor divisor;
    bool by_formula; /* a weighting or a denominator gives it, and not the divisor */
    bool in_subsets; /* each subset of the case's partition has a rule of its own */
    bool each_once;  /* a block uses every proposal exactly once */
    bool alike;      /* the terms are independent and have one law */
    bool stratified; /* each once, and the terms are independent, with laws that their proposals fix
                      */
} mis_scheme_rule;

mis_scheme_rule mis_scheme_rule_of(const mis_problem *problem, mis_scheme scheme);

#endif

/* Whether one product of factors is integrable, from its shapes and orders of growth. */
#ifndef MIS_ORACLE_SURVEY_ORDERS_H
#define MIS_ORACLE_SURVEY_ORDERS_H

#include "oracle/survey/structure/terms.h"

typedef struct {
    mis_finding finding;  /* the reason is a place, and equal reasons mean the same place */
    bool locally_bounded; /* it is integrable over every bounded set */
    bool one_sided;       /* the place is a line, and it may diverge toward only one end of it */
} mis_integrability;

mis_integrability mis_term_integrability(mis_arena *arena, mis_term term, size_t dimension);

#endif

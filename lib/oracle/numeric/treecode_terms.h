/* The law of each proposal's term from a table's tree code, for the designs in which a term is a
 * power of its own proposal's density times a function that all share. */
#ifndef MIS_ORACLE_NUMERIC_TREECODE_TERMS_H
#define MIS_ORACLE_NUMERIC_TREECODE_TERMS_H

#include "cubature/treecode/moments.h"
#include "oracle/numeric/ratio_table.h"

/* A bounded transform keeps that form only where the power is 0. */
bool mis_treecode_suits(const mis_table *table, const mis_design *design, bool bounded);

/* Fills the moments of each group, in the ratio table's unit, and sets its errors from
 * cancellation. `transformed` is null, or the transformed term at each of its nodes. MIS_LIMIT if
 * the powers are too steep for the tree to save work. */
mis_status mis_treecode_terms(mis_ratio_table *ratios, const double *transformed, uint32_t order,
                              mis_term_moments *moments, mis_error *error);

/* What a group's term must still be multiplied by, in a technique of so many samples. */
mis_number mis_treecode_term_factor(const mis_design *design, size_t samples);

#endif

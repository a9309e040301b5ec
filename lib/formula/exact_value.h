/* The value of a formula at whole numbers, as a fraction. */
#ifndef MIS_FORMULA_EXACT_VALUE_H
#define MIS_FORMULA_EXACT_VALUE_H

#include "formula/formula.h"

/* False unless it is one. The formula is bound afresh with numbers for its variables, since an
 * expression has lost the fractions in 0.3^x. The domain plays no part. */
bool mis_formula_exact_value(const mis_formula *formula, const mis_scope *scope,
                             const double *point, mpq_ptr value);

#endif

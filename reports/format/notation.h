/* Mathematics as Unicode text, which every format can show and the escape for LaTeX can set. */
#ifndef MIS_REPORTS_FORMAT_NOTATION_H
#define MIS_REPORTS_FORMAT_NOTATION_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/number.h"

/* An invisible character that stands before a variable's letter. LaTeX sets that in italics. */
#define MIS_VARIABLE "\u2063"

/* "sigma^2 <= x1" becomes σ² ≤ x₁. */
const char *mis_notation_formula(mis_arena *arena, const char *formula);

/* Of a number as printf wrote it: "-2.5e+08" becomes −2.5×10⁸, and "inf" ∞. */
const char *mis_notation_numeral(mis_arena *arena, const char *printed);
const char *mis_notation_number(mis_arena *arena, mis_number x, int32_t digits);

/* Appends valid UTF-8 as LaTeX that prints it, and does nothing else. */
void mis_notation_latex(mis_buffer *latex, const char *text);

#endif

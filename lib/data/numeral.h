/* Reading one cell as a number, whatever the locale. */
#ifndef MIS_DATA_NUMERAL_H
#define MIS_DATA_NUMERAL_H

#include "base/number.h"
#include "data/datafile.h"
#include "data/lines.h"

typedef enum {
    MIS_NUMERAL_NUMBER,
    MIS_NUMERAL_EMPTY,
    MIS_NUMERAL_MISSING, /* NaN, NA, an infinity, or a spreadsheet's error */
    MIS_NUMERAL_TEXT
} mis_numeral_kind;

typedef struct {
    mis_numeral_kind kind;
    double value; /* correctly rounded; if it is missing, an infinity or NaN */
    bool whole;   /* written with neither a decimal mark nor an exponent */
    bool wide;    /* beyond the range of a double, and then given by `number` */
    mis_number number;
    mis_written written;
} mis_numeral;

/* `mark` is the decimal mark, '.' or ','. */
mis_numeral mis_numeral_read(mis_substring cell, char mark);

/* The same, but if `truths`, then TRUE and FALSE in any letter case are 1 and 0. */
mis_numeral mis_numeral_read_cell(mis_substring cell, char mark, bool truths);

/* Whether text begins with a spreadsheet's error, such as #DIV/0!, and so not with a comment. */
bool mis_numeral_is_sheet_error(mis_substring text);

/* Whether the span is this word, in any letter case. */
bool mis_substring_is(mis_substring span, const char *word);

#endif

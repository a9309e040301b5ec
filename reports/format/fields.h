/* What is known of each field for showing it to a person: its place, its digits and its meaning. */
#ifndef MIS_REPORTS_FORMAT_FIELDS_H
#define MIS_REPORTS_FORMAT_FIELDS_H

#include "study/rows.h"

/* In the order in which they are read. */
typedef enum {
    MIS_FIELD_SUBJECT, /* it says what the row is about */
    MIS_FIELD_ANSWER,
    MIS_FIELD_DETAIL,
    MIS_FIELD_DERIVED /* it repeats another for the sake of programs */
} mis_field_role;

typedef struct {
    const char *name; /* one that ends in '_' stands for all that begin so */
    mis_field_role role;
    bool shared;         /* it is stated once, above a table in which it never changes */
    int32_t digits;      /* 0 for the usual number */
    const char *meaning; /* null if the name says it all */
} mis_field;

/* Each in turn, and then null. */
const mis_field *mis_field_at(size_t index);

/* A field that is not listed is a detail, and has a null name. */
const mis_field *mis_field_find(const char *name);

/* The indices of a table's columns in the order of reading. Null if memory runs out. */
const size_t *mis_fields_order(mis_arena *arena, const mis_rows *rows);

/* Whether any row has a value in the column, and whether all rows have the same. */
bool mis_column_is_filled(const mis_rows *rows, size_t column);
bool mis_column_is_constant(const mis_rows *rows, size_t column);

/* The digits to show a number with: these, or its field's if they are 0. It gets more if rounding
 * would hide the comparison that the row's verdict rests on. */
int32_t mis_cell_digits(const mis_rows *rows, size_t row, size_t column, int32_t digits);

#endif

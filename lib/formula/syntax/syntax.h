/* A formula as it was written, before its names have values. */
#ifndef MIS_FORMULA_SYNTAX_SYNTAX_H
#define MIS_FORMULA_SYNTAX_SYNTAX_H

#include "formula/claim.h"
#include "formula/syntax/source.h"

typedef enum {
    MIS_SYNTAX_NUMBER,
    MIS_SYNTAX_NAME,
    MIS_SYNTAX_CALL,
    MIS_SYNTAX_LIST,
    MIS_SYNTAX_SUM,     /* of any number of items, so that a long sum is not a deep tree */
    MIS_SYNTAX_PRODUCT, /* likewise */
    MIS_SYNTAX_POWER,
    MIS_SYNTAX_COMPARISON,
    MIS_SYNTAX_GIVEN /* FAMILY(y | a, b), whose items are y, a and b */
} mis_syntax_kind;

typedef struct mis_syntax mis_syntax;
struct mis_syntax {
    mis_syntax_kind kind;
    const mis_source_text *source; /* the formula's own, or a definition's */
    size_t start;                  /* offsets in its clean text */
    size_t end;
    const char *text;      /* a number, a name, or a call's name in lower case */
    mis_relation relation; /* of a comparison */
    bool inverse;          /* as an item of a sum or product, it is subtracted or divided by */
    size_t site;           /* which of the formula's calls of rand this is */
    size_t count;
    mis_syntax **items;
};

struct mis_formula {
    mis_source_text source;
    const mis_syntax *root;
};

bool mis_syntax_calls(const mis_syntax *node, const char *name);
bool mis_syntax_mentions(const mis_syntax *node, const char *name);

#endif

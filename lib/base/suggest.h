/* The known name that a mistyped one is nearest to. */
#ifndef MIS_BASE_SUGGEST_H
#define MIS_BASE_SUGGEST_H

#include <stdbool.h>
#include <stddef.h>

/* Start as {.typed = text}, and offer each known name. */
typedef struct {
    const char *typed;
    const char *nearest; /* null until a name is offered */
    size_t distance;     /* edits from typed to nearest, ignoring letter case */
} mis_suggestion;

void mis_suggestion_offer(mis_suggestion *suggestion, const char *name);

/* Whether this is the name as it stands, or with -ize for its ending -ise. */
bool mis_name_is_spelled(const char *typed, const char *name);

#endif

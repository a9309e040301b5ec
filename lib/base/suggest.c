#include "base/suggest.h"

#include "base/number.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum {
    LONGEST = 48 /* characters past these are not compared */
};

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest insertions, deletions, substitutions and swaps of neighbours that turn a into b. */
static size_t distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST);
    const size_t columns = strnlen(b, LONGEST);
    size_t edits[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            edits[i][j] = mis_min(mis_min(edits[i - 1][j], edits[i][j - 1]) + 1,
                                  edits[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1])) {
                edits[i][j] = mis_min(edits[i][j], edits[i - 2][j - 2] + 1);
            }
        }
    }
    return edits[rows][columns];
}

void mis_suggestion_offer(mis_suggestion *suggestion, const char *name)
{
    const size_t edits = distance(suggestion->typed, name);
    if (suggestion->nearest == NULL || edits < suggestion->distance) {
        suggestion->nearest = name;
        suggestion->distance = edits;
    }
}

bool mis_name_is_spelled(const char *typed, const char *name)
{
    size_t shared = 0;
    while (name[shared] != '\0' && typed[shared] == name[shared]) {
        shared++;
    }
    return typed[shared] == name[shared] || (shared > 0 && strcmp(name + shared - 1, "ise") == 0 &&
                                             strcmp(typed + shared, "ze") == 0);
}

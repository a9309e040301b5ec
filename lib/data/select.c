/* Columns that the user names. */
#include "data/layout.h"

#include "base/suggest.h"

#include <string.h>
#include <strings.h>

mis_status mis_layout_add(mis_arena *arena, size_t column, mis_layout *layout, mis_error *error)
{
    if (layout->chosen_count == layout->width) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--columns names more columns than the %zu that there are", layout->width);
    }
    if (layout->chosen == NULL &&
        (layout->chosen = MIS_NEW(arena, size_t, layout->width)) == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    layout->chosen[layout->chosen_count++] = column;
    return MIS_OK;
}

/* Takes digits from the front of the span. 0 if there are none. */
static size_t take_number(mis_substring *span)
{
    size_t number = 0;
    for (; span->length > 0 && *span->start >= '0' && *span->start <= '9' &&
           number <= MIS_DATA_COLUMNS;
         span->length--) {
        number = 10 * number + (size_t)(*span->start++ - '0');
    }
    return number;
}

/* 3, 2-5, 2:5 or 2..5. */
static bool read_range(mis_substring item, size_t *first, size_t *last)
{
    const char *start = item.start;
    *first = *last = take_number(&item);
    if (item.start == start || item.length == 0) {
        return item.start != start;
    }
    const size_t joint =
        item.length > 2 && memcmp(item.start, "..", 2) == 0 ? 2 : strchr("-:", *item.start) != NULL;
    item = (mis_substring){item.start + joint, item.length - joint};
    *last = take_number(&item);
    return joint > 0 && item.length == 0;
}

static mis_status refuse_name(mis_arena *arena, mis_substring item, const mis_layout *layout,
                              mis_error *error)
{
    const mis_excerpt typed = mis_substring_excerpt(item);
    if (layout->header.length == 0) {
        return MIS_FAIL(error, MIS_INVALID,
                        "there is no header, and so no column '%s'; give its number, from 1",
                        typed.text);
    }
    mis_suggestion suggestion = {.typed = typed.text};
    for (size_t k = 0; k < layout->width && k < 1000; k++) {
        mis_suggestion_offer(
            &suggestion,
            mis_arena_format(arena, "%s", mis_substring_excerpt(layout->columns[k].name).text));
    }
    return MIS_FAIL(error, MIS_INVALID, "there is no column '%s'; did you mean '%s'?", typed.text,
                    suggestion.nearest);
}

/* The exact name comes before one in another letter case. */
static mis_status select_name(mis_arena *arena, mis_substring item, mis_layout *layout,
                              mis_error *error)
{
    for (size_t pass = 0; pass < 2; pass++) {
        size_t matches = 0;
        size_t found = 0;
        for (size_t k = 0; k < layout->width; k++) {
            const mis_substring name = layout->columns[k].name;
            if (name.length == item.length && name.length > 0 &&
                (pass == 0 ? strncmp : strncasecmp)(name.start, item.start, name.length) == 0) {
                matches++;
                found = k;
            }
        }
        if (matches > 1) {
            return MIS_FAIL(error, MIS_INVALID,
                            "%zu columns are called '%s'; give the number of one", matches,
                            mis_substring_excerpt(item).text);
        }
        if (matches == 1) {
            return mis_layout_add(arena, found, layout, error);
        }
    }
    return refuse_name(arena, item, layout, error);
}

mis_status mis_layout_select(mis_arena *arena, const char *list, mis_layout *layout,
                             mis_error *error)
{
    mis_splitter splitter = {.rest = {list, strlen(list)}, .separator = ','};
    for (mis_substring item; mis_splitter_next(&splitter, &item);) {
        size_t first = 0;
        size_t last = 0;
        if (!read_range(item, &first, &last)) {
            MIS_TRY(select_name(arena, item, layout, error));
            continue;
        }
        if (first < 1 || first > last || last > layout->width) {
            return MIS_FAIL(error, MIS_INVALID,
                            "there is no column %s: the columns are numbered from 1 to %zu",
                            mis_substring_excerpt(item).text, layout->width);
        }
        for (size_t number = first; number <= last; number++) {
            MIS_TRY(mis_layout_add(arena, number - 1, layout, error));
        }
    }
    bool *taken = MIS_NEW(arena, bool, layout->width);
    if (taken == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < layout->chosen_count; k++) {
        if (taken[layout->chosen[k]]) {
            return MIS_FAIL(error, MIS_INVALID, "--columns names column %zu twice",
                            layout->chosen[k] + 1);
        }
        taken[layout->chosen[k]] = true;
    }
    return MIS_OK;
}

/* The key at the foot of a page. */
#include "reports/page/page.h"

#include "reports/format/fields.h"

#include <ctype.h>
#include <string.h>

static const char *const schemes[][2] = {
    {"R1", "draws N proposals with replacement, and divides each sample by the one that drew it"},
    {"R2", "draws them with replacement, and divides by the mixture of those drawn"},
    {"R3", "draws them with replacement, and divides by the mixture of all"},
    {"N1", "uses each proposal once, and divides each sample by the one that drew it"},
    {"N2", "uses each once in a random order, and divides by the mixture of those not yet used"},
    {"N3", "uses each once, and divides by the mixture of all: the balance heuristic"},
    {"N2_fixed", "is N2 in a fixed order, which is biased"},
    {"N2_printed", "is what Eq. 6.5 of Elvira et al. (2019) gives for N2. No estimator has it"},
    {"pDM", "divides by the mixture of each sample's own subset of the proposals"},
    {"hDM", "chooses those subsets after seeing the samples, which is biased"},
    {"power", "is Veach and Guibas's power heuristic"},
    {"optimal", "is N3 with the proposals as control variates, at the best coefficients"},
};

static bool is_name_part(char c)
{
    return isalnum((uint8_t)c) || c == '_';
}

static bool mentions(const char *text, const char *word)
{
    const char *at = strstr(text, word);
    while (at != NULL && ((at > text && is_name_part(at[-1])) || is_name_part(at[strlen(word)]))) {
        at = strstr(at + 1, word);
    }
    return at != NULL;
}

static void add_term(mis_page *page, mis_buffer *list, const char *term, const char *meaning)
{
    mis_buffer_format(list, "<dt>%s</dt><dd>%s</dd>\n", term,
                      mis_escape_text(&page->arena, MIS_ESCAPE_MARKUP, meaning));
}

void mis_page_key(mis_page *page)
{
    const char *body = mis_buffer_text(&page->body);
    mis_buffer list = {0};
    for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
        if (mentions(body, schemes[k][0]) || mentions(page->options.command, schemes[k][0])) {
            add_term(page, &list, schemes[k][0], schemes[k][1]);
        }
    }
    const mis_field *field = NULL;
    for (size_t k = 0; (field = mis_field_at(k)) != NULL; k++) {
        if (field->meaning != NULL &&
            strstr(body, mis_arena_format(&page->arena, "data-field=\"%s\"", field->name)) !=
                NULL) {
            add_term(page, &list, field->name, field->meaning);
        }
    }
    if (list.size > 0) {
        mis_page_heading(page, 2, "Key");
        mis_buffer_format(&page->body, "<dl>\n%s</dl>\n", mis_buffer_text(&list));
    }
    page->body.failed |= list.failed;
    mis_buffer_clear(&list);
}

/* Any bytes as a case file. What is accepted must survive being written and read again. */
#include "problem/source.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static bool is_small(mis_case_field field)
{
    return field.node == NULL || (strlen(field.node->text) == 1 && field.node->text[0] <= '9');
}

/* A million proposals, or an integral in three variables, is sound but would stall the search. */
static bool binds_quickly(const mis_case *source)
{
    bool quick = true;
    for (size_t k = 0; k < source->entry_count; k++) {
        const mis_proposal_entry *entry = &source->entries[k];
        const char *text = entry->density.node->text;
        quick &= is_small(entry->count) && is_small(entry->samples) && strstr(text, "x2") == NULL &&
                 strstr(text, "x3") == NULL;
    }
    return quick && source->domain.count <= 2;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    mis_error error;
    mis_case *source = NULL;
    if (mis_case_parse((const char *)bytes, size, "fuzz.yaml", &source, &error) != MIS_OK) {
        return 0;
    }
    mis_buffer text = {0};
    mis_case *again = NULL;
    mis_case_write(source, &text);
    if (mis_case_parse(mis_buffer_text(&text), text.size, "again.yaml", &again, &error) != MIS_OK ||
        mis_case_key(again) != mis_case_key(source) || strcmp(again->name, source->name) != 0) {
        abort();
    }
    mis_problem *problem = NULL;
    if (binds_quickly(source)) {
        mis_case_bind(source, NULL, 0, &problem, &error);
    }
    mis_problem_free(problem);
    mis_case_free(again);
    mis_case_free(source);
    mis_buffer_clear(&text);
    return 0;
}

/* Writing a case as YAML that any parser reads, with no need for this one's leniency. */
#include "problem/source.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool needs_escape(uint32_t character)
{
    return character < ' ' || (character >= 0x7F && character <= 0xA0) || character == 0x2028 ||
           character == 0x2029 || character == 0xFEFF || character == 0xFFFE ||
           character == 0xFFFF || mis_text_is_odd_space(character) ||
           mis_text_is_invisible(character) || mis_text_plain_quote(character) != 0;
}

static bool can_be_plain(const char *scalar, bool flow)
{
    const unsigned char first = (unsigned char)scalar[0];
    const bool signed_number =
        first == '-' && (isalnum((unsigned char)scalar[1]) || scalar[1] == '(');
    if (!(isalnum(first) || first == '(' || signed_number) || scalar[strlen(scalar) - 1] == ' ' ||
        strcasecmp(scalar, "null") == 0 ||
        strpbrk(scalar, flow ? ":#\\\"',[]{}?" : ":#\\\"'") != NULL) {
        return false;
    }
    while (*scalar != '\0') {
        if (needs_escape(mis_text_next(&scalar))) {
            return false;
        }
    }
    return true;
}

static void write_scalar(const char *scalar, bool flow, mis_buffer *text)
{
    const bool plain = can_be_plain(scalar, flow);
    mis_buffer_append(text, "\"", !plain);
    while (*scalar != '\0') {
        const uint32_t character = mis_text_next(&scalar);
        if (needs_escape(character)) {
            mis_buffer_format(text, "\\u%04X", character);
        } else {
            mis_buffer_append(text, "\\", character == '"' || character == '\\');
            mis_text_append(text, character);
        }
    }
    mis_buffer_append(text, "\"", !plain);
}

void mis_case_write_scalar(const char *scalar, mis_buffer *text)
{
    write_scalar(scalar, false, text);
}

void mis_yaml_write_flow(const mis_yaml *node, bool bare, mis_buffer *text)
{
    if (node->kind == MIS_YAML_SCALAR) {
        if (bare) {
            mis_buffer_append(text, node->text, strlen(node->text));
        } else if (mis_yaml_is_null(node)) {
            mis_buffer_format(text, "%s", node->text);
        } else {
            write_scalar(node->text, true, text);
        }
        return;
    }
    const bool list = node->kind == MIS_YAML_LIST;
    mis_buffer_append(text, list ? "[" : "{", 1);
    for (size_t k = 0; k < node->count; k++) {
        mis_buffer_append(text, list || k % 2 == 0 ? ", " : ": ", k > 0 ? 2 : 0);
        mis_yaml_write_flow(node->items[k], bare, text);
    }
    mis_buffer_append(text, list ? "]" : "}", 1);
}

static void write_line(const mis_yaml *node, mis_buffer *text)
{
    if (node->kind == MIS_YAML_SCALAR) {
        write_scalar(node->text, false, text);
    } else {
        mis_yaml_write_flow(node, false, text);
    }
    mis_buffer_append(text, "\n", 1);
}

void mis_case_write(const mis_case *source, mis_buffer *text)
{
    const mis_yaml name = {.text = source->name};
    for (size_t k = 0; k < MIS_KEY_COUNT; k++) {
        const mis_yaml *node = k == MIS_KEY_NAME ? &name : source->nodes[k];
        if (node == NULL) {
            continue;
        }
        const bool block =
            node->kind == MIS_YAML_LIST && (k == MIS_KEY_PROPOSALS || k == MIS_KEY_EXPECT);
        mis_buffer_format(text, "%s:%s", mis_case_key_name((mis_case_key_index)k),
                          block ? "\n" : " ");
        for (size_t j = 0; j < (block ? node->count : 1); j++) {
            mis_buffer_append(text, "  - ", block ? 4 : 0);
            write_line(block ? node->items[j] : node, text);
        }
        if (k == MIS_KEY_DATA) {
            mis_case_describe_data(source, text);
        }
    }
}

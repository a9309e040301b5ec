/* Checks as JUnit XML, within the schema that Jenkins holds it to. */
#include "reports/format/format.h"

#include "base/file.h"

static void append_attribute(mis_buffer *xml, const char *name, const char *value)
{
    mis_buffer_format(xml, " %s=\"", name);
    mis_escape_append(xml, MIS_ESCAPE_MARKUP, value);
    mis_buffer_format(xml, "\"");
}

/* The schema gives `skipped` to a suite, and not to the root. */
static void append_group(mis_buffer *xml, const char *name, const mis_rows *cases, bool strict)
{
    const size_t undecided = mis_rows_total(cases, "undecided");
    size_t errors = 0;
    for (size_t k = 0; k < mis_rows_length(cases); k++) {
        errors += mis_rows_get_text(cases, k, "error") != NULL ||
                  mis_rows_get_count(cases, k, "decided") == 0;
    }
    mis_buffer_format(xml, "<testsuite%s", name == NULL ? "s" : "");
    append_attribute(xml, "name", name == NULL ? "mislab" : name);
    mis_buffer_format(xml, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\"",
                      mis_rows_total(cases, "rows") + errors,
                      mis_rows_total(cases, "failed") + (strict ? undecided : 0), errors);
    if (name != NULL) {
        mis_buffer_format(xml, " skipped=\"%zu\"",
                          mis_rows_total(cases, "skipped") + (strict ? 0 : undecided));
    }
    mis_buffer_format(xml, ">\n");
}

/* `outcome` is null for a pass. */
static void append_test(mis_buffer *xml, const char *case_name, const char *name,
                        const char *outcome, const char *message)
{
    mis_buffer_format(xml, "  <testcase");
    append_attribute(xml, "classname", case_name);
    append_attribute(xml, "name", name);
    if (outcome != NULL) {
        mis_buffer_format(xml, "><%s", outcome);
        append_attribute(xml, "message", message);
    }
    mis_buffer_format(xml, "/>%s\n", outcome != NULL ? "</testcase>" : "");
}

static void append_check(mis_buffer *xml, const mis_rows *checks, size_t row, bool strict)
{
    static const char *const parts[][3] = {{"", "scheme", " "},
                                           {"", "check", ""},
                                           {", estimator ", "estimator", ""},
                                           {", g = ", "g", ""},
                                           {" (", "source", ")"}};
    mis_arena arena = {0};
    const char *name = "";
    for (size_t k = 0; k < MIS_COUNT(parts); k++) {
        const char *text = mis_rows_get_text(checks, row, parts[k][1]);
        name = text == NULL
                   ? name
                   : mis_arena_format(&arena, "%s%s%s%s", name, parts[k][0], text, parts[k][2]);
    }
    const bool fails = mis_rows_is(checks, row, "verdict", "fail") ||
                       (strict && mis_rows_is(checks, row, "verdict", "undecided"));
    const char *outcome = mis_rows_is(checks, row, "verdict", "pass") ? NULL
                          : fails                                     ? "failure"
                                                                      : "skipped";
    const char *reason = mis_rows_get_text(checks, row, "reason");
    append_test(xml, mis_rows_get_text(checks, row, "case"), name, outcome,
                mis_arena_format(&arena, "%s: %s", mis_rows_get_text(checks, row, "verdict"),
                                 reason != NULL ? reason : ""));
    xml->failed |= arena.failed;
    mis_arena_clear(&arena);
}

mis_status mis_junit_write(const char *path, const mis_rows *cases, const mis_rows *checks,
                           bool strict, mis_error *error)
{
    mis_buffer xml = {0};
    mis_buffer_format(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    append_group(&xml, NULL, cases, strict);
    for (size_t k = 0, row = 0; k < mis_rows_length(cases); k++) {
        const mis_rows one = mis_rows_slice(cases, k, 1);
        const char *name = mis_rows_get_text(cases, k, "case");
        const char *fault =
            mis_rows_get_count(cases, k, "decided") == 0
                ? "undecided: no check of a variance, or of what was asked for instead, was decided"
                : mis_rows_get_text(cases, k, "error");
        append_group(&xml, name, &one, strict);
        if (fault != NULL) {
            append_test(&xml, name, "case", "error", fault);
        }
        for (size_t j = 0; j < mis_rows_get_count(cases, k, "rows"); j++) {
            append_check(&xml, checks, row++, strict);
        }
        mis_buffer_format(&xml, "</testsuite>\n");
    }
    mis_buffer_format(&xml, "</testsuites>\n");
    const mis_status status =
        xml.failed ? MIS_FAIL_MEMORY(error) : mis_file_write(path, mis_buffer_text(&xml), error);
    mis_buffer_clear(&xml);
    return status;
}

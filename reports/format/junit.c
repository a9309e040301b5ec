#include "base/file.h"
#include "reports/checks.h"
#include "reports/format/escape.h"

typedef struct {
    size_t tests;
    size_t failures;
    size_t errors;
    size_t skipped;
} tally;

static const char *case_fault(const mis_verified_case *verified)
{
    if (verified->error != NULL) {
        return verified->error;
    }
    return verified->undecided
               ? "undecided: no check of the variance or the bounded variance was decided"
               : NULL;
}

static void count_case(const mis_verified_case *verified, bool strict, tally *total)
{
    const size_t undecided = mis_checks_count(&verified->checks, MIS_VERDICT_UNDECIDED);
    const size_t errors = case_fault(verified) != NULL;
    total->tests += verified->checks.count + errors;
    total->failures +=
        mis_checks_count(&verified->checks, MIS_VERDICT_FAIL) + (strict ? undecided : 0);
    total->errors += errors;
    total->skipped +=
        mis_checks_count(&verified->checks, MIS_VERDICT_SKIPPED) + (strict ? 0 : undecided);
}

static void append_attribute(mis_buffer *xml, const char *name, const char *value)
{
    mis_buffer_format(xml, " %s=\"", name);
    mis_escape_append(xml, MIS_ESCAPE_MARKUP, value);
    mis_buffer_format(xml, "\"");
}

static void append_group(mis_buffer *xml, const char *tag, const char *name, const tally *total)
{
    mis_buffer_format(xml, "<%s", tag);
    append_attribute(xml, "name", name);
    mis_buffer_format(xml, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\">\n",
                      total->tests, total->failures, total->errors, total->skipped);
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

static void append_check(mis_buffer *xml, const char *case_name, const mis_check *check,
                         bool strict)
{
    mis_arena arena = {0};
    const char *name = check->name;
    if (check->has_scheme) {
        name = mis_arena_format(&arena, "%s %s", mis_scheme_name(check->scheme), name);
    }
    if (check->has_estimator) {
        name = mis_arena_format(&arena, "%s, estimator %s", name,
                                mis_estimator_name(check->estimator));
    }
    if (check->g != NULL) {
        name = mis_arena_format(&arena, "%s, g = %s", name, check->g);
    }
    if (check->source != NULL) {
        name = mis_arena_format(&arena, "%s (%s)", name, check->source);
    }
    const bool fails =
        check->verdict == MIS_VERDICT_FAIL || (strict && check->verdict == MIS_VERDICT_UNDECIDED);
    const char *outcome = check->verdict == MIS_VERDICT_PASS ? NULL : fails ? "failure" : "skipped";
    append_test(xml, case_name, name, outcome,
                mis_arena_format(&arena, "%s: %s", mis_verdict_name(check->verdict),
                                 check->reason != NULL ? check->reason : ""));
    xml->failed |= arena.failed;
    mis_arena_clear(&arena);
}

mis_status mis_junit_write(const char *path, const mis_verified_case *cases, size_t count,
                           bool strict, mis_error *error)
{
    tally total = {0};
    for (size_t k = 0; k < count; k++) {
        count_case(&cases[k], strict, &total);
    }
    mis_buffer xml = {0};
    mis_buffer_format(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    append_group(&xml, "testsuites", "mislab", &total);
    for (size_t k = 0; k < count; k++) {
        const mis_verified_case *verified = &cases[k];
        tally own = {0};
        count_case(verified, strict, &own);
        append_group(&xml, "testsuite", verified->name, &own);
        if (case_fault(verified) != NULL) {
            append_test(&xml, verified->name, "case", "error", case_fault(verified));
        }
        for (size_t j = 0; j < verified->checks.count; j++) {
            append_check(&xml, verified->name, &verified->checks.items[j], strict);
        }
        mis_buffer_format(&xml, "</testsuite>\n");
    }
    mis_buffer_format(&xml, "</testsuites>\n");
    const mis_status status =
        xml.failed ? MIS_FAIL_MEMORY(error) : mis_file_write(path, mis_buffer_text(&xml), error);
    mis_buffer_clear(&xml);
    return status;
}

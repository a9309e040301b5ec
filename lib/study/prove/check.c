#include "study/prove/check.h"

#include "base/file.h"

#include <inttypes.h>
#include <string.h>

const char *mis_prove_method(const mis_proof_report *report)
{
    return report->box_count > 0 ? "certificate" : "theorems";
}

const char *mis_prove_grounds(mis_arena *arena, const mis_proof_report *report)
{
    mis_buffer text = {0};
    for (size_t k = 0; k < report->sources.count; k++) {
        mis_buffer_format(&text, "%s %s", k == 0 ? "from" : ",", report->sources.items[k]);
    }
    if (report->box_count > 0) {
        mis_buffer_format(&text, "%s a sum of squares, checked on %" PRIu64 " box%s",
                          text.size > 0 ? ", and" : "from", report->box_count,
                          report->box_count == 1 ? "" : "es");
    } else if (text.size == 0) {
        mis_buffer_format(&text, "%s",
                          report->proposal_count == 1
                              ? "with one proposal, the schemes are all the same"
                              : "once its terms are collected, the claim is plain");
    }
    if (report->subset_count > 0) {
        mis_buffer_format(&text, "; pDM has %zu random subsets", report->subset_count);
    }
    return mis_arena_take(arena, &text);
}

/* Reads no more than shows the file to be too long. A zero byte, which would hide what follows it,
 * is read as a question mark. */
static mis_status read_file(const char *path, char *text, mis_error *error)
{
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (stream == NULL) {
        return mis_file_fail("read", path, error);
    }
    const size_t size = fread(text, 1, MIS_PROOF_MAX_BYTES + 1, stream);
    const mis_status status = ferror(stream) ? mis_file_fail("read", path, error) : MIS_OK;
    if (stream != stdin) {
        fclose(stream);
    }
    for (size_t k = 0; k < size; k++) {
        text[k] = (char)(text[k] == '\0' ? '?' : text[k]);
    }
    return status;
}

static mis_status check_file(mis_arena *arena, const char *path, mis_result *result,
                             mis_error *error)
{
    char *text = MIS_NEW(arena, char, MIS_PROOF_MAX_BYTES + 2);
    MIS_TRY(text != NULL ? read_file(path, text, error) : MIS_FAIL_MEMORY(error));
    mis_proof_report report;
    mis_error refusal = {0};
    const mis_status status = mis_proof_check(arena, text, &report, &refusal);
    if (status != MIS_OK && status != MIS_INVALID && status != MIS_LIMIT) {
        return MIS_FAIL(error, status, "%s", refusal.message);
    }
    mis_rows *rows = &result->rows;
    mis_rows_text(rows,
                  report.claim != NULL ? mis_arena_format(arena, "%.1000s", report.claim) : NULL);
    if (report.proposal_count > 0) {
        mis_rows_count(rows, report.proposal_count);
    } else {
        mis_rows_text(rows, NULL);
    }
    mis_rows_text(rows, status == MIS_OK ? "proved" : "rejected");
    mis_rows_text(rows, status == MIS_OK ? mis_prove_method(&report) : NULL);
    mis_rows_text(rows, path);
    mis_rows_text(rows, NULL);
    mis_rows_text(rows, status == MIS_OK ? mis_prove_grounds(arena, &report) : refusal.message);
    mis_result_exit(result, status == MIS_OK ? MIS_EXIT_DONE : MIS_EXIT_FAILED);
    return MIS_OK;
}

mis_status mis_prove_check_files(mis_study *study, mis_error *error)
{
    const mis_texts lists[] = {mis_study_texts(study, "check", ""),
                               mis_study_texts(study, "claim", "")};
    for (size_t list = 0; list < MIS_COUNT(lists); list++) {
        for (size_t k = 0; k < lists[list].count; k++) {
            mis_arena arena = {0};
            const mis_status status =
                check_file(&arena, lists[list].items[k], &study->result, error);
            mis_arena_clear(&arena);
            MIS_TRY(status);
        }
    }
    const size_t rejected = mis_rows_matches(&study->result.rows, "verdict", "rejected");
    study->summary =
        rejected == 0
            ? "Every proof was accepted."
            : mis_arena_format(&study->arena, "Rejected: %zu of %zu. That refutes no claim.",
                               rejected, mis_rows_length(&study->result.rows));
    mis_result_remark(&study->result, "%s", study->summary);
    return MIS_OK;
}

#include "verify/commands/command_line.h"

#include "base/file.h"
#include "reports/report.h"
#include "study/verdicts.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    TERMINAL_WIDTH = 100,
    LISTED_CASES = 3 /* the text for more cases than this is a line a case, and then what failed */
};

bool mis_stream_is_terminal(FILE *stream)
{
    const char *terminal = getenv("TERM");
    return isatty(fileno(stream)) && (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

static void write_lines(FILE *stream, const char *prefix, const char *message, size_t width)
{
    mis_buffer safe = {0};
    mis_buffer lines = {0};
    mis_escape_append(&safe, MIS_ESCAPE_LINES, message);
    mis_text_wrap(&lines, mis_buffer_text(&safe), width);
    fprintf(stream, "%s%s", prefix,
            safe.failed || lines.failed ? "out of memory\n" : mis_buffer_text(&lines));
    mis_buffer_clear(&safe);
    mis_buffer_clear(&lines);
}

void mis_tell(const char *prefix, const char *message)
{
    write_lines(stderr, prefix, message,
                *prefix == '\0' && isatty(STDERR_FILENO) ? TERMINAL_WIDTH : 0);
}

void mis_printer_tell(mis_printer *printer)
{
    const mis_rows *messages = mis_study_table(printer->study, "messages");
    for (; printer->told < mis_rows_length(messages); printer->told++) {
        const bool error = mis_rows_is(messages, printer->told, "kind", "error");
        if (printer->study->writes && (error || !mis_study_has(printer->study, "quiet"))) {
            mis_tell(error ? "mislab: " : "", mis_rows_get_text(messages, printer->told, "text"));
        }
    }
}

static void tell(void *printer)
{
    mis_printer_tell(printer);
}

/* A line for each case, and then the checks that decide the exit code. */
static mis_status print_briefly(mis_printer *printer, const mis_rows *cases, const mis_rows *checks,
                                mis_error *error)
{
    const bool strict = mis_study_has(printer->study, "strict");
    mis_rows rows = mis_rows_select(cases, MIS_TALLY_COLUMNS);
    mis_status status = mis_writer_add(&printer->writer, &rows, true, error);
    mis_writer_clear(&printer->writer);
    mis_rows_clear(&rows);
    for (size_t k = 0, row = 0; k < mis_rows_length(cases); k++) {
        const bool counts = strict || mis_rows_get_count(cases, k, "decided") == 0;
        for (const size_t end = row + mis_rows_get_count(cases, k, "rows"); row < end; row++) {
            const mis_rows one =
                mis_rows_slice(checks, row,
                               mis_rows_is(checks, row, "verdict", "fail") ||
                                   (counts && mis_rows_is(checks, row, "verdict", "undecided")));
            mis_rows_append(&rows, &one);
        }
    }
    fputs(mis_rows_length(&rows) > 0 ? "\n" : "", stdout);
    status = status == MIS_OK ? mis_writer_add(&printer->writer, &rows, true, error) : status;
    mis_rows_clear(&rows);
    return status;
}

/* Rows that come in batches wait in a temporary file, so a study that fails prints none. Text does
 * that of itself. */
static mis_status print_whole(mis_printer *printer, const mis_rows *rows, bool last,
                              mis_error *error)
{
    mis_writer *writer = &printer->writer;
    if (!last && printer->waiting == NULL && strcmp(writer->format, "text") != 0) {
        MIS_TRY(mis_file_open_temporary(&printer->waiting, error));
        writer->stream = printer->waiting;
        writer->label = "a temporary file in $TMPDIR";
    }
    MIS_TRY(mis_writer_add(writer, rows, last, error));
    if (!last || printer->waiting == NULL) {
        return MIS_OK;
    }
    char block[1 << 16];
    bool copied = fseek(printer->waiting, 0, SEEK_SET) == 0;
    while (copied && !feof(printer->waiting)) {
        const size_t size = fread(block, 1, sizeof block, printer->waiting);
        copied = !ferror(printer->waiting) && fwrite(block, 1, size, stdout) == size;
    }
    return copied && fflush(stdout) == 0 ? MIS_OK
                                         : mis_file_fail("write", "standard output", error);
}

static mis_status print(const mis_rows *rows, bool last, void *context, mis_error *error)
{
    mis_printer *printer = context;
    const mis_rows *cases = mis_study_table(printer->study, "cases");
    const bool text =
        strcmp(printer->writer.format, "text") == 0 && printer->writer.fields.count == 0;
    const bool brief = text && mis_rows_get_text(cases, LISTED_CASES, "verdict") != NULL;
    if (printer->study->writes && !printer->study->owns_stdout) {
        const char *answer =
            text && last && printer->writer.width > 0 ? mis_study_answer(printer->study) : NULL;
        if (answer != NULL) {
            write_lines(stdout, "", answer, printer->writer.width);
            fputc('\n', stdout);
        }
        MIS_TRY(brief ? print_briefly(printer, cases, rows, error)
                      : print_whole(printer, rows, last, error));
    }
    mis_printer_tell(printer);
    return MIS_OK;
}

mis_status mis_printer_attach(mis_printer *printer, mis_study *study, mis_error *error)
{
    static const char *const formats[] = {"json", "csv", "latex"};
    const char *format = NULL;
    for (size_t k = 0; k < MIS_COUNT(formats); k++) {
        if (mis_study_has(study, formats[k]) && format != NULL) {
            return MIS_FAIL(error, MIS_INVALID, "--%s and --%s exclude each other", format,
                            formats[k]);
        }
        format = mis_study_has(study, formats[k]) ? formats[k] : format;
    }
    const char *refusal = getenv("NO_COLOR");
    *printer =
        (mis_printer){study, .writer = mis_study_writer(study, format != NULL ? format : "text")};
    printer->writer.stream = stdout;
    printer->writer.label = "standard output";
    printer->writer.colour =
        mis_stream_is_terminal(stdout) && (refusal == NULL || refusal[0] == '\0');
    printer->writer.width = isatty(STDOUT_FILENO) ? TERMINAL_WIDTH : 0;
    study->on_messages = tell;
    return mis_study_on_rows(study, print, printer, error);
}

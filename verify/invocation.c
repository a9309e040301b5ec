/* How a command gives its results. */
#include "verify/invocation.h"

#include "reports/format/escape.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool mis_stream_is_terminal(FILE *stream)
{
    const char *terminal = getenv("TERM");
    return isatty(fileno(stream)) && (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

bool mis_stream_has_colour(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR");
    return mis_stream_is_terminal(stream) && (refusal == NULL || refusal[0] == '\0');
}

void mis_invocation_exit(mis_invocation *invocation, mis_exit code)
{
    static const int32_t strength[] = {
        [MIS_EXIT_DONE] = 0, [MIS_EXIT_UNDECIDED] = 1, [MIS_EXIT_FAILED] = 2, [MIS_EXIT_ERROR] = 3};
    if (strength[code] > strength[invocation->exit_code]) {
        invocation->exit_code = code;
    }
}

static void tell(const char *prefix, const char *message)
{
    mis_buffer safe = {0};
    mis_escape_append(&safe, MIS_ESCAPE_LINES, message);
    fprintf(stderr, "%s%s\n", prefix, safe.failed ? "out of memory" : mis_buffer_text(&safe));
    mis_buffer_clear(&safe);
}

void mis_invocation_remark(const mis_invocation *invocation, const char *format, ...)
{
    if (invocation->writes && !invocation->quiet) {
        char message[4 * MIS_MESSAGE_SIZE];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(message, sizeof message, format, arguments);
        va_end(arguments);
        tell("", message);
    }
}

void mis_invocation_complain(mis_invocation *invocation, const char *message)
{
    if (invocation->writes) {
        tell("mislab: ", message);
    }
    mis_invocation_exit(invocation, MIS_EXIT_ERROR);
}

mis_status mis_invocation_print(const mis_invocation *invocation, const mis_rows *rows,
                                mis_error *error)
{
    const mis_rows_style style = {invocation->format, invocation->seed,
                                  mis_stream_has_colour(stdout)};
    return invocation->writes ? mis_rows_write(rows, &style, stdout, "standard output", error)
                              : MIS_OK;
}

mis_status mis_invocation_report(mis_invocation *invocation, const char *title, mis_page *page,
                                 mis_error *error)
{
    const mis_page_options options = {
        .folder = invocation->folder,
        .title = title,
        .command = mis_invocation_text(invocation),
        .seed = invocation->seed,
        .png = invocation->png,
        .pdf = invocation->pdf,
    };
    const mis_status status = mis_page_write(page, &options, error);
    mis_page_clear(page);
    if (status == MIS_OK) {
        mis_invocation_remark(invocation, "Report: %s/index.html", invocation->folder);
    }
    return status;
}

const char *mis_shell_word(mis_arena *arena, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/";
    if (word[0] != '\0' && word[strspn(word, plain)] == '\0') {
        return word;
    }
    mis_buffer quoted = {0};
    for (; *word != '\0'; word++) {
        mis_buffer_append(&quoted, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    }
    const char *text = mis_arena_format(arena, "'%s'", mis_buffer_text(&quoted));
    mis_buffer_clear(&quoted);
    return text;
}

static bool is_presentation(const mis_option *option)
{
    static const char *const names[] = {"--threads",    "--json",        "--csv",
                                        "--out",        "--plot-format", "--no-report",
                                        "--checkpoint", "--quiet",       "--junit"};
    for (size_t k = 0; k < MIS_COUNT(names); k++) {
        if (strcmp(option->name, names[k]) == 0) {
            return true;
        }
    }
    return false;
}

const char *mis_invocation_text(mis_invocation *invocation)
{
    mis_arena *arena = &invocation->arena;
    mis_buffer line = {0};
    for (size_t k = 0; k < invocation->operand_count; k++) {
        mis_buffer_format(&line, " %s", mis_shell_word(arena, invocation->operands[k]));
    }
    for (size_t k = 0; k < invocation->given_count; k++) {
        const mis_given *given = &invocation->given[k];
        if (!is_presentation(given->option)) {
            mis_buffer_format(&line, " %s", given->option->name);
            if (given->option->argument != NULL) {
                mis_buffer_format(&line, " %s", mis_shell_word(arena, given->value));
            }
        }
    }
    const char *text =
        mis_arena_format(arena, "mislab %s%s", invocation->command->name, mis_buffer_text(&line));
    mis_buffer_clear(&line);
    return text;
}

/* What the program adds to a study: it reads the options from a command line, and prints. */
#ifndef MIS_COMMANDS_COMMAND_LINE_H
#define MIS_COMMANDS_COMMAND_LINE_H

#include "reports/format/format.h"
#include "study/study.h"

/* Gives a study, even after a failure, unless memory runs out. Its type is null if no command is
 * named. */
mis_status mis_command_line_parse(size_t count, char *const *words, mis_study **study,
                                  mis_error *error);

/* Of one command or, if it is null, of the program. */
void mis_help_write(const mis_command *command, FILE *stream);

/* Prints a study's rows on standard output, and its messages on standard error. */
typedef struct {
    mis_study *study;
    mis_writer writer;
    FILE *waiting; /* the batches before the last, or null; the caller closes it */
    size_t told;   /* of the messages */
} mis_printer;

/* Sets the study's callbacks. */
mis_status mis_printer_attach(mis_printer *printer, mis_study *study, mis_error *error);

/* Tells the messages that are still untold. */
void mis_printer_tell(mis_printer *printer);

/* One line, or several, made safe for a terminal. */
void mis_tell(const char *prefix, const char *message);

/* Whether colour and progress bars suit a stream. */
bool mis_stream_is_terminal(FILE *stream);

#endif

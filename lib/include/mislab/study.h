/* Every command of the program as a call: create a study, set its options, run it, read its rows.
 * A study serves one thread at a time, but for mis_study_cancel. */
#ifndef MISLAB_STUDY_H
#define MISLAB_STUDY_H

#include <mislab/case.h>
#include <mislab/rows.h>

#include <stdbool.h>

/* The library owns commands and options, and may add members at their ends. */
typedef struct {
    const char *name;
    const char *operands; /* for a usage line, such as "CASE FILE" */
    const char *summary;
    const char *example;
    const char *columns; /* that its rows usually have, separated by spaces */
} mis_command;

typedef enum {
    MIS_OPTION_FLAG,   /* takes no value */
    MIS_OPTION_COUNT,  /* a whole number from `least` to `most`, which may be written as 1e6 */
    MIS_OPTION_NUMBER, /* a finite number */
    MIS_OPTION_CHOICE, /* one of the alternatives in `argument`, "a|b|c" */
    MIS_OPTION_TEXT
} mis_option_kind;

enum {
    MIS_OPTION_OPERAND = 1 << 0, /* the command line gives it by position */
    MIS_OPTION_REQUIRED = 1 << 1,
    MIS_OPTION_REPEATS = 1 << 2,  /* every value counts; otherwise the last does */
    MIS_OPTION_INPUT = 1 << 3,    /* it names a file that is read */
    MIS_OPTION_OUTPUT = 1 << 4,   /* it names a file that is written */
    MIS_OPTION_FOLDER = 1 << 5,   /* it names a folder in which files are written */
    MIS_OPTION_PRESENTS = 1 << 6, /* it cannot change a result */
    MIS_OPTION_PROGRAM = 1 << 7   /* only the program takes it */
};

typedef struct {
    const char *name;     /* without its dashes: "vary", "N" */
    const char *argument; /* such as "FILE"; null for a flag */
    const char *help;
    mis_option_kind kind;
    uint32_t traits;
    uint64_t least;
    uint64_t most;
} mis_option;

/* Each in turn, from 0, and then null. A command's operands come first among its options.
 * A null command has the options that commands share. */
MIS_API const mis_command *mis_command_at(size_t index);
MIS_API const mis_option *mis_command_option(const mis_command *command, size_t index);

typedef struct mis_study mis_study;

/* `command` is a name, such as "sweep". */
MIS_API mis_status mis_study_create(const char *command, mis_study **result, mis_error *error);
MIS_API void mis_study_free(mis_study *study);

/* Gives an option or an operand the text that the command line would, which is copied. The value of
 * a flag is null. The operand "case" is a path, a folder or the name of a shipped case. */
MIS_API mis_status mis_study_set(mis_study *study, const char *name, const char *value,
                                 mis_error *error);

/* Three more ways to give a case. Text is copied, and `label` stands for its file. A case or a
 * problem must outlive the study. A problem has no parameters to set or to vary. */
MIS_API mis_status mis_study_set_case_text(mis_study *study, const char *text, const char *label,
                                           mis_error *error);
MIS_API mis_status mis_study_set_case(mis_study *study, const mis_case *source, mis_error *error);
MIS_API mis_status mis_study_set_problem(mis_study *study, const mis_problem *problem,
                                         mis_error *error);

/* A table in place of the data file of "check", and read as that file would be. The values lie row
 * after row, and must outlive the run. `names` is null, or the columns' names. */
MIS_API mis_status mis_study_set_array(mis_study *study, const double *values, size_t row_count,
                                       size_t column_count, const char *const *names,
                                       mis_error *error);

/* Callbacks may come from any of the study's threads, but one at a time. A study may have several
 * stages, such as "planning" and "sampling", and each counts its own tasks. */
typedef void mis_progress_callback(const char *stage, uint64_t done, uint64_t total, void *context);
MIS_API mis_status mis_study_on_progress(mis_study *study, mis_progress_callback *callback,
                                         void *context, mis_error *error);

/* Takes the rows in order, some thousands at a time; they last until it returns. A long sweep then
 * keeps none of its rows, so that its memory stays flat. A failure ends the study. */
typedef mis_status mis_rows_callback(const mis_rows *rows, bool last, void *context,
                                     mis_error *error);
MIS_API mis_status mis_study_on_rows(mis_study *study, mis_rows_callback *callback, void *context,
                                     mis_error *error);

/* Does the work, and writes only the files that options name. It succeeds even if a check fails or
 * one of several cases is bad input: mis_study_exit tells of those. A study runs once. */
MIS_API mis_status mis_study_run(mis_study *study, mis_error *error);

/* Makes mis_study_run end soon with MIS_CANCELLED. Any thread or signal handler may call it. */
MIS_API void mis_study_cancel(mis_study *study);

/* The program's exit codes. */
typedef enum {
    MIS_EXIT_DONE = 0,
    MIS_EXIT_FAILED = 1, /* a check failed, or a claim was refuted */
    MIS_EXIT_ERROR = 2,  /* some input was bad, or the study has not run to its end */
    MIS_EXIT_UNDECIDED = 3
} mis_exit;

MIS_API mis_exit mis_study_exit(const mis_study *study);

/* The rows that the command would print; null if the study has not run to its end, or has not kept
 * them. They belong to the study, as do the other tables. */
MIS_API const mis_rows *mis_study_rows(const mis_study *study);

/* Another table, such as "messages" or "figures", or null if the study has none of that name. */
MIS_API const mis_rows *mis_study_table(const mis_study *study, const char *name);

/* The rows as "text", "csv", "json", "html" or "latex", with the options "fields" and "digits".
 * The text belongs to the study. */
MIS_API mis_status mis_study_format(mis_study *study, const char *format, const char **text,
                                    mis_error *error);

/* Writes the report of a study that has run, as the option "out" would have. It needs gnuplot. */
MIS_API mis_status mis_study_report(mis_study *study, const char *folder, mis_error *error);

#endif

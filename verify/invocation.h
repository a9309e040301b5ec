/* One start of the program: what was asked for, and how a command gives its results.
 *
 * Under mpirun every rank runs the command, and must run the same jobs in the same order. Only the
 * rank for which `writes` is true may print or write a file; the functions here see to that. */
#ifndef MIS_PROGRAM_INVOCATION_H
#define MIS_PROGRAM_INVOCATION_H

#include <mislab/case.h>
#include <mislab/scheme.h>

#include "base/job.h"
#include "reports/page/page.h"
#include "study/effort.h"
#include "verify/command.h"

typedef enum {
    MIS_EXIT_DONE = 0,
    MIS_EXIT_FAILED = 1,
    MIS_EXIT_ERROR = 2,
    MIS_EXIT_UNDECIDED = 3
} mis_exit;

typedef struct {
    const mis_option *option;
    const char *value; /* "" for a flag */
} mis_given;

struct mis_invocation {
    mis_arena arena; /* lasts until the program ends */
    const mis_command *command;
    const char **operands;
    size_t operand_count;
    mis_given *given;
    size_t given_count;

    mis_scheme schemes[MIS_SCHEME_COUNT];
    size_t scheme_count; /* 0 without --scheme */
    mis_estimator estimator;
    uint64_t replicates; /* 0 without --replicates */
    mis_setting *settings;
    size_t setting_count;
    mis_effort effort;
    uint64_t seed;
    uint32_t threads; /* 0 without --threads */

    mis_format format;
    const char *folder; /* the report's, whether or not one is written */
    bool reports;       /* a report is wanted, and this rank writes it */
    bool png;
    bool pdf;
    bool quiet;
    bool writes;

    mis_executor *executor; /* threads or ranks, with progress, Ctrl-C and the checkpoint */
    mis_exit exit_code;
};

/* Reads the command line, all but the values of the command's own options. */
mis_status mis_invocation_parse(mis_invocation *invocation, size_t count, char *const *words,
                                mis_error *error);

/* The value that an option was last given, "" for a flag, or null if it was not given. */
const char *mis_option_text(const mis_invocation *invocation, const char *name);

/* For a repeatable option: its values in turn, from 0, and then null. */
const char *mis_option_repeat(const mis_invocation *invocation, const char *name, size_t index);

/* These leave the result as it is if the option was not given. A count may be written as 1e6. */
mis_status mis_option_count(const mis_invocation *invocation, const char *name, uint64_t least,
                            uint64_t most, uint64_t *count, mis_error *error);
mis_status mis_option_double(const mis_invocation *invocation, const char *name, double *x,
                             mis_error *error);

/* Which of the option's argument's alternatives, "a|b|c", was given; from 0. */
mis_status mis_option_choice(const mis_invocation *invocation, const char *name, size_t *choice,
                             mis_error *error);

/* The command as a shell would take it, without the options that cannot change a result. */
const char *mis_invocation_text(mis_invocation *invocation);

/* A word as a shell would take it. */
const char *mis_shell_word(mis_arena *arena, const char *word);

/* Keeps the stronger of this code and the one so far: 2, then 1, then 3, then 0. */
void mis_invocation_exit(mis_invocation *invocation, mis_exit code);

/* A line on standard error, unless --quiet. */
void mis_invocation_remark(const mis_invocation *invocation, const char *format, ...)
    MIS_PRINTF(2, 3);

/* Tells of an error that does not stop the command, such as one bad case, and sets exit code 2. */
void mis_invocation_complain(mis_invocation *invocation, const char *message);

/* Writes the command's one table to standard output. */
mis_status mis_invocation_print(const mis_invocation *invocation, const mis_rows *rows,
                                mis_error *error);

/* Writes the report, says where it is, and clears the page. Compose one only if `reports`. */
mis_status mis_invocation_report(mis_invocation *invocation, const char *title, mis_page *page,
                                 mis_error *error);

/* Whether colour and progress bars suit a stream. */
bool mis_stream_is_terminal(FILE *stream);
bool mis_stream_has_colour(FILE *stream);

#endif

/* A study as the code of a command sees it: the options that were given, and the result to fill.
 *
 * On a cluster every rank runs the study, and must run the same jobs in the same order. Only the
 * rank that `writes` may write a file. */
#ifndef MIS_STUDY_STUDY_H
#define MIS_STUDY_STUDY_H

#include "base/outputs.h"
#include "base/threads.h"
#include "data/datafile.h"
#include "study/cases.h"
#include "study/effort.h"
#include "study/result.h"
#include "study/schemes.h"

#include <stdatomic.h>

/* A command. commands.c lists them all. */
typedef struct {
    mis_command command;
    const mis_option *options; /* its operands and then its own options, ended by {0} */
    const char *takes;         /* the names of the shared options that apply to it */
    bool reports;              /* the program writes its report even without --out */

    /* Before any work: adds the files that it may write and no option names. It may be null. */
    mis_status (*prepare)(mis_study *study, mis_outputs *outputs, mis_error *error);

    /* Fills the result, whose rows already have the command's columns. */
    mis_status (*run)(mis_study *study, mis_error *error);
} mis_study_type;

mis_status mis_study_type_find(const char *name, const mis_study_type **type, mis_error *error);

#define MIS_CASE_OPERAND(traits)                                                                   \
    {                                                                                              \
        "case", "CASE", "a case file, or the name of a shipped case", MIS_OPTION_TEXT,             \
            MIS_OPTION_OPERAND | MIS_OPTION_INPUT | (traits), 0, 0                                 \
    }

typedef struct {
    const mis_option *option;
    const char *value;    /* "" for a flag */
    mis_case_entry entry; /* for a case that was not given by its name */
} mis_given_option;

struct mis_study {
    mis_arena arena;
    const mis_study_type *type;
    mis_given_option *given;
    size_t given_count;
    mis_data_array array;

    mis_threads threads; /* with the callback for progress */
    mis_rows_callback *on_rows;
    void *rows_context;
    atomic_bool cancelled;

    /* What only the program sets. */
    mis_executor *executor;     /* if it is null, the study uses its threads */
    const char *default_folder; /* of the report */
    bool writes;
    void (*on_messages)(void *rows_context); /* some should be seen before the work goes on */

    /* What mis_study_start finds from the options. */
    mis_case_list cases;
    mis_scheme_list schemes; /* empty without --scheme */
    mis_texts own_schemes;   /* the names of those that the cases and --schemes define */
    mis_estimator estimator;
    uint64_t replicates; /* 0 without --replicates */
    mis_effort effort;
    uint64_t seed;
    const char *folder; /* the report's, whether or not one is written; it may be null */
    bool reports;       /* a report is wanted, and this rank writes it */
    bool draws;         /* one may be asked for, so the tables of its figures are wanted */

    mis_outputs outputs; /* all that it will write, once it is prepared */
    bool started;
    bool prepared;    /* and the work has not begun */
    bool streamed;    /* rows have been handed to the callback, and forgotten */
    bool owns_stdout; /* a data file goes there, in place of the rows */
    bool finished;
    const char *summary; /* of what was found, in a sentence or two; it may be null */
    mis_result result;
};

/* An option of the command, or of any command if that is null. A failure suggests a name, with
 * dashes if it is for the command line, where operands have no names. */
mis_status mis_option_find(const mis_study_type *type, const char *name, bool dashed,
                           const mis_option **found, mis_error *error);
const char *mis_option_dashes(const mis_option *option);

/* Checks the value against the option's kind, and keeps a copy. */
mis_status mis_study_give(mis_study *study, const mis_option *option, const char *value,
                          mis_error *error);

/* The value that an option was last given, "" for a flag, or null if it was not given. */
const char *mis_study_text(const mis_study *study, const char *name);
bool mis_study_has(const mis_study *study, const char *name);
uint64_t mis_study_count(const mis_study *study, const char *name, uint64_t otherwise);
double mis_study_number(const mis_study *study, const char *name, double otherwise);

/* Which alternative was given, from 0. */
size_t mis_study_choice(const mis_study *study, const char *name, size_t otherwise);

/* All the values of an option, each cut at any of the separators. They lie in the study's arena. */
mis_texts mis_study_texts(mis_study *study, const char *name, const char *separators);

/* Of a built-in scheme, or of one that any of the study's cases defines. */
const char *mis_study_scheme_name(const mis_study *study, mis_scheme scheme);

/* The command as a shell would take it, without the options that cannot change a result. */
const char *mis_study_command_line(mis_study *study);
const char *mis_shell_word(mis_arena *arena, const char *word);

/* The two halves of a run. The first reads the shared options and finds the cases.
 * The second does the work, and hands the last rows to the callback. */
mis_status mis_study_start(mis_study *study, mis_error *error);
mis_status mis_study_compute(mis_study *study, mis_error *error);

/* For a job: a hash of the cases, and of every option that can change a result. */
mis_status mis_study_key(mis_study *study, uint64_t *key, mis_error *error);

/* For a study whose rows may be very many: hands them to the callback, if there is one and enough
 * have gathered, and forgets them. */
mis_status mis_study_stream(mis_study *study, mis_error *error);

#endif

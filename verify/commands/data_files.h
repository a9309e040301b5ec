/* The files of estimates, terms and samples that `run` writes. */
#ifndef MIS_PROGRAM_DATA_FILES_H
#define MIS_PROGRAM_DATA_FILES_H

#include "base/file.h"
#include "study/run/run.h"
#include "verify/invocation.h"

enum {
    MIS_DATA_FORMS = MIS_KEEP_SAMPLES + 1
};

typedef struct {
    mis_run_sink sink;
    const mis_problem *problem;
    bool wanted;    /* some file was asked for */
    bool on_stdout; /* and one of them is "-" */
    mis_file files[MIS_DATA_FORMS];
} mis_data_files;

/* Opens those that the command line names. Close them even after a failure. */
mis_status mis_data_files_open(mis_data_files *data, const mis_invocation *invocation,
                               const mis_problem *problem, mis_error *error);

/* Puts the files in place if the run's status is MIS_OK, and drops them if not. Gives that status,
 * or its own failure. */
mis_status mis_data_files_close(mis_data_files *data, mis_status status, mis_error *error);

#endif

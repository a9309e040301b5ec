/* The files of estimates, terms and samples that `run` writes. */
#ifndef MIS_STUDY_RUN_DATA_FILES_H
#define MIS_STUDY_RUN_DATA_FILES_H

#include "base/file.h"
#include "study/run/run.h"
#include "study/study.h"

enum {
    MIS_DATA_FORMS = MIS_KEEP_SAMPLES + 1
};

typedef struct {
    mis_run_sink sink;
    const mis_problem *problem;
    size_t block_size;
    bool wanted; /* some file was asked for */
    mis_file files[MIS_DATA_FORMS];
} mis_data_files;

/* Opens those that the options name. Close them even after a failure. */
mis_status mis_data_files_open(mis_data_files *data, mis_study *study, const mis_problem *problem,
                               size_t blocks, size_t draws, mis_error *error);

/* Puts the files in place if the run's status is MIS_OK, and drops them if not. Gives that status,
 * or its own failure. */
mis_status mis_data_files_close(mis_data_files *data, mis_status status, mis_error *error);

#endif

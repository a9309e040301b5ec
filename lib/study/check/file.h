/* Feeding a checker from a data file. */
#ifndef MIS_STUDY_CHECK_FILE_H
#define MIS_STUDY_CHECK_FILE_H

#include "study/check/checker.h"

/* What the reader must know of a problem and a scheme. */
mis_data_options mis_check_data_options(const mis_problem *problem, mis_scheme scheme);

/* Sets the input, and what else a checker must know of a file that has been opened. */
void mis_check_describe_data(const mis_data_content *content, mis_checker_options *options,
                             mis_check_settings *settings);

/* Reads the file to its end. It may number proposals or techniques, from 0 or from 1. */
mis_status mis_checker_read(mis_checker *checker, mis_datafile *file, mis_error *error);

#endif

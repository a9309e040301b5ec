/* Feeding a checker from a data file. */
#ifndef MIS_STUDY_CHECK_FILE_H
#define MIS_STUDY_CHECK_FILE_H

#include "data/datafile.h"
#include "judge/verdict.h"
#include "problem/problem.h"

/* What the reader must know of a problem and a scheme. */
mis_data_options mis_check_data_options(const mis_problem *problem, mis_scheme scheme);

/* An unknown form counts as samples, which allow every check. */
mis_input mis_check_input_of(mis_data_form form);

/* Reads the file to its end. It may number proposals or techniques, from 0 or from 1. */
mis_status mis_checker_read(mis_checker *checker, mis_datafile *file, mis_error *error);

#endif

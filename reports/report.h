/* Running a study, with the files that it writes. The public calls are in <mislab/study.h>. */
#ifndef MIS_REPORTS_REPORT_H
#define MIS_REPORTS_REPORT_H

#include "reports/format/format.h"
#include "study/study.h"

/* The first step of mis_study_run, which leaves nothing behind: it reads the options, and refuses
 * an output that cannot be written, or that would destroy an input or another output. */
mis_status mis_study_prepare(mis_study *study, mis_error *error);

/* What a study found, in a sentence or two, once it has all its rows. It may be null. */
const char *mis_study_answer(mis_study *study);

/* A writer for the study's rows, with the options --fields and --digits. */
mis_writer mis_study_writer(mis_study *study, const char *format);

#endif

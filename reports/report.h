/* Running a study, with the files that it writes. The public calls are in <mislab/study.h>. */
#ifndef MIS_REPORTS_REPORT_H
#define MIS_REPORTS_REPORT_H

#include "study/study.h"

/* The first step of mis_study_run, which leaves nothing behind: it reads the options, and refuses
 * an output that cannot be written, or that would destroy an input or another output. */
mis_status mis_study_prepare(mis_study *study, mis_error *error);

#endif

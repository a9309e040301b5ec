/* One rank's part in a job: its threads ask the dispatcher for tasks, and fold what it relays. */
#ifndef MIS_RUNTIME_MPI_RANK_H
#define MIS_RUNTIME_MPI_RANK_H

#include "base/job.h"

mis_status mis_rank_work(mis_job *job, int32_t threads, mis_error *error);

#endif

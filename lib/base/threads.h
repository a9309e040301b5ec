/* The executor that spreads a job over OpenMP threads. */
#ifndef MIS_BASE_THREADS_H
#define MIS_BASE_THREADS_H

#include <mislab/study.h>

#include "base/job.h"

typedef struct {
    mis_executor executor;
    int32_t count;
    mis_progress_callback *on_progress; /* may be null; it is called as each task is folded */
    void *progress_context;
} mis_threads;

/* A count of 0 asks for OpenMP's default, which is a thread for each processor. */
mis_threads mis_threads_make(uint32_t count);

#endif

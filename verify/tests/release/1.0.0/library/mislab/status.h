/* How a call reports failure. The library never prints, and never exits. */
#ifndef MISLAB_STATUS_H
#define MISLAB_STATUS_H

#include <mislab/export.h>

typedef enum {
    MIS_OK = 0,
    MIS_INVALID,     /* the input is wrong */
    MIS_UNSUPPORTED, /* the input is sound, but this job does not apply to it */
    MIS_LIMIT,       /* the input is past a documented limit */
    MIS_NO_MEMORY,
    MIS_IO,
    MIS_CANCELLED
} mis_status;

enum {
    MIS_MESSAGE_SIZE = 1024
};

/* The last argument of a call that can fail. It may be null, and is written only on failure. */
typedef struct {
    mis_status status;
    char message[MIS_MESSAGE_SIZE];
} mis_error;

/* The library's version, such as "1.2.3". */
MIS_API const char *mis_version(void);

#endif

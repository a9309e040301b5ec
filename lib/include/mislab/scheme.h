/* The names of the schemes and estimators. Schemes that are not listed here are found by name, with
 * mis_scheme_parse, and their numbers are above MIS_SCHEME_COUNT. */
#ifndef MISLAB_SCHEME_H
#define MISLAB_SCHEME_H

#include <mislab/status.h>

typedef enum {
    MIS_R1,
    MIS_R2,
    MIS_R3,
    MIS_N1,
    MIS_N2,
    MIS_N3,
    MIS_S1W1,
    MIS_S1W2,
    MIS_S1W3,
    MIS_S1W4,
    MIS_S1W5,
    MIS_S2W1,
    MIS_S2W2,
    MIS_S2W3,
    MIS_S2W4,
    MIS_S2W5,
    MIS_S3W1,
    MIS_S3W2,
    MIS_S3W3,
    MIS_S3W4,
    MIS_S3W5,
    MIS_N2_FIXED,
    MIS_N2_PRINTED, /* Elvira et al. (2019), Eq. 6.5: a quantity with no estimator behind it */
    MIS_PDM,
    MIS_HDM,
    MIS_POWER,
    MIS_OPTIMAL,
    MIS_SCHEME_COUNT
} mis_scheme;

enum {
    MIS_BASIC_SCHEME_COUNT = MIS_N3 + 1 /* the six schemes come first */
};

typedef enum {
    MIS_ESTIMATOR_I,   /* the mean of g, given the normalising constant */
    MIS_ESTIMATOR_Z,   /* the normalising constant of the target as it is written */
    MIS_ESTIMATOR_SELF /* the mean of g, self-normalised */
} mis_estimator;

MIS_API const char *mis_scheme_name(mis_scheme scheme);
MIS_API const char *mis_estimator_name(mis_estimator estimator);

/* Letter case is ignored. An unknown name is MIS_INVALID, and the message suggests a known one. */
MIS_API mis_status mis_scheme_parse(const char *name, mis_scheme *scheme, mis_error *error);
MIS_API mis_status mis_estimator_parse(const char *name, mis_estimator *estimator,
                                       mis_error *error);

#endif

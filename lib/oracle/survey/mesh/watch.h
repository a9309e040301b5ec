/* The integrands that a mesh is adapted to. Between them they have every feature that a scheme's
 * integrals can have. */
#ifndef MIS_ORACLE_SURVEY_WATCH_H
#define MIS_ORACLE_SURVEY_WATCH_H

#include "oracle/survey/scene.h"
#include "quad/mesh.h"

typedef enum {
    MIS_WATCH_U,
    MIS_WATCH_PSI,
    MIS_WATCH_PSI_RATIO, /* |u|^power / psi^(power - 1) */
    MIS_WATCH_CENTRED,   /* (u - mean psi)^2 / psi, which is on the scale of the variance */
    MIS_WATCH_DENSITY,   /* q of `group` */
    MIS_WATCH_SHARE,     /* u (1 + q/psi): a share matters only on the scale of u itself */
    MIS_WATCH_RATIOS     /* the sum over `mixtures` of |u|^power / m^(power - 1) */
} mis_watch_kind;

typedef struct {
    mis_watch_kind kind;
    uint32_t power;
    size_t group;
    size_t mixture_count;
    const mis_mixture_of *mixtures;
    const mis_power_sum *sum; /* null, or the sum over them of 1/m^(power - 1) */
    mis_number mean;
} mis_watch;

/* |u|^power / m^(power - 1) for one mixture, which must outlive it. For the power 1 it is u. */
mis_watch mis_watch_ratio(uint32_t power, const mis_mixture_of *mixture);

bool mis_watch_needs_psi(const mis_watch *watch);

/* Evaluates a list of watches, and only the densities that they need. */
typedef struct {
    const mis_scene *scene;
    const mis_watch *watches;
    size_t count;
    bool needs_psi;
    bool *needed;
    size_t direct_count; /* of the needed groups, those that no sum evaluates */
    size_t *direct;
    double *log_shares; /* of each group in psi */
    double *rows;       /* MIS_MESH_BATCH values of log q for each group */
    size_t cost;        /* operations for one point, beside those of the sums */
    double sum_work;    /* the operations that the sums have taken */
    mis_extremes extremes;
    mis_interval window; /* of the first axis; outside it u is negligible, and counts as zero */
} mis_watcher;

mis_status mis_watcher_open(mis_arena *arena, const mis_scene *scene, const mis_watch *watches,
                            size_t count, mis_watcher *watcher, mis_error *error);

/* At up to MIS_MESH_BATCH points, laid out as mis_integrands asks. */
mis_status mis_watcher_evaluate(mis_watcher *watcher, const mis_points *points, double *log_abs,
                                int8_t *sign, mis_error *error);

/* The values of u and of the needed densities at up to MIS_BATCH points. */
typedef struct {
    size_t count;
    const double *log_u;
    const int8_t *sign_u;
    const double *log_q; /* by group */
    size_t stride;
    const mis_points *points; /* only a tree code needs them */
} mis_watch_rows;

/* The watches from those, laid out likewise. */
void mis_watcher_combine(mis_watcher *watcher, const mis_watch_rows *rows, double *log_abs,
                         int8_t *sign);

/* Such as "u^2/q", and "u^2/q for proposal 2". */
const char *mis_ratio_name(mis_arena *arena, uint32_t power);
const char *mis_watch_name(mis_arena *arena, const mis_scene *scene, const mis_watch *watch);

#endif

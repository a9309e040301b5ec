/* The integrands that a mesh is adapted to. Between them they have every feature that a scheme's
 * integrals can have. */
#ifndef MIS_CUBATURE_MONITOR_H
#define MIS_CUBATURE_MONITOR_H

#include "cubature/guide.h"
#include "cubature/integrand_set.h"
#include "quad/mesh.h"

typedef enum {
    MIS_INTEGRAND_U,
    MIS_INTEGRAND_PSI,
    MIS_INTEGRAND_PSI_RATIO, /* |u|^power / psi^(power - 1) */
    MIS_INTEGRAND_CENTRED,   /* (u - mean psi)^2 / psi, which is on the scale of the variance */
    MIS_INTEGRAND_DENSITY,   /* q of `group` */
    MIS_INTEGRAND_SHARE,     /* u (1 + q/psi): a share matters only on the scale of u itself */
    MIS_INTEGRAND_RATIOS,    /* the sum over `mixtures` of |u|^power / m^(power - 1) */
    MIS_INTEGRAND_GUIDED     /* a guide's, which only mis_monitor_evaluate gives */
} mis_integrand_kind;

typedef struct {
    mis_integrand_kind kind;
    uint32_t power;
    size_t group;
    size_t mixture_count;
    const mis_mixture_of *mixtures;
    const mis_power_sum *sum; /* null, or the sum over them of 1/m^(power - 1) */
    mis_number mean;
    mis_guide *guide;
    uint32_t guide_power;
} mis_monitored_integrand;

/* |u|^power / m^(power - 1) for one mixture, which must outlive it. For the power 1 it is u. */
mis_monitored_integrand mis_monitored_ratio(uint32_t power, const mis_mixture_of *mixture);

bool mis_monitored_needs_psi(const mis_monitored_integrand *integrand);

/* Evaluates a list of integrands, and only the densities that they need. */
typedef struct {
    const mis_integrand_set *set;
    const mis_monitored_integrand *integrands;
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
    mis_guide *guide;    /* null unless an integrand is guided */
    bool without_guide;  /* such integrands count as zero for now */
    mis_interval window; /* of the first axis; outside it u is negligible, and counts as zero */
} mis_monitor;

mis_status mis_monitor_open(mis_arena *arena, const mis_integrand_set *set,
                            const mis_monitored_integrand *integrands, size_t count,
                            mis_monitor *monitor, mis_error *error);

/* At up to MIS_MESH_BATCH points, laid out as mis_integrands asks. */
mis_status mis_monitor_evaluate(mis_monitor *monitor, const mis_points *points, double *log_abs,
                                int8_t *sign, mis_error *error);

/* Likewise the guide's margins. */
void mis_monitor_margins(mis_monitor *monitor, const mis_points *points, double *margins);

/* The values of u and of the needed densities at up to MIS_BATCH points. */
typedef struct {
    size_t count;
    const double *log_u;
    const int8_t *sign_u;
    const double *log_q; /* by group */
    size_t stride;
    const mis_points *points; /* only a tree code needs them */
} mis_monitor_rows;

/* The integrands from those, laid out likewise. */
void mis_monitor_combine(mis_monitor *monitor, const mis_monitor_rows *rows, double *log_abs,
                         int8_t *sign);

/* Such as "u^2/q", and "u^2/q for proposal 2". */
const char *mis_ratio_name(mis_arena *arena, uint32_t power);
const char *mis_monitored_name(mis_arena *arena, const mis_integrand_set *set,
                               const mis_monitored_integrand *integrand);

#endif

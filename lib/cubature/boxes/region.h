/* The inside of a cubature: its regions, and the work that refines one. */
#ifndef MIS_CUBATURE_BOXES_REGION_H
#define MIS_CUBATURE_BOXES_REGION_H

#include "cubature/boxes/bound.h"
#include "cubature/boxes/cubature.h"
#include "cubature/boxes/rule.h"
#include "cubature/boxes/truncation.h"

/* Poles and tails are followed this far in the logarithm of a coordinate. */
#define MIS_CUBATURE_REACH 0x1p24

/* What boxes leave out counts this much more than the error of a rule, as no finer table has it. */
#define MIS_BOX_WEIGHT 8.0

typedef enum {
    MIS_REGION_BOX,     /* it has no nodes, so its error is its whole bound */
    MIS_REGION_COVERED, /* a box with patches, whose error is the bound on what is not smooth */
    MIS_REGION_PATCH,
    MIS_REGION_REPLACED
} mis_region_kind;

typedef struct mis_region mis_region;
struct mis_region {
    mis_region_kind kind;
    bool stuck;          /* it cannot be cut */
    bool confirmed;      /* a second rule has been held against a patch's own */
    mis_interval depths; /* the range on its box of log |z|, for the largest coordinate z */
    size_t chosen_by;    /* the integrand that it is to be refined for, plus one */
    mis_region *next;    /* in the list of what replaces a region */
    mis_region *box_region;
    mis_box *box;
    double *log_errors; /* by integrand, as are the rest */
    double *log_roughs;
    mis_patch patch;
    mis_patch_sum *sums;
};

/* What the regions add up to, for one integrand. */
typedef struct {
    mis_integral integral;
    double log_scale;    /* that errors are measured by */
    double log_left_out; /* the bounds of the boxes */
    double log_rounding;
    double log_outer;  /* the mass of the patches that are outermost for the truncation */
    double log_beyond; /* the bounds beyond the truncation */
    double log_open;   /* the part of the error that cutting could lessen, weighted */
} mis_region_total;

typedef struct {
    mis_arena arena; /* which also holds the regions that this worker makes */
    mis_box_enclosure enclosure;
    mis_integrand_bound *bounds;
    mis_patch_rule rule;
    mis_patch_sum *sums;
    mis_patch patches[MIS_CHART_PATCHES];
    uint64_t work; /* in operations on Taylor models, or as long */
} mis_region_worker;

struct mis_cubature {
    mis_arena arena;
    mis_compiled_set compiled;
    mis_rules rules;
    double tolerance;
    bool has_remainder;
    mis_truncation *truncations; /* by integrand */
    size_t worker_count;
    mis_region_worker *workers;
    size_t count;
    mis_region **regions;
    mis_region_total *totals;
};

/* Whether what an integrand has outside the patches goes to the remainder. */
static inline bool mis_cubature_leaves(const mis_cubature *cubature, size_t c)
{
    const mis_integrand_kind kind = cubature->compiled.integrands[c].kind;
    return cubature->has_remainder && (kind == MIS_INTEGRAND_PSI || kind == MIS_INTEGRAND_DENSITY ||
                                       kind == MIS_INTEGRAND_CENTRED);
}

/* totals.c. Cutting a region can lessen the first two kinds of error. */
typedef enum {
    MIS_ERROR_OF_PATCHES,
    MIS_ERROR_OF_BOXES,
    MIS_ERROR_STUCK,
    MIS_ERROR_TRUNCATED,
    MIS_ERROR_REMAINDER,
    MIS_ERROR_KINDS
} mis_error_kind;

mis_error_kind mis_region_error_kind(const mis_cubature *cubature, const mis_region *region,
                                     size_t c);
mis_region_total mis_cubature_total(const mis_cubature *cubature, size_t c);

/* region.c. Each puts the regions that it makes before those in the list. */
mis_status mis_region_add_box(const mis_cubature *cubature, mis_region_worker *worker,
                              const mis_box *box, mis_region **list, mis_error *error);
mis_status mis_region_refine(const mis_cubature *cubature, mis_region_worker *worker,
                             mis_region *region, mis_region **list, mis_error *error);
mis_status mis_region_confirm(const mis_cubature *cubature, mis_region_worker *worker,
                              mis_region *region, mis_error *error);

/* The orders of a patch's rule at a level, by layer. */
void mis_region_orders(const mis_cubature *cubature, const mis_region *region, uint32_t level,
                       uint8_t *orders);

#endif

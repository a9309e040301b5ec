/* Evaluates a compiled set on the nodes of patches. It is a workspace for one thread. */
#ifndef MIS_CUBATURE_BOXES_SAMPLER_H
#define MIS_CUBATURE_BOXES_SAMPLER_H

#include "cubature/boxes/compiled.h"
#include "cubature/boxes/patch.h"

/* The program with some levels given. */
typedef struct {
    size_t count;
    uint32_t instructions[MIS_MODEL_PARAMETERS];
    const mis_program *program;
} mis_given_program;

typedef struct {
    mis_arena *arena;
    const mis_compiled_set *compiled;
    const mis_rules *rules;
    mis_patch_nodes nodes;
    const mis_program *program; /* for those nodes */
    size_t given_count;
    mis_given_program *givens;
    mis_monitor monitor;
    uint64_t redone; /* values that needed compensated evaluation, which is slow */

    /* The outputs at the last batch, MIS_BATCH apart. u is divided by Z. */
    double *log_abs;
    int8_t *sign;
    double *rounding;
} mis_patch_sampler;

/* The arena must outlive it. */
mis_status mis_patch_sampler_open(mis_arena *arena, const mis_compiled_set *compiled,
                                  const mis_rules *rules, mis_patch_sampler *sampler,
                                  mis_error *error);

/* Lays the nodes. Their weights are those of x, and not of the boxes' own coordinates. */
mis_status mis_patch_sampler_start(mis_patch_sampler *sampler, const mis_chart *chart,
                                   const mis_patch *patch, const uint8_t *orders, mis_error *error);

/* At up to MIS_BATCH nodes from `first`. It fails where u is undefined. */
mis_status mis_patch_sampler_evaluate(mis_patch_sampler *sampler, size_t first, size_t count,
                                      bool with_rounding, mis_error *error);

/* The integrands at the last batch, laid out as mis_integrands asks. */
void mis_patch_sampler_combine(mis_patch_sampler *sampler, size_t count, double *log_abs,
                               int8_t *sign);

/* The coordinates x of a node. */
void mis_patch_sampler_point(const mis_patch_sampler *sampler, size_t n, double *x);

#endif

/* A random case while it is being written. Each draw must stand in a statement of its own, because
 * C does not fix the order of arguments. */
#ifndef MIS_STUDY_VERIFY_DRAFT_H
#define MIS_STUDY_VERIFY_DRAFT_H

#include "base/buffer.h"
#include "base/random.h"

#include <stdbool.h>

typedef struct {
    mis_random random;
    mis_buffer *text;
    size_t count;  /* N */
    double centre; /* of the target */
    double width;
    double overlap; /* how far the proposals stray from the target, in widths */
    size_t cells;
    bool gaps;
} mis_draft;

/* A kind of case. The percentages of a list of kinds add up to 100. */
typedef struct {
    size_t percent;
    size_t most_proposals;
    void (*target)(mis_draft *self);
    void (*proposal)(mis_draft *self);
    bool unscaled; /* its proposals have normalise: false */
} mis_draft_kind;

/* generate_models.c: data, whole numbers, directions, draws that fail, and more axes. */
extern const mis_draft_kind mis_model_kinds[];

size_t mis_draft_below(mis_draft *self, size_t bound);
bool mis_draft_one_in(mis_draft *self, size_t times);
double mis_draft_uniform(mis_draft *self, double low, double high);
double mis_draft_log_uniform(mis_draft *self, double low, double high);
void mis_draft_put(mis_draft *self, const char *words);

/* Writes the pattern with each # replaced by the next number, to three digits or more. */
void mis_draft_fill(mis_draft *self, const char *pattern, const double *numbers);

#endif

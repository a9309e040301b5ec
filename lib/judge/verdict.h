/* Lists of checks, as the library makes them. */
#ifndef MIS_JUDGE_VERDICT_H
#define MIS_JUDGE_VERDICT_H

#include <mislab/verdict.h>

#include "base/arena.h"
#include "base/buffer.h"

/* What must have passed or failed before a list of checks counts as decided. */
typedef enum {
    MIS_GOAL_SPREAD = 0, /* a check of the variance, or of the bounded variance */
    MIS_GOAL_MEAN,
    MIS_GOAL_ANY
} mis_goal;

/* Start as {.arena = ...}. The arena owns the items and their strings. */
typedef struct {
    mis_arena *arena;
    mis_check *items;
    size_t count;
    mis_goal goal;
} mis_checks;

/* The false-alarm rate that was asked for, or the default for 0. */
mis_status mis_alpha_choose(double asked, double *alpha, mis_error *error);

struct mis_verdicts {
    mis_arena arena;
    mis_checks checks;
};

/* An empty list, or null without memory. */
mis_verdicts *mis_verdicts_create(void);

/* Hands the list over if the work that filled it went well, and frees it if not. */
mis_status mis_verdicts_finish(mis_verdicts *verdicts, mis_status status, mis_verdicts **result,
                               mis_error *error);

/* An undecided check of this kind, with its name and with every number missing. */
mis_check mis_check_blank(mis_check_kind kind);

/* Copies the check and its strings. Running out of memory shows in the arena. */
void mis_checks_add(mis_checks *checks, const mis_check *check);

/* The first of a kind, or null. */
const mis_check *mis_checks_find(const mis_checks *checks, mis_check_kind kind);

size_t mis_checks_count(const mis_checks *checks, mis_verdict verdict);

bool mis_checks_reach_goal(const mis_checks *checks);

/* They fail if one fails, and otherwise pass only if they reach their goal. */
mis_verdict mis_checks_overall(const mis_checks *checks);

/* For the records of jobs. Reading appends. */
void mis_checks_write(const mis_checks *checks, mis_buffer *record);
void mis_checks_read(mis_checks *checks, mis_reader *record);

#endif

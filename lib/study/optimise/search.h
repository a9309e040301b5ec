/* The search for the best choice. Real parameters and shares are continuous; whole parameters,
 * samples and the partition are discrete. Each routine starts from a choice and improves it. */
#ifndef MIS_STUDY_OPTIMISE_SEARCH_H
#define MIS_STUDY_OPTIMISE_SEARCH_H

#include "study/optimise/objective.h"

/* A descent that has begun may go on to this multiple of the budget. */
#define MIS_SEARCH_OVERRUN 1.25

typedef struct {
    const mis_choice_space *space;
    mis_objective objective;
    mis_arena arena;
    mis_random random;
    double budget;   /* the work within which everything is enumerated, and restarts are made */
    bool convex;     /* in the shares */
    bool by_subsets; /* the formula takes nothing of the partition but pDM, a sum over subsets */
    bool additive;   /* and the best partition has the least sum over its subsets */

    /* What mis_choice_search_run finds. */
    bool enumerated; /* every discrete choice was tried */
    bool cut_short;  /* a descent had not ended when its work ran out */
    bool certified;  /* and at each, convexity shows that no shares do better */
} mis_choice_search;

/* profile.c. Adds the objective about the best choice to the table "profiles". */
mis_status mis_choice_profiles(mis_choice_search *search, const mis_choice *best, mis_result *part,
                               mis_error *error);

/* strategy.c. Set the space and the objective's first members; clear the objective and the arena
 * whatever the outcome. `best` has no score if no choice had a finite value. */
mis_status mis_choice_search_run(mis_choice_search *search, mis_choice *best, mis_error *error);

/* A copy in the search's arena. */
static inline mis_status mis_choice_clone(mis_choice_search *search, const mis_choice *from,
                                          mis_choice *to, mis_error *error)
{
    *to = mis_choice_given(&search->arena, search->space);
    if (search->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_choice_copy(search->space, from, to);
    return MIS_OK;
}

static inline bool mis_choice_keep_better(const mis_choice_search *search, const mis_choice *trial,
                                          mis_choice *best)
{
    const bool better = mis_choice_beats(trial, best);
    if (better) {
        mis_choice_copy(search->space, trial, best);
    }
    return better;
}

/* A way to improve a choice, which at the least gives it a score. */
typedef mis_status mis_choice_step(mis_choice_search *search, mis_choice *choice, mis_error *error);

/* descent.c. To the nearest optimum in the continuous coordinates, roughly or to full accuracy.
 * Shares that are 0 stay so. */
size_t mis_choice_real_count(const mis_choice_space *space);
mis_choice_step mis_choice_descend_roughly;
mis_choice_step mis_choice_descend;

/* continuous.c. Roughly, from several starts, and with techniques dropped. */
mis_choice_step mis_choice_explore;

/* Takes a neighbour with shorter numbers, if it is as good. */
mis_choice_step mis_choice_tidy;

/* For a convex objective: whether no shares can be better than these by more than a trifle. */
mis_status mis_choice_certify(mis_choice_search *search, const mis_choice *choice, bool *certified,
                              mis_error *error);

/* discrete.c. The axes are each parameter that is whole, the samples, and the partition. */
enum {
    MIS_AXIS_SAMPLES = MIS_MOST_RANGES,
    MIS_AXIS_PARTITION,
    MIS_DISCRETE_AXES
};

/* How many values an axis has, which is 1 if it is not chosen, and may be infinite. */
double mis_choice_axis_size(const mis_choice_space *space, size_t axis);

/* Takes the step at every combination of the axes from `first` to before `end`. */
mis_status mis_choice_enumerate(mis_choice_search *search, size_t first, size_t end,
                                mis_choice_step *step, mis_choice *best, mis_error *error);

/* The moves along an axis are numbered. One that leads nowhere is false, and changes nothing. */
size_t mis_choice_move_count(const mis_choice_space *space, size_t axis);
bool mis_choice_move(const mis_choice_space *space, size_t axis, size_t move, mis_choice *choice);

/* partition.c. How many subsets and partitions there are, and whether the least sum is in reach. */
double mis_partition_subset_total(const mis_problem *problem);
double mis_partition_total(const mis_problem *problem);
bool mis_partition_is_programmable(const mis_problem *problem);

/* Whether two subsets have the same size and scheme, so that to exchange them changes nothing. */
bool mis_partition_alike(const mis_partition *partition, size_t p, size_t other);

/* The partition with the least pDM, by dynamic programming. */
mis_choice_step mis_choice_least_partition;

#endif

/* Which search is made. Discrete choices are enumerated where the budget allows, each with its own
 * best continuous ones. Otherwise the two kinds take turns, and then neighbours are tried. */
#include "study/optimise/search.h"
#include "study/optimise/structure.h"

#include <math.h>

enum {
    MOST_TURNS = 10,
    MOST_RESTARTS = 30,
    MOVES_IN_A_RESTART = 4
};

/* Problems to solve, by the dimension, in which each takes longer; and the factor by effort. */
static const double BUDGETS[] = {8000, 1000, 200};
static const double EFFORT_FACTORS[] = {
    [MIS_EFFORT_QUICK] = 0.25, [MIS_EFFORT_DEFAULT] = 1, [MIS_EFFORT_THOROUGH] = 10};

/* About the evaluations for each continuous coordinate, in an exploration and in a descent. */
static const double EXPLORING_WORK = 250;
static const double DESCENDING_WORK = 25;

static mis_status score(mis_choice_search *search, mis_choice *choice, mis_error *error)
{
    return mis_objective_score(&search->objective, choice, error);
}

static double combinations(const mis_choice_space *space, size_t first, size_t end)
{
    double count = 1;
    for (size_t axis = first; axis < end; axis++) {
        count *= mis_choice_axis_size(space, axis);
    }
    return count;
}

static bool programmes(const mis_choice_search *search)
{
    return search->additive && mis_partition_is_programmable(search->space->given);
}

/* Of the enumeration of some axes, with all else fixed. */
static double enumeration_work(const mis_choice_search *search, size_t first, size_t end)
{
    const mis_choice_space *space = search->space;
    if (!space->partition) {
        return combinations(space, first, end);
    }
    const double problems = combinations(space, first, mis_min(end, MIS_AXIS_PARTITION));
    if (end <= MIS_AXIS_PARTITION) {
        return problems * (double)space->given->partition.subset_count;
    }
    const double each = search->by_subsets ? MIS_WORK_OF_SUM : MIS_WORK_OF_SCHEME;
    return problems * (mis_partition_subset_total(space->given) +
                       (programmes(search) ? 0 : each * mis_partition_total(space->given)));
}

static mis_status enumerate(mis_choice_search *search, size_t first, size_t end, mis_choice *best,
                            mis_error *error)
{
    return end > MIS_AXIS_PARTITION && programmes(search)
               ? mis_choice_enumerate(search, first, MIS_AXIS_PARTITION, mis_choice_least_partition,
                                      best, error)
               : mis_choice_enumerate(search, first, end, score, best, error);
}

/* Takes each move that improves, until none does. */
static mis_status descend_axis(mis_choice_search *search, size_t axis, mis_choice_step *step,
                               mis_choice *best, mis_error *error)
{
    const size_t count = mis_choice_move_count(search->space, axis);
    mis_choice trial;
    MIS_TRY(mis_choice_clone(search, best, &trial, error));
    for (size_t move = 0, idle = 0;
         idle < count && search->objective.work < MIS_SEARCH_OVERRUN * search->budget;) {
        bool better = false;
        if (mis_choice_move(search->space, axis, move, &trial)) {
            MIS_TRY(step(search, &trial, error));
            better = mis_choice_keep_better(search, &trial, best);
            mis_choice_copy(search->space, best, &trial);
        }
        idle = better ? 0 : idle + 1;
        move = better ? move : (move + 1) % count;
        search->cut_short |= search->objective.work >= MIS_SEARCH_OVERRUN * search->budget;
    }
    return MIS_OK;
}

/* Each axis in turn, until none improves. One that is short enough may be enumerated. */
static mis_status descend_axes(mis_choice_search *search, mis_choice_step *step, double allowance,
                               mis_choice *best, mis_error *error)
{
    for (size_t k = 0, idle = 0;
         idle < MIS_DISCRETE_AXES && k < MOST_TURNS * (size_t)MIS_DISCRETE_AXES; k++) {
        const size_t axis = k % MIS_DISCRETE_AXES;
        const mis_choice before = {.score = best->score};
        if (mis_choice_axis_size(search->space, axis) > 1) {
            MIS_TRY(enumeration_work(search, axis, axis + 1) <= allowance
                        ? enumerate(search, axis, axis + 1, best, error)
                        : descend_axis(search, axis, step, best, error));
        }
        idle = mis_choice_beats(best, &before) ? 1 : idle + 1;
    }
    return MIS_OK;
}

/* A few moves at random, and a descent from there. */
static mis_status restart(mis_choice_search *search, mis_choice *trial, mis_error *error)
{
    for (size_t axis = 0; axis < MIS_DISCRETE_AXES; axis++) {
        const size_t count = mis_choice_move_count(search->space, axis);
        for (size_t tries = 0, moves = 0; tries < count && moves < MOVES_IN_A_RESTART; tries++) {
            moves += mis_choice_move(search->space, axis, mis_random_below(&search->random, count),
                                     trial);
        }
    }
    MIS_TRY(score(search, trial, error));
    return descend_axes(search, score, 0, trial, error);
}

static mis_status search_discrete(mis_choice_search *search, mis_choice *best, mis_error *error)
{
    search->enumerated = enumeration_work(search, 0, MIS_DISCRETE_AXES) <= search->budget;
    if (search->enumerated) {
        return enumerate(search, 0, MIS_DISCRETE_AXES, best, error);
    }
    mis_choice trial;
    MIS_TRY(descend_axes(search, score, search->budget / 8, best, error));
    MIS_TRY(mis_choice_clone(search, best, &trial, error));
    for (size_t k = 0; k < MOST_RESTARTS && search->objective.work < search->budget / 2; k++) {
        mis_choice_copy(search->space, best, &trial);
        MIS_TRY(restart(search, &trial, error));
        mis_choice_keep_better(search, &trial, best);
    }
    return MIS_OK;
}

static mis_status explore_and_certify(mis_choice_search *search, mis_choice *choice,
                                      mis_error *error)
{
    bool certified = false;
    MIS_TRY(mis_choice_explore(search, choice, error));
    if (search->certified && mis_choice_is_scored(choice)) {
        MIS_TRY(mis_choice_descend(search, choice, error));
        MIS_TRY(mis_choice_tidy(search, choice, error));
        MIS_TRY(mis_choice_certify(search, choice, &certified, error));
        search->certified = certified;
    }
    return MIS_OK;
}

static mis_status take_turns(mis_choice_search *search, mis_choice *best, mis_error *error)
{
    for (size_t turn = 0; turn < MOST_TURNS && search->objective.work < search->budget; turn++) {
        const mis_choice before = {.score = best->score};
        MIS_TRY(descend_axes(search, score, search->budget / 16, best, error));
        if (turn > 0 && !mis_choice_beats(best, &before)) {
            break;
        }
        MIS_TRY(mis_choice_explore(search, best, error));
    }
    return MIS_OK;
}

static mis_status search_mixed(mis_choice_search *search, mis_choice *best, mis_error *error)
{
    const mis_choice_space *space = search->space;
    const size_t reals = mis_choice_real_count(space);
    const size_t coordinates = reals + (space->shares ? space->given->technique_count : 0);
    const double subsets = space->partition ? (double)space->given->partition.subset_count : 0;
    const double work = combinations(space, 0, MIS_DISCRETE_AXES) * (double)coordinates *
                        (reals > 0 ? 1 + subsets : MIS_WORK_OF_SCHEME);
    search->enumerated =
        work * EXPLORING_WORK <= search->budget || combinations(space, 0, MIS_DISCRETE_AXES) == 1;
    search->certified = search->enumerated && search->convex && reals == 0;
    if (search->enumerated) {
        best->score = (mis_number){INFINITY, 1};
        MIS_TRY(
            mis_choice_enumerate(search, 0, MIS_DISCRETE_AXES, explore_and_certify, best, error));
        return search->certified ? MIS_OK : mis_choice_descend(search, best, error);
    }
    MIS_TRY(take_turns(search, best, error));
    MIS_TRY(work * DESCENDING_WORK <= search->budget
                ? mis_choice_enumerate(search, 0, MIS_DISCRETE_AXES, mis_choice_descend_roughly,
                                       best, error)
                : descend_axes(search, mis_choice_descend_roughly, 0, best, error));
    return mis_choice_descend(search, best, error);
}

/* The case's own choice, brought within the ranges. */
static void enter_ranges(const mis_choice_space *space, mis_choice *choice)
{
    for (size_t k = 0; k < space->range_count; k++) {
        const mis_parameter_range *range = &space->ranges[k];
        choice->parameters[k] = fmin(fmax(choice->parameters[k], range->low), range->high);
    }
}

static mis_status depends_by_subsets(mis_choice_search *search, mis_error *error)
{
    const mis_claim *claim = NULL;
    MIS_TRY(
        mis_choice_space_claim(&search->arena, search->space, search->space->given, &claim, error));
    search->by_subsets = true;
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        const mis_quantity quantity = mis_claim_quantity(claim, k);
        search->by_subsets &= quantity.kind == MIS_QUANTITY_PLAIN ||
                              !mis_quantity_takes_partition(search->space, quantity);
    }
    return MIS_OK;
}

mis_status mis_choice_search_run(mis_choice_search *search, mis_choice *best, mis_error *error)
{
    const mis_choice_space *space = search->space;
    const mis_study *study = space->study;
    search->budget = BUDGETS[mis_min(space->given->dimension, MIS_COUNT(BUDGETS)) - 1] *
                     EFFORT_FACTORS[study->effort];
    search->convex = space->shares && mis_objective_is_convex_in_shares(space);
    search->additive = space->partition && mis_objective_follows_partition(space);
    mis_random_init(&search->random, study->seed, space->given->key, "optimise", 0);
    MIS_TRY(depends_by_subsets(search, error));
    *best = mis_choice_given(&search->arena, space);
    if (search->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    enter_ranges(space, best);
    MIS_TRY(score(search, best, error));
    if (!space->shares && mis_choice_real_count(space) == 0) {
        search->certified = true;
        return search_discrete(search, best, error);
    }
    MIS_TRY(search_mixed(search, best, error));
    return mis_choice_is_scored(best) ? mis_choice_tidy(search, best, error) : MIS_OK;
}

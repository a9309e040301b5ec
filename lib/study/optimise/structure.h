/* What is known of the objective from its form, and proves more than a search can. Each answer is
 * false unless it is certain. */
#ifndef MIS_STUDY_OPTIMISE_STRUCTURE_H
#define MIS_STUDY_OPTIMISE_STRUCTURE_H

#include "study/optimise/space.h"

/* Whether, all else being fixed, the best partition is the one with the least pDM. */
bool mis_objective_follows_partition(const mis_choice_space *space);

/* Likewise, whether the best shares are those that minimise one variance, which is convex in them.
 */
bool mis_objective_is_convex_in_shares(const mis_choice_space *space);

/* Whether no score is below 0. */
bool mis_objective_is_floored(const mis_choice_space *space);

#endif

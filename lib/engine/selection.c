#include "engine/selection.h"

#include <math.h>
#include <string.h>

struct mis_selector {
    mis_selection selection;
    size_t draws;
    size_t count;
    size_t *members; /* the proposals that can be drawn; for `each`, those of a block */
    double *ends;    /* the summed shares, up to each member and with it */
    bool even;       /* the members have equal shares */
};

static void list_each(mis_selector *selector, const mis_technique *technique)
{
    const size_t count = (size_t)llround((double)selector->draws * technique->share.value);
    for (size_t n = 0; n < count && selector->count < selector->draws; n++) {
        selector->members[selector->count++] = technique->first + n % technique->samples;
    }
}

mis_selector *mis_selector_create(mis_arena *arena, const mis_problem *problem,
                                  const mis_scheme_descriptor *scheme,
                                  const mis_technique *techniques)
{
    const size_t draws = mis_scheme_draws(problem, scheme);
    const size_t room = scheme->selection == MIS_SELECT_EACH ? draws : problem->proposal_count;
    mis_selector *selector = MIS_NEW(arena, mis_selector, 1);
    size_t *members = MIS_NEW(arena, size_t, room);
    double *ends = MIS_NEW(arena, double, room);
    if (arena->failed) {
        return NULL;
    }
    *selector = (mis_selector){scheme->selection, draws, 0, members, ends, scheme->shares == NULL};
    long double sum = 0;
    for (const mis_technique *technique = techniques;
         technique < techniques + problem->technique_count; technique++) {
        if (scheme->selection == MIS_SELECT_EACH) {
            list_each(selector, technique);
            continue;
        }
        for (size_t copy = 0; technique->share.value > 0 && copy < technique->samples; copy++) {
            sum += technique->share.value / (double)technique->samples;
            ends[selector->count] = (double)sum;
            members[selector->count++] = technique->first + copy;
        }
    }
    return selector;
}

/* The first member whose end is above the position. The last takes up any rounding. */
static size_t member_at(const mis_selector *selector, double position)
{
    size_t low = 0;
    size_t high = selector->count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (selector->ends[middle] > position) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return selector->members[low];
}

/* The first steps of a shuffle, which are fair whatever order the members were left in. They are
 * undone, so that a block does not depend on those before it. */
static void select_subset(mis_selector *selector, mis_random *random, size_t *proposal)
{
    size_t *members = selector->members;
    for (size_t n = 0; n < selector->draws; n++) {
        const size_t place = n + mis_random_below(random, selector->count - n);
        const size_t member = members[place];
        members[place] = members[n];
        members[n] = member;
        proposal[n] = place;
    }
    for (size_t n = selector->draws; n-- > 0;) {
        const size_t member = members[n];
        members[n] = members[proposal[n]];
        members[proposal[n]] = member;
        proposal[n] = member;
    }
}

void mis_selector_select(mis_selector *selector, size_t block_count, mis_random *random,
                         size_t *proposal)
{
    const size_t draws = selector->draws;
    if (selector->selection == MIS_SELECT_RANDOM && selector->even) {
        mis_random_indices(random, selector->count, block_count * draws, proposal);
        return;
    }
    for (size_t b = 0; b < block_count; b++, proposal += draws) {
        if (selector->selection == MIS_SELECT_EACH) {
            memcpy(proposal, selector->members, draws * sizeof *proposal);
        } else if (selector->selection == MIS_SELECT_SUBSET) {
            select_subset(selector, random, proposal);
        } else if (selector->selection == MIS_SELECT_SYSTEMATIC) {
            const double start = mis_random_uniform(random);
            for (size_t n = 0; n < draws; n++) {
                proposal[n] = member_at(selector, (start + (double)n) / (double)draws);
            }
        } else {
            for (size_t n = 0; n < draws; n++) {
                proposal[n] = member_at(selector, mis_random_uniform(random));
            }
        }
    }
}

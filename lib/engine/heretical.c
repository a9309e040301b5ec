/* While fewer than alpha N proposals are placed, take the unplaced n with the largest weight, and
 * put it with the j that has the largest q_j(x_n), which is the j that shrinks that weight most.
 * The rest are dealt at random. The paper leaves three things open. Here j is sought among the
 * proposals that n can still join, ties go to the lowest index, and a new pair goes to the
 * emptiest subset. */
#include "engine/heretical.h"

#include "base/context.h"

#include <math.h>
#include <stdlib.h>

enum {
    ROW_COUNT = 32 /* samples at which all the proposals are evaluated together */
};

static const size_t none = SIZE_MAX;

typedef struct {
    double log_weight;
    size_t index;
} ranked;

struct mis_heretic {
    const mis_problem *problem;
    size_t *first;     /* for each subset, where it starts among the members */
    size_t *filled;    /* for each subset */
    size_t *subset_of; /* for each proposal, or none */
    size_t placed;
    ranked *ranking; /* the heaviest sample first */

    /* log q_j at the samples of ranks first_row and on: entry j * ROW_COUNT + rank - first_row. */
    double *table;
    size_t first_row;
    mis_points rows;
    mis_anchored *row_anchors;
};

mis_status mis_heretic_create(mis_arena *arena, const mis_problem *problem, mis_heretic **result,
                              mis_error *error)
{
    const size_t count = problem->proposal_count;
    const size_t subset_count = problem->partition.subset_count;
    if (subset_count == 0) {
        return MIS_FAIL(error, MIS_INVALID,
                        "hDM needs the number of subsets: give the case a `partition`");
    }
    mis_heretic *heretic = MIS_NEW(arena, mis_heretic, 1);
    if (heretic == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *heretic = (mis_heretic){
        .problem = problem,
        .first = MIS_NEW(arena, size_t, subset_count),
        .filled = MIS_NEW(arena, size_t, subset_count),
        .subset_of = MIS_NEW(arena, size_t, count),
        .ranking = MIS_NEW(arena, ranked, count),
        .table = MIS_NEW(arena, double, ROW_COUNT *count),
        .rows = {.dimension = problem->dimension,
                 .stride = ROW_COUNT,
                 .x = MIS_NEW(arena, double, ROW_COUNT * problem->dimension)},
        .row_anchors = MIS_NEW(arena, mis_anchored, ROW_COUNT * problem->dimension),
    };
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t p = 1; p < subset_count; p++) {
        heretic->first[p] = heretic->first[p - 1] + problem->partition.sizes[p - 1];
    }
    *result = heretic;
    return MIS_OK;
}

static int heavier_first(const void *left, const void *right)
{
    const ranked *a = left;
    const ranked *b = right;
    if (a->log_weight != b->log_weight) {
        return a->log_weight > b->log_weight ? -1 : 1;
    }
    return (a->index > b->index) - (a->index < b->index);
}

static size_t room(const mis_heretic *heretic, size_t subset)
{
    return heretic->problem->partition.sizes[subset] - heretic->filled[subset];
}

static void place(mis_heretic *heretic, size_t proposal, size_t subset, size_t *members)
{
    members[heretic->first[subset] + heretic->filled[subset]++] = proposal;
    heretic->subset_of[proposal] = subset;
    heretic->placed++;
}

/* Every free slot is as likely. */
static void place_at_random(mis_heretic *heretic, size_t proposal, mis_random *random,
                            size_t *members)
{
    size_t slot = mis_random_below(random, heretic->problem->proposal_count - heretic->placed);
    size_t subset = 0;
    while (slot >= room(heretic, subset)) {
        slot -= room(heretic, subset++);
    }
    place(heretic, proposal, subset, members);
}

static void tabulate(mis_heretic *heretic, const mis_points *points, size_t first_row)
{
    const mis_problem *problem = heretic->problem;
    const size_t left = problem->proposal_count - first_row;
    mis_points *rows = &heretic->rows;
    rows->count = left < ROW_COUNT ? left : ROW_COUNT;
    rows->anchored = points->anchored != NULL ? heretic->row_anchors : NULL;
    for (size_t axis = 0; axis < rows->dimension; axis++) {
        for (size_t row = 0; row < rows->count; row++) {
            const size_t from = axis * points->stride + heretic->ranking[first_row + row].index;
            rows->x[axis * ROW_COUNT + row] = points->x[from];
            if (points->anchored != NULL) {
                heretic->row_anchors[axis * ROW_COUNT + row] = points->anchored[from];
            }
        }
    }
    for (size_t j = 0; j < problem->proposal_count; j++) {
        mis_density_evaluate(problem->proposals[j], rows, heretic->table + j * ROW_COUNT, NULL);
    }
    heretic->first_row = first_row;
}

/* The best partner for the sample of this rank, or none. */
static size_t find_partner(mis_heretic *heretic, const mis_points *points, size_t rank,
                           uint64_t *evaluations)
{
    if (heretic->first_row == none || rank >= heretic->first_row + ROW_COUNT) {
        tabulate(heretic, points, rank);
    }
    const double *row = heretic->table + (rank - heretic->first_row);
    size_t best = none;
    for (size_t j = 0; j < heretic->problem->proposal_count; j++) {
        const size_t subset = heretic->subset_of[j];
        if (j == heretic->ranking[rank].index || (subset != none && room(heretic, subset) == 0)) {
            continue;
        }
        (*evaluations)++;
        if (best == none || row[j * ROW_COUNT] > row[best * ROW_COUNT]) {
            best = j;
        }
    }
    return best;
}

/* The emptiest subset with two free slots, or none. */
static size_t find_home(const mis_heretic *heretic)
{
    size_t best = none;
    for (size_t p = 0; p < heretic->problem->partition.subset_count; p++) {
        if (room(heretic, p) >= 2 && (best == none || heretic->filled[p] < heretic->filled[best])) {
            best = p;
        }
    }
    return best;
}

static void pair_up(mis_heretic *heretic, size_t n, size_t partner, mis_random *random,
                    size_t *members)
{
    if (partner == none) {
        place_at_random(heretic, n, random, members);
        return;
    }
    if (heretic->subset_of[partner] != none) {
        place(heretic, n, heretic->subset_of[partner], members);
        return;
    }
    const size_t home = find_home(heretic);
    if (home == none) {
        place_at_random(heretic, n, random, members);
        place_at_random(heretic, partner, random, members);
    } else {
        place(heretic, n, home, members);
        place(heretic, partner, home, members);
    }
}

static uint64_t search(mis_heretic *heretic, const mis_points *points, const double *log_weights,
                       mis_random *random, size_t *members)
{
    const size_t count = heretic->problem->proposal_count;
    for (size_t n = 0; n < count; n++) {
        heretic->ranking[n] = (ranked){isnan(log_weights[n]) ? -INFINITY : log_weights[n], n};
    }
    qsort(heretic->ranking, count, sizeof(ranked), heavier_first);
    heretic->first_row = none;

    /* A quotient, because 0.28 * 25 rounds to just above 7 while 7/25 rounds to 0.28. */
    const double fraction = heretic->problem->heretical_fraction;
    uint64_t evaluations = 0;
    for (size_t rank = 0; rank < count && (double)heretic->placed / (double)count < fraction;
         rank++) {
        const size_t n = heretic->ranking[rank].index;
        if (heretic->subset_of[n] == none && !mis_cancel_requested()) {
            pair_up(heretic, n, find_partner(heretic, points, rank, &evaluations), random, members);
        }
    }
    return evaluations;
}

uint64_t mis_heretic_partition(mis_heretic *heretic, const mis_points *points,
                               const double *log_weights, mis_random *random, size_t *members)
{
    const size_t count = heretic->problem->proposal_count;
    const size_t subset_count = heretic->problem->partition.subset_count;
    heretic->placed = 0;
    for (size_t p = 0; p < subset_count; p++) {
        heretic->filled[p] = 0;
    }
    for (size_t n = 0; n < count; n++) {
        heretic->subset_of[n] = none;
    }
    /* With one subset, or with one proposal in each, every partition gives the same weights. */
    const bool has_choice = subset_count > 1 && subset_count < count;
    const uint64_t evaluations =
        has_choice ? search(heretic, points, log_weights, random, members) : 0;
    for (size_t n = 0; n < count; n++) {
        if (heretic->subset_of[n] == none) {
            place_at_random(heretic, n, random, members);
        }
    }
    return evaluations;
}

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

struct mis_heretical_search {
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

mis_status mis_heretical_search_create(mis_arena *arena, const mis_problem *problem,
                                       mis_heretical_search **result, mis_error *error)
{
    const size_t count = problem->proposal_count;
    const size_t subset_count = problem->partition.subset_count;
    if (subset_count == 0) {
        return MIS_FAIL(error, MIS_INVALID,
                        "hDM needs the number of subsets: give the case a `partition`");
    }
    mis_heretical_search *self = MIS_NEW(arena, mis_heretical_search, 1);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *self = (mis_heretical_search){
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
        self->first[p] = self->first[p - 1] + problem->partition.sizes[p - 1];
    }
    *result = self;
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

static size_t room(const mis_heretical_search *self, size_t subset)
{
    return self->problem->partition.sizes[subset] - self->filled[subset];
}

static void place(mis_heretical_search *self, size_t proposal, size_t subset, size_t *members)
{
    members[self->first[subset] + self->filled[subset]++] = proposal;
    self->subset_of[proposal] = subset;
    self->placed++;
}

/* Every free slot is as likely. */
static void place_at_random(mis_heretical_search *self, size_t proposal, mis_random *random,
                            size_t *members)
{
    size_t slot = mis_random_below(random, self->problem->proposal_count - self->placed);
    size_t subset = 0;
    while (slot >= room(self, subset)) {
        slot -= room(self, subset++);
    }
    place(self, proposal, subset, members);
}

static void tabulate(mis_heretical_search *self, const mis_points *points, size_t first_row)
{
    const mis_problem *problem = self->problem;
    const size_t left = problem->proposal_count - first_row;
    mis_points *rows = &self->rows;
    rows->count = left < ROW_COUNT ? left : ROW_COUNT;
    rows->anchored = points->anchored != NULL ? self->row_anchors : NULL;
    for (size_t axis = 0; axis < rows->dimension; axis++) {
        for (size_t row = 0; row < rows->count; row++) {
            const size_t from = axis * points->stride + self->ranking[first_row + row].index;
            rows->x[axis * ROW_COUNT + row] = points->x[from];
            if (points->anchored != NULL) {
                self->row_anchors[axis * ROW_COUNT + row] = points->anchored[from];
            }
        }
    }
    for (size_t j = 0; j < problem->proposal_count; j++) {
        mis_density_evaluate(problem->proposals[j], rows, self->table + j * ROW_COUNT, NULL);
    }
    self->first_row = first_row;
}

/* The best partner for the sample of this rank, or none. */
static size_t find_partner(mis_heretical_search *self, const mis_points *points, size_t rank,
                           uint64_t *evaluations)
{
    if (self->first_row == none || rank >= self->first_row + ROW_COUNT) {
        tabulate(self, points, rank);
    }
    const double *row = self->table + (rank - self->first_row);
    size_t best = none;
    for (size_t j = 0; j < self->problem->proposal_count; j++) {
        const size_t subset = self->subset_of[j];
        if (j == self->ranking[rank].index || (subset != none && room(self, subset) == 0)) {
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
static size_t find_home(const mis_heretical_search *self)
{
    size_t best = none;
    for (size_t p = 0; p < self->problem->partition.subset_count; p++) {
        if (room(self, p) >= 2 && (best == none || self->filled[p] < self->filled[best])) {
            best = p;
        }
    }
    return best;
}

static void pair_up(mis_heretical_search *self, size_t n, size_t partner, mis_random *random,
                    size_t *members)
{
    if (partner == none) {
        place_at_random(self, n, random, members);
        return;
    }
    if (self->subset_of[partner] != none) {
        place(self, n, self->subset_of[partner], members);
        return;
    }
    const size_t home = find_home(self);
    if (home == none) {
        place_at_random(self, n, random, members);
        place_at_random(self, partner, random, members);
    } else {
        place(self, n, home, members);
        place(self, partner, home, members);
    }
}

static uint64_t search(mis_heretical_search *self, const mis_points *points,
                       const double *log_weights, mis_random *random, size_t *members)
{
    const size_t count = self->problem->proposal_count;
    for (size_t n = 0; n < count; n++) {
        self->ranking[n] = (ranked){isnan(log_weights[n]) ? -INFINITY : log_weights[n], n};
    }
    qsort(self->ranking, count, sizeof(ranked), heavier_first);
    self->first_row = none;

    /* A quotient, because 0.28 * 25 rounds to just above 7 while 7/25 rounds to 0.28. */
    const double fraction = self->problem->heretical_fraction;
    uint64_t evaluations = 0;
    for (size_t rank = 0; rank < count && (double)self->placed / (double)count < fraction; rank++) {
        const size_t n = self->ranking[rank].index;
        if (self->subset_of[n] == none && !mis_cancel_requested()) {
            pair_up(self, n, find_partner(self, points, rank, &evaluations), random, members);
        }
    }
    return evaluations;
}

uint64_t mis_heretical_search_partition(mis_heretical_search *self, const mis_points *points,
                                        const double *log_weights, mis_random *random,
                                        size_t *members)
{
    const size_t count = self->problem->proposal_count;
    const size_t subset_count = self->problem->partition.subset_count;
    self->placed = 0;
    for (size_t p = 0; p < subset_count; p++) {
        self->filled[p] = 0;
    }
    for (size_t n = 0; n < count; n++) {
        self->subset_of[n] = none;
    }
    /* With one subset, or with one proposal in each, every partition gives the same weights. */
    const bool has_choice = subset_count > 1 && subset_count < count;
    const uint64_t evaluations =
        has_choice ? search(self, points, log_weights, random, members) : 0;
    for (size_t n = 0; n < count; n++) {
        if (self->subset_of[n] == none) {
            place_at_random(self, n, random, members);
        }
    }
    return evaluations;
}

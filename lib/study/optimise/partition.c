/* The partition with the least pDM, which is a sum over its subsets. With the subsets filled in
 * turn, the least sum for the proposals that are left is
 *
 *     F(left) = min over the next subset S of  V(S) + F(left - S),
 *
 * and each F is found once. Twenty proposals have 2.5e9 partitions into fours, and 4845 fours. */
#include "study/optimise/search.h"

#include "base/context.h"
#include "oracle/patterns/pool.h"

#include <math.h>

enum {
    MOST_PROPOSALS = 22 /* each set of them has an entry of 16 bytes */
};

/* Subsets that may be tried, over all the sets of proposals that can be left. */
static const double MOST_TRIALS = 3e8;

typedef struct {
    double log_sum;
    uint32_t subset; /* the next; 0 if the entry is not known yet */
} least_entry;

typedef struct {
    mis_objective *objective;
    const mis_partition *partition;
    least_entry *least;
    size_t first_alike; /* from this subset on all are alike, so the next takes the first left */
    bool undecided;
    mis_error *error;
} partition_programme;

bool mis_partition_alike(const mis_partition *partition, size_t p, size_t other)
{
    return partition->sizes[p] == partition->sizes[other] &&
           partition->schemes[p] == partition->schemes[other];
}

static size_t alike_before(const mis_partition *partition, size_t p)
{
    size_t count = 0;
    for (size_t other = 0; other < p; other++) {
        count += mis_partition_alike(partition, p, other) ? 1U : 0U;
    }
    return count;
}

double mis_partition_total(const mis_problem *problem)
{
    const mis_partition *partition = &problem->partition;
    double log_total = 0;
    for (size_t p = 0, left = problem->proposal_count; p < partition->subset_count; p++) {
        log_total +=
            mis_log_choose(left, partition->sizes[p]) - log1p((double)alike_before(partition, p));
        left -= partition->sizes[p];
    }
    return round(exp(log_total));
}

/* The copies of a technique are not told apart. */
double mis_partition_subset_total(const mis_problem *problem)
{
    const mis_partition *partition = &problem->partition;
    double total = 0;
    for (size_t p = 0; p < partition->subset_count; p++) {
        const size_t size = partition->sizes[p];
        const double log_count = fmin(mis_log_choose(problem->proposal_count, size),
                                      mis_log_choose(problem->technique_count + size - 1, size));
        total += alike_before(partition, p) == 0 ? exp(log_count) : 0;
    }
    return total;
}

static size_t find_first_alike(const mis_partition *partition)
{
    size_t first = partition->subset_count - 1;
    while (first > 0 && mis_partition_alike(partition, first - 1, first)) {
        first--;
    }
    return first;
}

bool mis_partition_is_programmable(const mis_problem *problem)
{
    const mis_partition *partition = &problem->partition;
    const size_t total = problem->proposal_count;
    const size_t first_alike = find_first_alike(partition);
    double trials = 0;
    for (size_t p = 0, left = total; p < partition->subset_count && total <= MOST_PROPOSALS; p++) {
        const size_t forced = p >= first_alike;
        const size_t gone = p > first_alike ? p - first_alike : 0; /* the first so many are used */
        trials += exp(mis_log_choose(total - gone, left) +
                      mis_log_choose(left - forced, partition->sizes[p] - forced));
        left -= partition->sizes[p];
    }
    return total <= MOST_PROPOSALS && trials <= MOST_TRIALS;
}

static size_t list_members(uint32_t set, size_t *members)
{
    size_t count = 0;
    for (; set != 0; set &= set - 1) {
        members[count++] = (size_t)__builtin_ctz(set);
    }
    return count;
}

/* The next combination of `size` places below `count`, in which the first `fixed` stay. */
static bool advance(size_t *places, size_t size, size_t count, size_t fixed)
{
    size_t k = size;
    while (k > fixed && places[k - 1] == count - size + k - 1) {
        k--;
    }
    if (k == fixed) {
        return false;
    }
    for (places[k - 1]++; k < size; k++) {
        places[k] = places[k - 1] + 1;
    }
    return true;
}

static mis_status find_least(partition_programme *self, size_t p, uint32_t left)
{
    least_entry *entry = &self->least[left];
    if (left == 0 || entry->subset != 0) {
        return MIS_OK;
    }
    MIS_TRY(mis_cancel_check(self->error));
    const size_t size = self->partition->sizes[p];
    size_t available[MOST_PROPOSALS] = {0};
    size_t places[MOST_PROPOSALS] = {0};
    size_t members[MOST_PROPOSALS] = {0};
    const size_t count = list_members(left, available);
    for (size_t k = 0; k < size; k++) {
        places[k] = k;
    }
    entry->log_sum = INFINITY;
    do {
        uint32_t subset = 0;
        for (size_t k = 0; k < size; k++) {
            members[k] = available[places[k]];
            subset |= 1U << members[k];
        }
        mis_value part;
        MIS_TRY(mis_objective_subset(self->objective, p, members, &part, self->error));
        MIS_TRY(find_least(self, p + 1, left & ~subset));
        self->undecided |= part.status == MIS_UNDECIDED;
        const double log_part = part.status == MIS_FINITE ? mis_number_log(part.number) : INFINITY;
        const double log_rest = self->least[left & ~subset].log_sum;
        const double log_sum =
            fmax(log_part, log_rest) < entry->log_sum ? mis_log_add(log_part, log_rest) : INFINITY;
        if (log_sum < entry->log_sum || entry->subset == 0) {
            *entry = (least_entry){log_sum, subset};
        }
    } while (advance(places, size, count, p >= self->first_alike));
    return MIS_OK;
}

mis_status mis_choice_least_partition(mis_choice_search *search, mis_choice *choice,
                                      mis_error *error)
{
    mis_objective *objective = &search->objective;
    MIS_TRY(mis_objective_score(objective, choice, error));
    if (!objective->has_values) {
        return MIS_OK; /* the case is bad input here */
    }
    const mis_partition *partition = &search->space->given->partition;
    uint32_t left = (1U << search->space->given->proposal_count) - 1;
    mis_arena arena = {0};
    partition_programme self = {objective, partition,
                                MIS_NEW(&arena, least_entry, (size_t)left + 1),
                                find_first_alike(partition), .error = error};
    if (self.least == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    self.least[0].log_sum = -INFINITY;
    const mis_status status = find_least(&self, 0, left);
    for (size_t p = 0; status == MIS_OK && left != 0; p++) {
        size_t members[MOST_PROPOSALS];
        for (size_t k = list_members(self.least[left].subset, members); k-- > 0;) {
            choice->subset_of[members[k]] = p;
        }
        left &= ~self.least[left].subset;
    }
    mis_arena_clear(&arena);
    objective->undecided += self.undecided ? 1U : 0U;
    return status == MIS_OK ? mis_objective_score(objective, choice, error) : status;
}

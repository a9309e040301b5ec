/* The discrete axes: all their values, and the moves between neighbours. */
#include "study/optimise/search.h"

#include "oracle/patterns/pool.h"

#include <math.h>

typedef struct {
    mis_choice_search *search;
    size_t end;
    mis_choice_step *step;
    mis_choice current; /* what the loops set */
    mis_choice trial;   /* what the step changes */
    mis_choice *best;
    size_t *filled; /* of each subset */
    mis_error *error;
} enumeration;

static bool is_chosen(const mis_choice_space *space, size_t axis)
{
    return axis == MIS_AXIS_SAMPLES     ? space->samples
           : axis == MIS_AXIS_PARTITION ? space->partition
                                        : axis < space->range_count && space->ranges[axis].whole;
}

/* Every technique keeps a sample, as a case's must. */
double mis_choice_axis_size(const mis_choice_space *space, size_t axis)
{
    const mis_problem *given = space->given;
    return !is_chosen(space, axis)      ? 1
           : axis == MIS_AXIS_PARTITION ? mis_partition_total(given)
           : axis == MIS_AXIS_SAMPLES
               ? round(exp(mis_log_choose(given->proposal_count - 1, given->technique_count - 1)))
               : space->ranges[axis].high - space->ranges[axis].low + 1;
}

static mis_status visit_axis(enumeration *self, size_t axis);

/* Allots what is left to the techniques from k on. */
static mis_status visit_samples(enumeration *self, size_t k, size_t left)
{
    const size_t count = self->search->space->given->technique_count;
    for (; k < count && (left == count - k || k + 1 == count); k++) {
        self->current.samples[k] = k + 1 == count ? left : 1;
        left--;
    }
    if (k == count) {
        return visit_axis(self, MIS_AXIS_SAMPLES + 1);
    }
    for (size_t samples = 1; samples + (count - k - 1) <= left; samples++) {
        self->current.samples[k] = samples;
        MIS_TRY(visit_samples(self, k + 1, left - samples));
    }
    return MIS_OK;
}

/* Places the proposals from n on. Of subsets that are alike, the earlier is begun first. */
static mis_status visit_partitions(enumeration *self, size_t n)
{
    const mis_problem *given = self->search->space->given;
    const mis_partition *partition = &given->partition;
    if (n == given->proposal_count) {
        return visit_axis(self, MIS_AXIS_PARTITION + 1);
    }
    for (size_t p = 0; p < partition->subset_count; p++) {
        bool open = self->filled[p] < partition->sizes[p];
        for (size_t other = 0; open && self->filled[p] == 0 && other < p; other++) {
            open = self->filled[other] > 0 || !mis_partition_alike(partition, p, other);
        }
        if (open) {
            self->current.subset_of[n] = p;
            self->filled[p]++;
            MIS_TRY(visit_partitions(self, n + 1));
            self->filled[p]--;
        }
    }
    return MIS_OK;
}

static mis_status visit_axis(enumeration *self, size_t axis)
{
    const mis_choice_space *space = self->search->space;
    while (axis < self->end && !is_chosen(space, axis)) {
        axis++;
    }
    if (axis >= self->end) {
        mis_choice_copy(space, &self->current, &self->trial);
        MIS_TRY(self->step(self->search, &self->trial, self->error));
        mis_choice_keep_better(self->search, &self->trial, self->best);
        return MIS_OK;
    }
    if (axis >= MIS_AXIS_SAMPLES) {
        return axis == MIS_AXIS_SAMPLES ? visit_samples(self, 0, space->given->proposal_count)
                                        : visit_partitions(self, 0);
    }
    for (size_t k = 0; k < (size_t)mis_choice_axis_size(space, axis); k++) {
        self->current.parameters[axis] = space->ranges[axis].low + (double)k;
        MIS_TRY(visit_axis(self, axis + 1));
    }
    return MIS_OK;
}

mis_status mis_choice_enumerate(mis_choice_search *search, size_t first, size_t end,
                                mis_choice_step *step, mis_choice *best, mis_error *error)
{
    enumeration self = {
        .search = search,
        .end = end,
        .step = step,
        .best = best,
        .filled = MIS_NEW(&search->arena, size_t, search->space->given->partition.subset_count),
        .error = error};
    MIS_TRY(mis_choice_clone(search, best, &self.current, error));
    MIS_TRY(mis_choice_clone(search, best, &self.trial, error));
    return visit_axis(&self, first);
}

/* Steps are powers of 2 below the span. */
static size_t step_count(double span)
{
    return span >= 1 ? (size_t)fmin(floor(log2(span)) + 1, 53) : 0;
}

size_t mis_choice_move_count(const mis_choice_space *space, size_t axis)
{
    const size_t total = space->given->proposal_count;
    const size_t count = space->given->technique_count;
    return !is_chosen(space, axis)      ? 0
           : axis == MIS_AXIS_PARTITION ? total * total
           : axis == MIS_AXIS_SAMPLES ? count * count * step_count((double)(total - count) / 2 + 1)
                                      : 2 * step_count(mis_choice_axis_size(space, axis) - 1);
}

/* Two proposals change places, samples pass from one technique to another, or a number steps. */
bool mis_choice_move(const mis_choice_space *space, size_t axis, size_t move, mis_choice *choice)
{
    if (axis == MIS_AXIS_PARTITION) {
        const size_t first = move / space->given->proposal_count;
        const size_t second = move % space->given->proposal_count;
        const size_t subset = choice->subset_of[first];
        if (first >= second || subset == choice->subset_of[second]) {
            return false;
        }
        choice->subset_of[first] = choice->subset_of[second];
        choice->subset_of[second] = subset;
        return true;
    }
    if (axis == MIS_AXIS_SAMPLES) {
        const size_t count = space->given->technique_count;
        const size_t from = move % count;
        const size_t to = move / count % count;
        const size_t step = (size_t)1 << move / count / count;
        if (from == to || choice->samples[from] <= step) {
            return false;
        }
        choice->samples[from] -= step;
        choice->samples[to] += step;
        return true;
    }
    const double value = choice->parameters[axis] + ldexp(move % 2 == 0 ? 1 : -1, (int)(move / 2));
    const bool within = value >= space->ranges[axis].low && value <= space->ranges[axis].high;
    choice->parameters[axis] = within ? value : choice->parameters[axis];
    return within;
}

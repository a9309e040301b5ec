/* Two tests share the rate. Ranges of cells show a discrepancy that lies in one place: the blocks
 * of 1, 2, 4, ... cells a side, and the corners that a distribution function measures. The relative
 * entropy over all the blocks of one side shows a discrepancy that is spread thinly. */
#include "judge/contingency.h"

#include <math.h>

/* No quadrature is trusted to show that a probability is below this. */
static const double least_mass = 1e-12;

size_t mis_contingency_size(const mis_contingency *table)
{
    size_t size = 1;
    for (size_t axis = 0; axis < table->axis_count; axis++) {
        size *= table->axes[axis].size;
    }
    return size;
}

bool mis_contingency_allocate(mis_arena *arena, mis_contingency *table)
{
    table->mass = MIS_NEW(arena, double, mis_contingency_size(table));
    table->counts = MIS_NEW(arena, uint64_t, mis_contingency_size(table));
    return table->mass != NULL && table->counts != NULL;
}

size_t mis_contingency_place(const mis_contingency *table, size_t cell, size_t axis)
{
    for (size_t later = axis + 1; later < table->axis_count; later++) {
        cell /= table->axes[later].size;
    }
    return cell % table->axes[axis].size;
}

/* The blocks of side 2^level divide the table, for each level below this. */
static size_t level_count(const mis_contingency *table)
{
    size_t levels = 0;
    for (size_t axis = 0; axis < table->axis_count; axis++) {
        while (((size_t)1 << levels) < table->axes[axis].size) {
            levels++;
        }
    }
    return levels;
}

/* The rate has a third for the ranges, one for the levels, and one for the errors of a reference
 * sample. There are no more corners than cells, and fewer than four times as many ranges in all;
 * each has two sides. */
static double range_threshold(const mis_contingency *table, double alpha)
{
    return log(2 * 4 * (double)mis_contingency_size(table) / (alpha / 3));
}

/* For a reference sample, Chernoff's bound gives |p - share| <= sqrt(2 share L/M) + 2 L/M. */
static double error_of(const mis_contingency *table, double mass, double threshold)
{
    const double least = fmax(0, fmin(mass, 1 - mass));
    const double part = table->reference_count > 0 ? threshold / table->reference_count : 0;
    return table->mass_error * mass + least_mass + sqrt(2 * least * part) + 2 * part;
}

typedef struct {
    const mis_contingency *table;
    double count;
    double threshold;
    mis_contingency_fit fit;
} search;

/* x log(x/p) - x + p, which is never negative. */
static double divergence(double x, double p)
{
    return x > 0 ? x * log(x / p) - x + p : p;
}

/* Chernoff: a share of n draws lies at or beyond x with a probability of at most exp(-n K), where K
 * is the relative entropy of (x, 1 - x) from (p, 1 - p). Both are first moved together as far as
 * their errors allow. It returns the range's own term of K. */
static double consider(search *self, const mis_cell_range *range)
{
    const mis_contingency *table = self->table;
    size_t first[MIS_CONTINGENCY_AXES] = {0};
    size_t end[MIS_CONTINGENCY_AXES] = {1, 1, 1};
    size_t sizes[MIS_CONTINGENCY_AXES] = {1, 1, 1};
    double slack = 0;
    for (size_t axis = 0; axis < table->axis_count; axis++) {
        first[axis] = range->first[axis];
        end[axis] = range->end[axis];
        sizes[axis] = table->axes[axis].size;
        slack += table->axes[axis].slack[first[axis]] + table->axes[axis].slack[end[axis]];
    }
    double expected = 0;
    double observed = 0;
    for (size_t i = first[0]; i < end[0]; i++) {
        for (size_t j = first[1]; j < end[1]; j++) {
            for (size_t k = first[2]; k < end[2]; k++) {
                expected += table->mass[(i * sizes[1] + j) * sizes[2] + k];
                observed += (double)table->counts[(i * sizes[1] + j) * sizes[2] + k];
            }
        }
    }
    observed /= self->count;
    const double error = error_of(table, expected, self->threshold);
    const double side = observed > expected ? 1 : -1;
    const bool apart = fabs(observed - expected) > slack + error;
    const double x = observed - side * slack;
    const double p = fmin(expected + side * error, 1 - least_mass);
    const double own = apart ? divergence(x, p) : 0;
    const double surprise = apart ? self->count * (own + divergence(1 - x, 1 - p)) : 0;
    if (surprise > self->fit.surprise) {
        self->fit = (mis_contingency_fit){
            .range = *range, .expected = expected, .observed = observed, .surprise = surprise};
    }
    return own;
}

/* Agrawal (2020), "Finite-sample concentration of the multinomial in relative entropy": over k
 * cells, n K reaches t > k - 1 with a probability of at most (e t/(k - 1))^(k - 1) exp(-t). */
static bool level_fails(search *self, size_t side, double probability)
{
    const mis_contingency *table = self->table;
    double entropy = 0;
    double freedom = -1;
    for (size_t cell = 0; cell < mis_contingency_size(table); cell++) {
        mis_cell_range block = {0};
        bool starts = true;
        for (size_t axis = 0; axis < table->axis_count; axis++) {
            const size_t place = block.first[axis] = mis_contingency_place(table, cell, axis);
            block.end[axis] =
                place + side < table->axes[axis].size ? place + side : table->axes[axis].size;
            starts &= place % side == 0;
        }
        entropy += starts ? consider(self, &block) : 0;
        freedom += starts;
    }
    const double t = self->count * entropy;
    return t > freedom && freedom * (1 + log(t / freedom)) - t < log(probability);
}

mis_contingency_fit mis_contingency_judge(const mis_contingency *table, double alpha)
{
    search self = {.table = table, .threshold = range_threshold(table, alpha), .fit.surprise = -1};
    const size_t size = mis_contingency_size(table);
    for (size_t cell = 0; cell < size; cell++) {
        self.count += (double)table->counts[cell];
    }
    if (self.count == 0) {
        return self.fit;
    }
    const size_t levels = level_count(table);
    bool spread = false;
    for (size_t level = 0; level < levels; level++) {
        spread |= level_fails(&self, (size_t)1 << level, alpha / 3 / (double)levels);
    }
    for (size_t cell = 0; cell + 1 < size; cell++) {
        mis_cell_range corner = {0};
        for (size_t axis = 0; axis < table->axis_count; axis++) {
            corner.end[axis] = mis_contingency_place(table, cell, axis) + 1;
        }
        consider(&self, &corner);
    }
    self.fit.fails = spread || self.fit.surprise > self.threshold;
    self.fit.as_a_whole = spread && !(self.fit.surprise > self.threshold);
    return self.fit;
}

/* Pinsker: K >= 2 (x - p)^2. */
double mis_contingency_distance(const mis_contingency *table, double alpha)
{
    return sqrt(range_threshold(table, alpha) / 2);
}

double mis_contingency_slack(const mis_contingency *table, double alpha)
{
    double slack = error_of(table, 0.5, range_threshold(table, alpha));
    for (size_t axis = 0; axis < table->axis_count; axis++) {
        const mis_contingency_axis *along = &table->axes[axis];
        for (size_t edge = 1; edge < along->size; edge++) {
            slack += along->slack[edge] / (double)(along->size - 1);
        }
    }
    return slack;
}

const char *mis_contingency_describe(mis_arena *arena, const mis_contingency *table,
                                     const mis_cell_range *range)
{
    mis_buffer text = {0};
    for (size_t axis = 0; axis < table->axis_count; axis++) {
        const mis_contingency_axis *along = &table->axes[axis];
        const double low = along->edges[range->first[axis]];
        const double high = along->edges[range->end[axis]];
        const bool from_start = range->first[axis] == 0;
        const bool to_end = range->end[axis] == along->size;
        if (from_start && to_end) {
            continue;
        }
        mis_buffer_format(&text, "%s%s ", text.size > 0 ? " and " : "", along->name);
        if (from_start || to_end) {
            mis_buffer_format(&text, "%s %.6g", to_end ? "above" : "below", to_end ? low : high);
        } else {
            mis_buffer_format(&text, "from %.6g to %.6g", low, high);
        }
    }
    return mis_arena_take(arena, &text);
}

#include "study/verify/generate.h"

#include "base/arena.h"
#include "study/verify/draft.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_PROPOSALS = 8,
    MOST_CELLS = 6,
    MODEL_PERIOD = 4 /* every case with a multiple of this for its number is a model */
};

/* The families come from light tails to heavy, so that a bound on them keeps a moment finite. */
static void put_on_line(mis_draft *self, size_t families, double stray, double width)
{
    static const char *const patterns[] = {
        "normal(#, #)",        "normal(#, #)",       "logistic(#, #)", "laplace(#, #)",
        "gen_normal(#, #, #)", "student_t(#, #, #)", "cauchy(#, #)"};
    const size_t family =
        mis_draft_below(self, families < MIS_COUNT(patterns) ? families : MIS_COUNT(patterns));
    const double location = self->centre + self->width * stray * mis_random_normal(&self->random);
    const double shape = mis_draft_log_uniform(self, 1, 6);
    const double numbers[] = {shape + 2, location, self->width * width, shape};
    mis_draft_fill(self, patterns[family], family == 5 ? numbers : numbers + 1);
}

static void put_mixture(mis_draft *self, size_t parts, size_t families, double stray, double width)
{
    for (size_t k = 0; k < parts; k++) {
        if (parts > 1) {
            const double weight = mis_draft_log_uniform(self, 0.2, 3);
            mis_draft_fill(self, k > 0 ? " + #*" : "#*", &weight);
        }
        put_on_line(self, families, stray, width * mis_draft_log_uniform(self, 0.7, 1.4));
    }
}

static void line_target(mis_draft *self)
{
    static const char *const bounded[] = {"1", "x > #", "tanh(x - (#))", "1/(1 + (x - (#))^2)"};
    static const char *const growing[] = {"x", "x^2", "abs(x - (#))", "x + 100"};
    self->width = mis_draft_one_in(self, 4) ? mis_draft_log_uniform(self, 0.01, 100) : 1;
    self->centre = mis_draft_one_in(self, 4) ? self->width * mis_draft_uniform(self, -30, 30) : 0;
    const bool grows = mis_draft_one_in(self, 2);
    mis_draft_put(self, mis_draft_one_in(self, 8) ? "target: exp(-900)*(" : "target: (");
    put_mixture(self, 1 + mis_draft_below(self, 3), grows ? 6 : SIZE_MAX, 1.2, 1);
    mis_draft_put(self, ")\ng: ");
    const char *g = (grows ? growing : bounded)[mis_draft_below(self, MIS_COUNT(bounded))];
    const double place = self->centre + self->width * mis_draft_uniform(self, -1, 1);
    mis_draft_fill(self, g, &place);
}

static void line_proposal(mis_draft *self)
{
    const double width = mis_draft_log_uniform(self, 0.8, 3);
    put_mixture(self, mis_draft_one_in(self, 8) ? 2 : 1, SIZE_MAX, self->overlap, width);
}

static void put_on_half_line(mis_draft *self, size_t families, double width)
{
    static const char *const patterns[] = {"exponential(#)", "gamma(#, #)", "lognormal(#, #)",
                                           "(1 + x/#)^-#"};
    const size_t family = mis_draft_below(self, families);
    const double scale = self->width * width;
    const double shape = mis_draft_log_uniform(self, 0.5, 4);
    const double numbers[][2] = {{1 / scale},
                                 {shape, shape / scale},
                                 {log(scale), 1 / sqrt(shape)},
                                 {scale * shape, 1 + shape}};
    mis_draft_fill(self, patterns[family], numbers[family]);
}

static void half_line_target(mis_draft *self)
{
    static const char *const functions[] = {"1", "x", "sqrt(x)", "log1p(x)", "x > #", "exp(-x/#)"};
    self->width = mis_draft_log_uniform(self, 0.1, 10);
    mis_draft_put(self, "domain: [0, inf]\ntarget: ");
    put_on_half_line(self, 3, 1);
    mis_draft_put(self, "\ng: ");
    mis_draft_fill(self, functions[mis_draft_below(self, MIS_COUNT(functions))], &self->width);
}

static void half_line_proposal(mis_draft *self)
{
    put_on_half_line(self, 4, 1.5 * exp(self->overlap * mis_draft_uniform(self, -0.5, 0.5)));
}

static void put_on_interval(mis_draft *self, const char *const *patterns, size_t count)
{
    const char *pattern = patterns[mis_draft_below(self, count)];
    double numbers[2];
    for (size_t k = 0; k < MIS_COUNT(numbers); k++) {
        numbers[k] = mis_draft_log_uniform(self, 0.4, 4);
    }
    mis_draft_fill(self, pattern, numbers);
}

static void interval_target(mis_draft *self)
{
    static const char *const patterns[] = {
        "target: beta(#, #)\ng: x", "target: beta(#, #)", "target: exp(-#*x)*(1 + x^#)\ng: x > 1/3",
        "integrand: x^#*cos(#*x)", "integrand: sin(3*#*x)^2 + #*between(0.2, 0.4)"};
    mis_draft_put(self, "domain: [0, 1]\n");
    put_on_interval(self, patterns, MIS_COUNT(patterns));
}

static void interval_proposal(mis_draft *self)
{
    static const char *const patterns[] = {
        "uniform(0, 1)", "beta(#, #)",       "beta(#, #)",           "x^# + 1/#",
        "exp(-#*x^2)",   "normal(0.5, #/3)", "uniform(0, 1/2 + #/8)"};
    put_on_interval(self, patterns, MIS_COUNT(patterns));
}

/* Whole heights from `low` to 20, of which one at least is not zero. */
static void put_steps(mis_draft *self, int32_t low, bool zeros)
{
    mis_draft_put(self, "piecewise([0");
    for (size_t k = 1; k <= self->cells; k++) {
        mis_buffer_format(self->text, ", %zu", k);
    }
    const size_t kept = mis_draft_below(self, self->cells);
    for (size_t k = 0; k < self->cells; k++) {
        const int32_t height = low + (int32_t)mis_draft_below(self, (size_t)(21 - low));
        const int32_t shown = k == kept                            ? 1 + abs(height)
                              : zeros && mis_draft_one_in(self, 3) ? 0
                                                                   : height;
        mis_buffer_format(self->text, "%s%" PRId32, k == 0 ? "], [" : ", ", shown);
    }
    mis_draft_put(self, "])");
}

static void steps_target(mis_draft *self)
{
    self->cells = 2 + mis_draft_below(self, MOST_CELLS - 1);
    self->gaps = mis_draft_one_in(self, 3);
    mis_draft_put(self, "integrand: ");
    put_steps(self, mis_draft_one_in(self, 3) ? -10 : 1, true);
}

static void steps_proposal(mis_draft *self)
{
    put_steps(self, 1, self->gaps);
}

static void put_on_plane(mis_draft *self, const char *pattern, double stray, double width)
{
    double numbers[6];
    for (size_t axis = 0; axis < 2; axis++) {
        numbers[axis] = stray * mis_random_normal(&self->random);
        numbers[2 + 3 * axis] = width * width * mis_draft_log_uniform(self, 0.7, 1.4);
    }
    numbers[3] = numbers[4] = sqrt(numbers[2] * numbers[5]) * mis_draft_uniform(self, -0.6, 0.6);
    mis_draft_fill(self, pattern, numbers);
}

static void plane_target(mis_draft *self)
{
    static const char *const functions[] = {"1", "x1", "x1*x2 + 1"};
    put_on_plane(self, "target: multi_normal([#, #], [[#, #], [#, #]])\ng: ", 1, 1);
    mis_draft_put(self, functions[mis_draft_below(self, MIS_COUNT(functions))]);
}

static void plane_proposal(mis_draft *self)
{
    const char *pattern = mis_draft_one_in(self, 2)
                              ? "multi_normal([#, #], [[#, #], [#, #]])"
                              : "multi_student_t(5, [#, #], [[#, #], [#, #]])";
    put_on_plane(self, pattern, fmin(self->overlap, 1), mis_draft_log_uniform(self, 1.5, 2.5));
}

static const mis_draft_kind kinds[] = {
    {50, MOST_PROPOSALS, line_target, line_proposal, false},
    {13, MOST_PROPOSALS, half_line_target, half_line_proposal, false},
    {15, MOST_PROPOSALS, interval_target, interval_proposal, false},
    {20, MOST_PROPOSALS, steps_target, steps_proposal, false},
    {2, 3, plane_target, plane_proposal, false},
};

static void put_proposals(mis_draft *self, const mis_draft_kind *chosen)
{
    const bool repeats = mis_draft_one_in(self, 8);
    mis_draft_put(self, "\nproposals:\n");
    for (size_t left = self->count; left > 0;) {
        const size_t samples = repeats ? 1 + mis_draft_below(self, left) : 1;
        mis_draft_put(self, samples > 1 || chosen->unscaled ? "  - density: " : "  - ");
        chosen->proposal(self);
        mis_draft_put(self, chosen->unscaled ? "\n    normalise: false" : "");
        if (samples > 1) {
            mis_buffer_format(self->text, "\n    samples: %zu", samples);
        }
        mis_draft_put(self, "\n");
        left -= samples;
    }
}

static void put_partition(mis_draft *self)
{
    static const char *const schemes[] = {"N3", "N3", "N3", "R1", "R2", "R3", "N1", "N2"};
    const size_t cut = 1 + mis_draft_below(self, self->count - 1);
    if (mis_draft_one_in(self, 2)) {
        mis_buffer_format(self->text, "partition: %zu\n", cut);
    } else {
        size_t members[MOST_PROPOSALS] = {1, 2, 3, 4, 5, 6, 7, 8};
        mis_random_shuffle(&self->random, self->count, members);
        for (size_t k = 0; k < self->count; k++) {
            const char *before = k == 0 ? "partition: [[" : k == cut ? "], [" : ", ";
            mis_buffer_format(self->text, "%s%zu", before, members[k]);
        }
        mis_draft_put(self, "]]\n");
    }
    mis_buffer_format(self->text, "partition_schemes: %s\n",
                      schemes[mis_draft_below(self, MIS_COUNT(schemes))]);
}

mis_generated_name mis_generate_name(uint64_t seed, uint64_t number)
{
    mis_generated_name name;
    snprintf(name.text, sizeof name.text, "random-%" PRIu64 "-%" PRIu64, seed, number);
    return name;
}

void mis_generate_case(uint64_t seed, uint64_t number, mis_buffer *text)
{
    /* Small N comes oftener: it shows most faults, and costs the oracle far less. */
    static const size_t counts[] = {1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 6, 7, 8};
    mis_draft self = {.text = text};
    mis_random_init(&self.random, seed, 0, "generated case", number);
    const mis_draft_kind *chosen = number % MODEL_PERIOD == 0 ? mis_model_kinds : kinds;
    for (size_t percent = mis_draft_below(&self, 100); percent >= chosen->percent; chosen++) {
        percent -= chosen->percent;
    }
    self.count = counts[mis_draft_below(&self, MIS_COUNT(counts))];
    self.count = self.count < chosen->most_proposals ? self.count : chosen->most_proposals;
    self.overlap = mis_draft_log_uniform(&self, 0.3, 3);

    mis_buffer_format(text, "name: %s\n", mis_generate_name(seed, number).text);
    chosen->target(&self);
    put_proposals(&self, chosen);
    if (mis_draft_one_in(&self, 10)) {
        mis_buffer_format(text, "blocks: %zu\n", 2 + mis_draft_below(&self, 3));
    }
    if (self.count > 2 && mis_draft_one_in(&self, 6)) {
        put_partition(&self);
    }
}

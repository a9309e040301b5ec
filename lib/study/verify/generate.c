#include "study/verify/generate.h"

#include "base/arena.h"
#include "base/random.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_PROPOSALS = 8,
    MOST_CELLS = 6
};

/* Each draw stands in a statement of its own, because C does not fix the order of arguments. */
typedef struct {
    mis_random random;
    mis_buffer *text;
    size_t count;  /* N */
    double centre; /* of the target */
    double width;
    double overlap; /* how far the proposals stray from the target, in widths */
    size_t cells;
    bool gaps;
} draft;

static size_t below(draft *self, size_t bound)
{
    return mis_random_below(&self->random, bound);
}

static bool one_in(draft *self, size_t times)
{
    return below(self, times) == 0;
}

static double uniform(draft *self, double low, double high)
{
    return low + (high - low) * mis_random_uniform(&self->random);
}

static double log_uniform(draft *self, double low, double high)
{
    return exp(uniform(self, log(low), log(high)));
}

static void put(draft *self, const char *words)
{
    mis_buffer_format(self->text, "%s", words);
}

/* Writes the pattern with each # replaced by the next number, to three digits or more. The digits
 * are printed as integers, because printf's decimal point depends on the locale. */
static void fill(draft *self, const char *pattern, const double *numbers)
{
    for (; *pattern != '\0'; pattern++) {
        if (*pattern != '#') {
            mis_buffer_append(self->text, pattern, 1);
            continue;
        }
        const double x = *numbers++;
        const int32_t places = x == 0 ? 0 : (int32_t)fmax(0, 2 - floor(log10(fabs(x))));
        const int64_t unit = (int64_t)pow(10, places);
        const int64_t digits = (int64_t)round(fabs(x) * (double)unit);
        mis_buffer_format(self->text, "%s%" PRId64, x < 0 ? "-" : "", digits / unit);
        if (digits % unit != 0) {
            mis_buffer_format(self->text, ".%0*" PRId64, places, digits % unit);
        }
    }
}

/* The families come from light tails to heavy, so that a bound on them keeps a moment finite. */
static void put_on_line(draft *self, size_t families, double stray, double width)
{
    static const char *const patterns[] = {
        "normal(#, #)",        "normal(#, #)",       "logistic(#, #)", "laplace(#, #)",
        "gen_normal(#, #, #)", "student_t(#, #, #)", "cauchy(#, #)"};
    const size_t family =
        below(self, families < MIS_COUNT(patterns) ? families : MIS_COUNT(patterns));
    const double location = self->centre + self->width * stray * mis_random_normal(&self->random);
    const double shape = log_uniform(self, 1, 6);
    const double numbers[] = {shape + 2, location, self->width * width, shape};
    fill(self, patterns[family], family == 5 ? numbers : numbers + 1);
}

static void put_mixture(draft *self, size_t parts, size_t families, double stray, double width)
{
    for (size_t k = 0; k < parts; k++) {
        if (parts > 1) {
            const double weight = log_uniform(self, 0.2, 3);
            fill(self, k > 0 ? " + #*" : "#*", &weight);
        }
        put_on_line(self, families, stray, width * log_uniform(self, 0.7, 1.4));
    }
}

static void line_target(draft *self)
{
    static const char *const bounded[] = {"1", "x > #", "tanh(x - (#))", "1/(1 + (x - (#))^2)"};
    static const char *const growing[] = {"x", "x^2", "abs(x - (#))", "x + 100"};
    self->width = one_in(self, 4) ? log_uniform(self, 0.01, 100) : 1;
    self->centre = one_in(self, 4) ? self->width * uniform(self, -30, 30) : 0;
    const bool grows = one_in(self, 2);
    put(self, one_in(self, 8) ? "target: exp(-900)*(" : "target: (");
    put_mixture(self, 1 + below(self, 3), grows ? 6 : SIZE_MAX, 1.2, 1);
    put(self, ")\ng: ");
    const char *g = (grows ? growing : bounded)[below(self, MIS_COUNT(bounded))];
    const double place = self->centre + self->width * uniform(self, -1, 1);
    fill(self, g, &place);
}

static void line_proposal(draft *self)
{
    const double width = log_uniform(self, 0.8, 3);
    put_mixture(self, one_in(self, 8) ? 2 : 1, SIZE_MAX, self->overlap, width);
}

static void put_on_half_line(draft *self, size_t families, double width)
{
    static const char *const patterns[] = {"exponential(#)", "gamma(#, #)", "lognormal(#, #)",
                                           "(1 + x/#)^-#"};
    const size_t family = below(self, families);
    const double scale = self->width * width;
    const double shape = log_uniform(self, 0.5, 4);
    const double numbers[][2] = {{1 / scale},
                                 {shape, shape / scale},
                                 {log(scale), 1 / sqrt(shape)},
                                 {scale * shape, 1 + shape}};
    fill(self, patterns[family], numbers[family]);
}

static void half_line_target(draft *self)
{
    static const char *const functions[] = {"1", "x", "sqrt(x)", "log1p(x)", "x > #", "exp(-x/#)"};
    self->width = log_uniform(self, 0.1, 10);
    put(self, "domain: [0, inf]\ntarget: ");
    put_on_half_line(self, 3, 1);
    put(self, "\ng: ");
    fill(self, functions[below(self, MIS_COUNT(functions))], &self->width);
}

static void half_line_proposal(draft *self)
{
    put_on_half_line(self, 4, 1.5 * exp(self->overlap * uniform(self, -0.5, 0.5)));
}

static void put_on_interval(draft *self, const char *const *patterns, size_t count)
{
    const char *pattern = patterns[below(self, count)];
    double numbers[2];
    for (size_t k = 0; k < MIS_COUNT(numbers); k++) {
        numbers[k] = log_uniform(self, 0.4, 4);
    }
    fill(self, pattern, numbers);
}

static void interval_target(draft *self)
{
    static const char *const patterns[] = {
        "target: beta(#, #)\ng: x", "target: beta(#, #)", "target: exp(-#*x)*(1 + x^#)\ng: x > 1/3",
        "integrand: x^#*cos(#*x)", "integrand: sin(3*#*x)^2 + #*between(0.2, 0.4)"};
    put(self, "domain: [0, 1]\n");
    put_on_interval(self, patterns, MIS_COUNT(patterns));
}

static void interval_proposal(draft *self)
{
    static const char *const patterns[] = {
        "uniform(0, 1)", "beta(#, #)",       "beta(#, #)",           "x^# + 1/#",
        "exp(-#*x^2)",   "normal(0.5, #/3)", "uniform(0, 1/2 + #/8)"};
    put_on_interval(self, patterns, MIS_COUNT(patterns));
}

/* Whole heights from `low` to 20, of which one at least is not zero. */
static void put_steps(draft *self, int32_t low, bool zeros)
{
    put(self, "piecewise([0");
    for (size_t k = 1; k <= self->cells; k++) {
        mis_buffer_format(self->text, ", %zu", k);
    }
    const size_t kept = below(self, self->cells);
    for (size_t k = 0; k < self->cells; k++) {
        const int32_t height = low + (int32_t)below(self, (size_t)(21 - low));
        const int32_t shown = k == kept ? 1 + abs(height) : zeros && one_in(self, 3) ? 0 : height;
        mis_buffer_format(self->text, "%s%" PRId32, k == 0 ? "], [" : ", ", shown);
    }
    put(self, "])");
}

static void steps_target(draft *self)
{
    self->cells = 2 + below(self, MOST_CELLS - 1);
    self->gaps = one_in(self, 3);
    put(self, "integrand: ");
    put_steps(self, one_in(self, 3) ? -10 : 1, true);
}

static void steps_proposal(draft *self)
{
    put_steps(self, 1, self->gaps);
}

static void put_on_plane(draft *self, const char *pattern, double stray, double width)
{
    double numbers[6];
    for (size_t axis = 0; axis < 2; axis++) {
        numbers[axis] = stray * mis_random_normal(&self->random);
        numbers[2 + 3 * axis] = width * width * log_uniform(self, 0.7, 1.4);
    }
    numbers[3] = numbers[4] = sqrt(numbers[2] * numbers[5]) * uniform(self, -0.6, 0.6);
    fill(self, pattern, numbers);
}

static void plane_target(draft *self)
{
    static const char *const functions[] = {"1", "x1", "x1*x2 + 1"};
    put_on_plane(self, "target: multi_normal([#, #], [[#, #], [#, #]])\ng: ", 1, 1);
    put(self, functions[below(self, MIS_COUNT(functions))]);
}

static void plane_proposal(draft *self)
{
    const char *pattern = one_in(self, 2) ? "multi_normal([#, #], [[#, #], [#, #]])"
                                          : "multi_student_t(5, [#, #], [[#, #], [#, #]])";
    put_on_plane(self, pattern, fmin(self->overlap, 1), log_uniform(self, 1.5, 2.5));
}

typedef struct {
    size_t percent;
    size_t most_proposals;
    void (*target)(draft *self);
    void (*proposal)(draft *self);
} kind;

static const kind kinds[] = {
    {50, MOST_PROPOSALS, line_target, line_proposal},
    {13, MOST_PROPOSALS, half_line_target, half_line_proposal},
    {15, MOST_PROPOSALS, interval_target, interval_proposal},
    {20, MOST_PROPOSALS, steps_target, steps_proposal},
    {2, 3, plane_target, plane_proposal},
};

static void put_proposals(draft *self, const kind *chosen)
{
    const bool repeats = one_in(self, 8);
    put(self, "\nproposals:\n");
    for (size_t left = self->count; left > 0;) {
        const size_t samples = repeats ? 1 + below(self, left) : 1;
        put(self, samples > 1 ? "  - density: " : "  - ");
        chosen->proposal(self);
        if (samples > 1) {
            mis_buffer_format(self->text, "\n    samples: %zu", samples);
        }
        put(self, "\n");
        left -= samples;
    }
}

static void put_partition(draft *self)
{
    static const char *const schemes[] = {"N3", "N3", "N3", "R1", "R2", "R3", "N1", "N2"};
    const size_t cut = 1 + below(self, self->count - 1);
    if (one_in(self, 2)) {
        mis_buffer_format(self->text, "partition: %zu\n", cut);
    } else {
        size_t members[MOST_PROPOSALS] = {1, 2, 3, 4, 5, 6, 7, 8};
        mis_random_shuffle(&self->random, self->count, members);
        for (size_t k = 0; k < self->count; k++) {
            const char *before = k == 0 ? "partition: [[" : k == cut ? "], [" : ", ";
            mis_buffer_format(self->text, "%s%zu", before, members[k]);
        }
        put(self, "]]\n");
    }
    mis_buffer_format(self->text, "partition_schemes: %s\n",
                      schemes[below(self, MIS_COUNT(schemes))]);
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
    draft self = {.text = text};
    mis_random_init(&self.random, seed, 0, "generated case", number);
    const kind *chosen = kinds;
    for (size_t percent = below(&self, 100); percent >= chosen->percent; chosen++) {
        percent -= chosen->percent;
    }
    self.count = counts[below(&self, MIS_COUNT(counts))];
    self.count = self.count < chosen->most_proposals ? self.count : chosen->most_proposals;
    self.overlap = log_uniform(&self, 0.3, 3);

    mis_buffer_format(text, "name: %s\n", mis_generate_name(seed, number).text);
    chosen->target(&self);
    put_proposals(&self, chosen);
    if (one_in(&self, 10)) {
        mis_buffer_format(text, "blocks: %zu\n", 2 + below(&self, 3));
    }
    if (self.count > 2 && one_in(&self, 6)) {
        put_partition(&self);
    }
}

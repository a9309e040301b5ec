#include "support/planted.h"

#include "support/suite.h"

#include <stdlib.h>

enum {
    MOST_PROPOSALS = 8
};

typedef struct {
    mis_arena arena;
    const mis_problem *problem;
    mis_engine_options options;
    mis_fault fault;
    mis_random random;
    double *estimates;
    double *terms;
    double *x;
    size_t *proposal;
    double pools[MOST_PROPOSALS][MIS_BATCH]; /* samples drawn ahead */
    size_t left[MOST_PROPOSALS];
} planted_stream;

static double value_at(const mis_density *density, double x)
{
    double log_abs = 0;
    int8_t sign = 1;
    mis_density_evaluate(density, &(mis_points){1, 1, 1, &x, NULL}, &log_abs, &sign);
    return sign * exp(log_abs);
}

static void select_indices(planted_stream *self, size_t *indices)
{
    const mis_scheme scheme = self->options.scheme;
    const size_t count = self->problem->proposal_count;
    const bool replaces =
        scheme <= MIS_R3 || (scheme == MIS_N3 && self->fault == MIS_FAULT_N3_WITH_REPLACEMENT);
    for (size_t n = 0; n < count; n++) {
        indices[n] = replaces ? mis_random_below(&self->random, count) : n;
    }
    if (scheme == MIS_N2 && self->fault != MIS_FAULT_N2_UNSHUFFLED) {
        mis_random_shuffle(&self->random, count, indices);
    }
}

static double next_sample(planted_stream *self, size_t proposal)
{
    if (self->left[proposal] == 0) {
        mis_points pool = {MIS_BATCH, 1, MIS_BATCH, self->pools[proposal], NULL};
        mis_density_sample(self->problem->proposals[proposal], &self->random, &pool);
        self->left[proposal] = MIS_BATCH;
    }
    return self->pools[proposal][--self->left[proposal]];
}

static void draw_points(planted_stream *self, const size_t *indices, double *x)
{
    const mis_density *const *proposals = self->problem->proposals;
    for (size_t n = 0; n < self->problem->proposal_count; n++) {
        x[n] = next_sample(self, indices[n]);
        if (indices[n] == 0 && self->fault == MIS_FAULT_WIDE_SAMPLER) {
            x[n] += 0.03 * (x[n] - mis_density_shape(proposals[0]).location[0]);
        }
    }
    if (self->fault == MIS_FAULT_SHARED_NUMBER) {
        const mis_shape first = mis_density_shape(proposals[indices[0]]);
        const mis_shape second = mis_density_shape(proposals[indices[1]]);
        x[1] = second.location[0] +
               second.cholesky[0] * (x[0] - first.location[0]) / first.cholesky[0];
    }
}

static double denominator(const planted_stream *self, const size_t *indices, size_t n, double x)
{
    static const size_t everyone[MOST_PROPOSALS] = {0, 1, 2, 3, 4, 5, 6, 7};
    const mis_scheme scheme = self->options.scheme;
    const size_t *members = everyone;
    size_t count = self->problem->proposal_count;
    if (scheme == MIS_R1 || scheme == MIS_N1 || scheme == MIS_N2) {
        members = indices + n;
        count = scheme == MIS_N2 ? count - n : 1;
    } else if (scheme == MIS_R2 && self->fault != MIS_FAULT_R2_OVER_ALL) {
        members = indices;
    } else if (self->fault == MIS_FAULT_PROPOSAL_LEFT_OUT) {
        count--;
    }
    double sum = 0;
    for (size_t k = 0; k < count; k++) {
        sum += value_at(self->problem->proposals[members[k]], x);
    }
    return self->fault == MIS_FAULT_MIXTURE_NOT_AVERAGED ? sum : sum / (double)count;
}

static double numerator(const planted_stream *self, double x)
{
    const mis_problem *problem = self->problem;
    const double target = problem->target != NULL ? value_at(problem->target, x) : 1;
    if (self->options.estimator == MIS_ESTIMATOR_Z || target == 0) {
        return target;
    }
    return target * value_at(problem->g[self->options.g].function, x) /
           mis_number_to_double(self->options.normaliser);
}

static double sum_of_weights(const planted_stream *self, const size_t *indices, const double *x)
{
    double sum = 0;
    for (size_t n = 0; n < self->problem->proposal_count; n++) {
        sum += value_at(self->problem->target, x[n]) / denominator(self, indices, n, x[n]);
    }
    return sum / mis_number_to_double(self->options.normaliser);
}

/* Sampler checks ask for the samples and read nothing else, so they get no terms. */
static mis_status draw(mis_engine *stream, uint64_t batch, size_t count, mis_draws *draws,
                       mis_error *error)
{
    planted_stream *self = (planted_stream *)stream;
    const size_t length = self->problem->proposal_count;
    const double unit = mis_number_to_double(self->options.unit);
    (void)error;
    mis_random_init(&self->random, self->options.seed, self->options.scheme, "planted", batch);
    memset(self->left, 0, sizeof self->left);
    for (size_t r = 0; r < count; r++) {
        size_t *indices = &self->proposal[r * length];
        double *x = &self->x[r * length];
        select_indices(self, indices);
        draw_points(self, indices, x);
        double sum = 0;
        double counted = 0;
        for (size_t n = 0; n < length && !self->options.keep_samples; n++) {
            const double term = numerator(self, x[n]) / denominator(self, indices, n, x[n]) / unit;
            self->terms[r * length + n] = term;
            sum += term;
            counted += term != 0 || self->fault != MIS_FAULT_ZEROS_DROPPED;
        }
        self->estimates[r] = counted > 0 ? sum / counted : 0;
        if (self->options.estimator == MIS_ESTIMATOR_SELF &&
            self->fault != MIS_FAULT_DIVIDED_BY_Z) {
            const bool lost = self->fault == MIS_FAULT_LOST_ESTIMATES && r % 50 == 0;
            self->estimates[r] = lost ? NAN : sum / sum_of_weights(self, indices, x);
        }
    }
    *draws = (mis_draws){.replicate_count = count,
                         .term_count = length,
                         .estimates = self->estimates,
                         .terms = self->terms,
                         .proposal = self->proposal,
                         .points = {count * length, 1, count * length, self->x, NULL}};
    return MIS_OK;
}

static void close_stream(mis_engine *stream)
{
    if (stream != NULL) {
        mis_arena_clear(&((planted_stream *)stream)->arena);
    }
    free(stream);
}

static mis_status open_stream(const mis_replicate_source *source, const mis_problem *problem,
                              const mis_engine_options *options, mis_engine **stream,
                              mis_error *error)
{
    if (problem->dimension != 1 || problem->blocks != 1 ||
        problem->proposal_count > MOST_PROPOSALS || options->scheme > MIS_N3) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "the planted engine cannot run this");
    }
    planted_stream *self = malloc(sizeof *self);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *self = (planted_stream){.problem = problem,
                             .options = *options,
                             .fault = ((const mis_planted_source *)source)->fault};
    const size_t room = mis_engine_batch_size(problem) * problem->proposal_count;
    self->estimates = MIS_NEW(&self->arena, double, room);
    self->terms = MIS_NEW(&self->arena, double, room);
    self->x = MIS_NEW(&self->arena, double, room);
    self->proposal = MIS_NEW(&self->arena, size_t, room);
    ck_assert(!self->arena.failed);
    *stream = (mis_engine *)self;
    return MIS_OK;
}

mis_planted_source mis_test_planted(mis_fault fault)
{
    return (mis_planted_source){{open_stream, draw, close_stream}, fault};
}

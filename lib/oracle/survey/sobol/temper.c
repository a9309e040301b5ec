/* Sequential Monte Carlo (Del Moral, Doucet and Jasra 2006) carries particles from the mixture m to
 * the integrand f, through the densities m^(1 - b) f^b. Each step in b keeps half of the effective
 * sample, and is followed by resampling and by Metropolis-Hastings moves of two kinds: independent
 * ones from a fit to the particles, and local ones along their differences (ter Braak 2006). */
#include "oracle/survey/sobol/temper.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

/* At first, and for an integrand that is still served badly, as one with dozens of modes is. It
 * needs no more components if the effective share of the first points is `enough`. */
static const struct {
    size_t particles;
    size_t components;
    double enough;
} EFFORTS[] = {{2048, 16, 0.3}, {16384, MIS_FIT_COMPONENTS, 0.02}};

static const double RESTART_WIDENING = 1.2;

enum {
    FIRST_POINTS = 16384,
    SEARCHES = 16, /* sets of first points, while none has met the integrand */
    MOST_STEPS = 100,
    SWEEPS = 3,     /* of each kind, after a step */
    LAST_SWEEPS = 2 /* rounds of those at the end */
};

typedef struct {
    mis_points y;
    double *log_m;
    double *log_f;
} particles;

typedef struct {
    mis_sobol_evaluator *evaluator;
    const mis_sobol_mixture *mixture;
    mis_sobol_mixture restart; /* empty, or what the particles start from instead */
    mis_random *random;
    size_t count; /* of particles */
    size_t most;  /* components in a fit */
    double power; /* b */
    particles now;
    particles trial;
    double *weights;
    double *log_ratios; /* of the moves' densities, back over forth */
    size_t *order;
} tempering;

static particles allocate(mis_arena *arena, size_t d)
{
    return (particles){{0, d, FIRST_POINTS, MIS_NEW(arena, double, d *FIRST_POINTS), NULL},
                       MIS_NEW(arena, double, FIRST_POINTS),
                       MIS_NEW(arena, double, FIRST_POINTS)};
}

static mis_status evaluate(const tempering *work, const particles *set, mis_error *error)
{
    mis_sobol_mixture_evaluate(work->mixture, &set->y, set->log_m);
    return mis_sobol_evaluate_one(work->evaluator, &set->y, set->log_f, error);
}

static void copy_particle(const particles *from, size_t k, particles *to, size_t n)
{
    for (size_t i = 0; i < from->y.dimension; i++) {
        to->y.x[i * FIRST_POINTS + n] = from->y.x[i * FIRST_POINTS + k];
    }
    to->log_m[n] = from->log_m[k];
    to->log_f[n] = from->log_f[k];
}

/* Sets the weights (f/m)^step, and gives their effective number. */
static double weigh(tempering *work, double step)
{
    const size_t count = work->now.y.count;
    for (size_t n = 0; n < count; n++) {
        work->weights[n] = step * (work->now.log_f[n] - work->now.log_m[n]);
    }
    const double top = mis_vector_largest(count, work->weights);
    if (!isfinite(top)) {
        return 0;
    }
    mis_vector_signed_exp(count, work->weights, NULL, top, work->weights);
    double sum = 0;
    double squares = 0;
    for (size_t n = 0; n < count; n++) {
        sum += work->weights[n];
        squares += work->weights[n] * work->weights[n];
    }
    return sum * sum / squares;
}

/* The longest step, to a factor of 1.5, that keeps half as many as are alive or will be kept. */
static void advance(tempering *work)
{
    const double wanted = fmin(weigh(work, 1e-300), (double)work->count) / 2;
    double step = 1 - work->power;
    while (weigh(work, step) < wanted && step > 1e-30) {
        step /= 1.5;
    }
    work->power = step == 1 - work->power ? 1 : work->power + step;
}

static void resample(tempering *work)
{
    const size_t count = work->now.y.count;
    double total = 0;
    size_t last = 0;
    for (size_t k = 0; k < count; k++) {
        total += work->weights[k];
        last = work->weights[k] > 0 ? k : last;
    }
    const double start = mis_random_uniform(work->random);
    double passed = work->weights[0];
    for (size_t n = 0, k = 0; n < work->count; n++) {
        while (passed < ((double)n + start) / (double)work->count * total && k < last) {
            passed += work->weights[++k];
        }
        copy_particle(&work->now, k, &work->trial, n);
    }
    const particles spare = work->now;
    work->now = work->trial;
    work->trial = spare;
    work->now.y.count = work->trial.y.count = work->count;
}

static double log_tempered(const tempering *work, const particles *set, size_t n)
{
    return (1 - work->power) * set->log_m[n] + work->power * set->log_f[n];
}

/* Trial n is offered to particle order[n]. */
static mis_status accept(tempering *work, mis_error *error)
{
    MIS_TRY(evaluate(work, &work->trial, error));
    mis_random_uniforms(work->random, work->count, work->weights);
    for (size_t n = 0; n < work->count; n++) {
        const size_t k = work->order[n];
        if (log(work->weights[n]) < log_tempered(work, &work->trial, n) -
                                        log_tempered(work, &work->now, k) + work->log_ratios[n]) {
            copy_particle(&work->trial, n, &work->now, k);
        }
    }
    return MIS_OK;
}

static mis_status move_independently(tempering *work, const mis_sobol_mixture *fitted,
                                     mis_error *error)
{
    mis_random_shuffle(work->random, work->count, work->order);
    mis_sobol_mixture_draw(fitted, work->random, &work->trial.y);
    mis_sobol_mixture_evaluate(fitted, &work->now.y, work->weights);
    mis_sobol_mixture_evaluate(fitted, &work->trial.y, work->log_ratios);
    for (size_t n = 0; n < work->count; n++) {
        work->log_ratios[n] = work->weights[work->order[n]] - work->log_ratios[n];
    }
    return accept(work, error);
}

/* Lengths are spread over decades, since the modes' widths are not known. One move in three is
 * round, which parts particles that are all alike. */
static mis_status move_locally(tempering *work, mis_error *error)
{
    mis_random_shuffle(work->random, work->count, work->order);
    for (size_t i = 0; i < work->now.y.dimension; i++) {
        mis_random_normals(work->random, work->count, work->trial.y.x + i * FIRST_POINTS);
    }
    mis_random_uniforms(work->random, work->count, work->weights);
    for (size_t n = 0; n < work->count; n++) {
        const bool round = n % 3 == 0;
        const double length = (round ? 0.3 : 0.8) * exp(-(round ? 6 : 3) * work->weights[n]);
        const size_t a = work->order[(n + 1) % work->count];
        const size_t b = work->order[(n + 2) % work->count];
        for (size_t i = 0; i < work->now.y.dimension; i++) {
            const double *y = work->now.y.x + i * FIRST_POINTS;
            double *trial = work->trial.y.x + i * FIRST_POINTS + n;
            *trial = y[work->order[n]] + length * (round ? *trial : y[a] - y[b]);
        }
        work->log_ratios[n] = 0;
    }
    return accept(work, error);
}

static mis_status move(tempering *work, mis_sobol_fit *fit, mis_error *error)
{
    for (size_t k = 0; k < SWEEPS; k++) {
        MIS_TRY(move_locally(work, error));
    }
    mis_sobol_fit_points(&work->now.y, work->most / 2, work->random, fit);
    for (size_t k = 0; k < SWEEPS && fit->count > 0; k++) {
        MIS_TRY(move_independently(work, &(mis_sobol_mixture){fit->count, fit->items}, error));
    }
    return MIS_OK;
}

static mis_status run(tempering *work, double enough, mis_tempered *result, mis_error *error)
{
    double effective = 0;
    work->now.y.count = FIRST_POINTS;
    for (size_t k = 0; k < SEARCHES && effective == 0; k++) {
        mis_sobol_mixture_draw(work->mixture, work->random, &work->now.y);
        MIS_TRY(evaluate(work, &work->now, error));
        effective = weigh(work, 1);
    }
    if (effective == 0 || effective > enough * FIRST_POINTS) {
        result->outcome = effective == 0 ? MIS_TEMPERED_ZERO : MIS_TEMPERED_COVERED;
        return MIS_OK;
    }
    if (work->restart.count > 0) {
        work->mixture = &work->restart;
        mis_sobol_mixture_draw(work->mixture, work->random, &work->now.y);
        MIS_TRY(evaluate(work, &work->now, error));
        if (weigh(work, 1) == 0) {
            result->outcome = MIS_TEMPERED_ZERO;
            return MIS_OK;
        }
    }
    size_t steps = 0;
    for (; work->power < 1 && steps < MOST_STEPS; steps++) {
        advance(work);
        resample(work);
        MIS_TRY(move(work, &result->fit, error));
    }
    const bool few = steps > 1 || effective < (double)work->count / 4;
    for (size_t k = 0; few && k < LAST_SWEEPS && work->power == 1; k++) {
        MIS_TRY(move(work, &result->fit, error));
    }
    mis_sobol_fit_points(&work->now.y, work->most, work->random, &result->fit);
    mis_sobol_fit_points(&work->now.y, 1, work->random, &result->whole);
    result->outcome =
        work->power == 1 && result->fit.count > 0 ? MIS_TEMPERED_FITTED : MIS_TEMPERED_LOST;
    return MIS_OK;
}

mis_status mis_sobol_temper(mis_sobol_evaluator *evaluator, const mis_sobol_mixture *mixture,
                            bool again, mis_random *random, mis_tempered *result, mis_error *error)
{
    mis_arena arena = {0};
    const size_t d = evaluator->x.dimension;
    tempering work = {.evaluator = evaluator,
                      .mixture = mixture,
                      .random = random,
                      .count = EFFORTS[again].particles,
                      .most = EFFORTS[again].components,
                      .now = allocate(&arena, d),
                      .trial = allocate(&arena, d),
                      .weights = MIS_NEW(&arena, double, FIRST_POINTS),
                      .log_ratios = MIS_NEW(&arena, double, FIRST_POINTS),
                      .order = MIS_NEW(&arena, size_t, FIRST_POINTS)};
    if (again) { /* the first fit may lack modes, which one broad component treats alike */
        mis_sobol_mixture_add(&arena, result->whole.items, 1, RESTART_WIDENING, &work.restart);
    }
    for (size_t n = 0; n < work.count && !arena.failed; n++) {
        work.order[n] = n;
    }
    const mis_status status =
        arena.failed ? MIS_FAIL_MEMORY(error) : run(&work, EFFORTS[again].enough, result, error);
    mis_arena_clear(&arena);
    return status;
}

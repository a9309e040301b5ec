/* The points of a replicate, and sums over them. With n_j points from component m_j, a point's
 * weight is 1/sum_j n_j m_j, so a sum is an unbiased estimate of its integral. */
#include "base/loop.h"
#include "base/vector.h"
#include "formula/symbolic.h"
#include "oracle/survey/sobol/state.h"

#include <gsl/gsl_qrng.h>
#include <math.h>
#include <string.h>

/* log2 of the points at each level, over those at level 0. */
static const int32_t DOUBLINGS[MIS_SOBOL_LEVELS] = {0, 2, 4, 5, 6};

/* On one level, at about a nanosecond each. */
static const double MOST_OPERATIONS = 1.5e10;

/* Consecutive points of one component's net. */
typedef struct {
    size_t component;
    uint32_t replicate;
    size_t first; /* in the net */
    size_t count;
    size_t place; /* in the replicate */
} run;

typedef struct {
    mis_loop base;
    mis_arena arena;
    const mis_sobol *sobol;
    uint32_t level;
    uint32_t directions[32][MIS_SAMPLED_AXES]; /* with their bits reversed */
    run *runs;
    mis_sobol_evaluator *evaluators; /* by worker */

    const mis_cubature_nodes *nodes; /* to be filled; or else */
    double *values;                  /* room for each worker's integrands */
    int8_t *signs;
    mis_number *sums; /* by run and integrand: of the values, and of their sizes */
} sweep;

size_t mis_sobol_points(const mis_sobol *sobol, uint32_t level)
{
    size_t count = 0;
    for (size_t k = 0; k < sobol->mixture.count; k++) {
        count += (size_t)sobol->mixture.items[k].share << DOUBLINGS[level];
    }
    return count;
}

static double operations_of(const mis_density *function)
{
    const mis_symbolic *formula = function != NULL ? mis_symbolic_of(function) : NULL;
    return formula != NULL ? (double)formula->program->count + (double)formula->root->row_work : 0;
}

bool mis_sobol_affords(const mis_sobol *sobol, uint32_t level)
{
    if (level == 0 || level >= MIS_SOBOL_LEVELS) {
        return level == 0;
    }
    const mis_integrand_set *set = sobol->set;
    const size_t d = set->dimension;
    const double each = operations_of(set->target) + operations_of(set->g) +
                        (double)((sobol->mixture.count + set->groups.count) * d * (d + 8)) / 4;
    return each * MIS_REPLICATES * (double)mis_sobol_points(sobol, level) <= MOST_OPERATIONS;
}

static uint32_t reverse_bits(uint32_t x)
{
    x = (x & 0x55555555U) << 1 | (x >> 1 & 0x55555555U);
    x = (x & 0x33333333U) << 2 | (x >> 2 & 0x33333333U);
    x = (x & 0x0F0F0F0FU) << 4 | (x >> 4 & 0x0F0F0F0FU);
    return __builtin_bswap32(x);
}

/* GSL's generator goes in Gray code order and omits the origin, so its point 2^b differs from the
 * one before by direction number b. Its own allocator could raise the error handler. */
static bool read_directions(sweep *self, size_t longest)
{
    const uint32_t d = (uint32_t)self->sobol->set->dimension;
    void *state = mis_arena_allocate(&self->arena, 1, gsl_qrng_sobol->state_size(d));
    if (state == NULL) {
        return false;
    }
    gsl_qrng_sobol->init_state(state, d);
    double points[2][MIS_SAMPLED_AXES] = {{0}};
    for (size_t n = 1, bit = 0; n < longest; n++) {
        gsl_qrng_sobol->get(state, d, points[n % 2]);
        for (size_t i = 0; n == (size_t)1 << bit && i < d; i++) {
            self->directions[bit][i] =
                reverse_bits((uint32_t)ldexp(points[0][i], 32) ^ (uint32_t)ldexp(points[1][i], 32));
        }
        bit += n == (size_t)1 << bit;
    }
    return true;
}

/* Nested uniform scrambling (Owen 1995) of reversed bits, by a hash in which each bit changes only
 * those above it (Laine and Karras 2011; Burley 2020). The last step makes each point uniform. */
static uint32_t scramble(uint32_t x, const uint32_t seeds[3])
{
    x += seeds[0];
    x ^= x * 0x6C50B47CU;
    x *= seeds[1] | 1;
    x ^= x * 0xB82F1E52U;
    x ^= x * 0xC7AFE638U;
    x ^= x * 0x8D22F6E6U;
    return x ^ seeds[2];
}

static void lay_points(const sweep *self, const run *own, mis_points *y)
{
    mis_random random;
    mis_random_init(&random, own->component, self->sobol->key, "scrambling",
                    (uint64_t)self->level * MIS_REPLICATES + own->replicate);
    double uniforms[3 * MIS_SAMPLED_AXES];
    mis_random_uniforms(&random, 3 * y->dimension, uniforms);
    const size_t gray = own->first ^ own->first >> 1;
    for (size_t i = 0; i < y->dimension; i++) {
        uint32_t seeds[3];
        uint32_t x = 0;
        for (size_t k = 0; k < 3; k++) {
            seeds[k] = (uint32_t)ldexp(uniforms[3 * i + k], 32);
        }
        for (size_t bit = 0; gray >> bit != 0; bit++) {
            x ^= (gray >> bit & 1) != 0 ? self->directions[bit][i] : 0;
        }
        for (size_t n = 0; n < own->count; n++) {
            y->x[i * MIS_BATCH + n] = ((double)reverse_bits(scramble(x, seeds)) + 0.5) * 0x1p-32;
            x ^= self->directions[__builtin_ctzll(own->first + n + 1)][i];
        }
    }
    mis_sobol_component_place(&self->sobol->mixture.items[own->component], y);
}

static void store(const mis_sobol_evaluator *at, const double *log_weight, const run *own,
                  const mis_cubature_nodes *nodes)
{
    const size_t size = own->count * sizeof(double);
    mis_vector_add_multiple(own->count, log_weight, 1, at->log_jacobian,
                            nodes->log_weight + own->place);
    memcpy(nodes->log_u + own->place, at->log_u, size);
    memcpy(nodes->sign_u + own->place, at->sign_u, own->count);
    for (size_t k = 0; k < at->monitor.set->groups.count; k++) {
        memcpy(nodes->rows + k * nodes->count + own->place, at->log_q + k * MIS_BATCH, size);
    }
    for (size_t i = 0; nodes->points.x != NULL && i < at->x.dimension; i++) {
        memcpy(nodes->points.x + i * nodes->count + own->place, at->x.x + i * MIS_BATCH, size);
    }
}

static void add_up(size_t count, double *log_terms, const int8_t *signs, mis_number sums[2])
{
    const double top = mis_vector_largest(count, log_terms);
    if (top > -INFINITY) {
        double value = 0;
        double size = 0;
        mis_vector_signed_exp(count, log_terms, signs, top, log_terms);
        for (size_t n = 0; n < count; n++) {
            value += log_terms[n];
            size += fabs(log_terms[n]);
        }
        sums[0] = mis_number_scale(mis_number_from_log(top), value);
        sums[1] = mis_number_scale(mis_number_from_log(top), size);
    }
}

static mis_status visit(const mis_loop *loop, size_t index, size_t worker, mis_error *error)
{
    const sweep *self = (const sweep *)loop;
    const mis_sobol *sobol = self->sobol;
    const run *own = &self->runs[index];
    mis_sobol_evaluator *at = &self->evaluators[worker];
    double room[MIS_SAMPLED_AXES * MIS_BATCH];
    double log_weight[MIS_BATCH];
    mis_points y = {own->count, sobol->set->dimension, MIS_BATCH, room, NULL};
    lay_points(self, own, &y);
    mis_sobol_mixture_evaluate(&sobol->mixture, &y, log_weight);
    for (size_t n = 0; n < own->count; n++) {
        log_weight[n] = -log_weight[n] - DOUBLINGS[self->level] * M_LN2;
    }
    MIS_TRY(mis_sobol_evaluate(at, &y, error));
    if (self->nodes != NULL) {
        store(at, log_weight, own, self->nodes);
        return MIS_OK;
    }
    double *values = self->values + worker * sobol->count * MIS_BATCH;
    int8_t *signs = self->signs + worker * sobol->count * MIS_BATCH;
    mis_sobol_evaluator_combine(at, values, signs);
    for (size_t c = 0; c < sobol->count; c++) {
        double *terms = values + c * own->count;
        mis_vector_add_multiple(own->count, terms, 1, log_weight, terms);
        add_up(own->count, terms, signs + c * own->count,
               self->sums + 2 * (index * sobol->count + c));
    }
    return MIS_OK;
}

/* Lists the runs of the replicates from `first` to before `end`. */
static mis_status prepare(sweep *self, uint32_t first, uint32_t end, mis_error *error)
{
    static const mis_monitored_integrand all_groups = {.kind = MIS_INTEGRAND_PSI};
    const mis_sobol *sobol = self->sobol;
    const size_t most = mis_sobol_points(sobol, self->level) / MIS_BATCH + sobol->mixture.count;
    self->base.run = visit;
    self->runs = MIS_NEW(&self->arena, run, (end - first) * most);
    self->evaluators = MIS_NEW(&self->arena, mis_sobol_evaluator, mis_loop_workers());
    size_t longest = 0;
    for (uint32_t replicate = first; replicate < end && !self->arena.failed; replicate++) {
        for (size_t k = 0, place = 0; k < sobol->mixture.count; k++) {
            const size_t total = (size_t)sobol->mixture.items[k].share << DOUBLINGS[self->level];
            const size_t count = total < MIS_BATCH ? total : MIS_BATCH;
            for (size_t done = 0; done < total; done += count, place += count) {
                self->runs[self->base.count++] = (run){k, replicate, done, count, place};
            }
            longest = total > longest ? total : longest;
        }
    }
    if (self->arena.failed || !read_directions(self, longest)) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < mis_loop_workers(); k++) {
        MIS_TRY(mis_sobol_evaluator_open(&self->arena, sobol->set, &sobol->axes,
                                         self->nodes != NULL ? &all_groups : sobol->integrands,
                                         self->nodes != NULL ? 1 : sobol->count,
                                         &self->evaluators[k], error));
    }
    return MIS_OK;
}

static mis_status check_sign(const sweep *self, mis_error *error)
{
    mis_extremes all = self->evaluators[0].monitor.extremes;
    for (size_t k = 1; k < mis_loop_workers(); k++) {
        const mis_extremes *own = &self->evaluators[k].monitor.extremes;
        const double positive = fmax(own->positive, all.positive);
        all = own->negative > all.negative ? *own : all;
        all.positive = positive;
    }
    return mis_integrand_set_check_sign(self->sobol->set, &all, error);
}

static mis_cubature_result conclude(const sweep *self, size_t c)
{
    mis_number values[MIS_REPLICATES] = {{0}};
    mis_number mass = {0};
    for (size_t k = 0; k < self->base.count; k++) {
        const mis_number *sums = self->sums + 2 * (k * self->sobol->count + c);
        values[self->runs[k].replicate] = mis_number_add(values[self->runs[k].replicate], sums[0]);
        mass = mis_number_add(mass, sums[1]);
    }
    mis_number error;
    mis_integral integral = {.value = mis_replicates_mean(values, &error),
                             .log_mass = mis_number_log(mass) - log(MIS_REPLICATES),
                             .log_stuck = self->sobol->lost[c] ? INFINITY : -INFINITY};
    integral.log_error = mis_log_add(mis_number_log(error), integral.log_stuck);
    return (mis_cubature_result){.integral = integral};
}

static mis_status integrate(sweep *self, mis_cubature_result *results, mis_error *error)
{
    const size_t count = self->sobol->count;
    MIS_TRY(prepare(self, 0, MIS_REPLICATES, error));
    self->values = MIS_NEW(&self->arena, double, mis_loop_workers() * count * MIS_BATCH);
    self->signs = MIS_NEW(&self->arena, int8_t, mis_loop_workers() * count * MIS_BATCH);
    self->sums = MIS_NEW(&self->arena, mis_number, 2 * self->base.count * count);
    MIS_TRY(self->arena.failed ? MIS_FAIL_MEMORY(error) : mis_loop_execute(&self->base, error));
    for (size_t c = 0; c < count; c++) {
        results[c] = conclude(self, c);
    }
    return check_sign(self, error);
}

mis_status mis_sobol_integrate(const mis_sobol *sobol, uint32_t level, mis_cubature_result *results,
                               mis_error *error)
{
    sweep self = {.sobol = sobol, .level = level};
    const mis_status status = integrate(&self, results, error);
    mis_arena_clear(&self.arena);
    return status;
}

mis_status mis_sobol_tabulate(const mis_sobol *sobol, uint32_t level, uint32_t replicate,
                              bool with_points, mis_arena *arena, mis_cubature_nodes *nodes,
                              mis_error *error)
{
    const size_t count = mis_sobol_points(sobol, level);
    const size_t d = sobol->set->dimension;
    *nodes = (mis_cubature_nodes){
        .count = count,
        .log_weight = MIS_NEW(arena, double, count),
        .log_u = MIS_NEW(arena, double, count),
        .sign_u = MIS_NEW(arena, int8_t, count),
        .rows = MIS_NEW(arena, double, count * sobol->set->groups.count),
        .points = {count, d, count, with_points ? MIS_NEW(arena, double, count *d) : NULL, NULL}};
    sweep self = {.sobol = sobol, .level = level, .nodes = nodes};
    mis_status status =
        arena->failed ? MIS_FAIL_MEMORY(error) : prepare(&self, replicate, replicate + 1, error);
    status = status == MIS_OK ? mis_loop_execute(&self.base, error) : status;
    mis_arena_clear(&self.arena);
    return status;
}

/* The forms of heuristics and denominators. */
#include "study/probe/form_sum.h"

#include <math.h>
#include <string.h>

/* A technique with n samples has the weight w = W / sum W, and the terms N w u/(n q). Techniques
 * with the same density are weighed once. The top is the unit, so that no W underflows. */
static void sum_poolable(mis_form_sum *sum)
{
    const mis_probe_point *point = sum->source->point;
    const mis_probe_table *table = sum->source->table;
    const size_t nodes = sum->node_count;
    double weights[MIS_PROBE_MAX_GROUPS][MIS_PROBE_MAX_NODES];
    double top[MIS_PROBE_MAX_NODES] = {0};
    double total[MIS_PROBE_MAX_NODES] = {0};
    const double log_top[MIS_PROBE_MAX_NODES] = {0};
    for (size_t g = 0; g < point->group_count; g++) {
        for (size_t n = 0; n < nodes; n++) {
            top[n] = fmax(top[n], (point->pooled ? (double)point->sizes[g] : 1) * table->q[g][n]);
        }
    }
    for (size_t g = 0; g < point->group_count; g++) {
        for (size_t n = 0; n < nodes; n++) {
            weights[g][n] = log(table->q[g][n] / top[n]);
        }
        const mis_weighting_arguments arguments = {nodes,
                                                   {weights[g], NULL, log_top},
                                                   point->pooled ? log((double)point->sizes[g]) : 0,
                                                   NULL};
        mis_weighting_evaluate(sum->scheme->design->allocation->weighting.formulas, &arguments,
                               weights[g]);
        for (size_t n = 0; n < nodes; n++) {
            weights[g][n] = exp(weights[g][n]);
            total[n] += (point->pooled ? 1 : (double)point->sizes[g]) * weights[g][n];
        }
    }
    const double count = (double)sum->source->space->proposal_count;
    for (size_t g = 0; g < point->group_count; g++) {
        const double samples = point->pooled ? (double)point->sizes[g] : 1;
        for (size_t n = 0; n < nodes; n++) {
            weights[g][n] *= total[n] == 0 ? 0 : count / (total[n] * samples * table->q[g][n]);
        }
        mis_form_sum_add_term(sum, table->q[g], weights[g], (double)point->sizes[g]);
    }
    for (size_t i = 0; i < sum->row_count; i++) {
        for (size_t n = 0; n < nodes; n++) {
            sum->bias[i] -= total[n] == 0 ? sum->rows[i][n] : 0;
        }
    }
}

/* The oracle's walk, in which a law is that of the sum of the terms' means: a vector with an entry
 * for each row, held as its mean and then its mean outer product. */
typedef struct {
    mis_algebra base;
    mis_form_sum *sum;
    double scale; /* (N/draws)^2 */
} form_algebra;

typedef struct {
    mis_log_densities base;
    const mis_probe_point *point;
    double log_q[MIS_PROBE_MAX_GROUPS][MIS_PROBE_MAX_NODES];
} form_densities;

static const double *row_of(mis_log_densities *self, size_t proposal)
{
    const form_densities *densities = (const form_densities *)self;
    return densities->log_q[densities->point->group_of[proposal]];
}

static size_t law_size(const mis_form_sum *sum)
{
    return sum->row_count * (sum->row_count + 1);
}

static double *law_at(const mis_algebra *algebra, size_t law)
{
    const mis_form_sum *sum = ((const form_algebra *)algebra)->sum;
    return sum->scheme->laws + law * law_size(sum);
}

static void weigh(mis_algebra *algebra, const mis_weighing *weighing)
{
    const form_algebra *self = (const form_algebra *)algebra;
    mis_form_sum *sum = self->sum;
    double factor[MIS_PROBE_MAX_NODES];
    mis_divisors_find(sum->scheme->divisors, weighing, factor);
    for (size_t n = 0; n < sum->node_count; n++) {
        factor[n] = exp(-factor[n]);
    }
    const double *q = sum->source->table->q[sum->source->point->group_of[weighing->technique]];
    mis_form_sum_add_term(sum, q, factor, self->scale * exp(weighing->log_terms));
}

static void clear(mis_algebra *algebra, size_t law)
{
    memset(law_at(algebra, law), 0, law_size(((form_algebra *)algebra)->sum) * sizeof(double));
}

/* Adds independent copies of a vector with the mean m and a mean outer product that follows m if
 * the vector is `random`, and is otherwise m m'. */
static void add_copies(size_t rows, double *law, const double *m, bool random, double copies)
{
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j <= i; j++) {
            const double own = random ? m[rows + i * rows + j] : m[i] * m[j];
            law[rows + i * rows + j] +=
                copies * (own + law[i] * m[j] + m[i] * law[j] + (copies - 1) * m[i] * m[j]);
        }
    }
    for (size_t i = 0; i < rows; i++) {
        law[i] += copies * m[i];
    }
}

static void add_terms(mis_algebra *algebra, size_t law, size_t group, size_t copies)
{
    const mis_form_sum *sum = ((form_algebra *)algebra)->sum;
    (void)group;
    add_copies(sum->row_count, law_at(algebra, law), sum->mean, false, (double)copies);
}

static void add(mis_algebra *algebra, size_t law, size_t other, size_t copies)
{
    const size_t rows = ((form_algebra *)algebra)->sum->row_count;
    const double *added = law_at(algebra, other);
    add_copies(rows, law_at(algebra, law), added, true, (double)copies);
}

static void mix(mis_algebra *algebra, size_t law, size_t other, const mis_pick *pick)
{
    const double probability = exp(mis_pick_log_probability(pick));
    double *mixed = law_at(algebra, law);
    const double *added = law_at(algebra, other);
    for (size_t k = 0; k < law_size(((form_algebra *)algebra)->sum); k++) {
        mixed[k] += probability * added[k];
    }
}

/* A step's cell is one unit wide, so its mass is its height, and x is read at its middle. */
static void sum_by_walk(mis_form_sum *sum)
{
    static const mis_law_operations operations = {clear, add_terms, add, mix};
    const mis_probe_point *point = sum->source->point;
    const mis_design *design = sum->scheme->design;
    const size_t nodes = sum->node_count;
    const size_t rows = sum->row_count;
    double x[MIS_PROBE_MAX_NODES];
    form_densities densities = {.point = point};
    for (size_t n = 0; n < nodes; n++) {
        x[n] = (double)n + 0.5;
        for (size_t g = 0; g < point->group_count; g++) {
            densities.log_q[g][n] = log(sum->source->table->q[g][n]);
        }
    }
    const mis_points points = {nodes, 1, nodes, x, NULL};
    densities.base = (mis_log_densities){row_of, nodes, NULL, &points};
    mis_divisors_start(sum->scheme->divisors, &densities.base);
    const double ratio = (double)design->all.total / (double)design->draws;
    form_algebra algebra = {{weigh, &operations, false}, sum, ratio * ratio};
    const double unless_walked = mis_walk(design, false, &algebra.base, NULL) == MIS_OK ? 0 : NAN;
    const double *law = law_at(&algebra.base, 0);
    for (size_t i = 0; i < rows; i++) {
        sum->bias[i] = law[i] / (double)design->draws - 1 + unless_walked;
        for (size_t j = 0; j <= i; j++) {
            sum->squares[i * rows + j] -=
                algebra.scale * (law[rows + i * rows + j] - law[i] * law[j]) + unless_walked;
        }
    }
}

void mis_form_sum_formula(mis_form_sum *sum)
{
    (sum->scheme->poolable ? sum_poolable : sum_by_walk)(sum);
}

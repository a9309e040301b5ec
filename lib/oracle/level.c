/* A level that a term is very unlikely to pass.
 *
 * The nodes' masses give the law of |t - centre|, but a tail is a jump, which a rule does not
 * integrate. In one dimension a Gauss rule's partial sums bracket the mass up to each node
 * (Chebyshev, Markov and Stieltjes), so each node takes its neighbours' values if they are larger.
 * In more, the nodes are many, and a margin on the probability does the same job. */
#include "base/vector.h"
#include "oracle/numeric/quantile.h"
#include "oracle/numeric/ratio_table.h"
#include "oracle/state.h"

/* Operations for going through the patterns, and for one pass over the proposals. */
static const double MOST_WORK = 1.5e9;
static const double MOST_LINEAR_WORK = 2e10;
static const double NODE_WORK = 10;

/* In one dimension, and in more: the probability down to which a table holds every proposal's
 * tails, the margin that is kept on the probability asked for, and that on the level. */
static const double LOG_LEAST[] = {-57, -22};
static const double MARGIN[] = {3, 100};
static const double HEADROOM[] = {1.02, 1.1};

/* Sampled nodes hold a tail only as far as dozens of them reach. */
static const double LOG_LEAST_SAMPLED = -9;

enum {
    CHERNOFF_TRIES = 16
};

/* Levels are found at three probabilities, each no smaller than the one before. */
enum {
    ASKED,
    LEAST,   /* the least that the table holds */
    HALFWAY, /* its square root */
    TAIL_COUNT
};

typedef struct {
    mis_algebra base;
    mis_ratio_table ratios;
    bool ordered;
    double log_size; /* |centre| in the ratio table's unit, or that unit if the centre is zero */
    double centre;   /* over the size: -1, 0 or 1 */
    double *log_distance;
    size_t tail_count; /* 1 if the probability asked for is within reach */
    mis_upper_quantile tails[TAIL_COUNT];
} level_algebra;

/* log |t - centre| over the size. With `from_zero`, for the worst t between 0 and the term. */
static void find_distances(const level_algebra *l, bool from_zero)
{
    const mis_ratio_table *ratios = &l->ratios;
    const double far = l->centre != 0 ? 40 : -INFINITY; /* beyond it, the centre is as good as 0 */
    double *distance = l->log_distance;
    for (size_t n = 0; n < ratios->node_count; n++) {
        const double log_term = ratios->log_term[n] - l->log_size;
        distance[n] = log_term < far ? log_term : far;
    }
    mis_vector_exp(ratios->node_count, distance, distance);
    const double least = from_zero ? fabs(l->centre) : 0;
    for (size_t n = 0; n < ratios->node_count; n++) {
        const double own = fabs(ratios->sign[n] * distance[n] - l->centre);
        distance[n] = own > least ? own : least;
    }
    mis_vector_log(ratios->node_count, distance, distance);
    for (size_t n = 0; n < ratios->node_count; n++) {
        const double log_term = ratios->log_term[n] - l->log_size;
        const double own = log_term < far ? distance[n] : log_term;
        distance[n] = ratios->log_drawn[n] > -INFINITY ? own : -INFINITY;
    }
}

/* A peak, a kink or an end may lie between nodes, so the highest of three goes on rising. */
static double around(const double *values, size_t count, size_t n)
{
    const double left = n > 0 ? values[n - 1] : -INFINITY;
    const double right = n + 1 < count ? values[n + 1] : -INFINITY;
    const double higher = left > right ? left : right;
    const double lower = left > right ? right : left;
    if (values[n] < higher || values[n] == -INFINITY) {
        return higher;
    }
    const double slope = values[n] - (lower > -INFINITY ? lower : higher);
    return values[n] + (slope < 0.6 ? slope : 0.6) / 3;
}

static void add_nodes(level_algebra *l, double log_terms, bool from_zero)
{
    const mis_ratio_table *ratios = &l->ratios;
    const double log_chance = log_terms - log((double)ratios->design->draws);
    find_distances(l, from_zero);
    for (size_t n = 0; n < ratios->node_count; n++) {
        const double value =
            l->ordered ? around(l->log_distance, ratios->node_count, n) : l->log_distance[n];
        for (size_t k = 0; k < l->tail_count && value > l->tails[l->tail_count - 1].level; k++) {
            mis_upper_quantile_add(&l->tails[k], value, ratios->log_drawn[n] + log_chance);
        }
    }
}

static void visit(mis_algebra *algebra, const mis_weighing *weighing)
{
    level_algebra *l = (level_algebra *)algebra;
    mis_ratio_table_weigh(&l->ratios, weighing);
    add_nodes(l, weighing->log_terms, false);
}

/* By Chernoff's bound, the ratios of R2's other N - 1 indices sum to less than
 * (log p - (N - 1) log mean exp(-t r))/t with probability under p, whatever t is. */
static void raise_floors(level_algebra *l, double log_probability, double *log_floors)
{
    mis_ratio_table *ratios = &l->ratios;
    const mis_pool *all = &ratios->design->all;
    double *means = ratios->log_term;
    double *z = l->log_distance;
    for (int32_t attempt = 0; attempt < CHERNOFF_TRIES; attempt++) {
        const double t = ldexp(1, 2 * attempt - 4);
        for (size_t n = 0; n < ratios->node_count; n++) {
            means[n] = 1e-300;
        }
        for (size_t group = 0; group < all->count; group++) {
            for (size_t n = 0; n < ratios->node_count; n++) {
                z[n] = -t * ratios->r[group * ratios->node_count + n];
            }
            mis_vector_exp(ratios->node_count, z, z);
            for (size_t n = 0; n < ratios->node_count; n++) {
                means[n] += z[n] * (double)all->copies[group] / (double)all->total;
            }
        }
        for (size_t n = 0; n < ratios->node_count; n++) {
            const double sum = (log_probability - (double)(all->total - 1) * log(means[n])) / t;
            log_floors[n] =
                fmax(log_floors[n], sum > 0 ? log(sum / (double)all->total) : -INFINITY);
        }
    }
}

/* Where the patterns are too many: a term drawn from q is divided by a mean of proposals that
 * includes q, which is at least q/N, and at least the least of them. */
static void add_bounds(level_algebra *l, double log_probability, double *log_floors)
{
    mis_ratio_table *ratios = &l->ratios;
    const mis_pool *all = &ratios->design->all;
    const double log_total = log((double)all->total);
    for (size_t group = 0; group < all->count; group++) {
        const double *log_ratios = mis_ratio_table_row(ratios, group);
        for (size_t n = 0; n < ratios->node_count; n++) {
            log_floors[n] = group == 0 ? log_ratios[n] : fmin(log_floors[n], log_ratios[n]);
        }
    }
    if (mis_design_is_over(ratios->design, MIS_OVER_DRAWN) && ratios->r != NULL) {
        raise_floors(l, log_probability, log_floors);
    }
    for (size_t group = 0; group < all->count; group++) {
        const double *log_ratios = mis_ratio_table_row(ratios, group);
        for (size_t n = 0; n < ratios->node_count; n++) {
            const double log_phi = fmax(log_ratios[n] - log_total, log_floors[n]);
            ratios->log_drawn[n] = ratios->log_mass[n] + log_ratios[n];
            ratios->log_term[n] =
                log_ratios[n] > -INFINITY ? ratios->log_f[n] - log_phi : -INFINITY;
        }
        add_nodes(l, log((double)all->copies[group]), true);
    }
}

static mis_status fill_tails(level_algebra *l, double log_probability, mis_error *error)
{
    mis_ratio_table *ratios = &l->ratios;
    const mis_design *design = ratios->design;
    l->log_distance = MIS_NEW(&ratios->arena, double, ratios->node_count);
    double *log_floors = MIS_NEW(&ratios->arena, double, ratios->node_count);
    if (ratios->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_walk_size walk = mis_walk_measure(design, true);
    const bool walkable = design->kind == MIS_DESIGN_FORMULA ||
                          walk.members <= 3 * (double)design->all.total ||
                          mis_ratio_table_work(design, &walk, ratios->node_count) <= MOST_WORK;
    const double values =
        (walkable ? walk.weighings : (double)design->all.count) * (double)ratios->node_count;
    const double log_least =
        ratios->table->replicates != NULL ? LOG_LEAST_SAMPLED : LOG_LEAST[!l->ordered];
    l->tail_count = log_probability >= log_least ? 1 : TAIL_COUNT;
    mis_upper_quantile_start(&l->tails[ASKED], log_probability, values);
    mis_upper_quantile_start(&l->tails[LEAST], log_least, values);
    mis_upper_quantile_start(&l->tails[HALFWAY], log_least / 2, values);
    if (walkable) {
        return mis_walk(design, true, &l->base, error);
    }
    add_bounds(l, log_probability, log_floors);
    return MIS_OK;
}

/* Past the table's least probability, a level is taken to grow as p^(-1/r), the fastest that a
 * finite moment of order r allows. A tail that is light in the end may not be so yet, so a high
 * order counts only as far as the table's own last stretch bears it out. */
static mis_status extrapolate(mis_oracle *oracle, level_algebra *l, double *log_level,
                              mis_error *error)
{
    static const mis_condition ladder[] = {MIS_SECOND_CONVERGES, MIS_FOURTH_CONVERGES,
                                           MIS_HIGH_CONVERGES};
    const double log_least = l->tails[LEAST].log_probability;
    const double halfway = mis_upper_quantile_level(&l->tails[HALFWAY]);
    const double at_least = fmax(mis_upper_quantile_level(&l->tails[LEAST]), halfway);
    const double seen = (at_least - halfway) / (-log_least / 2);
    double slope = 1;
    mis_finding finite = {.truth = MIS_YES};
    for (size_t k = 0; k < MIS_COUNT(ladder) && finite.truth == MIS_YES; k++) {
        MIS_TRY(mis_oracle_require(oracle, l->ratios.design, ladder[k], &finite, error));
        if (finite.truth == MIS_YES) {
            slope = fmax(1.0 / mis_condition_power(ladder[k]), fmin(2 * seen, 0.25));
        }
    }
    *log_level = fmax(*log_level, at_least + slope * (log_least - l->tails[ASKED].log_probability));
    return MIS_OK;
}

static mis_status find_level(mis_oracle *oracle, level_algebra *l, mis_number centre,
                             double log_probability, mis_value *level, mis_error *error)
{
    const mis_ratio_table *ratios = &l->ratios;
    l->log_size = centre.sign != 0 ? centre.log_abs - ratios->log_unit : 0;
    l->centre = centre.sign;
    MIS_TRY(fill_tails(l, log_probability - log(MARGIN[!l->ordered]), error));
    double log_level = mis_upper_quantile_level(&l->tails[ASKED]);
    if (l->tail_count > 1) {
        MIS_TRY(extrapolate(oracle, l, &log_level, error));
    }
    const mis_number found = mis_number_scale(
        mis_number_from_log(log_level + l->log_size + ratios->log_unit), HEADROOM[!l->ordered]);

    /* The engine's terms have rounding errors too. */
    const mis_number cancelled =
        mis_number_scale(mis_number_from_log(ratios->log_unit), ratios->cancelled);
    const mis_number rounding = mis_number_scale(mis_number_add(mis_number_abs(centre), cancelled),
                                                 64 * (ratios->noise + ratios->table->psi_floor));
    *level = (mis_value){.status = MIS_FINITE, .number = mis_number_add(found, rounding)};
    return MIS_OK;
}

mis_status mis_oracle_level(mis_oracle *oracle, mis_scheme scheme, mis_number centre,
                            double log_probability, mis_value *level, mis_error *error)
{
    if (!(log_probability <= 0 && log_probability > -INFINITY)) {
        return MIS_FAIL(error, MIS_INVALID, "a level needs a probability above 0, and at most 1");
    }
    const mis_design *design = NULL;
    mis_ratio_table_options options = {0};
    const mis_table *table = NULL;
    const char *reason = NULL;
    MIS_TRY(mis_oracle_design(oracle, scheme, &design, error));
    MIS_TRY(mis_oracle_controls(oracle, design, &options.coefficients, &reason, error));
    if (reason == NULL) {
        uint32_t spare = 0;
        MIS_TRY(mis_oracle_spare_levels(oracle, design, &spare, error));
        const mis_table_request request = {2, 1 + spare, design->controlled};
        MIS_TRY(mis_design_table(oracle->survey, design, request, &table, &reason, error));
    }
    const mis_walk_size walk = mis_walk_measure(design, true);
    const double passes = mis_design_is_over(design, MIS_OVER_ALL) ? 1
                          : design->kind == MIS_DESIGN_FORMULA
                              ? walk.members
                              : fmin(walk.members, 3 * (double)design->all.total);
    const double work = table != NULL ? NODE_WORK * passes * (double)table->node_count : 0;
    if (work > MOST_LINEAR_WORK) {
        reason = mis_refusal(&oracle->arena, "the level", work, MOST_LINEAR_WORK);
    }
    if (table == NULL || work > MOST_LINEAR_WORK) {
        *level = mis_undecided(reason);
        return MIS_OK;
    }
    level_algebra l = {.base = {visit, NULL, false},
                       .ordered =
                           oracle->problem->dimension == 1 && oracle->problem->scope.whole == NULL};
    mis_status status = mis_ratio_table_create(table, design, &options, &l.ratios, error);
    if (status == MIS_OK) {
        status = find_level(oracle, &l, centre, log_probability, level, error);
    }
    mis_ratio_table_clear(&l.ratios);
    return status;
}

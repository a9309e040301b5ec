/* The moments of the self-normalised estimate in floating point, with their errors. */
#include "oracle/self_normalised/integral.h"
#include "oracle/self_normalised/methods.h"

enum {
    READ_BIAS,
    READ_VARIANCE,
    READ_FOURTH
};

/* Operations on one table, of about a nanosecond each, and laws of 11 kB each. */
static const double MOST_WORK = 6e9;
static const double MOST_LAWS = 2e4;

/* On one table, the range of t ends once it has taken this share of that work. No table after the
 * second is read if so much has been spent, or a tenth as much on a fourth moment. */
static const double RANGE_SHARE = 0.4;
static const double REFINING_WORK = 1e9;

/* What the series in the bins and the rule in log t leave, relative to each moment. */
static const double METHOD_ERROR = 2e-12;

/* With few samples the estimate is steep where two weights are equal, and a table that was not
 * made for that converges slowly. So the goals are looser than those of other variances. */
static const double GOAL_ON_A_LINE = 1e-9;
static const double GOAL_IN_SPACE = 1e-6;
static const double TOLERABLE = 1e-4;
static const double GOAL_OF_FOURTH = 1e-4;
static const double TOLERABLE_OF_FOURTH = 0.25; /* thresholds need only a bound */

/* The sums are taken again about the mean if its square is this many variances. */
static const double FAR_MEAN = 100;

/* The mesh does not answer for nodes that hold, all together, under this share of the goal of
 * every integral that it watches. What they add to a moment counts this many times as error. */
static const double UNWATCHED_SHARE = 0.01;
static const double UNWATCHED_MARGIN = 4;

/* A table's mean of g stands in for I if they differ by less than this share of the goal, beside
 * the mean of |g - I|. For sampled tables, by less than the second. */
static const double MEAN_ERROR_SHARE = 0.01;
static const double SAMPLED_MEAN_ERROR = 0.1;

/* What the first table that is read finds out for the others. */
typedef struct {
    bool known;
    mis_number shift; /* of the centre, from the limit */
    mis_number unwatched[MIS_MOST_ESTIMATES];
    double empty;
    bool sampled;  /* each level is then many tables */
    size_t tables; /* read so far */
    double work;
} first_reading;

typedef struct {
    mis_functional base;
    uint32_t order;
    const mis_value *offset;
    mis_number integral_error; /* of I */
    first_reading *first;
} ratio_functional;

/* One table. Deviations are from the centre, in the unit. */
typedef struct {
    const ratio_functional *functional;
    mis_arena arena;
    mis_ratio_table weights;
    mis_number *g; /* less I, at each node of the weights */
    mis_number limit;
    bool own_limit; /* it is the table's, and stands in for I */
    mis_number unit;
    double *deviations;
} reading;

static double goal_for(const mis_design *design)
{
    return design->problem->dimension == 1 ? GOAL_ON_A_LINE : GOAL_IN_SPACE;
}

/* log of the integral of target |g - I| at a node, and of the other two that the mesh watches. */
static void watched_masses(const reading *at, size_t n, double logs[3])
{
    const double log_f = at->weights.log_f[n] + mis_number_log(at->g[n]);
    for (size_t k = 0; k < 3; k++) {
        logs[k] = at->weights.log_mass[n] + (k > 0 ? (double)k * log_f : 0);
    }
}

/* The table's own mean of g under the target. About that, A has the mean 0 to the last digit, so
 * that a bias of order 1/n is not lost in the table's error. False if it is not I: a slow tail of
 * the target may lie where a proposal's logarithm has no digits left, and no sample ever falls. */
static bool find_table_mean(const reading *at, mis_number *mean)
{
    const mis_ratio_table *weights = &at->weights;
    double top = -INFINITY;
    double logs[3];
    for (size_t n = 0; n < weights->node_count; n++) {
        watched_masses(at, n, logs);
        top = fmax(top, logs[1]);
    }
    long double sum = 0;
    long double size = 0;
    long double mass = 0;
    for (size_t n = 0; n < weights->node_count && top > -INFINITY; n++) {
        watched_masses(at, n, logs);
        sum += at->g[n].sign * exp(logs[1] - top);
        size += exp(logs[1] - top);
        mass += exp(weights->log_mass[n] + weights->log_f[n]);
    }
    const bool agrees =
        fabsl(sum) <= size * (at->functional->first->sampled
                                  ? SAMPLED_MEAN_ERROR
                                  : MEAN_ERROR_SHARE * goal_for(at->functional->base.design));
    *mean = agrees && mass > 0 ? mis_number_scale(mis_number_from_log(top), (double)(sum / mass))
                               : (mis_number){0};
    return agrees;
}

/* About the largest share of a node in the second moment of one sample's part in the estimate. */
static mis_number choose_unit(const reading *at)
{
    double top = -INFINITY;
    for (size_t n = 0; n < at->weights.node_count; n++) {
        top = fmax(top, at->weights.log_mass[n] / 2 + fmin(at->weights.log_f[n], 0) +
                            mis_number_log(at->g[n]));
    }
    return mis_number_from_log(top > -INFINITY ? top + log((double)at->weights.node_count) / 2 : 0);
}

static void set_deviations(reading *at)
{
    const double centre =
        mis_number_ratio(mis_number_add(at->limit, at->functional->first->shift), at->unit);
    for (size_t n = 0; n < at->weights.node_count; n++) {
        at->deviations[n] =
            at->weights.log_f[n] > -INFINITY ? mis_number_ratio(at->g[n], at->unit) - centre : 0;
    }
}

static mis_status find_moments(reading *at, mis_ratio_moments *moments, mis_error *error)
{
    MIS_TRY(mis_ratio_moments_find(&at->weights, at->deviations, at->functional->order,
                                   RANGE_SHARE * MOST_WORK, moments, error));
    at->functional->first->work += moments->work;
    return MIS_OK;
}

/* The mean about the centre, and the second and fourth moments about the mean. */
static void centre_moments(const double *m, double central[MIS_MOST_ESTIMATES])
{
    const double square = m[1] * m[1];
    central[READ_BIAS] = m[1];
    central[READ_VARIANCE] = m[2] - square;
    central[READ_FOURTH] = m[4] - 4 * m[1] * m[3] + 6 * square * m[2] - 3 * square * square;
}

static mis_number in_unit(const reading *at, size_t item, double x)
{
    return mis_number_scale(mis_number_power(at->unit, item == READ_BIAS ? 1 : 2.0 * (double)item),
                            x);
}

/* Sets the deviation to 0 where the mesh had no reason to go on. Returns a bound on what those
 * nodes add to the moment of the highest order, for each sample. */
static double flatten_unwatched(reading *at)
{
    const size_t count = at->weights.node_count;
    double totals[3] = {-INFINITY, -INFINITY, -INFINITY};
    double logs[3];
    for (size_t n = 0; n < count; n++) {
        watched_masses(at, n, logs);
        for (size_t k = 0; k < 3; k++) {
            totals[k] = mis_log_add(totals[k], logs[k]);
        }
    }
    const double log_share =
        log(UNWATCHED_SHARE * goal_for(at->functional->base.design) / (double)count);
    double bound = 0;
    for (size_t n = 0; n < count; n++) {
        watched_masses(at, n, logs);
        if (logs[0] < totals[0] + log_share && logs[1] <= totals[1] + log_share &&
            logs[2] <= totals[2] + log_share) {
            bound += exp(logs[0] + at->functional->order * log(fabs(at->deviations[n])));
            at->deviations[n] = 0;
        }
    }
    return bound;
}

/* With few samples a moment may come from where the proposals are rare, g is large, and the target
 * is negligible. No table is made to reach there, and finer ones need not reach further. */
static mis_status measure_unwatched(reading *at, const mis_ratio_moments *moments, mis_error *error)
{
    const ratio_functional *functional = at->functional;
    const mis_design *design = functional->base.design;
    const double bound =
        flatten_unwatched(at) * (double)design->draws * (double)design->problem->blocks;
    if (bound <=
        UNWATCHED_SHARE * functional->base.goal * fabs(moments->powers[functional->order])) {
        return MIS_OK;
    }
    mis_ratio_moments without;
    MIS_TRY(find_moments(at, &without, error));
    double central[2][MIS_MOST_ESTIMATES];
    centre_moments(moments->powers, central[0]);
    centre_moments(without.powers, central[1]);
    for (size_t item = 0; item < MIS_MOST_ESTIMATES; item++) {
        functional->first->unwatched[item] =
            in_unit(at, item, UNWATCHED_MARGIN * fabs(central[0][item] - central[1][item]));
    }
    return MIS_OK;
}

static void report(const reading *at, const mis_ratio_moments *moments, mis_estimates *estimates)
{
    const ratio_functional *functional = at->functional;
    const mis_design *design = functional->base.design;
    const double samples = (double)design->draws * (double)design->problem->blocks;
    const double *m = moments->powers;
    const double *cut = moments->truncated;
    double central[MIS_MOST_ESTIMATES];
    centre_moments(m, central);
    const double root = functional->order > 1 ? sqrt(fabs(m[2])) : 1 / sqrt(samples);
    const double noise = at->weights.noise + METHOD_ERROR;

    /* g - I is rounded at the size of the larger of itself and I, and so is its mean. */
    const double lost =
        at->weights.noise * (root + fabs(mis_number_ratio(at->limit, at->unit)) +
                             fabs(mis_number_ratio(functional->first->shift, at->unit)));
    const double scales[] = {fabs(m[1]) + root / sqrt(samples), fabs(central[1]), fabs(central[2])};
    const double rounding[] = {noise * scales[0] + at->weights.noise * root * sqrt(samples) + lost,
                               4 * noise * m[2] + lost * (lost + 2 * sqrt(scales[1])) +
                                   MIS_RATIO_NEGLIGIBLE * (double)at->weights.node_count * samples,
                               16 * noise * m[4] + lost * pow(lost + 2 * root, 3)};
    const double truncated[] = {cut[1], cut[2] + cut[1] * (2 * fabs(m[1]) + cut[1]),
                                2 * cut[4] + 16 * cut[1] * pow(fabs(m[4]), 0.75)};
    for (size_t item = 0; item < MIS_MOST_ESTIMATES; item++) {
        estimates->items[item] = (mis_estimate){
            .value = in_unit(at, item, central[item]),
            .scale = in_unit(at, item, scales[item]),
            .rounding = in_unit(at, item, rounding[item]),
            .shared_error = mis_number_add(
                functional->first->unwatched[item],
                in_unit(at, item, truncated[item] + 4 * at->weights.floor * scales[item]))};
    }
    mis_estimate *bias = &estimates->items[READ_BIAS];
    const mis_number moved = functional->offset != NULL
                                 ? mis_number_add(functional->first->shift, at->limit)
                                 : functional->first->shift;
    bias->value = mis_number_add(bias->value, moved);
    bias->scale = mis_number_add(bias->scale, mis_number_abs(moved));
    bias->shared_error = mis_number_add(
        bias->shared_error, mis_number_scale(mis_number_abs(moved), 4 * at->weights.floor));
    if (!at->own_limit) { /* the bias is then a difference from I as it was computed */
        bias->rounding = mis_number_add(bias->rounding, functional->integral_error);
    }
    estimates->cause = "much of the moment lies far out in the proposals' tails";
}

static mis_status read_weights(reading *at, const mis_number *g, mis_estimates *estimates,
                               mis_error *error)
{
    const ratio_functional *functional = at->functional;
    first_reading *first = functional->first;
    if (!(at->weights.noise < TOLERABLE)) {
        estimates->refusal = "rounding leaves the weights too few digits";
        return MIS_OK;
    }
    at->g = MIS_NEW(&at->arena, mis_number, at->weights.node_count);
    at->deviations = MIS_NEW(&at->arena, double, at->weights.node_count);
    if (at->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t n = 0; n < at->weights.node_count; n++) {
        at->g[n] = g[at->weights.nodes[n]];
    }
    at->limit = functional->offset != NULL ? functional->offset->number : (mis_number){0};
    at->own_limit = functional->offset == NULL && find_table_mean(at, &at->limit);
    at->unit = choose_unit(at);
    set_deviations(at);
    mis_ratio_moments moments;
    MIS_TRY(find_moments(at, &moments, error));
    first->empty = moments.empty;
    if (moments.filled == 0) {
        estimates->refusal = MIS_NO_WEIGHT_REASON;
        return MIS_OK;
    }
    const double mean = moments.powers[1];
    if (!first->known && functional->order > 1 &&
        mean * mean > FAR_MEAN * (moments.powers[2] - mean * mean)) {
        first->shift = mis_number_scale(at->unit, mean);
        set_deviations(at);
        MIS_TRY(find_moments(at, &moments, error));
    }
    MIS_TRY(first->known ? MIS_OK : measure_unwatched(at, &moments, error));
    first->known = true;
    report(at, &moments, estimates);
    return MIS_OK;
}

static mis_status read_table(const mis_functional *base, const mis_table *table,
                             mis_estimates *estimates, mis_error *error)
{
    const double work = mis_ratio_run_work(base->design, table->node_count);
    if (!(work <= base->most_work)) {
        estimates->refusal =
            mis_refusal(base->arena, "going through the index patterns", work, base->most_work);
        return MIS_OK;
    }
    reading at = {.functional = (const ratio_functional *)base};
    first_reading *first = at.functional->first;
    if (!first->sampled && first->tables++ >= 2 &&
        first->work > REFINING_WORK / (at.functional->order > 2 ? 10 : 1)) {
        estimates->refusal = "finer tables would take too long";
        return MIS_OK;
    }
    const mis_table *of_target = NULL;
    const mis_number *g = NULL;
    mis_status status = mis_table_separate(&at.arena, table, &of_target, &g, error);
    if (status == MIS_OK) {
        status =
            mis_ratio_table_create(of_target, base->design,
                                   &(mis_ratio_table_options){.bounded = true}, &at.weights, error);
    }
    status = status == MIS_OK ? read_weights(&at, g, estimates, error) : status;
    mis_ratio_table_clear(&at.weights);
    mis_arena_clear(&at.arena);
    return status;
}

mis_status mis_ratio_by_tables(mis_oracle *oracle, const mis_design *design, uint32_t order,
                               const mis_value *offset, mis_ratio_values *values, mis_error *error)
{
    first_reading first = {.empty = NAN};
    MIS_TRY(mis_survey_is_sampled(oracle->survey, &first.sampled, error));
    mis_value integral;
    MIS_TRY(mis_oracle_integral(oracle, &integral, error));
    ratio_functional functional = {
        mis_functional_precise(read_table, design, &oracle->arena, MOST_WORK), order, offset,
        integral.error, &first};
    functional.base.count = order / 2 + 1;
    functional.base.whole = true;
    functional.base.rough = true;
    functional.base.goal = order > 2 ? GOAL_OF_FOURTH : goal_for(design);
    functional.base.tolerable = order > 2 ? TOLERABLE_OF_FOURTH : TOLERABLE;
    mis_value found[MIS_MOST_ESTIMATES] = {0};
    const mis_walk_size size = mis_walk_measure(design, false);
    const double least_work = mis_ratio_run_work(design, 1);
    if (size.laws > MOST_LAWS || !(least_work <= MOST_WORK)) {
        found[0] = found[1] = found[2] =
            mis_undecided("out of reach: the scheme has too many index patterns");
    } else {
        MIS_TRY(mis_refine(oracle->survey, &functional.base, found, error));
    }
    *values =
        (mis_ratio_values){found[READ_BIAS], found[READ_VARIANCE], found[READ_FOURTH], first.empty};
    return MIS_OK;
}

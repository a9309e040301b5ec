/* A bounded transform that suits a scheme. Any centre and scale make a valid check, so a few
 * weighings, spaced evenly by their probability, stand for them all. */
#include "oracle/numeric/ratio_table.h"
#include "oracle/state.h"

#include <stdlib.h>

static const double MOST_WEIGHINGS = 16;
static const double MOST_POINTS = 2e5;

/* Beyond this many steps, the walk gives way to that of N3. */
static const double MOST_STEPS = 1e7;
static const double NEGLIGIBLE_MASS = 1e-9;

typedef struct {
    mis_number value;
    double mass;
} point;

typedef struct {
    mis_algebra base;
    mis_ratio_table ratios;
    size_t quota;
    double passed; /* the probability of the weighings so far, in quotas */
    point *points;
    size_t count;
} collector;

static void collect(mis_algebra *algebra, const mis_weighing *weighing)
{
    collector *c = (collector *)algebra;
    const mis_ratio_table *ratios = &c->ratios;
    const double before = c->passed;
    c->passed += exp(weighing->log_terms) * (double)c->quota / (double)ratios->design->draws;
    const double hits = round(c->passed) - round(before);
    if (hits == 0) {
        return;
    }
    mis_ratio_table_weigh(&c->ratios, weighing);
    for (size_t n = 0; n < ratios->node_count; n++) {
        const double mass = hits * exp(ratios->log_drawn[n]);
        if (mass > NEGLIGIBLE_MASS) {
            const mis_number size = mis_number_from_log(ratios->log_term[n] + ratios->log_unit);
            c->points[c->count++] =
                (point){ratios->sign[n] < 0 ? mis_number_negate(size) : size, mass};
        }
    }
}

static int compare_points(const void *a, const void *b)
{
    const mis_number x = ((const point *)a)->value;
    const mis_number y = ((const point *)b)->value;
    return x.sign == 0 && y.sign == 0 ? 0 : mis_number_compare(x, y);
}

/* Of points that are in order. */
static mis_number quantile(const point *points, size_t count, double probability)
{
    double left = 0;
    for (size_t k = 0; k < count; k++) {
        left += probability * points[k].mass;
    }
    for (size_t k = 0; k < count; k++) {
        left -= points[k].mass;
        if (left <= 0) {
            return points[k].value;
        }
    }
    return (mis_number){0};
}

/* Where terms span hundreds of e-folds, the 90% quantile is so small that tanh becomes a jump
 * which no table resolves. A share of a higher quantile, of the terms that differ, prevents that.
 */
static mis_transform choose(point *points, size_t count, double log_unit)
{
    qsort(points, count, sizeof *points, compare_points);
    const mis_number centre = quantile(points, count, 0.5);
    for (size_t k = 0; k < count; k++) {
        points[k].value = mis_number_abs(mis_number_subtract(points[k].value, centre));
    }
    qsort(points, count, sizeof *points, compare_points);
    size_t equal = 0;
    while (equal < count && points[equal].value.sign == 0) {
        equal++;
    }
    mis_number scale = mis_number_scale(quantile(points, count, 0.9), 2);
    scale = mis_number_max(scale, mis_number_scale(mis_number_abs(centre), 1e-6));
    scale = mis_number_max(scale,
                           mis_number_scale(quantile(points + equal, count - equal, 0.98), 1e-2));
    return (mis_transform){true, centre, scale.sign > 0 ? scale : mis_number_from_log(log_unit)};
}

static mis_status read_transform(const mis_table *table, const mis_design *design,
                                 const mis_number *coefficients, mis_transform *transform,
                                 mis_error *error)
{
    const mis_ratio_table_options options = {.negligible = NEGLIGIBLE_MASS,
                                             .coefficients = coefficients};
    collector c = {.base = {collect, NULL, false}};
    mis_status status = mis_ratio_table_create(table, design, &options, &c.ratios, error);
    if (status == MIS_OK) {
        c.quota = (size_t)fmin(ceil(MOST_POINTS / (double)c.ratios.node_count), MOST_WEIGHINGS);
        c.points = MIS_NEW(&c.ratios.arena, point, c.quota * c.ratios.node_count);
        status = c.points == NULL ? MIS_FAIL_MEMORY(error) : mis_walk(design, true, &c.base, error);
    }
    if (status == MIS_OK) {
        *transform = choose(c.points, c.count, c.ratios.log_unit);
    }
    mis_ratio_table_clear(&c.ratios);
    return status;
}

mis_status mis_oracle_transform(mis_oracle *oracle, mis_scheme scheme, mis_transform *transform,
                                mis_error *error)
{
    const mis_design *design = NULL;
    const mis_number *coefficients = NULL;
    const mis_table *table = NULL;
    const char *reason = NULL;
    *transform = (mis_transform){0};
    MIS_TRY(mis_oracle_design(oracle, scheme, &design, error));
    MIS_TRY(mis_oracle_controls(oracle, design, &coefficients, &reason, error));
    if (reason == NULL) {
        MIS_TRY(mis_design_table(oracle->survey, design,
                                 (mis_table_request){2, 0, design->controlled}, &table, &reason,
                                 error));
    }
    mis_design simpler;
    if (!(mis_walk_measure(design, true).steps <= MOST_STEPS)) {
        static const mis_scheme_descriptor mixed = {.selection = MIS_SELECT_EACH,
                                                    .weighting = MIS_WEIGH_W5};
        MIS_TRY(mis_design_create(&oracle->arena, oracle->problem,
                                  mis_survey_groups(oracle->survey), &mixed, &simpler, error));
        design = &simpler;
    }
    return table == NULL ? MIS_OK : read_transform(table, design, coefficients, transform, error);
}

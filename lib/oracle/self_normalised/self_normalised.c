#include "oracle/self_normalised/self_normalised.h"

#include "base/basis.h"
#include "oracle/self_normalised/methods.h"

/* The largest relative error of the mean weight for which a limit is given. */
static const double WORST_LIMIT = 1e-5;

struct mis_self_record {
    mis_self_normalised values;
    bool consistent;  /* the limit is I */
    mis_value offset; /* otherwise the limit less I */
    bool has_fourth;
    mis_value fourth;
};

/* The oracle of another estimator for the same problem, which this one owns. */
static mis_status sibling(mis_oracle *oracle, mis_estimator estimator, mis_oracle **other,
                          mis_error *error)
{
    if (estimator != oracle->estimator && oracle->siblings[estimator] == NULL) {
        MIS_TRY(mis_oracle_create(oracle->problem, oracle->g, estimator,
                                  &oracle->siblings[estimator], error));
        oracle->siblings[estimator]->method = oracle->method;
    }
    *other = estimator == oracle->estimator ? oracle : oracle->siblings[estimator];
    return MIS_OK;
}

static mis_value sum_of(mis_oracle *oracle, const mis_value *x, const mis_value *y, int32_t sign)
{
    if (x->status != MIS_FINITE || y->status != MIS_FINITE) {
        return mis_undecided((x->status != MIS_FINITE ? x : y)->reason);
    }
    mis_value sum = {.status = MIS_FINITE,
                     .number = mis_number_add(x->number, mis_number_scale(y->number, sign)),
                     .error = mis_number_add(x->error, y->error)};
    mis_value_inherit(&oracle->arena, x, &sum);
    mis_value_inherit(&oracle->arena, y, &sum);
    return sum;
}

static mis_status mean_of(mis_oracle *oracle, mis_estimator estimator, mis_scheme scheme,
                          mis_value parts[2], mis_error *error)
{
    mis_oracle *other = NULL;
    mis_exact exact;
    MIS_TRY(sibling(oracle, estimator, &other, error));
    MIS_TRY(mis_oracle_solve(other, scheme, &exact, error));
    parts[1] = exact.bias;
    return mis_oracle_integral(other, &parts[0], error);
}

/* (parts[0] + parts[1]) parts[4]/(parts[2] + parts[3]), if all five are fractions. */
static bool limit_in_fractions(mis_oracle *oracle, const mis_value *parts, mis_value *limit)
{
    mpq_ptr x = mis_arena_fractions(&oracle->arena, 5);
    for (size_t k = 0; k < 5; k++) {
        if (x == NULL || parts[k].rational == NULL ||
            mpq_set_str(x + k, parts[k].rational, 10) != 0) {
            return false;
        }
    }
    mpq_add(x, x, x + 1);
    mpq_mul(x, x, x + 4);
    mpq_add(x + 2, x + 2, x + 3);
    if (mpq_sgn(x + 2) == 0) {
        return false;
    }
    mpq_div(x, x, x + 2);
    *limit = mis_oracle_fraction(oracle, x);
    return true;
}

/* By the law of large numbers the estimate tends to E A/E B. Those are the means of the estimators
 * of I, times the Z that it divides by, and of Z. */
static mis_status find_limit(mis_oracle *oracle, mis_scheme scheme, mis_value *limit,
                             mis_error *error)
{
    mis_value parts[5];
    MIS_TRY(mean_of(oracle, MIS_ESTIMATOR_I, scheme, parts, error));
    MIS_TRY(mean_of(oracle, MIS_ESTIMATOR_Z, scheme, parts + 2, error));
    MIS_TRY(mis_oracle_normaliser(oracle, parts + 4, error));
    if (limit_in_fractions(oracle, parts, limit)) {
        return MIS_OK;
    }
    const mis_value above = sum_of(oracle, parts, parts + 1, 1);
    const mis_value below = sum_of(oracle, parts + 2, parts + 3, 1);
    if (above.status != MIS_FINITE || below.status != MIS_FINITE) {
        *limit = above.status != MIS_FINITE ? above : below;
        return MIS_OK;
    }
    const double relative = below.number.sign > 0
                                ? mis_number_ratio(below.error, below.number) +
                                      mis_number_ratio(parts[4].error, parts[4].number)
                                : INFINITY;
    if (!(relative < WORST_LIMIT)) {
        *limit = mis_undecided("the proposals cover too little of the target, or none of it");
        return MIS_OK;
    }
    const mis_number factor = mis_number_divide(parts[4].number, below.number);
    const mis_number ratio = mis_number_multiply(above.number, factor);
    *limit =
        (mis_value){.status = MIS_FINITE,
                    .number = ratio,
                    .error = mis_number_add(mis_number_multiply(above.error, factor),
                                            mis_number_scale(mis_number_abs(ratio), relative))};
    mis_value_inherit(&oracle->arena, &above, limit);
    mis_value_inherit(&oracle->arena, &below, limit);
    return MIS_OK;
}

/* The moments up to the order, where they are finite. */
static mis_status use_tables(mis_oracle *oracle, const mis_scheme_record *record,
                             const mis_self_record *self, uint32_t order, mis_ratio_values *values,
                             mis_finding *finite, mis_error *error)
{
    static const mis_value no_offset = {.status = MIS_FINITE};
    const mis_value *offset = self->consistent                    ? NULL
                              : self->offset.status == MIS_FINITE ? &self->offset
                                                                  : &no_offset;
    MIS_TRY(mis_ratio_is_finite(oracle, record, order, finite, error));
    if (finite->truth != MIS_YES) {
        return MIS_OK;
    }
    MIS_TRY(mis_ratio_by_tables(oracle, &record->design, order, offset, values, error));
    MIS_TRY(mis_oracle_qualify(oracle, *finite, &values->bias, error));
    MIS_TRY(mis_oracle_qualify(oracle, *finite, &values->variance, error));
    return mis_oracle_qualify(oracle, *finite, &values->fourth, error);
}

static mis_status find_moments(mis_oracle *oracle, const mis_scheme_record *record,
                               mis_self_record *self, mis_error *error)
{
    mis_ratio_values values = {.empty = NAN};
    bool found = false;
    mis_finding finite = {.truth = MIS_YES};
    MIS_TRY(mis_ratio_by_fractions(oracle, &record->design, &values, &found, error));
    MIS_TRY(found ? MIS_OK : use_tables(oracle, record, self, 2, &values, &finite, error));
    if (!found && values.variance.status != MIS_FINITE) { /* the mean may yet be had */
        const mis_value variance =
            finite.truth == MIS_YES ? values.variance : mis_oracle_unbounded(oracle, finite);
        MIS_TRY(use_tables(oracle, record, self, 1, &values, &finite, error));
        values.variance = variance;
    }
    if (finite.truth != MIS_YES) {
        values.bias = mis_undecided(
            finite.truth == MIS_NO
                ? mis_arena_format(&oracle->arena, "the estimate has no mean: %s", finite.reason)
                : finite.reason);
    }
    self->values.bias = values.bias;
    self->values.variance = values.variance;
    self->values.empty = values.empty;
    return MIS_OK;
}

static mis_status solve(mis_oracle *oracle, mis_scheme scheme, const mis_scheme_record *record,
                        mis_self_record *self, mis_error *error)
{
    const mis_design *design = &record->design;
    const char *obstacle = NULL;
    MIS_TRY(mis_oracle_common_obstacle(oracle, design, &obstacle, error));
    if (obstacle == NULL && design->conditional) {
        obstacle = mis_arena_format(&oracle->arena, "%s has no estimator behind it", design->name);
    }
    const mis_value unknown = mis_undecided(obstacle);
    self->values = (mis_self_normalised){unknown, unknown, unknown, NAN};
    if (obstacle != NULL) {
        return MIS_OK;
    }
    mis_value integral;
    MIS_TRY(mis_oracle_obstacle(oracle, design, &obstacle, error));
    MIS_TRY(mis_oracle_integral(oracle, &integral, error));
    self->consistent = obstacle == NULL;
    self->values.limit = integral;
    MIS_TRY(self->consistent ? MIS_OK : find_limit(oracle, scheme, &self->values.limit, error));
    self->offset = sum_of(oracle, &self->values.limit, &integral, -1);
    if (design->controlled) {
        self->values.bias = self->values.variance = mis_undecided(
            "with control variates the estimate is no weighted mean of g, and its true moments are "
            "not known");
        return MIS_OK;
    }
    return find_moments(oracle, record, self, error);
}

static mis_status recall_or_solve(mis_oracle **oracle, mis_scheme scheme,
                                  mis_scheme_record **record, mis_error *error)
{
    MIS_TRY(sibling(*oracle, MIS_ESTIMATOR_SELF, oracle, error));
    MIS_TRY(mis_oracle_record(*oracle, scheme, record, error));
    if ((*record)->self_normalised == NULL) {
        mis_self_record *self = MIS_NEW(&(*oracle)->arena, mis_self_record, 1);
        if (self == NULL) {
            return MIS_FAIL_MEMORY(error);
        }
        const mis_call call = mis_call_begin();
        MIS_TRY(
            mis_oracle_answer(*oracle, call, solve(*oracle, scheme, *record, self, error), error));
        (*record)->self_normalised = self;
    }
    return MIS_OK;
}

mis_status mis_oracle_self_normalised(mis_oracle *oracle, mis_scheme scheme,
                                      mis_self_normalised *values, mis_error *error)
{
    mis_scheme_record *record = NULL;
    MIS_TRY(recall_or_solve(&oracle, scheme, &record, error));
    *values = record->self_normalised->values;
    return MIS_OK;
}

mis_status mis_oracle_self_moments(mis_oracle *oracle, mis_scheme scheme, mis_moments *moments,
                                   mis_error *error)
{
    mis_scheme_record *record = NULL;
    MIS_TRY(recall_or_solve(&oracle, scheme, &record, error));
    mis_self_record *self = record->self_normalised;
    if (!self->has_fourth && self->values.variance.status == MIS_FINITE) {
        mis_ratio_values values;
        mis_finding finite;
        MIS_TRY(use_tables(oracle, record, self, 4, &values, &finite, error));
        self->fourth =
            finite.truth == MIS_YES ? values.fourth : mis_oracle_unbounded(oracle, finite);
        self->has_fourth = true;
    }
    mis_value integral;
    MIS_TRY(mis_oracle_integral(oracle, &integral, error));
    *moments =
        (mis_moments){sum_of(oracle, &self->values.bias, &integral, 1), self->values.variance,
                      self->has_fourth ? self->fourth : self->values.variance};
    return MIS_OK;
}

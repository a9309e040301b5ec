#include "density/family.h"

#include "density/families/families.h"

#include <math.h>
#include <strings.h>

static const mis_family *const registry[] = {
    &mis_family_normal,      &mis_family_student_t,    &mis_family_cauchy,
    &mis_family_laplace,     &mis_family_logistic,     &mis_family_gen_normal,
    &mis_family_uniform,     &mis_family_exponential,  &mis_family_gamma,
    &mis_family_beta,        &mis_family_lognormal,    &mis_family_pareto,
    &mis_family_piecewise,   &mis_family_multi_normal, &mis_family_multi_student_t,
    &mis_family_bernoulli,   &mis_family_binomial,     &mis_family_poisson,
    &mis_family_categorical,
};

size_t mis_family_count(void)
{
    return MIS_COUNT(registry);
}

const mis_family *mis_family_at(size_t index)
{
    return registry[index];
}

const mis_family *mis_family_find(const char *name)
{
    for (size_t k = 0; k < MIS_COUNT(registry); k++) {
        if (strcasecmp(name, registry[k]->name) == 0) {
            return registry[k];
        }
    }
    return NULL;
}

static mis_status check_value(const char *name, mis_range range, double value, mis_error *error)
{
    if (!isfinite(value)) {
        return MIS_FAIL(error, MIS_INVALID, "%s must be finite, but is %g", name, value);
    }
    if (range == MIS_RANGE_PROBABILITY && !(value >= 0 && value <= 1)) {
        return MIS_FAIL(error, MIS_INVALID, "%s must be from 0 to 1, but is %g", name, value);
    }
    if (range == MIS_RANGE_COUNT && !(value >= 0 && value == floor(value))) {
        return MIS_FAIL(error, MIS_INVALID, "%s must be a whole number from 0, but is %.15g", name,
                        value);
    }
    if ((range == MIS_RANGE_POSITIVE || range == MIS_RANGE_SHAPE) &&
        !(value > 0 && isnormal(value))) {
        return MIS_FAIL(error, MIS_INVALID, "%s must be positive, but is %g", name, value);
    }
    if (range == MIS_RANGE_SHAPE && (value < MIS_LEAST_SHAPE || value > MIS_GREATEST_SHAPE)) {
        return MIS_FAIL(error, MIS_LIMIT, "%s is %g, outside the limits of %g and %g", name, value,
                        MIS_LEAST_SHAPE, MIS_GREATEST_SHAPE);
    }
    return MIS_OK;
}

static mis_status check_arguments(const mis_family *family, const mis_argument *arguments,
                                  size_t count, mis_error *error)
{
    static const char *const ranks[] = {"a number", "a list such as [0, 1]",
                                        "a matrix such as [[1, 0], [0, 1]]"};
    if (count != family->argument_count) {
        return MIS_FAIL(error, MIS_INVALID, "it takes %zu argument%s, but has %zu",
                        family->argument_count, family->argument_count == 1 ? "" : "s", count);
    }
    for (size_t k = 0; k < count; k++) {
        const mis_argument *argument = &arguments[k];
        const char *name = family->argument_names[k];
        if (argument->rank != family->ranks[k]) {
            return MIS_FAIL(error, MIS_INVALID, "%s must be %s", name, ranks[family->ranks[k]]);
        }
        const size_t size = argument->rank == 0   ? 1
                            : argument->rank == 1 ? argument->columns
                                                  : argument->rows * argument->columns;
        for (size_t j = 0; j < size; j++) {
            MIS_TRY(check_value(name, family->ranges[k], argument->items[j].value, error));
        }
    }
    return MIS_OK;
}

mis_status mis_family_create(mis_arena *arena, const mis_family *family,
                             const mis_argument *arguments, size_t count,
                             const mis_density **density, mis_error *error)
{
    mis_status status = check_arguments(family, arguments, count, error);
    if (status == MIS_OK) {
        status = family->create(arena, arguments, density, error);
    }
    if (status != MIS_OK) {
        mis_error_prefix(error, "%s: ", family->signature);
    }
    return status;
}

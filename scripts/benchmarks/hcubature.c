/* Johnson's hcubature on a logistic regression, for the six integrals that all the schemes need
 * with two proposals: a multivariate t with 4 degrees of freedom, and the prior. */
#include "bench.h"

#include <cubature.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    AXES = 3,
    ROWS = 30,
    INTEGRALS = 6
};

static const double PRIOR_SD = 2.5;
static const double DEGREES = 4;

/* As regressions.py writes it: the matrices are 3 by 3, by rows, whatever the dimension. */
typedef struct {
    unsigned dimension;
    double tolerance;
    double mode[AXES];
    double whitening[AXES][AXES]; /* x = mode + this z */
    double location[AXES];
    double precision[AXES][AXES]; /* of the t */
    double constant;              /* of the t */
    double rows[ROWS][AXES];      /* the likelihood is the product of 1/(1 + exp(row . x)) */
    double integrals[INTEGRALS];
} regression;

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Each axis is z = t/(1 - t^2), for t in (-1, 1). The whitening's determinant is left out. */
static int evaluate(unsigned dimension, const double *t, void *data, unsigned count, double *f)
{
    (void)count;
    const regression *model = data;
    double z[AXES] = {0};
    double jacobian = 1;
    for (unsigned k = 0; k < dimension; k++) {
        const double rest = 1 - t[k] * t[k];
        z[k] = t[k] / rest;
        jacobian *= (1 + t[k] * t[k]) / (rest * rest);
    }
    double x[AXES];
    double offset[AXES];
    for (size_t k = 0; k < AXES; k++) {
        x[k] = model->mode[k] + dot(model->whitening[k], z);
        offset[k] = x[k] - model->location[k];
    }
    double distance = 0;
    for (size_t k = 0; k < AXES; k++) {
        distance += offset[k] * dot(model->precision[k], offset);
    }
    double log_likelihood = 0;
    for (size_t k = 0; k < ROWS; k++) {
        log_likelihood -= log1p(exp(dot(model->rows[k], x)));
    }
    const double d = dimension;
    const double variance = PRIOR_SD * PRIOR_SD;
    const double prior = exp(-dot(x, x) / (2 * variance) - d / 2 * log(2 * M_PI * variance));
    const double student = model->constant * pow(1 + distance / DEGREES, -(DEGREES + d) / 2);
    const double psi = (student + prior) / 2;
    const double weight = x[1] * exp(log_likelihood); /* u over the prior */
    const double u = weight * prior * jacobian;
    f[0] = prior * exp(log_likelihood) * jacobian;
    f[1] = u;
    f[2] = u * weight * prior / student;
    f[3] = u * weight;
    f[4] = u * weight * prior / psi;
    f[5] = u * student / psi;
    return 0;
}

static double integrate(void *state)
{
    static const double lower[AXES] = {-1, -1, -1};
    static const double upper[AXES] = {1, 1, 1};
    regression *model = state;
    double errors[INTEGRALS];
    if (hcubature(INTEGRALS, evaluate, model, model->dimension, lower, upper, 0, 0,
                  model->tolerance, ERROR_INDIVIDUAL, model->integrals, errors) != 0) {
        bench_fail("hcubature failed");
    }
    return 1;
}

static char *const *read_numbers(char *const *words, size_t count, double *numbers)
{
    for (size_t k = 0; k < count; k++) {
        numbers[k] = strtod(words[k], NULL);
    }
    return words + count;
}

double bench_hcubature(char *const *arguments)
{
    regression model = {.dimension = (unsigned)strtoul(arguments[0], NULL, 10)};
    arguments = read_numbers(arguments + 1, 1, &model.tolerance);
    arguments = read_numbers(arguments, 1, &model.constant);
    arguments = read_numbers(arguments, AXES, model.mode);
    arguments = read_numbers(arguments, AXES, model.location);
    for (size_t k = 0; k < AXES; k++) {
        arguments = read_numbers(arguments, AXES, model.whitening[k]);
        arguments = read_numbers(arguments, AXES, model.precision[k]);
    }
    for (size_t k = 0; k < ROWS; k++) {
        arguments = read_numbers(arguments, AXES, model.rows[k]);
    }
    const double rate = bench_rate(integrate, &model);
    for (size_t k = 0; k < INTEGRALS; k++) {
        printf("%.17g ", model.integrals[k]);
    }
    return rate;
}

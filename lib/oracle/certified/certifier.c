#include "oracle/certified/state.h"

#include "base/context.h"
#include "oracle/certified/symbol/value.h"
#include "oracle/certified/variance/schemes.h"
#include "problem/domain.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SPARE_DIGITS = 2, /* beyond those that are asked for, so that the two ends agree to those */
    ZERO_DIGITS = 2,  /* of the ends of a ball that holds 0 */
    MOST_GUESSES = 4000
};

/* The other oracle's landmarks are good guesses at roots. Nothing rests on them. */
static mis_root_guesses guess_roots(mis_arena *arena, const mis_problem *problem, size_t g)
{
    mis_landmarks landmarks = {.arena = arena};
    mis_density_landmarks(problem->g[g].function, 0, &landmarks);
    if (problem->target != NULL) {
        mis_density_landmarks(problem->target, 0, &landmarks);
    }
    for (size_t k = 0; k < problem->proposal_count && landmarks.count < MOST_GUESSES; k++) {
        if (k == 0 || problem->proposals[k] != problem->proposals[k - 1]) {
            mis_density_landmarks(problem->proposals[k], 0, &landmarks);
        }
    }
    double *places = MIS_NEW(arena, double, landmarks.count + 1);
    size_t count = places != NULL; /* the origin is the first */
    for (size_t k = 0; places != NULL && k < landmarks.count && count < MOST_GUESSES; k++) {
        if (landmarks.items[k].kind != MIS_LANDMARK_PEAK) {
            places[count++] = landmarks.items[k].at;
        }
    }
    return (mis_root_guesses){count, places};
}

mis_status mis_certifier_create(const mis_problem *problem, size_t g, mis_estimator estimator,
                                size_t digits, mis_certifier **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result,
                       g < problem->g_count && digits >= 1 && digits <= MIS_MOST_CERTIFIED_DIGITS);
    mis_certifier *self = *result = calloc(1, sizeof *self);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_symbols_init(&self->table);
    self->translator = (mis_translator){.table = &self->table, .problem = problem};
    self->integrator.table = &self->table;
    self->estimator = estimator;
    self->digits = digits;
    self->bits = (slong)ceil((double)(digits + SPARE_DIGITS) * log2(10));
    self->read = mis_exact_case_read(&self->translator, g, estimator);
    self->refusal = self->translator.refusal;
    self->integrator.whole = mis_problem_has_whole_axes(problem);
    if (self->refusal == NULL && !self->integrator.whole) {
        self->integrator.guesses = guess_roots(&self->table.arena, problem, g);
    }
    return MIS_OK;
}

void mis_certifier_free(mis_certifier *certifier)
{
    if (certifier != NULL) {
        mis_ball_rules_clear(&certifier->integrator.rules);
        mis_symbols_clear(&certifier->table);
        free(certifier);
        flint_cleanup();
    }
}

/* Null if it is finite, or else why that is not proved. */
static const char *show_finite(mis_certifier *self, mis_symbol *constant, const char *what)
{
    const mis_integration outcome =
        mis_symbol_integrate(&self->integrator, constant, mis_first_accuracy(self->bits));
    return outcome.diverges ? mis_arena_format(&self->table.arena, "%s does not converge", what)
                            : outcome.refusal;
}

/* The mean and the variance of a replicate's estimate. */
static mis_total estimate_of(mis_certifier *self, const mis_scheme_descriptor *scheme)
{
    mis_symbols *table = &self->table;
    const mis_problem *problem = self->translator.problem;
    const mis_total total =
        (scheme->formula != NULL ? mis_total_of_formula
                                 : mis_total_of_mixtures)(&self->translator, &self->read, scheme);
    mis_symbol *unit =
        mis_symbol_scale(table, 1, mis_scheme_draws(problem, scheme), self->read.unit);
    mis_symbol *variance =
        mis_symbol_multiply(table, total.variance, mis_symbol_square(table, unit));
    return (mis_total){mis_symbol_multiply(table, total.mean, unit),
                       mis_symbol_scale(table, 1, problem->blocks, variance)};
}

/* A quantity, and a constant that must be finite for it to have a meaning. Once that is so, the
 * only integrals that can diverge are second moments, and the quantity is then infinite. */
typedef struct {
    mis_symbol *value;
    mis_symbol *premise;
} question;

static mis_status ask(mis_certifier *self, mis_quantity quantity, question *asked, mis_error *error)
{
    mis_symbols *table = &self->table;
    const mis_problem *problem = self->translator.problem;
    mis_symbol *total = mis_symbol_apply(table, MIS_SYMBOL_INTEGRAL, self->read.integrand);
    mis_symbol *integral = mis_symbol_multiply(table, total, self->read.unit);
    if (quantity.kind == MIS_QUANTITY_PLAIN && strlen(quantity.name) == 1 &&
        strchr("IZN", quantity.name[0]) != NULL) {
        asked->value = asked->premise =
            quantity.name[0] == 'I'   ? integral
            : quantity.name[0] == 'Z' ? self->read.normaliser
                                      : mis_symbol_integer(table, (int64_t)problem->proposal_count);
        return MIS_OK;
    }
    mis_scheme scheme;
    const mis_scheme_descriptor *descriptor = NULL;
    MIS_TRY(mis_problem_find_scheme(problem, quantity.name, &scheme, error));
    MIS_TRY(mis_problem_scheme(problem, scheme, &descriptor, error));
    const mis_total estimate = estimate_of(self, descriptor);
    mis_symbol *bias = mis_symbol_subtract(table, estimate.mean, integral);
    switch (quantity.kind) {
    case MIS_QUANTITY_PLAIN:
        *asked = (question){estimate.variance, estimate.mean};
        break;
    case MIS_QUANTITY_BIAS:
    case MIS_QUANTITY_MSE:
        asked->premise = mis_symbol_multiply(table, estimate.mean, integral);
        asked->value =
            quantity.kind == MIS_QUANTITY_BIAS
                ? bias
                : mis_symbol_add(table, estimate.variance, mis_symbol_square(table, bias));
        break;
    default:
        asked->value = asked->premise = mis_translator_refuse(
            &self->translator, "%s has no enclosure", mis_quantity_kind_name(quantity.kind));
    }
    return MIS_OK;
}

mis_status mis_certifier_find(mis_certifier *certifier, mis_quantity quantity, mis_symbol **found,
                              const char **reason, mis_error *error)
{
    mis_symbols *table = &certifier->table;
    question asked = {0};
    *found = NULL;
    *reason = certifier->translator.refusal = certifier->refusal;
    if (*reason == NULL) {
        MIS_TRY(ask(certifier, quantity, &asked, error));
        *reason = certifier->translator.refusal;
    }
    if (*reason == NULL) {
        *reason = show_finite(certifier, certifier->read.scales, "the integral of a proposal");
    }
    if (*reason == NULL) {
        *reason = show_finite(certifier, asked.premise, "the integral for Z or for the mean");
    }
    if (*reason == NULL) {
        const mis_integration outcome =
            mis_symbol_enclose(&certifier->integrator, asked.value, certifier->bits);
        *reason = outcome.refusal;
        *found = outcome.diverges  ? mis_symbol_atom(table, MIS_SYMBOL_INFINITY)
                 : *reason == NULL ? asked.value
                                   : NULL;
    }
    MIS_TRY(mis_cancel_check(error));
    return table->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* If the digits allow it, the ends are moved out to hold the value as a double has it too. */
static mis_certified enclosure_of(mis_certifier *self, const arb_t value, bool nonnegative)
{
    mis_arena *arena = &self->table.arena;
    mis_certified certified = {.value = mis_ball_value(value)};
    const bool zero = arb_contains_zero(value);
    const size_t digits = zero ? ZERO_DIGITS : self->digits + SPARE_DIGITS;
    const double error = zero ? 1 : mis_number_ratio(certified.value.error, certified.value.number);
    arb_t ball;
    mag_t margin;
    arb_init(ball);
    mag_init(margin);
    arb_set(ball, value);
    if (!arb_is_exact(value) && log10(fabs(error)) < -(double)self->digits - 1) {
        mag_set_d(arb_radref(ball), error);
        arf_get_mag(margin, arb_midref(value));
        mag_mul(margin, margin, arb_radref(ball));
        mag_max(arb_radref(ball), margin, arb_radref(value));
    }
    certified.lower = zero && nonnegative ? "0" : mis_ball_decimal(arena, ball, false, digits);
    certified.upper = mis_ball_decimal(arena, ball, true, digits);
    arb_clear(ball);
    mag_clear(margin);
    return certified;
}

mis_status mis_certifier_enclose(mis_certifier *certifier, mis_quantity quantity,
                                 mis_certified *certified, mis_error *error)
{
    mis_symbol *found = NULL;
    *certified = (mis_certified){0};
    MIS_TRY(mis_certifier_find(certifier, quantity, &found, &certified->value.reason, error));
    if (found != NULL && found->kind == MIS_SYMBOL_INFINITY) {
        *certified = (mis_certified){
            {MIS_INFINITE, {INFINITY, 1}, .reason = "the second moment of a term diverges"},
            "inf",
            "inf"};
    } else if (found != NULL) {
        const bool may_be_negative =
            quantity.kind == MIS_QUANTITY_BIAS || strcmp(quantity.name, "I") == 0;
        *certified = enclosure_of(certifier, found->value, !may_be_negative);
    }
    return certifier->table.arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_certifier_enclose_fraction(mis_certifier *certifier, const mis_value *value,
                                          mis_certified *certified, mis_error *error)
{
    fmpq_t fraction;
    arb_t ball;
    fmpq_init(fraction);
    arb_init(ball);
    const bool read = value->rational != NULL && fmpq_set_str(fraction, value->rational, 10) == 0 &&
                      !fmpz_is_zero(fmpq_denref(fraction));
    if (read) {
        arb_set_fmpq(ball, fraction, mis_working_precision(certifier->bits));
        *certified = enclosure_of(certifier, ball, false);
        certified->value = *value;
    }
    fmpq_clear(fraction);
    arb_clear(ball);
    MIS_REQUIRE(error, read);
    return certifier->table.arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

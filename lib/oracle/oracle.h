/* What the rest of the library asks of the oracle, beyond the public questions. A term is u/phi in
 * the estimator's own units, and a replicate's estimate is the mean of its blocks * N terms. */
#ifndef MIS_ORACLE_ORACLE_H
#define MIS_ORACLE_ORACLE_H

#include <mislab/oracle.h>

#include "base/number.h"
#include "problem/problem.h"

/* Whether every proposal is positive wherever u is not zero, as the theorems assume. */
mis_status mis_oracle_gapless(mis_oracle *oracle, mis_truth *gapless, const char **reason,
                              mis_error *error);

/* Roughly the operations that a scheme's index patterns take, and 0 if they are only linear in N.
 */
double mis_oracle_pattern_work(const mis_oracle *oracle, mis_scheme scheme);

/* Whether mis_oracle_solve takes no more than a moment for this scheme. */
bool mis_oracle_is_cheap(const mis_oracle *oracle, mis_scheme scheme);

typedef enum {
    MIS_METHOD_AUTOMATIC = 0, /* fractions where they serve, and otherwise the quicker of these: */
    MIS_METHOD_ENUMERATION,
    MIS_METHOD_POLYNOMIAL /* where there is such a form; anything else is enumerated */
} mis_oracle_method;

/* Forces a floating-point method on later variances, for tests and benchmarks. A forced
 * enumeration may take a hundred times the usual limit on work. */
void mis_oracle_force(mis_oracle *oracle, mis_oracle_method method);

/* The value of one of a claim's quantities. */
mis_status mis_oracle_quantity(mis_oracle *oracle, mis_quantity quantity, mis_value *value,
                               mis_error *error);

/* For a caller that has changed the shares of the problem's own schemes, or the members of its
 * subsets. The tables are kept. */
void mis_oracle_forget_schemes(mis_oracle *oracle);

/* The variance plus the squared bias; for the self-normalised estimator, the true ones. */
mis_status mis_oracle_mse(mis_oracle *oracle, mis_scheme scheme, mis_value *mse, mis_error *error);

/* A replicate's expected cost, at the problem's prices. It needs no table. */
mis_status mis_oracle_cost(mis_oracle *oracle, mis_scheme scheme, mis_value *cost,
                           mis_error *error);

/* Whether it has given up on some integral, which takes a hundred times its usual work. That
 * happens just short of where a variance becomes infinite. */
bool mis_oracle_is_strained(const mis_oracle *oracle);

/* Decides a claim; its quantities are I, Z, N, and those of the schemes under this estimator. */
mis_status mis_oracle_decide(mis_oracle *oracle, const mis_claim *claim, mis_claim_outcome *outcome,
                             mis_error *error);

/* For `optimal`: N coefficients b, in the estimator's units. A term is
 * (u - sum b_k q_k)/psi + sum b_k. Null, with a reason, if they cannot be had. */
mis_status mis_oracle_coefficients(mis_oracle *oracle, const mis_number **coefficients,
                                   const char **reason, mis_error *error);

/* f(t) = tanh((t - centre)/scale) if bounded, and t itself if not. */
typedef struct {
    bool bounded;
    mis_number centre;
    mis_number scale;
} mis_transform;

/* Of the mean of f(term) over one replicate. Where only an upper bound on the fourth moment is in
 * reach, its number and its error are each half of the bound, and its reason says so. */
typedef struct {
    mis_value mean;
    mis_value variance;
    mis_value fourth; /* about the mean */
} mis_moments;

mis_status mis_oracle_moments(mis_oracle *oracle, mis_scheme scheme, const mis_transform *transform,
                              mis_moments *moments, mis_error *error);

/* A bounded transform that suits the scheme: the centre is about the median of a term, and the
 * scale is about max(2 * the 90% quantile of |t - centre|, 1e-6 |centre|). Not bounded if the
 * oracle has no table. */
mis_status mis_oracle_transform(mis_oracle *oracle, mis_scheme scheme, mis_transform *transform,
                                mis_error *error);

/* A level b with P(|t - centre| > b) <= exp(log_probability), for a term picked at random from a
 * replicate. It errs upward, and exists even where the variance is infinite. */
mis_status mis_oracle_level(mis_oracle *oracle, mis_scheme scheme, mis_number centre,
                            double log_probability, mis_value *level, mis_error *error);

#endif

/* A scheme's variance and bias: in fractions if they serve, and otherwise from tables. */
#include "base/basis.h"
#include "oracle/fractions/fractions.h"
#include "oracle/laplace_transform/polynomial.h"
#include "oracle/state.h"

/* Operations that count as a moment. */
static const double CHEAP_WORK = 3e8;

static mis_status solve_in_fractions(mis_oracle *oracle, const mis_design *design, bool unbiased,
                                     mis_exact *exact, mis_error *error)
{
    const mis_grid *grid = mis_oracle_design_grid(oracle, design);
    if (grid == NULL) {
        return MIS_OK;
    }
    mpq_t bias;
    mpq_t variance;
    mpq_inits(bias, variance, NULL);
    bool found = false;
    const mis_status status =
        design->controlled ? mis_grid_optimal(grid, design, bias, variance, &found, error)
                           : mis_grid_solve(grid, design, unbiased, bias, variance, &found, error);
    if (found) {
        mpz_mul_ui(mpq_denref(variance), mpq_denref(variance), oracle->problem->blocks);
        mpq_canonicalize(variance);
        exact->variance = mis_oracle_fraction(oracle, variance);
        exact->bias = mis_oracle_fraction(oracle, bias);
    }
    mpq_clears(bias, variance, NULL);
    return status;
}

static mis_status solve_in_tables(mis_oracle *oracle, const mis_design *design, bool unbiased,
                                  mis_exact *exact, mis_error *error)
{
    if (unbiased) {
        exact->bias = (mis_value){.status = MIS_FINITE, .rational = "0"};
    } else {
        MIS_TRY(mis_oracle_bias(oracle, design, &exact->bias, error));
    }
    mis_finding finite;
    MIS_TRY(mis_oracle_require(oracle, design, MIS_SECOND_CONVERGES, &finite, error));
    if (finite.truth != MIS_YES) {
        exact->variance = mis_oracle_unbounded(oracle, finite);
        return MIS_OK;
    }
    MIS_TRY(mis_oracle_variance(oracle, design, unbiased, &exact->variance, error));
    exact->variance = mis_value_scaled(exact->variance, 1 / (double)oracle->problem->blocks);
    mis_value_rest_on(&oracle->arena, finite.evidence, &exact->variance);
    return MIS_OK;
}

/* If u has no integral, then by Cauchy-Schwarz neither has u^2/phi, for any phi that covers u. */
static mis_status explain(mis_oracle *oracle, const mis_design *design, const char *obstacle,
                          mis_exact *exact, mis_error *error)
{
    exact->variance = exact->bias = mis_undecided(obstacle);
    mis_value normaliser;
    mis_value integral;
    MIS_TRY(mis_oracle_normaliser(oracle, &normaliser, error));
    MIS_TRY(mis_oracle_integral(oracle, &integral, error));
    const bool defined = oracle->estimator == MIS_ESTIMATOR_Z ||
                         (oracle->estimator == MIS_ESTIMATOR_I && normaliser.status == MIS_FINITE);
    mis_finding covered = {.truth = MIS_UNKNOWN};
    if (defined && integral.status == MIS_INFINITE && obstacle == integral.reason) {
        MIS_TRY(mis_oracle_unbiased(oracle, design, &covered, error));
    }
    if (covered.truth == MIS_YES) {
        exact->variance = mis_infinite(obstacle);
    }
    return mis_oracle_qualify(oracle, covered, &exact->variance, error);
}

static mis_status solve(mis_oracle *oracle, const mis_design *design, mis_exact *exact,
                        mis_error *error)
{
    const mis_problem *problem = oracle->problem;
    exact->proposal_evaluations = design->kind == MIS_DESIGN_NONE
                                      ? NAN
                                      : design->proposal_evaluations * (double)problem->blocks;
    exact->approximate = oracle->estimator == MIS_ESTIMATOR_SELF;

    const char *obstacle = NULL;
    MIS_TRY(mis_oracle_obstacle(oracle, design, &obstacle, error));
    if (obstacle != NULL) {
        return explain(oracle, design, obstacle, exact, error);
    }
    mis_finding covered;
    MIS_TRY(mis_oracle_unbiased(oracle, design, &covered, error));
    const bool unbiased = covered.truth == MIS_YES;
    MIS_TRY(solve_in_fractions(oracle, design, unbiased, exact, error));
    if (exact->variance.status != MIS_FINITE) {
        MIS_TRY(solve_in_tables(oracle, design, unbiased, exact, error));
    }
    if (exact->approximate) {
        exact->bias = mis_undecided("the self-normalised estimator has a bias of order 1/N");
    }
    mis_value_remark(&oracle->arena, oracle->conflict, &exact->variance);
    if (problem->z_given && oracle->estimator == MIS_ESTIMATOR_I) {
        mis_value normaliser; /* it has a remark if the target contradicts it */
        MIS_TRY(mis_oracle_normaliser(oracle, &normaliser, error));
        mis_value_remark(&oracle->arena, normaliser.reason, &exact->variance);
    }
    if (problem->adaptive_count > 0 || exact->approximate) {
        mis_value_remark(&oracle->arena,
                         problem->adaptive_count > 0
                             ? "this is for one iteration, with the proposals as they start"
                             : "approximate: the variance is to first order in 1/N",
                         &exact->variance);
    }
    MIS_TRY(mis_oracle_qualify(oracle, covered, &exact->bias, error));
    mis_value_inherit(&oracle->arena, &exact->bias, &exact->variance);
    return mis_oracle_qualify(oracle, covered, &exact->variance, error);
}

static mis_status recall_or_solve(mis_oracle *oracle, mis_scheme scheme, mis_exact *exact,
                                  mis_error *error)
{
    mis_scheme_record *record = NULL;
    MIS_TRY(mis_oracle_record(oracle, scheme, &record, error));
    const mis_exact **kept = &record->exact;
    if (*kept == NULL) {
        mis_exact *found = MIS_NEW(&oracle->arena, mis_exact, 1);
        if (found == NULL) {
            return MIS_FAIL_MEMORY(error);
        }
        MIS_TRY(solve(oracle, &record->design, found, error));
        *kept = found;
    }
    *exact = **kept;
    return MIS_OK;
}

mis_status mis_oracle_solve(mis_oracle *oracle, mis_scheme scheme, mis_exact *exact,
                            mis_error *error)
{
    MIS_REQUIRE(error, oracle != NULL && exact != NULL);
    const mis_call call = mis_call_begin();
    return mis_oracle_answer(oracle, call, recall_or_solve(oracle, scheme, exact, error), error);
}

double mis_oracle_pattern_work(const mis_oracle *oracle, mis_scheme scheme)
{
    const size_t dimension = oracle->problem->dimension;
    const size_t usual_nodes = dimension == 1 ? 2000 : dimension == 2 ? 50000 : 1000000;
    mis_arena arena = {0};
    mis_design design;
    double work = INFINITY;
    const mis_scheme_descriptor *descriptor = NULL;
    if (mis_problem_scheme(oracle->problem, scheme, &descriptor, NULL) == MIS_OK &&
        mis_design_create(&arena, oracle->problem, mis_survey_groups(oracle->survey), descriptor,
                          &design, NULL) == MIS_OK) {
        const mis_walk_size size = mis_walk_measure(&design, true);
        work = size.members > (double)design.all.total
                   ? mis_ratio_table_work(&design, &size, usual_nodes)
                   : 0;
        if (mis_polynomial_applies(&design, true)) {
            work = fmin(work, mis_polynomial_work(&design, usual_nodes));
        }
    }
    mis_arena_clear(&arena);
    return work;
}

bool mis_oracle_is_cheap(const mis_oracle *oracle, mis_scheme scheme)
{
    return mis_oracle_pattern_work(oracle, scheme) <= CHEAP_WORK;
}

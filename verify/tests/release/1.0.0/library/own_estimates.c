/* A test for one's own estimator: the balance heuristic (N3) for the integral of x^2 on [0, 1]. */

#include <mislab/mislab.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double term(double x)
{
    return x * x / ((1 + 2 * x) / 2);
}

/* The code under test: one sample from the density 1, and one from 2x. */
static double estimate(unsigned short state[3])
{
    const double first = term(erand48(state));
    return (first + term(sqrt(erand48(state)))) / 2;
}

int main(void)
{
    const mis_function integrand = {.formula = "x^2*between(0, 1)"};
    const mis_function proposals[] = {{.formula = "uniform(0, 1)"}, {.formula = "beta(2, 1)"}};
    const mis_problem_options description = {
        .g = &integrand, .proposals = proposals, .proposal_count = 2};
    const mis_checker_options options = {.scheme = MIS_N3, .input = MIS_INPUT_ESTIMATES};

    mis_problem *problem = NULL;
    mis_checker *checker = NULL;
    mis_verdicts *verdicts = NULL;
    mis_error error;
    unsigned short state[3] = {1, 2, 3};
    bool ok = mis_problem_create(&description, &problem, &error) == MIS_OK &&
              mis_checker_create(problem, &options, &checker, &error) == MIS_OK;
    for (int32_t r = 0; ok && r < 200000; r++) {
        ok = mis_checker_add_estimate(checker, estimate(state), &error) == MIS_OK;
    }
    ok = ok && mis_checker_judge(checker, &verdicts, &error) == MIS_OK;

    for (size_t k = 0; ok && k < mis_verdicts_count(verdicts); k++) {
        const mis_check *check = mis_verdicts_at(verdicts, k);
        printf("%s: %s %s\n", check->name, mis_verdict_name(check->verdict),
               check->reason != NULL ? check->reason : "");
    }
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }
    ok = ok && mis_verdicts_overall(verdicts) == MIS_VERDICT_PASS;
    mis_verdicts_free(verdicts);
    mis_checker_free(checker);
    mis_problem_free(problem);
    return ok ? 0 : 1;
}

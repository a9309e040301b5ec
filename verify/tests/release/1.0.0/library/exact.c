/* The exact variances of the six schemes, for a case given as text. It is C++ too. */
#include <mislab/mislab.h>

#include <stdio.h>
#include <string.h>

static const char text[] = "params: {mu: 3}\n"
                           "target: normal(-mu, 1) + normal(mu, 1)\n"
                           "g: x\n"
                           "proposals: [normal(-mu, 1), normal(mu, 1)]\n";

int main(void)
{
    const mis_setting setting = {"mu", "1/2"};
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    mis_oracle *oracle = NULL;
    mis_error error;
    bool ok = mis_case_parse(text, strlen(text), "two modes", &source, &error) == MIS_OK &&
              mis_case_bind(source, &setting, 1, &problem, &error) == MIS_OK &&
              mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, &error) == MIS_OK;

    bool finite = true;
    for (int32_t k = 0; ok && k < MIS_BASIC_SCHEME_COUNT; k++) {
        const mis_scheme scheme = (mis_scheme)k;
        mis_exact exact;
        ok = mis_oracle_solve(oracle, scheme, &exact, &error) == MIS_OK;
        if (ok && exact.variance.status == MIS_FINITE) {
            printf("%s %.10g\n", mis_scheme_name(scheme),
                   mis_number_to_double(exact.variance.number));
        } else if (ok) {
            printf("%s %s\n", mis_scheme_name(scheme), exact.variance.reason);
            finite = false;
        }
    }
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }
    mis_oracle_free(oracle);
    mis_problem_free(problem);
    mis_case_free(source);
    return ok && finite ? 0 : 1;
}

#include "study/verify/claims.h"

#include "study/verify/theorem.h"

mis_scheme_list mis_schemes_called_for(const mis_problem *problem)
{
    mis_scheme_list list = mis_schemes_by_default(problem);
    if (problem->technique_count < problem->proposal_count) {
        mis_scheme_list_add(&list, MIS_POWER);
        if (!problem->failing_draws) {
            mis_scheme_list_add(&list, MIS_OPTIMAL);
        }
    }
    for (size_t k = 0; k < problem->claim_count; k++) {
        for (size_t n = 0; n < mis_claim_quantity_count(problem->claims[k]); n++) {
            mis_scheme scheme;
            const char *name = mis_claim_quantity(problem->claims[k], n).name;
            if (mis_problem_find_scheme(problem, name, &scheme, NULL) == MIS_OK &&
                scheme != MIS_N2_PRINTED) {
                mis_scheme_list_add(&list, scheme);
            }
        }
    }
    return list;
}

mis_status mis_verify_theorems(mis_oracle *oracle, const mis_problem *problem,
                               const mis_scheme_list *schemes, const mis_check *model,
                               mis_checks *checks, mis_error *error)
{
    mis_theorem_facts facts = {.proposal_count = problem->proposal_count};
    mis_exact exact[MIS_MAX_SCHEMES] = {0};
    MIS_TRY(mis_oracle_gapless(oracle, &facts.gapless, &facts.gap_reason, error));
    for (size_t k = 0; k < schemes->count; k++) {
        const mis_scheme scheme = schemes->items[k];
        if (mis_scheme_describe(scheme) != NULL) { /* no theorem is about a case's own */
            MIS_TRY(mis_oracle_solve(oracle, scheme, &exact[scheme], error));
            facts.variances[scheme] = &exact[scheme].variance;
        }
    }
    /* N2_printed goes with N2. It is solved only while its 2^N subsets are few. */
    if (facts.variances[MIS_N2] != NULL) {
        facts.variances[MIS_N2_PRINTED] = &exact[MIS_N2_PRINTED].variance;
        if (problem->proposal_count <= MIS_THEOREM_PRINTED_N) {
            MIS_TRY(mis_oracle_solve(oracle, MIS_N2_PRINTED, &exact[MIS_N2_PRINTED], error));
        }
    }
    return mis_theorems_judge(&facts, model, checks, error);
}

mis_status mis_verify_expectations(mis_oracle *oracle, mis_certifier *certifier,
                                   const mis_problem *problem, const mis_check *model,
                                   mis_checks *checks, mis_error *error)
{
    for (size_t k = 0; k < problem->claim_count; k++) {
        mis_claim_outcome outcome;
        MIS_TRY(mis_oracle_decide(oracle, problem->claims[k], &outcome, error));
        if (certifier != NULL) {
            bool proved = false;
            MIS_TRY(mis_certifier_decide(certifier, problem->claims[k], &outcome, &proved, error));
        }
        mis_check check = *model;
        check.source = "expect";
        mis_check_take_outcome(&check, problem->claims[k], &outcome);
        mis_checks_add(checks, &check);
    }
    return MIS_OK;
}

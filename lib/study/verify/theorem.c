#include "study/verify/theorem.h"

#include "proof/theorems.h"

#include <string.h>

enum {
    MOST_QUANTITIES = 5
};

void mis_check_take_outcome(mis_check *check, const mis_claim *claim,
                            const mis_claim_outcome *outcome)
{
    check->name = mis_claim_text(claim);
    check->observed = outcome->left;
    check->expected = outcome->right;
    check->verdict = outcome->holds == MIS_YES  ? MIS_VERDICT_PASS
                     : outcome->holds == MIS_NO ? MIS_VERDICT_FAIL
                                                : MIS_VERDICT_UNDECIDED;
    check->reason = outcome->reason;
}

/* Null if the theorem applies. */
static const char *unmet_hypothesis(mis_arena *arena, const mis_theorem *theorem,
                                    const mis_theorem_facts *facts)
{
    if (!mis_theorem_covers(theorem, facts->proposal_count)) {
        return mis_arena_format(arena, "the theorem is proved for N = %zu, and here N = %zu",
                                theorem->least, facts->proposal_count);
    }
    if (facts->gapless == MIS_YES) {
        return NULL;
    }
    return mis_arena_format(arena, "the theorem assumes that there is no gap in support, %s%s%s",
                            facts->gapless == MIS_NO ? "and there is one" : "which is not known",
                            facts->gap_reason != NULL ? ": " : "",
                            facts->gap_reason != NULL ? facts->gap_reason : "");
}

static mis_status judge(mis_arena *arena, const mis_theorem *theorem,
                        const mis_theorem_facts *facts, mis_check check, mis_checks *checks,
                        mis_error *error)
{
    const mis_claim *claim = NULL;
    MIS_TRY(mis_claim_parse(arena, theorem->claim, (mis_origin){0}, NULL, &claim, error));
    mis_value values[MOST_QUANTITIES];
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        if (strcmp(mis_claim_quantity(claim, k).name, "N") == 0) {
            values[k] =
                (mis_value){.status = MIS_FINITE,
                            .number = mis_number_from_double((double)facts->proposal_count),
                            .rational = mis_arena_format(arena, "%zu", facts->proposal_count)};
            continue;
        }
        mis_scheme scheme;
        MIS_TRY(mis_scheme_parse(mis_claim_quantity(claim, k).name, &scheme, error));
        if (facts->variances[scheme] == NULL ||
            (scheme == MIS_N2_PRINTED && facts->proposal_count > MIS_THEOREM_PRINTED_N &&
             mis_theorem_covers(theorem, facts->proposal_count))) {
            return MIS_OK;
        }
        values[k] = *facts->variances[scheme];
    }

    check.source = theorem->source;
    check.name = theorem->claim;
    check.verdict = MIS_VERDICT_SKIPPED;
    check.reason = unmet_hypothesis(arena, theorem, facts);
    if (check.reason == NULL) {
        mis_claim_outcome outcome;
        MIS_TRY(mis_claim_decide(arena, claim, values, &outcome, error));
        mis_check_take_outcome(&check, claim, &outcome);
    }
    mis_checks_add(checks, &check);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_theorems_judge(const mis_theorem_facts *facts, const mis_check *model,
                              mis_checks *checks, mis_error *error)
{
    mis_status status = MIS_OK;
    const mis_theorem *theorem = NULL;
    for (size_t k = 0; (theorem = mis_theorem_at(k)) != NULL && status == MIS_OK; k++) {
        /* Only the theorems about two proposals get a row at an N that they do not cover. */
        if (!mis_theorem_covers(theorem, facts->proposal_count) && theorem->most != 2) {
            continue;
        }
        mis_arena arena = {0};
        status = judge(&arena, theorem, facts, *model, checks, error);
        mis_arena_clear(&arena);
    }
    return status;
}

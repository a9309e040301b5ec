#include "study/verify/theorem.h"

/* Every theorem concerns the unnormalised estimator, and assumes that there are no gaps. */
typedef struct {
    const char *source; /* a stable name */
    const char *claim;
    size_t proposal_count; /* the only N for which it is proved, or 0 for any */
} mis_theorem;

static const mis_theorem theorems[] = {
    /* Elvira, Martino, Luengo and Bugallo (2019), Theorem 6.1: R1 = N1 >= R3 >= N3. */
    {"gmis-theorem-6.1", "R1 == N1", 0},
    {"gmis-theorem-6.1", "N1 >= R3", 0},
    {"gmis-theorem-6.1", "R3 >= N3", 0},
    /* The note that corrects their variance of N2. Its Theorem 2 is N1 >= N2 >= N3, its section 4
     * adds N2 >= R3, and its Theorem 3 is R1 >= R2. */
    {"note-theorem-2", "N1 >= N2", 0},
    {"note-theorem-2", "N2 >= N3", 0},
    {"note-section-4", "N2 >= R3", 0},
    {"note-theorem-3", "R1 >= R2", 0},
    /* Elvira et al. (2015), Corollary 2, says N1 >= pDM >= N3. Only the first half is true. */
    {"pdm-corollary-2", "N1 >= pDM", 0},
    /* Elvira et al. (2019), Theorem 6.2, says R2 = N2 for N = 2, through their Eq. D.19. That holds
     * for Eq. 6.5 as printed. The true N2 is the note's Eq. 8. */
    {"gmis-equation-d.19", "R2 == (N1 + N3)/2", 2},
    {"gmis-equation-d.19", "R2 == N2_printed", 2},
    {"note-equation-8", "N2 == (N1 + R3)/2", 2},
    /* By Jensen's inequality; see docs/findings.md. */
    {"two-proposals-order", "R2 >= R3", 2},
    /* No weighting of one sample from each proposal does better than the optimal one. */
    {"optimal-weights", "N3 >= optimal", 0},
    {"optimal-weights", "power >= optimal", 0},
};

enum {
    MOST_QUANTITIES = 3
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
    if (theorem->proposal_count != 0 && theorem->proposal_count != facts->proposal_count) {
        return mis_arena_format(arena, "it is proved for N = %zu, and here N = %zu",
                                theorem->proposal_count, facts->proposal_count);
    }
    if (facts->gapless == MIS_YES) {
        return NULL;
    }
    return mis_arena_format(arena, "it assumes that there is no gap in support, %s%s%s",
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
        mis_scheme scheme;
        MIS_TRY(mis_scheme_parse(mis_claim_quantity(claim, k).name, &scheme, error));
        if (facts->variances[scheme] == NULL) {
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
    for (size_t k = 0; k < MIS_COUNT(theorems) && status == MIS_OK; k++) {
        mis_arena arena = {0};
        status = judge(&arena, &theorems[k], facts, *model, checks, error);
        mis_arena_clear(&arena);
    }
    return status;
}

#include "study/probe/search.h"

#include "oracle/oracle.h"
#include "problem/case.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Without fractions, the gap between the sides must be this many times their error bounds, and
 * this much of their size. */
static const double error_margin = 1000;
static const double least_relative_gap = 1e-6;

static void write_repeats(const mis_probe_space *space, const mis_probe_point *point,
                          mis_buffer *text)
{
    for (size_t k = 0, run = 0; k < space->proposal_count; k += run) {
        const size_t g = point->group_of[k];
        for (run = 1; k + run < space->proposal_count && point->group_of[k + run] == g;) {
            run++;
        }
        mis_buffer_format(text, "  - %s", run > 1 ? "density: " : "");
        space->family->write_proposal(mis_probe_slot_at(space, point, g), &point->densities[g],
                                      text);
        if (run > 1) {
            mis_buffer_format(text, "\n    %s: %zu", point->pooled ? "samples" : "count", run);
        }
        mis_buffer_format(text, "\n");
    }
}

/* Fractions are written in their lowest terms, so equal proposals have equal lines. */
static bool write_distinct(const mis_probe_space *space, const mis_probe_point *point,
                           int64_t fineness, mis_buffer *text)
{
    size_t units[MIS_PROBE_MAX_GROUPS] = {0};
    for (size_t k = 0; k < space->proposal_count;) {
        const size_t g = point->group_of[k];
        const mis_probe_slot slot = mis_probe_slot_at(space, point, g);
        mis_probe_density density = point->densities[g];
        if ((double)density.denominator * (double)fineness > 1e15) {
            return false;
        }
        density.denominator *= fineness;
        if (!space->family->perturb(slot, units[g]++, &density)) {
            return false;
        }
        mis_buffer line = {0};
        mis_buffer_format(&line, "  - ");
        space->family->write_proposal(slot, &density, &line);
        if (strstr(mis_buffer_text(text), mis_buffer_text(&line)) == NULL) {
            mis_buffer_format(text, "%s\n", mis_buffer_text(&line));
            k++;
        }
        text->failed = text->failed || line.failed;
        mis_buffer_clear(&line);
    }
    return true;
}

bool mis_probe_witness_write(const mis_probe_space *space, const mis_probe_point *point,
                             int64_t fineness, mis_buffer *text)
{
    mis_buffer_format(text, "integrand: ");
    space->family->write_integrand(space->family, point, text);
    mis_buffer_format(text, "\nproposals:\n");
    if (fineness == 0) {
        write_repeats(space, point, text);
    } else if (!write_distinct(space, point, fineness, text)) {
        return false;
    }
    mis_probe_partition_write(&space->partition, text);
    mis_buffer_format(text, "%s", space->schemes_text);
    return true;
}

/* The negation of the claim. */
static const char *violation_of(mis_arena *arena, const mis_claim *claim)
{
    static const char *const negations[] = {
        [MIS_LESS] = ">=",      [MIS_LESS_EQUAL] = ">", [MIS_EQUAL] = "!=",
        [MIS_NOT_EQUAL] = "==", [MIS_GREATER] = "<=",   [MIS_GREATER_EQUAL] = "<",
    };
    const char *left = mis_claim_side_text(claim, 0);
    const char *right = mis_claim_side_text(claim, 1);
    if (mis_claim_relation(claim) == MIS_NEAR) {
        return mis_arena_format(arena, "abs((%s) - (%s)) > (%s)*max(abs(%s), abs(%s))", left, right,
                                mis_claim_side_text(claim, 2), left, right);
    }
    return mis_arena_format(arena, "%s %s %s", left, negations[mis_claim_relation(claim)], right);
}

static const char *compose_case(mis_arena *arena, const mis_probe_space *space,
                                const mis_claim *claim, const char *problem,
                                const mis_probe_result *result)
{
    const char *violation = violation_of(arena, claim);
    const char *stated = result->refuted ? violation : mis_claim_text(claim);
    mis_buffer text = {0};
    mis_buffer_format(&text, "name: ");
    mis_case_write_scalar(mis_arena_format(arena, "%s at N = %zu (%s)", stated,
                                           space->proposal_count, space->family->name),
                          &text);
    mis_buffer_format(&text, "\ndescription: ");
    mis_case_write_scalar(mis_arena_format(arena, "%s %s, found by a probe with seed %" PRIu64 ".",
                                           result->refuted ? "A counterexample to"
                                                           : "The closest approach to a failure of",
                                           mis_claim_text(claim), space->seed),
                          &text);
    mis_buffer_format(&text, "\n%s", problem);
    if (result->refuted) {
        mis_buffer_format(&text, "expect:\n  - ");
        mis_case_write_scalar(violation, &text);
        mis_buffer_format(&text, "\n");
    }
    return mis_arena_take(arena, &text);
}

static bool is_far_apart(const mis_value *left, const mis_value *right)
{
    if (left->status != MIS_FINITE || right->status != MIS_FINITE) {
        return left->status != MIS_UNDECIDED && right->status != MIS_UNDECIDED &&
               left->status != right->status;
    }
    const mis_number size =
        mis_number_add(mis_number_abs(left->number), mis_number_abs(right->number));
    const mis_number margin =
        mis_number_add(mis_number_scale(mis_number_add(left->error, right->error), error_margin),
                       mis_number_scale(size, least_relative_gap / 2));
    const mis_number gap = mis_number_abs(mis_number_subtract(left->number, right->number));
    return mis_number_compare(gap, margin) > 0;
}

static double double_of(const mis_value *value)
{
    if (value->status == MIS_FINITE) {
        return mis_number_to_double(value->number);
    }
    return value->status == MIS_INFINITE ? copysign(INFINITY, value->number.sign) : NAN;
}

static double ratio_of(const mis_value *left, const mis_value *right)
{
    if (left->status == MIS_FINITE && right->status == MIS_FINITE && right->number.sign != 0) {
        return mis_number_ratio(left->number, right->number);
    }
    return double_of(left) / double_of(right);
}

/* Takes what the result needs from an outcome, whose strings end with the oracle. */
static void take_outcome(mis_arena *arena, const mis_claim_outcome *outcome,
                         mis_probe_result *result)
{
    result->exact = outcome->exact;
    result->refuted = outcome->holds == MIS_NO &&
                      (outcome->exact || is_far_apart(&outcome->left, &outcome->right));
    result->left =
        (mis_value){outcome->left.status, outcome->left.number, outcome->left.error, NULL, NULL};
    result->right =
        (mis_value){outcome->right.status, outcome->right.number, outcome->right.error, NULL, NULL};
    result->ratio = ratio_of(&outcome->left, &outcome->right);
    if (outcome->holds == MIS_UNKNOWN) {
        result->note = mis_arena_format(arena, "the oracle cannot decide the closest case: %s",
                                        outcome->reason != NULL ? outcome->reason : "no reason");
    } else if (outcome->holds == MIS_NO && !result->refuted) {
        result->note = "the sides of the closest case are not fractions, and too near to certify";
    }
}

mis_status mis_probe_witness_judge(mis_arena *arena, const mis_probe_space *space,
                                   const mis_claim *claim, const char *text,
                                   mis_probe_result *result, mis_error *error)
{
    mis_open_case open;
    mis_oracle *oracle = NULL;
    mis_claim_outcome outcome = {0};
    *result = (mis_probe_result){0};
    mis_status status = mis_case_open_text(text, "witness", &open, error);
    if (status == MIS_OK) {
        status = mis_oracle_create(open.problem, 0, MIS_ESTIMATOR_I, &oracle, error);
    }
    if (status == MIS_OK) {
        status = mis_oracle_decide(oracle, claim, &outcome, error);
    }
    if (status == MIS_OK) {
        take_outcome(arena, &outcome, result);
        result->case_text = compose_case(arena, space, claim, text, result);
        status = arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    }
    mis_oracle_free(oracle);
    mis_open_case_close(&open);
    return status;
}

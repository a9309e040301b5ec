#include "judge/verdict.h"

#include "base/basis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    STRING_COUNT = 10
};

mis_status mis_alpha_choose(double asked, double *alpha, mis_error *error)
{
    *alpha = asked == 0 ? MIS_DEFAULT_ALPHA : asked;
    if (!(*alpha >= 1e-200 && *alpha < 1)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "the false-alarm rate must be from 1e-200 to below 1, and not %g", asked);
    }
    return MIS_OK;
}

const char *mis_verdict_name(mis_verdict verdict)
{
    static const char *const names[] = {"undecided", "pass", "fail", "skipped"};
    return (size_t)verdict < MIS_COUNT(names) ? names[verdict] : "unknown";
}

mis_check mis_check_blank(mis_check_kind kind)
{
    static const char *const names[] = {"mean",    "variance", "bounded-mean", "bounded-variance",
                                        "sampler", "terms",    "theorem",      "expect"};
    return (mis_check){
        .kind = kind, .name = names[kind], .detectable = NAN, .replicates_needed = NAN};
}

/* Every pointer that a check holds. */
typedef struct {
    const char **at[STRING_COUNT];
} string_fields;

static string_fields strings_of(mis_check *check)
{
    return (string_fields){{&check->name, &check->source, &check->g, &check->reason,
                            &check->expected.rational, &check->expected.reason,
                            &check->observed.rational, &check->observed.reason,
                            &check->std_error.rational, &check->std_error.reason}};
}

/* The oracle may then be at fault, and not what was checked. */
static void admit_evidence(mis_arena *arena, mis_check *check)
{
    static const char admission[] = "; but the oracle's value is heuristic: ";
    const char *evidence = mis_value_evidence(arena, &check->expected);
    evidence = evidence != NULL ? evidence : mis_value_evidence(arena, &check->observed);
    if (evidence != NULL && check->reason != NULL && strstr(check->reason, admission) == NULL) {
        check->reason = mis_arena_format(arena, "%s%s%s", check->reason, admission, evidence);
    }
}

void mis_checks_add(mis_checks *checks, const mis_check *check)
{
    mis_check *items = MIS_GROW(checks->arena, mis_check, checks->items, checks->count);
    if (items == NULL) {
        return;
    }
    checks->items = items;
    mis_check *copy = &items[checks->count++];
    *copy = *check;
    const string_fields strings = strings_of(copy);
    for (size_t k = 0; k < STRING_COUNT; k++) {
        if (*strings.at[k] != NULL) {
            *strings.at[k] = mis_arena_format(checks->arena, "%s", *strings.at[k]);
        }
    }
    if (copy->verdict == MIS_VERDICT_FAIL) {
        admit_evidence(checks->arena, copy);
    }
}

const mis_check *mis_checks_find(const mis_checks *checks, mis_check_kind kind)
{
    for (size_t k = 0; k < checks->count; k++) {
        if (checks->items[k].kind == kind) {
            return &checks->items[k];
        }
    }
    return NULL;
}

size_t mis_checks_count(const mis_checks *checks, mis_verdict verdict)
{
    size_t count = 0;
    for (size_t k = 0; k < checks->count; k++) {
        count += checks->items[k].verdict == verdict;
    }
    return count;
}

bool mis_checks_reach_goal(const mis_checks *checks)
{
    for (size_t k = 0; k < checks->count; k++) {
        const mis_check *check = &checks->items[k];
        const bool counts =
            checks->goal == MIS_GOAL_SPREAD
                ? check->kind == MIS_CHECK_VARIANCE || check->kind == MIS_CHECK_BOUNDED_VARIANCE
                : checks->goal == MIS_GOAL_ANY || check->kind == MIS_CHECK_MEAN;
        if (counts && (check->verdict == MIS_VERDICT_PASS || check->verdict == MIS_VERDICT_FAIL)) {
            return true;
        }
    }
    return false;
}

mis_verdict mis_checks_overall(const mis_checks *checks)
{
    if (mis_checks_count(checks, MIS_VERDICT_FAIL) > 0) {
        return MIS_VERDICT_FAIL;
    }
    return mis_checks_reach_goal(checks) ? MIS_VERDICT_PASS : MIS_VERDICT_UNDECIDED;
}

void mis_checks_write(const mis_checks *checks, mis_buffer *record)
{
    const uint64_t count = checks->count;
    mis_buffer_append(record, &count, sizeof count);
    for (size_t n = 0; n < checks->count; n++) {
        mis_check plain = checks->items[n];
        const string_fields strings = strings_of(&plain);
        for (size_t k = 0; k < STRING_COUNT; k++) {
            mis_buffer_append_string(record, *strings.at[k]);
            *strings.at[k] = NULL;
        }
        mis_buffer_append(record, &plain, sizeof plain);
    }
}

void mis_checks_read(mis_checks *checks, mis_reader *record)
{
    uint64_t count = 0;
    mis_reader_take(record, &count, sizeof count);
    for (uint64_t n = 0; n < count && !record->failed; n++) {
        const char *texts[STRING_COUNT];
        for (size_t k = 0; k < STRING_COUNT; k++) {
            texts[k] = mis_reader_string(record);
        }
        mis_check check;
        mis_reader_take(record, &check, sizeof check);
        const string_fields strings = strings_of(&check);
        for (size_t k = 0; k < STRING_COUNT; k++) {
            *strings.at[k] = texts[k];
        }
        mis_checks_add(checks, &check);
    }
}

mis_verdicts *mis_verdicts_create(void)
{
    mis_verdicts *verdicts = calloc(1, sizeof *verdicts);
    if (verdicts != NULL) {
        verdicts->checks.arena = &verdicts->arena;
    }
    return verdicts;
}

mis_status mis_verdicts_finish(mis_verdicts *verdicts, mis_status status, mis_verdicts **result,
                               mis_error *error)
{
    if (status == MIS_OK && (verdicts == NULL || verdicts->arena.failed)) {
        status = MIS_FAIL_MEMORY(error);
    }
    *result = status == MIS_OK ? verdicts : NULL;
    if (status != MIS_OK) {
        mis_verdicts_free(verdicts);
    }
    return status;
}

size_t mis_verdicts_count(const mis_verdicts *verdicts)
{
    return verdicts != NULL ? verdicts->checks.count : 0;
}

const mis_check *mis_verdicts_at(const mis_verdicts *verdicts, size_t index)
{
    return index < mis_verdicts_count(verdicts) ? &verdicts->checks.items[index] : NULL;
}

mis_verdict mis_verdicts_overall(const mis_verdicts *verdicts)
{
    return verdicts != NULL ? mis_checks_overall(&verdicts->checks) : MIS_VERDICT_UNDECIDED;
}

void mis_verdicts_free(mis_verdicts *verdicts)
{
    if (verdicts != NULL) {
        mis_arena_clear(&verdicts->arena);
        free(verdicts);
    }
}

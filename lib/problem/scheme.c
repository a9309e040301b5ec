#include "problem/scheme.h"

#include "base/suggest.h"
#include "problem/problem.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A new scheme goes at the end, and needs no number of its own. */
static const mis_scheme_descriptor registry[] = {
    /* Elvira, Martino, Luengo and Bugallo (2019), section 5 and Table 1. */
    [MIS_R1] = {"R1", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_W2},
    [MIS_R2] = {"R2", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_W4},
    [MIS_R3] = {"R3", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_W3},
    [MIS_N1] = {"N1", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W2},
    [MIS_N2] = {"N2", MIS_SELECT_SHUFFLED, .weighting = MIS_WEIGH_W1},
    [MIS_N3] = {"N3", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W5},
    [MIS_S1W1] = {"S1W1", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_W1},
    [MIS_S1W2] = {"S1W2", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_W2},
    [MIS_S1W3] = {"S1W3", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_W3},
    [MIS_S1W4] = {"S1W4", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_W4},
    [MIS_S1W5] = {"S1W5", MIS_SELECT_RANDOM, .weighting = MIS_WEIGH_W5},
    [MIS_S2W1] = {"S2W1", MIS_SELECT_SHUFFLED, .weighting = MIS_WEIGH_W1},
    [MIS_S2W2] = {"S2W2", MIS_SELECT_SHUFFLED, .weighting = MIS_WEIGH_W2},
    [MIS_S2W3] = {"S2W3", MIS_SELECT_SHUFFLED, .weighting = MIS_WEIGH_W3},
    [MIS_S2W4] = {"S2W4", MIS_SELECT_SHUFFLED, .weighting = MIS_WEIGH_W4},
    [MIS_S2W5] = {"S2W5", MIS_SELECT_SHUFFLED, .weighting = MIS_WEIGH_W5},
    [MIS_S3W1] = {"S3W1", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W1},
    [MIS_S3W2] = {"S3W2", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W2},
    [MIS_S3W3] = {"S3W3", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W3},
    [MIS_S3W4] = {"S3W4", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W4},
    [MIS_S3W5] = {"S3W5", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W5},
    /* N2 without its shuffle, and the quantity that their Eq. 6.5 gives for its variance. */
    [MIS_N2_FIXED] = {"N2_fixed", MIS_SELECT_EACH, .weighting = MIS_WEIGH_UNUSED},
    [MIS_N2_PRINTED] = {"N2_printed", MIS_SELECT_SHUFFLED, .weighting = MIS_WEIGH_W1,
                        .given_indices = true},
    /* The same authors, 2015 and 2016. */
    [MIS_PDM] = {"pDM", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W5,
                 .partition = MIS_PARTITION_OF_CASE},
    [MIS_HDM] = {"hDM", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W5,
                 .partition = MIS_PARTITION_HERETICAL},
    [MIS_OPTIMAL] = {"optimal", MIS_SELECT_EACH, .weighting = MIS_WEIGH_W5,
                     .control_variates = true},
    /* Veach and Guibas (1995). */
    [MIS_POWER] = {"power", MIS_SELECT_EACH, .weighting = MIS_WEIGH_HEURISTIC,
                   .formula = "(n*q)^power_exponent"},
    [MIS_SCHEME_COUNT] = {0}, /* no scheme */
    {"balance", MIS_SELECT_EACH, .weighting = MIS_WEIGH_HEURISTIC, .formula = "n*q"},
};

_Static_assert(MIS_COUNT(registry) <= MIS_FIRST_OWN_SCHEME,
               "the registry has outgrown its numbers");

static const char *const estimator_names[] = {"I", "Z", "self"};

const mis_scheme_descriptor *mis_scheme_describe(mis_scheme scheme)
{
    return (size_t)scheme < MIS_COUNT(registry) && registry[scheme].name != NULL ? &registry[scheme]
                                                                                 : NULL;
}

/* Null if the engine and the oracle both interpret all of it. */
static const char *unsupported_part(const mis_scheme_descriptor *scheme)
{
    if (scheme->selection > MIS_SELECT_EACH || scheme->draws != 0 || scheme->shares != NULL) {
        return "a block other than N draws with equal shares";
    }
    if (scheme->weighting == MIS_WEIGH_DENOMINATOR || scheme->counts_drawn ||
        scheme->list_count > 0) {
        return "a formula in more than q, the expected n, and top";
    }
    if (scheme->selection == MIS_SELECT_RANDOM && scheme->weighting > MIS_WEIGH_W5) {
        return "that weighting of draws with replacement";
    }
    const bool is_n3 = scheme->selection == MIS_SELECT_EACH && scheme->weighting == MIS_WEIGH_W5;
    const bool is_n2 =
        scheme->selection == MIS_SELECT_SHUFFLED && scheme->weighting == MIS_WEIGH_W1;
    const bool in_subsets = scheme->partition != MIS_PARTITION_NONE;
    if ((in_subsets && (!is_n3 || scheme->control_variates)) ||
        (scheme->control_variates && !is_n3) || (scheme->given_indices && !is_n2)) {
        return "that combination";
    }
    return NULL;
}

mis_status mis_problem_scheme(const mis_problem *problem, mis_scheme scheme,
                              const mis_scheme_descriptor **descriptor, mis_error *error)
{
    const size_t own = (size_t)scheme - MIS_FIRST_OWN_SCHEME;
    const mis_scheme_descriptor *found =
        own < problem->own_scheme_count ? &problem->own_schemes[own] : mis_scheme_describe(scheme);
    if (found == NULL) {
        return MIS_FAIL(error, MIS_INVALID, "there is no scheme number %u", (uint32_t)scheme);
    }
    if (found->partition != MIS_PARTITION_NONE && problem->partition.subset_count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s needs a `partition` in the case", found->name);
    }
    if (unsupported_part(found) != NULL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s: %s is not supported", found->name,
                        unsupported_part(found));
    }
    *descriptor = found;
    return MIS_OK;
}

const char *mis_scheme_name(mis_scheme scheme)
{
    const mis_scheme_descriptor *descriptor = mis_scheme_describe(scheme);
    return descriptor != NULL ? descriptor->name : "?";
}

const char *mis_estimator_name(mis_estimator estimator)
{
    return (size_t)estimator < MIS_COUNT(estimator_names) ? estimator_names[estimator] : "?";
}

mis_status mis_scheme_parse(const char *name, mis_scheme *scheme, mis_error *error)
{
    MIS_REQUIRE(error, name != NULL && scheme != NULL);
    mis_suggestion suggestion = {.typed = name};
    char others[256] = "";
    for (size_t k = 0; k < MIS_COUNT(registry); k++) {
        const char *known = registry[k].name;
        if (known == NULL) {
            continue;
        }
        if (strcasecmp(name, known) == 0) {
            *scheme = (mis_scheme)k;
            return MIS_OK;
        }
        mis_suggestion_offer(&suggestion, known);
        if (k > MIS_S3W5) {
            const size_t used = strlen(others);
            snprintf(others + used, sizeof others - used, ", %s", known);
        }
    }
    return MIS_FAIL(
        error, MIS_INVALID,
        "unknown scheme \"%.60s\"; did you mean %s? The schemes are R1, R2, R3, N1, N2, "
        "N3, S1W1 to S3W5%s",
        name, suggestion.nearest, others);
}

mis_status mis_estimator_parse(const char *name, mis_estimator *estimator, mis_error *error)
{
    MIS_REQUIRE(error, name != NULL && estimator != NULL);
    for (size_t k = 0; k < MIS_COUNT(estimator_names); k++) {
        if (strcasecmp(name, estimator_names[k]) == 0) {
            *estimator = (mis_estimator)k;
            return MIS_OK;
        }
    }
    return MIS_FAIL(error, MIS_INVALID, "unknown estimator \"%.60s\"; it is I, Z or self", name);
}

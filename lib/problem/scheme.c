#include "problem/scheme.h"

#include "base/hash.h"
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
    {"cutoff", MIS_SELECT_EACH, .weighting = MIS_WEIGH_HEURISTIC,
     .formula = "n*q*(n*q >= cutoff_fraction*top)"},
    {"maximum", MIS_SELECT_EACH, .weighting = MIS_WEIGH_HEURISTIC, .formula = "n*q >= top"},
};

_Static_assert(MIS_COUNT(registry) + MIS_MAX_OWN_SCHEMES <= MIS_MAX_SCHEMES,
               "the registry has outgrown its numbers");

static const char *const variable_names[MIS_VARIABLE_COUNT] = {
    "q", "n", "top", "mixture", "drawn_mixture", "k"};

static const char *const estimator_names[] = {"I", "Z", "self"};

const mis_scheme_descriptor *mis_scheme_describe(mis_scheme scheme)
{
    return (size_t)scheme < MIS_COUNT(registry) && registry[scheme].name != NULL ? &registry[scheme]
                                                                                 : NULL;
}

mis_scheme mis_scheme_number(const char *name)
{
    return (mis_scheme)(MIS_MAX_SCHEMES + mis_hash_text(0, name) % (INT32_MAX - MIS_MAX_SCHEMES));
}

const mis_scheme_descriptor *mis_problem_describe(const mis_problem *problem, mis_scheme scheme)
{
    for (size_t k = 0; k < problem->own_scheme_count; k++) {
        if (mis_scheme_number(problem->own_schemes[k].name) == scheme) {
            return &problem->own_schemes[k];
        }
    }
    return mis_scheme_describe(scheme);
}

mis_status mis_problem_scheme(const mis_problem *problem, mis_scheme scheme,
                              const mis_scheme_descriptor **descriptor, mis_error *error)
{
    const mis_scheme_descriptor *found = mis_problem_describe(problem, scheme);
    if (found == NULL) {
        return MIS_FAIL(error, MIS_INVALID,
                        "there is no scheme number %u, built in or under this case's `schemes`",
                        (uint32_t)scheme);
    }
    if (found->control_variates && problem->failing_draws) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "%s gives every draw a term, so it cannot go with draws that fail",
                        found->name);
    }
    if (found->partition != MIS_PARTITION_NONE && problem->partition.subset_count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "%s needs a `partition` in the case", found->name);
    }
    *descriptor = found;
    return MIS_OK;
}

size_t mis_scheme_draws(const mis_problem *problem, const mis_scheme_descriptor *scheme)
{
    return scheme != NULL && scheme->draws > 0 ? scheme->draws : problem->proposal_count;
}

size_t mis_problem_draws(const mis_problem *problem, mis_scheme scheme)
{
    return mis_scheme_draws(problem, mis_problem_describe(problem, scheme));
}

const mis_technique *mis_scheme_techniques(mis_arena *arena, const mis_problem *problem,
                                           const mis_scheme_descriptor *scheme)
{
    mis_technique *techniques = MIS_NEW(arena, mis_technique, problem->technique_count);
    for (size_t k = problem->proposal_count; techniques != NULL && k-- > 0;) {
        techniques[problem->technique_of[k]].first = k;
        techniques[problem->technique_of[k]].samples++;
    }
    for (size_t t = 0; t < problem->technique_count && !arena->failed; t++) {
        if (scheme->shares != NULL) {
            techniques[t].share = scheme->shares[t];
        } else if (t > 0 && techniques[t].samples == techniques[t - 1].samples) {
            techniques[t].share = techniques[t - 1].share;
        } else {
            mpq_ptr share = mis_arena_fractions(arena, 1);
            if (share == NULL) {
                return NULL;
            }
            mpq_set_ui(share, techniques[t].samples, problem->proposal_count);
            mpq_canonicalize(share);
            techniques[t].share = mis_constant_from_fraction(share);
        }
    }
    return arena->failed ? NULL : techniques;
}

const char *mis_scheme_variable_name(mis_scheme_variable variable)
{
    return variable_names[variable];
}

mis_scheme_variable mis_scheme_variable_named(const char *name)
{
    size_t k = 0;
    while (k < MIS_VARIABLE_COUNT && strcmp(name, variable_names[k]) != 0) {
        k++;
    }
    return (mis_scheme_variable)k;
}

const char *mis_scheme_name_among(const mis_texts *own, mis_scheme scheme)
{
    for (size_t k = 0; own != NULL && k < own->count; k++) {
        if (mis_scheme_number(own->items[k]) == scheme) {
            return own->items[k];
        }
    }
    const mis_scheme_descriptor *descriptor = mis_scheme_describe(scheme);
    return descriptor != NULL ? descriptor->name : "?";
}

const char *mis_scheme_name(mis_scheme scheme)
{
    return mis_scheme_name_among(NULL, scheme);
}

const char *mis_problem_scheme_name(const mis_problem *problem, mis_scheme scheme)
{
    const mis_scheme_descriptor *descriptor =
        problem != NULL ? mis_problem_describe(problem, scheme) : NULL;
    return descriptor != NULL ? descriptor->name : "?";
}

const char *mis_estimator_name(mis_estimator estimator)
{
    return (size_t)estimator < MIS_COUNT(estimator_names) ? estimator_names[estimator] : "?";
}

mis_status mis_scheme_find(const mis_texts *own, const char *name, mis_scheme *scheme,
                           mis_error *error)
{
    mis_suggestion suggestion = {.typed = name};
    const mis_texts none = {0};
    const mis_texts names = own != NULL ? *own : none;
    char others[384] = "";
    bool found = false;
    for (size_t k = 0; k < MIS_COUNT(registry) + names.count; k++) {
        const bool built_in = k < MIS_COUNT(registry);
        const char *known = built_in ? registry[k].name : names.items[k - MIS_COUNT(registry)];
        if (known == NULL) {
            continue;
        }
        if ((found ? strcmp : strcasecmp)(name, known) == 0) {
            *scheme = built_in ? (mis_scheme)k : mis_scheme_number(known);
            found = true;
        }
        mis_suggestion_offer(&suggestion, known);
        if (k > MIS_S3W5) {
            const size_t used = strlen(others);
            snprintf(others + used, sizeof others - used, ", %s", known);
        }
    }
    return found
               ? MIS_OK
               : MIS_FAIL(error, MIS_INVALID,
                          "unknown scheme \"%.60s\"; did you mean %s? The schemes are R1, R2, R3, "
                          "N1, N2, N3, S1W1 to S3W5%s",
                          name, suggestion.nearest, others);
}

mis_status mis_scheme_parse(const char *name, mis_scheme *scheme, mis_error *error)
{
    MIS_REQUIRE(error, name != NULL && scheme != NULL);
    return mis_scheme_find(NULL, name, scheme, error);
}

mis_status mis_problem_find_scheme(const mis_problem *problem, const char *name, mis_scheme *scheme,
                                   mis_error *error)
{
    MIS_REQUIRE(error, problem != NULL && name != NULL && scheme != NULL);
    const char *names[MIS_MAX_OWN_SCHEMES];
    for (size_t k = 0; k < problem->own_scheme_count; k++) {
        names[k] = problem->own_schemes[k].name;
    }
    return mis_scheme_find(&(mis_texts){names, problem->own_scheme_count}, name, scheme, error);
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

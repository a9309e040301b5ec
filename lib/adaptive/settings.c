#include "adaptive/settings.h"

#include "adaptive/denominator.h"
#include "adaptive/mover.h"
#include "base/buffer.h"
#include "base/hash.h"
#include "base/suggest.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum {
    DEFAULT_ITERATIONS = 20,
    EPOCH_SAMPLES = 5,    /* that a proposal draws in an epoch, by default */
    SAMPLES_PER_AXIS = 25 /* that a fit is given, by default */
};

static const char *const keys[] = {"method", "iterations", "denominator", "scheme",
                                   "move",   "samples",    "subsets",     "step",
                                   "epoch",  "degrees",    "damping"};

static mis_status locate_error(const mis_entry *entry, mis_error *error)
{
    const char *file = entry->origin.file != NULL ? entry->origin.file : "the case";
    mis_error_prefix(error, "%s:%zu: adaptive: ", file, entry->origin.line);
    return MIS_INVALID;
}

#define REFUSE(entry, error, ...)                                                                  \
    (mis_error_set(error, MIS_INVALID, __VA_ARGS__), locate_error(entry, error))

static const mis_entry *find(const mis_problem *problem, const char *key)
{
    for (size_t k = 0; k < problem->adaptive_count; k++) {
        if (strcmp(problem->adaptive[k].key, key) == 0) {
            return &problem->adaptive[k];
        }
    }
    return NULL;
}

/* "DM-PMC", "dm_pmc" and "dmpmc" are one name. */
static bool same_name(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, "-_ ");
        b += strspn(b, "-_ ");
        if (*a == '\0' || tolower((unsigned char)*a) != tolower((unsigned char)*b)) {
            return *a == *b;
        }
    }
}

static const char *key_name(size_t index)
{
    return keys[index];
}

static const char *method_name(size_t index)
{
    return mis_methods[index].name;
}

static const char *mover_name(size_t index)
{
    return mis_movers[index]->name;
}

static const char *denominator_name(size_t index)
{
    return mis_denominators[index]->name;
}

static const char *scheme_name(size_t index)
{
    return mis_scheme_name((mis_scheme)index);
}

static mis_status choose(const mis_entry *entry, const char *what, const char *typed, size_t count,
                         const char *(*name)(size_t), size_t *index, mis_error *error)
{
    for (*index = 0; *index < count; (*index)++) {
        if (same_name(typed, name(*index))) {
            return MIS_OK;
        }
    }
    mis_suggestion suggestion = {.typed = typed};
    mis_buffer known = {0};
    for (size_t k = 0; k < count; k++) {
        mis_suggestion_offer(&suggestion, name(k));
        mis_buffer_format(&known, "%s%s", k > 0 ? ", " : "", name(k));
    }
    mis_error_set(error, MIS_INVALID, "unknown %s `%.60s`; did you mean `%s`? The choices are %s",
                  what, typed, suggestion.nearest, mis_buffer_text(&known));
    mis_buffer_clear(&known);
    return locate_error(entry, error);
}

static mis_status check_keys(const mis_problem *problem, mis_error *error)
{
    for (size_t k = 0; k < problem->adaptive_count; k++) {
        const mis_entry *entry = &problem->adaptive[k];
        size_t index = 0;
        MIS_TRY(choose(entry, "key", entry->key, MIS_COUNT(keys), key_name, &index, error));
        if (strcmp(entry->key, keys[index]) != 0) {
            return REFUSE(entry, error, "write `%.60s` as `%s`", entry->key, keys[index]);
        }
    }
    return MIS_OK;
}

static mis_status read_method(const mis_problem *problem, mis_adaptive_settings *settings,
                              mis_error *error)
{
    const mis_entry *entry = find(problem, "method");
    if (entry == NULL) {
        return REFUSE(problem->adaptive, error, "a `method` is needed, such as `method: DM-PMC`");
    }
    const char *typed = entry->text;
    for (size_t k = 0; k < mis_method_count; k++) {
        if (mis_methods[k].alias != NULL && same_name(typed, mis_methods[k].alias)) {
            typed = method_name(k);
        }
    }
    size_t index = 0;
    MIS_TRY(choose(entry, "method", typed, mis_method_count, method_name, &index, error));
    const mis_method *method = &mis_methods[index];
    *settings = (mis_adaptive_settings){.method = method,
                                        .mover = method->mover,
                                        .denominator = method->denominator,
                                        .scheme = method->scheme};
    entry = find(problem, "move");
    if (entry != NULL) {
        MIS_TRY(choose(entry, "move", entry->text, mis_mover_count, mover_name, &index, error));
        settings->mover = mis_movers[index];
    }
    return MIS_OK;
}

/* A scheme's name, given as the denominator or alone, stands for the spatial denominator. */
static mis_status read_denominator(const mis_problem *problem, mis_adaptive_settings *settings,
                                   mis_error *error)
{
    const mis_entry *entry = find(problem, "denominator");
    const mis_entry *scheme = find(problem, "scheme");
    mis_scheme named = MIS_N3;
    size_t index = 0;
    const bool is_scheme =
        entry != NULL && scheme == NULL && mis_scheme_parse(entry->text, &named, NULL) == MIS_OK;
    if (is_scheme && named == MIS_PDM) {
        settings->denominator = &mis_denominator_partition;
    } else if (is_scheme) {
        scheme = entry;
    } else if (entry != NULL) {
        MIS_TRY(choose(entry, "denominator", entry->text, mis_denominator_count, denominator_name,
                       &index, error));
        settings->denominator = mis_denominators[index];
        if (scheme != NULL && settings->denominator != &mis_denominator_spatial) {
            return REFUSE(scheme, error, "`scheme` goes with the spatial denominator alone");
        }
    }
    if (scheme != NULL) {
        MIS_TRY(choose(scheme, "scheme", scheme->text, MIS_BASIC_SCHEME_COUNT, scheme_name, &index,
                       error));
        settings->denominator = &mis_denominator_spatial;
        settings->scheme = (mis_scheme)index;
    }
    return MIS_OK;
}

/* The readers below leave the value as it is if the key is absent. */
static mis_status read_count(const mis_problem *problem, const char *key, double most,
                             size_t *count, mis_error *error)
{
    const mis_entry *entry = find(problem, key);
    if (entry == NULL) {
        return MIS_OK;
    }
    double value = 0;
    MIS_TRY(mis_formula_read_double(entry->text, entry->origin, &problem->scope, &value, error));
    most = fmin(most, MIS_ADAPTIVE_MOST_COUNT);
    if (!(value >= 1 && value <= most && value == floor(value))) {
        return REFUSE(entry, error, "`%s` must be a whole number from 1 to %.0f, not %g", key, most,
                      value);
    }
    *count = (size_t)value;
    return MIS_OK;
}

static mis_status read_real(const mis_problem *problem, const char *key, bool zero, bool infinity,
                            double *value, mis_error *error)
{
    const mis_entry *entry = find(problem, key);
    if (entry == NULL) {
        return MIS_OK;
    }
    MIS_TRY(mis_formula_read_double(entry->text, entry->origin, &problem->scope, value, error));
    if (!(*value > 0 || (zero && *value == 0)) || (isinf(*value) && !infinity)) {
        return REFUSE(entry, error, "`%s` must be %s%s, not %g", key, infinity ? "" : "finite and ",
                      zero ? "not negative" : "positive", *value);
    }
    return MIS_OK;
}

/* A key that would change nothing is a mistake, and must not pass in silence. */
static mis_status check_applies(const mis_problem *problem, const mis_adaptive_settings *settings,
                                mis_error *error)
{
    const mis_mover *mover = settings->mover;
    const struct {
        const char *key;
        bool applies;
        const char *owner;
    } rules[] = {
        {"step", mover == &mis_mover_metropolis, "LAIS, or `move: metropolis`"},
        {"epoch", mover == &mis_mover_local_mean, "APIS, or `move: local-mean`"},
        {"degrees", mover->fits, "AMIS and M-PMC"},
        {"damping", mover->fits, "AMIS and M-PMC"},
        {"subsets", settings->denominator->has_subsets, "the denominators partition and grouped"},
    };
    for (size_t k = 0; k < MIS_COUNT(rules); k++) {
        const mis_entry *entry = find(problem, rules[k].key);
        if (entry != NULL && !rules[k].applies) {
            return REFUSE(entry, error, "`%s` goes with %s alone", rules[k].key, rules[k].owner);
        }
    }
    return MIS_OK;
}

static size_t default_subsets(const mis_problem *problem, const mis_adaptive_settings *settings)
{
    if (settings->denominator->pooled) {
        return settings->iterations;
    }
    return problem->partition.subset_count > 0
               ? 0
               : (size_t)lround(sqrt((double)problem->proposal_count));
}

static mis_status read_numbers(const mis_problem *problem, mis_adaptive_settings *settings,
                               mis_error *error)
{
    settings->iterations = DEFAULT_ITERATIONS;
    MIS_TRY(read_count(problem, "iterations", INFINITY, &settings->iterations, error));

    const bool needs_many = settings->mover->fits && problem->blocks == 1;
    settings->samples = needs_many ? SAMPLES_PER_AXIS * (problem->dimension + 1) : problem->blocks;
    MIS_TRY(read_count(problem, "samples", INFINITY, &settings->samples, error));

    const bool has_epochs = settings->mover == &mis_mover_local_mean;
    settings->epoch = has_epochs ? (EPOCH_SAMPLES + settings->samples - 1) / settings->samples : 1;
    MIS_TRY(read_count(problem, "epoch", INFINITY, &settings->epoch, error));

    const double span = settings->denominator->pooled ? (double)settings->iterations : 1;
    settings->subsets = default_subsets(problem, settings);
    MIS_TRY(read_count(problem, "subsets", span * (double)problem->proposal_count,
                       &settings->subsets, error));

    settings->damping = 1;
    MIS_TRY(read_real(problem, "damping", true, false, &settings->damping, error));
    MIS_TRY(read_real(problem, "degrees", false, true, &settings->degrees, error));
    return read_real(problem, "step", false, false, &settings->step, error);
}

mis_status mis_adaptive_read(const mis_problem *problem, mis_adaptive_settings *settings,
                             mis_error *error)
{
    if (problem->adaptive_count == 0) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "the case has no `adaptive` mapping");
    }
    MIS_TRY(check_keys(problem, error));
    MIS_TRY(read_method(problem, settings, error));
    MIS_TRY(read_denominator(problem, settings, error));
    MIS_TRY(check_applies(problem, settings, error));
    return read_numbers(problem, settings, error);
}

mis_status mis_adaptive_use_scheme(const mis_problem *problem, mis_scheme scheme,
                                   mis_adaptive_settings *settings, mis_error *error)
{
    if (scheme == MIS_PDM) {
        if (settings->denominator != &mis_denominator_partition) {
            settings->denominator = &mis_denominator_partition;
            settings->subsets = default_subsets(problem, settings);
        }
        return MIS_OK;
    }
    if ((size_t)scheme >= MIS_BASIC_SCHEME_COUNT) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "an adaptive case takes the six schemes and pDM, and not %s",
                        mis_problem_scheme_name(problem, scheme));
    }
    settings->denominator = &mis_denominator_spatial;
    settings->scheme = scheme;
    return MIS_OK;
}

uint64_t mis_adaptive_key(const mis_adaptive_settings *settings)
{
    const size_t counts[] = {settings->scheme, settings->iterations, settings->samples,
                             settings->epoch, settings->subsets};
    uint64_t key = mis_hash_text(0, settings->mover->name);
    key = mis_hash_text(key, settings->denominator->name);
    for (size_t k = 0; k < MIS_COUNT(counts); k++) {
        key = mis_hash_integer(key, counts[k]);
    }
    key = mis_hash_double(key, settings->step);
    key = mis_hash_double(key, settings->degrees);
    return mis_hash_double(key, settings->damping);
}

#include "study/optimise/space.h"

#include "base/text.h"
#include "study/sweep/axis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A positive range whose ends are this far apart is searched by its logarithm. */
static const double WIDE_RATIO = 50;

/* Scores this close, relatively, are tied, so that the first of them is kept. */
static const double TIE = 1e-12;

/* The shortest decimal that reads back as x, so that a step problem keeps short fractions. */
static const char *as_setting(mis_arena *arena, double x)
{
    const char *text = mis_arena_format(arena, "%.15g", x);
    return strtod(text, NULL) == x ? text : mis_arena_format(arena, "%.17g", x);
}

mis_status mis_choice_space_bind(const mis_choice_space *space, const double *parameters,
                                 mis_problem **problem, mis_error *error)
{
    if (space->range_count == 0) {
        *problem = mis_problem_allocate(space->given);
        return *problem != NULL ? MIS_OK : MIS_FAIL_MEMORY(error);
    }
    const mis_case_list *cases = &space->study->cases;
    mis_arena arena = {0};
    mis_setting *settings = MIS_NEW(&arena, mis_setting, cases->setting_count + space->range_count);
    size_t count = 0;
    for (size_t k = 0; settings != NULL && k < cases->setting_count; k++) {
        settings[count++] = cases->settings[k];
    }
    for (size_t k = 0; settings != NULL && k < space->range_count; k++) {
        if (!isnan(parameters[k])) {
            settings[count++] =
                (mis_setting){space->ranges[k].name, as_setting(&arena, parameters[k])};
        }
    }
    const mis_status status = arena.failed
                                  ? MIS_FAIL_MEMORY(error)
                                  : mis_case_bind(space->source, settings, count, problem, error);
    mis_arena_clear(&arena);
    return status;
}

mis_status mis_choice_space_claim(mis_arena *arena, const mis_choice_space *space,
                                  const mis_problem *problem, const mis_claim **claim,
                                  mis_error *error)
{
    return mis_claim_parse(arena, mis_arena_format(arena, "(%s) > 0", space->objective),
                           (mis_origin){.file = space->option}, &problem->scope, claim, error);
}

bool mis_choice_space_fits(const mis_choice_space *space, const mis_problem *problem)
{
    const mis_problem *given = space->given;
    return (!(space->shares || space->samples) ||
            problem->technique_count == given->technique_count) &&
           (!(space->samples || space->partition) ||
            problem->proposal_count == given->proposal_count) &&
           (!space->partition || problem->partition.subset_count == given->partition.subset_count);
}

/* Whether the case binds with one parameter changed, and then whether its lists keep their sizes.
 */
static bool binds(const mis_choice_space *space, size_t index, double value, bool *resized)
{
    double parameters[MIS_MOST_RANGES];
    for (size_t k = 0; k < space->range_count; k++) {
        parameters[k] = k == index ? value : NAN;
    }
    mis_problem *problem = NULL;
    const bool bound = mis_choice_space_bind(space, parameters, &problem, NULL) == MIS_OK;
    *resized |= bound && !mis_choice_space_fits(space, problem);
    mis_problem_free(problem);
    return bound;
}

/* A parameter is whole if the case takes some whole number, and neither fraction beside it. */
static mis_status examine_range(mis_choice_space *space, size_t index, mis_error *error)
{
    static const double fraction = 0.3183; /* which no small multiple makes whole */
    mis_parameter_range *range = &space->ranges[index];
    const double tries[] = {range->given, ceil(range->low), floor(range->high)};
    bool resized = false;
    for (size_t k = 0; k < MIS_COUNT(tries); k++) {
        range->whole |= tries[k] == floor(tries[k]) && binds(space, index, tries[k], &resized) &&
                        !binds(space, index, tries[k] - fraction, &resized) &&
                        !binds(space, index, tries[k] + fraction, &resized) &&
                        !binds(space, index, tries[k] * (1 + 1e-6) + 1e-6, &resized) &&
                        !binds(space, index, tries[k] * (1 - 1e-6) - 1e-6, &resized);
    }
    if (resized) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--over: %s changes the number of proposals or of subsets, so the shares, "
                        "samples or partition cannot be chosen beside it",
                        range->name);
    }
    if (range->whole) {
        range->low = ceil(range->low);
        range->high = floor(range->high);
    }
    if (range->low > range->high) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--over: the case takes only whole numbers for %s, and its range has none",
                        range->name);
    }
    range->logarithmic = range->low > 0 && range->high >= WIDE_RATIO * range->low;
    return MIS_OK;
}

static mis_status check_name(const mis_choice_space *space, const char *name, mis_error *error)
{
    if (space->source == NULL) {
        return MIS_FAIL(error, MIS_INVALID, "a problem has no parameters to choose; give its case");
    }
    if (!mis_case_has_parameter(space->source, name)) {
        return MIS_FAIL(error, MIS_INVALID, "%s: the case has no parameter \"%.100s\" to choose",
                        mis_case_path(space->source), name);
    }
    for (size_t k = 0; k < space->range_count; k++) {
        if (strcmp(name, space->ranges[k].name) == 0) {
            return MIS_FAIL(error, MIS_INVALID, "--over names %s twice", name);
        }
    }
    return space->range_count < MIS_MOST_RANGES
               ? MIS_OK
               : MIS_FAIL(error, MIS_LIMIT, "at most %d parameters can be chosen", MIS_MOST_RANGES);
}

static mis_status read_range(mis_choice_space *space, const char *text, mis_error *error)
{
    mis_arena *arena = &space->study->arena;
    const char *equals = strchr(text, '=');
    const char *colon = equals != NULL ? strchr(equals, ':') : NULL;
    if (colon == NULL || strchr(colon + 1, ':') != NULL) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--over takes NAME=LOW:HIGH, shares, samples or partition, not \"%.100s\"",
                        text);
    }
    const char *start = text + strspn(text, " ");
    mis_parameter_range range = {mis_arena_format(arena, "%.*s", (int)strcspn(start, " ="), start),
                                 .given = NAN};
    MIS_TRY(check_name(space, range.name, error));
    const char *low = mis_arena_format(arena, "%.*s", (int)(colon - equals - 1), equals + 1);
    if (mis_axis_read_value(arena, low, &range.low, error) != MIS_OK ||
        mis_axis_read_value(arena, colon + 1, &range.high, error) != MIS_OK) {
        mis_error_prefix(error, "--over %s: ", range.name);
        return arena->failed ? MIS_NO_MEMORY : MIS_INVALID;
    }
    if (!(range.low < range.high && isfinite(range.high - range.low))) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--over %s: the range must run from a number to a greater one, and not "
                        "from %g to %g",
                        range.name, range.low, range.high);
    }
    range.given = strcmp(range.name, "blocks") == 0 ? (double)space->given->blocks : NAN;
    for (size_t k = 0; k < space->given->scope.parameter_count; k++) {
        const mis_parameter *parameter = &space->given->scope.parameters[k];
        range.given =
            strcmp(parameter->name, range.name) == 0 ? parameter->value.value : range.given;
    }
    space->ranges[space->range_count++] = range;
    return MIS_OK;
}

static mis_status read_objective(mis_choice_space *space, mis_error *error)
{
    mis_study *study = space->study;
    const char *least = mis_study_text(study, "minimise");
    const char *most = mis_study_text(study, "maximise");
    if ((least == NULL) == (most == NULL)) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "optimise needs either --minimise or --maximise, with a formula such as N3");
    }
    space->objective = least != NULL ? least : most;
    space->option = least != NULL ? "--minimise" : "--maximise";
    space->sense = least != NULL ? 1 : -1;
    const mis_formula *formula = NULL;
    const mis_claim *claim = NULL;
    MIS_TRY(mis_formula_parse(&study->arena, space->objective, (mis_origin){.file = space->option},
                              &formula, error));
    MIS_TRY(mis_choice_space_claim(&study->arena, space, space->given, &claim, error));
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        const mis_quantity quantity = mis_claim_quantity(claim, k);
        if (quantity.kind == MIS_QUANTITY_PLAIN && mis_text_has_word("I Z N", quantity.name)) {
            continue;
        }
        mis_scheme scheme = MIS_R1;
        const mis_scheme_descriptor *descriptor = NULL;
        MIS_TRY(mis_problem_find_scheme(space->given, quantity.name, &scheme, error));
        MIS_TRY(mis_problem_scheme(space->given, scheme, &descriptor, error));
        mis_scheme_list_add(&space->schemes, scheme);
        space->uses_variance |= quantity.kind == MIS_QUANTITY_PLAIN;
        space->minds_bias |= quantity.kind == MIS_QUANTITY_BIAS ||
                             quantity.kind == MIS_QUANTITY_MSE ||
                             quantity.kind == MIS_QUANTITY_TRUE_BIAS;
    }
    return MIS_OK;
}

/* The case's own schemes that select by shares; and if the formula has none, R1, R2 and R3. */
static mis_status choose_shared(mis_choice_space *space, mis_error *error)
{
    mis_scheme_list built_in = {0};
    for (size_t k = 0; k < space->schemes.count; k++) {
        const mis_scheme scheme = space->schemes.items[k];
        const mis_selection selection = mis_problem_describe(space->given, scheme)->selection;
        if (scheme == MIS_R1 || scheme == MIS_R2 || scheme == MIS_R3) {
            mis_scheme_list_add(&built_in, scheme);
        } else if (mis_scheme_describe(scheme) == NULL &&
                   (selection == MIS_SELECT_RANDOM || selection == MIS_SELECT_SYSTEMATIC)) {
            mis_scheme_list_add(&space->shared, scheme);
        }
    }
    space->shared = space->shared.count > 0 ? space->shared : built_in;
    if (space->shared.count == 0) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "--over shares needs a scheme that selects by them: R1, R2, R3, or one with "
            "select: random or systematic. For the others, use --over samples");
    }
    return space->given->technique_count <= MIS_MOST_SHARES
               ? MIS_OK
               : MIS_FAIL(error, MIS_LIMIT, "--over shares takes at most %d techniques, not %zu",
                          MIS_MOST_SHARES, space->given->technique_count);
}

static mis_status check_lists(const mis_choice_space *space, mis_error *error)
{
    const mis_problem *given = space->given;
    if (space->partition && given->partition.subset_count == 0) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--over partition keeps the sizes of the case's subsets, and it has none; "
                        "add a line such as 'partition: 2'");
    }
    if (space->partition && !mis_scheme_list_has(&space->schemes, MIS_PDM)) {
        return MIS_FAIL(error, MIS_INVALID, "--over partition needs pDM in the formula");
    }
    if (space->samples && given->proposal_count == given->technique_count) {
        mis_result_remark(&space->study->result,
                          "The case has one sample for each technique, so there is only one way to "
                          "allot them. Give some proposal more `samples`.");
    }
    const size_t most = space->partition ? MIS_MOST_PARTITIONED
                        : space->samples ? MIS_MOST_ALLOTTED
                                         : SIZE_MAX;
    return given->proposal_count <= most
               ? MIS_OK
               : MIS_FAIL(error, MIS_LIMIT, "--over %s takes at most %zu samples a block, not %zu",
                          space->partition ? "partition" : "samples", most, given->proposal_count);
}

mis_status mis_choice_space_read(mis_study *study, const mis_open_case *open,
                                 mis_choice_space *space, mis_error *error)
{
    *space = (mis_choice_space){.study = study, .source = open->source, .given = open->problem};
    MIS_TRY(read_objective(space, error));
    const mis_texts texts = mis_study_texts(study, "over", "");
    for (size_t k = 0; k < texts.count; k++) {
        bool *flag = strcmp(texts.items[k], "shares") == 0      ? &space->shares
                     : strcmp(texts.items[k], "samples") == 0   ? &space->samples
                     : strcmp(texts.items[k], "partition") == 0 ? &space->partition
                                                                : NULL;
        if (flag != NULL) {
            *flag = true;
        } else {
            MIS_TRY(read_range(space, texts.items[k], error));
        }
    }
    MIS_TRY(space->shares ? choose_shared(space, error) : MIS_OK);
    MIS_TRY(check_lists(space, error));
    for (size_t k = 0; k < space->range_count; k++) {
        MIS_TRY(examine_range(space, k, error));
    }
    return study->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_choice mis_choice_given(mis_arena *arena, const mis_choice_space *space)
{
    const mis_problem *given = space->given;
    const size_t count = given->technique_count;
    mis_choice choice = {
        .shares = space->shares ? MIS_NEW(arena, double, count) : NULL,
        .samples = space->samples ? MIS_NEW(arena, size_t, count) : NULL,
        .subset_of = space->partition ? MIS_NEW(arena, size_t, given->proposal_count) : NULL,
        .score = {INFINITY, 1}};
    for (size_t k = 0; k < space->range_count; k++) {
        choice.parameters[k] = space->ranges[k].given;
    }
    const mis_constant *own =
        space->shares ? mis_problem_describe(given, space->shared.items[0])->shares : NULL;
    for (size_t n = 0; n < given->proposal_count && !arena->failed; n++) {
        const size_t k = given->technique_of[n];
        if (choice.shares != NULL) {
            choice.shares[k] =
                own != NULL ? own[k].value : choice.shares[k] + 1 / (double)given->proposal_count;
        }
        if (choice.samples != NULL) {
            choice.samples[k]++;
        }
    }
    const size_t *member = given->partition.members;
    for (size_t p = 0; choice.subset_of != NULL && p < given->partition.subset_count; p++) {
        for (size_t n = 0; n < given->partition.sizes[p]; n++) {
            choice.subset_of[*member++] = p;
        }
    }
    return choice;
}

void mis_choice_copy(const mis_choice_space *space, const mis_choice *from, mis_choice *to)
{
    const size_t count = space->given->technique_count;
    memmove(to->parameters, from->parameters, sizeof to->parameters);
    to->score = from->score;
    if (space->shares) {
        memmove(to->shares, from->shares, count * sizeof *to->shares);
    }
    if (space->samples) {
        memmove(to->samples, from->samples, count * sizeof *to->samples);
    }
    if (space->partition) {
        memmove(to->subset_of, from->subset_of, space->given->proposal_count * sizeof(size_t));
    }
}

bool mis_choice_is_scored(const mis_choice *choice)
{
    return mis_number_log(choice->score) < INFINITY;
}

bool mis_choice_beats(const mis_choice *a, const mis_choice *b)
{
    if (!mis_choice_is_scored(a) || !mis_choice_is_scored(b)) {
        return mis_choice_is_scored(a);
    }
    const mis_number margin = mis_number_scale(mis_number_abs(b->score), TIE);
    return mis_number_compare(mis_number_add(a->score, margin), b->score) < 0;
}

void mis_choice_set_share(const mis_choice_space *space, mis_choice *choice, size_t technique,
                          double share)
{
    const size_t count = space->given->technique_count;
    double rest = 0;
    for (size_t k = 0; k < count; k++) {
        rest += k != technique ? choice->shares[k] : 0;
    }
    for (size_t k = 0; k < count && count > 1; k++) {
        const double part = rest > 0 ? choice->shares[k] / rest : 1 / (double)(count - 1);
        choice->shares[k] = k == technique ? share : (1 - share) * part;
    }
}

double mis_range_value(const mis_parameter_range *range, double place)
{
    const double value = range->logarithmic
                             ? exp((1 - place) * log(range->low) + place * log(range->high))
                             : (1 - place) * range->low + place * range->high;
    const double within = place <= 0   ? range->low
                          : place >= 1 ? range->high
                                       : fmin(fmax(value, range->low), range->high);
    return range->whole ? round(within) : within;
}

double mis_range_place(const mis_parameter_range *range, double value)
{
    const double place = range->logarithmic
                             ? (log(value) - log(range->low)) / (log(range->high) - log(range->low))
                             : (value - range->low) / (range->high - range->low);
    return place > 0 ? fmin(place, 1) : 0;
}

#include "study/optimise/structure.h"

#include "formula/syntax/syntax.h"
#include "study/optimise/objective.h"

#include <string.h>

/* How a part of the formula depends on one variance. */
typedef struct {
    enum {
        TREND_FALLS = -1,
        TREND_CONSTANT,
        TREND_RISES,
        TREND_UNKNOWN
    } way;
    bool not_negative;
} formula_trend;

typedef struct {
    const mis_choice_space *space;
    bool (*varies)(const mis_choice_space *space, mis_quantity quantity);
    bool mse_follows; /* the bias is constant */
} trend_question;

static const formula_trend UNKNOWN = {TREND_UNKNOWN, false};

static formula_trend of_quantity(const trend_question *question, mis_quantity quantity)
{
    const mis_scope *scope = &question->space->given->scope;
    for (size_t k = 0; k < scope->parameter_count; k++) {
        if (strcmp(scope->parameters[k].name, quantity.name) == 0) {
            return (formula_trend){TREND_CONSTANT, false};
        }
    }
    mis_scheme scheme = MIS_R1;
    const bool plain = quantity.kind == MIS_QUANTITY_PLAIN;
    if (mis_problem_find_scheme(question->space->given, quantity.name, &scheme, NULL) != MIS_OK) {
        /* Any other name may be a definition, with a variance in it. */
        const bool positive = strcmp(quantity.name, "N") == 0 || strcmp(quantity.name, "Z") == 0;
        return positive || strcmp(quantity.name, "I") == 0
                   ? (formula_trend){TREND_CONSTANT, positive}
                   : UNKNOWN;
    }
    if (!question->varies(question->space, quantity)) {
        return (formula_trend){TREND_CONSTANT, quantity.kind != MIS_QUANTITY_BIAS &&
                                                   quantity.kind != MIS_QUANTITY_TRUE_BIAS};
    }
    return plain || (quantity.kind == MIS_QUANTITY_MSE && question->mse_follows)
               ? (formula_trend){TREND_RISES, true}
               : UNKNOWN;
}

/* Adds an item to a sum, or a factor to a product. Factors that are not negative behave as their
 * logarithms do in a sum. */
static formula_trend combine(formula_trend sum, formula_trend item, bool inverse, bool product)
{
    if (sum.way == TREND_UNKNOWN || item.way == TREND_UNKNOWN) {
        return UNKNOWN;
    }
    if (inverse && item.way != TREND_CONSTANT) {
        item.way = item.way == TREND_RISES ? TREND_FALLS : TREND_RISES;
    }
    const bool both = sum.not_negative && item.not_negative;
    const bool constant = sum.way == TREND_CONSTANT && item.way == TREND_CONSTANT;
    if (sum.way * item.way < 0 || (product && !both && !constant)) {
        return UNKNOWN;
    }
    return (formula_trend){sum.way != TREND_CONSTANT ? sum.way : item.way,
                           both && (product || !inverse)};
}

static formula_trend trend_of(const trend_question *question, const mis_syntax *node)
{
    if (node->kind == MIS_SYNTAX_NUMBER) {
        return (formula_trend){TREND_CONSTANT, node->text[0] != '-'};
    }
    if (node->kind == MIS_SYNTAX_NAME) {
        return of_quantity(question, (mis_quantity){node->text, MIS_QUANTITY_PLAIN});
    }
    if (node->kind == MIS_SYNTAX_SUM || node->kind == MIS_SYNTAX_PRODUCT) {
        formula_trend trend = {TREND_CONSTANT, true};
        for (size_t k = 0; k < node->count; k++) {
            trend = combine(trend, trend_of(question, node->items[k]), node->items[k]->inverse,
                            node->kind == MIS_SYNTAX_PRODUCT);
        }
        return trend;
    }
    if (node->kind != MIS_SYNTAX_CALL || node->count != 1) {
        return UNKNOWN;
    }
    const mis_quantity_kind kind = mis_quantity_kind_named(node->text);
    if (kind != MIS_QUANTITY_PLAIN && node->items[0]->kind == MIS_SYNTAX_NAME) {
        return of_quantity(question, (mis_quantity){node->items[0]->text, kind});
    }
    const formula_trend inner = trend_of(question, node->items[0]);
    const bool root = strcmp(node->text, "sqrt") == 0;
    return inner.not_negative && (root || strcmp(node->text, "log") == 0)
               ? (formula_trend){inner.way, root}
               : UNKNOWN;
}

static formula_trend trend_of_objective(const trend_question *question)
{
    const mis_choice_space *space = question->space;
    mis_arena arena = {0};
    const mis_formula *formula = NULL;
    const formula_trend trend =
        mis_formula_parse(&arena, space->objective, (mis_origin){0}, &formula, NULL) == MIS_OK
            ? trend_of(question, formula->root)
            : UNKNOWN;
    mis_arena_clear(&arena);
    return trend;
}

/* Whether the score never falls as the variance grows. */
static bool follows(const trend_question *question)
{
    return (int32_t)trend_of_objective(question).way == question->space->sense;
}

bool mis_objective_is_floored(const mis_choice_space *space)
{
    return space->sense > 0 &&
           trend_of_objective(&(trend_question){space, mis_quantity_takes_shares, true})
               .not_negative;
}

bool mis_objective_follows_partition(const mis_choice_space *space)
{
    return follows(&(trend_question){space, mis_quantity_takes_partition, false});
}

static bool reads(const char *text, const char *bare)
{
    for (; *text != '\0'; text++) {
        if (*text != ' ' && *text != *bare++) {
            return false;
        }
    }
    return *bare == '\0';
}

/* Independent draws by the shares a, under the balance heuristic, come from the mixture q_a and are
 * divided by it. The variance is (int u^2/q_a - (int u)^2)/draws, over where some q is positive,
 * and 1/q_a is convex in a. That is no longer so for a fixed number of draws from each technique.
 */
bool mis_objective_is_convex_in_shares(const mis_choice_space *space)
{
    if (space->shared.count != 1) {
        return false;
    }
    const mis_scheme_descriptor *scheme =
        mis_problem_describe(space->given, space->shared.items[0]);
    const bool balance = scheme->weighting == MIS_WEIGH_HEURISTIC && !scheme->counts_drawn &&
                         (reads(scheme->formula, "n*q") || reads(scheme->formula, "q*n"));
    const bool mixture =
        scheme->weighting == MIS_WEIGH_DENOMINATOR && reads(scheme->formula, "mixture");
    return (space->shared.items[0] == MIS_R3 ||
            (scheme->selection == MIS_SELECT_RANDOM && (balance || mixture))) &&
           follows(&(trend_question){space, mis_quantity_takes_shares,
                                     space->study->estimator != MIS_ESTIMATOR_SELF});
}

/* Recursive descent over the grammar
 *
 *     comparison = sum [("<" | "<=" | "==" | "!=" | ">=" | ">") sum]
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/") signed}
 *     signed     = ("+" | "-") signed | primary [("^" | "**") signed]
 *     primary    = number | name ["(" [comparison "|"] items ")"] |
 *                  "[" items "]" | "(" comparison ")"
 */
#include "formula/limits.h"
#include "formula/syntax/syntax.h"

#include <string.h>
#include <strings.h>

typedef struct {
    mis_arena *arena;
    const mis_source_text *source;
    const char *text;
    size_t at;
    size_t end; /* of the last thing read, without the space after it */
    size_t depth;
    size_t sites;
    mis_error *error;
} parser;

#define REJECT(p, at, hint, ...)                                                                   \
    MIS_FAIL_IN_TEXT((p)->source, at, hint, (p)->error, MIS_INVALID, __VA_ARGS__)

static const char digits[] = "0123456789";
static const char decimal_hint[] = "decimals take a point, as in 1.5";

static mis_status parse_comparison(parser *p, mis_syntax **node);

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static size_t letter_size(const char *text)
{
    if (mis_source_is_greek(text)) {
        return 2;
    }
    return (*text >= 'a' && *text <= 'z') || (*text >= 'A' && *text <= 'Z') || *text == '_';
}

static void advance(parser *p, size_t size)
{
    p->end = p->at + size;
    p->at = p->end + strspn(p->text + p->end, " \t\r\n");
}

static bool accept(parser *p, const char *symbol)
{
    const bool found = strncmp(p->text + p->at, symbol, strlen(symbol)) == 0;
    if (found) {
        advance(p, strlen(symbol));
    }
    return found;
}

static mis_status begin(parser *p, mis_syntax_kind kind, size_t start, mis_syntax **node)
{
    *node = MIS_NEW(p->arena, mis_syntax, 1);
    if (*node == NULL) {
        return MIS_FAIL_MEMORY(p->error);
    }
    **node =
        (mis_syntax){.kind = kind, .source = p->source, .start = start, .end = p->end, .text = ""};
    return MIS_OK;
}

static mis_status append(parser *p, mis_syntax *node, mis_syntax *item)
{
    node->items = MIS_GROW(p->arena, mis_syntax *, node->items, node->count);
    if (node->items == NULL) {
        return MIS_FAIL_MEMORY(p->error);
    }
    node->items[node->count++] = item;
    node->end = p->end;
    return MIS_OK;
}

/* Puts a new node in the place of *node, which becomes its first item. */
static mis_status wrap(parser *p, mis_syntax_kind kind, mis_syntax **node)
{
    mis_syntax *first = *node;
    MIS_TRY(begin(p, kind, first->start, node));
    return append(p, *node, first);
}

static mis_status reject_symbol(parser *p, const char *expected)
{
    static const struct {
        const char *symbols;
        const char *hint;
    } hints[] = {{"=", "equality is ==, and the other comparisons are <, <=, >, >= and !="},
                 {"|", "write abs(x) for |x|, and max(a, b) for \"a or b\""},
                 {"&", "multiply conditions, as in (x > 0)*(x < 1)"},
                 {"!", "write tgamma(n + 1) for n!"},
                 {"{}", "group with round brackets"},
                 {";", "separate arguments with commas"},
                 {"%", "write 0.05 for 5%"},
                 {"\\", "write names without a backslash"},
                 {",", decimal_hint}};
    const char symbol = p->text[p->at];
    if (symbol == '\0') {
        return REJECT(p, p->at, NULL, "the formula ends where %s should follow", expected);
    }
    const char *hint = NULL;
    for (size_t k = 0; k < MIS_COUNT(hints); k++) {
        hint = strchr(hints[k].symbols, symbol) != NULL ? hints[k].hint : hint;
    }
    if (symbol < ' ' || symbol > '~') {
        return REJECT(p, p->at, NULL, "this character has no meaning in a formula");
    }
    return REJECT(p, p->at, hint, "expected %s, not '%c'", expected, symbol);
}

/* After a whole operand, where an operator or `closer` should have come. */
static mis_status reject_sequel(parser *p, const char *closer)
{
    const char *next = p->text + p->at;
    if (is_digit(*next) || letter_size(next) > 0 || *next == '(') {
        return REJECT(
            p, p->at,
            "write every product with *, as in 2*x, and a call with brackets, as in sin(x)",
            "an operator is missing here");
    }
    return reject_symbol(p, closer);
}

static mis_status close_bracket(parser *p, size_t opening)
{
    const bool round = p->text[opening] == '(';
    if (accept(p, round ? ")" : "]")) {
        return MIS_OK;
    }
    if (p->text[p->at] == '\0') {
        return REJECT(p, opening, round ? "add the missing ')'" : "add the missing ']'",
                      "this bracket is never closed");
    }
    return reject_sequel(p, round ? "')'" : "']'");
}

/* A bar after a call's first item makes it FAMILY(y | arguments). */
static bool accept_bar(parser *p, mis_syntax *node)
{
    const bool found = node->kind == MIS_SYNTAX_CALL && node->count == 1 && accept(p, "|");
    node->kind = found ? MIS_SYNTAX_GIVEN : node->kind;
    return found;
}

static mis_status parse_items(parser *p, mis_syntax *node)
{
    const size_t opening = p->at;
    advance(p, 1);
    if (p->text[p->at] != ')' && p->text[p->at] != ']') {
        do {
            mis_syntax *item = NULL;
            MIS_TRY(parse_comparison(p, &item));
            MIS_TRY(append(p, node, item));
        } while (accept(p, ",") || accept_bar(p, node));
    }
    MIS_TRY(close_bracket(p, opening));
    node->end = p->end;
    return MIS_OK;
}

static mis_status parse_word(parser *p, mis_syntax_kind kind, size_t size, mis_syntax **node)
{
    const size_t start = p->at;
    char *word = MIS_NEW(p->arena, char, size + 1);
    if (word == NULL) {
        return MIS_FAIL_MEMORY(p->error);
    }
    memcpy(word, p->text + start, size);
    advance(p, size);
    const bool call = kind == MIS_SYNTAX_NAME && p->text[p->at] == '(';
    MIS_TRY(begin(p, call ? MIS_SYNTAX_CALL : kind, start, node));
    (*node)->text = word;
    if (!call) {
        return MIS_OK;
    }
    if (strcmp(word, "phi") == 0) { /* which often means the density */
        return REJECT(p, start,
                      "the normal distribution function is Phi(x), and its density is "
                      "normal(x | 0, 1); write a product with *",
                      "phi is not a function");
    }
    for (char *c = word; *c != '\0'; c++) {
        *c = (char)(*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
    }
    (*node)->site = mis_syntax_calls(*node, "rand") ? p->sites++ : 0;
    return parse_items(p, *node);
}

static mis_status parse_number(parser *p, mis_syntax **node)
{
    const char *text = p->text + p->at;
    size_t size = strspn(text, digits);
    if (text[size] == '.') {
        size += 1 + strspn(text + size + 1, digits);
    }
    if (size > MIS_FORMULA_DIGITS) {
        return MIS_FAIL_IN_TEXT(p->source, p->at, NULL, p->error, MIS_LIMIT,
                                "the number is longer than the limit of %d digits",
                                MIS_FORMULA_DIGITS);
    }
    if (text[size] == 'e' || text[size] == 'E') {
        const size_t first = size + 1 + (text[size + 1] == '-' || text[size + 1] == '+');
        const size_t length = strspn(text + first, digits);
        if (length > MIS_FORMULA_EXPONENT_DIGITS) {
            return MIS_FAIL_IN_TEXT(p->source, p->at + first, NULL, p->error, MIS_LIMIT,
                                    "the exponent is longer than the limit of %d digits",
                                    MIS_FORMULA_EXPONENT_DIGITS);
        }
        size = length > 0 ? first + length : size;
    }
    return parse_word(p, MIS_SYNTAX_NUMBER, size, node);
}

static mis_status parse_primary(parser *p, mis_syntax **node)
{
    const size_t start = p->at;
    const char *text = p->text + start;
    if (is_digit(text[0]) || (text[0] == '.' && is_digit(text[1]))) {
        return parse_number(p, node);
    }
    if (strncasecmp(text, ".inf", 4) == 0) { /* as YAML writes it */
        p->at++;
        text++;
    }
    if (letter_size(text) > 0) {
        size_t size = 0;
        while (letter_size(text + size) > 0 || is_digit(text[size])) {
            size += is_digit(text[size]) ? 1 : letter_size(text + size);
        }
        return parse_word(p, MIS_SYNTAX_NAME, size, node);
    }
    if (text[0] == '[') {
        MIS_TRY(begin(p, MIS_SYNTAX_LIST, start, node));
        return parse_items(p, *node);
    }
    if (!accept(p, "(")) {
        return reject_symbol(p, "a number, a name or '('");
    }
    MIS_TRY(parse_comparison(p, node));
    MIS_TRY(close_bracket(p, start));
    (*node)->start = start;
    (*node)->end = p->end;
    return MIS_OK;
}

static mis_status parse_signed(parser *p, mis_syntax **node)
{
    const size_t start = p->at;
    if (++p->depth > MIS_FORMULA_NESTING) {
        return MIS_FAIL_IN_TEXT(p->source, start, NULL, p->error, MIS_LIMIT,
                                "the formula is nested more deeply than the limit of %d levels",
                                MIS_FORMULA_NESTING);
    }
    if (accept(p, "+")) {
        MIS_TRY(parse_signed(p, node));
    } else if (accept(p, "-")) {
        MIS_TRY(parse_signed(p, node));
        (*node)->inverse = true;
        MIS_TRY(wrap(p, MIS_SYNTAX_SUM, node));
        (*node)->start = start;
    } else {
        MIS_TRY(parse_primary(p, node));
        if (accept(p, "^") || accept(p, "**")) {
            mis_syntax *exponent = NULL;
            MIS_TRY(wrap(p, MIS_SYNTAX_POWER, node));
            MIS_TRY(parse_signed(p, &exponent));
            MIS_TRY(append(p, *node, exponent));
        }
    }
    p->depth--;
    return MIS_OK;
}

static mis_status parse_chain(parser *p, mis_syntax_kind kind, mis_syntax **node)
{
    const bool sum = kind == MIS_SYNTAX_SUM;
    MIS_TRY(sum ? parse_chain(p, MIS_SYNTAX_PRODUCT, node) : parse_signed(p, node));
    for (bool first = true;; first = false) {
        const bool inverse = accept(p, sum ? "-" : "/");
        if (!inverse && !accept(p, sum ? "+" : "*")) {
            return MIS_OK;
        }
        mis_syntax *item = NULL;
        MIS_TRY(first ? wrap(p, kind, node) : MIS_OK);
        MIS_TRY(sum ? parse_chain(p, MIS_SYNTAX_PRODUCT, &item) : parse_signed(p, &item));
        item->inverse = inverse;
        MIS_TRY(append(p, *node, item));
    }
}

static bool accept_relation(parser *p, mis_relation *relation)
{
    static const struct {
        const char *symbol;
        mis_relation relation;
    } relations[] = {{"<=", MIS_LESS_EQUAL}, {">=", MIS_GREATER_EQUAL}, {"==", MIS_EQUAL},
                     {"!=", MIS_NOT_EQUAL},  {"<", MIS_LESS},           {">", MIS_GREATER}};
    for (size_t k = 0; k < MIS_COUNT(relations); k++) {
        if (accept(p, relations[k].symbol)) {
            *relation = relations[k].relation;
            return true;
        }
    }
    return false;
}

static mis_status parse_comparison(parser *p, mis_syntax **node)
{
    mis_relation relation = MIS_EQUAL;
    MIS_TRY(parse_chain(p, MIS_SYNTAX_SUM, node));
    if (!accept_relation(p, &relation)) {
        return MIS_OK;
    }
    mis_syntax *right = NULL;
    MIS_TRY(wrap(p, MIS_SYNTAX_COMPARISON, node));
    (*node)->relation = relation;
    MIS_TRY(parse_chain(p, MIS_SYNTAX_SUM, &right));
    MIS_TRY(append(p, *node, right));
    const size_t second = p->at;
    if (accept_relation(p, &relation)) {
        return REJECT(p, second,
                      "write between(a, b) or (a < x)*(x < b) for a < x < b; in a claim, make two",
                      "comparisons cannot be chained");
    }
    return MIS_OK;
}

mis_status mis_formula_parse(mis_arena *arena, const char *text, mis_origin origin,
                             const mis_formula **formula, mis_error *error)
{
    mis_formula *result = MIS_NEW(arena, mis_formula, 1);
    if (result == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_source_read(arena, text, origin, &result->source, error));
    parser p = {
        .arena = arena, .source = &result->source, .text = result->source.clean, .error = error};
    advance(&p, 0);
    if (p.text[p.at] == '\0') {
        return REJECT(&p, 0, NULL, "the formula is empty");
    }
    mis_syntax *root = NULL;
    MIS_TRY(parse_comparison(&p, &root));
    if (p.text[p.at] == ')' || p.text[p.at] == ']') {
        return REJECT(&p, p.at, "remove it, or add its partner", "this bracket was never opened");
    }
    if (p.text[p.at] != '\0') {
        return reject_sequel(&p, "an operator");
    }
    result->root = root;
    *formula = result;
    return MIS_OK;
}

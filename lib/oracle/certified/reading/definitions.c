#include "oracle/certified/reading/definitions.h"

#include <string.h>

#define DENSITY .kind = MIS_DEFINES_DENSITY
#define MASS    .kind = MIS_DEFINES_MASS

/* clang-format off */
static const mis_symbol_definition definitions[] = {
    {"abs", 1, .symbol = MIS_SYMBOL_ABS},
    {"floor", 1, .symbol = MIS_SYMBOL_FLOOR},
    {"exp", 1, .symbol = MIS_SYMBOL_EXP},
    {"log", 1, .symbol = MIS_SYMBOL_LOG},
    {"ln", 1, .symbol = MIS_SYMBOL_LOG},
    {"expm1", 1, .symbol = MIS_SYMBOL_EXPM1},
    {"log1p", 1, .symbol = MIS_SYMBOL_LOG1P},
    {"sin", 1, .symbol = MIS_SYMBOL_SIN},
    {"cos", 1, .symbol = MIS_SYMBOL_COS},
    {"atan", 1, .symbol = MIS_SYMBOL_ATAN},
    {"erf", 1, .symbol = MIS_SYMBOL_ERF},
    {"erfc", 1, .symbol = MIS_SYMBOL_ERFC},
    {"lgamma", 1, .symbol = MIS_SYMBOL_LGAMMA},

    {"sqrt", 1, .text = "a^(1/2)"},
    {"pow", 2, .text = "a^b"},
    {"sign", 1, .text = "(a > 0) - (a < 0)"},
    {"ceil", 1, .text = "-floor(-a)"},
    {"log10", 1, .text = "log(a)/log(10)"},
    {"tan", 1, .text = "sin(a)/cos(a)"},
    {"asin", 1, .text = "2*atan(a/(1 + sqrt(1 - a)*sqrt(1 + a)))"},
    {"acos", 1, .text = "(a > -1)*2*atan(sqrt(1 - a)/sqrt(1 + a)) + (a == -1)*pi"},
    {"atan2", 2, .text = "(b != 0)*atan(a/b) + (b < 0)*(2*(a >= 0) - 1)*pi + (b == 0)*sign(a)*pi/2"},
    {"sinh", 1, .text = "(expm1(a) - expm1(-a))/2"},
    {"cosh", 1, .text = "(exp(a) + exp(-a))/2"},
    {"tanh", 1, .text = "1 - 2/(1 + exp(2*a))"},
    {"asinh", 1, .text = "sign(a)*log1p(abs(a) + a^2/(1 + sqrt(1 + a^2)))"},
    {"logit", 1, .text = "log(a) - log(1 - a)"},
    {"inv_logit", 1, .text = "1/(1 + exp(-a))"},
    {"log1p_exp", 1, .text = "log1p(exp(a))"},
    {"phi", 1, .text = "erfc(-a/sqrt(2))/2"},
    {"tgamma", 1, .text = "exp(lgamma(a))*(1 - 2*(sin(pi*max(-a, 0)) > 0))"},

    {"normal", 2, "(b > 0)*exp(-(y - a)^2/(2*b^2))/(b*sqrt(2*pi))", DENSITY},
    {"student_t", 3, "(a > 0)*(c > 0)*exp(lgamma((a + 1)/2) - lgamma(a/2))/(c*sqrt(a*pi))"
                     "*(1 + (y - b)^2/(a*c^2))^(-(a + 1)/2)", DENSITY},
    {"multi_normal", 2, "normal(y | a, sqrt(b))", DENSITY},
    {"multi_student_t", 3, "student_t(y | a, b, sqrt(c))", DENSITY},
    {"cauchy", 2, "(b > 0)*b/pi/(b^2 + (y - a)^2)", DENSITY},
    {"laplace", 2, "(b > 0)*exp(-abs(y - a)/b)/(2*b)", DENSITY},
    {"logistic", 2, "(b > 0)/b/(2 + exp((y - a)/b) + exp((a - y)/b))", DENSITY},
    {"gen_normal", 3, "(b > 0)*(c > 0)*exp(-(abs(y - a)/b)^c - lgamma(1 + 1/c))/(2*b)", DENSITY},
    {"uniform", 2, "(b > a)*(y >= a)*(y <= b)/(b - a)", DENSITY},
    {"exponential", 1, "(a > 0)*(y >= 0)*a*exp(-a*y)", DENSITY},
    {"gamma", 2, "(a > 0)*(b > 0)*(y > 0)*b^a*y^(a - 1)*exp(-b*y - lgamma(a))", DENSITY},
    {"beta", 2, "(a > 0)*(b > 0)*(y > 0)*(y < 1)*exp(lgamma(a + b) - lgamma(a) - lgamma(b))"
                "*y^(a - 1)*(1 - y)^(b - 1)", DENSITY},
    {"lognormal", 2, "(y > 0)*normal(log(y) | a, b)/y", DENSITY},
    {"pareto", 2, "(a > 0)*(b > 0)*(y >= a)*b*a^b*y^(-b - 1)", DENSITY},

    {"bernoulli", 1, "(a >= 0)*(1 - a >= 0)*((y == 1)*a + (y == 0)*(1 - a))", MASS},
    {"binomial", 2, "(b >= 0)*(1 - b >= 0)*(y >= 0)*(y < a + 1/2)*b^y*(1 - b)^(a - y)"
                    "*exp(lgamma(a + 1) - lgamma(y + 1) - lgamma(a - y + 1))", MASS},
    {"poisson", 1, "(a >= 0)*(y >= 0)*a^y*exp(-a - lgamma(y + 1))", MASS},
};
/* clang-format on */

size_t mis_symbol_definition_count(void)
{
    return MIS_COUNT(definitions);
}

const mis_symbol_definition *mis_symbol_definition_find(const char *name, size_t *place)
{
    for (*place = 0; *place < MIS_COUNT(definitions); ++*place) {
        if (strcmp(name, definitions[*place].name) == 0) {
            return &definitions[*place];
        }
    }
    return NULL;
}

static mis_symbol *logistic(mis_symbols *table, mis_symbol *w)
{
    mis_symbol *one = mis_symbol_integer(table, 1);
    mis_symbol *odds = mis_symbol_apply(table, MIS_SYMBOL_EXP, mis_symbol_negate(table, w));
    return mis_symbol_divide(table, one, mis_symbol_add(table, one, odds));
}

mis_symbol *mis_symbol_reflect(mis_symbols *table, mis_symbol *sum)
{
    if (sum->kind != MIS_SYMBOL_SUM || sum->count != 1 || fmpq_is_zero(&sum->weights[1])) {
        return sum;
    }
    const mis_symbol *f = sum->operands[0];
    mis_symbol *constant = mis_symbol_fraction(table, &sum->weights[1]);
    const mis_symbol *ratio =
        mis_symbol_divide(table, mis_symbol_fraction(table, sum->weights), constant);
    mis_symbol *a = f->count > 0 ? f->operands[0] : sum;
    mis_symbol *rest = NULL;
    if (f->kind == MIS_SYMBOL_ERF && ratio == mis_symbol_integer(table, -1)) {
        rest = mis_symbol_apply(table, MIS_SYMBOL_ERFC, a);
    } else if (f->kind == MIS_SYMBOL_ERF && ratio == mis_symbol_integer(table, 1)) {
        rest = mis_symbol_apply(table, MIS_SYMBOL_ERFC, mis_symbol_negate(table, a));
    } else if (f->kind == MIS_SYMBOL_ERFC && ratio == mis_symbol_ratio(table, -1, 2)) {
        rest = mis_symbol_scale(
            table, 1, 2, mis_symbol_apply(table, MIS_SYMBOL_ERFC, mis_symbol_negate(table, a)));
    } else if (f->kind == MIS_SYMBOL_POWER && ratio == mis_symbol_integer(table, -1) &&
               a->kind == MIS_SYMBOL_SUM && a->count == 1 &&
               a->operands[0]->kind == MIS_SYMBOL_EXP) {
        mis_symbol *w = a->operands[0]->operands[0];
        rest = f == logistic(table, mis_symbol_negate(table, w)) ? logistic(table, w) : NULL;
    }
    return rest != NULL ? mis_symbol_multiply(table, constant, rest) : sum;
}

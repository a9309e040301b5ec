/* A scheme's formula, bound to a problem. It is either a heuristic's weight W, before the weights
 * at a point are scaled to sum to 1 (Veach and Guibas 1995), or a denominator.
 *
 * Like a density, it is part of the problem's definition, and this only gives its value. What n,
 * top and the mixtures are, and what is done with the value, the engine and the oracle each work
 * out for themselves. */
#ifndef MIS_PROBLEM_SCHEMES_WEIGHTING_H
#define MIS_PROBLEM_SCHEMES_WEIGHTING_H

#include "formula/algebra/expression.h"
#include "problem/scheme.h"

/* Logarithms this close are a tie, so that rounding cannot decide n q >= top. */
#define MIS_TIE 1e-12

enum {
    MIS_FIRST_PART = MIS_VARIABLE_K, /* k is a constant by the time that a formula is bound */
    MIS_MOST_PARTS = 16
};

/* The formula of one technique. Its variables are q, n, top, mixture and drawn_mixture, and then
 * its parts: the largest subexpressions that depend on x alone. */
typedef struct {
    const mis_expression *expression;
    size_t part_count;
    const mis_density *const *parts;
    size_t switch_count; /* of its comparisons, abs and max, outside the parts */

    bool monomial; /* it is exp(log_factor) q^q_power n^n_power */
    double log_factor;
    double q_power;
    double n_power;
} mis_technique_formula;

typedef struct {
    const mis_scheme_descriptor *scheme;
    bool on_sphere;
    size_t formula_count; /* 1, unless k or a list makes the techniques differ */
    const mis_technique_formula *formulas;
    bool uses[MIS_FIRST_PART];
    bool uses_x;
    bool switches;

    /* To scale all the densities by s scales every formula by s^degree. NaN if there is no such
     * number, so that the densities cannot be given in a unit of the caller's choice. */
    double degree;
} mis_weighting;

mis_status mis_weighting_bind(mis_arena *arena, const mis_problem *problem,
                              const mis_scheme_descriptor *scheme, mis_weighting *weighting,
                              mis_error *error);

static inline const mis_technique_formula *mis_weighting_formula(const mis_weighting *weighting,
                                                                 size_t technique)
{
    return &weighting->formulas[weighting->formula_count > 1 ? technique : 0];
}

/* Whether a term depends on the densities only through their ratios, and their unit. */
bool mis_weighting_is_scale_free(const mis_weighting *weighting);

/* Whether every technique's formula is (n q)^degree, times one and the same constant. */
bool mis_weighting_is_power(const mis_weighting *weighting);

/* Refuses the scheme, at the place of its formula, for the value that it has at point n. */
mis_status mis_weighting_refuse(const mis_weighting *weighting, size_t technique,
                                const mis_points *points, size_t n, mis_error *error);

/* The logarithms of the variables at any number of points. Only those in use are read. */
typedef struct {
    size_t count;
    const double *logs[MIS_FIRST_PART];
    double log_n; /* at every point, if logs[MIS_VARIABLE_N] is null */
    const mis_points *points;
} mis_weighting_arguments;

/* The logarithm of a formula, which is NaN where that is negative or undefined. It may overwrite
 * an argument. The sides of a comparison count as equal if they differ only by rounding. */
void mis_weighting_evaluate(const mis_technique_formula *formula,
                            const mis_weighting_arguments *arguments, double *log_value);

/* For each switch in turn, a value at each point whose sign says which way it goes, and which is
 * within MIS_TIE of 0 just at a tie. It is the logarithm of the ratio of the two sides, where they
 * have one. */
void mis_weighting_margins(const mis_technique_formula *formula,
                           const mis_weighting_arguments *arguments, double *margins);

/* The formula at fractions, one for each variable. False if it is no fraction, or is negative. */
bool mis_weighting_fraction(const mis_technique_formula *formula, const mpq_srcptr *variables,
                            mpq_ptr value);

#endif

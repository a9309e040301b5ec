/* Formulas compiled once to a flat list of instructions. Operands come before their users, and
 * equal subexpressions are one instruction, so one pass over the list computes each value once.
 *
 * Whatever varies is read from an axis of the points. The body of a sum over rows is a program of
 * its own, whose axes are the sum's arguments and its columns. */
#ifndef MIS_FORMULA_PROGRAM_PROGRAM_H
#define MIS_FORMULA_PROGRAM_PROGRAM_H

#include "formula/algebra/expression.h"

/* An operation of one argument has b = a, and a leaf has its own index for both. A power's b is its
 * exponent, a constant. */
typedef struct {
    mis_operation operation;
    uint32_t a;
    uint32_t b;
    uint32_t axis;     /* of a variable */
    mis_wide constant; /* the value of a constant, or the exponent of a power */
    const mis_expression *node;
} mis_instruction;

typedef struct mis_vector_code mis_vector_code;

/* It is immutable, and refers to its expressions. */
typedef struct {
    size_t count;
    const mis_instruction *instructions;
    size_t output_count;
    const uint32_t *outputs; /* the instruction of each */
    const mis_vector_code *code;
    size_t row_work; /* the operations of all the rows of its sums over rows */
} mis_program;

/* Null without memory. */
const mis_program *mis_program_compile(mis_arena *arena, size_t count,
                                       const mis_expression *const *outputs);

/* The same for the body of a sum over rows, whose value is a plain double and never a logarithm. */
const mis_program *mis_program_compile_plain(mis_arena *arena, const mis_expression *body);

/* The same without vector code, for a program that is only analysed, and never evaluated. */
const mis_program *mis_program_list(mis_arena *arena, size_t count,
                                    const mis_expression *const *outputs);

/* The instructions of the arguments of a sum over rows. */
void mis_instruction_arguments(const mis_instruction *list, const mis_instruction *sum,
                               uint32_t *arguments);

/* The instruction that computes a node, or the program's count if there is none. */
size_t mis_program_find(const mis_program *program, const mis_expression *node);

/* An instruction that is not computed, but takes the value of a coordinate of the points. That
 * coordinate may be anchored, and so hold a distance from a pole such as exp(-5000). */
typedef struct {
    size_t instruction;
    size_t axis;
} mis_given;

/* The program with those instructions given. Its outputs keep their order, and its instructions are
 * numbered afresh. Null without memory. */
const mis_program *mis_program_give(mis_arena *arena, const mis_program *program, size_t count,
                                    const mis_given *givens);

/* Output k at point n is at [k * stride + n] of each array. */
typedef struct {
    size_t stride;
    double *log_abs;  /* -infinity at a zero, and NaN where it is undefined */
    int8_t *sign;     /* -1 or 1 */
    double *rounding; /* null, or room for a bound on the error of log_abs */
} mis_program_results;

/* At any number of points. All are first done with vectors of doubles, and a value that those have
 * spoilt is done again by compensated evaluation.
 *
 * `rounding` is a running error bound to first order (Higham 2002, section 3.3), and so a bound on
 * the relative error of the value. It counts the rounding of the points, of constants, and of each
 * operation. It is finite, and 0 where log_abs is not. */
void mis_program_evaluate(const mis_program *program, const mis_points *points,
                          const mis_program_results *outputs);

/* The same, but a value whose log_abs is within `tolerated` is not done again. It gives the number
 * of those that were. */
size_t mis_program_evaluate_within(const mis_program *program, const mis_points *points,
                                   double tolerated, const mis_program_results *outputs);

#endif

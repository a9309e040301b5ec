#include "cubature/boxes/quadratic.h"

#include "base/matrix.h"
#include "formula/polynomial/polynomial.h"

/* x' A x + b' x + c, over the variables that it has. */
typedef struct {
    size_t count;
    const mis_expression *variables[MIS_BOX_AXES];
    double a[MIS_BOX_AXES][MIS_BOX_AXES];
    double b[MIS_BOX_AXES];
    double c;
    bool mixed;
} quadratic;

static size_t number_of(quadratic *q, const mis_expression *variable)
{
    size_t k = 0;
    while (k < q->count && q->variables[k]->key != variable->key) {
        k++;
    }
    q->variables[k] = variable;
    q->count += k == q->count;
    return k;
}

static bool collect(const mis_expression *node, quadratic *q)
{
    mis_arena scratch = {0};
    mis_builder builder = {.arena = &scratch};
    mis_collector collector;
    mis_collector_open(&collector, &builder);
    const mis_polynomial polynomial = mis_polynomial_collect(&collector, node);
    const bool is_quadratic = mis_polynomial_degree(&polynomial) == 2;
    for (size_t k = 0; is_quadratic && k < polynomial.count; k++) {
        const mis_monomial *term = &polynomial.terms[k];
        const double coefficient = mpq_get_d(term->coefficient);
        const size_t i = term->count > 0 ? number_of(q, term->factors[0].atom) : 0;
        const size_t j = term->count > 1 ? number_of(q, term->factors[1].atom) : i;
        if (mis_monomial_degree(term) == 2) {
            q->a[i][j] += coefficient / 2;
            q->a[j][i] += coefficient / 2;
            q->mixed |= i != j;
        } else {
            *(term->count > 0 ? &q->b[i] : &q->c) = coefficient;
        }
    }
    const bool collected = mis_collector_close(&collector);
    mis_arena_clear(&scratch);
    return is_quadratic && collected;
}

/* The least eigenvalue is at least the inverse of the trace of the inverse. */
static bool describe(const quadratic *q, const mis_program *program, mis_definite_form *form)
{
    const size_t n = q->count;
    double factor[MIS_BOX_AXES * MIS_BOX_AXES] = {0};
    for (size_t k = 0; k < n * n; k++) {
        factor[k] = q->a[k / n][k % n];
    }
    if (mis_matrix_factor(n, factor, NULL, 1e-10) < n) {
        return false;
    }
    *form = (mis_definite_form){.count = n, .constant = q->c};
    double trace = 0;
    for (size_t i = 0; i < n; i++) {
        double column[MIS_BOX_AXES] = {0};
        column[i] = 1;
        mis_matrix_solve(n, n, factor, column);
        mis_matrix_solve_transposed(n, n, factor, column);
        trace += column[i] * q->a[i][i];
        for (size_t j = 0; j < n; j++) {
            form->centre[i] -= column[j] * q->b[j] / 2;
        }
        form->constant += form->centre[i] * q->b[i] / 2;
        form->diagonal[i] = q->a[i][i];
        form->variables[i] = (uint32_t)mis_program_find(program, q->variables[i]);
    }
    const double rounding = 1e-14 * trace * fabs(q->c);
    form->least = 0.99 / trace;
    const bool positive = form->constant > -rounding;
    form->constant = form->constant > 16 * rounding ? form->constant : 0;
    return positive && (form->constant > 0 || q->c == 0);
}

const mis_definite_form *const *mis_definite_forms_find(mis_arena *arena,
                                                        const mis_program *program)
{
    const mis_definite_form **forms = MIS_NEW(arena, const mis_definite_form *, program->count);
    for (size_t k = 0; forms != NULL && k < program->count; k++) {
        const mis_instruction *user = &program->instructions[k];
        const bool singular = user->operation == MIS_OP_POWER || user->operation == MIS_OP_LOG ||
                              user->operation == MIS_OP_DIVIDE;
        const uint32_t operand = user->operation == MIS_OP_DIVIDE ? user->b : user->a;
        const mis_expression *node = program->instructions[operand].node;
        quadratic q = {0};
        mis_definite_form form;
        if (singular && forms[operand] == NULL && node->operation == MIS_OP_ADD &&
            mis_expression_written_degree(node) == 2 && collect(node, &q) && q.mixed &&
            describe(&q, program, &form)) {
            mis_definite_form *kept = MIS_NEW(arena, mis_definite_form, 1);
            if (kept == NULL) {
                return NULL;
            }
            *kept = form;
            forms[operand] = kept;
        }
    }
    return forms;
}

static void apply_constant(const mis_model_box *box, mis_operation operation, double constant,
                           mis_model *model)
{
    const mis_model given = *model;
    mis_model number;
    mis_model_constant(mis_wide_of(constant), &number);
    mis_model_apply(box, operation, &given, &number, model);
}

void mis_definite_form_enclose(const mis_definite_form *form, const mis_model_box *box,
                               const mis_model *models, mis_model *own)
{
    const mis_interval ratio = {log(form->least), log((double)form->count)};
    if (!own->logarithmic || own->dip <= mis_interval_width(ratio)) {
        return;
    }
    mis_model sum;
    mis_model_constant(mis_wide_of(0), &sum);
    for (size_t i = 0; i < form->count; i++) {
        const mis_model before = sum;
        mis_model term = models[form->variables[i]];
        apply_constant(box, MIS_OP_ADD, -form->centre[i], &term);
        apply_constant(box, MIS_OP_POWER, 2, &term);
        apply_constant(box, MIS_OP_MULTIPLY, form->diagonal[i], &term);
        mis_model_add(box, &before, &term, &sum);
    }
    apply_constant(box, MIS_OP_ADD, form->constant, &sum);
    if (sum.logarithmic && sum.dip + mis_interval_width(ratio) < own->dip) {
        sum.range = mis_interval_add(sum.range, ratio);
        sum.range = (mis_interval){mis_greatest(sum.range.lower, own->range.lower),
                                   mis_least(sum.range.upper, own->range.upper)};
        sum.centre = mis_interval_add(sum.centre, ratio);
        sum.dip += mis_interval_width(ratio);
        sum.rough = mis_roughness_add(own->rough, sum.rough);
        *own = sum;
    }
}

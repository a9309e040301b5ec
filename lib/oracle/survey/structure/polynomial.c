#include "oracle/survey/structure/polynomial.h"

#include <math.h>

void mis_collection_open(mis_collection *collection)
{
    collection->arena = (mis_arena){0};
    collection->builder = (mis_builder){.arena = &collection->arena};
    mis_collector_open(&collection->collector, &collection->builder);
}

bool mis_collection_close(mis_collection *collection)
{
    const bool sound = mis_collector_close(&collection->collector);
    mis_arena_clear(&collection->arena);
    return sound;
}

double mis_tree_degree(const mis_expression *node)
{
    if (isinf(mis_expression_written_degree(node))) {
        return INFINITY;
    }
    if (node->operation == MIS_OP_POWER) {
        return mis_expression_power(node) * mis_tree_degree(node->a);
    }
    mis_collection work;
    mis_collection_open(&work);
    const mis_polynomial collected = mis_polynomial_collect(&work.collector, node);
    const double degree = collected.count > 0 ? mis_polynomial_degree(&collected) : -INFINITY;
    return mis_collection_close(&work) ? degree : INFINITY;
}

static double written_growth(const mis_expression *node)
{
    if (node->a == NULL) {
        return node->operation == MIS_OP_VARIABLE;
    }
    const double a = written_growth(node->a);
    if (node->operation == MIS_OP_DIVIDE && mis_expression_is_constant(node->b)) {
        return a;
    }
    const double b = node->operation == MIS_OP_POWER ? mis_expression_power(node)
                     : node->b != NULL               ? written_growth(node->b)
                                                     : a;
    return mis_operation_growth(node->operation, a, b);
}

double mis_tree_growth(const mis_expression *node)
{
    return fmin(written_growth(node), fmax(mis_tree_degree(node), 0));
}

/* Adds the coefficients of the terms: by degree about a centre, and without one by axis. */
static void read_coefficients(const mis_expression *node, double weight, const double *centre,
                              size_t count, double *coefficients)
{
    mis_collection work;
    mis_collection_open(&work);
    const mis_polynomial collected =
        centre != NULL ? mis_polynomial_collect_about(&work.collector, node, centre)
                       : mis_polynomial_collect(&work.collector, node);
    for (size_t k = 0; k < collected.count; k++) {
        const mis_monomial *term = &collected.terms[k];
        const size_t place = centre != NULL    ? mis_monomial_degree(term)
                             : term->count > 0 ? term->factors->atom->first_axis
                                               : count;
        if (place < count) {
            coefficients[place] += weight * mis_monomial_coefficient(term);
        }
    }
    const bool polynomial = isfinite(mis_polynomial_degree(&collected));
    if ((!mis_collection_close(&work) || !polynomial) && count > 0) {
        coefficients[0] = NAN;
    }
}

void mis_tree_gradient(const mis_expression *node, double weight, double *gradient)
{
    read_coefficients(node, weight, NULL, node->end_axis, gradient);
}

mis_powers mis_tree_powers(const mis_expression *node, double centre)
{
    double point[MIS_MAX_DIMENSION];
    for (size_t axis = 0; axis < node->end_axis; axis++) {
        point[axis] = centre;
    }
    mis_powers powers = {{0}};
    read_coefficients(node, 1, point, MIS_COUNT(powers.coefficients), powers.coefficients);
    return powers;
}

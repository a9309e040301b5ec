/* Such a proposal is a sum of one term, whose weight is the mass. */
#include "proposal/failing.h"

#include "density/combine.h"
#include "density/numerical.h"

#include <math.h>

/* A mass is taken for 1 within its own error and this, which allows for constants that were written
 * with nine digits. */
static const double UNIT_SLACK = 1e-8;

/* Null unless the function is a rational step function. */
static mpq_srcptr integrate_steps(mis_arena *arena, const mis_density *function)
{
    mis_steps steps;
    mpq_ptr numbers = mis_arena_fractions(arena, 2);
    if (numbers == NULL || !mis_density_steps(function, arena, &steps)) {
        return NULL;
    }
    mpq_ptr cell = numbers + 1;
    for (size_t k = 1; k < steps.edge_count; k++) {
        mpq_sub(cell, steps.edges + k, steps.edges + k - 1);
        mpq_mul(cell, cell, steps.heights + k);
        mpq_add(numbers, numbers, cell);
    }
    return numbers;
}

mis_status mis_proposal_unscaled(mis_arena *arena, const mis_density *function,
                                 const mis_density *scaled, double log_mass, bool continuous,
                                 const mis_density **proposal, mis_error *error)
{
    mpq_srcptr exact = continuous ? integrate_steps(arena, function) : NULL;
    const mis_constant mass =
        exact != NULL ? mis_constant_from_fraction(exact) : (mis_constant){exp(log_mass), NULL};
    if (fabs(mass.value - 1) <= UNIT_SLACK + mis_numerical_error(scaled)) {
        *proposal = scaled;
        return MIS_OK;
    }
    if (mass.value > 1 || !isnormal(mass.value)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "with normalise: false it must integrate to 1 or less%s, but gives %s",
                        mass.value > 1 ? "" : ", and to 1e-300 or more",
                        mis_number_format(mis_number_from_log(log_mass), 9).text);
    }
    return mis_density_sum(arena, 1, &mass, &scaled, proposal, error);
}

double mis_proposal_mass(const mis_density *proposal)
{
    const mis_shape shape = mis_density_shape(proposal);
    return !proposal->normalised && shape.kind == MIS_SHAPE_SUM ? exp(shape.log_weights[0]) : 1;
}

const mis_density *mis_proposal_scaled(const mis_density *proposal)
{
    return mis_proposal_mass(proposal) < 1 ? mis_density_shape(proposal).parts[0] : proposal;
}

/* Integrals in four dimensions and more, by importance sampling at randomised Sobol' points.
 *
 * A mixture is fitted to each integrand and each proposal, and every component gets a scrambled
 * Sobol' net. A replicate is one scrambling of all the nets. Replicates are independent, so their
 * spread gives the error. Nothing shows that no mass was missed, so the basis is `heuristic`. */
#ifndef MIS_ORACLE_SURVEY_SOBOL_SOBOL_H
#define MIS_ORACLE_SURVEY_SOBOL_SOBOL_H

#include "cubature/boxes/cubature.h"
#include "oracle/survey.h"

#define MIS_SOBOL_EVIDENCE "the integrals are sampled at randomised Sobol' points"

enum {
    MIS_SOBOL_LEVELS = 5,
    MIS_SOBOL_GROUPS = 64 /* the most distinct proposals in a table */
};

typedef struct mis_sobol mis_sobol;

/* Whether a set is beyond quadrature, and within reach of this. */
bool mis_sobol_suits(const mis_integrand_set *set);

/* It lives in the arena. The set and the integrands must outlive it, and each integral must
 * converge. Unless an integrand needs psi, the proposals only tell where to look. */
mis_status mis_sobol_create(mis_arena *arena, const mis_integrand_set *set,
                            const mis_monitored_integrand *integrands, size_t count,
                            mis_sobol **result, mis_error *error);

/* The points in one replicate. Each level has two or four times those of the last. */
size_t mis_sobol_points(const mis_sobol *sobol, uint32_t level);

/* Whether there is such a level, and its work is within the limit. Level 0 always is. */
bool mis_sobol_affords(const mis_sobol *sobol, uint32_t level);

/* Every integrand. One whose mass was not found has that much stuck. It fails if u is undefined at
 * a point, or the target negative. */
mis_status mis_sobol_integrate(const mis_sobol *sobol, uint32_t level, mis_cubature_result *results,
                               mis_error *error);

/* The nodes of a replicate, with the rows of all the groups. Its points are kept on request. */
mis_status mis_sobol_tabulate(const mis_sobol *sobol, uint32_t level, uint32_t replicate,
                              bool with_points, mis_arena *arena, mis_cubature_nodes *nodes,
                              mis_error *error);

/* answers.c. The integral of u, which must converge. MIS_UNSUPPORTED if it stays too rough. */
mis_status mis_sobol_measure(mis_arena *arena, const mis_integrand_set *set, mis_value *value,
                             mis_error *error);

/* Nodes that follow u, and from them whether a mixture is positive wherever u is not zero. */
mis_status mis_sobol_probe(mis_arena *arena, const mis_integrand_set *set,
                           mis_cubature_nodes *nodes, mis_error *error);
mis_finding mis_sobol_covers(const mis_cubature_nodes *probe, mis_mixture_of mixture);

/* calibrate.c. Adjusts the weights so that each group integrates to exactly its mass. */
mis_status mis_sobol_calibrate(const mis_groups *groups, const mis_cubature_nodes *nodes,
                               mis_error *error);

/* tails.c. Evidence on whether |u|^power / m^(power - 1) is integrable, worded as in ends.h. */
mis_finding mis_sobol_converges(mis_arena *arena, const mis_integrand_set *set, uint32_t power,
                                mis_mixture_of mixture);

#endif

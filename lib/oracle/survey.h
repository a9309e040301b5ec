/* A survey turns a problem into tables, and tells which integrals converge. It knows nothing of
 * schemes, and the formulas for the schemes know nothing of meshes or dimensions. */
#ifndef MIS_ORACLE_SURVEY_H
#define MIS_ORACLE_SURVEY_H

#include "cubature/guide.h"
#include "cubature/integrand_set.h"
#include "problem/problem.h"

typedef struct mis_survey mis_survey;

/* The integral of F(u, q_1, ...) is the sum over the nodes of weight * F. Where u is negligible, a
 * term is zero and only each proposal's mass matters. So unless a table is asked for whole, one
 * node may stand for all of that region. */
typedef struct mis_table mis_table;
struct mis_table {
    size_t node_count;
    const double *log_weight;
    const double *log_u; /* log |u|: target * g / Z, the target, or target * (g - I) / Z */
    const int8_t *sign_u;
    const double *log_psi; /* the mean of the N proposals */
    double noise;          /* the relative rounding error of an entry, where the mass is */
    double floor;          /* a relative error that finer tables share, such as that of Z */
    double psi_noise; /* these two again, and no larger, for integrals that divide by psi alone */
    double psi_floor;
    double left_out; /* a bound on the share of any of those integrals that the nodes cannot see */
    double psi_left_out;
    const char *evidence;         /* unless it is known that the nodes miss no mass */
    const mis_treecode *treecode; /* null, but on a line whose proposals need many panels */
    bool treecode_divides;        /* it also serves integrals that divide by one proposal */
    const mis_survey *survey;

    /* Null, unless the nodes are sampled. It is then the first of MIS_REPLICATES such tables, which
     * are independent. */
    const mis_table *const *replicates;
};

enum {
    MIS_REPLICATES = 16
};

/* The mean of a value's replicates, and a bound on its error that seldom fails. */
mis_number mis_replicates_mean(const mis_number values[MIS_REPLICATES], mis_number *error);

/* log q of a group at every node. It is either held by the table or written to `scratch`, which
 * has room for node_count values, so that memory does not grow as groups times nodes. */
const double *mis_table_row(const mis_table *table, size_t group, double *scratch);

/* The nodes of a table that has a tree code. */
const mis_points *mis_table_points(const mis_table *table);

mis_status mis_survey_create(const mis_problem *problem, size_t g, mis_estimator estimator,
                             mis_survey **result, mis_error *error);
void mis_survey_free(mis_survey *survey);

const mis_groups *mis_survey_groups(const mis_survey *survey);

/* A survey of the same problem whose meshes also follow the guide. It belongs to the first, and is
 * the same one when it is asked for again. */
mis_status mis_survey_guided(mis_survey *survey, mis_guide *guide, mis_survey **result,
                             mis_error *error);

/* Frees all those, with their tables. */
void mis_survey_forget_guides(mis_survey *survey);

/* Null, or why such a survey has no table for its guide. `own_tails` says that the guide's
 * integrands may have mass where the survey's own have none. */
const char *mis_survey_guide_obstacle(mis_survey *survey, bool own_tails);

/* A place where an integral may diverge, with the behaviour of u there. */
typedef struct {
    mis_approach approach;
    mis_asymptote u;
} mis_line_end;

typedef struct {
    size_t count; /* 0 if they cannot be listed, as in several dimensions */
    const mis_line_end *items;
    const mis_density *const *densities; /* of the groups, on that line */
    const char *variable;                /* what messages call it */
} mis_line_ends;

/* The infinite ends, and each side of every pole or zero of u, a proposal or a guide's function. */
mis_status mis_survey_ends(mis_survey *survey, mis_arena *arena, mis_line_ends *ends,
                           mis_error *error);

/* Whether its tables are sampled, as they are where more than three axes remain. */
mis_status mis_survey_is_sampled(mis_survey *survey, bool *sampled, mis_error *error);

/* Whether a mesh was tried on some integral that converges, and did not settle. */
bool mis_survey_is_strained(const mis_survey *survey);

/* Z, and what the estimator aims at. If either diverges, the value says so. Either
 * pointer may be null, and Z alone is quicker. */
mis_status mis_survey_integrals(mis_survey *survey, mis_value *normaliser, mis_value *integral,
                                mis_error *error);

typedef struct {
    uint32_t power; /* 2 or 4 */
    uint32_t level;
    bool whole; /* for terms that are not zero where u is, as with control variates */
} mis_table_request;

/* A table that resolves every convergent integral of |u|^p / m^(p-1), for p up to the power and any
 * mixture m of the proposals. Level 0 aims at full accuracy with few nodes; each further level is
 * finer and reaches further, so the change between levels measures the error. The table has passed
 * its guards, and belongs to the survey. Null, with a reason, if there is none. */
mis_status mis_survey_table(mis_survey *survey, mis_table_request request, const mis_table **table,
                            const char **reason, mis_error *error);

/* Whether the integral of |u|^power / m^(power - 1) converges, where m is the sum of the listed
 * groups' densities and the integral runs over m > 0. The reason names the proposal and the end.
 * An integral that is finite, but that the tables cannot resolve, is unknown. A power above
 * 4 has no tables, and is answered from structure and trends alone. */
mis_status mis_survey_converges(mis_survey *survey, uint32_t power, const size_t *groups,
                                size_t count, mis_finding *converges, mis_error *error);

/* Whether the sum of the listed groups' densities is positive almost wherever u is not zero. */
mis_status mis_survey_covers(mis_survey *survey, const size_t *groups, size_t count,
                             mis_finding *covers, mis_error *error);

/* For the self-normalised estimator: the same table with the target over Z for u, and g - I at each
 * node. Both lie in the arena. */
mis_status mis_table_separate(mis_arena *arena, const mis_table *table, const mis_table **of_target,
                              const mis_number **g, mis_error *error);

/* Whether |g|^power is known to have a mean under a group's density, where the target is positive.
 * A no may come from where it is not. */
mis_status mis_survey_draws_converge(mis_survey *survey, uint32_t power, size_t group,
                                     mis_finding *converges, mis_error *error);

/* On a line, whether the target is positive almost wherever a group's density is. */
mis_status mis_survey_draws_within_target(mis_survey *survey, size_t group, mis_truth *within,
                                          mis_error *error);

/* The integral of u^2/q for one group, from a closed form or from factors that separate, for
 * problems that have no table. Undecided if there is neither. */
mis_status mis_survey_second_moment(mis_survey *survey, size_t group, mis_value *value,
                                    mis_error *error);

#endif

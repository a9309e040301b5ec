/* The inside of a survey, and what its parts ask of each other. */
#ifndef MIS_ORACLE_SURVEY_STATE_H
#define MIS_ORACLE_SURVEY_STATE_H

#include "cubature/boxes/cubature.h"
#include "cubature/lattice/sum.h"
#include "oracle/survey.h"
#include "oracle/survey/convergence/ends.h"
#include "oracle/survey/convergence/space.h"
#include "oracle/survey/mesh/iterated.h"
#include "oracle/survey/sobol/sobol.h"

enum {
    MIS_SURVEY_LEVELS = 8
};

/* Judges convergence and coverage for one set, by the method that suits its dimension. */
typedef struct {
    const mis_integrand_set *set;
    const mis_ends *ends;
    mis_space *space;
} mis_examiner;

/* What is known of one group by itself. */
typedef struct {
    bool asked;
    mis_finding finding;
} mis_memo;

typedef struct {
    mis_table base;
    mis_points points;
    double *rows;           /* null if they are too many to hold */
    double *log_remainders; /* null, or by group: the mass that the last node stands for */
    size_t part_count;
    const mis_table *const *parts; /* null, or those that it was joined from */
    const char *reason;            /* why there is no table */
} mis_filled_table;

/* The mesh for one power of u, and the tables that come from it. */
typedef struct {
    bool tried;
    uint32_t power;
    bool has_remainder; /* no nodes are laid where only the proposals have mass */
    double tolerance;
    double worst_error;          /* that is still reported as a number */
    const char *reason;          /* why there is no mesh */
    mis_cubature *cubature;      /* in two and three dimensions, where there are enclosures */
    mis_sobol *sobol;            /* in more dimensions */
    mis_lattice_sums *lattice;   /* where every axis is whole */
    mis_iterated_mesh *iterated; /* and otherwise */
    size_t integrand_count;
    mis_monitored_integrand *integrands;
    mis_cubature_result *results; /* by integrand */
    size_t lost_count;            /* integrands that converge, but could not be resolved */
    mis_monitored_integrand *lost;
    bool too_costly; /* some of them were not tried */
    double density;  /* of level 0 */
    mis_filled_table *tables[MIS_SURVEY_LEVELS];
} mis_plan;

typedef struct mis_parts mis_parts;

struct mis_survey {
    mis_arena arena;
    const mis_problem *problem;
    const mis_density *g;
    mis_estimator estimator;
    mis_groups groups;
    const size_t *all_groups; /* 0, 1, 2, ... */

    mis_parts *parts; /* null, or those that stand for its examiners and plans: see parts.h */
    bool is_part;

    mis_guide *guide; /* null, or what its meshes follow too */
    mis_survey *next; /* the guided surveys that belong to this one, as a list */

    bool has_normaliser;
    bool has_integral;
    mis_value normaliser;
    mis_value mass; /* the integral of the target, which a given Z may contradict */
    mis_value integral;

    bool has_set;
    const char *no_set; /* why u is not defined */
    mis_integrand_set whole;
    mis_integrand_set set;    /* the same, or its stand-in */
    double constant_error;    /* relative, of the constants in u */
    mis_examiner examiner;    /* of the whole */
    mis_examiner stand_in;    /* of the set, if that is another */
    mis_cubature_nodes probe; /* of a sampled set, for its gaps; made on first use */
    mis_memo *covers;
    mis_memo *converges[2]; /* for the powers 2 and 4, as are the plans */
    mis_plan plans[4];      /* and then again for whole tables, if those two have remainders */
};

/* verdict.c. Findings come with whole sentences for reasons. */
mis_status mis_examiner_open(mis_arena *arena, const mis_integrand_set *set, mis_examiner *examiner,
                             mis_error *error);
mis_finding mis_examiner_converges(mis_arena *arena, const mis_examiner *examiner, uint32_t power,
                                   mis_mixture_of mixture);

/* What a reason says of an integral that was not found to converge, such as "diverges". */
const char *mis_finding_verb(mis_finding converges);

/* As mis_examiner_converges, for the survey's own u. */
mis_finding mis_survey_examine(mis_survey *survey, uint32_t power, mis_mixture_of mixture);

/* From structure alone, whether or not the integral can be computed. */
mis_finding mis_survey_judge(mis_survey *survey, uint32_t power, mis_mixture_of mixture);

/* Whether a group converges and leaves no gap, so that any mixture which has it converges. */
mis_finding mis_survey_vouches(mis_survey *survey, uint32_t power, size_t group);

mis_finding mis_survey_coverage(mis_survey *survey, mis_mixture_of mixture);

/* survey.c. A part of another survey, on a set of its own. If that is the other's whole set, it may
 * be reduced. */
mis_status mis_survey_create_part(const mis_survey *parent, const mis_integrand_set *set,
                                  bool whole, mis_survey **result, mis_error *error);

/* survey.c. Sets up the set and the examiners, from `whole`. */
mis_status mis_survey_open_set(mis_survey *survey, bool reduce, mis_error *error);

/* integrals.c. Sets up the set and the examiner, or `no_set`. */
mis_status mis_survey_define_set(mis_survey *survey, mis_error *error);

/* findings.c and table.c. As in survey.h, for a survey whose set is defined and that has no parts.
 */
mis_status mis_survey_own_converges(mis_survey *survey, uint32_t power, mis_mixture_of mixture,
                                    mis_finding *converges, mis_error *error);
mis_status mis_survey_own_covers(mis_survey *survey, mis_mixture_of mixture, mis_finding *covers,
                                 mis_error *error);
mis_status mis_survey_own_table(mis_survey *survey, mis_table_request request,
                                const mis_table **table, const char **reason, mis_error *error);

/* monitored.c. Fills the plan's list of integrands, for powers of u up to the top one. */
mis_status mis_plan_choose_integrands(mis_survey *survey, mis_plan *plan, uint32_t top_power,
                                      bool u_is_integrable, mis_error *error);
void mis_integrands_append(mis_arena *arena, mis_monitored_integrand **list, size_t *count,
                           mis_monitored_integrand integrand);

/* plan.c. Makes the plan on first use. Its `reason` says if there is no mesh. */
mis_status mis_survey_plan(mis_survey *survey, uint32_t power, bool whole, mis_plan **plan,
                           mis_error *error);

/* rows.c. log q at the points, where a pole or an undefined value counts as zero. */
void mis_row_evaluate(const mis_density *density, const mis_points *points, double *row);

/* accuracy.c. Sets a filled table's errors. The two arrays are room for a value at each node. */
void mis_table_appraise(const mis_survey *survey, const mis_plan *plan, double *row, double *terms,
                        mis_table *table);

/* Whether a failure only means that a number cannot be had. If so, its message becomes a reason. */
mis_status mis_survey_excuse(mis_survey *survey, mis_status status, const mis_error *failure,
                             const char **reason, mis_error *error);

#endif

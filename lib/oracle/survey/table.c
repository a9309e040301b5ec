/* Fills tables from a plan's mesh, guards them, and says how good they are. */
#include "cubature/treecode/moments.h"
#include "oracle/survey/state.h"

#include "base/vector.h"
#include "oracle/survey/measure.h"

#include <math.h>

/* By dimension, from 1: how much denser each level is along an axis. */
static const double STEPS[MIS_TABLE_AXES] = {2, 1.5, 1.25};

/* Level 0 leaves out panels under this share of the tolerance, and each level keeps more. */
static const double FIRST_TRIM = 1e-1;
static const double TRIM_STEP = 1e-3;

/* On a line the finer levels keep all above exp(this), for the far quantiles of a term. */
static const double FAR_TRIM = -62;

/* A density must integrate to 1 within this many tolerances, or level 0 is made denser. */
static const double MASS_SLACK = 50;
static const double DENSEST = 16;

/* Rows are held if they are small, or so few that they add little to the table itself. */
static const size_t MAX_HELD_VALUES = 1000000;
static const size_t FEW_GROUPS = 24;

/* Of all the replicates of one level of a sampled table. */
static const size_t MAX_SAMPLED_VALUES = 40000000;

/* Room for the work on one table, and what its densities were found to integrate to. */
typedef struct {
    double *row;
    double *terms;
    double *sums;
    double worst_mass; /* the one furthest from 1 */
    size_t worst_group;
} workspace;

/* On the first `count` nodes, by compensated summation, since a remainder is 1 less this. */
static double mass_of(const mis_table *table, const double *row, size_t count, double *terms)
{
    mis_vector_add_multiple(count, table->log_weight, 1, row, terms);
    mis_vector_exp(count, terms, terms);
    double mass = 0;
    double lost = 0;
    for (size_t n = 0; n < count; n++) {
        const double sum = mass + terms[n];
        lost += terms[n] - (sum - mass);
        mass = sum;
    }
    return mass < INFINITY ? mass + lost : mass;
}

static void note_mass(workspace *room, size_t group, double mass)
{
    if (!(fabs(mass - 1) <= fabs(room->worst_mass - 1))) {
        room->worst_mass = mass;
        room->worst_group = group;
    }
}

static mis_status fill_by_treecode(const mis_integrand_set *set, const mis_filled_table *filled,
                                   workspace *room, double *log_psi, mis_arena *scratch,
                                   mis_error *error)
{
    mis_term_moments *moments = MIS_NEW(scratch, mis_term_moments, set->groups.count);
    if (moments == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_power_sum_evaluate(set->psi, &filled->points, log_psi);
    const mis_term_table one = {
        .points = filled->points, .log_weight = filled->base.log_weight, .log_psi = log_psi};
    MIS_TRY(mis_treecode_moments(set->treecode, &one, moments, error));
    for (size_t k = 0; k < set->groups.count; k++) {
        note_mass(room, k, moments[k].mass);
    }
    return MIS_OK;
}

static void fill_densities(const mis_integrand_set *set, const mis_filled_table *filled,
                           workspace *room, double *log_psi)
{
    const size_t count = filled->base.node_count;
    for (size_t n = 0; n < count; n++) {
        log_psi[n] = -INFINITY;
    }
    for (size_t k = 0; k < set->groups.count; k++) {
        const double *row = mis_table_row(&filled->base, k, room->row);
        double mass =
            mass_of(&filled->base, row, count - (filled->log_remainders != NULL), room->terms);
        if (filled->log_remainders != NULL) {
            double *own = filled->rows != NULL ? filled->rows + k * count : room->row;
            own[count - 1] = filled->log_remainders[k] = log1p(-fmin(mass, 1));
            mass = fmax(mass, 1);
        }
        note_mass(room, k, mass);
        const double share = log((double)set->groups.sizes[k] / (double)set->proposal_count);
        for (size_t n = 0; n < count; n++) {
            room->terms[n] = row[n] + share;
        }
        mis_vector_sum_step(count, room->terms, log_psi, room->sums);
    }
    mis_vector_log(count, room->sums, room->sums);
    mis_vector_add_multiple(count, log_psi, 1, room->sums, log_psi);
}

static mis_status fill_u(const mis_integrand_set *set, const mis_points *points, double *log_u,
                         int8_t *sign, mis_error *error)
{
    mis_extremes extremes = {0};
    for (size_t first = 0; first < points->count; first += MIS_BATCH) {
        const size_t left = points->count - first;
        const mis_points batch =
            mis_points_range(points, first, left < MIS_BATCH ? left : MIS_BATCH);
        MIS_TRY(mis_integrand_set_u(set, &batch, log_u + first, sign + first, &extremes, error));
    }
    return MIS_OK;
}

/* The most values of the densities that a table holds. */
static size_t most_values(const mis_integrand_set *set)
{
    const size_t count = set->groups.count;
    return set->treecode != NULL ? 0
           : count <= FEW_GROUPS ? FEW_GROUPS * MAX_HELD_VALUES
                                 : MAX_HELD_VALUES;
}

static mis_status find_nodes(mis_survey *survey, const mis_plan *plan, uint32_t level,
                             mis_iterated_nodes *nodes, mis_error *error)
{
    const mis_integrand_set *set = &survey->set;
    if (plan->lattice != NULL) {
        return mis_lattice_nodes(&survey->arena, plan->lattice, level, &nodes->points,
                                 &nodes->log_weight, error);
    }
    const double density = plan->density * pow(STEPS[set->dimension - 1], level);
    const double trim =
        plan->tolerance * FIRST_TRIM * pow(TRIM_STEP, level) / (double)set->groups.count;
    const double log_trim =
        level > 0 && set->dimension == 1 ? fmin(log(trim), FAR_TRIM) : log(trim);
    return mis_iterated_mesh_nodes(plan->iterated, density, log_trim, &survey->arena, nodes, error);
}

static mis_status tabulate_nodes(mis_survey *survey, const mis_plan *plan, uint32_t level,
                                 mis_cubature_nodes *nodes, mis_error *error)
{
    const mis_integrand_set *set = &survey->set;
    mis_arena *arena = &survey->arena;
    mis_iterated_nodes quadrature;
    MIS_TRY(find_nodes(survey, plan, level, &quadrature, error));
    const size_t count = quadrature.points.count;
    const size_t values = count * set->groups.count;
    *nodes = (mis_cubature_nodes){
        .count = count,
        .log_weight = quadrature.log_weight,
        .log_u = MIS_NEW(arena, double, count),
        .sign_u = MIS_NEW(arena, int8_t, count),
        .rows = values <= most_values(set) ? MIS_NEW(arena, double, values) : NULL,
        .points = quadrature.points};
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; nodes->rows != NULL && k < set->groups.count; k++) {
        mis_row_evaluate(set->groups.densities[k], &nodes->points, nodes->rows + k * count);
    }
    return fill_u(set, &quadrature.points, nodes->log_u, nodes->sign_u, error);
}

static mis_status fill_from(mis_survey *survey, mis_plan *plan, mis_cubature_nodes nodes,
                            mis_filled_table *filled, workspace *room, mis_error *error)
{
    const mis_integrand_set *set = &survey->set;
    mis_arena *arena = &survey->arena;
    const size_t count = nodes.count;
    double *log_psi = MIS_NEW(arena, double, count);
    *filled = (mis_filled_table){
        .base = {.node_count = count,
                 .log_weight = nodes.log_weight,
                 .log_u = nodes.log_u,
                 .sign_u = nodes.sign_u,
                 .log_psi = log_psi,
                 .evidence = plan->sobol != NULL      ? MIS_SOBOL_EVIDENCE
                             : plan->lattice != NULL  ? plan->lattice->evidence
                             : plan->iterated != NULL ? mis_iterated_mesh_evidence(plan->iterated)
                                                      : mis_cubature_evidence(plan->cubature),
                 .treecode = set->treecode,
                 .survey = survey},
        .points = nodes.points,
        .rows = nodes.rows,
        .log_remainders = plan->has_remainder ? MIS_NEW(arena, double, set->groups.count) : NULL};
    mis_arena scratch = {0};
    room->row = MIS_NEW(&scratch, double, count);
    room->terms = MIS_NEW(&scratch, double, count);
    room->sums = MIS_NEW(&scratch, double, count);
    room->worst_mass = 1;
    mis_status status = arena->failed || scratch.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    if (status == MIS_OK && set->treecode != NULL) {
        status = fill_by_treecode(set, filled, room, log_psi, &scratch, error);
    } else if (status == MIS_OK) {
        fill_densities(set, filled, room, log_psi);
    }
    if (status == MIS_OK) {
        mis_table_appraise(survey, plan, room->row, room->terms, &filled->base);
    }
    mis_arena_clear(&scratch);
    return status;
}

static mis_status fill(mis_survey *survey, mis_plan *plan, uint32_t level, mis_filled_table *filled,
                       workspace *room, mis_error *error)
{
    mis_cubature_nodes nodes = {0};
    MIS_TRY(plan->cubature != NULL
                ? mis_cubature_tabulate(plan->cubature, level + (uint32_t)(plan->density > 1),
                                        most_values(&survey->set), &survey->arena, &nodes, error)
                : tabulate_nodes(survey, plan, level, &nodes, error));
    return fill_from(survey, plan, nodes, filled, room, error);
}

/* The workspace is left with the worst mass of all the replicates. */
static mis_status fill_replicates(mis_survey *survey, mis_plan *plan, uint32_t level,
                                  mis_filled_table *first, workspace *room, mis_error *error)
{
    const mis_integrand_set *set = &survey->set;
    mis_arena *arena = &survey->arena;
    const size_t columns = 3 + set->groups.count + (set->keeps_points ? set->dimension : 0);
    if (!mis_sobol_affords(plan->sobol, level) ||
        (level > 0 &&
         mis_sobol_points(plan->sobol, level) * MIS_REPLICATES * columns > MAX_SAMPLED_VALUES)) {
        return MIS_FAIL(error, MIS_LIMIT, "there is no finer table");
    }
    const mis_table **replicates = MIS_NEW(arena, const mis_table *, MIS_REPLICATES);
    mis_filled_table *others = MIS_NEW(arena, mis_filled_table, MIS_REPLICATES - 1);
    room->worst_mass = 1;
    for (uint32_t k = 0; k < MIS_REPLICATES && !arena->failed; k++) {
        mis_filled_table *filled = k == 0 ? first : &others[k - 1];
        mis_cubature_nodes nodes;
        workspace own = {0};
        MIS_TRY(mis_sobol_tabulate(plan->sobol, level, k, set->keeps_points, arena, &nodes, error));
        MIS_TRY(mis_sobol_calibrate(&survey->groups, &nodes, error));
        MIS_TRY(fill_from(survey, plan, nodes, filled, &own, error));
        note_mass(room, own.worst_group, own.worst_mass);
        replicates[k] = &filled->base;
    }
    first->base.replicates = replicates;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* The mesh found the integral of u afresh, with the proposals' landmarks to help. */
static mis_status check_integral(mis_survey *survey, mis_plan *plan, mis_error *error)
{
    const mis_value *known =
        survey->estimator == MIS_ESTIMATOR_Z ? &survey->mass : &survey->integral;
    if (known->status != MIS_FINITE || plan->integrand_count < 2 ||
        plan->integrands[1].kind != MIS_INTEGRAND_U) {
        return MIS_OK;
    }
    const mis_integral ours = plan->results[1].integral;
    const bool centred = survey->estimator == MIS_ESTIMATOR_SELF;
    const mis_number gap = centred ? ours.value : mis_number_subtract(ours.value, known->number);
    const bool sampled = plan->sobol != NULL;
    const double slack = mis_log_add(ours.log_mass + log(plan->worst_error),
                                     sampled ? ours.log_error + M_LN2 : -INFINITY);
    if (mis_number_log(gap) > mis_log_add(slack, mis_number_log(known->error) + 2)) {
        plan->reason =
            mis_arena_format(&survey->arena, "two meshes differ by %s on the integral of u",
                             mis_number_format(mis_number_abs(gap), 2).text);
        if (!sampled || mis_value_basis(known) == MIS_BASIS_HEURISTIC) {
            survey->integral = mis_value_undecided(plan->reason);
        }
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s", plan->reason);
    }
    return MIS_OK;
}

static mis_status build(mis_survey *survey, mis_plan *plan, uint32_t level,
                        mis_filled_table *filled, mis_error *error)
{
    const mis_integrand_set *set = &survey->set;
    const double slack = MASS_SLACK * plan->tolerance;
    MIS_TRY(check_integral(survey, plan, error));
    workspace room = {0};
    MIS_TRY(
        (plan->sobol != NULL ? fill_replicates : fill)(survey, plan, level, filled, &room, error));
    double off = survey->is_part ? 0 : fabs(room.worst_mass - 1);
    while (level == 0 && plan->sobol == NULL && off > slack + 2 * filled->base.psi_floor &&
           pow(plan->density, (double)set->dimension) < (plan->iterated != NULL ? DENSEST : 1.1)) {
        plan->density *= STEPS[mis_integrand_set_grade(set)];
        MIS_TRY(fill(survey, plan, level, filled, &room, error));
        off = fabs(room.worst_mass - 1);
    }
    if (!(off <= 2 * plan->worst_error)) {
        return MIS_FAIL(
            error, MIS_UNSUPPORTED, "%s integrates to %.10g on the mesh, and not to 1",
            mis_mixture_name(&survey->arena, set, (mis_mixture_of){1, &room.worst_group}),
            room.worst_mass);
    }
    return MIS_OK;
}

mis_status mis_survey_own_table(mis_survey *survey, mis_table_request request,
                                const mis_table **table, const char **reason, mis_error *error)
{
    const uint32_t level = request.level;
    mis_plan *plan = NULL;
    *table = NULL;
    MIS_TRY(mis_survey_plan(survey, request.power, request.whole, &plan, error));
    *reason = plan->reason;
    if (*reason == NULL && level > 0 && plan->tables[0] == NULL) {
        const mis_table *first = NULL; /* it settles the density of the others */
        request.level = 0;
        MIS_TRY(mis_survey_own_table(survey, request, &first, reason, error));
    }
    if (*reason != NULL) {
        return MIS_OK;
    }
    if (plan->tables[level] == NULL) {
        mis_filled_table *filled = MIS_NEW(&survey->arena, mis_filled_table, 1);
        if (filled == NULL) {
            return MIS_FAIL_MEMORY(error);
        }
        mis_error failure = {0};
        const mis_status status = build(survey, plan, level, filled, &failure);
        MIS_TRY(mis_survey_excuse(survey, status, &failure, &filled->reason, error));
        plan->tables[level] = filled;
    }
    *reason = plan->tables[level]->reason;
    *table = *reason == NULL ? &plan->tables[level]->base : NULL;
    return MIS_OK;
}

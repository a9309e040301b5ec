/* Each proposal has a known mass, so it is a control variate (Owen and Zhou 2000). With
 * a_kn the mass of proposal k at node n, the weights are multiplied by 1 + sum_k b_k a_kn / s_n,
 * where s_n = sum_k a_kn, and b makes every mass right (Deville and Sarndal 1992). A term that is
 * nearly constant then has a variance near zero on the table, as it has in truth. */
#include "oracle/survey/sobol/sobol.h"

#include "base/matrix.h"
#include "base/vector.h"
#include "proposal/failing.h"

#include <math.h>

/* No round shrinks a weight by more than this factor, so that all stay positive. */
static const double LEAST_FACTOR = 0.2;

/* Added to the diagonal, for proposals that are combinations of others. */
static const double RIDGE = 1e-10;

/* Masses this near to right are left alone. */
static const double SETTLED = 1e-11;

/* A smaller mass at a node is dropped, so that no product is subnormal and slow. */
static const double NEGLIGIBLE = 1e-100;

enum {
    ROUNDS = 8
};

typedef struct {
    size_t groups;
    const mis_density *const *densities;
    const mis_cubature_nodes *nodes;
    double *masses; /* a, by group, at one batch of nodes */
    double inverse_sums[MIS_BATCH];
    double *gram;
    double *shortfalls; /* and then b */
} calibration;

/* It gives the number of nodes in the batch. */
static size_t read_batch(calibration *work, size_t first)
{
    const mis_cubature_nodes *nodes = work->nodes;
    const size_t count = mis_min(nodes->count - first, MIS_BATCH);
    double sums[MIS_BATCH] = {0};
    for (size_t k = 0; k < work->groups; k++) {
        double *own = work->masses + k * MIS_BATCH;
        mis_vector_add_multiple(count, nodes->log_weight + first, 1,
                                nodes->rows + k * nodes->count + first, own);
        mis_vector_exp(count, own, own);
        for (size_t n = 0; n < count; n++) {
            own[n] = own[n] > NEGLIGIBLE ? own[n] : 0;
            sums[n] += own[n];
        }
    }
    for (size_t n = 0; n < count; n++) {
        work->inverse_sums[n] = sums[n] > 0 ? 1 / sums[n] : 0;
    }
    return count;
}

/* The largest shortfall of a mass. */
static double find_shortfalls(calibration *work)
{
    double largest = 0;
    for (size_t k = 0; k < work->groups; k++) {
        work->shortfalls[k] = mis_proposal_mass(work->densities[k]);
    }
    for (size_t first = 0; first < work->nodes->count; first += MIS_BATCH) {
        const size_t count = read_batch(work, first);
        for (size_t k = 0; k < work->groups; k++) {
            double sum = 0;
            for (size_t n = 0; n < count; n++) {
                sum += work->masses[k * MIS_BATCH + n];
            }
            work->shortfalls[k] -= sum;
        }
    }
    for (size_t k = 0; k < work->groups; k++) {
        largest = fmax(fabs(work->shortfalls[k]), largest);
    }
    return largest;
}

/* False if the system is singular. */
static bool solve(calibration *work)
{
    const size_t groups = work->groups;
    for (size_t k = 0; k < groups * groups; k++) {
        work->gram[k] = k % (groups + 1) == 0 ? RIDGE : 0;
    }
    for (size_t first = 0; first < work->nodes->count; first += MIS_BATCH) {
        const size_t count = read_batch(work, first);
        for (size_t n = 0; n < count; n++) {
            double column[MIS_SOBOL_GROUPS];
            for (size_t k = 0; k < groups; k++) {
                column[k] = work->masses[k * MIS_BATCH + n];
                const double share = column[k] * work->inverse_sums[n];
                for (size_t j = 0; share > 0 && j <= k; j++) {
                    work->gram[k * groups + j] += share * column[j];
                }
            }
        }
    }
    if (mis_matrix_factor(groups, work->gram, NULL, 0) < groups) {
        return false;
    }
    mis_matrix_solve(groups, groups, work->gram, work->shortfalls);
    mis_matrix_solve_transposed(groups, groups, work->gram, work->shortfalls);
    return true;
}

static void adjust(calibration *work)
{
    for (size_t first = 0; first < work->nodes->count; first += MIS_BATCH) {
        const size_t count = read_batch(work, first);
        double changes[MIS_BATCH] = {0};
        for (size_t k = 0; k < work->groups; k++) {
            mis_vector_add_multiple(count, changes, work->shortfalls[k],
                                    work->masses + k * MIS_BATCH, changes);
        }
        for (size_t n = 0; n < count; n++) {
            changes[n] = fmax(changes[n] * work->inverse_sums[n], LEAST_FACTOR - 1);
        }
        mis_vector_log1p(count, changes, changes);
        double *log_weight = work->nodes->log_weight + first;
        mis_vector_add_multiple(count, log_weight, 1, changes, log_weight);
    }
}

mis_status mis_sobol_calibrate(const mis_groups *groups, const mis_cubature_nodes *nodes,
                               mis_error *error)
{
    mis_arena arena = {0};
    const size_t group_count = groups->count;
    calibration work = {group_count,
                        groups->densities,
                        nodes,
                        MIS_NEW(&arena, double, group_count *MIS_BATCH),
                        .gram = MIS_NEW(&arena, double, group_count *group_count),
                        .shortfalls = MIS_NEW(&arena, double, group_count)};
    const bool held = !arena.failed;
    for (size_t round = 0;
         held && round < ROUNDS && find_shortfalls(&work) > SETTLED && solve(&work); round++) {
        adjust(&work);
    }
    mis_arena_clear(&arena);
    return held ? MIS_OK : MIS_FAIL_MEMORY(error);
}

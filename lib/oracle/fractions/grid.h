/* A problem of rational step functions, on the cells that all their edges make. */
#ifndef MIS_ORACLE_FRACTIONS_GRID_H
#define MIS_ORACLE_FRACTIONS_GRID_H

#include "oracle/survey.h"
#include "problem/schemes/weighting.h"

/* Only masses matter: a cell's width times a height. Where draws fail, the last cell stands for
 * the failures. */
typedef struct {
    size_t cell_count;
    mpq_ptr u;
    mpq_ptr q; /* by group, and then by cell; each group's sum to 1 */
    mpq_ptr normaliser;
    mpq_ptr integral; /* what the estimator aims at */
    mpq_ptr target;   /* over Z, if there is one */
    mpq_ptr widths;
    mpq_ptr heights; /* of a formula's parts, technique after technique, and then by cell */
} mis_grid;

/* Null unless the problem is such, its integrals are finite, and the grid is of a fair size. The
 * weighting may be null; if it is not, its parts must be step functions too. */
const mis_grid *mis_grid_create(mis_arena *arena, const mis_problem *problem,
                                const mis_groups *groups, size_t g, mis_estimator estimator,
                                const mis_weighting *weighting);

#endif

/* Sums over whole numbers that miss no mass.
 *
 * The points are cut into boxes. A small box is summed point by point. A large one is left out if
 * enclosures bound its sums low enough, and gets Gauss's rule for sums if they show that the
 * summands are smooth on it. Any other is cut. So a slow tail costs a few boxes an octave. */
#ifndef MIS_CUBATURE_LATTICE_SUM_H
#define MIS_CUBATURE_LATTICE_SUM_H

#include "cubature/boxes/cubature.h"
#include "cubature/lattice/box.h"

/* A box that has nodes. */
typedef struct {
    mis_lattice_box box;
    bool smooth;      /* they are those of Gauss's rule, and not its points */
    double log_bound; /* on the sum of the first integrand */
} mis_lattice_cell;

typedef struct {
    size_t dimension;
    size_t cell_count;
    const mis_lattice_cell *cells;
    const mis_cubature_result *results; /* by integrand */
    const char *evidence;               /* null, or what they rest on beside enclosures */
} mis_lattice_sums;

/* The set's axes must all be whole. A sum that diverges, or is too large a task, is no failure, so
 * read the errors. It fails if u is undefined or infinite at a point, or the target negative. */
mis_status mis_lattice_sum(mis_arena *arena, const mis_integrand_set *set,
                           const mis_monitored_integrand *integrands, size_t count,
                           mis_lattice_sums *sums, mis_error *error);

/* The nodes of all the cells. Each level has finer rules on the smooth ones. */
mis_status mis_lattice_nodes(mis_arena *arena, const mis_lattice_sums *sums, uint32_t level,
                             mis_points *points, double **log_weight, mis_error *error);

/* cover.c. Whether the mixture is positive at every point at which u is not zero. The reason is
 * just the place. */
mis_finding mis_lattice_covers(mis_arena *arena, const mis_integrand_set *set,
                               mis_mixture_of mixture);

#endif

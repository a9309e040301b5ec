/* Taylor models of u and of the proposals on a box of whole numbers, and the bounds that they give
 * for sums over it. */
#ifndef MIS_CUBATURE_LATTICE_ENCLOSURE_H
#define MIS_CUBATURE_LATTICE_ENCLOSURE_H

#include "cubature/lattice/box.h"
#include "cubature/monitor.h"
#include "formula/program/program.h"
#include "formula/taylor/model.h"

typedef struct {
    const mis_integrand_set *set;
    const mis_program *program; /* u, each group's density, and each without its conditions */
    mis_model *models;
    mis_model_box offsets;
    bool seeks_gaps;  /* unless it does, a model need not show that 1/(-1)! is zero */
    double log_count; /* of the points in the box */
} mis_lattice_enclosure;

/* The set must outlive it. */
mis_status mis_lattice_enclosure_open(mis_arena *arena, const mis_integrand_set *set,
                                      mis_lattice_enclosure *enclosure, mis_error *error);

/* The models say nothing if the box extends along more axes than they have parameters. */
void mis_lattice_enclose(mis_lattice_enclosure *enclosure, const mis_lattice_box *box);

const mis_model *mis_lattice_model_u(const mis_lattice_enclosure *enclosure);
const mis_model *mis_lattice_model_q(const mis_lattice_enclosure *enclosure, size_t group);

/* Logarithms of bounds on the sum of |f| over the box, and on the part of it that is not shown to
 * be smooth; and of a lower bound on one of its terms. */
typedef struct {
    double log_sum;
    double log_rough;
    double log_least;
} mis_lattice_bound;

mis_lattice_bound mis_lattice_bound_of(const mis_lattice_enclosure *enclosure,
                                       const mis_monitored_integrand *integrand);

#endif

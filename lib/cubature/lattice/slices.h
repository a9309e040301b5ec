/* A function of whole and continuous axes is a sum of slices: one function of the continuous axes
 * for each point of the whole ones. An axis with few values is taken in full. A long one is taken
 * in a window, which its user widens for as long as the new slices matter. */
#ifndef MIS_CUBATURE_LATTICE_SLICES_H
#define MIS_CUBATURE_LATTICE_SLICES_H

#include "cubature/integrand_set.h"
#include "cubature/lattice/box.h"

/* The share of a sum below which the slices of one widening end it. */
#define MIS_SLICES_NEGLIGIBLE 1e-14

/* What a sum rests on if its window leaves slices out. */
#define MIS_SLICES_EVIDENCE                                                                        \
    "beside a continuous axis, a sum is cut off where its terms have become negligible"

typedef struct {
    size_t axes[MIS_LATTICE_AXES]; /* the whole ones */
    size_t count;
    mis_interval support[MIS_LATTICE_AXES];
    mis_interval window[MIS_LATTICE_AXES];
    mis_interval before[MIS_LATTICE_AXES]; /* the window before it was last widened */
    size_t next;
    double point[MIS_MAX_DIMENSION]; /* of the current slice, on every axis; 0 on the continuous */
} mis_slicing;

size_t mis_whole_axis_count(const bool *whole, size_t dimension);

/* Whether it has both whole and continuous axes. */
bool mis_integrand_set_is_sliced(const mis_integrand_set *set);

/* The first window holds every slice in which bounds show u, or a proposal, to be of any size. */
mis_status mis_slicing_open(const mis_integrand_set *set, mis_slicing *slicing, mis_error *error);

/* Moves to the next point of the window that no earlier window held. False if there is none. */
bool mis_slicing_next(mis_slicing *slicing);

bool mis_slicing_is_complete(const mis_slicing *slicing);

/* MIS_LIMIT if the slices would be too many. */
mis_status mis_slicing_widen(mis_slicing *slicing, mis_error *error);

/* Such as "x1 = 3", for the current slice. */
const char *mis_slicing_name(mis_arena *arena, const mis_slicing *slicing);

/* The function of the other axes, when those that are `fixed` have their values in `point`.
 * `divides` is as in formula/symbolic.h. */
mis_status mis_function_slice(mis_arena *arena, const mis_density *function, const bool *fixed,
                              const double *point, bool divides, const mis_density **slice,
                              mis_error *error);

/* The same for all of a set's functions. The result has no whole axes. */
mis_status mis_integrand_set_slice(mis_arena *arena, const mis_integrand_set *set,
                                   const bool *fixed, const double *point, mis_integrand_set *slice,
                                   mis_error *error);

/* Whether a slice is plainly zero everywhere. */
bool mis_slice_is_zero(const mis_density *slice);

#endif

/* The kinds of density that a probe searches: how each is moved, tabulated, rounded and written. */
#ifndef MIS_STUDY_PROBE_FAMILY_H
#define MIS_STUDY_PROBE_FAMILY_H

#include "study/probe/space.h"

enum {
    MIS_PROBE_MAX_NODES = 192
};

/* A point as a discrete problem. Rows hold masses, and each sums to 1, so whatever is true of all
 * problems is true of a table, however coarse. */
typedef struct {
    size_t node_count;
    double basis[MIS_PROBE_MAX_CELLS][MIS_PROBE_MAX_NODES];
    double q[MIS_PROBE_MAX_GROUPS][MIS_PROBE_MAX_NODES];
} mis_probe_table;

/* Where one density stands in its point. */
typedef struct {
    const mis_probe_family *family;
    size_t cell_count;
    bool bump; /* a part of the integrand, and not a proposal */
    double floor;
} mis_probe_slot;

/* Coordinates of a density lie in a box, and a step of 1 in any of them is a large change. */
typedef struct {
    size_t count;
    double lower[MIS_PROBE_MAX_CELLS];
    double upper[MIS_PROBE_MAX_CELLS];
} mis_probe_box;

typedef struct mis_probe_kernel mis_probe_kernel;

struct mis_probe_family {
    const char *name;
    const mis_probe_kernel *kernel; /* the shape of a smooth family; null for steps */
    size_t least_cells;
    size_t most_cells;

    void (*box)(mis_probe_slot slot, mis_probe_box *box);
    void (*encode)(mis_probe_slot slot, const mis_probe_density *density, double *coordinates);
    void (*decode)(mis_probe_slot slot, const double *coordinates, mis_probe_density *density);
    void (*draw)(mis_probe_slot slot, mis_random *random, mis_probe_density *density);
    void (*tabulate)(const mis_probe_family *family, const mis_probe_point *point,
                     mis_probe_table *table);

    /* False if no density of the family has this denominator. */
    bool (*round)(mis_probe_slot slot, int64_t denominator, mis_probe_density *density);

    /* Moves a rounded density by some units of its denominator. False if it cannot go so far. */
    bool (*perturb)(mis_probe_slot slot, size_t units, mis_probe_density *density);

    /* Append formulas, for a rounded point. */
    void (*write_proposal)(mis_probe_slot slot, const mis_probe_density *density, mis_buffer *text);
    void (*write_integrand)(const mis_probe_family *family, const mis_probe_point *point,
                            mis_buffer *text);
};

extern const mis_probe_family mis_probe_steps;
extern const mis_probe_family mis_probe_normal;
extern const mis_probe_family mis_probe_student;

/* Null names the steps. */
mis_status mis_probe_family_find(const char *name, const mis_probe_family **family,
                                 mis_error *error);

/* The densities that a search moves: the groups', and every bump but the first. */
size_t mis_probe_density_count(const mis_probe_space *space, const mis_probe_point *point);
mis_probe_slot mis_probe_slot_at(const mis_probe_space *space, const mis_probe_point *point,
                                 size_t index);

/* Appends a multiple of 1/denominator, as a fraction in its lowest terms. */
void mis_probe_write_fraction(double value, int64_t denominator, mis_buffer *text);

/* The mean of the proposals in a cell of steps. */
double mis_probe_mean_height(const mis_probe_point *point, size_t cell);

/* Cuts cells into equal parts until there are `cell_count`, which changes no variance. */
void mis_probe_steps_split(mis_probe_point *point, size_t cell_count);

#endif

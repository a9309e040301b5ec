/* N proposals on a line that each bring a kink, a jump or a narrow peak need about N panels, so
 * evaluating each at every node would take N^2 steps. But each is smooth away from its own
 * landmarks. So the line is cut by a binary tree, and a proposal is held on about log N of its
 * cells by its values at Chebyshev points, and is evaluated directly only in the leaves at its
 * landmarks. This is the interpolating form of the fast multipole method (Dutt, Gu and Rokhlin
 * 1996). */
#ifndef MIS_CUBATURE_TREECODE_TREE_H
#define MIS_CUBATURE_TREECODE_TREE_H

#include "density/density.h"

enum {
    MIS_TREECODE_ORDER = 24 /* Chebyshev points in a cell */
};

/* An interpolant is accepted if it is this close, relatively, everywhere in its cell. */
#define MIS_TREECODE_TOLERANCE 1e-12

/* A proposal whose share of a sum is below exp(this) throughout a cell is left out there. */
#define MIS_TREECODE_NEGLIGIBLE (-70.0)

/* Cell 1 is the root, and cell c has the halves 2c and 2c + 1. The cells from leaf_count up to
 * twice that are the leaves. Region r is leaf r - 1, and the first and last regions are the two
 * tails. */
typedef struct {
    size_t count; /* of the proposals */
    const mis_density *const *densities;
    const mis_landmarks *landmarks; /* of each */
    size_t leaf_count;
    double *edges;                            /* of the leaves, from left to right */
    double points[MIS_TREECODE_ORDER];        /* on [0, 1] */
    double barycentric[MIS_TREECODE_ORDER];   /* their weights */
    double last_terms[4][MIS_TREECODE_ORDER]; /* give the interpolant's highest coefficients */
} mis_treecode;

/* Null if the proposals share so few panels that it would gain nothing, if they need more than a
 * mesh can have, or if the arena fails. */
const mis_treecode *mis_treecode_create(mis_arena *arena, size_t count,
                                        const mis_density *const *densities);

size_t mis_treecode_region(const mis_treecode *tree, double x);
/* Turns a value for each leaf into the least over each cell. */
void mis_treecode_least(const mis_treecode *tree, double *by_cell);

/* Lagrange's polynomials for the points, at a place in [0, 1]. */
void mis_treecode_basis(const mis_treecode *tree, double place, double *basis);

/* A number for each point of a cell, times exp(log_scale). {0} is zero. */
typedef struct {
    bool filled;
    double log_scale;
    double at[MIS_TREECODE_ORDER];
} mis_cell_values;

void mis_cell_values_add(mis_cell_values *sum, double log_scale, const double *values);

/* Adds a cell's interpolant to each of its halves, or the transpose of that: the halves' weights to
 * the cell's. Each goes through the whole tree, whose values are by cell. */
void mis_treecode_push_down(const mis_treecode *tree, mis_cell_values *values);
void mis_treecode_pull_up(const mis_treecode *tree, mis_cell_values *weights);

/* Is told how the powers q^(exponent + j step) of one proposal are held, for j from 0 to `steps`. A
 * kind of visitor embeds this as its first member. */
typedef struct mis_treecode_visitor mis_treecode_visitor;
struct mis_treecode_visitor {
    double exponent;
    double step;
    uint32_t steps;
    const double *log_floors; /* null, or by cell a level beside which q may be negligible */
    void (*interpolate)(mis_treecode_visitor *self, size_t cell, const mis_cell_values *powers);
    void (*evaluate)(mis_treecode_visitor *self, size_t region);
    void (*neglect)(mis_treecode_visitor *self, size_t cell, double log_bound); /* may be null */
    size_t cells_visited;
};

/* Covers the line where the proposal is not zero, from left to right. At most five powers. */
void mis_treecode_visit(const mis_treecode *tree, size_t proposal, mis_treecode_visitor *visitor);

#endif

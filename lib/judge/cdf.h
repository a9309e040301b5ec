/* A density's distribution function at fixed edges, by quadrature of the density alone. It owes
 * nothing to the sampler, or to the tables that a sampler inverts. */
#ifndef MIS_JUDGE_CDF_H
#define MIS_JUDGE_CDF_H

#include "density/density.h"

enum {
    MIS_CDF_BINS = 128 /* a power of two */
};

typedef struct {
    size_t count;           /* of edges, fewer than the bins; 0 if the quadrature failed */
    double x[MIS_CDF_BINS]; /* the edges, rounded, and then infinities */
    mis_anchored edges[MIS_CDF_BINS];
    double below[MIS_CDF_BINS];   /* the probability below each edge */
    double to_pole[MIS_CDF_BINS]; /* from each edge to the nearest point that may be one */
    bool whole;   /* the variable is a whole number, and the edges lie between such */
    double error; /* of any of these probabilities */
} mis_cdf;

/* For a normalised density of one variable. */
mis_status mis_cdf_make(const mis_density *density, mis_cdf *cdf, mis_error *error);

/* The same for the mass function of a whole number, by summing it. */
mis_status mis_cdf_make_whole(const mis_density *density, mis_cdf *cdf, mis_error *error);

/* The number of edges below a coordinate of point n. */
size_t mis_cdf_bin(const mis_cdf *cdf, const mis_points *points, size_t axis, size_t n);

/* About the most probability that lies within `distance` of an edge. */
double mis_cdf_near(const mis_cdf *cdf, size_t edge, double distance);

#endif

/* A density is a table of operations. Families, mixtures, formulas and users' callbacks all fill
 * it, and so do the signed functions g and u. A density is immutable, safe to share between
 * threads, and lives in the arena that it was made in. */
#ifndef MIS_DENSITY_DENSITY_H
#define MIS_DENSITY_DENSITY_H

#include "base/arena.h"
#include "base/random.h"
#include "density/asymptote.h"
#include "density/points.h"

typedef struct mis_density mis_density;
typedef struct mis_family_call mis_family_call;

enum {
    MIS_MAX_DIMENSION = 1000
};

/* A logarithm below this has an absolute rounding error near 0.01, so a ratio of two such values
 * is meaningless. The oracle counts the function as zero there. */
#define MIS_LEAST_LOG (-1e13)

typedef struct {
    double lower;
    double upper;
} mis_interval;

typedef enum {
    MIS_LANDMARK_PEAK,  /* smooth, with a feature of the given width here */
    MIS_LANDMARK_BREAK, /* a jump or a kink, with finite limits that are not approached as a zero */
    MIS_LANDMARK_SINGULAR /* may be a pole or a zero: ask for the asymptote on each side */
} mis_landmark_kind;

/* A place on one axis that a mesh must know of. */
typedef struct {
    mis_landmark_kind kind;
    double at;
    double width;       /* 0 if there is none */
    double uncertainty; /* how far rounding may have moved a jump, a kink or a pole */
} mis_landmark;

/* Start as {.arena = ...}. The items are in no order, and may repeat. */
typedef struct {
    mis_arena *arena;
    mis_landmark *items;
    size_t count;
    const char *incomplete; /* null, or why the list may lack a jump, pole, zero or peak */
} mis_landmarks;

/* A rational step function. Height j holds from edge j - 1 to edge j; the first and the last of
 * the edge_count + 1 heights reach to infinity. */
typedef struct {
    size_t edge_count;
    mpq_ptr edges;
    mpq_ptr heights;
} mis_steps;

typedef enum {
    MIS_SHAPE_OPAQUE = 0,
    MIS_SHAPE_NORMAL,  /* location, cholesky; in any dimension, 1 included */
    MIS_SHAPE_STUDENT, /* location, cholesky, degrees; likewise */
    MIS_SHAPE_PRODUCT, /* parts, over consecutive axes */
    MIS_SHAPE_SUM      /* parts, with log_weights */
} mis_shape_kind;

/* Structure that fast kernels and closed forms can use. It describes the function exactly. */
typedef struct {
    mis_shape_kind kind;
    const double *location;
    const double *cholesky; /* the lower factor of the covariance or scale: d by d, by rows */
    double degrees;
    size_t part_count;
    const mis_density *const *parts;
    const double *log_weights;
} mis_shape;

/* One of the first two is required: `log_density` serves a function that is never negative. Call
 * the operations through the functions below. */
typedef struct {
    void (*evaluate)(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign);
    void (*log_density)(const mis_density *density, const mis_points *points, double *log_abs);
    void (*sample)(const mis_density *density, mis_random *random, mis_points *points);
    void (*rounding)(const mis_density *density, const mis_points *points, double *bound);
    mis_interval (*support)(const mis_density *density, size_t axis);
    void (*landmarks)(const mis_density *density, size_t axis, mis_landmarks *landmarks);
    void (*landmarks_within)(const mis_density *density, size_t axis, const mis_interval *box,
                             mis_landmarks *landmarks);
    mis_interval (*bounds)(const mis_density *density, const mis_interval *box);
    mis_asymptote (*asymptote)(const mis_density *density, mis_approach end);
    bool (*steps)(const mis_density *density, mis_arena *arena, mis_steps *steps);
    mis_shape (*shape)(const mis_density *density);
} mis_density_operations;

/* A kind of density embeds this as its first member. */
struct mis_density {
    const mis_density_operations *operations;
    size_t dimension;
    uint64_t key;    /* a hash of the content: equal keys mean the same function */
    bool normalised; /* non-negative, with integral 1 */
    bool can_sample; /* `sample` draws from the function divided by its integral */
    bool anchors;    /* its samples may need anchors, so `sample` must be given room for them */
    const mis_family_call *call; /* null, or the family whose definition gives it */
};

/* log |f| at any number of points: -infinity at a zero, and NaN where f is undefined. `sign` gets
 * -1 where f is negative and 1 elsewhere; it may be null. The operation itself is handed at most
 * MIS_BATCH points, and a `sign` that is not null and already holds 1s. */
void mis_density_evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                          int8_t *sign);

/* Adds to `bound`, at any number of points, what a formula's rounding may add to the error of log
 * |f|. A family adds nothing, for it is written to keep its digits. */
void mis_density_add_rounding(const mis_density *density, const mis_points *points, double *bound);

/* Fills points->count points, and points->anchored too if that is not null. */
void mis_density_sample(const mis_density *density, mis_random *random, mis_points *points);

/* An interval of the axis outside which the function is zero. */
mis_interval mis_density_support(const mis_density *density, size_t axis);

/* Appends the landmarks on an axis, the finite ends of the support among them. */
void mis_density_landmarks(const mis_density *density, size_t axis, mis_landmarks *landmarks);

/* At least the landmarks inside box[axis], while each other coordinate k ranges over box[k], which
 * may be one point. It may be complete where the whole list is not. */
void mis_density_landmarks_within(const mis_density *density, size_t axis, const mis_interval *box,
                                  mis_landmarks *landmarks);

/* A landmark that is not finite is left out. Any but a peak is uncertain by its rounding, unless it
 * is a short number. A peak that lies within a few doubles counts as singular too, so that a mesh
 * closes in on it with anchored points. */
void mis_landmarks_add(mis_landmarks *landmarks, mis_landmark_kind kind, double at, double width);

/* Bounds of log |f| on a box, whose ends may be infinite. They are infinite where none is known. */
mis_interval mis_density_bounds(const mis_density *density, const mis_interval *box);

/* In one dimension, at any end or point. */
mis_asymptote mis_density_asymptote(const mis_density *density, mis_approach end);

/* False unless the function is a rational step function of one variable. */
bool mis_density_steps(const mis_density *density, mis_arena *arena, mis_steps *steps);

mis_shape mis_density_shape(const mis_density *density);

#endif

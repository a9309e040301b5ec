/* What a case's `adaptive` mapping asks for. */
#ifndef MIS_ADAPTIVE_SETTINGS_H
#define MIS_ADAPTIVE_SETTINGS_H

#include "problem/problem.h"

enum {
    MIS_ADAPTIVE_MOST_DIMENSIONS = 1024,
    MIS_ADAPTIVE_MOST_COUNT = 100000000, /* iterations, samples, subsets, or an epoch's length */
    MIS_ADAPTIVE_MOST_NUMBERS = 1 << 26  /* that one replicate may have to keep at once */
};

typedef struct mis_mover mis_mover;
typedef struct mis_adaptive_denominator mis_adaptive_denominator;

/* A method from the literature: a name for one mover with one denominator. */
typedef struct {
    const char *name;
    const char *alias; /* or null */
    const mis_mover *mover;
    const mis_adaptive_denominator *denominator;
    mis_scheme scheme;
} mis_method;

/* The registries. */
extern const mis_mover *const mis_movers[];
extern const mis_adaptive_denominator *const mis_denominators[];
extern const mis_method mis_methods[];
extern const size_t mis_mover_count, mis_denominator_count, mis_method_count;

typedef struct {
    const mis_method *method;
    const mis_mover *mover;
    const mis_adaptive_denominator *denominator;
    mis_scheme scheme; /* for the spatial denominator: one of the six */
    size_t iterations; /* T */
    size_t samples;    /* K, for each proposal in each iteration */
    size_t epoch;      /* iterations between moves */
    size_t subsets;    /* for a random partition; 0 takes the case's own partition */
    double step;       /* of a Metropolis move; 0 takes it from each proposal's spread */
    double degrees;    /* of a fitted proposal; 0 takes them from the proposal it starts as */
    double damping;    /* of a fit; 0 gives the published update */
} mis_adaptive_settings;

/* Reads the problem's mapping, and fills in the defaults. Errors give the file and line. */
mis_status mis_adaptive_read(const mis_problem *problem, mis_adaptive_settings *settings,
                             mis_error *error);

/* Changes the denominator to the spatial one under a scheme, or to a partition for pDM. */
mis_status mis_adaptive_use_scheme(const mis_problem *problem, mis_scheme scheme,
                                   mis_adaptive_settings *settings, mis_error *error);

uint64_t mis_adaptive_key(const mis_adaptive_settings *settings);

#endif

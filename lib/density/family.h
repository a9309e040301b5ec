/* The named families of densities, and their registry. */
#ifndef MIS_DENSITY_FAMILY_H
#define MIS_DENSITY_FAMILY_H

#include "density/constant.h"
#include "density/density.h"

/* A scalar (rank 0), a list (rank 1, one row) or a matrix (rank 2, by rows). */
typedef struct {
    size_t rank;
    size_t rows;
    size_t columns;
    const mis_constant *items;
} mis_argument;

/* What every number in an argument must be. */
typedef enum {
    MIS_RANGE_FINITE = 0,
    MIS_RANGE_POSITIVE,
    MIS_RANGE_SHAPE, /* from MIS_LEAST_SHAPE to MIS_GREATEST_SHAPE */
    MIS_RANGE_PROBABILITY,
    MIS_RANGE_COUNT
} mis_range;

/* Beyond these a shape's samples or its logarithm lose too many digits. */
#define MIS_LEAST_SHAPE    1e-6
#define MIS_GREATEST_SHAPE 1e16

typedef struct mis_family mis_family;
struct mis_family {
    const char *name;
    const char *signature; /* such as "normal(mu, sd)" */
    size_t argument_count;
    size_t ranks[3];
    const char *argument_names[3];
    mis_range ranges[3];
    bool whole; /* it gives masses at whole numbers */

    /* The density as a formula in its arguments a, b and c. A family that is normal or Student in
     * shape needs none. */
    const char *definition;
    mis_status (*create)(mis_arena *arena, const mis_argument *arguments,
                         const mis_density **density, mis_error *error);
};

/* A family with a definition, and its arguments. */
struct mis_family_call {
    const mis_family *family;
    mis_constant arguments[3];
};

/* It copies the arguments, which must be scalars. Null without memory. */
const mis_family_call *mis_family_call_create(mis_arena *arena, const mis_family *family,
                                              const mis_argument *arguments);

size_t mis_family_count(void);
const mis_family *mis_family_at(size_t index);

/* Ignores letter case. Null if there is no such family. */
const mis_family *mis_family_find(const char *name);

/* Checks the arguments' number, ranks and values, and copies what it needs of them. Every family
 * is normalised but `piecewise`, whose heights are kept as given, and may be negative. */
mis_status mis_family_create(mis_arena *arena, const mis_family *family,
                             const mis_argument *arguments, size_t count,
                             const mis_density **density, mis_error *error);

#endif

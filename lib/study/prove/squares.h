/* The squares of a certificate that leave the most room at some given points. */
#ifndef MIS_STUDY_PROVE_SQUARES_H
#define MIS_STUDY_PROVE_SQUARES_H

#include "study/prove/expansion.h"

enum {
    MIS_PROVE_MAX_BLOCKS = 48,
    MIS_PROVE_MAX_POINTS = 400
};

/* Which squares are tried. The depth of a Young diagram is the number of cells below its first row,
 * and deeper diagrams have more images, so that they are slower to find and to check. */
typedef struct {
    size_t depth; /* weighted squares have less than this, and plain ones at most this or 1 */
    bool all;     /* every mixture with means has features, and plain squares have any depth */
} mis_prove_level;

/* A weight has the count `last` for the last proposal, and `others` for the rest. */
typedef struct {
    enum {
        MIS_PROVE_PLAIN,
        MIS_PROVE_WEIGHTED,
        MIS_PROVE_REST /* the form M, which the checker works out for itself */
    } kind;
    const mis_prove_shape *shape;
    int32_t others;
    int32_t last;
} mis_prove_block;

/* The mean over the images of (v . features)^2. */
typedef struct {
    const mis_prove_block *block;
    double v[MIS_PROVE_MAX_FEATURES];
} mis_prove_square;

typedef struct {
    mis_prove_expansion expansion;
    size_t block_count;
    mis_prove_block blocks[MIS_PROVE_MAX_BLOCKS];
    size_t square_count;
    mis_prove_square *squares;
} mis_prove_squares;

typedef struct {
    double ratios[MIS_PROVE_MAX_N - 1]; /* q_(k+1)/q_k */
    double margin;
} mis_prove_point;

/* Sets the blocks, once the expansion is there. */
mis_status mis_prove_squares_init(mis_arena *arena, mis_prove_level level,
                                  mis_prove_squares *squares, mis_error *error);

/* Sets the squares, so as to make the least margin at the points greatest. */
mis_status mis_prove_squares_fit(mis_prove_squares *squares, size_t point_count,
                                 const mis_prove_point *points, double *work, mis_error *error);

/* G over its scale. */
double mis_prove_squares_margin(const mis_prove_squares *squares, const double *ratios);

/* Appends a certificate's lines for the mixtures and the squares. */
void mis_prove_squares_write(const mis_prove_squares *squares, mis_buffer *lines);

#endif

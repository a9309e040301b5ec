/* The stages of a search, from a random start to the oracle's verdict on a witness. */
#ifndef MIS_STUDY_PROBE_SEARCH_H
#define MIS_STUDY_PROBE_SEARCH_H

#include "study/probe/model.h"

/* pencil.c. The integrand that makes one quadratic form least against another. */

/* Finds the u that maximises (u'Au - noise)/(u'Bu + noise), for positive semidefinite A (`above`)
 * and B (`below`). Either may be singular: counting the noise makes the denominator definite, and
 * keeps a direction in which both vanish from being chosen. With `nonnegative`, u is the best
 * on the faces that its signs point to, which on two cells is the best of all. False, with u
 * untouched, if the forms are not finite. */
bool mis_probe_pencil_solve(size_t size, const mis_probe_form *above, const mis_probe_form *below,
                            bool nonnegative, double *u);

/* descent.c. Local minimisation of a point's score, without derivatives, by NLopt. */

typedef struct {
    bool hold_densities;
    const mis_probe_weights *guide; /* the integrand solves this claim; if null, it is searched */

    /* Equal proposals give most claims the score 0, on a plateau that draws in any search that has
     * yet to go below it. Dividing a positive score by the proposals' spread takes that pull away.
     */
    bool repel;

    double step;             /* the first, in coordinates */
    double tolerance;        /* the last */
    size_t evaluation_limit; /* the most evaluations for each coordinate */
} mis_probe_descent;

/* Leaves the best point that it saw, scored, and loaded in the model. */
mis_status mis_probe_descend(mis_probe_model *model, const mis_probe_descent *descent,
                             mis_probe_point *point, mis_error *error);

/* The claim's own weights if an eigenvector gives its worst integrand, and otherwise null. */
const mis_probe_weights *mis_probe_exact_guide(const mis_probe_model *model,
                                               const mis_probe_point *point);

/* start.c. One start of the search: a random pattern of repeats, random densities, and a descent.
 */

/* How many starts the options ask for, at each N. */
uint64_t mis_probe_start_count(const mis_probe_space *space);

/* Sets all of a point but its densities and integrand. With `alike`, there is one group. */
void mis_probe_pattern_draw(const mis_probe_model *model, mis_random *random, bool alike,
                            mis_probe_point *point);

/* The result depends on the seed, N and the start's number, and on nothing that was found before.
 */
mis_status mis_probe_start_run(mis_probe_model *model, uint64_t start, mis_probe_point *point,
                               mis_error *error);

/* best_points.c. The few best points of a search, no two of them with the same numbers of cells and
 * groups. */

enum {
    MIS_PROBE_BEST_POINT_COUNT = 4
};

/* {0} is an empty list. The best comes first. */
typedef struct {
    size_t count;
    mis_probe_point points[MIS_PROBE_BEST_POINT_COUNT];
} mis_probe_best_points;

/* Of two points with nearly the same score, the simpler is the better. */
void mis_probe_best_points_offer(mis_probe_best_points *best_points, const mis_probe_point *point);

/* polish.c. The last, fine descent of a good point, and what it shows of the limit that the point
 * nears. */

/* A score nearer to 0 than this is taken for equality. */
#define MIS_PROBE_EQUALITY_SCORE 1e-7

/* Keeps the point unless a better one is found, and sets unbounded. */
mis_status mis_probe_polish(mis_probe_model *model, mis_probe_point *point, mis_error *error);

/* Whether a height has fallen to a floor that the user did not ask for. */
bool mis_probe_is_at_floor(const mis_probe_space *space, const mis_probe_point *point);

/* The default floor only keeps the fractions small, so it gives way if it alone saves the claim.
 * The model then keeps the lower floor. */
mis_status mis_probe_lower_floor(mis_probe_model *model, mis_probe_point *point, mis_error *error);

/* rounding.c. From a point in doubles to one in small fractions. */

/* Rounds every number of the point, each with the least denominator that keeps the score within
 * `limit`, which lies above its present score. Where none does, the number is kept to 12 places. */
mis_status mis_probe_round(mis_probe_model *model, double limit, mis_probe_point *point,
                           mis_error *error);

/* ties.c. A claim with >, < or != also fails where its sides are equal. Rounding a near miss would
 * not make them so, and so such points are looked for among the simplest fractions. */

/* How many draws are worth making; 0 if a tie would refute nothing, or could not be certified. */
uint64_t mis_probe_tie_draws(const mis_probe_model *model);

/* Draws a rounded point, and tells whether its sides agree to within rounding. Ties at which a
 * variance vanishes say little, and come only from the later draws. */
bool mis_probe_tie_draw(mis_probe_model *model, uint64_t draw, mis_probe_point *point);

/* witness.c. A rounded point as the text of a case, and the oracle's verdict on that text. */

/* The witness, or else the closest approach. */
typedef struct {
    bool refuted;
    bool exact;     /* the sides were compared as fractions */
    bool unbounded; /* the search took the ratio much further than the witness does */
    mis_value left;
    mis_value right;
    double ratio;          /* left/right: infinite if only right is 0, and NaN if both are */
    const char *case_text; /* if refuted, its `expect` states the violation */
    const char *note;      /* what the ratio alone does not tell; may be null */
} mis_probe_result;

/* Appends the keys that state the problem. If `fineness` is not 0, copies of a proposal are set
 * apart by multiples of 1/fineness of its denominator's unit; false if there is no room for that.
 */
bool mis_probe_witness_write(const mis_probe_space *space, const mis_probe_point *point,
                             int64_t fineness, mis_buffer *text);

/* Puts the claim to the oracle, for the problem in `text`. It fills the result,
 * in the arena. The note tells why the oracle could not decide, if it could not. */
mis_status mis_probe_witness_judge(mis_arena *arena, const mis_probe_space *space,
                                   const mis_claim *claim, const char *text,
                                   mis_probe_result *result, mis_error *error);

/* conclude.c. From the best points of a search to a verdict: polish, round, and ask the oracle. */

/* Fills the result, whose strings live in the arena. */
mis_status mis_probe_conclude(mis_arena *arena, mis_probe_model *model,
                              const mis_probe_best_points *best_points, mis_probe_result *result,
                              mis_error *error);

#endif

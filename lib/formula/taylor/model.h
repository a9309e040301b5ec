/* First-order Taylor models: enclosures of a function on a box of parameters that keep track of
 * how it depends on each, so that opposite slopes cancel. With s the offset from a point of the
 * box,
 *
 *     h(s) lies in range, and in centre + sum of slope[i] s[i]
 *
 * which is the slope form of Krawczyk and Neumaier (1985). h is the function, or the logarithm of
 * its size. Logarithms keep long products tight, and reach far beyond the range of a double.
 *
 * A model also bounds the part of the function that is not shown to be smooth on the scale of the
 * box. An operation is smooth if its argument keeps away from its singularities and varies little
 * enough, so that a Gauss rule on the box must see whatever the operation makes of it. */
#ifndef MIS_FORMULA_TAYLOR_MODEL_H
#define MIS_FORMULA_TAYLOR_MODEL_H

#include "formula/program/program.h"
#include "formula/taylor/interval.h"

enum {
    MIS_MODEL_PARAMETERS = 7
};

/* The most by which a smooth exponent changes along one parameter. A Gaussian then has at most
 * seven standard deviations in the box. */
#define MIS_SMOOTH_VARIATION 20.0

/* The largest ratio between the values of a smooth divisor, or of the argument of a logarithm. */
#define MIS_SMOOTH_RATIO 16.0

/* A logarithm with a range of this width is smooth too. Its slopes overstate its change: those of
 * log(a^2) give 30 where a runs from 1 to 16, and its range gives 5.5. */
#define MIS_SMOOTH_LOG_RANGE 7.0

/* The offsets s of the parameters from the point of expansion. */
typedef struct {
    size_t count;
    mis_interval offsets[MIS_MODEL_PARAMETERS];
    bool for_smoothness; /* that is what is asked, so no quicker enclosure may lose it */
} mis_model_box;

/* In rising order of urgency. */
typedef enum {
    MIS_ROUGH_VARIATION, /* the culprit varies too much */
    MIS_ROUGH_SWITCH,    /* its sign decides a comparison or a kink, and may change */
    MIS_ROUGH_POLE       /* it comes near zero, where a logarithm or a power of it is singular */
} mis_rough_cause;

typedef struct {
    double size; /* in the units of h. For a logarithm, 1 or more stands for the whole function */
    mis_rough_cause cause;
    uint32_t culprit; /* a model's `source` */
} mis_roughness;

typedef struct {
    bool logarithmic;
    int8_t sign;     /* of a logarithmic model; 0 if it is not known */
    bool undefined;  /* throughout the box */
    bool switches;   /* a comparison or a kink in it is not decided */
    uint32_t degree; /* as a polynomial in smooth functions; 0 only for a constant */
    uint32_t source; /* the instruction that it stands for, or that varies most in it */
    mis_interval range;
    mis_interval centre;
    mis_interval slope[MIS_MODEL_PARAMETERS];
    double slack[MIS_MODEL_PARAMETERS]; /* variation along a parameter that `centre` holds */
    double dip; /* how far a logarithm may fall below a smooth bound, as it does near a zero */
    mis_roughness rough;
} mis_model;

/* model.c: making, reading and converting. No result may be one of the arguments. */
void mis_model_constant(mis_wide value, mis_model *result);

/* origin + s[parameter] if `sign` is 0, and otherwise sign * exp(origin + s[parameter]). */
void mis_model_parameter(const mis_model_box *box, size_t parameter, double origin, int8_t sign,
                         mis_model *result);

/* A model that says nothing. */
void mis_model_unknown(bool undefined, mis_model *result);

bool mis_model_is_zero(const mis_model *model);
bool mis_model_may_vanish(const mis_model *model);

/* 1 or -1 if the function has that sign wherever it is not zero, and otherwise 0. */
int8_t mis_model_sign(const mis_model *model);

/* Whether the function is other than zero almost everywhere in the box. */
bool mis_model_has_no_gap(const mis_model *model);

/* A bound on the change of h along a parameter, and the largest of these. */
double mis_model_variation(const mis_model_box *box, const mis_model *model, size_t parameter);
double mis_model_largest_variation(const mis_model_box *box, const mis_model *model);

/* Whether a parameter runs far, and one way only, from the point of expansion. */
bool mis_model_is_ray(const mis_model_box *box, size_t parameter);

/* Cuts the range by the slope form, and gives up slopes that say far less than the range. */
void mis_model_tighten(const mis_model_box *box, mis_model *model);

/* The model itself if it has that form already, and otherwise `room`, which then holds it. */
const mis_model *mis_model_as_plain(const mis_model_box *box, const mis_model *model,
                                    mis_model *room);
const mis_model *mis_model_as_logarithm(const mis_model_box *box, const mis_model *model,
                                        mis_model *room);

/* The slopes, slack and roughness of f(h), from an enclosure of f'. The rest is copied. */
void mis_model_chain(const mis_model_box *box, const mis_model *model, mis_interval derivative,
                     mis_model *result);

/* The roughness of a sum of two terms. The cause is that of the larger, or of the more urgent. */
mis_roughness mis_roughness_add(mis_roughness a, mis_roughness b);

/* sum.c */
void mis_model_negate(const mis_model_box *box, const mis_model *a, mis_model *result);
void mis_model_add(const mis_model_box *box, const mis_model *a, const mis_model *b,
                   mis_model *result);

/* h_a + factor * h_b, whatever the two stand for. The form and the sign are a's. */
void mis_model_combine(const mis_model_box *box, const mis_model *a, double factor,
                       const mis_model *b, mis_model *result);

/* product.c */
void mis_model_multiply(const mis_model_box *box, const mis_model *a, const mis_model *b,
                        mis_model *result);
void mis_model_power(const mis_model_box *box, const mis_model *a, double power, mis_model *result);

/* A small whole power of a plain model, as a plain one. False for any other. */
bool mis_model_raise_plainly(const mis_model_box *box, const mis_model *a, double exponent,
                             mis_model *result);

void mis_model_exp(const mis_model_box *box, const mis_model *a, mis_model *result);
void mis_model_log(const mis_model_box *box, const mis_model *a, mis_model *result);

/* apply.c. Any operation on one or two values. One of a single argument ignores b. */
void mis_model_apply(const mis_model_box *box, mis_operation operation, const mis_model *a,
                     const mis_model *b, mis_model *result);

/* rows.c. Whatever is rough in a row is laid to `source`, unless it comes from an argument. */
void mis_model_sum_rows(const mis_model_box *box, const mis_row_sum *rows,
                        const mis_model *const *arguments, uint32_t source, mis_model *result);

/* run.c. Any instruction but a constant or a variable, from the models of those before it. */
void mis_model_run(const mis_model_box *box, const mis_program *program, uint32_t index,
                   mis_model *models);

/* Whether a sum over rows, in one variable, has no feature on the range that a mesh could miss. It
 * is the program's output, and `models` has room for each instruction. */
bool mis_model_sum_is_smooth(const mis_program *program, mis_interval range, mis_model *models);

/* Likewise, whether the output is so small or so large that its logarithm has no digits left. */
bool mis_model_is_out_of_range(const mis_program *program, mis_interval range, mis_model *models);

/* f(x + a) - f(x) for a smooth f, without cancellation. False unless a is very small. */
bool mis_model_increment(const mis_model_box *box, mis_operation operation, double x,
                         const mis_model *a, mis_model *result);

#endif

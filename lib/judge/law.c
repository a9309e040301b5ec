#include "judge/law.h"

#include "base/basis.h"
#include "judge/tail.h"

#include <math.h>
#include <stdio.h>

/* Because (s - c)+ <= s^2 / 4c, cutting squares off at 25 kurtosis * variance loses at most 1% of
 * the variance, and cutting deviations off at 25 variance / m moves their mean by m/100 at most.
 * That is a tenth of the usual error to detect, and a smaller error moves the cuts out in step. */
static const double usual_clip_factor = 25;

/* A spread of no more than this many rounding errors cannot be measured to 10%. */
static const double roundings_in_a_constant = 200;

/* Code that ought to give a constant may lose this much to cancellation. */
static const double constant_rounding = 1e-9;

double mis_law_share(double alpha)
{
    return alpha / 4;
}

double mis_law_detect(const mis_law *law)
{
    return law->frame.detect > 0 ? law->frame.detect : MIS_DECIDING_ERROR;
}

mis_number_text mis_law_show(const mis_law *law, double length, double power)
{
    const mis_number number = mis_number_scale(law->frame.unit, length);
    return mis_number_format(mis_number_power(number, power), 4);
}

static mis_value without_strings(mis_value value)
{
    value.rational = NULL;
    value.reason = NULL;
    return value;
}

static void keep_reason(const mis_moments *moments, mis_law *law)
{
    const mis_value *const values[] = {&moments->mean, &moments->variance, &moments->fourth};
    mis_value summary = {.status = MIS_FINITE};
    for (size_t k = MIS_COUNT(values); k-- > 0;) {
        summary.reason = values[k]->status != MIS_FINITE ? values[k]->reason : summary.reason;
    }
    mis_arena scratch = {0};
    for (size_t k = 0; k < MIS_COUNT(values); k++) {
        if (values[k]->status == MIS_FINITE) {
            mis_value_inherit(&scratch, values[k], &summary);
        }
    }
    snprintf(law->reason, sizeof law->reason, "%s", summary.reason != NULL ? summary.reason : "");
    mis_arena_clear(&scratch);
}

static void take_spread(const mis_moments *moments, mis_law *law)
{
    if (moments->mean.status != MIS_FINITE || moments->variance.status != MIS_FINITE) {
        return;
    }
    const mis_number square = mis_number_power(law->frame.unit, 2);
    law->variance = fmax(0, mis_number_ratio(moments->variance.number, square));
    law->variance_error = mis_number_ratio(moments->variance.error, square);
    if (moments->variance.number.sign <= 0) {
        return;
    }
    law->exact_kurtosis.status = moments->fourth.status;
    if (moments->fourth.status == MIS_FINITE) {
        const mis_number divisor = mis_number_power(moments->variance.number, 2);
        law->exact_kurtosis.number = mis_number_divide(moments->fourth.number, divisor);
        law->exact_kurtosis.error = mis_number_divide(moments->fourth.error, divisor);
        law->kurtosis = fmax(1, mis_number_to_double(law->exact_kurtosis.number) +
                                    mis_number_to_double(law->exact_kurtosis.error));
    }
    if (law->frame.bounded) {
        const double ratio = 1 + law->variance_error / law->variance;
        law->kurtosis = fmin(law->kurtosis, law->range * law->range * ratio / law->variance);
    }
}

static bool is_constant(const mis_law *law)
{
    const double deviation = sqrt(law->variance + law->variance_error);
    if (law->frame.bounded && deviation > 1e-3) {
        return false;
    }
    const double relative = deviation / law->frame.size;
    const double rounding = fmin(law->frame.rounding, constant_rounding);
    return deviation == 0 || relative <= roundings_in_a_constant * rounding ||
           (law->variance <= law->variance_error && relative <= 1e-6);
}

/* A mean of zero has no relative error, so there the spread stands in; but never a spread beyond
 * the usual terms, or an enormous variance would let any mean pass. */
static double scale_of_mean(const mis_law *law)
{
    if (law->frame.bounded) {
        return fmax(fabs(law->mean),
                    law->constant ? fmin(law->constant_scale, 1) : sqrt(law->variance));
    }
    const double spread =
        law->constant ? law->frame.size : fmin(sqrt(law->variance), law->frame.size);
    return fabs(law->mean) > 10 * law->mean_error + 1e-12 * spread ? fabs(law->mean) : spread;
}

mis_law mis_law_make(const mis_moments *moments, const mis_law_frame *frame)
{
    mis_law law = {.frame = *frame,
                   .exact_mean = without_strings(moments->mean),
                   .exact_variance = without_strings(moments->variance),
                   .variance = INFINITY,
                   .kurtosis = INFINITY,
                   .range = INFINITY,
                   .level = INFINITY};
    keep_reason(moments, &law);
    if (moments->mean.status == MIS_FINITE) {
        law.mean = mis_number_ratio(moments->mean.number, frame->unit);
        law.mean_error = mis_number_ratio(moments->mean.error, frame->unit);
        law.range = frame->bounded ? 1 + fabs(law.mean) + law.mean_error : INFINITY;
    }
    take_spread(moments, &law);
    law.constant = is_constant(&law);
    /* Terms that are all negligible beside the transform's scale would be so for any code. */
    law.constant_scale = frame->bounded ? frame->size - 1 : frame->size;
    law.mean_scale = scale_of_mean(&law);
    const double clip_factor =
        usual_clip_factor * fmax(1, MIS_DECIDING_ERROR / mis_law_detect(&law));
    if (law.constant) {
        law.frame.rounding = fmax(frame->rounding, constant_rounding);
        const double noise = law.mean_error + law.frame.rounding * frame->size;
        law.clip = 100 * (law.variance + law.variance_error + noise * noise);
    } else {
        law.clip = law.variance > 0 ? clip_factor * law.kurtosis * law.variance : INFINITY;
    }
    law.clip = fmin(law.clip, law.range * law.range);
    law.trim =
        law.mean_scale > 0 && !law.constant
            ? law.mean_scale + clip_factor * (law.variance + law.variance_error) / law.mean_scale
            : INFINITY;
    return law;
}

/* With r = from/to, the variance v scales by r and the fourth cumulant m - 3 v^2 by r^3, so the new
 * fourth moment is r^3 m + 3 r^2 (1 - r) v^2. */
mis_moments mis_moments_regroup(const mis_moments *moments, size_t from, size_t to)
{
    mis_moments result = *moments;
    if (from == to || moments->variance.status != MIS_FINITE) {
        return result;
    }
    const double r = (double)from / (double)to;
    const mis_value *variance = &moments->variance;
    result.variance.number = mis_number_scale(variance->number, r);
    result.variance.error = mis_number_scale(variance->error, r);
    result.variance.rational = NULL;

    const double weight = 3 * r * r * (1 - r);
    const mis_number square = mis_number_power(variance->number, 2);
    const mis_number square_error = mis_number_multiply(
        variance->error, mis_number_add(mis_number_scale(variance->number, 2), variance->error));
    result.fourth.number = mis_number_add(mis_number_scale(moments->fourth.number, r * r * r),
                                          mis_number_scale(square, weight));
    result.fourth.error = mis_number_add(mis_number_scale(moments->fourth.error, r * r * r),
                                         mis_number_scale(square_error, fabs(weight)));
    result.fourth.rational = NULL;
    return result;
}

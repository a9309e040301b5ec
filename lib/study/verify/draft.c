#include "study/verify/draft.h"

#include <inttypes.h>
#include <math.h>

size_t mis_draft_below(mis_draft *self, size_t bound)
{
    return mis_random_below(&self->random, bound);
}

bool mis_draft_one_in(mis_draft *self, size_t times)
{
    return mis_draft_below(self, times) == 0;
}

double mis_draft_uniform(mis_draft *self, double low, double high)
{
    return low + (high - low) * mis_random_uniform(&self->random);
}

double mis_draft_log_uniform(mis_draft *self, double low, double high)
{
    return exp(mis_draft_uniform(self, log(low), log(high)));
}

void mis_draft_put(mis_draft *self, const char *words)
{
    mis_buffer_format(self->text, "%s", words);
}

/* The digits are printed as integers, because printf's decimal point depends on the locale. */
void mis_draft_fill(mis_draft *self, const char *pattern, const double *numbers)
{
    for (; *pattern != '\0'; pattern++) {
        if (*pattern != '#') {
            mis_buffer_append(self->text, pattern, 1);
            continue;
        }
        const double x = *numbers++;
        const int32_t places = x == 0 ? 0 : (int32_t)fmax(0, 2 - floor(log10(fabs(x))));
        const int64_t unit = (int64_t)pow(10, places);
        const int64_t digits = (int64_t)round(fabs(x) * (double)unit);
        mis_buffer_format(self->text, "%s%" PRId64, x < 0 ? "-" : "", digits / unit);
        if (digits % unit != 0) {
            mis_buffer_format(self->text, ".%0*" PRId64, places, digits % unit);
        }
    }
}

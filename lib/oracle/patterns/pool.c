#include "oracle/patterns/pool.h"

#include "base/number.h"

#include <math.h>

mis_pool mis_pool_create(mis_arena *arena, size_t capacity)
{
    return (mis_pool){.groups = MIS_NEW(arena, size_t, capacity),
                      .copies = MIS_NEW(arena, size_t, capacity)};
}

void mis_pool_append(mis_pool *pool, size_t group, size_t copies)
{
    pool->groups[pool->count] = group;
    pool->copies[pool->count] = copies;
    pool->count++;
    pool->total += copies;
}

const mis_pool *mis_pool_single(mis_single *single, size_t group)
{
    *single = (mis_single){{1, 1, &single->group, &single->copies}, group, 1};
    return &single->pool;
}

mis_pick mis_pick_create(mis_arena *arena, size_t capacity, bool replace)
{
    return (mis_pick){.replace = replace,
                      .picked = mis_pool_create(arena, capacity),
                      .places = MIS_NEW(arena, size_t, capacity)};
}

/* Takes `wanted` more from `place` onward, as early as it can. It takes nothing if it cannot. */
static bool fill(mis_pick *pick, size_t place, size_t wanted)
{
    const mis_pool before = pick->picked;
    for (; wanted > 0 && place < pick->from->count; place++) {
        const size_t available = pick->from->copies[place];
        const size_t taken = pick->replace || wanted < available ? wanted : available;
        pick->places[pick->picked.count] = place;
        mis_pool_append(&pick->picked, pick->from->groups[place], taken);
        wanted -= taken;
    }
    if (wanted > 0) {
        pick->picked = before;
    }
    return wanted == 0;
}

bool mis_pick_first(mis_pick *pick, const mis_pool *from, size_t size)
{
    pick->from = from;
    pick->picked.count = 0;
    pick->picked.total = 0;
    return fill(pick, 0, size);
}

/* Moves one draw of the last member further on, with all that came after it. If they do not fit,
 * the whole member is given back, and the one before it is tried. */
bool mis_pick_next(mis_pick *pick)
{
    mis_pool *picked = &pick->picked;
    for (size_t returned = 0; picked->count > 0;) {
        const size_t last = picked->count - 1;
        const size_t kept = picked->copies[last] - 1;
        const size_t place = pick->places[last];
        picked->copies[last] = kept;
        picked->count = kept > 0 ? last + 1 : last;
        picked->total--;
        if (fill(pick, place + 1, returned + 1)) {
            return true;
        }
        picked->count = last;
        picked->total -= kept;
        returned += kept + 1;
    }
    return false;
}

static double log_factorial(size_t n)
{
    return n < 2 ? 0 : mis_log_gamma((double)n + 1);
}

double mis_log_choose(size_t n, size_t k)
{
    if (k == 0 || k >= n) {
        return k > n ? -INFINITY : 0;
    }
    return k == 1 ? log((double)n) : log_factorial(n) - log_factorial(k) - log_factorial(n - k);
}

/* For c_m of the n_m copies, with s = sum c_m and N = sum n_m:
 *   s! prod (n_m/N)^c_m / c_m!  with replacement, and  prod C(n_m, c_m) / C(N, s)  without. */
double mis_pick_log_probability(const mis_pick *pick)
{
    const mis_pool *picked = &pick->picked;
    const size_t total = pick->from->total;
    if (pick->given != NULL) {
        return pick->given->log;
    }
    double sum =
        pick->replace ? log_factorial(picked->total) : -mis_log_choose(total, picked->total);
    for (size_t m = 0; m < picked->count; m++) {
        const size_t available = pick->from->copies[pick->places[m]];
        const size_t taken = picked->copies[m];
        if (pick->replace) {
            const double log_share = pick->shares != NULL ? pick->shares[pick->places[m]].log
                                                          : log((double)available / (double)total);
            sum += (double)taken * log_share - log_factorial(taken);
        } else {
            sum += mis_log_choose(available, taken);
        }
    }
    return sum;
}

static void find_multinomial(const mis_pick *pick, mpq_ptr probability)
{
    const mis_pool *picked = &pick->picked;
    mpq_t factor;
    mpq_init(factor);
    mpq_set_ui(probability, 1, 1);
    for (size_t m = 0, placed = 0; m < picked->count; m++) {
        mpq_srcptr share = pick->shares[pick->places[m]].exact;
        placed += picked->copies[m];
        mpz_pow_ui(mpq_numref(factor), mpq_numref(share), picked->copies[m]);
        mpz_pow_ui(mpq_denref(factor), mpq_denref(share), picked->copies[m]);
        mpq_mul(probability, probability, factor);
        mpq_set_ui(factor, 1, 1);
        mpz_bin_uiui(mpq_numref(factor), placed, picked->copies[m]);
        mpq_mul(probability, probability, factor);
    }
    mpq_clear(factor);
}

void mis_pick_probability(const mis_pick *pick, mpq_ptr probability)
{
    const mis_pool *picked = &pick->picked;
    if (pick->given != NULL) {
        mpq_set(probability, pick->given->exact);
        return;
    }
    if (pick->replace && pick->shares != NULL) {
        find_multinomial(pick, probability);
        return;
    }
    mpz_ptr ways = mpq_numref(probability);
    mpz_ptr factor = mpq_denref(probability);
    mpz_set_ui(ways, 1);
    size_t placed = 0;
    for (size_t m = 0; m < picked->count; m++) {
        const size_t available = pick->from->copies[pick->places[m]];
        const size_t taken = picked->copies[m];
        placed += taken;
        mpz_bin_uiui(factor, pick->replace ? placed : available, taken);
        mpz_mul(ways, ways, factor);
        if (pick->replace) {
            mpz_ui_pow_ui(factor, available, taken);
            mpz_mul(ways, ways, factor);
        }
    }
    if (pick->replace) {
        mpz_ui_pow_ui(factor, pick->from->total, placed);
    } else {
        mpz_bin_uiui(factor, pick->from->total, placed);
    }
    mpq_canonicalize(probability);
}

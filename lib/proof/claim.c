/* Recursive descent, in exact fractions, over
 *
 *     claim   = sum (">=" | "<=" | "==" | ">" | "<") sum
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-") signed | primary [("^" | "**") signed]
 *     primary = number | scheme | "N" | "e" | ["exp" | "sqrt"] "(" sum ")"
 */
#include "proof/claim.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_CLAIM = 1000,
    LARGEST_EXPONENT = 2000,
    MOST_BITS = 1 << 16,
    ROOT_BITS = 100,
    LARGEST_ARGUMENT = 20, /* of exp */
    SERIES_TERMS = 100     /* past which each term of exp is under half of the one before */
};

typedef struct {
    mis_arena *arena;
    const char *at;
    size_t proposal_count;
    mpq_ptr scratch; /* two fractions */
    mis_error *error;
} parser;

#define REFUSE(p, why)                                                                             \
    MIS_FAIL((p)->error, MIS_INVALID, "the checker cannot read a claim with " why)

static mis_status read_sum(parser *p, mis_proof_claim *x);

static mis_status refuse_word(const parser *p)
{
    const int length = (int)strcspn(p->at, " \t+-*/^()<=>");
    return MIS_FAIL(p->error, MIS_INVALID,
                    "the checker does not know \"%.*s\" here, so no proof can use it",
                    length > 0 ? length : 1, p->at);
}

static bool accept(parser *p, const char *symbol)
{
    p->at += strspn(p->at, " \t");
    const bool found = strncmp(p->at, symbol, strlen(symbol)) == 0;
    p->at += found ? strlen(symbol) : 0;
    return found;
}

static mis_status set_whole(parser *p, size_t whole, mis_proof_claim *x)
{
    *x = (mis_proof_claim){.value = mis_arena_fractions(p->arena, MIS_PROOF_TERMS),
                           .radius = mis_arena_fractions(p->arena, MIS_PROOF_TERMS)};
    if (p->arena->failed) {
        return MIS_FAIL_MEMORY(p->error);
    }
    mpq_set_ui(x->value, whole, 1);
    return MIS_OK;
}

static bool is_long(mpq_srcptr x)
{
    return mpz_sizeinbase(mpq_numref(x), 2) + mpz_sizeinbase(mpq_denref(x), 2) > MOST_BITS;
}

static void add(mis_proof_claim *x, bool subtract, const mis_proof_claim *y)
{
    for (size_t k = 0; k < MIS_PROOF_TERMS; k++) {
        (subtract ? mpq_sub : mpq_add)(x->value + k, x->value + k, y->value + k);
        mpq_add(x->radius + k, x->radius + k, y->radius + k);
    }
    x->varies = x->varies || y->varies;
}

/* (a +- r)(b +- s) lies within (|a| + r) s + r |b| of ab. */
static mis_status multiply(parser *p, mis_proof_claim *x, mis_proof_claim y)
{
    if (x->varies && y.varies) {
        return REFUSE(p, "a product of variances");
    }
    const mis_proof_claim factor = y.varies ? *x : y;
    *x = y.varies ? y : *x;
    for (size_t k = 0; k < MIS_PROOF_TERMS; k++) {
        mpq_abs(p->scratch, x->value + k);
        mpq_add(p->scratch, p->scratch, x->radius + k);
        mpq_mul(p->scratch, p->scratch, factor.radius);
        mpq_abs(p->scratch + 1, factor.value);
        mpq_mul(x->radius + k, x->radius + k, p->scratch + 1);
        mpq_add(x->radius + k, x->radius + k, p->scratch);
        mpq_mul(x->value + k, x->value + k, factor.value);
        if (is_long(x->value + k) || is_long(x->radius + k)) {
            return REFUSE(p, "so long a fraction");
        }
    }
    return MIS_OK;
}

/* 1/(a +- r) lies within r/(|a| (|a| - r)) of 1/a. */
static mis_status invert(parser *p, mis_proof_claim *x)
{
    mpq_abs(p->scratch, x->value);
    mpq_sub(p->scratch + 1, p->scratch, x->radius);
    if (x->varies || mpq_sgn(p->scratch + 1) <= 0) {
        return REFUSE(p, "a division by a variance, or by zero");
    }
    mpq_mul(p->scratch, p->scratch, p->scratch + 1);
    mpq_div(x->radius, x->radius, p->scratch);
    mpq_inv(x->value, x->value);
    return MIS_OK;
}

static mis_status raise_to(parser *p, mis_proof_claim *x, long exponent)
{
    mis_proof_claim base = *x;
    if (base.varies || labs(exponent) > LARGEST_EXPONENT) {
        return REFUSE(p, "a power of a variance, or so large an exponent");
    }
    MIS_TRY(exponent < 0 ? invert(p, &base) : MIS_OK);
    MIS_TRY(set_whole(p, 1, x));
    for (long k = 0; k < labs(exponent); k++) {
        MIS_TRY(multiply(p, x, base));
    }
    return MIS_OK;
}

/* By its series, whose rest is less than its last term. */
static mis_status exponential(parser *p, mis_proof_claim *x)
{
    const mis_proof_claim argument = *x;
    mpq_abs(p->scratch, argument.value);
    if (argument.varies || mpq_sgn(argument.radius) != 0 ||
        mpq_cmp_ui(p->scratch, LARGEST_ARGUMENT, 1) > 0) {
        return REFUSE(p, "exp of anything but a small fraction");
    }
    mis_proof_claim term;
    MIS_TRY(set_whole(p, 1, &term));
    MIS_TRY(set_whole(p, 1, x));
    for (size_t k = 1; k <= SERIES_TERMS; k++) {
        MIS_TRY(multiply(p, &term, argument));
        mpq_set_ui(p->scratch, 1, k);
        mpq_mul(term.value, term.value, p->scratch);
        add(x, false, &term);
    }
    mpq_abs(x->radius, term.value);
    return MIS_OK;
}

/* The root of a/b is that of a b 4^k, over b 2^k. */
static mis_status square_root(parser *p, mis_proof_claim *x)
{
    if (x->varies || mpq_sgn(x->radius) != 0 || mpq_sgn(x->value) < 0) {
        return REFUSE(p, "sqrt of anything but a fraction that is not negative");
    }
    mpz_ptr top = mpq_numref(x->value);
    mpz_ptr bottom = mpq_denref(x->value);
    mpz_mul(top, top, bottom);
    mpz_mul_2exp(top, top, 2UL * ROOT_BITS);
    mpz_mul_2exp(bottom, bottom, ROOT_BITS);
    if (mpz_root(top, top, 2) == 0) {
        mpq_set_z(x->radius, bottom);
        mpq_inv(x->radius, x->radius);
    }
    mpq_canonicalize(x->value);
    return MIS_OK;
}

static mis_status read_number(parser *p, mis_proof_claim *x)
{
    long exponent = 0;
    bool point = false;
    for (; (*p->at >= '0' && *p->at <= '9') || (*p->at == '.' && !point); p->at++) {
        if (*p->at != '.') {
            mpz_mul_ui(mpq_numref(x->value), mpq_numref(x->value), 10);
            mpz_add_ui(mpq_numref(x->value), mpq_numref(x->value), (unsigned long)(*p->at - '0'));
            exponent -= point ? 1 : 0;
        }
        point = point || *p->at == '.';
    }
    if (*p->at == 'e' || *p->at == 'E') {
        const size_t digits =
            strspn(p->at + 1 + (p->at[1] == '-' || p->at[1] == '+'), "0123456789");
        if (digits == 0 || digits > 4) {
            return REFUSE(p, "such a number");
        }
        char *end = NULL;
        exponent += strtol(p->at + 1, &end, 10);
        p->at = end;
    }
    mis_proof_claim scale;
    MIS_TRY(set_whole(p, 10, &scale));
    MIS_TRY(raise_to(p, &scale, exponent));
    return multiply(p, x, scale);
}

static mis_status read_primary(parser *p, mis_proof_claim *x)
{
    /* A name comes before any that it begins with. Whatever is left over fails to parse. */
    static const struct {
        const char *name;
        mis_proof_term term;
    } schemes[] = {{"N2_printed", MIS_PROOF_N2_PRINTED},
                   {"R1", MIS_PROOF_R1},
                   {"R2", MIS_PROOF_R2},
                   {"R3", MIS_PROOF_R3},
                   {"N1", MIS_PROOF_N1},
                   {"N2", MIS_PROOF_N2},
                   {"N3", MIS_PROOF_N3},
                   {"balance", MIS_PROOF_N3},
                   {"pDM", MIS_PROOF_PDM},
                   {"optimal", MIS_PROOF_OPTIMAL},
                   {"power", MIS_PROOF_POWER}};
    const bool is_exp = accept(p, "exp(");
    const bool is_sqrt = !is_exp && accept(p, "sqrt(");
    if (is_exp || is_sqrt || accept(p, "(")) {
        MIS_TRY(read_sum(p, x));
        MIS_TRY(accept(p, ")") ? MIS_OK : REFUSE(p, "an open bracket, or an unknown name"));
        return is_exp ? exponential(p, x) : is_sqrt ? square_root(p, x) : MIS_OK;
    }
    MIS_TRY(set_whole(p, 0, x));
    for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
        if (accept(p, schemes[k].name)) { /* with one proposal, the schemes are all the same */
            mpq_set_ui(x->value + (p->proposal_count == 1 ? MIS_PROOF_R1 : schemes[k].term), 1, 1);
            x->varies = true;
            return MIS_OK;
        }
    }
    if (accept(p, "N")) {
        return set_whole(p, p->proposal_count, x);
    }
    if (accept(p, "e")) {
        MIS_TRY(set_whole(p, 1, x));
        return exponential(p, x);
    }
    return strspn(p->at + (*p->at == '.'), "0123456789") > 0 ? read_number(p, x) : refuse_word(p);
}

static mis_status read_signed(parser *p, mis_proof_claim *x)
{
    mis_proof_claim y;
    const bool minus = accept(p, "-") || accept(p, "−");
    if (minus || accept(p, "+")) {
        MIS_TRY(set_whole(p, 0, x));
        MIS_TRY(read_signed(p, &y));
        add(x, minus, &y);
        return MIS_OK;
    }
    MIS_TRY(read_primary(p, x));
    if (!accept(p, "^") && !accept(p, "**")) {
        return MIS_OK;
    }
    MIS_TRY(read_signed(p, &y));
    if (y.varies || mpq_sgn(y.radius) != 0 || mpz_cmp_ui(mpq_denref(y.value), 1) != 0 ||
        !mpz_fits_sshort_p(mpq_numref(y.value))) {
        return REFUSE(p, "an exponent that is not a small whole number");
    }
    return raise_to(p, x, mpz_get_si(mpq_numref(y.value)));
}

static mis_status read_product(parser *p, mis_proof_claim *x)
{
    MIS_TRY(read_signed(p, x));
    for (;;) {
        const bool divide = accept(p, "/");
        if (!divide && !accept(p, "*") && !accept(p, "×") && !accept(p, "·")) {
            return MIS_OK;
        }
        mis_proof_claim y;
        MIS_TRY(read_signed(p, &y));
        MIS_TRY(divide ? invert(p, &y) : MIS_OK);
        MIS_TRY(multiply(p, x, y));
    }
}

static mis_status read_sum(parser *p, mis_proof_claim *x)
{
    MIS_TRY(read_product(p, x));
    for (;;) {
        const bool minus = accept(p, "-") || accept(p, "−");
        if (!minus && !accept(p, "+")) {
            return MIS_OK;
        }
        mis_proof_claim y;
        MIS_TRY(read_product(p, &y));
        add(x, minus, &y);
    }
}

mis_status mis_proof_claim_read(mis_arena *arena, const char *text, size_t proposal_count,
                                mis_proof_claim *claim, mis_error *error)
{
    static const struct {
        const char *symbol;
        size_t larger; /* the side */
        bool strict;
        bool equality;
    } relations[] = {{">=", 0, false, false}, {"≥", 0, false, false}, {">", 0, true, false},
                     {"<=", 1, false, false}, {"≤", 1, false, false}, {"<", 1, true, false},
                     {"==", 0, false, true}};
    parser p = {arena, text, proposal_count, mis_arena_fractions(arena, 2), error};
    mis_proof_claim sides[2];
    MIS_TRY(strlen(text) > LONGEST_CLAIM ? REFUSE(&p, "over 1000 characters") : MIS_OK);
    MIS_TRY(read_sum(&p, &sides[0]));
    size_t r = 0;
    while (r < MIS_COUNT(relations) && !accept(&p, relations[r].symbol)) {
        r++;
    }
    MIS_TRY(r < MIS_COUNT(relations) ? read_sum(&p, &sides[1])
                                     : REFUSE(&p, "such a relation, or an unknown name"));
    if (p.at[strspn(p.at, " \t")] != '\0') {
        return REFUSE(&p, "a name, a function or a symbol that it does not know");
    }
    const bool both_vary = sides[0].varies && sides[1].varies;
    *claim = sides[relations[r].larger];
    claim->equality = relations[r].equality;
    add(claim, true, &sides[1 - relations[r].larger]);
    if (relations[r].strict && (both_vary || mpq_cmp(claim->value, claim->radius) <= 0)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a strict claim must hold even where the variances are all zero, or all "
                        "infinite; try >= or <=");
    }
    return MIS_OK;
}

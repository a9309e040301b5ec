/* A certificate is text, with its lines in this order:
 *
 *     mislab certificate 1
 *     claim R2 >= 0.8*R3
 *     N 3
 *     subsets 2               optional: pDM deals the proposals at random into so many
 *     theorem 1/2 R3 >= N3    any number: this multiple of a theorem is taken from the claim
 *     theorem 1/4 tangent 2   likewise, of R1 - 2t R3 + t^2 N3 >= 0 with t = 2
 *     scale 1                 optional: what is left, times this, is proved by the lines below
 *     mixture 2 1 0           any number: the counts of a mixture, whose features come next in
 * order square 1 0 0 7 -5 ...   any number: the counts of a weight, and a number for each feature
 *     end 1a2b3c4d            a checksum, which shows an edit even if the proof survives it
 *
 * Without `scale`, what is left must have no negative coefficient, as no variance is negative. */
#include "base/context.h"
#include "proof/inequality.h"
#include "proof/theorems.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* These limits bound the time of a check, and keep its integers and doubles within range. */
enum {
    MOST_THEOREMS = 32,
    MOST_COUNT = 1000,         /* in a mixture */
    LONGEST_FRACTION = 100000, /* in characters */
    MOST_BITS = 1 << 19,       /* in a coefficient, while theorems are cited */
    MOST_SCALED_BITS = 1 << 14
};
static const int64_t largest_entry = (int64_t)1 << 40; /* of a square */
static const double largest_scaled = 0x1p64;

typedef struct {
    mis_arena *arena;
    const char *next; /* line */
    const char *at;   /* in a copy of the present line */
    size_t line;
    mis_proof_report *report;
    mis_error *error;
} reader;

#define REJECT(r, why) MIS_FAIL((r)->error, MIS_INVALID, "line %zu: " why, (r)->line)

static size_t bits_of(mpq_srcptr x)
{
    return mpz_sizeinbase(mpq_numref(x), 2) + mpz_sizeinbase(mpq_denref(x), 2);
}

/* Moves to the next line, if it is whole and begins with this text. */
static bool take(reader *r, const char *key)
{
    const size_t length = strcspn(r->next, "\r\n");
    const char *end = r->next + length + (r->next[length] == '\r');
    if (*end != '\n' || strncmp(r->next, key, strlen(key)) != 0) {
        return false;
    }
    r->at = mis_arena_format(r->arena, "%.*s", (int)(length - strlen(key)), r->next + strlen(key));
    r->next = end + 1;
    r->line++;
    return true;
}

static mis_status read_whole(reader *r, int64_t least, int64_t most, bool last, int64_t *whole)
{
    char *end = NULL;
    *whole = strtoll(r->at, &end, 10);
    if (end == r->at || *end != (last ? '\0' : ' ') || *whole < least || *whole > most) {
        return REJECT(r, "a number is missing or out of range, or there are too many");
    }
    r->at = end;
    return MIS_OK;
}

static mis_status read_size(reader *r, size_t most, size_t *size)
{
    int64_t whole = 0;
    MIS_TRY(read_whole(r, 1, (int64_t)most, true, &whole));
    *size = (size_t)whole;
    return MIS_OK;
}

static mis_status read_counts(reader *r, bool last, int32_t *counts)
{
    for (size_t k = 0, n = r->report->proposal_count; k < n; k++) {
        int64_t count = 0;
        MIS_TRY(read_whole(r, 0, MOST_COUNT, last && k + 1 == n, &count));
        counts[k] = (int32_t)count;
    }
    return MIS_OK;
}

static mis_status read_fraction(reader *r, mpq_ptr x)
{
    const size_t length = strspn(r->at, "-/0123456789");
    if (length > LONGEST_FRACTION ||
        mpq_set_str(x, mis_arena_format(r->arena, "%.*s", (int)length, r->at), 10) != 0 ||
        mpz_sgn(mpq_denref(x)) <= 0) {
        return REJECT(r, "a fraction is missing, or too long");
    }
    mpq_canonicalize(x);
    r->at += length + (r->at[length] == ' ');
    return MIS_OK;
}

static mis_status read_theorem(reader *r, mis_proof_claim *known)
{
    const size_t n = r->report->proposal_count;
    const mis_theorem *theorem = NULL;
    for (size_t k = 0; (theorem = mis_theorem_at(k)) != NULL; k++) {
        if (strcmp(theorem->claim, r->at) == 0 && mis_theorem_covers(theorem, n) &&
            theorem->origin <= MIS_THEOREM_OWN) {
            mis_texts_place(r->arena, &r->report->sources, theorem->source);
            return mis_proof_claim_read(r->arena, theorem->claim, n, known, r->error);
        }
    }
    return REJECT(r, "no such theorem may be cited at this N");
}

/* From R1 N3 >= R3^2, it follows that R1 - 2t R3 + t^2 N3 >= 0 for any t. */
static mis_status read_tangent(reader *r, mis_proof_claim *known)
{
    MIS_TRY(mis_proof_claim_read(r->arena, "R1 >= 0", r->report->proposal_count, known, r->error));
    mpq_ptr t = known->value + MIS_PROOF_R3;
    MIS_TRY(read_fraction(r, t));
    mpq_mul(known->value + MIS_PROOF_N3, t, t);
    mpq_add(t, t, t);
    mpq_neg(t, t);
    mis_texts_place(r->arena, &r->report->sources, "mislab-theorem-4");
    return MIS_OK;
}

/* Takes a multiple of a theorem from the claim. `scratch` is two fractions. */
static mis_status cite(reader *r, mis_proof_claim *claim, mpq_ptr scratch)
{
    static const char tangent[] = "tangent ";
    MIS_TRY(read_fraction(r, scratch));
    const bool quadratic = strncmp(r->at, tangent, strlen(tangent)) == 0;
    r->at += quadratic ? strlen(tangent) : 0;
    mis_proof_claim known;
    MIS_TRY(quadratic ? read_tangent(r, &known) : read_theorem(r, &known));
    if (!known.equality && (claim->equality || mpq_sgn(scratch) < 0)) {
        return REJECT(r, "an inequality is used as if it were an equality");
    }
    for (size_t k = 0; k < MIS_PROOF_TERMS; k++) {
        mpq_mul(scratch + 1, scratch, known.value + k);
        mpq_sub(claim->value + k, claim->value + k, scratch + 1);
        mpq_abs(scratch + 1, scratch);
        mpq_mul(scratch + 1, scratch + 1, known.radius + k);
        mpq_add(claim->radius + k, claim->radius + k, scratch + 1);
        if (bits_of(claim->value + k) > MOST_BITS) {
            return REJECT(r, "a coefficient has become too long a fraction");
        }
    }
    return MIS_OK;
}

static mis_status check_squares(reader *r, mpq_ptr coefficients, mpq_ptr scale)
{
    const size_t n = r->report->proposal_count;
    MIS_TRY(read_fraction(r, scale));
    if (mpq_sgn(scale) <= 0 || n < 2 || n > MIS_PROOF_MAX_N) {
        return REJECT(r, "the scale must be positive, and N from 2 to 5");
    }
    for (size_t k = 0; k < MIS_PROOF_TERMS; k++) {
        mpq_mul(coefficients + k, coefficients + k, scale);
        if (bits_of(coefficients + k) > MOST_SCALED_BITS ||
            (k != MIS_PROOF_CONSTANT && fabs(mpq_get_d(coefficients + k)) > largest_scaled)) {
            return REJECT(r, "a scaled coefficient is too large, or too long a fraction");
        }
    }
    mis_proof_inequality *q = MIS_NEW(r->arena, mis_proof_inequality, 1);
    mpq_ptr sigma = mis_arena_fractions(r->arena, 1);
    if (r->arena->failed) {
        return MIS_FAIL_MEMORY(r->error);
    }
    q->arena = r->arena;
    q->proposal_count = n;
    q->sigma = sigma;
    q->feature_count = 1;
    int32_t counts[MIS_PROOF_MAX_N] = {0};
    while (take(r, "mixture ")) {
        MIS_TRY(read_counts(r, true, counts));
        MIS_TRY(mis_proof_add_features(q, counts, r->error));
    }
    MIS_TRY(mis_proof_add_claim(q, coefficients, r->report->subset_count, r->error));
    for (; take(r, "square "); r->report->square_count++) {
        int64_t v[MIS_PROOF_MAX_FEATURES];
        MIS_TRY(mis_cancel_check(r->error));
        MIS_TRY(read_counts(r, false, counts));
        for (size_t i = 0; i < q->feature_count; i++) {
            MIS_TRY(read_whole(r, -largest_entry, largest_entry, i + 1 == q->feature_count, &v[i]));
        }
        MIS_TRY(mis_proof_add_square(q, counts, v, r->error));
    }
    if (strncmp(r->next, "end ", 4) != 0) {
        return REJECT(r, "the file is cut off or out of order after this line");
    }
    MIS_TRY(mis_proof_check_matrix(q, r->error));
    return mis_proof_check_boxes(q, r->report, r->error);
}

/* The checksum is Fowler, Noll and Vo's 32-bit FNV-1a, of all before it but carriage returns. */
static mis_status check_end(reader *r, const char *text)
{
    uint32_t sum = 2166136261U;
    for (; text < r->next; text++) {
        sum = *text == '\r' ? sum : (sum ^ (uint8_t)*text) * 16777619U;
    }
    if (!take(r, "end ") || *r->next != '\0') {
        return REJECT(r, "the file is cut off, or goes on wrongly, after this line");
    }
    if (strcmp(r->at, mis_arena_format(r->arena, "%08x", sum)) != 0) {
        return MIS_FAIL(r->error, MIS_INVALID, "it has been changed: its checksum is now %08x",
                        sum);
    }
    return r->arena->failed ? MIS_FAIL_MEMORY(r->error) : MIS_OK;
}

static mis_status read_heading(reader *r)
{
    if (!take(r, "mislab certificate 1") || *r->at != '\0' || !take(r, "claim ")) {
        return MIS_FAIL(r->error, MIS_INVALID, "it does not begin as a certificate does");
    }
    r->report->claim = r->at;
    MIS_TRY(take(r, "N ") ? read_size(r, MIS_PROOF_MAX_PROPOSALS, &r->report->proposal_count)
                          : REJECT(r, "N should follow this line"));
    return take(r, "subsets ") ? read_size(r, r->report->proposal_count, &r->report->subset_count)
                               : MIS_OK;
}

mis_status mis_proof_check(mis_arena *arena, const char *text, mis_proof_report *report,
                           mis_error *error)
{
    *report = (mis_proof_report){0};
    if (strlen(text) > MIS_PROOF_MAX_BYTES) {
        return MIS_FAIL(error, MIS_LIMIT, "it is longer than the limit of 4 MiB");
    }
    reader r = {.arena = arena, .next = text, .report = report, .error = error};
    mis_proof_claim claim;
    mpq_ptr scratch = mis_arena_fractions(arena, 2);
    MIS_TRY(read_heading(&r));
    MIS_TRY(mis_proof_claim_read(arena, report->claim, report->proposal_count, &claim, error));
    for (size_t k = 0; k < MOST_THEOREMS && take(&r, "theorem "); k++) {
        MIS_TRY(cite(&r, &claim, scratch));
    }
    const bool squares = !claim.equality && take(&r, "scale ");
    for (size_t k = 0; k < MIS_PROOF_TERMS; k++) {
        mpq_sub(claim.value + k, claim.value + k, claim.radius + k); /* the least that it can be */
        const bool zero = mpq_sgn(claim.value + k) == 0 && mpq_sgn(claim.radius + k) == 0;
        const bool negative = mpq_sgn(claim.value + k) < 0;
        if (claim.equality ? !zero : negative && (!squares || k == MIS_PROOF_CONSTANT)) {
            return REJECT(&r, "the claim does not follow from the theorems up to this line");
        }
    }
    MIS_TRY(squares ? check_squares(&r, claim.value, scratch) : MIS_OK);
    return check_end(&r, text);
}

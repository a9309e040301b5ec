/* The first phase of the simplex method, in fractions, with Bland's rule. A row is a term of the
 * claim. The columns are the slacks, the theorems (an equality has two), and the claim itself.
 * The theorem R1 N3 >= R3^2 enters by its tangents, which are added as they are wanted. */
#include "base/context.h"
#include "proof/theorems.h"
#include "study/prove/linear.h"

enum {
    ROWS = MIS_PROVE_TERMS,
    COLUMNS = 64,
    RIGHT = COLUMNS - 1,
    TANGENT_BITS = 64
};

typedef struct {
    mpq_ptr cells; /* ROWS rows, and then the sum of those whose artificial variable is basic */
    size_t basic[ROWS]; /* each row's variable; the artificial ones are from COLUMNS on */
    const mis_theorem *theorems[COLUMNS];
    bool negated[COLUMNS];
    mpq_ptr tangents; /* t, for a column that has no theorem */
    size_t used;      /* columns, but for the last */
} tableau;

static mpq_ptr cell(const tableau *t, size_t row, size_t column)
{
    return t->cells + row * COLUMNS + column;
}

void mis_prove_append_fraction(mis_buffer *lines, mpq_srcptr x)
{
    mis_arena arena = {0};
    char *text = MIS_NEW(&arena, char,
                         mpz_sizeinbase(mpq_numref(x), 10) + mpz_sizeinbase(mpq_denref(x), 10) + 3);
    lines->failed = lines->failed || text == NULL;
    mis_buffer_format(lines, "%s", text != NULL ? mpq_get_str(text, 10, x) : "");
    mis_arena_clear(&arena);
}

static void cite(mpq_srcptr multiple, const char *theorem, mis_buffer *lines)
{
    mis_buffer_format(lines, "theorem ");
    mis_prove_append_fraction(lines, multiple);
    mis_buffer_format(lines, " %s", theorem);
}

void mis_prove_bound(mis_prove_linear *claim, mis_prove_term term, mis_prove_term bound,
                     const char *theorem, mis_buffer *lines)
{
    mpq_ptr c = claim->coefficients;
    if (mpq_sgn(c + term) < 0) {
        mpq_add(c + bound, c + bound, c + term);
        mpq_neg(c + term, c + term);
        cite(c + term, theorem, lines);
        mis_buffer_format(lines, "\n");
        mpq_set_ui(c + term, 0, 1);
    }
}

static mis_status fill(mis_arena *arena, const mis_prove_linear *claim, size_t proposal_count,
                       mis_theorem_origin last, tableau *t, mis_error *error)
{
    const mis_theorem *theorem = NULL;
    size_t column = ROWS;
    for (size_t k = 0; (theorem = mis_theorem_at(k)) != NULL; k++) {
        if (theorem->origin > last || !mis_theorem_covers(theorem, proposal_count)) {
            continue;
        }
        mis_prove_linear known;
        MIS_TRY(mis_prove_linear_read(arena, theorem->claim, proposal_count, &known, error));
        const size_t signs = known.equality ? 2 : claim->equality ? 0 : 1;
        for (size_t sign = 0; sign < signs && column + 2 < RIGHT; sign++, column++) {
            t->theorems[column] = theorem;
            t->negated[column] = sign == 1;
            for (size_t row = 0; row < ROWS; row++) {
                (sign == 1 ? mpq_neg : mpq_set)(cell(t, row, column), known.coefficients + row);
            }
        }
    }
    t->used = column;
    for (size_t row = 0; row < ROWS; row++) {
        const bool negative = mpq_sgn(claim->coefficients + row) < 0;
        mpq_set_ui(cell(t, row, row), !claim->equality, 1);
        mpq_set(cell(t, row, RIGHT), claim->coefficients + row);
        t->basic[row] = negative || claim->equality ? COLUMNS + row : row;
        for (column = 0; t->basic[row] >= COLUMNS && column < COLUMNS; column++) {
            (negative ? mpq_neg : mpq_set)(cell(t, row, column), cell(t, row, column));
            mpq_add(cell(t, ROWS, column), cell(t, ROWS, column), cell(t, row, column));
        }
    }
    return MIS_OK;
}

/* The row that first stops the column's variable from growing. `scratch` is two fractions. */
static size_t leaving_row(const tableau *t, size_t column, mpq_ptr scratch)
{
    size_t best = ROWS;
    for (size_t row = 0; row < ROWS; row++) {
        if (mpq_sgn(cell(t, row, column)) > 0) {
            mpq_div(scratch, cell(t, row, RIGHT), cell(t, row, column));
            const int order = best == ROWS ? -1 : mpq_cmp(scratch, scratch + 1);
            if (order < 0 || (order == 0 && t->basic[row] < t->basic[best])) {
                best = row;
                mpq_set(scratch + 1, scratch);
            }
        }
    }
    return best;
}

static void pivot(tableau *t, size_t row, size_t column, mpq_ptr scratch)
{
    t->basic[row] = column;
    mpq_set(scratch, cell(t, row, column));
    for (size_t k = 0; k < COLUMNS; k++) {
        mpq_div(cell(t, row, k), cell(t, row, k), scratch);
    }
    for (size_t other = 0; other <= ROWS; other++) {
        mpq_set(scratch, cell(t, other, column));
        for (size_t k = 0; other != row && k < COLUMNS; k++) {
            mpq_mul(scratch + 1, scratch, cell(t, row, k));
            mpq_sub(cell(t, other, k), cell(t, other, k), scratch + 1);
        }
    }
}

static bool solve(tableau *t, mpq_ptr scratch)
{
    for (size_t column = 0;
         column < RIGHT && !mis_cancel_requested() && mpq_sgn(cell(t, ROWS, RIGHT)) > 0;) {
        if (mpq_sgn(cell(t, ROWS, column)) > 0) {
            pivot(t, leaving_row(t, column, scratch), column, scratch);
            column = 0;
        } else {
            column++;
        }
    }
    return mpq_sgn(cell(t, ROWS, RIGHT)) == 0;
}

/* The column of R1 - 2t R3 + t^2 N3 is that combination of the slacks' columns. */
static void add_tangent(tableau *t, mpq_ptr scratch)
{
    mpq_srcptr slope = t->tangents + t->used;
    for (size_t row = 0; row <= ROWS; row++) {
        mpq_mul(scratch, slope, cell(t, row, MIS_PROVE_N3));
        mpq_sub(scratch, scratch, cell(t, row, MIS_PROVE_R3));
        mpq_sub(scratch, scratch, cell(t, row, MIS_PROVE_R3));
        mpq_mul(scratch, scratch, slope);
        mpq_add(cell(t, row, t->used), scratch, cell(t, row, MIS_PROVE_R1));
    }
    t->used++;
}

/* After a failure, the slacks' entries in the last row are the negatives of variances that obey
 * each column and break the claim. If they break R1 N3 >= R3^2, this finds a tangent that excludes
 * them. */
static bool find_tangent(const tableau *t, mpq_ptr slope, mpq_ptr scratch)
{
    mpq_srcptr r1 = cell(t, ROWS, MIS_PROVE_R1);
    mpq_srcptr r3 = cell(t, ROWS, MIS_PROVE_R3);
    mpq_srcptr n3 = cell(t, ROWS, MIS_PROVE_N3);
    mpq_mul(scratch, r1, n3);
    mpq_mul(scratch + 1, r3, r3);
    if (mpq_cmp(scratch, scratch + 1) >= 0) {
        return false;
    }
    mpq_div(slope, r1, mpq_sgn(n3) == 0 ? r3 : n3);
    if (mpq_sgn(n3) != 0) {
        mpf_t root;
        mpf_init2(root, TANGENT_BITS);
        mpf_set_q(root, slope);
        mpf_sqrt(root, root);
        mpq_set_f(slope, root);
        mpf_clear(root);
    }
    return true;
}

/* It starts from t = 1, and from the tangent that the claim would be if it were one. */
static bool solve_with_tangents(tableau *t, mpq_srcptr claim, mpq_ptr scratch)
{
    mpq_set_ui(t->tangents + t->used, 1, 1);
    add_tangent(t, scratch);
    mpq_add(scratch, claim + MIS_PROVE_R1, claim + MIS_PROVE_N1);
    if (mpq_sgn(scratch) > 0) {
        mpq_mul_2exp(scratch, scratch, 1);
        mpq_neg(scratch, scratch);
        mpq_div(t->tangents + t->used, claim + MIS_PROVE_R3, scratch);
        add_tangent(t, scratch);
    }
    while (!solve(t, scratch)) {
        if (t->used == RIGHT || !find_tangent(t, t->tangents + t->used, scratch)) {
            return false;
        }
        add_tangent(t, scratch);
    }
    return true;
}

static void cite_columns(const tableau *t, mpq_ptr scratch, mis_buffer *lines)
{
    for (size_t row = 0; row < ROWS; row++) {
        const size_t column = t->basic[row];
        if (column < ROWS || column >= COLUMNS || mpq_sgn(cell(t, row, RIGHT)) == 0) {
            continue;
        }
        (t->negated[column] ? mpq_neg : mpq_set)(scratch, cell(t, row, RIGHT));
        cite(scratch, t->theorems[column] != NULL ? t->theorems[column]->claim : "tangent ", lines);
        if (t->theorems[column] == NULL) {
            mis_prove_append_fraction(lines, t->tangents + column);
        }
        mis_buffer_format(lines, "\n");
    }
}

mis_status mis_prove_combine(mis_arena *arena, const mis_prove_linear *claim, size_t proposal_count,
                             mis_buffer *lines, bool *found, mis_error *error)
{
    static const mis_theorem_origin origins[] = {MIS_THEOREM_PUBLISHED, MIS_THEOREM_OWN};
    *found = false;
    for (size_t k = 0; k < MIS_COUNT(origins) && !*found; k++) {
        tableau t = {.cells = mis_arena_fractions(arena, (size_t)(ROWS + 1) * COLUMNS),
                     .tangents = mis_arena_fractions(arena, COLUMNS)};
        mpq_ptr scratch = mis_arena_fractions(arena, 2);
        if (arena->failed) {
            return MIS_FAIL_MEMORY(error);
        }
        MIS_TRY(fill(arena, claim, proposal_count, origins[k], &t, error));
        *found = solve(&t, scratch) || (origins[k] == MIS_THEOREM_OWN && !claim->equality &&
                                        solve_with_tangents(&t, claim->coefficients, scratch));
        if (*found) {
            cite_columns(&t, scratch, lines);
        }
    }
    return mis_cancel_check(error);
}

/* The first phase of the simplex method, in fractions, with Bland's rule. A row is a term of the
 * claim. The columns are the slacks, the theorems (an equality has two), and the claim itself. */
#include "proof/theorems.h"
#include "study/prove/linear.h"

enum {
    ROWS = MIS_PROVE_TERMS,
    COLUMNS = 64,
    RIGHT = COLUMNS - 1
};

typedef struct {
    mpq_ptr cells; /* ROWS rows, and then the sum of those whose artificial variable is basic */
    size_t basic[ROWS]; /* each row's variable; the artificial ones are from COLUMNS on */
    const mis_theorem *theorems[COLUMNS];
    bool negated[COLUMNS];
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
    mis_buffer_format(lines, " %s\n", theorem);
}

void mis_prove_bound(mis_prove_linear *claim, mis_prove_term term, mis_prove_term bound,
                     const char *theorem, mis_buffer *lines)
{
    mpq_ptr c = claim->coefficients;
    if (mpq_sgn(c + term) < 0) {
        mpq_add(c + bound, c + bound, c + term);
        mpq_neg(c + term, c + term);
        cite(c + term, theorem, lines);
        mpq_set_ui(c + term, 0, 1);
    }
}

static mis_status fill(mis_arena *arena, const mis_prove_linear *claim, size_t proposal_count,
                       mis_theorem_origin last, tableau *t, mis_error *error)
{
    const mis_theorem *theorem = NULL;
    for (size_t k = 0, column = ROWS; (theorem = mis_theorem_at(k)) != NULL; k++) {
        if (theorem->origin > last || !mis_theorem_covers(theorem, proposal_count)) {
            continue;
        }
        mis_prove_linear known;
        MIS_TRY(mis_prove_linear_read(arena, theorem->claim, proposal_count, &known, error));
        const size_t signs = known.equality ? 2 : claim->equality ? 0 : 1;
        for (size_t sign = 0; sign < signs && column < RIGHT; sign++, column++) {
            t->theorems[column] = theorem;
            t->negated[column] = sign == 1;
            for (size_t row = 0; row < ROWS; row++) {
                (sign == 1 ? mpq_neg : mpq_set)(cell(t, row, column), known.coefficients + row);
            }
        }
    }
    for (size_t row = 0; row < ROWS; row++) {
        const bool negative = mpq_sgn(claim->coefficients + row) < 0;
        mpq_set_ui(cell(t, row, row), !claim->equality, 1);
        mpq_set(cell(t, row, RIGHT), claim->coefficients + row);
        t->basic[row] = negative || claim->equality ? COLUMNS + row : row;
        for (size_t column = 0; t->basic[row] >= COLUMNS && column < COLUMNS; column++) {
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
    for (size_t column = 0; column < RIGHT && mpq_sgn(cell(t, ROWS, RIGHT)) > 0;) {
        if (mpq_sgn(cell(t, ROWS, column)) > 0) {
            pivot(t, leaving_row(t, column, scratch), column, scratch);
            column = 0;
        } else {
            column++;
        }
    }
    return mpq_sgn(cell(t, ROWS, RIGHT)) == 0;
}

mis_status mis_prove_combine(mis_arena *arena, const mis_prove_linear *claim, size_t proposal_count,
                             mis_buffer *lines, bool *found, mis_error *error)
{
    static const mis_theorem_origin origins[] = {MIS_THEOREM_PUBLISHED, MIS_THEOREM_OWN};
    *found = false;
    for (size_t k = 0; k < MIS_COUNT(origins) && !*found; k++) {
        tableau t = {.cells = mis_arena_fractions(arena, (size_t)(ROWS + 1) * COLUMNS)};
        mpq_ptr scratch = mis_arena_fractions(arena, 2);
        if (arena->failed) {
            return MIS_FAIL_MEMORY(error);
        }
        MIS_TRY(fill(arena, claim, proposal_count, origins[k], &t, error));
        *found = solve(&t, scratch);
        for (size_t row = 0; *found && row < ROWS; row++) {
            const size_t column = t.basic[row];
            if (column >= ROWS && column < COLUMNS && mpq_sgn(cell(&t, row, RIGHT)) != 0) {
                (t.negated[column] ? mpq_neg : mpq_set)(scratch, cell(&t, row, RIGHT));
                cite(scratch, t.theorems[column]->claim, lines);
            }
        }
    }
    return MIS_OK;
}

/* The self-normalised estimate of a step problem, in fractions.
 *
 * The sum B of the weights takes finitely many values. For each, a law keeps its probability and
 * the means of A and of A^2 on that event, where A is the sum of the weights times g - I. Then
 * E[A/B] is the sum of E[A; B = b]/b over b > 0, and E[(A/B)^2] that of E[A^2; B = b]/b^2. */
#include "oracle/fractions/fractions.h"
#include "base/context.h"
#include "base/hash.h"
#include "oracle/self_normalised/methods.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_ATOMS = 4096, /* of one law; the result's denominator is the product of as many squares */
    SLOTS = 4 * MOST_ATOMS,
    MOST_LAWS = 1 << 16
};

typedef struct {
    mpq_t sum;       /* b */
    mpq_t powers[3]; /* E[A^k; B = b] */
} ratio_atom;

/* Atoms beyond the count, up to the capacity, are initialised and spare. */
typedef struct {
    size_t count;
    size_t capacity;
    ratio_atom *atoms;
    bool mixed; /* it has taken an alternative */
} atom_list;

typedef struct {
    mis_algebra base;
    mis_grid weights; /* the grid, with the target for u */
    mpq_srcptr u;
    mis_grid_terms *terms;
    mpq_srcptr cell_weights; /* of the last weighing */
    mis_meter meter;
    bool out_of_memory;
    atom_list *laws;
    atom_list term;
    atom_list result; /* that is being gathered */
    uint32_t *slots;  /* its hash table: an atom's place plus one */
    size_t slot_count;
    mpq_ptr x, y;
} atom_algebra;

static void add_product(atom_algebra *self, mpq_ptr sum, mpq_srcptr x, mpq_srcptr y)
{
    mis_meter_add_product(&self->meter, sum, x, y);
    self->base.stopped |= self->meter.exceeded;
}

/* A new atom of probability 0, or null. */
static ratio_atom *append(atom_algebra *self, atom_list *list, mpq_srcptr sum)
{
    if (list->count == list->capacity) {
        const size_t capacity = list->capacity > 0 ? 2 * list->capacity : 1;
        ratio_atom *atoms =
            capacity <= MOST_ATOMS ? realloc(list->atoms, capacity * sizeof *atoms) : NULL;
        if (atoms == NULL) {
            self->out_of_memory |= capacity <= MOST_ATOMS;
            self->base.stopped = true;
            return NULL;
        }
        for (list->atoms = atoms; list->capacity < capacity; list->capacity++) {
            ratio_atom *atom = &atoms[list->capacity];
            mpq_inits(atom->sum, atom->powers[0], atom->powers[1], atom->powers[2], NULL);
        }
    }
    ratio_atom *atom = &list->atoms[list->count++];
    mpq_set(atom->sum, sum);
    for (size_t k = 0; k < 3; k++) {
        mpq_set_ui(atom->powers[k], 0, 1);
    }
    return atom;
}

static void free_list(atom_list *list)
{
    for (ratio_atom *atom = list->atoms; list->capacity > 0; atom++, list->capacity--) {
        mpq_clears(atom->sum, atom->powers[0], atom->powers[1], atom->powers[2], NULL);
    }
    free(list->atoms);
}

static void start_result(atom_algebra *self, size_t most)
{
    self->result.count = 0;
    self->slot_count = most < MOST_ATOMS ? 4 * most + 1 : SLOTS;
    memset(self->slots, 0, self->slot_count * sizeof *self->slots);
}

static void finish_result(atom_algebra *self, atom_list *law)
{
    const atom_list spare = *law;
    *law = self->result;
    law->mixed = spare.mixed;
    self->result = spare;
}

/* The result's atom for this sum, or null. */
static ratio_atom *gather(atom_algebra *self, mpq_srcptr sum)
{
    const uint64_t key = mis_hash_integer(mis_hash_integer(0, mpz_get_ui(mpq_numref(sum))),
                                          mpz_get_ui(mpq_denref(sum)));
    size_t slot = key % self->slot_count;
    for (; self->slots[slot] != 0; slot = (slot + 1) % self->slot_count) {
        ratio_atom *atom = &self->result.atoms[self->slots[slot] - 1];
        if (mpq_equal(atom->sum, sum)) {
            return atom;
        }
    }
    ratio_atom *atom = append(self, &self->result, sum);
    self->slots[slot] = atom != NULL ? (uint32_t)self->result.count : 0;
    return atom;
}

/* Adds an independent part: E (A + A')^2 = E A^2 + 2 E A E A' + E A'^2, on each pair of atoms. */
static void convolve(atom_algebra *self, atom_list *law, const atom_list *other)
{
    start_result(self, law->count * other->count);
    for (size_t i = 0; i < law->count && !self->base.stopped; i++) {
        const ratio_atom *a = &law->atoms[i];
        mpq_mul_2exp(self->y, a->powers[1], 1);
        for (size_t j = 0; j < other->count && !self->base.stopped; j++) {
            const ratio_atom *b = &other->atoms[j];
            mpq_add(self->x, a->sum, b->sum);
            ratio_atom *sum = gather(self, self->x);
            for (size_t k = 0; sum != NULL && k < 3; k++) {
                for (size_t m = 0; m <= k; m++) {
                    add_product(self, sum->powers[k], k == 2 && m == 1 ? self->y : a->powers[m],
                                b->powers[k - m]);
                }
            }
        }
    }
    finish_result(self, law);
}

/* The atoms seldom grow more slowly than they just did, so a law that will not fit is seen early.
 */
static void convolve_copies(atom_algebra *self, atom_list *law, const atom_list *other,
                            size_t copies)
{
    for (; copies > 0 && !self->base.stopped; copies--) {
        const size_t before = law->count;
        convolve(self, law, other);
        self->base.stopped |=
            mis_cancel_requested() || before + copies * (law->count - before) > MOST_ATOMS;
    }
}

static void weigh(mis_algebra *algebra, const mis_weighing *weighing)
{
    atom_algebra *self = (atom_algebra *)algebra;
    self->cell_weights = mis_grid_terms_weigh(self->terms, weighing);
    self->base.stopped |= self->cell_weights == NULL;
}

static void clear(mis_algebra *algebra, size_t law)
{
    atom_algebra *self = (atom_algebra *)algebra;
    self->laws[law].count = 0;
    self->laws[law].mixed = false;
    mpq_set_ui(self->x, 0, 1);
    ratio_atom *atom = append(self, &self->laws[law], self->x);
    if (atom != NULL) {
        mpq_set_ui(atom->powers[0], 1, 1);
    }
}

static void add_terms(mis_algebra *algebra, size_t law, size_t group, size_t copies)
{
    atom_algebra *self = (atom_algebra *)algebra;
    const size_t cells = self->weights.cell_count;
    mpq_srcptr q = self->weights.q + group * cells;
    start_result(self, cells);
    for (size_t c = 0; c < cells && !self->base.stopped; c++) {
        ratio_atom *atom = mpq_sgn(q + c) != 0 ? gather(self, self->cell_weights + c) : NULL;
        if (atom == NULL) {
            continue;
        }
        mpq_add(atom->powers[0], atom->powers[0], q + c);
        if (mpq_sgn(atom->sum) != 0) {
            mpq_div(self->x, self->u + c, self->weights.u + c); /* g - I */
            mpq_mul(self->x, self->x, atom->sum);
            mpq_mul(self->y, self->x, self->x);
            add_product(self, atom->powers[1], q + c, self->x);
            add_product(self, atom->powers[2], q + c, self->y);
        }
    }
    finish_result(self, &self->term);
    convolve_copies(self, &self->laws[law], &self->term, copies);
}

static void add(mis_algebra *algebra, size_t law, size_t other, size_t copies)
{
    atom_algebra *self = (atom_algebra *)algebra;
    convolve_copies(self, &self->laws[law], &self->laws[other], copies);
}

static void gather_multiple(atom_algebra *self, const atom_list *list, mpq_srcptr factor)
{
    for (size_t i = 0; i < list->count && !self->base.stopped; i++) {
        ratio_atom *atom = gather(self, list->atoms[i].sum);
        for (size_t k = 0; atom != NULL && k < 3; k++) {
            add_product(self, atom->powers[k], factor, list->atoms[i].powers[k]);
        }
    }
}

static void mix(mis_algebra *algebra, size_t law, size_t other, const mis_pick *pick)
{
    atom_algebra *self = (atom_algebra *)algebra;
    atom_list *list = &self->laws[law];
    list->count = list->mixed ? list->count : 0;
    list->mixed = true;
    start_result(self, list->count + self->laws[other].count);
    mpq_set_ui(self->x, 1, 1);
    gather_multiple(self, list, self->x);
    mis_pick_probability(pick, self->x);
    gather_multiple(self, &self->laws[other], self->x);
    finish_result(self, list);
}

/* `sums` gets P(B > 0), and the means of A/B and of its square on that event. */
static void divide(atom_algebra *self, const atom_list *law, mpq_ptr sums)
{
    for (size_t i = 0; i < law->count && !self->base.stopped; i++) {
        const ratio_atom *atom = &law->atoms[i];
        mpq_set_ui(self->x, 1, 1);
        for (size_t k = 0; k < 3 && mpq_sgn(atom->sum) != 0; k++) {
            add_product(self, sums + k, self->x, atom->powers[k]);
            mpq_div(self->x, self->x, atom->sum);
        }
    }
}

static void conclude(mis_oracle *oracle, mpq_ptr sums, mpq_ptr scratch, mis_ratio_values *values)
{
    mpq_set_ui(scratch, 1, 1);
    mpq_sub(scratch, scratch, sums);
    *values = (mis_ratio_values){.empty = mpq_get_d(scratch)};
    if (mpq_sgn(sums) == 0) {
        values->bias = values->variance = mis_undecided(MIS_NO_WEIGHT_REASON);
        return;
    }
    mpq_div(sums + 1, sums + 1, sums);
    mpq_div(sums + 2, sums + 2, sums);
    mpq_mul(scratch, sums + 1, sums + 1);
    mpq_sub(sums + 2, sums + 2, scratch);
    values->bias = mis_oracle_fraction(oracle, sums + 1);
    values->variance = mis_oracle_fraction(oracle, sums + 2);
}

mis_status mis_ratio_by_fractions(mis_oracle *oracle, const mis_design *design,
                                  mis_ratio_values *values, bool *found, mis_error *error)
{
    static const mis_law_operations operations = {clear, add_terms, add, mix};
    const mis_grid *grid = mis_oracle_design_grid(oracle, design);
    const mis_walk_size size = mis_walk_measure(design, false);
    *found = false;
    if (grid == NULL || size.laws > MOST_LAWS ||
        !mis_meter_affords(6 * (size.members * (double)grid->cell_count + size.steps +
                                (double)design->draws * (double)design->problem->blocks))) {
        return MIS_OK;
    }
    const size_t total = (size_t)size.laws; /* the law of all the blocks follows the walk's */
    mis_arena arena = {0};
    mpq_ptr numbers = mis_arena_fractions(&arena, 6);
    atom_algebra self = {.base = {.weigh = weigh, .laws = &operations},
                         .weights = *grid,
                         .u = grid->u,
                         .laws = MIS_NEW(&arena, atom_list, total + 1),
                         .slots = MIS_NEW(&arena, uint32_t, SLOTS)};
    self.weights.u = grid->target;
    self.meter.scratch = mis_arena_fractions(&arena, 1);
    self.terms = mis_grid_terms_create(&arena, &self.weights, design);
    if (self.terms == NULL) {
        mis_arena_clear(&arena);
        return MIS_FAIL_MEMORY(error);
    }
    self.x = numbers + 3;
    self.y = numbers + 4;
    mis_status status = mis_walk(design, false, &self.base, error);
    clear(&self.base, total);
    add(&self.base, total, 0, design->problem->blocks);
    divide(&self, &self.laws[total], numbers);
    status = self.out_of_memory ? MIS_FAIL_MEMORY(error) : status;
    *found = status == MIS_OK && !self.base.stopped;
    if (*found) {
        conclude(oracle, numbers, numbers + 5, values);
    }
    for (size_t law = 0; law <= total; law++) {
        free_list(&self.laws[law]);
    }
    free_list(&self.term);
    free_list(&self.result);
    mis_arena_clear(&arena);
    return status;
}

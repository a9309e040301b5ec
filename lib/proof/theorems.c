#include "proof/theorems.h"

#include "base/arena.h"

static const mis_theorem theorems[] = {
    /* Elvira, Martino, Luengo and Bugallo (2019), Theorem 6.1: R1 = N1 >= R3 >= N3. */
    {"gmis-theorem-6.1", "R1 == N1", MIS_THEOREM_PUBLISHED, 0, 0},
    {"gmis-theorem-6.1", "N1 >= R3", MIS_THEOREM_PUBLISHED, 0, 0},
    {"gmis-theorem-6.1", "R3 >= N3", MIS_THEOREM_PUBLISHED, 0, 0},
    /* The note that corrects their variance of N2. Its Theorem 2 is N1 >= N2 >= N3, its section 4
     * adds N2 >= R3, and its Theorem 3 is R1 >= R2. */
    {"note-theorem-2", "N1 >= N2", MIS_THEOREM_PUBLISHED, 0, 0},
    {"note-theorem-2", "N2 >= N3", MIS_THEOREM_PUBLISHED, 0, 0},
    {"note-section-4", "N2 >= R3", MIS_THEOREM_PUBLISHED, 0, 0},
    {"note-theorem-3", "R1 >= R2", MIS_THEOREM_PUBLISHED, 0, 0},
    /* Elvira et al. (2015), Corollary 2, says N1 >= pDM >= N3. Only the first half is true. */
    {"pdm-corollary-2", "N1 >= pDM", MIS_THEOREM_PUBLISHED, 0, 0},
    /* Elvira et al. (2019), Theorem 6.2, says R2 = N2 for N = 2, through their Eq. D.19. That holds
     * for Eq. 6.5 as printed. The true N2 is the note's Eq. 8. */
    {"gmis-equation-d.19", "R2 == (N1 + N3)/2", MIS_THEOREM_PUBLISHED, 2, 2},
    {"gmis-equation-d.19", "R2 == N2_printed", MIS_THEOREM_PUBLISHED, 2, 2},
    {"note-equation-8", "N2 == (N1 + R3)/2", MIS_THEOREM_PUBLISHED, 2, 2},
    {"two-proposals-order", "R2 >= R3", MIS_THEOREM_OWN, 2, 2},
    /* No weighting of one sample from each proposal does better than the optimal one. */
    {"optimal-weights", "N3 >= optimal", MIS_THEOREM_PUBLISHED, 0, 0},
    {"optimal-weights", "power >= optimal", MIS_THEOREM_PUBLISHED, 0, 0},

    {"mislab-theorem-1", "N2 >= R2", MIS_THEOREM_OWN, 0, 0},
    /* Beyond N = 1000 its constant is too long a fraction. It falls as N grows. */
    {"mislab-theorem-2", "R2 >= (1 - 1/N)^(N - 1)*(1 - 1/(N - 1))^(N - 2)*N3", MIS_THEOREM_OWN, 3,
     1000},
    {"mislab-theorem-2", "R2 >= 0.1353353*N3", MIS_THEOREM_OWN, 1001, 1000000},
    {"mislab-theorem-3", "R2 >= optimal", MIS_THEOREM_OWN, 0, 0},
    {"mislab-theorem-4", "R1*N3 >= R3^2", MIS_THEOREM_QUADRATIC, 0, 0},
    {"mislab-theorem-5", "R2 >= (R1 + N3)/N^(N - 1)", MIS_THEOREM_OWN, 3, 1000},
    {"mislab-theorem-5", "N2 >= (R1 + (N - 1)*R3)/N", MIS_THEOREM_OWN, 3, 0},
    {"mislab-theorem-5", "N2 + N3/N >= N2_printed + R3/N", MIS_THEOREM_OWN, 3, 0},
    {"mislab-theorem-5", "N2_printed >= (R1 + N3)/N", MIS_THEOREM_OWN, 3, 0},
    {"mislab-theorem-6", "R2 >= N3", MIS_THEOREM_CERTIFIED, 3, 5},
    {"mislab-theorem-7", "R2 >= 0.814*R3", MIS_THEOREM_CERTIFIED, 3, 3},
    {"mislab-theorem-7", "R2 >= 0.371*R3", MIS_THEOREM_CERTIFIED, 4, 4},
    {"mislab-theorem-7", "R2 >= 0.114*R3", MIS_THEOREM_CERTIFIED, 5, 5},
};

const mis_theorem *mis_theorem_at(size_t index)
{
    return index < MIS_COUNT(theorems) ? &theorems[index] : NULL;
}

bool mis_theorem_covers(const mis_theorem *theorem, size_t proposal_count)
{
    return proposal_count >= theorem->least &&
           (theorem->most == 0 || proposal_count <= theorem->most);
}

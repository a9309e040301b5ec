#include "base/matrix.h"

#include <math.h>
#include <string.h>

/* Row i of L solves L x = (row i of A) on the rows above, and L_ii^2 = A_ii - |x|^2. */
size_t mis_matrix_factor(size_t n, double *matrix, const double *sizes, double margin)
{
    for (size_t i = 0; i < n; i++) {
        double *row = matrix + i * n;
        const double least = margin * (sizes != NULL ? sizes[i] : fabs(row[i]));
        mis_matrix_solve(n, i, matrix, row);
        for (size_t j = 0; j < i; j++) {
            row[i] -= row[j] * row[j];
        }
        if (!(isnormal(row[i]) && row[i] > least)) {
            return i;
        }
        row[i] = sqrt(row[i]);
    }
    return n;
}

void mis_matrix_copy(size_t n, const double *matrix, double *copy)
{
    for (size_t i = 0; i < n; i++) {
        memcpy(copy + i * n, matrix + i * n, (i + 1) * sizeof *copy);
    }
}

void mis_matrix_solve(size_t n, size_t count, const double *factor, double *x)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            x[i] -= factor[i * n + j] * x[j];
        }
        x[i] /= factor[i * n + i];
    }
}

void mis_matrix_solve_transposed(size_t n, size_t count, const double *factor, double *x)
{
    for (size_t i = count; i-- > 0;) {
        for (size_t j = i + 1; j < count; j++) {
            x[i] -= factor[j * n + i] * x[j];
        }
        x[i] /= factor[i * n + i];
    }
}

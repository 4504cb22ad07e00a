/* Lanczos' method finds the largest eigenvalues of A^T A and of its inverse, with LAPACK's band routines. */
#include "linalg/condition.h"

#include "linalg/vector.h"

#include <cblas.h>
#include <math.h>
#include <omp.h>
#include <string.h>

/* LAPACK, from OpenBLAS, which installs no header for it. */
void dgbtf2_(const int *m, const int *n, const int *kl, const int *ku, double *ab, const int *ldab, int *ipiv,
             int *info);
void dgbtrs_(const char *trans, const int *n, const int *kl, const int *ku, const int *nrhs, const double *ab,
             const int *ldab, const int *ipiv, double *b, const int *ldb, int *info, size_t trans_length);
void dsterf_(const int *n, double *d, double *e, int *info);

enum { MOST_STEPS = 2000, CHECK_EVERY = 10 };

typedef struct {
    int size, width, leading; /* LAPACK's n, kl = ku, and ldab */
    int stride[3];            /* from a cell to the next along each axis; the longest axis is slowest */
    double *entries;
    int *pivots;
    bool factored;
    double *vectors[4], *tridiagonal[4];
} band;

static void order_axes(band *a, const int cells[3]) {
    for (int axis = 0; axis < 3; axis++) {
        a->stride[axis] = 1;
        for (int other = 0; other < 3; other++) {
            if (cells[other] < cells[axis] || (cells[other] == cells[axis] && other < axis)) {
                a->stride[axis] *= cells[other];
            }
        }
        a->width = a->stride[axis] > a->width ? a->stride[axis] : a->width;
    }
    a->size = cells[0] * cells[1] * cells[2];
    a->leading = 3 * a->width + 1;
}

static double *entry(const band *a, int row, int column) {
    return &a->entries[(size_t)column * (size_t)a->leading + (size_t)(2 * a->width + row - column)];
}

static void fill(band *a, const ldd_matrix *matrix) {
    for (size_t cell = 0; cell < matrix->layout.size; cell++) {
        int at[3];
        ldd_layout_position(&matrix->layout, cell, at);
        if (at[LDD_LANE_AXIS] >= matrix->layout.cells[LDD_LANE_AXIS]) {
            continue;
        }
        const int i = at[0] * a->stride[0] + at[1] * a->stride[1] + at[2] * a->stride[2];
        *entry(a, i, i) += matrix->excess[cell];
        for (int axis = 0; axis < matrix->layout.axes; axis++) {
            *entry(a, i, i) += matrix->forward[axis][cell];
            if (at[axis] + 1 < matrix->layout.cells[axis]) {
                const int next = i + a->stride[axis];
                *entry(a, next, i) -= matrix->forward[axis][cell];
                *entry(a, i, next) -= matrix->backward[axis][cell];
                *entry(a, next, next) += matrix->backward[axis][cell];
            }
        }
    }
}

/* y = A^T A x, or its inverse once A is factored. */
static void apply(const band *a, const double *x, double *y) {
    if (a->factored) {
        const int one = 1;
        int info = 0;
        memcpy(y, x, (size_t)a->size * sizeof *y);
        dgbtrs_("T", &a->size, &a->width, &a->width, &one, a->entries, &a->leading, a->pivots, y, &a->size,
                &info, 1);
        dgbtrs_("N", &a->size, &a->width, &a->width, &one, a->entries, &a->leading, a->pivots, y, &a->size,
                &info, 1);
        return;
    }
    const double *stored = a->entries + a->width; /* past the rows that the factors will fill */
    double *between = a->vectors[3];
    cblas_dgbmv(CblasColMajor, CblasNoTrans, a->size, a->size, a->width, a->width, 1, stored, a->leading, x,
                1, 0, between, 1);
    cblas_dgbmv(CblasColMajor, CblasTrans, a->size, a->size, a->width, a->width, 1, stored, a->leading,
                between, 1, 0, y, 1);
}

static double largest_ritz_value(const band *a, int steps) {
    int info = 0;
    memcpy(a->tridiagonal[2], a->tridiagonal[0], (size_t)steps * sizeof(double));
    memcpy(a->tridiagonal[3], a->tridiagonal[1], (size_t)steps * sizeof(double));
    dsterf_(&steps, a->tridiagonal[2], a->tridiagonal[3], &info);
    return info == 0 ? a->tridiagonal[2][steps - 1] : NAN;
}

static double largest_eigenvalue(const band *a) {
    const size_t size = (size_t)a->size;
    double *older = a->vectors[0], *current = a->vectors[1], *next = a->vectors[2];
    for (size_t i = 0; i < size; i++) {
        older[i] = 0;
        current[i] = fmod(0.7548776662466927 * (double)(i + 1) * (double)(i + 1), 1) -
                     0.4; /* has some of every mode */
    }
    double length = sqrt(ldd_dot(size, current, current)), estimate = 0;
    for (int steps = 1;; steps++) {
        cblas_dscal(a->size, 1 / length, current, 1);
        apply(a, current, next);
        ldd_add_scaled(size, -length, older, next);
        const double diagonal = a->tridiagonal[0][steps - 1] = ldd_dot(size, current, next);
        ldd_add_scaled(size, -diagonal, current, next);
        length = a->tridiagonal[1][steps - 1] = sqrt(ldd_dot(size, next, next));
        const bool exhausted = steps == MOST_STEPS || !(length > 1e-12 * diagonal);
        if (exhausted || steps % CHECK_EVERY == 0) {
            const double before = estimate;
            estimate = largest_ritz_value(a, steps);
            if (exhausted || !(estimate - before > 1e-7 * estimate)) {
                return estimate;
            }
        }
        double *unused = older;
        older = current;
        current = next;
        next = unused;
    }
}

static double condition_of(band *a) {
    const double largest = largest_eigenvalue(a);
    int info = 0;
    dgbtf2_(&a->size, &a->size, &a->width, &a->width, a->entries, &a->leading, a->pivots, &info);
    a->factored = true;
    return info == 0 ? sqrt(largest) * sqrt(largest_eigenvalue(a)) : INFINITY;
}

ldd_status ldd_matrix_condition(const ldd_matrix *matrix, double *condition, ldd_error *error) {
    band a = {0};
    order_axes(&a, matrix->layout.cells);
    const double entries = (double)a.size * a.leading;
    if (entries * sizeof(double) > 0.5 * ldd_memory_limit() || entries > 1e9) {
        return LDD_FAIL(error, LDD_NO_MEMORY,
                        "the condition number of %d cells needs %.3g GB, which is too much", a.size,
                        entries * sizeof(double) / 1e9);
    }
    ldd_arena arena = {0};
    a.entries = LDD_TAKE(&arena, double, entries);
    a.pivots = LDD_TAKE(&arena, int, a.size);
    for (int i = 0; i < 4; i++) {
        a.vectors[i] = LDD_TAKE(&arena, double, a.size);
        a.tridiagonal[i] = LDD_TAKE(&arena, double, MOST_STEPS);
    }
    const bool failed = arena.failed;
    if (!failed) {
        const int threads = omp_get_max_threads();
        omp_set_num_threads(1); /* OpenBLAS would otherwise sum in an order that depends on them */
        fill(&a, matrix);
        *condition = condition_of(&a);
        omp_set_num_threads(threads);
    }
    ldd_arena_release(&arena);
    return failed ? LDD_FAIL_MEMORY(error) : LDD_OK;
}

#include "linalg/vector.h"

#include <cblas.h>

/* OpenBLAS threads these routines above 10,000 elements. They also stay clear of its allocator's lock. */
enum { PIECE = 8192 };

static int piece_at(size_t size, size_t done) {
    return size - done < PIECE ? (int)(size - done) : PIECE;
}

double ldd_dot(size_t size, const double *x, const double *y) {
    double sum = 0;
    for (size_t done = 0; done < size; done += PIECE) {
        sum += cblas_ddot(piece_at(size, done), x + done, 1, y + done, 1);
    }
    return sum;
}

void ldd_add_scaled(size_t size, double factor, const double *x, double *y) {
    for (size_t done = 0; done < size; done += PIECE) {
        cblas_daxpy(piece_at(size, done), factor, x + done, 1, y + done, 1);
    }
}

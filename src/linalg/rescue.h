/* A costlier coarse correction, for matrices on which multigrid stalls: islands of high conductivity, or
 * anisotropy that changes from place to place. Where the band fits in memory it is a direct solve. Otherwise
 * it is a multigrid cycle followed by two steps of incomplete factorisation, which smooths along any
 * direction. Both are serial. */
#ifndef LDD_LINALG_RESCUE_H
#define LDD_LINALG_RESCUE_H

#include "linalg/band.h"
#include "linalg/multigrid.h"

typedef struct {
    const ldd_matrix *matrix;
    ldd_band band; /* without entries if it is too large */
    bool direct;   /* the band is factored */
    float *pivot;  /* inverse pivots of the incomplete factors */
} ldd_rescue;

/* Takes no memory until it is used. Check arena->failed. */
void ldd_rescue_init(ldd_rescue *rescue, const ldd_matrix *matrix, ldd_arena *arena);

/* About as many multigrid cycles as setting it up costs. */
double ldd_rescue_cost(const ldd_rescue *rescue);

void ldd_rescue_set_up(ldd_rescue *rescue);

/* Sets x to an approximation of A^-1 b. `multigrid` is set up, and `spare` is a vector. */
void ldd_rescue_correct(const ldd_rescue *rescue, const ldd_multigrid *multigrid, ldd_team *team,
                        const double *b, double *x, double *spare);

#endif

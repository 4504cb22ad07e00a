/* The strips, and their solves by GMRES as concurrent tasks. Every scheme runs on these; the undivided ones
 * have a single strip. */
#ifndef LDD_SOLVER_STRIPS_H
#define LDD_SOLVER_STRIPS_H

#include "linalg/gmres.h"
#include "linalg/slice.h"
#include "solver/partition.h"

typedef struct {
    ldd_slice slice;
    ldd_multigrid multigrid; /* its own, with LDD_PRECONDITION_MULTIGRID */
    double *b, *x;           /* its parts of the vectors, unless it is a view */
    double *squares;         /* scratch, per block */
    ldd_team *team;          /* for its kernels; NULL while the strips alone keep every thread busy */
    bool prepared;           /* for the present matrix */
    bool solved;             /* its last solve reached the tolerance */
} ldd_strip;

typedef struct {
    ldd_preconditioner preconditioner;
    int restart;
    bool own_matrices; /* the scheme changes them, so they cannot be views */
} ldd_strip_options;

typedef struct {
    ldd_partition partition;
    ldd_preconditioner preconditioner;
    ldd_strip *strips;
    int *iterations;  /* per strip, since the caller last cleared them */
    ldd_gmres *rooms; /* per strip or per thread, whichever are fewer */
    ldd_team *team;
} ldd_strips;

/* Check arena->failed. */
void ldd_strips_init(ldd_strips *strips, const ldd_matrix *whole, const ldd_mesh *mesh,
                     ldd_strip_options options, ldd_team *team, ldd_arena *arena);

/* Calls `task` for every strip as OpenMP tasks, and returns after the barrier that ends them. `busy` is how
 * many are expected to have work: if that leaves threads idle, the strips' kernels are threaded too. */
void ldd_strips_run(ldd_strips *strips, int busy, ldd_item *task, void *context);

/* The rest is for those tasks. */

/* The strip's part of a whole vector, as its right-hand side. The caller may change it if the strip is no
 * view. */
const double *ldd_strip_right_side(ldd_strip *strip, const double *whole);

double ldd_strip_norm(ldd_strip *strip, const double *b);

/* For a view: sets its part of the whole vector `r` to b - A x, with the neighbours' parts of x as interface
 * data, and returns the norm of that. Then copies its part of x to `start`. */
double ldd_strip_residual(ldd_strip *strip, const double *b, const double *x, double *r, double *start);

/* Sets up the preconditioner for the strip's matrix as it is now. */
void ldd_strip_prepare(const ldd_strips *strips, ldd_strip *strip);

/* Solves for task.b, and adds the solution to the strip's part of the vector `whole`, or replaces that. Of
 * `task`, the matrix, team and preconditioner are filled in here. */
void ldd_strip_solve(ldd_strips *strips, int number, ldd_gmres_task task, double *whole);

#endif

/* Restarted, flexible GMRES with a threaded matrix kernel. OpenBLAS works on the basis, block by block. */
#ifndef LDD_LINALG_GMRES_H
#define LDD_LINALG_GMRES_H

#include "linalg/matrix.h"

/* Room for solves of up to a given size. One solve at a time may use it. */
typedef struct {
    int restart;
    size_t stride;      /* from one vector to the next */
    double *basis;      /* restart + 1 vectors; the first is only used after a restart */
    double *directions; /* restart vectors */
    double *partial;    /* sums per block */
    double *small;      /* the least squares problem */
} ldd_gmres;

typedef struct {
    const double *v;
    double norm;   /* of v */
    double needed; /* the solve is over if v - A z is no more than this part of v */
    double *z;
    double *spare; /* a vector of scratch */
} ldd_precondition_request;

/* Sets z to an approximation of A^-1 v, by a rule that may differ from call to call. */
typedef void ldd_precondition(void *context, const ldd_precondition_request *request);

typedef struct {
    const ldd_matrix *matrix;
    ldd_team *team;
    ldd_precondition *precondition;
    void *context;
    const double *b;
    double b_norm;    /* its Euclidean norm */
    double tolerance; /* on the norm of the residual; one iteration is made unless b is 0 */
    int max_iterations;
    bool add; /* add the solution to x instead of replacing it */
} ldd_gmres_task;

typedef struct {
    int iterations;
    double residual; /* not finite if the solve broke down, which leaves x undefined */
} ldd_gmres_result;

/* For layouts of at most `size` cells in at most `blocks` blocks. Check arena->failed. */
void ldd_gmres_init(ldd_gmres *gmres, size_t size, int blocks, int restart, ldd_arena *arena);

/* Solves A x = b, starting from 0. */
ldd_gmres_result ldd_gmres_solve(ldd_gmres *gmres, const ldd_gmres_task *task, double *x);

#endif

/* The basis vectors are orthogonal but not scaled, and the last one of a solve is never formed: its length
 * follows from Pythagoras. That leaves two passes over the basis per iteration, and one for the last. */
#include "linalg/gmres.h"

#include "linalg/stencil.h"
#include "linalg/vector.h"

#include <math.h>
#include <string.h>

/* Classical Gram-Schmidt loses orthogonality once a cycle has gained about this much, so it restarts there.
 */
static const double most_per_cycle = 1e-6;

typedef struct {
    ldd_gmres *room;
    const ldd_gmres_task *task;
    const double *first; /* basis vector 0 */
    double *x;
    bool add;
    int count;        /* directions so far in this cycle */
    double *triangle; /* the rotated Hessenberg matrix, by columns of restart + 1 */
    double *cosines, *sines;
    double *rotated; /* the right-hand side */
    double *lengths; /* of the basis vectors */
    double *factors; /* for the next pass over the vectors */
} solve;

void ldd_gmres_init(ldd_gmres *gmres, size_t size, int blocks, int restart, ldd_arena *arena) {
    const size_t columns = (size_t)restart + 1;
    /* The odd stride keeps the vectors from competing for the same cache sets. */
    *gmres = (ldd_gmres){.restart = restart, .stride = (size + 511) / 512 * 512 + 72};
    gmres->partial = LDD_TAKE(arena, double, (size_t)blocks *columns);
    gmres->small = LDD_TAKE(arena, double, columns *(columns + 5));
    gmres->basis = LDD_TAKE(arena, double, columns * gmres->stride);
    gmres->directions = LDD_TAKE(arena, double, (size_t)restart * gmres->stride);
}

static double *own_basis(const solve *s, int i) {
    return s->room->basis + (size_t)i * s->room->stride;
}

static const double *basis(const solve *s, int i) {
    return i == 0 ? s->first : own_basis(s, i);
}

static double *direction(const solve *s, int i) {
    return s->room->directions + (size_t)i * s->room->stride;
}

static void for_blocks(solve *s, ldd_item *item) {
    ldd_for_blocks(s->task->team, &s->task->matrix->layout, item, s);
}

static double *partial(const solve *s, int which) {
    return s->room->partial + (size_t)which * (size_t)s->task->matrix->layout.blocks;
}

static double total(const solve *s, int which) {
    double sum = 0;
    for (int block = 0; block < s->task->matrix->layout.blocks; block++) {
        sum += partial(s, which)[block];
    }
    return sum;
}

/* Multiplies the newest direction, and takes the product's dot with every basis vector and itself. */
static void extend_block(void *context, int block) {
    const solve *s = context;
    const ldd_matrix *matrix = s->task->matrix;
    const size_t start = ldd_block_start(&matrix->layout, block),
                 size = ldd_block_size(&matrix->layout, block);
    double *product = own_basis(s, s->count);
    matrix->kernels->multiply(matrix, block, direction(s, s->count - 1), product);
    for (int i = 0; i <= s->count; i++) {
        partial(s, i)[block] = ldd_dot(size, basis(s, i) + start, product + start);
    }
}

/* Adds the earlier basis vectors, times their factors, to the newest. */
static void mix_block(void *context, int block) {
    const solve *s = context;
    const ldd_layout *layout = &s->task->matrix->layout;
    const size_t start = ldd_block_start(layout, block), size = ldd_block_size(layout, block);
    double *newest = own_basis(s, s->count) + start;
    for (int i = 0; i < s->count; i++) {
        ldd_add_scaled(size, s->factors[i], basis(s, i) + start, newest);
    }
    partial(s, 0)[block] = ldd_dot(size, newest, newest);
}

static void update_block(void *context, int block) {
    const solve *s = context;
    const ldd_layout *layout = &s->task->matrix->layout;
    const size_t start = ldd_block_start(layout, block), size = ldd_block_size(layout, block);
    if (!s->add) {
        memset(s->x + start, 0, size * sizeof *s->x);
    }
    for (int i = 0; i < s->count; i++) {
        ldd_add_scaled(size, s->factors[i], direction(s, i) + start, s->x + start);
    }
}

/* Forms the residual from the basis, in its first vector. */
static void restart_block(void *context, int block) {
    const solve *s = context;
    const ldd_layout *layout = &s->task->matrix->layout;
    const size_t start = ldd_block_start(layout, block), size = ldd_block_size(layout, block);
    double *residual = own_basis(s, 0) + start;
    for (size_t cell = 0; cell < size; cell++) {
        residual[cell] = s->factors[0] * s->first[start + cell];
    }
    for (int i = 1; i <= s->count; i++) {
        ldd_add_scaled(size, s->factors[i], basis(s, i) + start, residual);
    }
    partial(s, 0)[block] = ldd_dot(size, residual, residual);
}

static double *column(const solve *s, int j) {
    return s->triangle + (size_t)j * ((size_t)s->room->restart + 1);
}

/* Adds a direction and its column, rotated by the earlier rotations. Returns the estimated length of what is
 * new in its product, and leaves the factors that would take out the rest. */
static double extend(solve *s, double needed) {
    const int j = s->count++;
    const ldd_precondition_request request = {basis(s, j), s->lengths[j], needed, direction(s, j),
                                              own_basis(s, j + 1)};
    s->task->precondition(s->task->context, &request);
    for_blocks(s, extend_block);
    double *h = column(s, j);
    const double squared = total(s, j + 1);
    double new_squared = squared;
    for (int i = 0; i <= j; i++) {
        h[i] = total(s, i) / s->lengths[i];
        s->factors[i] = -h[i] / s->lengths[i];
        new_squared -= h[i] * h[i];
    }
    for (int i = 0; i < j; i++) {
        const double upper = s->cosines[i] * h[i] + s->sines[i] * h[i + 1];
        h[i + 1] = s->cosines[i] * h[i + 1] - s->sines[i] * h[i];
        h[i] = upper;
    }
    const double unresolved = 1e-14 * squared;
    return sqrt(new_squared < unresolved ? unresolved : new_squared);
}

static double residual_with(const solve *s, double new_length) {
    const int j = s->count - 1;
    return fabs(s->rotated[j]) * new_length / hypot(column(s, j)[j], new_length);
}

static void rotate(solve *s, double new_length) {
    const int j = s->count - 1;
    double *diagonal = &column(s, j)[j];
    const double radius = hypot(*diagonal, new_length);
    s->cosines[j] = *diagonal / radius;
    s->sines[j] = new_length / radius;
    *diagonal = radius;
    s->lengths[j + 1] = new_length;
    s->rotated[j + 1] = -s->sines[j] * s->rotated[j];
    s->rotated[j] *= s->cosines[j];
}

static void update_solution(solve *s) {
    memcpy(s->factors, s->rotated, (size_t)s->count * sizeof *s->factors);
    for (int j = s->count - 1; j >= 0; j--) {
        s->factors[j] /= column(s, j)[j];
        ldd_add_scaled((size_t)j, -s->factors[j], column(s, j), s->factors);
    }
    for_blocks(s, update_block);
    s->add = true;
}

static double restart(solve *s) {
    double carried = s->rotated[s->count];
    for (int j = s->count - 1; j >= 0; j--) {
        s->factors[j + 1] = s->cosines[j] * carried / s->lengths[j + 1];
        carried *= -s->sines[j];
    }
    s->factors[0] = carried / s->lengths[0];
    for_blocks(s, restart_block);
    s->first = own_basis(s, 0);
    return sqrt(total(s, 0));
}

/* One cycle from a residual of norm result->residual. Returns whether the solve is over. */
static bool cycle(solve *s, ldd_gmres_result *result) {
    const ldd_gmres_task *task = s->task;
    s->count = 0;
    s->rotated[0] = s->lengths[0] = result->residual;
    bool over = false;
    do {
        double new_length = extend(s, task->tolerance / result->residual);
        result->iterations++;
        over =
            !(residual_with(s, new_length) > task->tolerance) || result->iterations >= task->max_iterations;
        if (!over) {
            for_blocks(s, mix_block);
            new_length = sqrt(total(s, 0));
        }
        rotate(s, new_length);
        result->residual = fabs(s->rotated[s->count]);
        over = over || !(result->residual > task->tolerance);
    } while (!over && s->count < s->room->restart && result->residual > most_per_cycle * s->lengths[0]);
    update_solution(s);
    return over;
}

ldd_gmres_result ldd_gmres_solve(ldd_gmres *gmres, const ldd_gmres_task *task, double *x) {
    const size_t columns = (size_t)gmres->restart + 1;
    solve s = {.room = gmres, .task = task, .first = task->b, .x = x, .add = task->add};
    s.cosines = gmres->small;
    s.sines = s.cosines + columns;
    s.rotated = s.sines + columns;
    s.lengths = s.rotated + columns;
    s.factors = s.lengths + columns;
    s.triangle = s.factors + columns;
    ldd_gmres_result result = {.residual = task->b_norm};
    if (task->b_norm == 0) {
        update_solution(&s);
    }
    while (result.residual != 0 && !cycle(&s, &result)) {
        result.residual = restart(&s);
    }
    return result;
}

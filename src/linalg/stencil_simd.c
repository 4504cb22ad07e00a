#include "linalg/stencil.h"

#include "linalg/tile.h"

/* A tile's couplings and neighbouring values along the lanes or the planes. */
typedef struct {
    tile_couplings couplings;
    const double *before, *after;
} side;

LDD_INLINE side side_of(const tile *t, const ldd_matrix *matrix, int axis, const double *x) {
    return (side){tile_couplings_of(t, matrix, axis), tile_before(t, x, axis), tile_after(t, x, axis)};
}

LDD_INLINE vec net_outflow(const side *s, int axis, size_t row, vec x) {
    const tile_couplings *c = &s->couplings;
    const vec out = load_float(c->forward + row) * x -
                    load_float(c->backward + row) * cells_after(axis, x, load(s->after + row));
    /* Along the lanes only the last lane of `in` is used: the rest of the inflow is the outflow, shifted. */
    const vec in = load_float(c->forward_before + row) * load(s->before + row) -
                   load_float(c->backward_before + row) * (axis == LDD_LANE_AXIS ? lanes_after(x, x) : x);
    return out - cells_before(axis, in, out);
}

typedef enum { PRODUCT, RESIDUAL, RELAXATION } purpose;

/* The one loop that applies the stencil. It leaves A x, b - A x, or the forward half of the line solve for
 * that. */
LDD_INLINE vec apply_to_tile(const ldd_matrix *matrix, const tile *t, int axes, purpose wanted,
                             const double *b, const double *x, double *result) {
    const side lanes = side_of(t, matrix, LDD_LANE_AXIS, x);
    const side planes = axes == 3 ? side_of(t, matrix, LDD_PLANE_AXIS, x) : lanes;
    const float *excess = matrix->excess, *pivot = matrix->pivot;
    const float *forward = matrix->forward[LDD_ROW_AXIS], *backward = matrix->backward[LDD_ROW_AXIS];
    const size_t size = matrix->layout.tile_size, start = t->start;
    vec from_below = splat(0), carried = splat(0), squares = splat(0);
    vec here = load(x + start);
    for (size_t row = 0; row < size; row += LANES) {
        const size_t cell = start + row;
        if (axes > 1) {
            FETCH_AHEAD(axes == 3 ? planes.after + row : lanes.after + row);
            FETCH_AHEAD(result + cell);
            if (wanted != PRODUCT) {
                FETCH_AHEAD(b + cell);
            }
            if (row & LANES) { /* a vector of floats is at most half a cache line, so they take turns */
                FETCH_AHEAD(excess + cell);
                FETCH_AHEAD(lanes.couplings.forward + row);
                FETCH_AHEAD(lanes.couplings.backward + row);
            } else {
                FETCH_AHEAD(forward + cell);
                FETCH_AHEAD(backward + cell);
                FETCH_AHEAD(planes.couplings.forward + row);
                FETCH_AHEAD(planes.couplings.backward + row);
            }
        }
        const vec above = row + LANES < size ? load(x + cell + LANES) : splat(0);
        const vec upward = axes > 1 ? load_float(forward + cell) : splat(0);
        vec y = load_float(excess + cell) * here + net_outflow(&lanes, LDD_LANE_AXIS, row, here);
        if (axes > 1) {
            const vec to_above = upward * here - load_float(backward + cell) * above;
            y += to_above - from_below;
            from_below = to_above;
        }
        if (axes == 3) {
            y += net_outflow(&planes, LDD_PLANE_AXIS, row, here);
        }
        if (wanted != PRODUCT) {
            y = load(b + cell) - y;
            squares += y * y;
        }
        if (wanted == RELAXATION) {
            const vec inverse = load_float(pivot + cell);
            const vec loaded = y + carried;
            y = loaded * inverse;
            carried = loaded * (upward * inverse);
        }
        store(result + cell, y);
        here = above;
    }
    return squares;
}

LDD_INLINE double apply(const ldd_matrix *matrix, ldd_range tiles, purpose wanted, const double *b,
                        const double *x, double *result) {
    const int axes = matrix->layout.axes;
    vec squares = splat(0);
    for (tile t = tile_at(matrix, tiles.first); t.number < tiles.end; tile_next(&t, &matrix->layout)) {
        squares += axes == 3   ? apply_to_tile(matrix, &t, 3, wanted, b, x, result)
                   : axes == 2 ? apply_to_tile(matrix, &t, 2, wanted, b, x, result)
                               : apply_to_tile(matrix, &t, 1, wanted, b, x, result);
    }
    return sum_of_lanes(squares);
}

static void multiply(const ldd_matrix *matrix, int block, const double *x, double *y) {
    apply(matrix, ldd_block_tiles(&matrix->layout, block), PRODUCT, NULL, x, y);
}

static double residual(const ldd_matrix *matrix, ldd_range tiles, const double *b, const double *x,
                       double *r) {
    return apply(matrix, tiles, RESIDUAL, b, x, r);
}

/* The line solves run through a whole block in one loop: a tile's top row is coupled to nothing above it. */

/* Finishes a line solve in x, leaving base + damping x if there is a base. Returns the largest x. */
LDD_INLINE vec substitute_back(const ldd_matrix *matrix, int block, const double *base, double damping,
                               double *x) {
    const size_t start = ldd_block_start(&matrix->layout, block);
    const float *backward = matrix->backward[LDD_ROW_AXIS], *pivot = matrix->pivot;
    vec above = splat(0), largest = splat(0);
    for (size_t cell = start + ldd_block_size(&matrix->layout, block); cell > start;) {
        cell -= LANES;
        above = load(x + cell) + (load_float(backward + cell) * load_float(pivot + cell)) * above;
        largest = vmax(largest, above);
        store(x + cell, base ? load(base + cell) + damping * above : above);
    }
    return largest;
}

LDD_INLINE void substitute_forward(const ldd_matrix *matrix, int block, const double *b, double *x) {
    const size_t start = ldd_block_start(&matrix->layout, block);
    const size_t end = start + ldd_block_size(&matrix->layout, block);
    const float *forward = matrix->forward[LDD_ROW_AXIS], *pivot = matrix->pivot;
    vec loaded = splat(0), passed_up = splat(0);
    for (size_t cell = start; cell < end; cell += LANES) {
        const vec inverse = load_float(pivot + cell);
        loaded = load(b + cell) + passed_up * loaded;
        passed_up = load_float(forward + cell) * inverse;
        store(x + cell, loaded * inverse);
    }
}

static void solve_lines(const ldd_matrix *matrix, int block, const double *b, double *x) {
    substitute_forward(matrix, block, b, x);
    substitute_back(matrix, block, NULL, 1, x);
}

static void relax(const ldd_matrix *matrix, int block, const double *b, const double *x, double damping,
                  double *relaxed) {
    apply(matrix, ldd_block_tiles(&matrix->layout, block), RELAXATION, b, x, relaxed);
    substitute_back(matrix, block, x, damping, relaxed);
}

/* What the couplings along the lanes or the planes add to the diagonal. */
LDD_INLINE vec on_diagonal(const tile_couplings *c, int axis, size_t row) {
    return load_float(c->forward + row) +
           cells_before(axis, load_float(c->backward_before + row), load_float(c->backward + row));
}

LDD_INLINE void factor_tile(const ldd_matrix *matrix, const tile *t, int axes, double *sideways) {
    const tile_couplings lanes = tile_couplings_of(t, matrix, LDD_LANE_AXIS);
    const tile_couplings planes = axes == 3 ? tile_couplings_of(t, matrix, LDD_PLANE_AXIS) : lanes;
    const float *excess = matrix->excess;
    const float *forward = matrix->forward[LDD_ROW_AXIS], *backward = matrix->backward[LDD_ROW_AXIS];
    float *pivots = matrix->pivot;
    const size_t size = matrix->layout.tile_size;
    vec from_below = splat(0); /* carrying this instead of the pivot means that nothing cancels */
    for (size_t row = 0; row < size; row += LANES) {
        const size_t cell = t->start + row;
        vec across = on_diagonal(&lanes, LDD_LANE_AXIS, row);
        if (axes == 3) {
            across += on_diagonal(&planes, LDD_PLANE_AXIS, row);
        }
        const vec own = load_float(excess + cell) + across;
        const vec pivot = (own + load_float(forward + cell)) + from_below;
        const vec inverse = only(less(splat(1e-36), vabs(pivot)), 1 / pivot); /* padding has no pivot */
        from_below = (load_float(backward + cell) * (own + from_below)) * inverse;
        store_float(pivots + cell, inverse);
        if (sideways) {
            store(sideways + cell, across);
        }
    }
}

static double factor(const ldd_matrix *matrix, int block, double *scratch) {
    const ldd_range tiles = ldd_block_tiles(&matrix->layout, block);
    for (tile t = tile_at(matrix, tiles.first); t.number < tiles.end; tile_next(&t, &matrix->layout)) {
        if (matrix->layout.axes == 3) {
            factor_tile(matrix, &t, 3, scratch);
        } else {
            factor_tile(matrix, &t, 2, scratch);
        }
    }
    if (!scratch) {
        return 0;
    }
    substitute_forward(matrix, block, scratch, scratch);
    return largest_lane(substitute_back(matrix, block, NULL, 1, scratch));
}

const ldd_stencil_kernels LDD_ISA_NAME(ldd_stencil_kernels) = {multiply, residual, factor, solve_lines,
                                                               relax};

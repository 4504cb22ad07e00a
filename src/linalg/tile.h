/* A tile and its neighbours, for the kernels. */
#ifndef LDD_LINALG_TILE_H
#define LDD_LINALG_TILE_H

#include "base/simd.h"
#include "linalg/matrix.h"

typedef struct {
    int number, panel, plane;
    size_t start;
    size_t stride[3];         /* to the next tile along the lanes and along the planes */
    bool before[3], after[3]; /* whether there is a tile on that side */
    const double *zeros;
} tile;

LDD_INLINE void tile_find_neighbours(tile *t, const ldd_layout *layout) {
    t->before[LDD_LANE_AXIS] = t->panel > 0;
    t->after[LDD_LANE_AXIS] = t->panel + 1 < layout->panels;
    t->before[LDD_PLANE_AXIS] = t->plane > 0;
    t->after[LDD_PLANE_AXIS] = t->plane + 1 < layout->cells[LDD_PLANE_AXIS];
}

LDD_INLINE tile tile_at(const ldd_matrix *matrix, int number) {
    const ldd_layout *layout = &matrix->layout;
    tile t = {.number = number,
              .panel = number % layout->panels,
              .plane = number / layout->panels,
              .start = (size_t)number * layout->tile_size,
              .stride = {layout->tile_size, LANES, layout->tile_size * (size_t)layout->panels},
              .zeros = matrix->zeros};
    tile_find_neighbours(&t, layout);
    return t;
}

LDD_INLINE void tile_next(tile *t, const ldd_layout *layout) {
    t->number++;
    t->start += layout->tile_size;
    if (++t->panel == layout->panels) {
        t->panel = 0;
        t->plane++;
    }
    tile_find_neighbours(t, layout);
}

/* An array's part in the neighbouring tile, or zeros where there is none. */
LDD_INLINE const double *tile_before(const tile *t, const double *array, int axis) {
    return t->before[axis] ? array + t->start - t->stride[axis] : t->zeros;
}

LDD_INLINE const double *tile_after(const tile *t, const double *array, int axis) {
    return t->after[axis] ? array + t->start + t->stride[axis] : t->zeros;
}

LDD_INLINE const float *tile_floats_before(const tile *t, const float *array, int axis, bool open) {
    return t->before[axis] || open ? array + t->start - t->stride[axis] : (const float *)t->zeros;
}

/* The neighbours along `axis` of the vector `here`, given the vector in the same row of the neighbouring
 * tile. */
LDD_INLINE vec cells_before(int axis, vec neighbour, vec here) {
    return axis == LDD_LANE_AXIS ? lanes_before(neighbour, here) : neighbour;
}

LDD_INLINE vec cells_after(int axis, vec here, vec neighbour) {
    return axis == LDD_LANE_AXIS ? lanes_after(here, neighbour) : neighbour;
}

/* A tile's couplings along the lanes or the planes. */
typedef struct {
    const float *forward, *backward, *forward_before, *backward_before;
} tile_couplings;

LDD_INLINE tile_couplings tile_couplings_of(const tile *t, const ldd_matrix *matrix, int axis) {
    const bool open = matrix->open_axis == axis;
    return (tile_couplings){matrix->forward[axis] + t->start, matrix->backward[axis] + t->start,
                            tile_floats_before(t, matrix->forward[axis], axis, open),
                            tile_floats_before(t, matrix->backward[axis], axis, open)};
}

#endif

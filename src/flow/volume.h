/* The volumes of a block's cells, for the kernels. */
#ifndef LDD_FLOW_VOLUME_H
#define LDD_FLOW_VOLUME_H

#include "flow/mesh.h"
#include "linalg/tile.h"

/* Times a row's width, this is the volume of the tile's cells in that row; 0 in padding. */
LDD_INLINE vec tile_footprint(const ldd_mesh *mesh, const tile *t) {
    return load(mesh->width[LDD_LANE_AXIS] + (size_t)t->panel * LANES) *
           mesh->width[LDD_PLANE_AXIS][t->plane];
}

/* Goes through a block vector by vector. */
typedef struct {
    const ldd_mesh *mesh;
    tile t;
    int row, end_tile;
    size_t cell;
    vec footprint;
} walk;

LDD_INLINE walk walk_start(const ldd_mesh *mesh, const ldd_matrix *matrix, int block) {
    const ldd_range tiles = ldd_block_tiles(&mesh->layout, block);
    const tile t = tile_at(matrix, tiles.first);
    return (walk){mesh, t, 0, tiles.end, t.start, tile_footprint(mesh, &t)};
}

LDD_INLINE bool walk_goes_on(const walk *w) {
    return w->t.number < w->end_tile;
}

LDD_INLINE void walk_step(walk *w) {
    w->cell += LANES;
    if (++w->row == w->mesh->layout.cells[LDD_ROW_AXIS]) {
        w->row = 0;
        tile_next(&w->t, &w->mesh->layout);
        w->footprint = tile_footprint(w->mesh, &w->t);
    }
}

LDD_INLINE vec walk_volume(const walk *w) {
    return w->footprint * w->mesh->width[LDD_ROW_AXIS][w->row];
}

#endif

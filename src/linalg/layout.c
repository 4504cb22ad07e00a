#include "linalg/layout.h"

/* A few vectors of a block fit in the first-level cache together. */
enum { BLOCK_CELLS = 1024 };

ldd_layout ldd_layout_make(const int cells[3], int axes, ldd_isa isa) {
    const int lanes = (int)isa;
    ldd_layout layout = {.cells = {cells[0], cells[1], cells[2]}, .axes = axes, .isa = isa};
    layout.panels = (cells[LDD_LANE_AXIS] + lanes - 1) / lanes;
    layout.tiles = layout.panels * cells[LDD_PLANE_AXIS];
    layout.tile_size = (size_t)cells[LDD_ROW_AXIS] * (size_t)lanes;
    layout.size = layout.tile_size * (size_t)layout.tiles;
    layout.block_tiles = layout.tile_size < BLOCK_CELLS ? (int)(BLOCK_CELLS / layout.tile_size) : 1;
    layout.blocks = (layout.tiles + layout.block_tiles - 1) / layout.block_tiles;
    return layout;
}

void ldd_layout_position(const ldd_layout *layout, size_t index, int at[3]) {
    const int lanes = (int)layout->isa;
    const int tile = (int)(index / layout->tile_size);
    const int within = (int)(index % layout->tile_size);
    at[LDD_LANE_AXIS] = tile % layout->panels * lanes + within % lanes;
    at[LDD_ROW_AXIS] = within / lanes;
    at[LDD_PLANE_AXIS] = tile / layout->panels;
}

/* Where the cells of a box lie in memory.
 *
 * The box has three axes. Lanes run across a vector, rows along the lines that are solved directly (the
 * vertical, as a rule), and planes are the third axis. A tile is one vector wide and all rows high, and is
 * contiguous; tiles follow one another along the lanes, then plane by plane. So every kernel is a loop down a
 * tile, its neighbours are whole vectors at fixed offsets, and a range of planes, or of tiles in 2D, is one
 * piece of memory. A column has one row and lies along the lanes, in plain order.
 *
 * The last tile of a plane is padded with cells that are coupled to nothing. */
#ifndef LDD_LINALG_LAYOUT_H
#define LDD_LINALG_LAYOUT_H

#include "base/isa.h"
#include "base/team.h"

#include <stddef.h>

enum { LDD_LANE_AXIS, LDD_ROW_AXIS, LDD_PLANE_AXIS };

typedef struct {
    int cells[3];
    int axes; /* how many have faces: 1 for a column, 2 without planes, or 3 */
    ldd_isa isa;
    int panels; /* tiles in a plane */
    int tiles;
    size_t tile_size, size; /* in cells, padding included */
    int block_tiles;        /* a block is this many tiles, the item of a shared loop */
    int blocks;
} ldd_layout;

typedef struct {
    int first, end;
} ldd_range;

ldd_layout ldd_layout_make(const int cells[3], int axes, ldd_isa isa);

static inline size_t ldd_layout_index(const ldd_layout *layout, const int at[3]) {
    const int lanes = (int)layout->isa;
    const int tile = at[LDD_PLANE_AXIS] * layout->panels + (at[LDD_LANE_AXIS] >> __builtin_ctz(lanes));
    return (size_t)tile * layout->tile_size +
           (size_t)(at[LDD_ROW_AXIS] * lanes + (at[LDD_LANE_AXIS] & (lanes - 1)));
}

/* The inverse of ldd_layout_index. */
void ldd_layout_position(const ldd_layout *layout, size_t index, int at[3]);

static inline ldd_range ldd_block_tiles(const ldd_layout *layout, int block) {
    const int end = (block + 1) * layout->block_tiles;
    return (ldd_range){block * layout->block_tiles, end < layout->tiles ? end : layout->tiles};
}

static inline size_t ldd_block_start(const ldd_layout *layout, int block) {
    return (size_t)block * (size_t)layout->block_tiles * layout->tile_size;
}

static inline size_t ldd_block_size(const ldd_layout *layout, int block) {
    const ldd_range tiles = ldd_block_tiles(layout, block);
    return (size_t)(tiles.end - tiles.first) * layout->tile_size;
}

static inline int ldd_block_of(const ldd_layout *layout, size_t index) {
    return (int)(index / ldd_block_start(layout, 1));
}

/* Calls `item` for every block, on the team's threads. */
static inline void ldd_for_blocks(ldd_team *team, const ldd_layout *layout, ldd_item *item, void *context) {
    ldd_team_for(team, layout->blocks, layout->size, item, context);
}

#endif

#include "linalg/multigrid.h"

#include "linalg/stencil.h"

#include <math.h>

enum { MAX_LEVELS = 64 };

/* The two relaxations of a cycle. Together they are close to Chebyshev's pair for the errors that the next
 * grid misses. */
static const double first_damping = 1.25, second_damping = 0.6;

/* A grid on which relaxation leaves less than this of a smooth error needs no coarser one. */
static const double smooth_enough = 0.6;

/* Relaxation smooths only along strong couplings, so an axis this much weaker than the other waits its turn.
 */
static const double much_weaker = 2.5;

static double centre(const double *faces, int cell) {
    return 0.5 * (faces[cell] + faces[cell + 1]);
}

/* Fills in an axis's geometry and returns the coarse faces. */
static const double *join_axis(ldd_transfer_axis *along, const double *faces, int cells, ldd_arena *arena) {
    const int step = along->joined ? 2 : 1;
    const int coarse_cells = (cells + step - 1) / step;
    double *coarse = LDD_TAKE(arena, double, coarse_cells + 1);
    along->lean = LDD_TAKE(arena, double, cells + LDD_MAX_LANES);
    along->share = LDD_TAKE(arena, double, cells + LDD_MAX_LANES);
    along->shrink = LDD_TAKE(arena, double, coarse_cells + LDD_MAX_LANES);
    if (arena->failed) {
        return faces;
    }
    for (int c = 0; c <= coarse_cells; c++) {
        const int face = c * step;
        coarse[c] = faces[face < cells ? face : cells];
    }
    for (int i = 0; i < cells; i++) {
        const int own = i / step, next = i % 2 ? own + 1 : own - 1;
        const double towards = next < 0               ? coarse[0]
                               : next == coarse_cells ? coarse[next]
                                                      : centre(coarse, next);
        along->lean[i] = (centre(faces, i) - centre(coarse, own)) / (towards - centre(coarse, own));
        along->share[i] = (faces[i + 1] - faces[i]) / (coarse[own + 1] - coarse[own]);
    }
    for (int c = 0; c + 1 < coarse_cells; c++) {
        const int beyond = (c + 1) * step;
        along->shrink[c] =
            (centre(faces, beyond) - centre(faces, beyond - 1)) / (centre(coarse, c + 1) - centre(coarse, c));
    }
    return coarse;
}

static double coupling_strength(const ldd_geometry *geometry, const ldd_layout *layout, int axis) {
    const int cells = layout->cells[axis];
    if (cells == 1) {
        return 0;
    }
    const double width = (geometry->faces[axis][cells] - geometry->faces[axis][0]) / cells;
    return geometry->conductivity[axis] / (width * width);
}

static void add_level(ldd_level *level, const ldd_matrix *fine, ldd_geometry *geometry, ldd_arena *arena) {
    const ldd_layout *layout = &fine->layout;
    const double strength[3] = {coupling_strength(geometry, layout, LDD_LANE_AXIS), 0,
                                coupling_strength(geometry, layout, LDD_PLANE_AXIS)};
    int cells[3] = {layout->cells[0], layout->cells[1], layout->cells[2]};
    level->transfer = (ldd_transfer){.fine = fine, .coarse = &level->matrix};
    for (int axis = LDD_LANE_AXIS; axis <= LDD_PLANE_AXIS && axis < layout->axes; axis += 2) {
        ldd_transfer_axis *along = &level->transfer.axes[axis];
        along->joined = cells[axis] > 1 && !(much_weaker * strength[axis] < strength[2 - axis]);
        geometry->faces[axis] = join_axis(along, geometry->faces[axis], cells[axis], arena);
        if (along->joined) {
            along->weight = LDD_TAKE(arena, float, layout->size);
            cells[axis] = (cells[axis] + 1) / 2;
        }
    }
    const ldd_layout coarse = ldd_layout_make(cells, layout->axes, layout->isa);
    ldd_matrix_init(&level->matrix, &coarse, arena);
    level->b = LDD_TAKE(arena, double, coarse.size);
    level->x = LDD_TAKE(arena, double, coarse.size);
    level->spare = LDD_TAKE(arena, double, coarse.size);
    level->left = LDD_TAKE(arena, double, coarse.blocks);
}

static bool is_one_line(const ldd_matrix *matrix) {
    return matrix->layout.cells[LDD_LANE_AXIS] == 1 && matrix->layout.cells[LDD_PLANE_AXIS] == 1;
}

void ldd_multigrid_init(ldd_multigrid *multigrid, const ldd_matrix *fine, const ldd_geometry *geometry,
                        ldd_arena *arena) {
    *multigrid = (ldd_multigrid){.levels = LDD_TAKE(arena, ldd_level, MAX_LEVELS),
                                 .kernels = LDD_ISA_PICK(ldd_transfer_kernels, fine->layout.isa)};
    ldd_geometry current = *geometry;
    while (!arena->failed && !is_one_line(fine)) {
        ldd_level *level = &multigrid->levels[multigrid->count++];
        add_level(level, fine, &current, arena);
        fine = &level->matrix;
    }
}

typedef struct {
    const ldd_transfer_kernels *kernels;
    const ldd_level *level;
    const double *from;
    double *to;
} move;

static void coarsen_block(void *context, int block) {
    const move *m = context;
    m->kernels->coarsen(&m->level->transfer, block);
}

static void factor_block(void *context, int block) {
    const ldd_level *level = ((const move *)context)->level;
    level->left[block] = level->matrix.kernels->factor(&level->matrix, block, level->spare);
}

void ldd_multigrid_set_up(ldd_multigrid *multigrid, ldd_team *team) {
    double left = 1;
    for (multigrid->used = 0; multigrid->used < multigrid->count && left > smooth_enough; multigrid->used++) {
        const ldd_level *level = &multigrid->levels[multigrid->used];
        move m = {.kernels = multigrid->kernels, .level = level};
        ldd_team_for(team, level->matrix.layout.blocks, level->transfer.fine->layout.size, coarsen_block, &m);
        ldd_for_blocks(team, &level->matrix.layout, factor_block, &m);
        left = 0;
        for (int block = 0; block < level->matrix.layout.blocks; block++) {
            left = fmax(left, level->left[block]);
        }
    }
}

/* Sums a vector down through several grids in one loop, since a coarse tile needs only the tiles under it. */
typedef struct {
    const ldd_multigrid *multigrid;
    int first, last; /* levels */
    const double *from;
} descent;

static void sum_tree(const descent *d, int depth, int tile) {
    const ldd_level *level = &d->multigrid->levels[depth];
    const ldd_children under = ldd_children_of(&level->transfer, tile);
    for (int j = 0; depth > d->first && j < under.planes; j++) {
        for (int p = 0; p < under.panels; p++) {
            sum_tree(d, depth - 1,
                     (under.first_plane + j) * level->transfer.fine->layout.panels + under.first_panel + p);
        }
    }
    d->multigrid->kernels->sum_up(&level->transfer, tile, depth > d->first ? level[-1].b : d->from, level->b);
}

static void sum_from_root(void *context, int tile) {
    const descent *d = context;
    sum_tree(d, d->last, tile);
}

static void sum_down(const ldd_multigrid *multigrid, ldd_team *team, const double *b) {
    const ldd_level *levels = multigrid->levels;
    const int enough_tiles = team ? 2 * team->threads : 1;
    for (descent d = {multigrid, 0, 0, b}; d.first < multigrid->used; d.first = ++d.last) {
        const size_t cells = levels[d.first].transfer.fine->layout.size;
        while (d.last + 1 < multigrid->used && levels[d.last + 1].matrix.layout.tiles >= enough_tiles) {
            d.last++;
        }
        ldd_team_for(team, levels[d.last].matrix.layout.tiles, cells / 2, sum_from_root, &d);
        d.from = levels[d.last].b;
    }
}

static void interpolate_block(void *context, int block) {
    const move *m = context;
    m->kernels->interpolate(&m->level->transfer, block, m->from, m->to);
}

typedef struct {
    const ldd_matrix *matrix;
    const double *b, *x;
    double damping;
    double *relaxed;
} relaxation;

static void relax_block(void *context, int block) {
    const relaxation *r = context;
    r->matrix->kernels->relax(r->matrix, block, r->b, r->x, r->damping, r->relaxed);
}

static void correct_from(const ldd_multigrid *multigrid, int depth, ldd_team *team, double *x);

/* The way up of a cycle, as far as `matrix`, whose next coarser grid is levels[depth]. */
static void cycle_from(const ldd_multigrid *multigrid, int depth, const ldd_matrix *matrix, ldd_team *team,
                       const double *b, double *x, double *spare) {
    if (is_one_line(matrix)) {
        ldd_matrix_solve_lines(matrix, team, b, x, NULL);
        return;
    }
    if (depth < multigrid->used) {
        correct_from(multigrid, depth, team, x);
        ldd_for_blocks(team, &matrix->layout, relax_block, &(relaxation){matrix, b, x, first_damping, spare});
    } else {
        ldd_matrix_solve_lines(matrix, team, b, spare, NULL);
    }
    ldd_for_blocks(team, &matrix->layout, relax_block, &(relaxation){matrix, b, spare, second_damping, x});
}

static void correct_from(const ldd_multigrid *multigrid, int depth, ldd_team *team, double *x) {
    const ldd_level *level = &multigrid->levels[depth];
    cycle_from(multigrid, depth + 1, &level->matrix, team, level->b, level->x, level->spare);
    ldd_for_blocks(team, &level->transfer.fine->layout, interpolate_block,
                   &(move){multigrid->kernels, level, level->x, x});
}

void ldd_multigrid_correct(const ldd_multigrid *multigrid, ldd_team *team, const double *b, double *x) {
    sum_down(multigrid, team, b);
    correct_from(multigrid, 0, team, x);
}

void ldd_multigrid_cycle(const ldd_multigrid *multigrid, const ldd_matrix *fine, ldd_team *team,
                         const double *b, double *x, double *spare) {
    sum_down(multigrid, team, b);
    cycle_from(multigrid, 0, fine, team, b, x, spare);
}

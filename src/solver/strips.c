#include "solver/strips.h"

#include "linalg/stencil.h"
#include "linalg/vector.h"

#include <math.h>
#include <string.h>

static void init_strip(ldd_strip *strip, const ldd_matrix *whole, const ldd_mesh *mesh, int axis,
                       ldd_range layers, ldd_strip_options options, ldd_arena *arena) {
    ldd_slice_init(&strip->slice, whole, axis, layers, !options.own_matrices, arena);
    const ldd_layout *layout = &strip->slice.matrix.layout;
    strip->squares = LDD_TAKE(arena, double, layout->blocks);
    if (!strip->slice.is_view) {
        strip->b = LDD_TAKE(arena, double, layout->size);
        strip->x = LDD_TAKE(arena, double, layout->size);
    }
    if (options.preconditioner == LDD_PRECONDITION_MULTIGRID && layout->axes > 1) {
        ldd_geometry geometry = mesh->geometry;
        geometry.faces[axis] += layers.first;
        ldd_multigrid_init(&strip->multigrid, &strip->slice.matrix, &geometry, arena);
    }
}

static int room_count(const ldd_strips *strips) {
    return strips->partition.count < strips->team->threads ? strips->partition.count : strips->team->threads;
}

void ldd_strips_init(ldd_strips *strips, const ldd_matrix *whole, const ldd_mesh *mesh,
                     ldd_strip_options options, ldd_team *team, ldd_arena *arena) {
    const ldd_partition partition = ldd_partition_choose(mesh);
    *strips = (ldd_strips){.partition = partition, .preconditioner = options.preconditioner, .team = team};
    strips->strips = LDD_TAKE(arena, ldd_strip, partition.count);
    strips->iterations = LDD_TAKE(arena, int, partition.count);
    strips->rooms = LDD_TAKE(arena, ldd_gmres, room_count(strips));
    options.own_matrices &= partition.count > 1;
    size_t size = 0;
    int blocks = 0;
    for (int s = 0; s < partition.count && !arena->failed; s++) {
        const ldd_range layers = {ldd_partition_cut(&partition, s), ldd_partition_cut(&partition, s + 1)};
        init_strip(&strips->strips[s], whole, mesh, partition.axis, layers, options, arena);
        const ldd_layout *layout = &strips->strips[s].slice.matrix.layout;
        size = layout->size > size ? layout->size : size;
        blocks = layout->blocks > blocks ? layout->blocks : blocks;
    }
    for (int room = 0; room < room_count(strips) && !arena->failed; room++) {
        ldd_gmres_init(&strips->rooms[room], size, blocks, options.restart, arena);
    }
}

void ldd_strips_run(ldd_strips *strips, int busy, ldd_item *task, void *context) {
    const int count = strips->partition.count;
    ldd_team *kernel_team = busy < strips->team->threads || count == 1 ? strips->team : NULL;
    for (int s = 0; strips->strips[count - 1].team != kernel_team; s++) {
        strips->strips[s].team = kernel_team;
    }
    ldd_team_balance(strips->team, count, strips->strips[0].slice.whole->layout.size, task, context);
}

const double *ldd_strip_right_side(ldd_strip *strip, const double *whole) {
    if (strip->slice.is_view) {
        return whole + strip->slice.offset;
    }
    ldd_slice_gather(&strip->slice, whole, strip->b);
    return strip->b;
}

typedef struct {
    ldd_strip *strip;
    const double *b, *x;
    double *r, *start;
} operands;

static void square_block(void *context, int block) {
    const operands *of = context;
    const ldd_layout *layout = &of->strip->slice.matrix.layout;
    const double *b = of->b + ldd_block_start(layout, block);
    of->strip->squares[block] = ldd_dot(ldd_block_size(layout, block), b, b);
}

static double root_of_squares(const ldd_strip *strip) {
    double sum = 0;
    for (int block = 0; block < strip->slice.matrix.layout.blocks; block++) {
        sum += strip->squares[block];
    }
    return sqrt(sum);
}

double ldd_strip_norm(ldd_strip *strip, const double *b) {
    ldd_for_blocks(strip->team, &strip->slice.matrix.layout, square_block,
                   &(operands){.strip = strip, .b = b});
    return root_of_squares(strip);
}

static void residual_block(void *context, int block) {
    const operands *of = context;
    const ldd_slice *slice = &of->strip->slice;
    const ldd_layout *layout = &slice->matrix.layout;
    const int first_tile = (int)(slice->offset / layout->tile_size);
    const ldd_range own = ldd_block_tiles(layout, block),
                    tiles = {first_tile + own.first, first_tile + own.end};
    of->strip->squares[block] = slice->whole->kernels->residual(slice->whole, tiles, of->b, of->x, of->r);
    const size_t cell = slice->offset + ldd_block_start(layout, block);
    memcpy(of->start + cell, of->x + cell, ldd_block_size(layout, block) * sizeof(double));
}

double ldd_strip_residual(ldd_strip *strip, const double *b, const double *x, double *r, double *start) {
    ldd_for_blocks(strip->team, &strip->slice.matrix.layout, residual_block,
                   &(operands){strip, b, x, r, start});
    return root_of_squares(strip);
}

void ldd_strip_prepare(const ldd_strips *strips, ldd_strip *strip) {
    if (strips->preconditioner != LDD_PRECONDITION_NONE) {
        ldd_matrix_factor(&strip->slice.matrix, strip->team);
    }
    if (strip->multigrid.count > 0) {
        ldd_multigrid_set_up(&strip->multigrid, strip->team);
    }
    strip->prepared = true;
}

static void by_multigrid(void *context, const ldd_precondition_request *request) {
    const ldd_strip *strip = context;
    ldd_multigrid_cycle(&strip->multigrid, &strip->slice.matrix, strip->team, request->v, request->z,
                        request->spare);
}

static void by_lines(void *context, const ldd_precondition_request *request) {
    const ldd_strip *strip = context;
    ldd_matrix_solve_lines(&strip->slice.matrix, strip->team, request->v, request->z, request->spare);
}

typedef struct {
    const ldd_layout *layout;
    const ldd_precondition_request *request;
} copying;

static void copy_block(void *context, int block) {
    const copying *c = context;
    const size_t start = ldd_block_start(c->layout, block);
    memcpy(c->request->z + start, c->request->v + start, ldd_block_size(c->layout, block) * sizeof(double));
}

static void by_nothing(void *context, const ldd_precondition_request *request) {
    const ldd_strip *strip = context;
    const ldd_layout *layout = &strip->slice.matrix.layout;
    ldd_for_blocks(strip->team, layout, copy_block, &(copying){layout, request});
}

void ldd_strip_solve(ldd_strips *strips, int number, ldd_gmres_task task, double *whole) {
    ldd_strip *strip = &strips->strips[number];
    task.matrix = &strip->slice.matrix;
    task.team = strip->team;
    task.context = strip;
    task.precondition = strips->preconditioner == LDD_PRECONDITION_NONE ? by_nothing
                        : strip->multigrid.count > 0                    ? by_multigrid
                                                                        : by_lines;
    if (!strip->slice.is_view && task.add) {
        ldd_slice_gather(&strip->slice, whole, strip->x);
    }
    const int room = room_count(strips) == strips->partition.count ? number : ldd_team_member(strips->team);
    double *x = strip->slice.is_view ? whole + strip->slice.offset : strip->x;
    const ldd_gmres_result result = ldd_gmres_solve(&strips->rooms[room], &task, x);
    strips->iterations[number] += result.iterations;
    strip->solved = result.residual <= task.tolerance;
    if (!strip->slice.is_view) {
        ldd_slice_scatter(&strip->slice, x, whole);
    }
}

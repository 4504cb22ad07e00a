#include "flow/mesh.h"

#include "flow/conductance.h"

#include <math.h>
#include <string.h>

static double mean_width(const ldd_axis *axis) {
    return (axis->faces[axis->cells] - axis->faces[0]) / axis->cells;
}

/* Lines follow gravity. Without it they follow the finest axis that the strips do not cut. */
static int choose_row_axis(const ldd_model *model) {
    const ldd_axis *axes = model->grid.axes;
    if (model->gravity_axis >= 0 && axes[model->gravity_axis].cells > 1) {
        return model->gravity_axis;
    }
    int best = -1;
    for (int axis = 2; axis >= 0; axis--) {
        if (axes[axis].cells > 1 && axis != model->solver.strip_axis &&
            (best < 0 || mean_width(&axes[axis]) < 0.99 * mean_width(&axes[best]))) {
            best = axis;
        }
    }
    return best;
}

static double padded_share(const ldd_axis *axis) {
    const int padded = (axis->cells + LDD_MAX_LANES - 1) / LDD_MAX_LANES * LDD_MAX_LANES;
    return (double)padded / axis->cells;
}

/* Whether `a` rather than `b` should lie along the lanes. Strips are best cut between planes. */
static bool suits_lanes(const ldd_model *model, int a, int b) {
    const ldd_axis *axes = model->grid.axes;
    if (axes[a].cells == 1 || axes[b].cells == 1) {
        return axes[b].cells == 1;
    }
    if (model->solver.strip_axis == a || model->solver.strip_axis == b) {
        return model->solver.strip_axis == b;
    }
    if (fabs(padded_share(&axes[a]) - padded_share(&axes[b])) > 0.1) {
        return padded_share(&axes[a]) < padded_share(&axes[b]);
    }
    return axes[a].cells <= axes[b].cells;
}

static void choose_layout(ldd_mesh *mesh, ldd_isa isa) {
    const ldd_axis *axes = mesh->model->grid.axes;
    const int active = (axes[0].cells > 1) + (axes[1].cells > 1) + (axes[2].cells > 1);
    const int rows = active > 1 ? choose_row_axis(mesh->model) : axes[1].cells > 1 ? 0 : 1;
    const int a = rows == 0 ? 1 : 0, b = rows == 2 ? 1 : 2;
    mesh->grid_axis[LDD_ROW_AXIS] = rows;
    mesh->grid_axis[LDD_LANE_AXIS] = suits_lanes(mesh->model, a, b) ? a : b;
    mesh->grid_axis[LDD_PLANE_AXIS] = a + b - mesh->grid_axis[LDD_LANE_AXIS];
    int cells[3];
    for (int axis = 0; axis < 3; axis++) {
        mesh->layout_axis[mesh->grid_axis[axis]] = axis;
        cells[axis] = ldd_mesh_axis(mesh, axis)->cells;
    }
    mesh->layout = ldd_layout_make(cells, active > 1 ? active : 1, isa);
}

static void measure_axis(ldd_mesh *mesh, int axis, ldd_arena *arena) {
    const ldd_axis *along = ldd_mesh_axis(mesh, axis);
    const size_t padded = (size_t)along->cells + LDD_MAX_LANES;
    mesh->width[axis] = LDD_TAKE(arena, double, padded);
    mesh->offset[axis] = LDD_TAKE(arena, size_t, padded);
    mesh->rise[axis] = LDD_TAKE(arena, double, padded + LDD_MAX_LANES);
    if (arena->failed) {
        return;
    }
    mesh->rise[axis] += LDD_MAX_LANES; /* the kernels also look at the faces before the first */
    mesh->unit_volume *= mean_width(along);
    mesh->geometry.faces[axis] = along->faces;
    for (int i = 0; i < along->cells; i++) {
        int at[3] = {0, 0, 0};
        at[axis] = i;
        mesh->offset[axis][i] = ldd_layout_index(&mesh->layout, at);
        mesh->width[axis][i] = ldd_axis_width(along, i) / mean_width(along);
        if (i + 1 < along->cells) {
            mesh->rise[axis][i] = ldd_mesh_slope(mesh, mesh->grid_axis[axis]) *
                                  (ldd_axis_centre(along, i + 1) - ldd_axis_centre(along, i));
        }
    }
}

/* Padding takes the soil of the cell beside it. */
static void place_soils(void *context, int block) {
    ldd_mesh *mesh = context;
    const ldd_layout *layout = &mesh->layout;
    const ldd_range tiles = ldd_block_tiles(layout, block);
    const int lanes = (int)layout->isa, last = layout->cells[LDD_LANE_AXIS] - 1;
    uint8_t *soil = mesh->soil + ldd_block_start(layout, block);
    for (int tile = tiles.first; tile < tiles.end; tile++) {
        int at[3];
        at[mesh->grid_axis[LDD_PLANE_AXIS]] = tile / layout->panels;
        const int first = tile % layout->panels * lanes;
        for (int row = 0; row < layout->cells[LDD_ROW_AXIS]; row++) {
            at[mesh->grid_axis[LDD_ROW_AXIS]] = row;
            for (int i = first; i < first + lanes; i++) {
                at[mesh->grid_axis[LDD_LANE_AXIS]] = i < last ? i : last;
                *soil++ = mesh->model->cell_soil[ldd_grid_cell(&mesh->model->grid, at)];
            }
        }
    }
}

/* Counts a block's runs, and writes them if `runs` is given. */
static size_t find_runs(const ldd_mesh *mesh, int block, ldd_soil_run *runs) {
    const size_t lanes = mesh->layout.isa, size = ldd_block_size(&mesh->layout, block);
    const uint8_t *soil = mesh->soil + ldd_block_start(&mesh->layout, block);
    struct {
        size_t run, end; /* a soil's latest run, and the cell that follows it */
        int vectors;
    } latest[LDD_MAX_SOILS + 1];
    memset(latest, 0, mesh->model->soil_count * sizeof *latest);
    size_t count = 0;
    for (size_t cell = 0; cell < size; cell++) {
        const size_t offset = cell & ~(lanes - 1);
        const uint8_t s = soil[cell];
        if (latest[s].end > offset) {
            continue;
        }
        if (latest[s].vectors % LDD_BATCH_VECTORS == 0 || latest[s].end < offset) {
            latest[s].run = count++;
            latest[s].vectors = 0;
            if (runs) {
                runs[latest[s].run] = (ldd_soil_run){.offset = (uint32_t)offset, .soil = s};
            }
        }
        latest[s].vectors++;
        latest[s].end = offset + lanes;
        if (runs) {
            runs[latest[s].run].vectors++;
            runs[latest[s].run].mixed |= memcmp(soil + offset, soil + offset + 1, lanes - 1) != 0;
        }
    }
    return count;
}

static void count_runs(void *context, int block) {
    ldd_mesh *mesh = context;
    place_soils(mesh, block);
    mesh->first_run[block + 1] = find_runs(mesh, block, NULL);
}

static void write_runs(void *context, int block) {
    ldd_mesh *mesh = context;
    find_runs(mesh, block, mesh->runs + mesh->first_run[block]);
}

static double thinnest_cell(const ldd_grid *grid) {
    double thinnest = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; grid->axes[axis].present && i < grid->axes[axis].cells; i++) {
            thinnest = fmin(thinnest, ldd_axis_width(&grid->axes[axis], i));
        }
    }
    return thinnest;
}

ldd_status ldd_mesh_init(ldd_mesh *mesh, const ldd_model *model, ldd_isa isa, ldd_team *team,
                         ldd_arena *arena, ldd_error *error) {
    *mesh = (ldd_mesh){.model = model, .unit_volume = 1};
    choose_layout(mesh, isa);
    for (int axis = 0; axis < 3; axis++) {
        measure_axis(mesh, axis, arena);
    }
    const double per_length = fmax(model->units.metres, 1e-3 / thinnest_cell(&model->grid));
    mesh->curves = LDD_TAKE(arena, ldd_curve, model->soil_count);
    for (size_t soil = 0; soil < model->soil_count && !arena->failed; soil++) {
        ldd_curve_init(&mesh->curves[soil], &model->soils[soil], isa, arena);
        ldd_curve_limit_slope(&mesh->curves[soil], per_length);
        mesh->curves[soil].driest = 2 * ldd_driest_head(model);
    }
    mesh->soil = LDD_TAKE(arena, uint8_t, mesh->layout.size);
    mesh->first_run = LDD_TAKE(arena, size_t, mesh->layout.blocks + 1);
    if (arena->failed) {
        return LDD_FAIL_MEMORY(error);
    }
    ldd_for_blocks(team, &mesh->layout, count_runs, mesh);
    for (int block = 0; block < mesh->layout.blocks; block++) {
        mesh->first_run[block + 1] += mesh->first_run[block];
    }
    mesh->runs = LDD_TAKE(arena, ldd_soil_run, mesh->first_run[mesh->layout.blocks]);
    if (arena->failed) {
        return LDD_FAIL_MEMORY(error);
    }
    ldd_for_blocks(team, &mesh->layout, write_runs, mesh);
    return ldd_conductances_init(mesh, team, arena, error);
}

bool ldd_mesh_position(const ldd_mesh *mesh, size_t index, int at[3]) {
    int position[3];
    ldd_layout_position(&mesh->layout, index, position);
    for (int axis = 0; axis < 3; axis++) {
        at[mesh->grid_axis[axis]] = position[axis];
    }
    return position[LDD_LANE_AXIS] < mesh->layout.cells[LDD_LANE_AXIS];
}

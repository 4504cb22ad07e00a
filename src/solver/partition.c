#include "solver/partition.h"

#include <stdint.h>

enum {
    LEAST_CELLS = 2048, /* in a strip worth having */
    THINNEST_PLANES = 4,
    THINNEST_LANES = 2 * LDD_MAX_LANES,
    CACHED_CELLS = 12288 /* a strip's matrix and vectors then fit a second-level cache of 1 MB */
};

/* Strips keep the lines whole if they can, and are then contiguous if they can. */
static int default_axis(const ldd_layout *layout, int strips) {
    static const int preferred[3] = {LDD_PLANE_AXIS, LDD_LANE_AXIS, LDD_ROW_AXIS};
    for (int i = 0; i < 3; i++) {
        if (layout->cells[preferred[i]] > 1 && layout->cells[preferred[i]] >= strips) {
            return preferred[i];
        }
    }
    return LDD_LANE_AXIS;
}

static int default_count(const ldd_mesh *mesh, int axis) {
    const double cells = (double)ldd_grid_cell_count(&mesh->model->grid);
    const int most = mesh->layout.cells[axis] / (axis == LDD_LANE_AXIS ? THINNEST_LANES : THINNEST_PLANES);
    int count = cells >= 2 * LEAST_CELLS && mesh->layout.cells[axis] >= 4 ? 2 : 1;
    while (cells / count > CACHED_CELLS && 2 * count <= most) {
        count *= 2;
    }
    /* Many strips need not be a power of two to share out well. */
    return cells / count > CACHED_CELLS && count >= 16 ? most : count;
}

ldd_partition ldd_partition_choose(const ldd_mesh *mesh) {
    const ldd_solver_settings *settings = &mesh->model->solver;
    const ldd_layout *layout = &mesh->layout;
    const int axis = settings->strip_axis >= 0 ? mesh->layout_axis[settings->strip_axis]
                                               : default_axis(layout, settings->strips);
    ldd_partition partition = {
        .axis = axis, .count = settings->strips, .layers = layout->cells[axis], .grain = 1};
    const bool published = settings->scheme == LDD_SCHEME_LDD;
    if (!published && (settings->scheme != LDD_SCHEME_AUTO || layout->axes == 1)) {
        partition.count = 1;
    } else if (partition.count == 0) {
        partition.count = layout->axes > 1 ? default_count(mesh, axis) : 1;
        partition.count = published && partition.count == 1 && partition.layers > 1 ? 2 : partition.count;
    }
    /* Cuts between whole vectors spare `auto` a copy, and cuts between coarse cells save it sweeps. For `ldd`
     * their places are part of the scheme, so they stay even. */
    const int grain = axis == LDD_LANE_AXIS ? LDD_MAX_LANES : 2;
    if (!published && axis != LDD_ROW_AXIS && partition.layers >= 2 * grain * partition.count) {
        partition.grain = grain;
    }
    return partition;
}

int ldd_partition_cut(const ldd_partition *partition, int strip) {
    const int grains = (partition->layers + partition->grain - 1) / partition->grain;
    const int cut = (int)((int64_t)grains * strip / partition->count) * partition->grain;
    return cut < partition->layers ? cut : partition->layers;
}

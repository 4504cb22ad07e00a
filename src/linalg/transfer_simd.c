#include "linalg/transfer.h"

#include "linalg/tile.h"

/* ---- Fine to coarse ---- */

/* The up to four fine tiles under a coarse one, as [plane][panel]. */
typedef struct {
    int planes, panels;
    size_t start[2][2];
    int first_plane, first_panel;
    bool joined; /* along the lanes */
} children;

LDD_INLINE children children_of(const ldd_transfer *transfer, const tile *t) {
    const ldd_layout *fine = &transfer->fine->layout;
    const ldd_children under = ldd_children_of(transfer, t->number);
    children c = {.planes = under.planes,
                  .panels = under.panels,
                  .first_plane = under.first_plane,
                  .first_panel = under.first_panel,
                  .joined = transfer->axes[LDD_LANE_AXIS].joined};
    for (int j = 0; j < 2; j++) {
        for (int p = 0; p < 2; p++) {
            c.start[j][p] =
                (size_t)((c.first_plane + j) * fine->panels + c.first_panel + p) * fine->tile_size;
        }
    }
    return c;
}

LDD_INLINE vec join_lanes(const children *c, vec first, vec second) {
    return c->joined ? even_lanes(first, second) + odd_lanes(first, second) : first;
}

/* A fine array in one row of a child panel, summed over the child planes from `from` on. */
LDD_INLINE vec over_planes(const children *c, const float *array, int from, int panel, size_t row) {
    if (panel == c->panels) {
        return splat(0);
    }
    const vec first = load_float(array + c->start[from][panel] + row);
    return from + 1 < c->planes ? first + load_float(array + c->start[1][panel] + row) : first;
}

LDD_INLINE vec over_children(const children *c, const float *array, int from, size_t row) {
    return join_lanes(c, over_planes(c, array, from, 0, row), over_planes(c, array, from, 1, row));
}

/* The sum over the fine faces that make up the coarse cell's far face. */
LDD_INLINE vec over_far_face(const children *c, const float *array, int axis, size_t row) {
    if (axis != LDD_LANE_AXIS) {
        return over_children(c, array, axis == LDD_PLANE_AXIS ? c->planes - 1 : 0, row);
    }
    const vec first = over_planes(c, array, 0, 0, row);
    return c->joined ? odd_lanes(first, over_planes(c, array, 0, 1, row)) : first;
}

/* The part of a coupling that both directions share is diffusion, which weakens with distance. The rest is
 * advection, which does not. */
LDD_INLINE void coarsen_faces(const ldd_transfer *transfer, const tile *t, const children *c, int axis) {
    const ldd_transfer_axis *along = &transfer->axes[axis];
    const vec lost = !along->joined          ? splat(0)
                     : axis == LDD_LANE_AXIS ? 1 - load(along->shrink + (size_t)t->panel * LANES)
                                             : splat(1 - along->shrink[t->plane]);
    const float *fine_forward = transfer->fine->forward[axis],
                *fine_backward = transfer->fine->backward[axis];
    float *coarse_forward = transfer->coarse->forward[axis] + t->start;
    float *coarse_backward = transfer->coarse->backward[axis] + t->start;
    const size_t size = transfer->coarse->layout.tile_size;
    for (size_t row = 0; row < size; row += LANES) {
        const vec forward = over_far_face(c, fine_forward, axis, row);
        const vec backward = over_far_face(c, fine_backward, axis, row);
        /* A negative coupling moves to the other side, so that the coarse grids are always monotone. */
        const vec shared = vmin(forward, backward);
        const vec removed = vmin(shared, lost * shared);
        store_float(coarse_forward + row, forward - removed);
        store_float(coarse_backward + row, backward - removed);
    }
}

LDD_INLINE void coarsen_wall(const ldd_transfer *transfer, const tile *t, const children *c, int axis) {
    if (t->before[axis] && t->after[axis]) {
        return;
    }
    const ldd_transfer_axis *along = &transfer->axes[axis];
    float *excess = transfer->coarse->excess + t->start;
    for (size_t row = 0; row < transfer->coarse->layout.tile_size; row += LANES) {
        vec all[2] = {splat(0), splat(0)}, kept[2] = {splat(0), splat(0)};
        for (int j = 0; j < c->planes; j++) {
            for (int p = 0; p < c->panels; p++) {
                const vec wall = load_float(transfer->fine->wall[axis] + c->start[j][p] + row);
                all[p] += wall;
                kept[p] +=
                    wall * (axis == LDD_LANE_AXIS ? load(along->share + (size_t)(c->first_panel + p) * LANES)
                                                  : splat(along->share[c->first_plane + j]));
            }
        }
        const vec wall = join_lanes(c, kept[0], kept[1]);
        store_float(transfer->coarse->wall[axis] + t->start + row, wall);
        store_float(excess + row, load_float(excess + row) - join_lanes(c, all[0], all[1]) + wall);
    }
}

/* A cell leans towards the next coarse cell as far as geometry says if it is coupled to both sides alike, and
 * less where it is tied to its sibling, its own storage, or water running through it. Corrections in dry soil
 * are huge, and must not leak into wet cells. A cell that is all but uncoupled gets a weight of -1, and no
 * correction: the residual would not show a wrong one. */
LDD_INLINE void weigh_tile(const ldd_transfer *transfer, const tile *t, int axis) {
    const ldd_matrix *fine = transfer->fine;
    const ldd_transfer_axis *along = &transfer->axes[axis];
    const tile_couplings c = tile_couplings_of(t, fine, axis);
    const bool lanes = axis == LDD_LANE_AXIS;
    const vec lean =
        2 * (lanes ? load(along->lean + (size_t)t->panel * LANES) : splat(along->lean[t->plane]));
    const mask first = equal(lanes ? zip_low(splat(0), splat(1)) : splat(t->plane % 2), splat(0));
    const float *walls =
        t->before[axis] && t->after[axis] ? (const float *)t->zeros : fine->wall[axis] + t->start;
    const float *excess = fine->excess + t->start;
    const float *upward = fine->forward[LDD_ROW_AXIS] + t->start,
                *downward = fine->backward[LDD_ROW_AXIS] + t->start;
    float *weight = along->weight + t->start;
    const size_t size = fine->layout.tile_size;
    vec drift_below = splat(0), from_below = splat(0);
    for (size_t row = 0; row < size; row += LANES) {
        const vec before =
            cells_before(axis, load_float(c.forward_before + row), load_float(c.forward + row));
        const vec after = load_float(c.backward + row);
        const vec wall = load_float(walls + row);
        const vec drift = load_float(upward + row) - load_float(downward + row);
        const vec through = positive_part(drift) + positive_part(-drift_below);
        const vec outward = positive_part(choose(first, before, after)) + 0.5 * wall;
        const vec inward = positive_part(choose(first, after, before));
        const vec own_storage = positive_part(load_float(excess + row) - wall),
                  own = own_storage + 0.1 * through;
        const vec coupled = vabs(before) + vabs(after) + vabs(from_below) + vabs(load_float(downward + row));
        const mask alone = less(coupled, 1e-3 * own_storage);
        store_float(weight + row,
                    choose(alone, splat(-1), lean * outward / (outward + inward + own + 1e-300)));
        drift_below = drift;
        from_below = load_float(upward + row);
    }
}

LDD_INLINE void weigh_children(const ldd_transfer *transfer, const children *c) {
    for (int j = c->first_plane; j < c->first_plane + c->planes; j++) {
        for (int p = c->first_panel; p < c->first_panel + c->panels; p++) {
            const tile t = tile_at(transfer->fine, j * transfer->fine->layout.panels + p);
            if (transfer->axes[LDD_LANE_AXIS].joined) {
                weigh_tile(transfer, &t, LDD_LANE_AXIS);
            }
            if (transfer->axes[LDD_PLANE_AXIS].joined) {
                weigh_tile(transfer, &t, LDD_PLANE_AXIS);
            }
        }
    }
}

static void coarsen(const ldd_transfer *transfer, int block) {
    const ldd_matrix *coarse = transfer->coarse;
    const ldd_range tiles = ldd_block_tiles(&coarse->layout, block);
    for (tile t = tile_at(coarse, tiles.first); t.number < tiles.end; tile_next(&t, &coarse->layout)) {
        const children c = children_of(transfer, &t);
        weigh_children(transfer, &c);
        for (size_t row = 0; row < coarse->layout.tile_size; row += LANES) {
            store_float(coarse->excess + t.start + row, over_children(&c, transfer->fine->excess, 0, row));
        }
        coarsen_faces(transfer, &t, &c, LDD_LANE_AXIS);
        coarsen_faces(transfer, &t, &c, LDD_ROW_AXIS);
        coarsen_wall(transfer, &t, &c, LDD_LANE_AXIS);
        if (coarse->layout.axes == 3) {
            coarsen_faces(transfer, &t, &c, LDD_PLANE_AXIS);
            coarsen_wall(transfer, &t, &c, LDD_PLANE_AXIS);
        }
    }
}

static void sum_up(const ldd_transfer *transfer, int number, const double *fine, double *coarse) {
    const size_t size = transfer->coarse->layout.tile_size;
    const tile t = tile_at(transfer->coarse, number);
    const children c = children_of(transfer, &t);
    const double *from[2][2];
    for (int j = 0; j < 2; j++) {
        for (int p = 0; p < 2; p++) {
            from[j][p] = j < c.planes && p < c.panels ? fine + c.start[j][p] : t.zeros;
        }
    }
    for (size_t row = 0; row < size; row += LANES) {
        store(coarse + t.start + row, join_lanes(&c, load(from[0][0] + row) + load(from[1][0] + row),
                                                 load(from[0][1] + row) + load(from[1][1] + row)));
    }
}

/* ---- Coarse to fine ---- */

LDD_INLINE vec spread(bool second_half, vec even, vec odd) {
    return second_half ? zip_high(even, odd) : zip_low(even, odd);
}

/* Padding is left at 0, so that on the next finer grid it stands for the value outside a wall. */
LDD_INLINE void interpolate_tile(const ldd_transfer *transfer, const tile *t, bool lanes, bool second_half,
                                 const double *coarse, double *fine) {
    const bool planes = transfer->axes[LDD_PLANE_AXIS].joined;
    const int plane = planes ? t->plane / 2 : t->plane, panel = lanes ? t->panel / 2 : t->panel;
    const tile parent = tile_at(transfer->coarse, plane * transfer->coarse->layout.panels + panel);
    const double *own = coarse + parent.start;
    const double *beside = second_half ? tile_after(&parent, coarse, LDD_LANE_AXIS)
                                       : tile_before(&parent, coarse, LDD_LANE_AXIS);
    const double *behind = t->plane % 2 ? tile_after(&parent, coarse, LDD_PLANE_AXIS)
                                        : tile_before(&parent, coarse, LDD_PLANE_AXIS);
    const float *lane_weight = transfer->axes[LDD_LANE_AXIS].weight;
    const float *plane_weight = transfer->axes[LDD_PLANE_AXIS].weight;
    const mask real =
        less(lane_numbers(), splat(transfer->fine->layout.cells[LDD_LANE_AXIS] - t->panel * LANES));
    const size_t size = transfer->fine->layout.tile_size;
    for (size_t row = 0; row < size; row += LANES) {
        const vec centres = load(own + row);
        const vec centre = lanes ? spread(second_half, centres, centres) : centres;
        vec value = centre, heaviest = splat(-1);
        if (lanes) {
            const vec next = load(beside + row);
            const vec towards = spread(second_half, lanes_before(next, centres), lanes_after(centres, next));
            heaviest = load_float(lane_weight + t->start + row);
            value += positive_part(heaviest) * (towards - centre);
        }
        if (planes) {
            const vec next = load(behind + row);
            const vec towards = lanes ? spread(second_half, next, next) : next;
            const vec weight = load_float(plane_weight + t->start + row);
            heaviest = vmax(heaviest, weight);
            value += positive_part(weight) * (towards - centre);
        }
        store(fine + t->start + row, only(real & less(splat(-1), heaviest), value));
    }
}

static void interpolate(const ldd_transfer *transfer, int block, const double *coarse, double *fine) {
    const ldd_layout *layout = &transfer->fine->layout;
    const ldd_range tiles = ldd_block_tiles(layout, block);
    for (tile t = tile_at(transfer->fine, tiles.first); t.number < tiles.end; tile_next(&t, layout)) {
        if (!transfer->axes[LDD_LANE_AXIS].joined) {
            interpolate_tile(transfer, &t, false, false, coarse, fine);
        } else if (t.panel % 2) {
            interpolate_tile(transfer, &t, true, true, coarse, fine);
        } else {
            interpolate_tile(transfer, &t, true, false, coarse, fine);
        }
    }
}

const ldd_transfer_kernels LDD_ISA_NAME(ldd_transfer_kernels) = {coarsen, sum_up, interpolate};

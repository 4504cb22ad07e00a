/* The residual and the matrix of a block: its faces, then sources, roots and boundaries, then its sums. A
 * block writes only its own cells, so the flux across a face between tiles is worked out from both sides. */
#include "flow/kernels.h"

#include "flow/boundary_flux.h"
#include "flow/root_stress.h"
#include "flow/volume.h"

#include <float.h>

typedef enum { UPWIND, UNIFORM_CAP, CAP_PER_FACE } face_mean;

/* What the faces read, held in one place that no store can alias. */
typedef struct {
    const double *head, *kr;
    const float *kr_slope;
    const double *conductance[3];
    const float *cap[3];
    double step, uniform_cap;
} face_inputs;

LDD_INLINE face_inputs inputs_of(const ldd_flow *flow, const double *head, double step) {
    const ldd_mesh *mesh = &flow->mesh;
    return (face_inputs){head,
                         flow->kr,
                         flow->kr_slope,
                         {mesh->conductance[0], mesh->conductance[1], mesh->conductance[2]},
                         {mesh->cap[0], mesh->cap[1], mesh->cap[2]},
                         step,
                         mesh->uniform_cap};
}

LDD_INLINE face_side side_at(const face_inputs *in, size_t cell) {
    return (face_side){load(in->head + cell), load(in->kr + cell), load_float(in->kr_slope + cell)};
}

/* Across the far faces of `a`, which lies at `cell`; `next` is the next vector along the axis. */
LDD_INLINE face_flux far_flux(const face_inputs *in, face_mean mean, int axis, size_t cell, face_side a,
                              face_side next, vec rise) {
    const face_side b = {cells_after(axis, a.head, next.head), cells_after(axis, a.kr, next.kr),
                         cells_after(axis, a.kr_slope, next.kr_slope)};
    const vec cap = mean == CAP_PER_FACE ? load_float(in->cap[axis] + cell) : splat(in->uniform_cap);
    return flux_across(a, b, in->step * load(in->conductance[axis] + cell), rise, cap, mean == UPWIND);
}

/* A tile's faces along the lanes or the planes. At an edge the neighbour is the tile itself, with no
 * conductance. */
typedef struct {
    size_t back, ahead;
    vec rise, rise_before;
    double has_before;
    float *forward, *backward;
} sideways;

LDD_INLINE sideways sideways_of(const ldd_flow *flow, const tile *t, int axis) {
    const bool lanes = axis == LDD_LANE_AXIS;
    const double *rise = flow->mesh.rise[axis] + (lanes ? t->panel * LANES : t->plane);
    return (sideways){t->before[axis] ? t->stride[axis] : 0,
                      t->after[axis] ? t->stride[axis] : 0,
                      lanes ? load(rise) : splat(rise[0]),
                      lanes ? load(rise - LANES) : splat(rise[-1]),
                      t->before[axis],
                      flow->matrix.forward[axis],
                      flow->matrix.backward[axis]};
}

LDD_INLINE vec sideways_inflow(const face_inputs *in, face_mean mean, int axis, const sideways *s,
                               size_t cell, face_side here, vec *stiffest) {
    const face_flux out = far_flux(in, mean, axis, cell, here, side_at(in, cell + s->ahead), s->rise);
    const size_t before = cell - s->back;
    const vec into =
        s->has_before * far_flux(in, mean, axis, before, side_at(in, before), here, s->rise_before).flow;
    store_float(s->forward + cell, out.forward);
    store_float(s->backward + cell, out.backward);
    *stiffest = vmax(*stiffest, out.forward);
    return cells_before(axis, into, out.flow) - out.flow;
}

/* `ahead` is the cell in the next plane. A vector of floats is at most half a cache line, so they take turns.
 */
LDD_INLINE void fetch_for_assembly(const ldd_flow *flow, const face_inputs *in, size_t cell, size_t ahead,
                                   int row) {
    FETCH_AHEAD(in->head + ahead);
    FETCH_AHEAD(in->kr + ahead);
    FETCH_AHEAD(flow->trial.water + cell);
    FETCH_AHEAD(flow->settled.water + cell);
    FETCH_AHEAD(flow->residual + cell);
    FETCH_AHEAD(row & 1 ? in->kr_slope + ahead : flow->capacity + cell);
    FETCH_AHEAD(flow->matrix.excess + cell);
    float *const *couplings = row & 1 ? flow->matrix.forward : flow->matrix.backward;
    for (int axis = 0; axis < 3; axis++) {
        FETCH_AHEAD(in->conductance[axis] + cell);
        FETCH_AHEAD(couplings[axis] + cell);
    }
}

/* Returns the largest change of a flux that rounding its head could make, over the machine's epsilon. */
LDD_INLINE vec assemble_tile(ldd_flow *flow, const face_inputs *in, const tile *t, int axes, face_mean mean) {
    const sideways lanes = sideways_of(flow, t, LDD_LANE_AXIS);
    const sideways planes = axes == 3 ? sideways_of(flow, t, LDD_PLANE_AXIS) : lanes;
    const vec footprint = tile_footprint(&flow->mesh, t);
    const double *height = flow->mesh.width[LDD_ROW_AXIS], *rise = flow->mesh.rise[LDD_ROW_AXIS];
    const double *water = flow->trial.water, *settled_water = flow->settled.water;
    const float *capacity = flow->capacity;
    double *residual = flow->residual;
    float *excess = flow->matrix.excess;
    float *upward = flow->matrix.forward[LDD_ROW_AXIS], *downward = flow->matrix.backward[LDD_ROW_AXIS];
    const int rows = axes > 1 ? flow->mesh.layout.cells[LDD_ROW_AXIS] : 1;
    vec from_below = splat(0), noise = splat(0);
    size_t cell = t->start;
    face_side here = side_at(in, cell);
    for (int row = 0; row < rows; row++, cell += LANES) {
        if (axes == 3) {
            fetch_for_assembly(flow, in, cell, cell + planes.ahead, row);
        }
        const vec volume = footprint * height[row];
        vec stiffest = splat(0);
        vec gain = sideways_inflow(in, mean, LDD_LANE_AXIS, &lanes, cell, here, &stiffest);
        if (axes == 3) {
            gain += sideways_inflow(in, mean, LDD_PLANE_AXIS, &planes, cell, here, &stiffest);
        }
        const face_side above = side_at(in, row + 1 < rows ? cell + LANES : cell);
        if (axes > 1) {
            const face_flux up = far_flux(in, mean, LDD_ROW_AXIS, cell, here, above, splat(rise[row]));
            store_float(upward + cell, up.forward);
            store_float(downward + cell, up.backward);
            stiffest = vmax(stiffest, up.forward);
            gain += from_below - up.flow;
            from_below = up.flow;
        }
        store(residual + cell, gain - volume * (load(water + cell) - load(settled_water + cell)));
        store_float(excess + cell, volume * load_float(capacity + cell));
        noise = vmax(noise, stiffest * vabs(here.head));
        here = above;
    }
    return noise;
}

LDD_INLINE double assemble_faces(ldd_flow *flow, int block, face_mean mean) {
    const ldd_layout *layout = &flow->mesh.layout;
    const ldd_range tiles = ldd_block_tiles(layout, block);
    const face_inputs in = inputs_of(flow, flow->trial.head, flow->step);
    vec noise = splat(0);
    for (tile t = tile_at(&flow->matrix, tiles.first); t.number < tiles.end; tile_next(&t, layout)) {
        noise = vmax(noise, layout->axes == 3   ? assemble_tile(flow, &in, &t, 3, mean)
                            : layout->axes == 2 ? assemble_tile(flow, &in, &t, 2, mean)
                                                : assemble_tile(flow, &in, &t, 1, mean));
    }
    return largest_lane(noise);
}

static face_mean mean_of(const ldd_mesh *mesh) {
    return mesh->cap[0] ? CAP_PER_FACE : mesh->uniform_cap > 0 ? UNIFORM_CAP : UPWIND;
}

static void drop_wrong_signs(const ldd_matrix *matrix, size_t start, size_t end) {
    for (int axis = 0; axis < matrix->layout.axes; axis++) {
        for (size_t cell = start; cell < end; cell += LANES) {
            store_float(matrix->forward[axis] + cell,
                        positive_part(load_float(matrix->forward[axis] + cell)));
            store_float(matrix->backward[axis] + cell,
                        positive_part(load_float(matrix->backward[axis] + cell)));
        }
    }
}

static double take_up_water(ldd_flow *flow, size_t start, size_t end) {
    const ldd_roots *roots = &flow->mesh.model->roots;
    const double demand = flow->step * flow->forcing.demand * flow->compensation;
    vec uptake = splat(0);
    for (size_t cell = start; cell < end; cell += LANES) {
        const vec wanted = demand * load(flow->forcing.root_share + cell);
        const root_stress stress = root_stress_at(roots, flow->forcing.h3, load(flow->trial.head + cell));
        uptake += wanted * stress.factor;
        store(flow->residual + cell, load(flow->residual + cell) - wanted * stress.factor);
        if (flow->linearisation.kr_slope) { /* waterlogged roots take less as it gets wetter, but the excess
                                               stays positive */
            const vec excess = load_float(flow->matrix.excess + cell);
            store_float(flow->matrix.excess + cell, vmax(excess + wanted * stress.slope, 0.25 * excess));
        }
    }
    return sum_of_lanes(uptake);
}

/* Returns the same measure of noise as assemble_tile. */
static double cross_boundaries(ldd_flow *flow, int block) {
    ldd_matrix *matrix = &flow->matrix;
    double exchanged = 0, noise = 0;
    for (size_t f = flow->faces.first[block]; f < flow->faces.first[block + 1]; f++) {
        ldd_face *face = &flow->faces.faces[f];
        const size_t cell = face->cell;
        const face_side inside = {splat(flow->trial.head[cell]), splat(flow->kr[cell]),
                                  splat(flow->kr_slope[cell])};
        inflow in = inflow_through(face, &flow->mesh.model->boundaries[face->boundary], inside, flow->step);
        if (in.stiffness < 0 && flow->linearisation.monotone) {
            in.stiffness = 0;
        }
        face->inflow = in.volume;
        flow->residual[cell] += in.volume;
        matrix->excess[cell] += (float)in.stiffness;
        if (matrix->wall[face->axis]) {
            const double wall = in.stiffness < in.conductance ? in.stiffness : in.conductance;
            matrix->wall[face->axis][cell] = (float)(wall > 0 ? wall : 0);
        }
        exchanged += fabs(in.volume);
        const double rounding = fabs(in.stiffness * inside.head[0]);
        noise = rounding > noise ? rounding : noise;
    }
    flow->block_sums[block].exchanged = exchanged;
    return noise;
}

static void add_up(ldd_flow *flow, int block, double face_noise, double boundary_noise) {
    const double *residual = flow->residual, *water = flow->trial.water, *head = flow->trial.head;
    const double noise = 8 * DBL_EPSILON * (face_noise + boundary_noise);
    vec sum = splat(0), sizes = splat(0), squares = splat(0), storage = splat(0), driest = splat(0);
    vec worst = splat(0), worst_volume = splat(1);
    for (walk w = walk_start(&flow->mesh, &flow->matrix, block); walk_goes_on(&w); walk_step(&w)) {
        const vec r = load(residual + w.cell), volume = walk_volume(&w), beyond = vabs(r) - noise;
        const mask worse =
            less(worst * volume, beyond * worst_volume); /* compares quotients without dividing */
        worst = choose(worse, beyond, worst);
        worst_volume = choose(worse, volume, worst_volume);
        sum += r;
        sizes += vabs(r);
        squares += r * r;
        storage += volume * load(water + w.cell);
        driest = vmin(driest, load(head + w.cell));
    }
    ldd_flow_sums *sums = &flow->block_sums[block];
    sums->sum = sum_of_lanes(sum);
    sums->sizes = sum_of_lanes(sizes);
    sums->squares = sum_of_lanes(squares);
    sums->worst = largest_lane(worst / worst_volume);
    sums->storage = sum_of_lanes(storage);
    sums->driest = -largest_lane(-driest);
    sums->noise = 16 * DBL_EPSILON * (fabs(sums->storage) + sums->exchanged + 4 * boundary_noise);
}

static void assemble(ldd_flow *flow, int block) {
    const size_t start = ldd_block_start(&flow->mesh.layout, block);
    const size_t end = start + ldd_block_size(&flow->mesh.layout, block);
    const face_mean mean = mean_of(&flow->mesh);
    const double noise = mean == UPWIND        ? assemble_faces(flow, block, UPWIND)
                         : mean == UNIFORM_CAP ? assemble_faces(flow, block, UNIFORM_CAP)
                                               : assemble_faces(flow, block, CAP_PER_FACE);
    if (flow->linearisation.monotone && mean != UPWIND) {
        drop_wrong_signs(&flow->matrix, start, end);
    }
    for (size_t cell = start; flow->forcing.block_supplied[block] && cell < end; cell += LANES) {
        store(flow->residual + cell,
              load(flow->residual + cell) + flow->step * load(flow->forcing.supply + cell));
    }
    flow->block_sums[block].uptake = flow->forcing.block_rooted[block] ? take_up_water(flow, start, end) : 0;
    add_up(flow, block, noise, cross_boundaries(flow, block));
}

static void weigh_roots(ldd_flow *flow, int block, double *left, double *right) {
    const size_t start = ldd_block_start(&flow->mesh.layout, block);
    const size_t end = start + ldd_block_size(&flow->mesh.layout, block);
    const double scale = flow->step * flow->forcing.demand * flow->compensation * flow->compensation;
    vec total = splat(0);
    for (size_t cell = start; (left || flow->forcing.block_rooted[block]) && cell < end; cell += LANES) {
        const vec share = load(flow->forcing.root_share + cell);
        const root_stress stress =
            root_stress_at(&flow->mesh.model->roots, flow->forcing.h3, load(flow->trial.head + cell));
        total += share * stress.factor;
        if (left) {
            store(left + cell, scale * share * stress.factor);
            store(right + cell, share * positive_part(stress.slope));
        }
    }
    flow->block_sums[block].root_stress = sum_of_lanes(total);
}

static void face_flows(const ldd_flow *flow, int block, int axis, double *flows) {
    const face_inputs in = inputs_of(flow, flow->settled.head, 1);
    const face_mean mean = mean_of(&flow->mesh);
    const int rows = flow->mesh.layout.cells[LDD_ROW_AXIS];
    for (walk w = walk_start(&flow->mesh, &flow->matrix, block); walk_goes_on(&w); walk_step(&w)) {
        const bool along_rows = axis == LDD_ROW_AXIS;
        const sideways s = sideways_of(flow, &w.t, along_rows ? LDD_LANE_AXIS : axis);
        const size_t ahead = !along_rows ? s.ahead : w.row + 1 < rows ? LANES : 0;
        const vec rise = along_rows ? splat(flow->mesh.rise[axis][w.row]) : s.rise;
        store(
            flows + w.cell,
            far_flux(&in, mean, axis, w.cell, side_at(&in, w.cell), side_at(&in, w.cell + ahead), rise).flow);
    }
}

const ldd_assembly_kernels LDD_ISA_NAME(ldd_assembly_kernels) = {assemble, weigh_roots, face_flows};

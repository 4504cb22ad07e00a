/* The kernels that look at each cell by itself. */
#include "flow/kernels.h"

#include "flow/volume.h"
#include "model/least_capacity.h"

LDD_INLINE mask lanes_of_soil(const uint8_t *soil, int wanted) {
    vec soils = splat(0);
    for (int lane = 0; lane < LANES; lane++) {
        soils[lane] = soil[lane];
    }
    return equal(soils, splat(wanted));
}

LDD_INLINE void put(double *to, vec value, bool mixed, mask own) {
    store(to, mixed ? choose(own, value, load(to)) : value);
}

LDD_INLINE void put_float(float *to, vec value, bool mixed, mask own) {
    store_float(to, mixed ? choose(own, value, load_float(to)) : value);
}

LDD_INLINE void store_run(ldd_flow *flow, const ldd_soil_run *run, size_t start, bool mixed,
                          const double *heads, const ldd_curve_values *values) {
    const ldd_curve *curve = &flow->mesh.curves[run->soil];
    const ldd_linearisation *wanted = &flow->linearisation;
    const double theta_r = curve->soil->theta_r, range = curve->soil->theta_s - theta_r;
    const double elastic = curve->soil->specific_storage / curve->soil->theta_s;
    const double stabilisation =
        wanted->stabilisation ? wanted->weight * wanted->stabilisation[run->soil] : 0;
    const double with_theta_slope = wanted->theta_slope, with_kr_slope = wanted->kr_slope;
    double *head = flow->trial.head + start, *water = flow->trial.water + start, *kr = flow->kr + start;
    float *kr_slope = flow->kr_slope + start, *capacity = flow->capacity + start;
    const size_t size = (size_t)run->vectors * LANES;
    for (size_t i = 0; i < size; i += LANES) {
        const vec h = load(heads + i), held = range * load(values->se + i), theta = theta_r + held;
        const vec slope = load(values->se_slope + i) * (1 + elastic * h) + (elastic / range) * theta;
        const mask own = mixed ? lanes_of_soil(flow->mesh.soil + start + i, run->soil) : equal(h, h);
        put(head + i, h, mixed, own);
        put(water + i, held + elastic * h * theta, mixed, own);
        put(kr + i, load(values->kr + i), mixed, own);
        put_float(kr_slope + i, with_kr_slope * load(values->kr_slope + i), mixed, own);
        put_float(capacity + i,
                  with_theta_slope * range * with_least_capacity(curve, h, slope) + stabilisation, mixed,
                  own);
    }
}

/* Below the wilting point the matrix knows nothing of the roots, so a cell that holds no water would leap
 * from there to full uptake and back for ever. */
static void stop_at_wilting(const ldd_flow *flow, int block, int vectors, const double *from, double *moved) {
    const ldd_roots *roots = &flow->mesh.model->roots;
    if (!flow->forcing.block_rooted[block] || roots->stress != LDD_STRESS_FEDDES) {
        return;
    }
    const vec wilting = splat(roots->h4), just_above = wilting * (1 - 1e-12);
    for (size_t i = 0; i < (size_t)vectors * LANES; i += LANES) {
        const vec head = load(moved + i);
        store(moved + i, choose(less(wilting, load(from + i)), head, vmin(head, just_above)));
    }
}

static void update(ldd_flow *flow, int block, const ldd_head_update *how) {
    const ldd_mesh *mesh = &flow->mesh;
    for (size_t r = mesh->first_run[block]; r < mesh->first_run[block + 1]; r++) {
        const ldd_soil_run *run = &mesh->runs[r];
        const ldd_curve *curve = &mesh->curves[run->soil];
        const size_t start = ldd_block_start(&mesh->layout, block) + run->offset;
        _Alignas(64) double moved[LDD_BATCH];
        const double *heads = how->change ? moved : how->from + start;
        if (how->change && how->rule == LDD_CHANGE_AS_SUITS) {
            curve->kernels->advance(curve, run->vectors, how->from + start, how->change + start, how->scale,
                                    flow->linearisation.kr_slope, moved);
            if (flow->linearisation.monotone) {
                stop_at_wilting(flow, block, run->vectors, how->from + start, moved);
            }
        } else if (how->change) {
            for (size_t i = 0; i < (size_t)run->vectors * LANES; i += LANES) {
                store(moved + i, load(how->from + start + i) + how->scale * load(how->change + start + i));
            }
        }
        ldd_curve_values values;
        curve->kernels->evaluate(curve, run->vectors, heads, &values);
        if (run->mixed) {
            store_run(flow, run, start, true, heads, &values);
        } else {
            store_run(flow, run, start, false, heads, &values);
        }
    }
}

/* A cell that a front has just reached has leapt in head, and is better continued in water content. */
static void extrapolate(const ldd_flow *flow, int block, double *change) {
    const size_t start = ldd_block_start(&flow->mesh.layout, block);
    const size_t end = start + ldd_block_size(&flow->mesh.layout, block);
    const ldd_flow_state now = flow->settled, before = flow->earlier;
    const float *capacity = flow->capacity;
    for (size_t cell = start; cell < end; cell += LANES) {
        const vec head = load(now.head + cell), by_head = head - load(before.head + cell);
        const vec by_water =
            (load(now.water + cell) - load(before.water + cell)) / load_float(capacity + cell);
        store(change + cell,
              choose(less(vabs(by_water), vabs(by_head)) & less(head, splat(0)), by_water, by_head));
    }
}

static void measure_change(ldd_flow *flow, int block, double ratio) {
    const double *trial = flow->trial.water, *settled = flow->settled.water, *earlier = flow->earlier.water;
    vec bend = splat(0), change = splat(0);
    for (walk w = walk_start(&flow->mesh, &flow->matrix, block); walk_goes_on(&w); walk_step(&w)) {
        const vec gain = load(trial + w.cell) - load(settled + w.cell);
        const vec foreseen = ratio * (load(settled + w.cell) - load(earlier + w.cell));
        bend += walk_volume(&w) * vabs(gain - foreseen);
        change += walk_volume(&w) * vabs(gain);
    }
    flow->block_sums[block].bend = sum_of_lanes(bend);
    flow->block_sums[block].change = sum_of_lanes(change);
}

static void measure_move(ldd_flow *flow, int block) {
    vec squares = splat(0), largest = splat(0);
    for (walk w = walk_start(&flow->mesh, &flow->matrix, block); walk_goes_on(&w); walk_step(&w)) {
        const vec move = load(flow->trial.head + w.cell) - load(flow->previous_head + w.cell);
        squares += walk_volume(&w) * move * move;
        largest = vmax(largest, vabs(move));
    }
    flow->block_sums[block].move_squares = sum_of_lanes(squares);
    flow->block_sums[block].move_largest = largest_lane(largest);
}

const ldd_cell_kernels LDD_ISA_NAME(ldd_cell_kernels) = {update, extrapolate, measure_change, measure_move};

#include "flow/conductance.h"

#include "flow/sampling.h"

#include <math.h>
#include <stdlib.h>

static const double upwind_cap = 0, arithmetic_cap = 2;

double ldd_face_cap(const ldd_mesh *mesh, int soil, double distance) {
    switch (mesh->model->solver.face_mean) {
    case LDD_MEAN_UPWIND:
        return upwind_cap;
    case LDD_MEAN_ARITHMETIC:
        return arithmetic_cap;
    default:
        return ldd_curve_cap(&mesh->curves[soil], distance);
    }
}

static ldd_status sample_ks(ldd_mesh *mesh, ldd_sampler *samplers, ldd_error *error) {
    const ldd_model *model = mesh->model;
    for (size_t soil = 0; soil < model->soil_count; soil++) {
        LDD_TRY(ldd_sampler_open(&samplers[soil], &model->soils[soil].ks, error));
    }
    for (size_t cell = 0; cell < ldd_grid_cell_count(&model->grid); cell++) {
        int at[3];
        ldd_grid_indices(&model->grid, cell, at);
        LDD_TRY(ldd_sample_cell(&samplers[model->cell_soil[cell]], &model->grid, cell, 0, LDD_POSITIVE,
                                &mesh->ks[ldd_mesh_index(mesh, at)], error));
    }
    return LDD_OK;
}

static ldd_status init_ks(ldd_mesh *mesh, ldd_arena *arena, ldd_error *error) {
    bool varies = false;
    for (size_t soil = 0; soil < mesh->model->soil_count; soil++) {
        varies |= mesh->model->soils[soil].ks.kind != LDD_VALUE_NUMBER;
    }
    if (!varies) {
        return LDD_OK;
    }
    mesh->ks = LDD_TAKE(arena, double, mesh->layout.size);
    if (!mesh->ks) {
        return LDD_FAIL_MEMORY(error);
    }
    ldd_sampler samplers[LDD_MAX_SOILS] = {{0}};
    const ldd_status status = sample_ks(mesh, samplers, error);
    for (size_t soil = 0; soil < mesh->model->soil_count; soil++) {
        ldd_sampler_close(&samplers[soil]);
    }
    return status;
}

/* Two entries of `soils` that differ only in ks or storage share a kr, which can therefore be averaged. */
static bool same_kr(const ldd_soil *a, const ldd_soil *b) {
    return a == b || (a->model == b->model && a->model != LDD_TABLE && a->alpha == b->alpha && a->n == b->n &&
                      a->l == b->l && a->air_entry == b->air_entry && a->lambda == b->lambda &&
                      a->median_head == b->median_head && a->sigma == b->sigma && a->alpha2 == b->alpha2 &&
                      a->n2 == b->n2 && a->w2 == b->w2 && a->a == b->a && a->b == b->b);
}

typedef struct {
    ldd_mesh *mesh;
    int axis;
    const float *caps; /* per soil and face along the axis */
} face_pass;

static void fill_face(const face_pass *pass, size_t cell, const int at[3]) {
    ldd_mesh *mesh = pass->mesh;
    const int axis = pass->axis, i = at[axis], grid_axis = mesh->grid_axis[axis];
    const ldd_axis *along = ldd_mesh_axis(mesh, axis);
    const size_t next = cell + mesh->offset[axis][i + 1] - mesh->offset[axis][i];
    const double volume = mesh->width[0][at[0]] * mesh->width[1][at[1]] * mesh->width[2][at[2]];
    const double width = ldd_axis_width(along, i);
    const double own = ldd_mesh_ks(mesh, cell, grid_axis), other = ldd_mesh_ks(mesh, next, grid_axis);
    mesh->conductance[axis][cell] =
        2 * volume * own * other / (width * (width * other + ldd_axis_width(along, i + 1) * own));
    if (pass->caps && same_kr(&mesh->model->soils[mesh->soil[cell]], &mesh->model->soils[mesh->soil[next]])) {
        mesh->cap[axis][cell] = pass->caps[(size_t)mesh->soil[cell] * (size_t)along->cells + (size_t)i];
    }
}

static void fill_block(void *context, int block) {
    const face_pass *pass = context;
    const ldd_layout *layout = &pass->mesh->layout;
    const ldd_range tiles = ldd_block_tiles(layout, block);
    const int lanes = (int)layout->isa;
    size_t cell = ldd_block_start(layout, block);
    for (int tile = tiles.first; tile < tiles.end; tile++) {
        const int first = tile % layout->panels * lanes;
        int at[3] = {0, 0, tile / layout->panels};
        for (at[1] = 0; at[1] < layout->cells[1]; at[1]++) {
            for (at[0] = first; at[0] < first + lanes; at[0]++, cell++) {
                if (at[0] < layout->cells[0] && at[pass->axis] + 1 < layout->cells[pass->axis]) {
                    fill_face(pass, cell, at);
                }
            }
        }
    }
}

static float *tabulate_caps(const ldd_mesh *mesh, const ldd_axis *along) {
    float *caps = calloc(mesh->model->soil_count * (size_t)along->cells, sizeof *caps);
    for (size_t soil = 0; caps && soil < mesh->model->soil_count; soil++) {
        double known = 0, cap = 0;
        for (int i = 0; i + 1 < along->cells; i++) {
            const double distance = ldd_axis_centre(along, i + 1) - ldd_axis_centre(along, i);
            if (fabs(distance - known) > 1e-9 * distance) {
                known = distance;
                cap = ldd_face_cap(mesh, (int)soil, distance);
            }
            caps[soil * (size_t)along->cells + (size_t)i] = (float)cap;
        }
    }
    return caps;
}

static double typical_anisotropy(const ldd_model *model, int axis) {
    double logarithms = 0;
    for (size_t soil = 0; soil < model->soil_count; soil++) {
        logarithms += log(model->soils[soil].anisotropy[axis]);
    }
    return exp(logarithms / (double)model->soil_count);
}

ldd_status ldd_conductances_init(ldd_mesh *mesh, ldd_team *team, ldd_arena *arena, ldd_error *error) {
    LDD_TRY(init_ks(mesh, arena, error));
    const bool capped = mesh->model->solver.face_mean == LDD_MEAN_CAPPED;
    mesh->uniform_cap = capped ? NAN : ldd_face_cap(mesh, 0, 0);
    for (int axis = 0; axis < mesh->layout.axes; axis++) {
        mesh->geometry.conductivity[axis] = typical_anisotropy(mesh->model, mesh->grid_axis[axis]);
        mesh->conductance[axis] = LDD_TAKE(arena, double, mesh->layout.size);
        mesh->cap[axis] = capped ? LDD_TAKE(arena, float, mesh->layout.size) : NULL;
        float *caps = capped ? tabulate_caps(mesh, ldd_mesh_axis(mesh, axis)) : NULL;
        if (arena->failed || (capped && !caps)) {
            free(caps);
            return LDD_FAIL_MEMORY(error);
        }
        ldd_for_blocks(team, &mesh->layout, fill_block, &(face_pass){mesh, axis, caps});
        free(caps);
    }
    return LDD_OK;
}

#include "flow/flow.h"

#include "base/clock.h"
#include "flow/field_order.h"
#include "flow/initial.h"
#include "flow/kernels.h"

#include <math.h>

static const ldd_linearisation newton = {.theta_slope = true, .kr_slope = true};

static ldd_flow_state take_state(ldd_arena *arena, size_t size) {
    double *head = LDD_TAKE(arena, double, size);
    return (ldd_flow_state){head, LDD_TAKE(arena, double, size)};
}

ldd_status ldd_flow_init(ldd_flow *flow, const ldd_model *model, ldd_team *team, ldd_arena *arena,
                         ldd_error *error) {
    const ldd_isa isa = ldd_isa_detect();
    *flow = (ldd_flow){.team = team,
                       .cell_kernels = LDD_ISA_PICK(ldd_cell_kernels, isa),
                       .assembly_kernels = LDD_ISA_PICK(ldd_assembly_kernels, isa),
                       .compensation = 1};
    LDD_TRY(ldd_mesh_init(&flow->mesh, model, isa, team, arena, error));
    const ldd_layout *layout = &flow->mesh.layout;
    ldd_boundary_faces_init(&flow->faces, &flow->mesh, arena);
    flow->block_sums = LDD_TAKE(arena, ldd_flow_sums, layout->blocks);
    flow->earlier = take_state(arena, layout->size);
    flow->settled = take_state(arena, layout->size);
    flow->trial = take_state(arena, layout->size);
    flow->previous_head = LDD_TAKE(arena, double, layout->size);
    flow->kr = LDD_TAKE(arena, double, layout->size);
    flow->kr_slope = LDD_TAKE(arena, float, layout->size);
    flow->capacity = LDD_TAKE(arena, float, layout->size);
    flow->residual = LDD_TAKE(arena, double, layout->size);
    ldd_matrix_init(&flow->matrix, layout, arena);
    LDD_TRY(ldd_forcing_init(&flow->forcing, &flow->mesh, &flow->faces, arena, error));
    LDD_TRY(ldd_initial_heads(&flow->mesh, flow->residual, error));
    ldd_mesh_import(&flow->mesh, team, flow->residual, flow->previous_head);
    ldd_flow_settle_at(flow, flow->previous_head);
    ldd_flow_settle_at(flow, flow->previous_head);
    return LDD_OK;
}

void ldd_flow_close(ldd_flow *flow) {
    ldd_forcing_close(&flow->forcing);
}

typedef struct {
    ldd_flow *flow;
    ldd_head_update update;
    double *vectors[2];
} pass;

static void for_blocks(pass *p, ldd_item *item, double *seconds) {
    const double start = ldd_seconds();
    ldd_for_blocks(p->flow->team, &p->flow->mesh.layout, item, p);
    *seconds += ldd_seconds() - start;
}

static void update_block(void *context, int block) {
    const pass *p = context;
    p->flow->cell_kernels->update(p->flow, block, &p->update);
}

static void update(ldd_flow *flow, ldd_head_update how) {
    for_blocks(&(pass){.flow = flow, .update = how}, update_block, &flow->curve_seconds);
}

void ldd_flow_rewind(ldd_flow *flow) {
    flow->linearisation = newton;
    ldd_flow_start_at(flow, flow->settled.head);
}

void ldd_flow_start_at(ldd_flow *flow, const double *heads) {
    update(flow, (ldd_head_update){.from = heads});
}

static void predict_block(void *context, int block) {
    const pass *p = context;
    p->flow->cell_kernels->extrapolate(p->flow, block, p->vectors[0]);
    update_block(context, block);
}

void ldd_flow_predict(ldd_flow *flow, double ratio, double *scratch) {
    pass p = {flow, {flow->settled.head, scratch, ratio, LDD_CHANGE_AS_SUITS}, {scratch}};
    for_blocks(&p, predict_block, &flow->curve_seconds);
}

void ldd_flow_take_back(ldd_flow *flow) {
    double *other = flow->previous_head;
    flow->previous_head = flow->trial.head;
    flow->trial.head = other;
}

void ldd_flow_move(ldd_flow *flow, const double *change, double scale, ldd_change_rule rule) {
    ldd_flow_take_back(flow); /* the same exchange of arrays */
    update(flow, (ldd_head_update){flow->previous_head, change, scale, rule});
}

static void weigh_roots_block(void *context, int block) {
    const pass *p = context;
    p->flow->assembly_kernels->weigh_roots(p->flow, block, p->vectors[0], p->vectors[1]);
}

static bool roots_compensate(const ldd_flow *flow) {
    const ldd_roots *roots = &flow->mesh.model->roots;
    return roots->present && roots->critical_stress < 1 && flow->forcing.demand > 0;
}

static void compensate_roots(ldd_flow *flow) {
    for_blocks(&(pass){.flow = flow}, weigh_roots_block, &flow->assembly_seconds);
    double stress = 0;
    for (int block = 0; block < flow->mesh.layout.blocks; block++) {
        stress += flow->block_sums[block].root_stress;
    }
    flow->compensation = 1 / fmax(stress, fmax(flow->mesh.model->roots.critical_stress, 1e-12));
}

bool ldd_flow_root_coupling(ldd_flow *flow, double *left, double *right) {
    if (!roots_compensate(flow) || !flow->linearisation.kr_slope || flow->compensation < 1 + 1e-9 ||
        flow->compensation >= 1 / flow->mesh.model->roots.critical_stress) {
        return false;
    }
    for_blocks(&(pass){.flow = flow, .vectors = {left, right}}, weigh_roots_block, &flow->assembly_seconds);
    return true;
}

static void assemble_block(void *context, int block) {
    const pass *p = context;
    p->flow->assembly_kernels->assemble(p->flow, block);
}

void ldd_flow_assemble(ldd_flow *flow) {
    flow->compensation = 1;
    if (roots_compensate(flow)) {
        compensate_roots(flow);
    }
    for_blocks(&(pass){.flow = flow}, assemble_block, &flow->assembly_seconds);
    ldd_flow_sums all = {0};
    for (int block = 0; block < flow->mesh.layout.blocks; block++) {
        const ldd_flow_sums *part = &flow->block_sums[block];
        all.sum += part->sum;
        all.sizes += part->sizes;
        all.squares += part->squares;
        all.noise += part->noise;
        all.storage += part->storage;
        all.uptake += part->uptake;
        all.exchanged += part->exchanged;
        all.worst = part->worst > all.worst ? part->worst : all.worst;
        all.driest = part->driest < all.driest ? part->driest : all.driest;
    }
    flow->sums = all;
}

static void measure_block(void *context, int block) {
    const pass *p = context;
    p->flow->cell_kernels->measure_change(p->flow, block, p->update.scale);
}

void ldd_flow_measure_change(ldd_flow *flow, double ratio) {
    for_blocks(&(pass){.flow = flow, .update.scale = ratio}, measure_block, &flow->assembly_seconds);
    flow->sums.bend = flow->sums.change = 0;
    for (int block = 0; block < flow->mesh.layout.blocks; block++) {
        flow->sums.bend += flow->block_sums[block].bend;
        flow->sums.change += flow->block_sums[block].change;
    }
    flow->sums.flow_bend = fabs(flow->sums.uptake - flow->step * flow->settled_uptake);
    for (size_t f = 0; f < flow->faces.count; f++) {
        const ldd_face *face = &flow->faces.faces[f];
        flow->sums.flow_bend +=
            face->type == LDD_BOUNDARY_FLUX ? 0 : fabs(face->inflow - flow->step * face->settled_rate);
    }
}

static void measure_move_block(void *context, int block) {
    const pass *p = context;
    p->flow->cell_kernels->measure_move(p->flow, block);
}

void ldd_flow_measure_move(ldd_flow *flow, double *l2, double *largest) {
    for_blocks(&(pass){.flow = flow}, measure_move_block, &flow->curve_seconds);
    double squares = 0, most = 0;
    for (int block = 0; block < flow->mesh.layout.blocks; block++) {
        squares += flow->block_sums[block].move_squares;
        most = fmax(most, flow->block_sums[block].move_largest);
    }
    *l2 = sqrt(squares * flow->mesh.unit_volume);
    *largest = isnan(squares) ? NAN : most;
}

static void rotate_states(ldd_flow *flow) {
    const ldd_flow_state unused = flow->earlier;
    flow->earlier = flow->settled;
    flow->settled = flow->trial;
    flow->trial = unused;
}

void ldd_flow_settle_at(ldd_flow *flow, const double *heads) {
    flow->linearisation = newton;
    ldd_flow_start_at(flow, heads);
    rotate_states(flow);
}

ldd_status ldd_flow_assemble_at_rest(ldd_flow *flow, ldd_error *error) {
    flow->step = 1;
    LDD_TRY(ldd_forcing_set_step(&flow->forcing, 0, 0, error));
    ldd_flow_rewind(flow);
    ldd_flow_assemble(flow);
    for (size_t f = 0; f < flow->faces.count; f++) {
        flow->faces.faces[f].settled_rate = flow->faces.faces[f].inflow;
    }
    flow->settled_uptake = flow->sums.uptake;
    return LDD_OK;
}

void ldd_flow_accept(ldd_flow *flow) {
    for (size_t f = 0; f < flow->faces.count; f++) {
        ldd_face *face = &flow->faces.faces[f];
        face->settled_pond = face->pond;
        face->settled_rate = face->inflow / flow->step;
    }
    flow->settled_uptake = flow->sums.uptake / flow->step;
    const ldd_linearisation *used = &flow->linearisation;
    if (used->theta_slope && used->kr_slope && !used->stabilisation) {
        flow->linearisation = newton;
        rotate_states(flow);
    } else {
        ldd_flow_settle_at(flow, flow->trial.head);
    }
}

#include "flow/field_order.h"

typedef struct {
    const ldd_mesh *mesh;
    ldd_team *team;
    ldd_row_item *item;
    void *context;
} row_loop;

/* Rows are taken up z first: as a rule those are neighbours in the layout. */
static void visit_row(void *context, int number) {
    const row_loop *loop = context;
    const ldd_mesh *mesh = loop->mesh;
    const ldd_grid *grid = &mesh->model->grid;
    const int at[3] = {0, number / grid->axes[LDD_Z].cells, number % grid->axes[LDD_Z].cells};
    loop->item(loop->context, &(ldd_field_row){.y = at[LDD_Y],
                                               .z = at[LDD_Z],
                                               .cells = grid->axes[LDD_X].cells,
                                               .first = ldd_grid_cell(grid, at),
                                               .start = ldd_mesh_index(mesh, at),
                                               .offset = mesh->offset[mesh->layout_axis[LDD_X]]});
}

static void visit_rows(void *context) {
    const row_loop *loop = context;
    const ldd_axis *axes = loop->mesh->model->grid.axes;
    ldd_team_for(loop->team, axes[LDD_Y].cells * axes[LDD_Z].cells, loop->mesh->layout.size, visit_row,
                 context);
}

void ldd_mesh_for_rows(const ldd_mesh *mesh, ldd_team *team, ldd_row_item *item, void *context) {
    ldd_team_run(team, visit_rows, &(row_loop){mesh, team, item, context});
}

typedef struct {
    const double *from;
    double *to;
} copying;

static void import_row(void *context, const ldd_field_row *row) {
    const copying *copy = context;
    for (int i = 0; i < row->cells; i++) {
        copy->to[row->start + row->offset[i]] = copy->from[row->first + (size_t)i];
    }
}

static void export_row(void *context, const ldd_field_row *row) {
    const copying *copy = context;
    for (int i = 0; i < row->cells; i++) {
        copy->to[row->first + (size_t)i] = copy->from[row->start + row->offset[i]];
    }
}

void ldd_mesh_import(const ldd_mesh *mesh, ldd_team *team, const double *field, double *stored) {
    ldd_mesh_for_rows(mesh, team, import_row, &(copying){field, stored});
}

void ldd_mesh_export(const ldd_mesh *mesh, ldd_team *team, const double *stored, double *field) {
    ldd_mesh_for_rows(mesh, team, export_row, &(copying){stored, field});
}

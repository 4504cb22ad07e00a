#include "linalg/rescue.h"

#include "linalg/vector.h"

#include <math.h>

static const double largest_band = 128e6; /* bytes */

void ldd_rescue_init(ldd_rescue *rescue, const ldd_matrix *matrix, ldd_arena *arena) {
    *rescue = (ldd_rescue){.matrix = matrix, .band = ldd_band_plan(matrix)};
    if (ldd_band_bytes(&rescue->band) <= largest_band) {
        ldd_band_allocate(&rescue->band, arena);
    }
    rescue->pivot = LDD_TAKE(arena, float, matrix->layout.size);
}

double ldd_rescue_cost(const ldd_rescue *rescue) {
    const double flops_per_cell_and_cycle = 200; /* what a band factorisation gets done in that time */
    return rescue->band.entries
               ? ldd_band_flops(&rescue->band) / (flops_per_cell_and_cycle * rescue->band.size)
               : 0;
}

/* The distances in memory to a cell's neighbours along each axis; 0 where it has none. Those before it always
 * come earlier in memory, so that is the order of elimination. */
typedef struct {
    size_t before[3], after[3];
} neighbours;

typedef void cell_step(const ldd_rescue *rescue, size_t cell, const neighbours *n, double *x);

static inline void visit_cells(const ldd_rescue *rescue, bool backwards, cell_step *step, double *x) {
    const ldd_layout *layout = &rescue->matrix->layout;
    const int lanes = (int)layout->isa, rows = layout->cells[LDD_ROW_AXIS];
    const size_t plane_size = layout->tile_size * (size_t)layout->panels,
                 to_next_tile = layout->tile_size - (size_t)lanes + 1;
    for (int t = 0; t < layout->tiles; t++) {
        const int tile = backwards ? layout->tiles - 1 - t : t;
        const int panel = tile % layout->panels, plane = tile / layout->panels;
        neighbours n;
        n.before[LDD_PLANE_AXIS] = plane > 0 ? plane_size : 0;
        n.after[LDD_PLANE_AXIS] = plane + 1 < layout->cells[LDD_PLANE_AXIS] ? plane_size : 0;
        for (int r = 0; r < rows; r++) {
            const int row = backwards ? rows - 1 - r : r;
            n.before[LDD_ROW_AXIS] = row > 0 ? (size_t)lanes : 0;
            n.after[LDD_ROW_AXIS] = row + 1 < rows ? (size_t)lanes : 0;
            for (int l = 0; l < lanes; l++) {
                const int lane = backwards ? lanes - 1 - l : l;
                n.before[LDD_LANE_AXIS] = lane > 0 ? 1 : panel > 0 ? to_next_tile : 0;
                n.after[LDD_LANE_AXIS] = lane + 1 < lanes ? 1 : panel + 1 < layout->panels ? to_next_tile : 0;
                step(rescue, (size_t)tile * layout->tile_size + (size_t)(row * lanes + lane), &n, x);
            }
        }
    }
}

static inline void factor_cell(const ldd_rescue *rescue, size_t cell, const neighbours *n, double *unused) {
    (void)unused;
    const ldd_matrix *a = rescue->matrix;
    double pivot = a->excess[cell];
    for (int axis = 0; axis < a->layout.axes; axis++) {
        const size_t before = cell - n->before[axis];
        pivot += a->forward[axis][cell];
        if (before != cell) {
            pivot += a->backward[axis][before] *
                     fmax(1 - (double)a->forward[axis][before] * rescue->pivot[before], 1e-6);
        }
    }
    rescue->pivot[cell] = fabs(pivot) > 1e-36 ? (float)(1 / pivot) : 0;
}

static inline void forward_cell(const ldd_rescue *rescue, size_t cell, const neighbours *n, double *x) {
    double sum = x[cell];
    for (int axis = rescue->matrix->layout.axes - 1; axis >= 0; axis--) {
        const size_t before = cell - n->before[axis];
        sum += before != cell ? rescue->matrix->forward[axis][before] * x[before] : 0;
    }
    x[cell] = sum * rescue->pivot[cell];
}

static inline void backward_cell(const ldd_rescue *rescue, size_t cell, const neighbours *n, double *x) {
    double sum = 0;
    for (int axis = rescue->matrix->layout.axes - 1; axis >= 0; axis--) {
        sum += rescue->matrix->backward[axis][cell] * x[cell + n->after[axis]];
    }
    x[cell] += sum * rescue->pivot[cell];
}

void ldd_rescue_set_up(ldd_rescue *rescue) {
    if (rescue->band.entries) {
        ldd_band_fill(&rescue->band);
    }
    rescue->direct = rescue->band.entries && ldd_band_factor(&rescue->band);
    if (!rescue->direct) {
        visit_cells(rescue, false, factor_cell, NULL);
    }
}

static void smooth(const ldd_rescue *rescue, ldd_team *team, const double *b, double *x, double *spare) {
    ldd_matrix_residual(rescue->matrix, team, b, x, spare);
    visit_cells(rescue, false, forward_cell, spare);
    visit_cells(rescue, true, backward_cell, spare);
    ldd_add_scaled(rescue->matrix->layout.size, 1, spare, x);
}

void ldd_rescue_correct(const ldd_rescue *rescue, const ldd_multigrid *multigrid, ldd_team *team,
                        const double *b, double *x, double *spare) {
    if (rescue->direct) {
        ldd_band_solve(&rescue->band, b, x);
        return;
    }
    ldd_multigrid_correct(multigrid, team, b, x);
    for (int i = 0; i < 2; i++) {
        smooth(rescue, team, b, x, spare);
    }
}

#include "linalg/matrix.h"

#include "linalg/column.h"
#include "linalg/stencil.h"

void ldd_matrix_init(ldd_matrix *matrix, const ldd_layout *layout, ldd_arena *arena) {
    *matrix = (ldd_matrix){.layout = *layout, .open_axis = -1};
    matrix->kernels = LDD_ISA_PICK(ldd_stencil_kernels, layout->isa);
    matrix->zeros = LDD_TAKE(arena, double, layout->tile_size);
    matrix->excess = LDD_TAKE(arena, float, layout->size);
    matrix->pivot = LDD_TAKE(arena, float, layout->size);
    for (int axis = 0; axis < layout->axes; axis++) {
        matrix->forward[axis] = LDD_TAKE(arena, float, layout->size);
        matrix->backward[axis] = LDD_TAKE(arena, float, layout->size);
        if (axis != LDD_ROW_AXIS) {
            matrix->wall[axis] = LDD_TAKE(arena, float, layout->size);
        }
    }
}

typedef struct {
    const ldd_matrix *matrix;
    const double *b, *x;
    double *result;
} operands;

static void multiply_block(void *context, int block) {
    const operands *with = context;
    with->matrix->kernels->multiply(with->matrix, block, with->x, with->result);
}

void ldd_matrix_multiply(const ldd_matrix *matrix, ldd_team *team, const double *x, double *y) {
    ldd_for_blocks(team, &matrix->layout, multiply_block, &(operands){matrix, NULL, x, y});
}

static void residual_block(void *context, int block) {
    const operands *with = context;
    with->matrix->kernels->residual(with->matrix, ldd_block_tiles(&with->matrix->layout, block), with->b,
                                    with->x, with->result);
}

void ldd_matrix_residual(const ldd_matrix *matrix, ldd_team *team, const double *b, const double *x,
                         double *r) {
    ldd_for_blocks(team, &matrix->layout, residual_block, &(operands){matrix, b, x, r});
}

static void factor_block(void *context, int block) {
    const ldd_matrix *matrix = context;
    matrix->kernels->factor(matrix, block, NULL);
}

void ldd_matrix_factor(ldd_matrix *matrix, ldd_team *team) {
    if (matrix->layout.axes > 1) {
        ldd_for_blocks(team, &matrix->layout, factor_block, matrix);
    }
}

static void solve_block(void *context, int block) {
    const operands *with = context;
    with->matrix->kernels->solve_lines(with->matrix, block, with->b, with->result);
}

void ldd_matrix_solve_lines(const ldd_matrix *matrix, ldd_team *team, const double *b, double *x,
                            double *scratch) {
    if (matrix->layout.axes == 1) {
        ldd_column_solve(matrix, b, x, scratch);
    } else {
        ldd_for_blocks(team, &matrix->layout, solve_block, &(operands){matrix, b, NULL, x});
    }
}

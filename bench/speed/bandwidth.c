/* The matrix-vector product against a triad loop, on arrays far larger than the caches. */
#include "base/clock.h"
#include "bench.h"
#include "files.h"
#include "linalg/matrix.h"
#include "table.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>

enum {
    PRODUCT_BYTES = 7 * sizeof(float) + 2 * sizeof(double),
    TRIAD_BYTES = 3 * sizeof(double),
    TRIAD_LENGTH = 2, /* elements per cell, so that both loops cover about as much memory */
    PASSES = 5        /* of each loop, per repeat */
};

typedef struct {
    ldd_team team;
    ldd_matrix matrix;
    double *x, *y;
    double *a, *b, *c;
    int passes;
    double product_seconds, triad_seconds;
} contest;

/* Writes every page, on the thread that will use it. Pages never written would all be one page of zeros. */
static void fill_block(void *context, int block) {
    contest *with = context;
    ldd_matrix *matrix = &with->matrix;
    const size_t start = ldd_block_start(&matrix->layout, block);
    const size_t end = start + ldd_block_size(&matrix->layout, block);
    for (size_t cell = start; cell < end; cell++) {
        int at[3];
        ldd_layout_position(&matrix->layout, cell, at);
        for (int axis = 0; axis < 3; axis++) {
            const bool coupled = at[axis] + 1 < matrix->layout.cells[axis];
            matrix->forward[axis][cell] = matrix->backward[axis][cell] = coupled ? 1 : 0;
        }
        matrix->excess[cell] = 1;
        with->x[cell] = with->y[cell] = at[LDD_ROW_AXIS];
    }
    for (size_t i = TRIAD_LENGTH * start; i < TRIAD_LENGTH * end; i++) {
        with->a[i] = with->b[i] = with->c[i] = 1;
    }
}

/* The triad gets vectors as wide as the product's. */
#if defined(__x86_64__)
__attribute__((target_clones("default", "avx2", "avx512f")))
#endif
static void
triad(double *a, const double *b, const double *c, size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        a[i] = b[i] + 3 * c[i];
    }
}

static void triad_block(void *context, int block) {
    const contest *with = context;
    const size_t start = TRIAD_LENGTH * ldd_block_start(&with->matrix.layout, block);
    triad(with->a + start, with->b + start, with->c + start,
          TRIAD_LENGTH * ldd_block_size(&with->matrix.layout, block));
}

static void compete(void *context) {
    contest *with = context;
    ldd_for_blocks(&with->team, &with->matrix.layout, fill_block, with);
    with->product_seconds = with->triad_seconds = INFINITY;
    for (int pass = 0; pass < with->passes; pass++) {
        const double start = ldd_seconds();
        ldd_matrix_multiply(&with->matrix, &with->team, with->x, with->y);
        const double between = ldd_seconds();
        ldd_for_blocks(&with->team, &with->matrix.layout, triad_block, with);
        with->triad_seconds = fmin(with->triad_seconds, ldd_seconds() - between);
        with->product_seconds = fmin(with->product_seconds, between - start);
    }
}

static void print_row(const ldd_layout *layout, int threads, int passes) {
    omp_set_num_threads(threads);
    const size_t length = TRIAD_LENGTH * layout->size;
    ldd_arena arena = {0};
    contest with = {.team = ldd_team_make(threads),
                    .x = LDD_TAKE(&arena, double, layout->size),
                    .y = LDD_TAKE(&arena, double, layout->size),
                    .a = LDD_TAKE(&arena, double, length),
                    .b = LDD_TAKE(&arena, double, length),
                    .c = LDD_TAKE(&arena, double, length),
                    .passes = passes};
    ldd_matrix_init(&with.matrix, layout, &arena);
    if (arena.failed) {
        die("out of memory");
    }
    ldd_team_run(&with.team, compete, &with);
    ldd_arena_release(&arena);

    const double cells = (double)layout->size;
    const double product_rate = cells * PRODUCT_BYTES / with.product_seconds;
    const double triad_rate = cells * TRIAD_LENGTH * TRIAD_BYTES / with.triad_seconds;
    printf("| %d |", with.team.threads);
    cell_count(cells);
    cell_figure(1e9 * with.product_seconds / cells);
    cell_figure(product_rate / 1e9);
    cell_figure(triad_rate / 1e9);
    cell_percent(product_rate, triad_rate);
    row_end();
}

void report_bandwidth(const bench *b) {
    const int cells[3] = {
        [LDD_LANE_AXIS] = 400, [LDD_ROW_AXIS] = 128, [LDD_PLANE_AXIS] = b->quick ? 24 : 200};
    const ldd_layout layout = ldd_layout_make(cells, 3, ldd_isa_detect());
    printf("\nThe matrix-vector product against the triad a = b + 3 c. For both, each array that is read or\n"
           "written counts once, and the read that precedes a write does not: %d bytes per cell, and %d per\n"
           "element.\n",
           PRODUCT_BYTES, TRIAD_BYTES);
    table_start("threads | cells | product, ns per cell | product, GB/s | triad, GB/s | product over triad");
    print_row(&layout, 1, PASSES * b->repeats);
    if (b->cores > 1) {
        print_row(&layout, b->cores, PASSES * b->repeats);
    }
}

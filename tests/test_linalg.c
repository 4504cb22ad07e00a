/* The stencil matrix and its solvers, against dense matrices and LAPACK. */
#include "linalg/column.h"
#include "linalg/condition.h"
#include "linalg/gmres.h"
#include "linalg/rescue.h"
#include "linalg/slice.h"
#include "linalg/vector.h"
#include "support/isas.h"
#include "support/matrices.h"
#include "support/suite.h"

#include <math.h>
#include <omp.h>
#include <string.h>

/* Cells along the lanes, rows and planes. They fill their vectors or not, and the last ones take two blocks.
 */
static const int shapes[][3] = {{1, 1, 1},  {2, 1, 1},  {37, 1, 1}, {2, 2, 1}, {1, 6, 1},
                                {16, 5, 1}, {19, 7, 1}, {2, 2, 2},  {1, 3, 5}, {9, 4, 5},
                                {8, 1, 3},  {9, 70, 1}, {3, 9, 17}};
enum { SHAPES = sizeof shapes / sizeof *shapes };

#define ASSERT_MATCHES(layout, stored, dense, tolerance)                                                     \
    do {                                                                                                     \
        const double off = difference_from(layout, stored, dense);                                           \
        ck_assert_msg(off <= (tolerance), "off by %g on %d x %d x %d", off, (layout)->cells[0],              \
                      (layout)->cells[1], (layout)->cells[2]);                                               \
    } while (0)

typedef struct {
    ldd_matrix *matrix;
    const ldd_layout *layout;
    int size;
    double *b, *x, *spare;
    double *dense, *solution; /* after `with_solution` */
} problem;

/* x starts with numbers that a solver has to replace. */
static problem problem_of(ldd_matrix *matrix) {
    const ldd_layout *layout = &matrix->layout;
    return (problem){.matrix = matrix,
                     .layout = layout,
                     .size = cell_count(layout),
                     .b = rough_vector(layout, 0),
                     .x = rough_vector(layout, 1),
                     .spare = rough_vector(layout, 2)};
}

static problem with_solution(problem p) {
    p.dense = dense_matrix(p.matrix);
    p.solution = dense_solution(p.size, p.dense, dense_vector(p.layout, p.b));
    return p;
}

static problem rough_problem(const int cells[3], int isa) {
    return with_solution(problem_of(rough_matrix(cells, isa_use(isa))));
}

static double norm_of(const problem *p, const double *vector) {
    return sqrt(ldd_dot(p->layout->size, vector, vector));
}

static double residual_norm(const problem *p) {
    ldd_matrix_residual(p->matrix, NULL, p->b, p->x, p->spare);
    return norm_of(p, p->spare);
}

/* ---- Products and direct solves ---- */

START_TEST(products_and_residuals_match_the_dense_matrix) {
    for (int shape = 0; shape < SHAPES; shape++) {
        const problem p = problem_of(rough_matrix(shapes[shape], isa_use(_i)));
        double *expected = dense_product(p.size, dense_matrix(p.matrix), dense_vector(p.layout, p.x));
        ldd_matrix_multiply(p.matrix, NULL, p.x, p.spare);
        ASSERT_MATCHES(p.layout, p.spare, expected, 1e-14);
        const double *b = dense_vector(p.layout, p.b);
        for (int i = 0; i < p.size; i++) {
            expected[i] = b[i] - expected[i];
        }
        ldd_matrix_residual(p.matrix, NULL, p.b, p.x, p.spare);
        ASSERT_MATCHES(p.layout, p.spare, expected, 1e-14);
    }
}
END_TEST

START_TEST(columns_of_any_length_are_solved) {
    for (int length = 1; length <= 19; length++) {
        const problem p = rough_problem((int[3]){length, 1, 1}, _i);
        p.x[p.layout->size - 1] = 1;
        ldd_column_solve(p.matrix, p.b, p.x, p.spare);
        ASSERT_MATCHES(p.layout, p.x, p.solution, 1e-13);
    }
}
END_TEST

/* All that enters a closed column must go into its one cell with storage, however little that has. */
START_TEST(a_nearly_singular_column_loses_no_digits) {
    const problem p = problem_of(rough_matrix((int[3]){1500, 1, 1}, isa_use(_i)));
    double entering = 0;
    for (int cell = 0; cell < p.size; cell++) {
        p.matrix->excess[cell] = cell == 200 ? 0x1p-80F : 0;
        entering += p.b[cell] = fabs(p.b[cell]);
    }
    ldd_column_solve(p.matrix, p.b, p.x, p.spare);
    ck_assert_double_eq_tol(0x1p-80 * p.x[200] / entering, 1, 1e-12);
}
END_TEST

/* The pivots have single precision. */
START_TEST(lines_are_solved_with_the_whole_diagonal) {
    for (int shape = 0; shape < SHAPES; shape++) {
        const problem p = problem_of(rough_matrix(shapes[shape], isa_use(_i)));
        double *lines = dense_matrix(p.matrix);
        for (int i = 0; p.layout->axes > 1 && i < p.size * p.size; i++) {
            int row[3], column[3];
            dense_position(p.layout, i % p.size, row);
            dense_position(p.layout, i / p.size, column);
            lines[i] *= row[0] == column[0] && row[2] == column[2];
        }
        ldd_matrix_factor(p.matrix, NULL);
        ldd_matrix_solve_lines(p.matrix, NULL, p.b, p.x, p.spare);
        ASSERT_MATCHES(p.layout, p.x, dense_solution(p.size, lines, dense_vector(p.layout, p.b)), 1e-6);
    }
}
END_TEST

START_TEST(the_band_is_narrow_and_solves_directly) {
    for (int shape = 0; shape < SHAPES; shape++) {
        const problem p = rough_problem(shapes[shape], _i);
        const int *cells = shapes[shape];
        ldd_band band = ldd_band_plan(p.matrix);
        ck_assert_int_eq(band.width, p.size / (int)fmax(cells[0], fmax(cells[1], cells[2])));
        ldd_band_allocate(&band, matrices_arena());
        for (int time = 0; time < 2; time++) {
            ldd_band_fill(&band);
            ck_assert(ldd_band_factor(&band));
        }
        ldd_band_solve(&band, p.b, p.x);
        ASSERT_MATCHES(p.layout, p.x, p.solution, 1e-12);
    }
}
END_TEST

static void assert_condition(const ldd_matrix *matrix) {
    double condition = 0;
    ck_assert_int_eq(ldd_matrix_condition(matrix, &condition, NULL), LDD_OK);
    ck_assert_double_eq_tol(condition / dense_condition(cell_count(&matrix->layout), dense_matrix(matrix)), 1,
                            1e-6);
}

START_TEST(condition_numbers_match_the_singular_values) {
    for (int shape = 0; shape < SHAPES - 2; shape++) {
        assert_condition(rough_matrix(shapes[shape], isa_use(_i)));
    }
    assert_condition(poisson_matrix((int[3]){2, 2, 2}, isa_use(_i)));
    assert_condition(poisson_matrix((int[3]){16, 5, 1}, isa_use(_i)));
    assert_condition(poisson_matrix((int[3]){6, 6, 6}, isa_use(_i)));
    ldd_matrix *closed = poisson_matrix((int[3]){5, 1, 1}, isa_use(_i));
    closed->excess[0] = closed->excess[4] = 0;
    double condition = 0;
    ck_assert_int_eq(ldd_matrix_condition(closed, &condition, NULL), LDD_OK);
    ck_assert(isinf(condition));
}
END_TEST

/* ---- GMRES and its preconditioners ---- */

typedef struct {
    const ldd_matrix *matrix;
    const ldd_multigrid *multigrid;
    ldd_rescue rescue;
    ldd_team *team;
    int calls;
} helpers;

static void by_nothing(void *context, const ldd_precondition_request *request) {
    const helpers *with = context;
    memcpy(request->z, request->v, with->matrix->layout.size * sizeof(double));
}

static void by_lines(void *context, const ldd_precondition_request *request) {
    const helpers *with = context;
    ldd_matrix_solve_lines(with->matrix, with->team, request->v, request->z, request->spare);
}

static void by_turns(void *context, const ldd_precondition_request *request) {
    helpers *with = context;
    (with->calls++ % 3 ? by_lines : by_nothing)(context, request);
}

static void by_multigrid(void *context, const ldd_precondition_request *request) {
    const helpers *with = context;
    ldd_multigrid_cycle(with->multigrid, with->matrix, with->team, request->v, request->z, request->spare);
}

static void by_rescue(void *context, const ldd_precondition_request *request) {
    const helpers *with = context;
    ldd_rescue_correct(&with->rescue, with->multigrid, with->team, request->v, request->z, request->spare);
}

/* A solve to 1e-10 of the right side, with the helpers set up. */
static ldd_gmres_task task_for(const problem *p, ldd_precondition *precondition) {
    helpers *with = LDD_TAKE(matrices_arena(), helpers, 1);
    *with =
        (helpers){.matrix = p->matrix, .multigrid = p->layout->axes > 1 ? multigrid_for(p->matrix) : NULL};
    const double norm = norm_of(p, p->b);
    return (ldd_gmres_task){.matrix = p->matrix,
                            .precondition = precondition,
                            .context = with,
                            .b = p->b,
                            .b_norm = norm,
                            .tolerance = 1e-10 * norm,
                            .max_iterations = 5000};
}

static ldd_gmres_result solve(const problem *p, const ldd_gmres_task *task, int restart) {
    ldd_gmres gmres;
    ldd_gmres_init(&gmres, p->layout->size, p->layout->blocks, restart, matrices_arena());
    return ldd_gmres_solve(&gmres, task, p->x);
}

/* Returns the number of iterations. */
static int solve_fully(const problem *p, const ldd_gmres_task *task, int restart) {
    const ldd_gmres_result result = solve(p, task, restart);
    ck_assert_double_le(result.residual, task->tolerance);
    ck_assert_double_le(residual_norm(p), 1.1 * task->tolerance);
    return result.iterations;
}

START_TEST(gmres_finds_the_dense_solution) {
    ldd_precondition *const preconditioners[] = {by_nothing, by_lines, by_turns, by_multigrid};
    static const int restarts[] = {2, 7, 60};
    for (int shape = 0; shape < SHAPES; shape++) {
        const problem p = rough_problem(shapes[shape], _i);
        for (int which = 0; which < (p.layout->axes > 1 ? 4 : 3); which++) {
            for (int restart = 0; restart < 3; restart++) {
                const ldd_gmres_task task = task_for(&p, preconditioners[which]);
                solve_fully(&p, &task, restarts[restart]);
                ASSERT_MATCHES(p.layout, p.x, p.solution, 1e-8);
            }
        }
    }
}
END_TEST

START_TEST(gmres_can_add_to_its_vector) {
    for (int restart = 1; restart <= 64; restart *= 4) {
        const problem p = rough_problem((int[3]){19, 7, 1}, _i);
        ldd_add_scaled((size_t)p.size, 1, dense_vector(p.layout, p.x), p.solution);
        ldd_gmres_task task = task_for(&p, by_multigrid);
        task.add = true;
        solve(&p, &task, restart);
        ASSERT_MATCHES(p.layout, p.x, p.solution, 1e-8);
    }
}
END_TEST

START_TEST(gmres_cut_short_reports_its_true_residual) {
    const problem p = problem_of(rough_matrix((int[3]){9, 4, 5}, isa_use(_i)));
    ldd_gmres_task task = task_for(&p, by_lines);
    double before = task.b_norm;
    for (task.max_iterations = 1; task.max_iterations <= 13; task.max_iterations++) {
        const ldd_gmres_result result = solve(&p, &task, 4);
        ck_assert_int_eq(result.iterations, task.max_iterations);
        ck_assert_double_eq_tol(result.residual / residual_norm(&p), 1, 1e-9);
        ck_assert_double_lt(result.residual, before);
        before = result.residual;
    }
}
END_TEST

START_TEST(gmres_has_nothing_to_do_for_a_zero_right_side) {
    problem p = problem_of(rough_matrix((int[3]){9, 70, 1}, isa_use(_i)));
    p.b = zeros(p.layout->size);
    const double *start = dense_vector(p.layout, p.x);
    ldd_gmres_task task = task_for(&p, by_lines);
    task.add = true;
    ck_assert_int_eq(solve(&p, &task, 5).iterations, 0);
    ASSERT_MATCHES(p.layout, p.x, start, 0);
    task.add = false;
    ck_assert_int_eq(solve_fully(&p, &task, 5), 0);
    ck_assert_double_eq(norm_of(&p, p.x), 0);
}
END_TEST

START_TEST(gmres_stops_at_a_breakdown) {
    const problem p = problem_of(rough_matrix((int[3]){19, 7, 1}, isa_use(_i)));
    const ldd_gmres_task task = task_for(&p, by_nothing);
    p.matrix->excess[1] = NAN;
    const ldd_gmres_result result = solve(&p, &task, 5);
    ck_assert(!isfinite(result.residual) && result.iterations == 1);
}
END_TEST

static int poisson_iterations(int width, int axes, int isa) {
    const int cells[3] = {width, axes == 3 ? 8 : width / 2, axes == 3 ? width - 1 : 1};
    const problem p = problem_of(poisson_matrix(cells, isa_use(isa)));
    const ldd_gmres_task task = task_for(&p, by_multigrid);
    return solve_fully(&p, &task, 30);
}

START_TEST(multigrid_does_not_slow_down_on_finer_grids) {
    static const int widths[] = {16, 23, 33, 64, 101, 257};
    for (int axes = 2; axes <= 3; axes++) {
        for (int i = 0; i < (axes == 2 ? 6 : 5); i++) {
            ck_assert_int_le(poisson_iterations(widths[i], axes, _i), 15);
        }
    }
}
END_TEST

static ldd_gmres_task rescue_task(const problem *p, bool direct) {
    const ldd_gmres_task task = task_for(p, by_rescue);
    ldd_rescue *rescue = &((helpers *)task.context)->rescue;
    ldd_rescue_init(rescue, p->matrix, matrices_arena());
    rescue->band.entries = direct ? rescue->band.entries : NULL;
    ldd_rescue_set_up(rescue);
    ck_assert(rescue->direct == direct);
    return task;
}

START_TEST(both_rescues_find_the_dense_solution) {
    for (int shape = 0; shape < SHAPES; shape++) {
        const problem p = rough_problem(shapes[shape], _i);
        if (shapes[shape][0] > 1 && p.layout->axes > 1) {
            const ldd_gmres_task direct = rescue_task(&p, true), incomplete = rescue_task(&p, false);
            ck_assert_int_le(solve_fully(&p, &direct, 30), 2);
            ASSERT_MATCHES(p.layout, p.x, p.solution, 1e-12);
            ck_assert_int_le(solve_fully(&p, &incomplete, 30), 15);
            ASSERT_MATCHES(p.layout, p.x, p.solution, 1e-8);
        }
    }
}
END_TEST

/* Coupled along one axis only, a matrix has no fill-in, so its incomplete factors are complete. */
START_TEST(the_incomplete_rescue_is_exact_along_any_one_axis) {
    for (int axis = 0; axis < 3; axis++) {
        ldd_matrix *matrix = rough_matrix((int[3]){19, 4, 5}, isa_use(_i));
        for (int other = 1; other < 3; other++) {
            memset(matrix->forward[(axis + other) % 3], 0, matrix->layout.size * sizeof(float));
            memset(matrix->backward[(axis + other) % 3], 0, matrix->layout.size * sizeof(float));
        }
        const problem p = with_solution(problem_of(matrix));
        by_rescue(rescue_task(&p, false).context,
                  &(ldd_precondition_request){.v = p.b, .z = p.x, .spare = p.spare});
        ASSERT_MATCHES(p.layout, p.x, p.solution, 1e-9);
    }
}
END_TEST

typedef struct {
    const problem *p;
    ldd_gmres_task task;
} job;

static void solve_job(void *context) {
    job *j = context;
    solve(j->p, &j->task, 5);
}

START_TEST(a_solve_is_the_same_on_any_number_of_threads) {
    const problem p = problem_of(rough_matrix((int[3]){27, 20, 21}, isa_use(_i)));
    job j = {&p, task_for(&p, by_multigrid)};
    j.task.max_iterations = 7;
    solve_job(&j);
    const double *alone = dense_vector(p.layout, p.x);
    for (int threads = 2; threads <= 3; threads++) {
        ldd_team team = {.threads = threads};
        j.task.team = ((helpers *)j.task.context)->team = &team;
        ldd_team_run(&team, solve_job, &j);
        long shared = 0;
        for (int worth = 2; worth <= LDD_MAX_THREADS; worth++) {
            shared += team.loops[worth].count;
        }
        ck_assert_int_gt(shared, 0);
        ASSERT_MATCHES(p.layout, p.x, alone, 0);
    }
}
END_TEST

/* ---- Slices ---- */

/* A slice's rows and columns of the dense matrix. If its ends are closed, what a cell sent across them is
 * taken off the diagonal. */
static double *dense_part(const problem *whole, const ldd_slice *slice, ldd_slice_ends ends) {
    const size_t size = (size_t)cell_count(&slice->matrix.layout);
    double *part = zeros(size * size);
    for (size_t column = 0; column < size; column++) {
        int at[3];
        dense_position(&slice->matrix.layout, (int)column, at);
        at[slice->axis] += slice->layers.first;
        const double *entries = whole->dense + (size_t)dense_index(whole->layout, at) * (size_t)whole->size;
        for (int row = 0; row < whole->size; row++) {
            dense_position(whole->layout, row, at);
            const bool inside = at[slice->axis] >= slice->layers.first && at[slice->axis] < slice->layers.end;
            at[slice->axis] -= slice->layers.first;
            if (inside || ends == LDD_ENDS_CLOSED) {
                const size_t place = inside ? (size_t)dense_index(&slice->matrix.layout, at) : column;
                part[column * size + place] += entries[row];
            }
        }
    }
    return part;
}

static void check_product_and_solve(const problem *whole, ldd_slice *slice, ldd_slice_ends ends) {
    const problem p = problem_of(&slice->matrix);
    const double *dense = dense_part(whole, slice, ends);
    ldd_matrix_multiply(p.matrix, NULL, p.x, p.spare);
    ASSERT_MATCHES(p.layout, p.spare, dense_product(p.size, dense, dense_vector(p.layout, p.x)), 2e-7);
    helpers with = {.matrix = p.matrix};
    ldd_matrix_factor(p.matrix, NULL);
    const double norm = norm_of(&p, p.b);
    solve_fully(&p, &(ldd_gmres_task){p.matrix, NULL, by_lines, &with, p.b, norm, 1e-9 * norm, 500, false},
                30);
    ASSERT_MATCHES(p.layout, p.x, dense_solution(p.size, dense, dense_vector(p.layout, p.b)), 1e-6);
}

static void check_gather_and_scatter(const problem *whole, const ldd_slice *slice) {
    double *part = zeros(slice->matrix.layout.size), *back = zeros(whole->layout->size);
    double *expected = dense_vector(whole->layout, whole->b);
    ldd_slice_gather(slice, whole->b, part);
    ldd_slice_scatter(slice, part, back);
    int visited = 0, misplaced = 0;
    for (int layer = 0; layer < whole->layout->cells[slice->axis]; layer++) {
        for (size_t face = 0; face < ldd_slice_face_count(slice); face++, visited++) {
            int at[3];
            ldd_slice_face_position(slice, layer, face, at);
            double *value = &expected[dense_index(whole->layout, at)];
            if (layer >= slice->layers.first && layer < slice->layers.end) {
                misplaced += part[ldd_slice_index(slice, at)] != *value;
            } else {
                *value = 0;
            }
        }
    }
    ck_assert(visited == whole->size && misplaced == 0);
    ASSERT_MATCHES(whole->layout, back, expected, 0);
}

START_TEST(slices_are_parts_of_the_dense_matrix) {
    static const struct {
        int cells[3], axis;
        ldd_range layers;
        bool view;
    } cuts[] = {
        {{21, 1, 1}, 0, {0, 21}, true},  {{21, 1, 1}, 0, {8, 16}, false}, {{21, 1, 1}, 0, {20, 21}, false},
        {{21, 5, 1}, 0, {0, 8}, true},   {{21, 5, 1}, 0, {8, 16}, true},  {{21, 5, 1}, 0, {8, 21}, true},
        {{21, 5, 1}, 0, {3, 14}, false}, {{21, 5, 1}, 0, {8, 9}, false},  {{21, 5, 1}, 1, {0, 2}, false},
        {{21, 5, 1}, 1, {2, 3}, false},  {{21, 5, 1}, 1, {1, 5}, false},  {{11, 4, 5}, 0, {8, 11}, false},
        {{11, 4, 5}, 0, {1, 4}, false},  {{11, 4, 5}, 1, {1, 3}, false},  {{11, 4, 5}, 1, {0, 4}, true},
        {{11, 4, 5}, 2, {0, 2}, true},   {{11, 4, 5}, 2, {2, 3}, true},   {{11, 4, 5}, 2, {2, 5}, true}};
    for (size_t i = 0; i < sizeof cuts / sizeof *cuts; i++) {
        const problem whole = rough_problem(cuts[i].cells, _i);
        ldd_slice slice;
        ldd_slice_init(&slice, whole.matrix, cuts[i].axis, cuts[i].layers, true, matrices_arena());
        ck_assert(slice.is_view == cuts[i].view);
        if (slice.is_view) {
            check_product_and_solve(&whole, &slice, LDD_ENDS_HELD);
        }
        ldd_slice_init(&slice, whole.matrix, cuts[i].axis, cuts[i].layers, false, matrices_arena());
        check_gather_and_scatter(&whole, &slice);
        for (ldd_slice_ends ends = LDD_ENDS_HELD; ends <= LDD_ENDS_CLOSED; ends++) {
            ldd_slice_copy_matrix(&slice, ends);
            check_product_and_solve(&whole, &slice, ends);
        }
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {products_and_residuals_match_the_dense_matrix,
                                  columns_of_any_length_are_solved,
                                  a_nearly_singular_column_loses_no_digits,
                                  lines_are_solved_with_the_whole_diagonal,
                                  the_band_is_narrow_and_solves_directly,
                                  condition_numbers_match_the_singular_values,
                                  gmres_finds_the_dense_solution,
                                  gmres_can_add_to_its_vector,
                                  gmres_cut_short_reports_its_true_residual,
                                  gmres_has_nothing_to_do_for_a_zero_right_side,
                                  gmres_stops_at_a_breakdown,
                                  multigrid_does_not_slow_down_on_finer_grids,
                                  both_rescues_find_the_dense_solution,
                                  the_incomplete_rescue_is_exact_along_any_one_axis,
                                  a_solve_is_the_same_on_any_number_of_threads,
                                  slices_are_parts_of_the_dense_matrix,
                                  NULL};
    omp_set_num_threads(1); /* LAPACK's threads would only wait for one another at these sizes */
    return isa_suite("linalg", tests, matrices_release);
}

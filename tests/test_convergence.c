/* Orders of convergence against exact solutions. It prints the errors that docs/verification.md gives. */
#include "support/scratch.h"
#include "support/solving.h"
#include "support/suite.h"

#include <stdio.h>

enum { LEVELS = 3 };

/* Each level halves the cells or the step. */
static void assert_order(const char *study, const double errors[LEVELS], double least, double most) {
    const double order = log2(errors[1] / errors[2]);
    printf("%-44s %.2e %.2e %.2e, order %.2f\n", study, errors[0], errors[1], errors[2], order);
    fflush(stdout);
    ck_assert_msg(errors[0] > errors[1] && order > least && order < most, "%s: order %g", study, order);
}

/* From 0 to 1. Graded cells shrink about sevenfold along it, by the same mapping at every level. */
static const char *unit_axis(int cells, bool graded) {
    return graded ? scratch_format("{from: 0, to: 1, cells: %d, last: (exp(2 / %d) - 1) / (exp(2) - 1)}",
                                   cells, cells)
                  : scratch_format("{from: 0, to: 1, cells: %d}", cells);
}

static const char *grading(bool graded) {
    return graded ? "graded" : "even";
}

/* ---- A fading wave ---- */

/* Without gravity, Se of a Gardner soil obeys the heat equation; this soil's diffusivity is 1. */
static const char *fading_wave(int dimension, int cells, bool graded) {
    const char *grid = "";
    const char *shape = "0.3";
    for (int axis = 0; axis < dimension; axis++) {
        grid = scratch_format("%s  %c: %s\n", grid, "xyz"[axis], unit_axis(cells, graded));
        shape = scratch_format("%s * cos(pi * %c)", shape, "xyz"[axis]);
    }
    return scratch_format("grid:\n%sgravity: none\n"
                          "soils: [{model: gardner, theta_r: 0.1, theta_s: 0.5, alpha: 2, ks: 0.8}]\n"
                          "initial: {head: ln(0.5 + %s) / 2}\n"
                          "exact: ln(0.5 + %s * exp(-%d * pi^2 * t)) / 2\n"
                          "solver: {tolerance: 1e-10}\ntime: {end: 0.04}\n",
                          grid, shape, shape, dimension);
}

START_TEST(first_order_in_time) {
    const bool graded = _i;
    double errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        const snapshot end =
            solved(fading_wave(1, 1000, graded), scratch_format("time.step=0.04 / %d", 8 << level));
        ck_assert_int_eq(end.steps, 8 << level);
        errors[level] = end.error_l2;
    }
    assert_order(scratch_format("time: wave, %s", grading(graded)), errors, 0.95, 1.05);
}
END_TEST

/* The step falls with the square of the cells' size, so that neither error hides the other. */
START_TEST(second_order_in_space_for_a_wave) {
    const int dimension = 1 + _i / 2;
    const bool graded = _i % 2;
    double errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        const char *step = scratch_format("time.step=0.04 / %d", 4 << 2 * level);
        errors[level] = solved(fading_wave(dimension, 6 << level, graded), step).error_l2;
    }
    assert_order(scratch_format("space: wave, %dD, %s", dimension, grading(graded)), errors, 1.85, 2.15);
}
END_TEST

START_TEST(the_reported_error_norms_are_those_of_the_heads) {
    const snapshot end = solved(fading_wave(1, 12, true), "time.step=0.01");
    double squares = 0;
    double largest = 0;
    for (const cell_state *cell = end.cells; cell < end.cells + end.count; cell++) {
        const double exact = log(0.5 + 0.3 * cos(M_PI * cell->at[0]) * exp(-M_PI * M_PI * 0.04)) / 2;
        squares += cell->volume * pow(cell->head - exact, 2);
        largest = fmax(largest, fabs(cell->head - exact));
    }
    ASSERT_RELATIVE(end.error_l2, sqrt(squares), 1e-9);
    ASSERT_RELATIVE(end.error_max, largest, 1e-9);
}
END_TEST

/* ---- Steady rain on loam above a water table ---- */

static const double rain = 0.02;

static double loam_head_slope(double head) {
    const double m = 1 - 1 / 1.56;
    const double se = pow(1 + pow(-3.6 * head, 1.56), -m);
    return rain / (0.2496 * sqrt(se) * pow(1 - pow(1 - pow(se, 1 / m), m), 2)) - 1;
}

/* Integrates Darcy's law upwards over one cell, by the midpoint rule. */
static double loam_head(double base, double height) {
    enum { STEPS = 100 };
    double head = base;
    for (int i = 0; i < STEPS; i++) {
        head += height / STEPS * loam_head_slope(head + 0.5 * height / STEPS * loam_head_slope(head));
    }
    return head;
}

static double loam_error(int cells, bool graded, const char *mean) {
    const double base = -0.5;
    const snapshot end =
        solved(scratch_format("grid: {z: %s}\nsoils: [{texture: loam}]\ninitial: {head: -0.3}\n"
                              "boundaries: [{side: top, type: flux, value: %g},\n"
                              "             {side: bottom, type: head, value: %g}]\n"
                              "solver: {face_mean: %s, tolerance: 1e-10}\ntime: {end: 200, step: 5}\n",
                              unit_axis(cells, graded), rain, base, mean),
               "");
    double squares = 0;
    double head = base;
    double height = 0;
    for (const cell_state *cell = end.cells; cell < end.cells + end.count; cell++) {
        head = loam_head(head, cell->at[2] - height);
        height = cell->at[2];
        squares += cell->volume * pow(cell->head - head, 2);
    }
    return sqrt(squares);
}

START_TEST(each_face_mean_has_its_order_under_gravity) {
    static const char *const means[] = {"capped", "arithmetic", "upwind"};
    static const double orders[] = {2, 2, 1};
    const bool graded = _i % 2;
    double errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        errors[level] = loam_error(400 << level, graded, means[_i / 2]);
    }
    assert_order(scratch_format("space: loam, %s, %s", means[_i / 2], grading(graded)), errors,
                 orders[_i / 2] - 0.15, orders[_i / 2] + 0.15);
}
END_TEST

/* ---- Two soils, with sources: the case of Seus, Mitra, Pop, Radu and Rohde ---- */

static const char two_soils[] =
    "grid: {x: {from: -1, to: 1, cells: 2}, y: {from: 0, to: 1, cells: 1}}\n"
    "soils:\n"
    "  - {model: power, a: 1/2, b: 2, theta_r: 0, theta_s: 1, ks: 1}\n"
    "  - {model: power, a: 1/3, b: 3, theta_r: 0, theta_s: 1, ks: 1, where: {x: [0, 1]}}\n"
    "exact: 1 - (1 + t^2) * (1 + min(x, 0)^2 + y^2)\n"
    "initial: {head: \"0 - min(x, 0)^2 - y^2\"}\n"
    "boundaries:\n"
    "  - {side: left, type: head, value: 1 - (1 + t^2) * (2 + y^2)}\n"
    "  - {side: right, type: head, value: 1 - (1 + t^2) * (1 + y^2)}\n"
    "  - {side: back, type: flux, value: \"-2 / (2 + min(x, 0)^2)\"}\n"
    "sources:\n"
    "  - {where: {x: [-1, 0]}, rate: 4 / (1 + x^2 + y^2)^2 - t / sqrt((1 + t^2)^3 * (1 + x^2 + y^2))}\n"
    "  - {where: {x: [0, 1]},\n"
    "     rate: 2 * (1 - y^2) / (1 + y^2)^2 - 2 * t / (3 * ((1 + t^2)^4 * (1 + y^2))^(1/3))}\n"
    "time: {end: 0.2}\n"
    "solver: {strips: 2, strip_axis: x, L: 0.25, lambda: 4, face_mean: arithmetic, tolerance: 1e-9}\n";

START_TEST(second_order_in_space_across_two_soils) {
    const char *scheme = _i ? "ldd" : "auto";
    double errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        const char *changes =
            scratch_format("solver.scheme=%s; grid.x.cells=%d; grid.y.cells=%d; time.step=0.2 / %d", scheme,
                           10 << level, 5 << level, 4 << 2 * level);
        errors[level] = solved(two_soils, changes).error_l2;
    }
    assert_order(scratch_format("space: two soils, %s", scheme), errors, 1.85, 2.15);
}
END_TEST

/* ---- Tracy (2006): water enters a dry box of Gardner soil through its top ---- */

static const double side = 15.24, alpha = 0.328;
static const double tracy_times[] = {5e4, 1e5, 1e8};

static double tracy_head(int dimension, const double at[3], double time) {
    const double dry = exp(-alpha * side);
    const double capacity = alpha * (0.45 - 0.15) / 1e-5;
    const double wave = M_PI / side;
    const double beta = sqrt(alpha * alpha / 4 + (dimension - 1) * wave * wave);
    double sum = sinh(beta * at[2]) / sinh(beta * side);
    for (int k = 1; k <= 20; k++) {
        const double decay = (beta * beta + k * wave * k * wave) / capacity;
        sum += (k % 2 ? -2 : 2) / (side * capacity) * k * wave / decay * sin(k * wave * at[2]) *
               exp(-decay * time);
    }
    const double across = sin(wave * at[0]) * (dimension == 3 ? sin(wave * at[1]) : 1);
    return log(dry + (1 - dry) * across * exp(alpha * (side - at[2]) / 2) * sum) / alpha;
}

START_TEST(tracys_series_has_its_known_values) {
    static const double heads[2][3] = {{-9.079981, -4.881992, -2.340242}, {-9.522985, -5.717983, -3.924574}};
    const double centre[3] = {side / 2, side / 2, side / 2};
    for (int i = 0; i < 6; i++) {
        ASSERT_WITHIN(tracy_head(2 + i / 3, centre, tracy_times[i % 3]), heads[i / 3][i % 3], 1e-6);
    }
}
END_TEST

static const char *tracy_case(int dimension, int cells, int steps) {
    const bool solid = dimension == 3;
    return scratch_format(
        "units: {time: s}\ngrid: {x: &axis {from: 0, to: 15.24, cells: %d}, z: *axis%s}\n"
        "soils: [{model: gardner, theta_r: 0.15, theta_s: 0.45, alpha: 0.328, ks: 1e-5}]\n"
        "initial: {head: -15.24}\ntime: {end: 1e5, step: 1e5 / %d}\n"
        "boundaries:\n"
        "  - &dry {side: bottom, type: head, value: -15.24}\n"
        "  - {<<: *dry, side: left}\n  - {<<: *dry, side: right}\n%s"
        "  - side: top\n    type: head\n"
        "    value: ln(exp(-0.328 * 15.24) + (1 - exp(-0.328 * 15.24)) * sin(pi * x / 15.24)%s) / 0.328\n",
        cells, solid ? ", y: *axis" : "", steps,
        solid ? "  - {<<: *dry, side: front}\n  - {<<: *dry, side: back}\n" : "",
        solid ? " * sin(pi * y / 15.24)" : "");
}

static double tracy_theta_error(int dimension, const snapshot *state) {
    double squares = 0;
    for (const cell_state *cell = state->cells; cell < state->cells + state->count; cell++) {
        squares +=
            pow(cell->theta - 0.15 - 0.3 * exp(alpha * tracy_head(dimension, cell->at, state->time)), 2);
    }
    return sqrt(squares / (double)state->count);
}

/* kr falls 150-fold in a thin layer along the dry walls. These grids do not resolve it, so the order is
 * below 2. */
START_TEST(tracys_solution_is_approached) {
    const int dimension = 2 + _i / 3;
    const double time = tracy_times[_i % 3];
    const double centre[3] = {side / 2, dimension == 3 ? side / 2 : 0, side / 2};
    const char *changes = _i % 3 == 2 ? "time={end: 1e8, step: 1e7}" : "";
    double theta_errors[LEVELS];
    double head_errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        const int cells = (dimension == 2 ? 20 : 8) << level;
        const live_case live = live_open(tracy_case(dimension, cells, cells * cells / 8), changes);
        const snapshot state = live_advance(live, time);
        double head = 0;
        double theta = 0;
        ldd_simulation_probe(live.simulation, centre, &head, &theta);
        live_close(live);
        theta_errors[level] = tracy_theta_error(dimension, &state);
        head_errors[level] = fabs(head - tracy_head(dimension, centre, time));
    }
    assert_order(scratch_format("Tracy %dD, t = %g, RMS theta", dimension, time), theta_errors, 1.3, 2.2);
    assert_order(scratch_format("Tracy %dD, t = %g, central head", dimension, time), head_errors, 1.3,
                 INFINITY);
    ck_assert_double_lt(theta_errors[2], dimension == 2 ? 5e-4 : 1e-3);
    ck_assert_double_lt(head_errors[2], dimension == 2 ? 0.04 : 0.15);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("convergence");
    TCase *tests = tcase_create("convergence");
    tcase_add_loop_test(tests, first_order_in_time, 0, 2);
    tcase_add_loop_test(tests, second_order_in_space_for_a_wave, 0, 6);
    tcase_add_test(tests, the_reported_error_norms_are_those_of_the_heads);
    tcase_add_loop_test(tests, each_face_mean_has_its_order_under_gravity, 0, 6);
    tcase_add_loop_test(tests, second_order_in_space_across_two_soils, 0, 2);
    tcase_add_test(tests, tracys_series_has_its_known_values);
    tcase_add_loop_test(tests, tracys_solution_is_approached, 0, 6);
    suite_add_tcase(suite, tests);
    return suite;
}

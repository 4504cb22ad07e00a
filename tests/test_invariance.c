/* What must not change the answer: strips, threads, the axes' names, units and the instruction set. */
#include "support/scratch.h"
#include "support/solving.h"
#include "support/suite.h"

#include <omp.h>
#include <stdlib.h>

/* Every kind of boundary, roots, a water table and three soil models, in fixed and tightly solved steps. */
static const char block[] =
    "grid:\n"
    "  x: {from: 0, to: 2, cells: 11, first: 0.1}\n"
    "  y: {from: 0, to: 1, cells: 7}\n"
    "  z: {from: 0, to: 1, cells: 13, last: 0.04}\n"
    "soils:\n"
    "  - {texture: sandy_loam, anisotropy: [2, 3, 1], specific_storage: 1e-4}\n"
    "  - {model: brooks_corey, texture: loam, lambda: 0.4, air_entry: -0.15, where: {z: [0.7, 1]}}\n"
    "  - {model: kosugi, texture: silt, median_head: -2, sigma: 1.5, where: {x: [0.5, 1.2], y: [0, 0.6], z: "
    "[0.4, 0.6]}}\n"
    "initial: {water_table: 0.3}\n"
    "boundaries:\n"
    "  - {name: sky, side: top, type: atmospheric, rain: 0.6 * x * y, evaporation: 0.01, max_pond: 0.002}\n"
    "  - {name: river, side: left, type: head, value: 0.4 - z, where: {z: [0, 0.4]}}\n"
    "  - {name: bank, side: right, type: seepage}\n"
    "  - {name: hole, side: bottom, type: free_drainage, where: {x: [1, 1.3], y: [0.5, 0.8]}}\n"
    "  - {name: pipe, side: front, type: flux, value: 0.02, where: {x: [0, 1]}}\n"
    "sources: [{name: leak, rate: 0.1, where: {x: [1.5, 2], z: [0.4, 0.6]}}]\n"
    "roots: {transpiration: 0.005, density: z, critical_stress: 0.5, stress: {model: s_shaped, h50: -0.5}}\n"
    "time: {end: 0.05, step: 0.01}\n"
    "solver: {strips: 1, strip_axis: x, tolerance: 1e-11}\n";

/* Moist enough for the published scheme to converge in some tens of iterations. */
static const char moist_section[] =
    "grid: {x: {from: 0, to: 2, cells: 11, first: 0.1}, z: {from: 0, to: 1, cells: 13}}\n"
    "soils:\n"
    "  - {model: gardner, theta_r: 0.1, theta_s: 0.4, alpha: 1, ks: 1}\n"
    "  - {model: gardner, theta_r: 0.1, theta_s: 0.5, alpha: 0.7, ks: 0.4, where: {x: [0.8, 2], z: [0.3, "
    "0.7]}}\n"
    "initial: {water_table: -0.2}\n"
    "boundaries:\n"
    "  - {name: rain, side: top, type: flux, value: 0.3, where: {x: [0, 1]}}\n"
    "  - {name: base, side: bottom, type: head, value: -0.2}\n"
    "time: {end: 0.02, step: 0.01}\n"
    "solver: {strips: 1, strip_axis: x, tolerance: 1e-11}\n";

static void assert_same_answer(const snapshot *state, const snapshot *reference, double tolerance) {
    ck_assert_int_eq(state->steps, reference->steps);
    ck_assert_double_lt(largest_head_difference(state, reference), tolerance);
    for (size_t i = 0; i < reference->columns; i++) {
        ASSERT_WITHIN(state->balance[i], reference->balance[i], tolerance);
    }
}

/* The last of each axis is one strip per layer of cells. None of the others divides the axis evenly. */
static const struct {
    char axis;
    int strips;
} cuts[] = {{'x', 2}, {'x', 4}, {'x', 11}, {'z', 2}, {'z', 5}, {'z', 13}, {'y', 3}, {'y', 7}};

static const char *cut(int which) {
    return scratch_format("solver.strip_axis=%c; solver.strips=%d", cuts[which].axis, cuts[which].strips);
}

START_TEST(strips_do_not_change_the_answer_of_auto) {
    const snapshot undivided = solved(block, "");
    const snapshot divided = solved(block, cut(_i));
    ck_assert_int_eq(divided.strips, cuts[_i].strips);
    assert_same_answer(&divided, &undivided, 1e-7);
}
END_TEST

START_TEST(ldd_reaches_the_undivided_answer_with_any_strips) {
    const snapshot undivided = solved(moist_section, "");
    const snapshot divided = solved(moist_section, scratch_format("%s; solver.scheme=ldd", cut(_i)));
    ck_assert_int_eq(divided.strips, cuts[_i].strips);
    assert_same_answer(&divided, &undivided, 1e-7);
}
END_TEST

START_TEST(a_column_may_be_cut_too) {
    static const char column[] = "grid: {z: {from: 0, to: 1, cells: 13}}\nsoils: [{texture: loam}]\n"
                                 "initial: {head: -0.5}\nboundaries: [{side: top, type: head, value: -0.2}]\n"
                                 "time: {end: 0.05, step: 0.01}\nsolver: {tolerance: 1e-11}\n";
    const snapshot undivided = solved(column, "");
    const snapshot divided =
        solved(column, scratch_format("%s; solver.scheme=%s", cut(3 + _i / 2), _i % 2 ? "ldd" : "auto"));
    assert_same_answer(&divided, &undivided, 1e-7);
}
END_TEST

/* The grids are large enough for five threads to be given work. */
START_TEST(threads_do_not_change_a_bit) {
#define LARGE_BLOCK "grid.x={from: 0, to: 2, cells: 37}; grid.y.cells=21; grid.z.cells=18; time={end: 2e-5}; "
#define LARGE_SECTION "grid.x={from: 0, to: 2, cells: 150}; grid.z.cells=90; time.end=0.01; "
    static const char *const cases[][2] = {
        {block, LARGE_BLOCK "solver=null"},
        {block, LARGE_BLOCK "solver={strips: 1}"},
        {block, LARGE_BLOCK "solver={strips: 7, strip_axis: z}"},
        {moist_section, LARGE_SECTION "solver={strips: 9, strip_axis: x}"},
        {moist_section, LARGE_SECTION "solver={scheme: ldd, strips: 2, strip_axis: x, tolerance: 1e-4}"},
        {moist_section, LARGE_SECTION "solver={scheme: ldd, strips: 7, strip_axis: z, tolerance: 1e-4}"},
    };
    static const int counts[] = {2, 3, 5};
    omp_set_num_threads(1);
    const snapshot serial = solved(cases[_i][0], cases[_i][1]);
    ck_assert_int_gt(serial.linearisations, 1);
    for (int i = 0; i < 3; i++) {
        omp_set_num_threads(counts[i]);
        const snapshot threaded = solved(cases[_i][0], cases[_i][1]);
        ck_assert_int_eq(threaded.threads, counts[i]);
        ck_assert_int_eq(threaded.strips, serial.strips);
        ck_assert_int_eq(threaded.linearisations, serial.linearisations);
        assert_identical(&threaded, &serial);
    }
}
END_TEST

/* A processor that lacks a set uses the next narrower one. */
START_TEST(instruction_sets_agree) {
    setenv("LDDFLOW_ISA", "base", 1);
    const snapshot plain = solved(block, cut(1));
    setenv("LDDFLOW_ISA", _i ? "avx512" : "avx2", 1);
    const snapshot wide = solved(block, cut(1));
    unsetenv("LDDFLOW_ISA");
    assert_same_answer(&wide, &plain, 1e-7);
}
END_TEST

enum { DEPTH_CELLS = 12, WIDTH_CELLS = 5 };

/* One section, with its depth along the axis `down` and its width along the next. `sign` is gravity's. */
static snapshot turned_section(int down, int sign) {
    static const char *const sides[3][2] = {{"left", "right"}, {"front", "back"}, {"bottom", "top"}};
    const int across = (down + 1) % 3;
    const char d = "xyz"[down];
    const char a = "xyz"[across];
    return solved(
        scratch_format(
            "grid: {%c: {from: -0.5, to: 0.5, cells: %d, %s: 0.03}, %c: {from: 0, to: 1, cells: %d}}\n"
            "gravity: %c%c\n"
            "soils: [{texture: loam}, {texture: sandy_loam, where: %d * %c > 0.3 * %c}]\n"
            "initial: {water_table: %d * 0.2}\n"
            "boundaries:\n"
            "  - {side: %s, type: atmospheric, rain: 0.8 * %c, max_pond: 0.004}\n"
            "  - {side: %s, type: free_drainage, where: {%c: [0, 0.4]}}\n"
            "  - {side: %s, type: seepage}\n"
            "roots: {transpiration: 0.01, density: 0.5 - %d * %c}\n"
            "time: {end: 0.1, step: 0.01}\nsolver: {tolerance: 1e-11, strips: 2, strip_axis: %c}\n",
            d, DEPTH_CELLS, sign < 0 ? "last" : "first", a, WIDTH_CELLS, sign < 0 ? '-' : '+', d, sign, d, a,
            sign, sides[down][sign < 0], a, sides[down][sign > 0], a, sides[across][1], sign, d, a),
        "");
}

static const cell_state *turned_cell(const snapshot *state, int down, int sign, int depth, int width) {
    const int layer = sign > 0 ? depth : DEPTH_CELLS - 1 - depth;
    return &state->cells[down == 2 ? layer * WIDTH_CELLS + width : width * DEPTH_CELLS + layer];
}

START_TEST(gravity_may_point_along_any_axis) {
    const int down = _i / 2;
    const int sign = _i % 2 ? -1 : 1;
    const snapshot upright = turned_section(2, -1);
    const snapshot turned = turned_section(down, sign);
    for (int i = 0; i < DEPTH_CELLS * WIDTH_CELLS; i++) {
        const cell_state *expected = turned_cell(&upright, 2, -1, i / WIDTH_CELLS, i % WIDTH_CELLS);
        const cell_state *cell = turned_cell(&turned, down, sign, i / WIDTH_CELLS, i % WIDTH_CELLS);
        ASSERT_WITHIN(cell->head, expected->head, 1e-7);
        ASSERT_WITHIN(sign * cell->flux[down], -expected->flux[2], 1e-6);
        ASSERT_WITHIN(cell->flux[(down + 1) % 3], expected->flux[0], 1e-6);
    }
    for (size_t i = 0; i < upright.columns; i++) {
        ASSERT_WITHIN(turned.balance[i], upright.balance[i], 1e-8);
    }
}
END_TEST

/* A storm and a drought at default settings, which must themselves follow the units. */
static snapshot column_in_units(const char *length, double metre, const char *time, double day) {
    return solved(
        scratch_format("units: {length: %s, time: %s}\n"
                       "grid: {z: {from: 0, to: %g, cells: 60, last: %g}}\n"
                       "soils: [{texture: loam}, {texture: silt, where: {z: [0, %g]}}]\n"
                       "initial: {head: %g}\n"
                       "boundaries:\n"
                       "  - {side: top, type: atmospheric, max_pond: %g,\n"
                       "     rain: {times: [0, %g], values: [400, 0], unit: mm/d},\n"
                       "     evaporation: {times: [0], values: [8], unit: mm/d}}\n"
                       "  - {side: bottom, type: free_drainage}\n"
                       "roots: {transpiration: {times: [0], values: [3], unit: mm/d},\n"
                       "        stress: {model: feddes, h1: 0, h2: %g, h3_high: %g, h3_low: %g, h4: %g}}\n"
                       "time: {end: %g}\n",
                       length, time, metre, 0.002 * metre, 0.4 * metre, -2 * metre, 0.01 * metre, 0.75 * day,
                       -0.1 * metre, -metre, -4 * metre, -80 * metre, 30 * day),
        "");
}

START_TEST(units_do_not_change_the_answer) {
    static const struct {
        const char *length, *time;
        double metre, day;
    } units[] = {{"cm", "h", 100, 24}, {"mm", "min", 1000, 1440}, {"m", "s", 1, 86400}, {"mm", "d", 1000, 1}};
    const snapshot usual = column_in_units("m", 1, "d", 1);
    const snapshot other = column_in_units(units[_i].length, units[_i].metre, units[_i].time, units[_i].day);
    ASSERT_RELATIVE((double)other.steps, (double)usual.steps, 0.05);
    for (size_t i = 0; i < usual.columns; i++) {
        ASSERT_WITHIN(other.balance[i] / units[_i].metre, usual.balance[i], 2e-5);
    }
    for (size_t i = 0; i < usual.count; i++) {
        ASSERT_WITHIN(other.cells[i].theta, usual.cells[i].theta, 1e-4);
    }
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("invariance");
    TCase *tests = tcase_create("invariance");
    tcase_add_loop_test(tests, strips_do_not_change_the_answer_of_auto, 0, 8);
    tcase_add_loop_test(tests, ldd_reaches_the_undivided_answer_with_any_strips, 0, 6);
    tcase_add_loop_test(tests, a_column_may_be_cut_too, 0, 6);
    tcase_add_loop_test(tests, threads_do_not_change_a_bit, 0, 6);
    tcase_add_loop_test(tests, instruction_sets_agree, 0, 2);
    tcase_add_loop_test(tests, gravity_may_point_along_any_axis, 0, 5);
    tcase_add_loop_test(tests, units_do_not_change_the_answer, 0, 4);
    suite_add_tcase(suite, tests);
    return suite;
}

/* A problem without a solution stops promptly, says when, where and why, and loses nothing. */
#include "support/program.h"
#include "support/results.h"
#include "support/scratch.h"
#include "support/solving.h"
#include "support/suite.h"

#include <stdlib.h>

/* It holds 0.2 of water above theta_r and has room for 0.185 more. */
static const char sealed_column[] = "grid: {z: {from: 0, to: 1, cells: 50}}\n"
                                    "soils: [{texture: sand}]\n"
                                    "initial: {theta: 0.245}\n"
                                    "time: {end: 10}\n";

#define FLOODED "boundaries=[{name: hose, side: top, type: flux, value: 0.1}]"
#define SECTION "; grid.x={from: 0, to: 1, cells: 6}; solver={strips: 3, strip_axis: x}"
#define PUMPED "sources=[{name: pump, rate: -2.5, where: {z: [0, 0.02]}}]"

static const struct {
    const char *changes, *cause, *culprit, *place;
    double earliest, latest;
} dead_ends[] = {
    {FLOODED, "full", "`hose`", "z = 0.99", 1.848, 1.852},
    {FLOODED "; time.step=0.25", "full", "`hose`", "z = 0.99", 1.848, 1.852},
    {FLOODED SECTION, "full", "`hose`", "z = 0.99", 1.848, 1.852},
    {FLOODED "; initial={water_table: 1}", "full", "`hose`", "z = 0.99", 0, 1e-6},
    {"boundaries=[{name: hose, side: top, type: flux, value: 10}, {side: bottom, type: free_drainage}]",
     "full", "`hose`", "z = 0.99", 0.185 / 10, 0.185 / (10 - 7.128)},
    /* Roots could take it all, but not once they are waterlogged. */
    {FLOODED "; roots={transpiration: 0.11, stress: {model: feddes, h1: -0.1, h2: -0.25, h3: -5, h4: -80}}",
     "full", "`hose`", "z = 0.99", 1.848, 4},
    /* The pump takes 0.05 a day: first what drains to it, and at the very most all there is. */
    {PUMPED, "dry", "`pump`", "z = 0.01", 2, 4},
    {PUMPED "; time.step=0.25", "dry", "`pump`", "z = 0.01", 2, 4},
    {PUMPED "; soils.0.specific_storage=1e-4", "dry", "`pump`", "z = 0.01", 2, 4.1},
    {PUMPED SECTION, "dry", "`pump`", "z = 0.01", 2, 4},
    {"boundaries=[{name: fan, side: top, type: flux, value: -0.05}]", "dry", "`fan`", "z = 0.99", 0.01, 4},
    {"roots={transpiration: 0.05}", "dry", "`roots`", "z = ", 0.1, 4},
};

START_TEST(a_dead_end_is_explained_and_leaves_the_last_good_state) {
    const live_case live = live_open(sealed_column, dead_ends[_i].changes);
    ldd_error error = {0};
    snapshot last_good = live_snapshot(live);
    while (ldd_simulation_step(live.simulation, 10, &error) == LDD_OK) {
        last_good = live_snapshot(live);
        ck_assert_double_lt(last_good.time, 10);
        ck_assert_int_lt(last_good.steps, 2000);
    }
    const snapshot after = live_snapshot(live);
    ck_assert_int_eq(error.status, LDD_NOT_SOLVED);
    assert_identical(&after, &last_good);
    ck_assert_int_eq(ldd_simulation_advance(live.simulation, 10, NULL), LDD_NOT_SOLVED);
    live_close(live);

    ASSERT_CONTAINS(error.message, dead_ends[_i].cause);
    ASSERT_CONTAINS(error.message, dead_ends[_i].culprit);
    ASSERT_CONTAINS(error.message, dead_ends[_i].place);
    ASSERT_CONTAINS(error.message, "t = ");
    const double time = strtod(strstr(error.message, "t = ") + 4, NULL);
    ck_assert_msg(time >= dead_ends[_i].earliest && time <= dead_ends[_i].latest, "%s", error.message);
    ASSERT_WITHIN(after.time, time, 0.01);
}
END_TEST

START_TEST(a_host_can_close_the_tap_and_go_on) {
    const live_case live = live_open(sealed_column, FLOODED);
    ck_assert_int_eq(ldd_simulation_advance(live.simulation, 10, NULL), LDD_NOT_SOLVED);
    ck_assert_int_eq(ldd_simulation_set_forcing(live.simulation, "hose", "value", 0, NULL), LDD_OK);
    const snapshot end = live_advance(live, 10);
    live_close(live);
    ASSERT_WITHIN(volume_of(&end, "storage"), 0.43, 1e-4);
}
END_TEST

START_TEST(the_program_exits_3_and_keeps_earlier_output) {
    static const char *const forcings[] = {FLOODED, PUMPED};
    const char *folder = scratch_folder();
    const char *path = scratch_write(scratch_folder(), "case.yaml", sealed_column);
    const program_result result = ASSERT_EXIT(
        RUN_LDDFLOW("run", path, "-o", folder, "--set", forcings[_i], "--set", "output.every=0.5"), 3);
    ASSERT_CONTAINS(result.err, _i ? "`pump`" : "`hose`");
    ck_assert_str_eq(summary_text(folder, "status"), "failed");
    const result_table balance = result_table_read(folder, "balance.csv");
    ASSERT_WITHIN(result_number(&balance, 3, "storage"), 0.245 + 1.5 * (_i ? -0.05 : 0.1), 1e-6);
    ck_assert_uint_eq(result_table_read(folder, "field_0003.csv").rows, 50);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("no solution");
    TCase *tests = tcase_create("no solution");
    tcase_add_loop_test(tests, a_dead_end_is_explained_and_leaves_the_last_good_state, 0,
                        sizeof dead_ends / sizeof *dead_ends);
    tcase_add_test(tests, a_host_can_close_the_tap_and_go_on);
    tcase_add_loop_test(tests, the_program_exits_3_and_keeps_earlier_output, 0, 2);
    suite_add_tcase(suite, tests);
    return suite;
}

/* Each kind of boundary against a closed form. */
#include "support/scratch.h"
#include "support/solving.h"
#include "support/suite.h"

/* Se = kr = exp(2 h), so that the steady flux up through a length d is
 * ks (Se_below exp(-2 d) - Se_above) / (1 - exp(-2 d)). */
static const char gardner_column[] =
    "grid: {z: {from: 0, to: 1, cells: 200}}\n"
    "soils: [{model: gardner, theta_r: 0.1, theta_s: 0.4, alpha: 2, ks: 0.5}]\n"
    "initial: {water_table: 0}\n"
    "time: {end: 100}\n";

static const char *between(const char *top, const char *bottom) {
    return scratch_format("boundaries=[{side: top, %s}, {side: bottom, %s}]", top, bottom);
}

START_TEST(free_drainage_settles_where_conductivity_equals_the_rain) {
    const snapshot rates =
        solved_rates(gardner_column, between("type: flux, value: 0.05", "type: free_drainage"), 90);
    ASSERT_RELATIVE(volume_of(&rates, "bottom"), -0.05, 1e-5);
    for (size_t i = 0; i < rates.count; i++) {
        ASSERT_WITHIN(rates.cells[i].head, log(0.05 / 0.5) / 2, 1e-5);
        ASSERT_RELATIVE(rates.cells[i].flux[2], -0.05, 1e-5);
    }
}
END_TEST

START_TEST(a_lysimeter_drains_to_rest_and_takes_nothing_back) {
    const char *base = "boundaries=[{side: bottom, type: seepage}]";
    const snapshot drained = solved(gardner_column, scratch_format("%s; initial={head: 0}", base));
    ASSERT_RELATIVE(volume_of(&drained, "bottom"), -0.3 * (1 - (1 - exp(-2)) / 2), 1e-4);
    ASSERT_WITHIN(drained.cells[0].head, -drained.cells[0].at[2], 1e-5);
    const snapshot dry = solved(gardner_column, scratch_format("%s; initial={head: -1}", base));
    ck_assert_double_eq(volume_of(&dry, "bottom"), 0);
}
END_TEST

/* Charny showed that Dupuit's discharge is exact for an upright dam, seepage face and all. The capillary
 * fringe adds ks / alpha of transmissivity, here about 1 %. */
START_TEST(a_dam_passes_dupuits_discharge) {
    const snapshot rates =
        solved_rates("grid: {x: {from: 0, to: 5, cells: 25}, z: {from: 0, to: 5, cells: 25}}\n"
                     "soils: [{theta_r: 0.05, theta_s: 0.35, alpha: 20, n: 3, ks: 2}]\n"
                     "initial: {water_table: 4}\ntime: {end: 100}\n"
                     "boundaries:\n"
                     "  - {name: lake, side: left, type: head, value: 4 - z, where: {z: [0, 4]}}\n"
                     "  - {name: face, side: right, type: seepage}\n"
                     "  - {name: tail, side: right, type: head, value: 1 - z, where: {z: [0, 1]}}\n",
                     "", 90);
    const double discharge = 2.0 * (4 * 4 - 1 * 1) / (2 * 5);
    ASSERT_RELATIVE(volume_of(&rates, "lake"), discharge, 0.02);
    ASSERT_RELATIVE(volume_of(&rates, "face") + volume_of(&rates, "tail"), -discharge, 0.02);
    ck_assert_double_lt(volume_of(&rates, "face"), -0.1 * discharge);
}
END_TEST

/* Over a water table at the base, a pond of depth p drives ks (1 + p). */
START_TEST(a_pond_deepens_until_it_passes_the_rain_or_overflows) {
    static const double limits[] = {0, 0.05, 0.5};
    const double pond = fmin(limits[_i], (0.61 - 0.01) / 0.5 - 1);
    const char *changes =
        between(scratch_format("type: atmospheric, rain: 0.61, evaporation: 0.01, max_pond: %g", limits[_i]),
                "type: head, value: 0");
    const snapshot end = solved(gardner_column, changes);
    ASSERT_WITHIN(volume_of(&end, "top_pond"), pond, 1e-5);
    const snapshot rates = solved_rates(gardner_column, changes, 90);
    ASSERT_WITHIN(volume_of(&rates, "top"), 0.5 * (1 + pond), 1e-5);
    ASSERT_WITHIN(volume_of(&rates, "top_evaporation"), 0.01, 1e-9);
    ASSERT_WITHIN(volume_of(&rates, "top_runoff"), 0.6 - 0.5 * (1 + pond), 1e-5);
}
END_TEST

/* The falling head permeameter: 1 + p falls as exp(-ks t). */
START_TEST(a_pond_soaks_away_after_the_rain) {
    const char *sky = "type: atmospheric, max_pond: 0.3, rain: {times: [0, 1], values: [2, 0]}";
    const live_case live = live_open(
        gardner_column, scratch_format("%s; initial={head: 0}", between(sky, "type: head, value: 0")));
    const snapshot falling = live_advance(live, 1.3);
    ASSERT_WITHIN(volume_of(&falling, "top_pond"), 1.3 * exp(-0.5 * 0.3) - 1, 0.01 * 0.3);
    const snapshot gone = live_advance(live, 2);
    ck_assert_double_eq(volume_of(&gone, "top_pond"), 0);
    ASSERT_WITHIN(volume_of(&gone, "top") + volume_of(&gone, "top_runoff"), 2, 1e-9);
    live_close(live);
}
END_TEST

START_TEST(evaporation_is_the_demand_or_what_the_dry_limit_lets_through) {
    static const double cases[][2] = {{0.02, -2}, {0.2, -2}, {0.2, -1.2}}; /* demand, min_head */
    const double most = 0.5 * (exp(-2) - exp(2 * cases[_i][1])) / (1 - exp(-2));
    const char *sky =
        scratch_format("type: atmospheric, evaporation: %g, min_head: %g", cases[_i][0], cases[_i][1]);
    const snapshot rates = solved_rates(gardner_column, between(sky, "type: head, value: 0"), 90);
    ASSERT_RELATIVE(volume_of(&rates, "top_evaporation"), fmin(cases[_i][0], most), 1e-3);
    ASSERT_RELATIVE(volume_of(&rates, "bottom"), fmin(cases[_i][0], most), 1e-3);
}
END_TEST

START_TEST(soil_drier_than_the_limit_takes_nothing_from_the_air) {
    const snapshot end = solved(
        gardner_column, "initial={water_table: -3}; "
                        "boundaries=[{side: top, type: atmospheric, evaporation: 0.01, min_head: -2}]");
    ck_assert_double_eq(volume_of(&end, "top"), 0);
    ck_assert_double_eq(volume_of(&end, "top_evaporation"), 0);
}
END_TEST

START_TEST(steps_land_on_every_change_of_a_series) {
    static const double changes[] = {37.3, 37.3001, 80, 100};
    const live_case live =
        live_open(gardner_column, "boundaries=[{side: top, type: flux, value: "
                                  "{times: [0, 37.3, 37.3001, 80], values: [0, 20, 0, 0.001]}}]");
    for (int next = 0; next < 4;) {
        const double time = live_step(live, 100).time;
        ck_assert_double_le(time, changes[next]);
        next += time == changes[next];
    }
    const snapshot end = live_snapshot(live);
    live_close(live);
    ASSERT_RELATIVE(volume_of(&end, "top"), 20 * 0.0001 + 0.001 * 20, 1e-9);
}
END_TEST

START_TEST(a_series_delivers_its_integral_whatever_the_steps) {
    static const char *const holds[] = {"from", "until", "linear"};
    static const double integrals[] = {33 * 1e-4 + 67 * 9e-4, 33 * 9e-4 + 67 * 2e-4, 33 * 5e-4 + 67 * 5.5e-4};
    const char *series =
        scratch_format("{times: [0, 33, 100], values: [1e-4, 9e-4, 2e-4], hold: %s}", holds[_i / 2]);
    const snapshot end =
        solved(gardner_column, scratch_format("boundaries=[{side: top, type: flux, value: %s}]; "
                                              "sources=[{rate: %s, where: {z: [0, 0.5]}}]; time.step=%s",
                                              series, series, _i % 2 ? "10" : "null"));
    ASSERT_RELATIVE(volume_of(&end, "top"), integrals[_i / 2], 1e-12);
    ASSERT_RELATIVE(volume_of(&end, "source"), integrals[_i / 2] / 2, 1e-12);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("boundaries");
    TCase *tests = tcase_create("boundaries");
    tcase_add_test(tests, free_drainage_settles_where_conductivity_equals_the_rain);
    tcase_add_test(tests, a_lysimeter_drains_to_rest_and_takes_nothing_back);
    tcase_add_test(tests, a_dam_passes_dupuits_discharge);
    tcase_add_loop_test(tests, a_pond_deepens_until_it_passes_the_rain_or_overflows, 0, 3);
    tcase_add_test(tests, a_pond_soaks_away_after_the_rain);
    tcase_add_loop_test(tests, evaporation_is_the_demand_or_what_the_dry_limit_lets_through, 0, 3);
    tcase_add_test(tests, soil_drier_than_the_limit_takes_nothing_from_the_air);
    tcase_add_test(tests, steps_land_on_every_change_of_a_series);
    tcase_add_loop_test(tests, a_series_delivers_its_integral_whatever_the_steps, 0, 6);
    suite_add_tcase(suite, tests);
    return suite;
}

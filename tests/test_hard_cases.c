/* The cases in tests/hard are failures of the stress run, cut down. Each says what it is about. */
#include "support/scratch.h"
#include "support/solving.h"
#include "support/suite.h"

#include <glob.h>

enum { MOST_LINEARISATIONS = 8000 };

static glob_t cases;

START_TEST(a_hard_case_finishes_without_crawling) {
    const char *path = cases.gl_pathv[_i];
    const live_case live = live_open(scratch_read(".", path, NULL), "");
    const double end = ldd_model_end_time(live.model);
    ldd_error error;
    while (ldd_simulation_time(live.simulation) < end) {
        ck_assert_msg(ldd_simulation_step(live.simulation, end, &error) == LDD_OK, "%s: %s", path,
                      error.message);
        ck_assert_msg(ldd_simulation_statistic(live.simulation, LDD_STAT_LINEARISATIONS) <
                          MOST_LINEARISATIONS,
                      "%s crawls", path);
    }
    ck_assert_double_lt(ldd_simulation_statistic(live.simulation, LDD_STAT_BALANCE_ERROR), 1e-6);
    live_close(live);
}
END_TEST

START_TEST(the_cases_are_found) {
    ck_assert_uint_gt(cases.gl_pathc, 0);
}
END_TEST

Suite *test_suite(void) {
    glob("tests/hard/*.yaml", 0, NULL, &cases);
    Suite *suite = suite_create("hard cases");
    TCase *tests = tcase_create("hard cases");
    tcase_add_test(tests, the_cases_are_found);
    tcase_add_loop_test(tests, a_hard_case_finishes_without_crawling, 0, (int)cases.gl_pathc);
    suite_add_tcase(suite, tests);
    return suite;
}

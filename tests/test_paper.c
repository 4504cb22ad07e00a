/* The figures that Seus, Mitra, Pop, Radu and Rohde (2018) publish for their case with an exact solution. */
#include "support/study.h"
#include "support/suite.h"

#include <stdlib.h>

#define SHORT_STEPS "--set", "time.step=0.001", "--set", "solver.lambda=10"

START_TEST(rates_hardly_depend_on_the_mesh) {
    static const double published[] = {.4400, .4270, .4221, .4046, .3906, .3909, .0504, .0504, .0505};
    const result_table table =
        SWEEP("--vary", "solver.scheme=ldd,lfv,picard", "--vary",
              "grid.x.cells:grid.y.cells=20:10,40:20,100:50", "--set", "solver.tolerance=1e-10");
    for (long row = 0; row < 9; row++) {
        ck_assert_double_eq_tol(result_number(&table, row, "rate"), published[row], row < 6 ? 0.05 : 0.01);
    }
}
END_TEST

START_TEST(the_best_lambda_is_about_four) {
    static const char start[] = "--set solver.lambda=";
    const program_result result = RUN_LDDFLOW("tune", EXACT_CASE, "--only", "lambda", "--quiet", "--set",
                                              "solver.tolerance=1e-10", "--set", "solver.lambda=2");
    ASSERT_CONTAINS(ASSERT_EXIT(result, 0).out, start);
    ck_assert_double_eq_tol(strtod(result.out + strlen(start), NULL), 4, 1);
}
END_TEST

START_TEST(mean_iterations_over_a_hundred_steps) {
    static const double published[] = {11.26, 12.31, 2.76, 2.03};
    const result_table table =
        SWEEP("--vary", "solver.scheme=ldd,lfv,picard,newton", SHORT_STEPS, "--steps", "100");
    for (long row = 0; row < 4; row++) {
        ck_assert_double_eq_tol(result_number(&table, row, "iterations_per_step"), published[row],
                                0.2 * published[row]);
    }
}
END_TEST

START_TEST(condition_numbers_of_the_subdomains) {
    static const double published[][2] = {{11.8947, 12.3557}, {73.362, 74.519}};
    const result_table table =
        SWEEP("--vary", "grid.x.cells:grid.y.cells=40:20,100:50", SHORT_STEPS, "--condition");
    for (long row = 0; row < 2; row++) {
        ck_assert_double_eq(result_number(&table, row, "steps"), 200);
        ck_assert_double_eq_tol(result_number(&table, row, "condition_strip_0") / published[row][0], 1, 0.02);
        ck_assert_double_eq_tol(result_number(&table, row, "condition_strip_1") / published[row][1], 1, 0.02);
    }
}
END_TEST

START_TEST(only_the_l_schemes_survive_a_poor_first_guess) {
    const result_table table = SWEEP("--vary", "solver.scheme=ldd,lfv,picard,newton", "--set",
                                     "solver.first_guess=-5", "--steps", "2");
    for (long row = 0; row < 4; row++) {
        ck_assert_int_eq(strcmp(result_text(&table, row, "status"), "finished") == 0, row < 2);
    }
}
END_TEST

START_TEST(too_small_an_l_diverges) {
    const result_table table =
        SWEEP("--set", "solver.L=0.1", "--vary", "solver.lambda=0.1,1,10,100", "--vary",
              "grid.x.cells:grid.y.cells=40:20", "--set", "solver.max_iterations=200");
    for (long row = 0; row < 4; row++) {
        ck_assert_str_ne(result_text(&table, row, "status"), "finished");
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = tcase_create("paper");
    tcase_add_test(tests, rates_hardly_depend_on_the_mesh);
    tcase_add_test(tests, the_best_lambda_is_about_four);
    tcase_add_test(tests, mean_iterations_over_a_hundred_steps);
    tcase_add_test(tests, condition_numbers_of_the_subdomains);
    tcase_add_test(tests, only_the_l_schemes_survive_a_poor_first_guess);
    tcase_add_test(tests, too_small_an_l_diverges);
    Suite *suite = suite_create("paper");
    suite_add_tcase(suite, tests);
    return suite;
}

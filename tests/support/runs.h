/* Whole runs, for the tests of output, checkpoints and the command line. */
#ifndef LDD_TESTS_RUNS_H
#define LDD_TESTS_RUNS_H

#include "lddflow.h"

/* A small section with two soils, three strips, adaptive steps and every kind of balance column. It writes
 * both formats and two points, at t = 0, 0.25, 0.5, 0.75 and 1. */
extern const char garden_case[];

/* A model from case text and a list of keys and values, which ends with NULL. The caller destroys it. */
ldd_model *runs_model(const char *text, const char *const settings[]);

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define NO_SETTINGS ((const char *const[]){NULL})

/* Makes that model, runs it and fails the test unless the status is `expected`. Returns the message. */
const char *runs_expect(ldd_status expected, const char *text, const char *const settings[],
                        ldd_run_options options);

/* Fails the test unless two folders have the same files, and the same bytes in all tables and fields. */
void runs_assert_same_results(const char *folder, const char *reference);

#endif

/* Running lddflow sweep on the paper's case with an exact solution. Tests run in the project's top folder. */
#ifndef LDD_TESTS_STUDY_H
#define LDD_TESTS_STUDY_H

#include "program.h"
#include "results.h"

#define EXACT_CASE "data/paper/exact.yaml"

/* The table of a sweep that must exit 0. `options` ends with NULL. */
result_table study_sweep(const char *const options[]);

#define SWEEP(...) study_sweep((const char *const[]){__VA_ARGS__, NULL})

#endif

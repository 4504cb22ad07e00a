/* Solving a case through the public API. `changes` are as in cases.h, and snapshots last as long as the test.
 */
#ifndef LDD_TESTS_SOLVING_H
#define LDD_TESTS_SOLVING_H

#include "lddflow.h"

#include <check.h>
#include <math.h>

typedef struct {
    double at[3], volume;
    double head, theta, flux[3];
} cell_state;

typedef struct {
    double time;
    size_t count;
    cell_state *cells; /* in field order */
    size_t columns;
    const char **names;
    double *balance;
    long steps, rejected_steps, linearisations;
    int strips, threads;
    double error_l2, error_max;
} snapshot;

typedef struct {
    ldd_model *model;
    ldd_simulation *simulation;
} live_case;

/* These fail the test if the library reports an error. */
live_case live_open(const char *text, const char *changes);
snapshot live_advance(live_case live, double until);
snapshot live_step(live_case live, double until);
snapshot live_snapshot(live_case live);
void live_close(live_case live);

/* The state at the case's end time. */
snapshot solved(const char *text, const char *changes);

/* A column of the water balance, which must exist. */
double volume_of(const snapshot *state, const char *column);

/* Each column's change per time from `from` to the end, to be read with volume_of. The rest is the end state.
 */
snapshot solved_rates(const char *text, const char *changes, double from);

double largest_head_difference(const snapshot *one, const snapshot *other);

/* Fails the test unless time, fields and balance agree bit for bit. */
void assert_identical(const snapshot *one, const snapshot *other);

#define ASSERT_WITHIN(value, expected, tolerance) ck_assert_double_eq_tol(value, expected, tolerance)
#define ASSERT_RELATIVE(value, expected, share) ASSERT_WITHIN(value, expected, (share)*fabs(expected))

#endif

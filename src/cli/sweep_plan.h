/* The runs of a sweep: every combination of some lists of values. */
#ifndef LDD_CLI_SWEEP_PLAN_H
#define LDD_CLI_SWEEP_PLAN_H

#include "cli/sweep_trial.h"

enum { PLAN_MOST_KEYS = 32, PLAN_MOST_RUNS = 100000 };

/* Keys that vary together. */
typedef struct {
    char *words; /* the keys, then the values of each choice in turn, as strings one after another */
    size_t key_count, choice_count;
} plan_list;

/* Starts zeroed, as a single run. */
typedef struct {
    plan_list lists[PLAN_MOST_KEYS];
    size_t list_count, key_count;
} sweep_plan;

/* Adds "KEY=A,B,C" or "KEY1:KEY2=A1:A2,B1:B2". Commas and colons inside brackets or quotes do not separate.
 * Returns NULL, or what is wrong with the text. */
const char *plan_add(sweep_plan *plan, const char *text);

size_t plan_run_count(const sweep_plan *plan);

/* Fills in one setting per key. Runs count from 0, and the last list changes fastest. */
void plan_settings(const sweep_plan *plan, size_t run, trial_setting *settings);

void plan_release(sweep_plan *plan);

#endif

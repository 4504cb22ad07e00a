/* A study's results, a row a run: aligned on standard output, and in full as CSV. */
#ifndef LDD_CLI_SWEEP_TABLE_H
#define LDD_CLI_SWEEP_TABLE_H

#include "cli/sweep_plan.h"

#include <stdio.h>

/* Columns that standard output shows only where they say something. */
enum {
    TABLE_ERRORS = 1,     /* the case has an exact solution */
    TABLE_CONDITIONS = 2, /* also in the CSV file only on request */
    TABLE_STEP_RATE = 4,
    TABLE_MEAN_RATE = 8,
    TABLE_L = 16, /* as given or chosen */
    TABLE_LAMBDA = 32
};

/* Starts zeroed; the caller sets the first four members. */
typedef struct {
    bool quiet;                          /* print nothing on standard output */
    unsigned extra;                      /* TABLE_ flags */
    const char *csv_path, *history_path; /* either may be NULL */
    size_t key_count;
    int key_widths[PLAN_MOST_KEYS];
    int most_strips;
    FILE *csv, *history;
    size_t rows;
    const trial_setting *keys; /* of the row in hand */
} study_table;

/* Makes room for a run's values. Every run has the same keys, and is announced before table_open. */
void table_announce(study_table *table, const trial_setting *keys, size_t key_count, int strips);

/* Creates the files and writes the headings. Close the table even if this fails. */
ldd_status table_open(study_table *table, const trial_setting *keys, ldd_error *error);

/* Performs a run and adds its row, which is on disk from then on. `keys` are the values to show. The result
 * comes back released. */
ldd_status table_run(study_table *table, trial_request request, const trial_setting *keys,
                     trial_result *result, ldd_error *error);

/* Returns `status` if that is a failure, and otherwise how closing went. */
ldd_status table_close(study_table *table, ldd_status status, ldd_error *error);

#endif

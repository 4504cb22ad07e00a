/* Reading the tables and the summary that the program writes. Everything lasts as long as the test, and a
 * missing file, column, row or key fails it. */
#ifndef LDD_TESTS_RESULTS_H
#define LDD_TESTS_RESULTS_H

#include <stddef.h>

typedef struct {
    size_t columns, rows; /* the header is not a row */
    const char **names;
    const char **cells; /* row by row */
} result_table;

/* Reads a CSV file strictly: every row is whole, and as long as the header. */
result_table result_table_read(const char *folder, const char *name);

/* A negative `row` counts from the end: -1 is the last. */
const char *result_text(const result_table *table, long row, const char *column);
double result_number(const result_table *table, long row, const char *column);

/* The value of the first member named `key`, at any depth, in `folder`/summary.json. A null is NaN. Text
 * comes without its quotes, but with its escapes. */
double summary_number(const char *folder, const char *key);
const char *summary_text(const char *folder, const char *key);

#endif

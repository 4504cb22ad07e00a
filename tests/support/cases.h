/* Models made from a small valid case with some of its keys changed. */
#ifndef LDD_TESTS_CASES_H
#define LDD_TESTS_CASES_H

#include "model/model.h"

/* A metre of loam in ten cells, for ten days, in four lines: grid, soils, initial, time. */
#define PLAIN_COLUMN                                                                                         \
    "grid: {z: {from: 0, to: 1, cells: 10}}\nsoils: [{texture: loam}]\ninitial: {head: -1}\ntime: {end: "    \
    "10}\n"

/* Reads `text` as the file `path`, then applies `changes`, which are KEY=VALUE and separated by "; ". */
ldd_status case_try(const char *text, const char *path, const char *changes, ldd_model **model,
                    ldd_error *error);

/* PLAIN_COLUMN with changes, which must be valid. The caller destroys it. */
ldd_model *column_with(const char *changes);

/* The message with which a case named case.yaml is refused as bad input. It lasts as long as the test. */
const char *case_refusal(const char *text, const char *changes);

#endif

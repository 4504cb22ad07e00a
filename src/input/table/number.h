/* Numbers as spreadsheets write them: with a decimal point or comma, and perhaps marks between thousands. */
#ifndef LDD_INPUT_TABLE_NUMBER_H
#define LDD_INPUT_TABLE_NUMBER_H

#include "base/error.h"

typedef enum { LDD_DECIMAL_UNSTATED, LDD_DECIMAL_POINT, LDD_DECIMAL_COMMA } ldd_decimal_mark;

/* What is known of the way that a file writes numbers, which settles a cell such as 1,234. */
typedef struct {
    ldd_decimal_mark stated;
    bool comma_likely;         /* as in a file with semicolons */
    bool point, comma, groups; /* seen in a cell that can be read in only one way */
} ldd_number_style;

typedef enum { LDD_NUMBER_READ, LDD_NUMBER_AMBIGUOUS, LDD_NUMBER_NONE } ldd_number_result;

void ldd_number_style_learn(ldd_number_style *style, const char *cell);

ldd_number_result ldd_number_read(const ldd_number_style *style, const char *cell, double *number);

/* As ldd_number_read, with a message that names `column` for a cell that cannot be read. */
ldd_status ldd_number_require(const ldd_number_style *style, const char *cell, const char *column,
                              ldd_place place, double *number, ldd_error *error);

/* Whether the cell is a number in some style. */
bool ldd_cell_is_number(const char *cell);

/* Whether the cell is blank or says that there is no value, as NA and #DIV/0! do. */
bool ldd_cell_is_missing(const char *cell);

#endif

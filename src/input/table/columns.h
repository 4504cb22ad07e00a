/* Finding two named columns in a table, whatever its separator and whatever stands above it. */
#ifndef LDD_INPUT_TABLE_COLUMNS_H
#define LDD_INPUT_TABLE_COLUMNS_H

#include "input/series_file.h"

enum { LDD_TABLE_MAX_BYTES = 256 << 20, LDD_TABLE_MAX_LINE = 100000 };

/* The fuzzers lower it: a few bytes can ask for this many rows, and they would spend their time making them.
 */
#ifndef LDD_TABLE_MAX_ROWS
#define LDD_TABLE_MAX_ROWS 2000000
#endif

typedef struct {
    int line;
    const char *time, *value;
} ldd_record;

typedef struct {
    size_t count; /* at least 1 */
    ldd_record *records;
    ldd_number_style style;
    bool minus_one_is_code; /* the text above the header says so, as KNMI's does */
} ldd_columns;

/* The cells of the request's two columns, which live in `scratch`. */
ldd_status ldd_columns_read(const ldd_series_request *request, const void *bytes, size_t size,
                            ldd_arena *scratch, ldd_columns *columns, ldd_error *error);

#endif

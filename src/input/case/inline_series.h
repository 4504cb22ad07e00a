/* A series whose rows stand in the case itself. */
#ifndef LDD_INPUT_CASE_INLINE_SERIES_H
#define LDD_INPUT_CASE_INLINE_SERIES_H

#include "input/case/reader.h"
#include "input/series_file.h"

/* Reads `times` and `values` under the request's hold, scale and outside rule. The series covers the run. */
ldd_series ldd_read_inline_series(const ldd_mapping *data, const ldd_series_request *request);

#endif

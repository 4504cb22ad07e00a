/* The input is a text field for 3 x 1 x 2 cells. */
#include "harness.h"

#include "input/field_file.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const ldd_grid grid = {{{.cells = 3}, {.cells = 1}, {.cells = 2}}};
    double values[6] = {NAN, NAN, NAN, NAN, NAN, NAN};
    ldd_error error = {0};
    if (fuzz_accepted(ldd_field_text_parse(data, size, "ks.txt", &grid, values, &error), &error)) {
        fuzz_require_finite(values, 6);
    }
    return 0;
}

#include "solver/footprint.h"

#include "base/arena.h"

#include <stdint.h>

static const double bytes_per_cell = 350; /* the model, the simulation and the output buffers */

ldd_status ldd_footprint_check(const double cells[3], ldd_place place, ldd_error *error) {
    const double count = cells[0] * cells[1] * cells[2];
    const double need = count * bytes_per_cell;
    const double limit = ldd_memory_limit();
    if (need > limit) {
        return LDD_FAIL_AT(error, place,
                           "a grid of %.0f cells needs about %.3g GB of memory, but there are %.3g GB", count,
                           need / 1e9, limit / 1e9);
    }
    if (count > INT32_MAX) {
        return LDD_FAIL_AT(error, place, "a grid of %.0f cells is over the limit of %d", count, INT32_MAX);
    }
    return LDD_OK;
}

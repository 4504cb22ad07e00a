#include "solver/effort.h"

#include "base/clock.h"

#include <math.h>

void ldd_effort_end_iteration(ldd_effort *effort, const ldd_flow *flow, ldd_strips *strips, double started,
                              ldd_iteration *record) {
    effort->linearisations++;
    if (effort->observer) {
        record->step = (long)effort->steps + 1;
        record->residual = isfinite(flow->sums.sizes) ? flow->sums.worst : NAN;
        record->seconds = ldd_seconds() - started;
        record->strips = strips->partition.count;
        record->gmres_iterations = strips->iterations;
        effort->observer(record, effort->context);
    }
    for (int s = 0; s < strips->partition.count; s++) {
        effort->gmres_iterations += strips->iterations[s];
        strips->iterations[s] = 0;
    }
}

/* The floor under a soil's capacity, shared by the matrix and by the rule that applies its change. */
#ifndef LDD_MODEL_LEAST_CAPACITY_H
#define LDD_MODEL_LEAST_CAPACITY_H

#include "base/simd.h"
#include "model/curves.h"

/* dSe/dh as the linearisation sees it. The floor sinks as the suction grows, so that the water that it stands
 * for stays negligible however far a dry cell's head has to go. */
LDD_INLINE vec with_least_capacity(const ldd_curve *curve, vec head, vec se_slope) {
    const vec least = splat(curve->least_capacity);
    const mask dried = less(se_slope, least) & less(head * least, splat(-LDD_LEAST_CAPACITY));
    return vmax(se_slope, any(dried) ? choose(dried, -LDD_LEAST_CAPACITY / head, least) : least);
}

#endif

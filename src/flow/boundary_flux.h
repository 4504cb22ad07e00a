/* The flow through a boundary face over a step, for the assembly kernel. A switching boundary is a flux
 * clamped between those at two heads, so it needs no loop of its own. */
#ifndef LDD_FLOW_BOUNDARY_FLUX_H
#define LDD_FLOW_BOUNDARY_FLUX_H

#include "flow/boundary.h"
#include "flow/face_flux.h"

typedef struct {
    double volume;      /* into the soil */
    double stiffness;   /* less its derivative in the cell's head */
    double conductance; /* its derivative in the head outside, if that is fixed */
} inflow;

LDD_INLINE inflow inflow_at_head(const ldd_face *face, face_side cell, double step, double head, double kr) {
    const face_side outside = {splat(head), splat(kr), splat(0)};
    const face_flux flux = flux_across(cell, outside, splat(step * face->conductance), splat(face->rise),
                                       splat(face->cap), false);
    return (inflow){-flux.flow[0], flux.forward[0], flux.backward[0]};
}

/* With `supply` more than the soil takes at a head of 0, the rest ponds, and what the pond cannot hold runs
 * off. */
LDD_INLINE inflow inflow_under_pond(ldd_face *face, face_side cell, double step, double supply,
                                    double max_pond, inflow at_zero) {
    if (max_pond > 0) {
        /* The flux is linear in the pond's depth, which is itself the supply less the flux. */
        const inflow at_supply = inflow_at_head(face, cell, step, supply / face->area, 1);
        const double kept = face->area / (face->area + at_supply.conductance);
        const double depth = (supply - kept * at_supply.volume) / face->area;
        if (depth < max_pond) {
            const inflow at_depth = inflow_at_head(face, cell, step, depth, 1);
            face->pond = depth;
            return (inflow){kept * at_supply.volume, kept * at_depth.stiffness, 0};
        }
        at_zero = inflow_at_head(face, cell, step, max_pond, 1);
    }
    face->pond = max_pond;
    face->runoff = fmax(supply - at_zero.volume - max_pond * face->area, 0);
    return at_zero;
}

LDD_INLINE inflow atmospheric_inflow(ldd_face *face, const ldd_boundary *boundary, face_side cell,
                                     double step) {
    const double water = face->area * (face->settled_pond + step * face->value);
    face->evaporated = face->area * step * face->evaporation;
    face->pond = face->runoff = 0;
    const double supply = water - face->evaporated;
    const inflow wettest = inflow_at_head(face, cell, step, 0, 1);
    if (wettest.volume < supply) {
        return inflow_under_pond(face, cell, step, supply, boundary->max_pond, wettest);
    }
    const inflow driest = inflow_at_head(face, cell, step, boundary->min_head, face->kr);
    if (driest.volume <= supply) {
        return (inflow){supply, 0, 0};
    }
    /* Soil that is drier than min_head takes the rain, but nothing from the air. */
    const inflow limited = driest.volume < water ? driest : (inflow){water, 0, 0};
    face->evaporated = water - limited.volume;
    return limited;
}

LDD_INLINE inflow inflow_through(ldd_face *face, const ldd_boundary *boundary, face_side cell, double step) {
    switch (face->type) {
    case LDD_BOUNDARY_HEAD:
        return inflow_at_head(face, cell, step, face->value, face->kr);
    case LDD_BOUNDARY_FLUX:
        return (inflow){step * face->area * face->value, 0, 0};
    case LDD_BOUNDARY_FREE_DRAINAGE: {
        const double saturated = step * face->conductance * fabs(face->rise);
        return (inflow){-saturated * cell.kr[0], saturated * cell.kr_slope[0], 0};
    }
    case LDD_BOUNDARY_SEEPAGE: {
        const inflow at_zero = inflow_at_head(face, cell, step, 0, 1);
        return at_zero.volume < 0 ? at_zero : (inflow){0, 0, 0};
    }
    default:
        return atmospheric_inflow(face, boundary, cell, step);
    }
}

#endif

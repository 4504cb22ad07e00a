/* The discrete equation of one implicit Euler step, at trial heads: its residual and its matrix.
 *
 * A cell's residual is the water that flows in over the step less the water that it gains, so the change that
 * the matrix gives for the residual is the one to add to the heads. */
#ifndef LDD_FLOW_FLOW_H
#define LDD_FLOW_FLOW_H

#include "flow/forcing.h"

/* Which matrix to build. Newton's has both slopes, Picard's the first, and the L-scheme's neither. */
typedef struct {
    bool theta_slope, kr_slope;
    const double *stabilisation; /* L per soil, added to d theta / dh; may be NULL */
    double weight;               /* a factor on L */
    bool monotone;               /* leave out slopes of kr that would couple cells with the wrong sign */
} ldd_linearisation;

/* Figures of one block, or of all. Volumes are in the mesh's unit. */
typedef struct {
    double sum;                        /* of the residual */
    double sizes, squares;             /* the sums of its sizes and squares */
    double worst;                      /* its largest size beyond rounding noise, as a water content */
    double noise;                      /* the rounding noise in `sum` */
    double storage;                    /* above theta_r */
    double uptake;                     /* by roots, over the step */
    double exchanged;                  /* through the boundary faces in either direction, over the step */
    double driest;                     /* head */
    double root_stress;                /* the roots' share times their stress factor */
    double bend, flow_bend, change;    /* set by ldd_flow_measure_change */
    double move_squares, move_largest; /* for ldd_flow_measure_move */
    double padding[2]; /* to two cache lines, since neighbouring blocks may belong to different threads */
} ldd_flow_sums;

/* Heads, and the water that they stand for: theta - theta_r, plus elastic storage. */
typedef struct {
    double *head, *water;
} ldd_flow_state;

typedef struct {
    ldd_mesh mesh;
    ldd_boundary_faces faces;
    ldd_forcing forcing;
    ldd_team *team;
    const struct ldd_cell_kernels *cell_kernels;
    const struct ldd_assembly_kernels *assembly_kernels;

    ldd_flow_state earlier, settled, trial; /* before the last accepted step, after it, and now */
    double *previous_head;                  /* the trial heads before their last change */
    double step;
    ldd_linearisation linearisation;

    double *kr; /* these three belong to the trial heads */
    float *kr_slope, *capacity;
    double *residual;
    ldd_matrix matrix;
    double settled_uptake; /* by roots, per time, in the last accepted step */
    double compensation;   /* the factor on the roots' demand */
    ldd_flow_sums *block_sums, sums;
    double curve_seconds, assembly_seconds;
} ldd_flow;

/* Sets the case's initial state as the settled one. Call ldd_flow_close whatever the outcome. */
ldd_status ldd_flow_init(ldd_flow *flow, const ldd_model *model, ldd_team *team, ldd_arena *arena,
                         ldd_error *error);
void ldd_flow_close(ldd_flow *flow);

/* Makes the settled heads the trial heads, with Newton's linearisation. Between steps the flow is in this
 * state, but for the trial heads and water themselves. */
void ldd_flow_rewind(ldd_flow *flow);

/* Sets the trial heads, and evaluates the soil curves there. After a change of linearisation, pass the trial
 * heads. */
void ldd_flow_start_at(ldd_flow *flow, const double *heads);

/* Sets the trial heads by continuing the last step's change for `ratio` times as long. `scratch` is a vector.
 */
void ldd_flow_predict(ldd_flow *flow, double ratio, double *scratch);

typedef enum { LDD_CHANGE_IN_HEAD, LDD_CHANGE_AS_SUITS } ldd_change_rule;

/* Moves the trial heads by `scale` times `change`. */
void ldd_flow_move(ldd_flow *flow, const double *change, double scale, ldd_change_rule rule);

/* Takes the last move back, so that it can be made again with another scale. */
void ldd_flow_take_back(ldd_flow *flow);

/* Sets the residual, the matrix, the flows through the boundary faces and the sums. */
void ldd_flow_assemble(ldd_flow *flow);

/* Compensating roots couple every rooted cell to every other: the Jacobian is the matrix less left right^T.
 * False if there is no such term now, and the vectors are then left alone. */
bool ldd_flow_root_coupling(ldd_flow *flow, double *left, double *right);

/* Sets sums.change, the water that the cells gained or lost, and sums.bend, by how much that differs from
 * `ratio` times the last step's. sums.flow_bend is the same for the flows through boundaries and into roots.
 */
void ldd_flow_measure_change(ldd_flow *flow, double ratio);

/* The L2 norm, as an integral, and the maximum norm of the last move. */
void ldd_flow_measure_move(ldd_flow *flow, double *l2, double *largest);

/* Makes these heads the settled ones without a step, and the settled ones the earlier. */
void ldd_flow_settle_at(ldd_flow *flow, const double *heads);

/* Assembles at the initial state, to find its storage and the flows through its boundaries. */
ldd_status ldd_flow_assemble_at_rest(ldd_flow *flow, ldd_error *error);

/* Makes the trial state, which must be assembled, the settled one. */
void ldd_flow_accept(ldd_flow *flow);

#endif

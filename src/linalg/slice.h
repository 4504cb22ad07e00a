/* The part of a matrix, and of its vectors, that lies in a range of layers along one axis. */
#ifndef LDD_LINALG_SLICE_H
#define LDD_LINALG_SLICE_H

#include "linalg/matrix.h"

typedef struct {
    const ldd_matrix *whole;
    int axis;
    ldd_range layers;
    ldd_matrix matrix;
    bool is_view; /* it shares the whole's arrays from `offset` on; otherwise it has its own */
    size_t offset;
} ldd_slice;

/* Makes a view if that is allowed and the layers are contiguous. Check arena->failed. */
void ldd_slice_init(ldd_slice *slice, const ldd_matrix *whole, int axis, ldd_range layers, bool may_view,
                    ldd_arena *arena);

/* What becomes of the couplings across the slice's ends. */
typedef enum {
    LDD_ENDS_HELD,  /* the cells beyond are held at 0, as in a view */
    LDD_ENDS_CLOSED /* nothing flows */
} ldd_slice_ends;

/* The next three are for slices that are no view. */
void ldd_slice_copy_matrix(ldd_slice *slice, ldd_slice_ends ends);
void ldd_slice_gather(const ldd_slice *slice, const double *whole, double *part);
void ldd_slice_scatter(const ldd_slice *slice, const double *part, double *whole);

/* The faces across the axis are numbered alike in every layer. */
size_t ldd_slice_face_count(const ldd_slice *slice);

/* The position in the whole of the cell with that number in a layer. */
void ldd_slice_face_position(const ldd_slice *slice, int layer, size_t face, int at[3]);

/* The index in the slice of a position in the whole. */
size_t ldd_slice_index(const ldd_slice *slice, const int at[3]);

#endif

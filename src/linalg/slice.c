#include "linalg/slice.h"

static bool is_contiguous(const ldd_layout *whole, int axis, ldd_range layers) {
    const int lanes = (int)whole->isa;
    if (axis == LDD_PLANE_AXIS || (layers.first == 0 && layers.end == whole->cells[axis])) {
        return true;
    }
    return axis == LDD_LANE_AXIS && whole->axes == 2 && layers.first % lanes == 0 &&
           (layers.end % lanes == 0 || layers.end == whole->cells[axis]);
}

static void make_view(ldd_slice *slice, const ldd_layout *layout) {
    int first[3] = {0, 0, 0};
    first[slice->axis] = slice->layers.first;
    slice->offset = ldd_layout_index(&slice->whole->layout, first);
    ldd_matrix *view = &slice->matrix;
    *view = *slice->whole;
    view->layout = *layout;
    view->open_axis = slice->layers.first > 0 ? slice->axis : -1;
    view->excess += slice->offset;
    view->pivot += slice->offset;
    for (int axis = 0; axis < layout->axes; axis++) {
        view->forward[axis] += slice->offset;
        view->backward[axis] += slice->offset;
        view->wall[axis] = view->wall[axis] ? view->wall[axis] + slice->offset : NULL;
    }
}

void ldd_slice_init(ldd_slice *slice, const ldd_matrix *whole, int axis, ldd_range layers, bool may_view,
                    ldd_arena *arena) {
    int cells[3] = {whole->layout.cells[0], whole->layout.cells[1], whole->layout.cells[2]};
    cells[axis] = layers.end - layers.first;
    const ldd_layout layout = ldd_layout_make(cells, whole->layout.axes, whole->layout.isa);
    *slice = (ldd_slice){.whole = whole, .axis = axis, .layers = layers};
    slice->is_view = may_view && is_contiguous(&whole->layout, axis, layers);
    if (slice->is_view) {
        make_view(slice, &layout);
    } else {
        ldd_matrix_init(&slice->matrix, &layout, arena);
    }
}

/* One lane of one tile, all the way up, in the slice and in the whole. */
typedef struct {
    size_t part, whole;
} line;

static int line_count(const ldd_slice *slice) {
    return slice->matrix.layout.cells[LDD_LANE_AXIS] * slice->matrix.layout.cells[LDD_PLANE_AXIS];
}

static line line_at(const ldd_slice *slice, int number) {
    const int width = slice->matrix.layout.cells[LDD_LANE_AXIS];
    int at[3] = {number % width, 0, number / width};
    const size_t part = ldd_layout_index(&slice->matrix.layout, at);
    at[slice->axis] += slice->layers.first;
    return (line){part, ldd_layout_index(&slice->whole->layout, at)};
}

static void copy_line(const ldd_layout *layout, line where, const float *whole, float *part) {
    for (size_t row = 0; whole && row < layout->tile_size; row += layout->isa) {
        part[where.part + row] = whole[where.whole + row];
    }
}

static void cut_ends(ldd_slice *slice, ldd_slice_ends ends) {
    const int axis = slice->axis;
    ldd_matrix *matrix = &slice->matrix;
    for (size_t face = 0; face < ldd_slice_face_count(slice); face++) {
        int at[3];
        ldd_slice_face_position(slice, slice->layers.end - 1, face, at);
        const size_t last = ldd_slice_index(slice, at);
        matrix->excess[last] += ends == LDD_ENDS_HELD ? matrix->forward[axis][last] : 0;
        matrix->forward[axis][last] = matrix->backward[axis][last] = 0;
        if (ends == LDD_ENDS_HELD && slice->layers.first > 0) {
            at[axis] = slice->layers.first;
            const size_t first = ldd_slice_index(slice, at);
            at[axis]--;
            matrix->excess[first] +=
                slice->whole->backward[axis][ldd_layout_index(&slice->whole->layout, at)];
        }
    }
}

void ldd_slice_copy_matrix(ldd_slice *slice, ldd_slice_ends ends) {
    const ldd_matrix *whole = slice->whole;
    ldd_matrix *matrix = &slice->matrix;
    for (int number = 0; number < line_count(slice); number++) {
        const line where = line_at(slice, number);
        copy_line(&matrix->layout, where, whole->excess, matrix->excess);
        for (int axis = 0; axis < whole->layout.axes; axis++) {
            copy_line(&matrix->layout, where, whole->forward[axis], matrix->forward[axis]);
            copy_line(&matrix->layout, where, whole->backward[axis], matrix->backward[axis]);
            copy_line(&matrix->layout, where, whole->wall[axis], matrix->wall[axis]);
        }
    }
    cut_ends(slice, ends);
}

static void copy_vector(const ldd_slice *slice, bool gather, const double *from, double *to) {
    const ldd_layout *layout = &slice->matrix.layout;
    for (int number = 0; number < line_count(slice); number++) {
        const line where = line_at(slice, number);
        const double *source = from + (gather ? where.whole : where.part);
        double *target = to + (gather ? where.part : where.whole);
        for (size_t row = 0; row < layout->tile_size; row += layout->isa) {
            target[row] = source[row];
        }
    }
}

void ldd_slice_gather(const ldd_slice *slice, const double *whole, double *part) {
    copy_vector(slice, true, whole, part);
}

void ldd_slice_scatter(const ldd_slice *slice, const double *part, double *whole) {
    copy_vector(slice, false, part, whole);
}

size_t ldd_slice_face_count(const ldd_slice *slice) {
    const int *cells = slice->whole->layout.cells;
    return (size_t)cells[(slice->axis + 1) % 3] * (size_t)cells[(slice->axis + 2) % 3];
}

void ldd_slice_face_position(const ldd_slice *slice, int layer, size_t face, int at[3]) {
    const int fast = (slice->axis + 1) % 3, slow = (slice->axis + 2) % 3;
    const size_t width = (size_t)slice->whole->layout.cells[fast];
    at[slice->axis] = layer;
    at[fast] = (int)(face % width);
    at[slow] = (int)(face / width);
}

size_t ldd_slice_index(const ldd_slice *slice, const int at[3]) {
    int within[3] = {at[0], at[1], at[2]};
    within[slice->axis] -= slice->layers.first;
    return ldd_layout_index(&slice->matrix.layout, within);
}

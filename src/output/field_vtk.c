#include "output/fields.h"

#include "base/decimal.h"
#include "model/model.h"

#include <string.h>

/* In the order of the appended data. */
enum { HEAD, THETA, FLUX, SOIL, STRIP, FACES_X, FACES_Y, FACES_Z, ARRAY_COUNT };

static const struct {
    const char *name, *type;
    int components;
    size_t size; /* of all components */
} arrays[ARRAY_COUNT] = {{"head", "Float64", 1, 8}, {"theta", "Float64", 1, 8}, {"flux", "Float32", 3, 12},
                         {"soil", "UInt8", 1, 1},   {"strip", "Int32", 1, 4},   {"x", "Float64", 1, 8},
                         {"y", "Float64", 1, 8},    {"z", "Float64", 1, 8}};

/* The last index of an axis's points. An absent axis is flat, so that a section is drawn as a plane. */
static int extent(const ldd_axis *axis) {
    return axis->present ? axis->cells : 0;
}

static uint64_t array_size(const ldd_grid *grid, int array) {
    return arrays[array].size *
           (array < FACES_X ? ldd_grid_cell_count(grid) : (size_t)extent(&grid->axes[array - FACES_X]) + 1);
}

static void declare_arrays(ldd_file *file, const ldd_grid *grid, int first, int end, uint64_t *offset) {
    for (int i = first; i < end; i++) {
        ldd_file_print(file,
                       "        <DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" "
                       "format=\"appended\" offset=\"%llu\"/>\n",
                       arrays[i].type, arrays[i].name, arrays[i].components, (unsigned long long)*offset);
        *offset += sizeof(uint64_t) + array_size(grid, i);
    }
}

static void write_extent(ldd_file *file, const char *tag, const ldd_grid *grid) {
    ldd_file_print(file, "%s=\"0 %d 0 %d 0 %d\">\n", tag, extent(&grid->axes[0]), extent(&grid->axes[1]),
                   extent(&grid->axes[2]));
}

static void write_header(ldd_file *file, const ldd_grid *grid, double time) {
    ldd_file_print(file,
                   "<?xml version=\"1.0\"?>\n"
                   "<VTKFile type=\"RectilinearGrid\" version=\"1.0\" byte_order=\"%s\" "
                   "header_type=\"UInt64\">\n",
                   __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
    write_extent(file, "  <RectilinearGrid WholeExtent", grid);
    ldd_file_text(
        file, "    <FieldData>\n"
              "      <DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">");
    ldd_file_number(file, time, LDD_DECIMAL_MAX_DIGITS);
    ldd_file_text(file, "</DataArray>\n    </FieldData>\n");
    write_extent(file, "    <Piece Extent", grid);
    uint64_t offset = 0;
    ldd_file_text(file, "      <CellData Scalars=\"theta\" Vectors=\"flux\">\n");
    declare_arrays(file, grid, HEAD, FACES_X, &offset);
    ldd_file_text(file, "      </CellData>\n      <Coordinates>\n");
    declare_arrays(file, grid, FACES_X, ARRAY_COUNT, &offset);
    ldd_file_text(file, "      </Coordinates>\n    </Piece>\n  </RectilinearGrid>\n"
                        "  <AppendedData encoding=\"raw\">\n_");
}

static void append(ldd_file *file, const ldd_grid *grid, int array, const void *content) {
    const uint64_t size = array_size(grid, array);
    ldd_file_write(file, &size, sizeof size);
    ldd_file_write(file, content, size);
}

/* These two pack narrower numbers behind the first field's worth of the workspace, and return them. */
static const void *gather_flux(const ldd_grid *grid, const ldd_simulation *simulation, double *workspace) {
    const size_t cells = ldd_grid_cell_count(grid);
    char *packed = (char *)(workspace + cells);
    for (int axis = 0; axis < 3; axis++) {
        const bool present = grid->axes[axis].present;
        if (present) {
            ldd_simulation_read_field(simulation, (ldd_field)(LDD_FIELD_FLUX_X + axis), workspace);
        }
        for (size_t cell = 0; cell < cells; cell++) {
            const float flux = present ? (float)workspace[cell] : 0;
            memcpy(packed + (3 * cell + (size_t)axis) * sizeof flux, &flux, sizeof flux);
        }
    }
    return packed;
}

static const void *gather_strips(const ldd_grid *grid, const ldd_simulation *simulation, double *workspace) {
    const size_t cells = ldd_grid_cell_count(grid);
    char *packed = (char *)(workspace + cells);
    ldd_simulation_read_field(simulation, LDD_FIELD_STRIP, workspace);
    for (size_t cell = 0; cell < cells; cell++) {
        const int32_t strip = (int32_t)workspace[cell];
        memcpy(packed + cell * sizeof strip, &strip, sizeof strip);
    }
    return packed;
}

void ldd_field_write_vtk(ldd_file *file, const ldd_model *model, const ldd_simulation *simulation,
                         double *workspace) {
    const ldd_grid *grid = &model->grid;
    write_header(file, grid, ldd_simulation_time(simulation));
    ldd_simulation_read_field(simulation, LDD_FIELD_HEAD, workspace);
    append(file, grid, HEAD, workspace);
    ldd_simulation_read_field(simulation, LDD_FIELD_THETA, workspace);
    append(file, grid, THETA, workspace);
    append(file, grid, FLUX, gather_flux(grid, simulation, workspace));
    append(file, grid, SOIL, model->cell_soil);
    append(file, grid, STRIP, gather_strips(grid, simulation, workspace));
    for (int axis = 0; axis < 3; axis++) {
        append(file, grid, FACES_X + axis, grid->axes[axis].present ? grid->axes[axis].faces : &(double){0});
    }
    ldd_file_text(file, "\n  </AppendedData>\n</VTKFile>\n");
}

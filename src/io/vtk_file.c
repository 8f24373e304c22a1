#include "io/vtk_file.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "io/hdf5_file.h"

#include <string.h>

enum {
    FIELDS_FORMAT = 1,
    // Indices count within a piece, so 32 bits hold them on a mesh of any size.
    PARTS_PER_PIECE = 64,
};

// The sizes of one part.
typedef struct {
    int dimensions, cells, points;
    int corners;         // of a cell
    int points_along[3]; // each axis
} PartSize;

typedef struct {
    Hdf5File file;
    const Frame *frame;
    PartSize size;
    hid_t points, connectivity, offsets, types, levels, *fields;
} Writer;

static PartSize part_size(const View *view) {
    PartSize size = {.cells = view_cells_per_part(view), .points = 1};
    FOR_AXES (d) {
        size.dimensions += view->cells[d] > 1;
        size.points_along[d] = view->cells[d] + (view->cells[d] > 1);
        size.points *= size.points_along[d];
    }
    size.corners = 1 << size.dimensions;
    return size;
}

static int piece_count(const View *view) {
    return (view->count + PARTS_PER_PIECE - 1) / PARTS_PER_PIECE;
}

static void write_pieces(const Writer *writer, const char *name, int per_part) {
    const View *view = writer->frame->view;
    int pieces = piece_count(view);
    int64_t *sizes = NEW(int64_t, pieces);
    for (int part = 0; part < view->count; part++)
        sizes[part / PARTS_PER_PIECE] += per_part;
    hdf5_put(&writer->file, name, H5T_NATIVE_INT64, (Shape){1, {pieces}}, sizes);
    free(sizes);
}

// For readers other than VTK, to which the blocks mean more than single cells.
static void write_blocks(const Hdf5File *file, const View *view) {
    int *levels = NEW(int, view->count);
    double *spacings = NEW(double, view->count);
    double(*lower)[3] = memory_allocate(view->count, sizeof *lower);
    for (int part = 0; part < view->count; part++) {
        levels[part] = view->at[part].level;
        spacings[part] = view->at[part].spacing;
        memcpy(lower[part], view->at[part].lower, sizeof *lower);
    }
    hdf5_put(file, "blocks/cells", H5T_NATIVE_INT, (Shape){1, {3}}, view->cells);
    hdf5_put(file, "blocks/level", H5T_NATIVE_INT, (Shape){1, {view->count}}, levels);
    hdf5_put(file, "blocks/spacing", H5T_NATIVE_DOUBLE, (Shape){1, {view->count}}, spacings);
    hdf5_put(file, "blocks/lower", H5T_NATIVE_DOUBLE, (Shape){2, {view->count, 3}}, lower);
    free(lower);
    free(spacings);
    free(levels);
}

static void write_description(const Writer *writer) {
    static const char type[] = "UnstructuredGrid";
    const Hdf5File *file = &writer->file;
    hdf5_put_number(file, "format_version", FIELDS_FORMAT);
    hdf5_put_number(file, "time", writer->frame->time);
    write_blocks(file, writer->frame->view);
    write_pieces(writer, "VTKHDF/NumberOfPoints", writer->size.points);
    write_pieces(writer, "VTKHDF/NumberOfCells", writer->size.cells);
    write_pieces(writer, "VTKHDF/NumberOfConnectivityIds",
                 writer->size.cells * writer->size.corners);
    hdf5_put_attribute(file, "VTKHDF", "Version", H5T_NATIVE_INT, (Shape){1, {2}}, (int[]){1, 0});
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, strlen(type));
    H5Tset_strpad(text, H5T_STR_NULLPAD);
    hdf5_put_attribute(file, "VTKHDF", "Type", text, (Shape){0}, type);
    H5Tclose(text);
}

static hid_t create_list(const Writer *writer, const char *name, hid_t type, hsize_t length) {
    char *path = text_format("VTKHDF/%s", name);
    hid_t array = hdf5_create_array(&writer->file, path, type, (Shape){1, {length}});
    free(path);
    return array;
}

static void create_arrays(Writer *writer) {
    const Frame *frame = writer->frame;
    hsize_t parts = frame->view->count, cells = parts * writer->size.cells;
    writer->points = hdf5_create_array(&writer->file, "VTKHDF/Points", H5T_NATIVE_DOUBLE,
                                       (Shape){2, {parts * writer->size.points, 3}});
    writer->connectivity =
        create_list(writer, "Connectivity", H5T_NATIVE_INT, cells * writer->size.corners);
    writer->offsets =
        create_list(writer, "Offsets", H5T_NATIVE_INT, cells + piece_count(frame->view));
    writer->types = create_list(writer, "Types", H5T_NATIVE_UCHAR, cells);
    writer->levels = create_list(writer, "CellData/level", H5T_NATIVE_UCHAR, cells);
    writer->fields = NEW(hid_t, frame->field_count);
    for (int f = 0; f < frame->field_count; f++) {
        char *name = text_format("CellData/%s", frame->names[f]);
        writer->fields[f] = create_list(writer, name, H5T_NATIVE_DOUBLE, cells);
        free(name);
    }
}

static void close_arrays(Writer *writer) {
    const hid_t arrays[] = {writer->points, writer->connectivity, writer->offsets, writer->types,
                            writer->levels};
    for (int a = 0; a < COUNT_OF(arrays); a++)
        hdf5_close_array(&writer->file, arrays[a]);
    for (int f = 0; f < writer->frame->field_count; f++)
        hdf5_close_array(&writer->file, writer->fields[f]);
    free(writer->fields);
}

static Rows rows_of(int part, int per_part) {
    return (Rows){(hsize_t)part * (hsize_t)per_part, per_part};
}

static void write_points(const Writer *writer, int index) {
    const ViewPart *part = &writer->frame->view->at[index];
    const PartSize *size = &writer->size;
    double(*points)[3] = memory_allocate(size->points, sizeof *points);
    for (int point = 0; point < size->points; point++) {
        int rest = point;
        FOR_AXES (d) {
            points[point][d] = part->lower[d] + rest % size->points_along[d] * part->spacing;
            rest /= size->points_along[d];
        }
    }
    hdf5_write_rows(&writer->file, writer->points, rows_of(index, size->points), H5T_NATIVE_DOUBLE,
                    points);
    free(points);
}

// VTK's lines, pixels and voxels list their corners with the lowest axis running fastest.
static int corner_point(const View *view, const PartSize *size, int cell, int corner) {
    int point = 0, stride = 1;
    FOR_AXES (d) {
        if (view->cells[d] == 1)
            continue;
        point += (cell % view->cells[d] + corner % 2) * stride;
        cell /= view->cells[d];
        corner /= 2;
        stride *= size->points_along[d];
    }
    return point;
}

static void write_cells(const Writer *writer, int index) {
    static const int vertex_line_pixel_voxel[] = {1, 3, 8, 11};
    const Hdf5File *file = &writer->file;
    const View *view = writer->frame->view;
    const PartSize *size = &writer->size;
    int in_piece = index % PARTS_PER_PIECE, ids = size->cells * size->corners;
    int *numbers = NEW(int, ids + 1);
    for (int id = 0; id < ids; id++)
        numbers[id] = in_piece * size->points +
                      corner_point(view, size, id / size->corners, id % size->corners);
    hdf5_write_rows(file, writer->connectivity, rows_of(index, ids), H5T_NATIVE_INT, numbers);

    // Each piece's offsets end with one more, which its last part writes.
    Rows offsets = rows_of(index, size->cells);
    offsets.first += index / PARTS_PER_PIECE;
    offsets.count += in_piece == PARTS_PER_PIECE - 1 || index == view->count - 1;
    for (int cell = 0; cell <= size->cells; cell++)
        numbers[cell] = in_piece * ids + cell * size->corners;
    hdf5_write_rows(file, writer->offsets, offsets, H5T_NATIVE_INT, numbers);

    memset(numbers, vertex_line_pixel_voxel[size->dimensions], size->cells);
    hdf5_write_rows(file, writer->types, rows_of(index, size->cells), H5T_NATIVE_UCHAR, numbers);
    memset(numbers, view->at[index].level, size->cells);
    hdf5_write_rows(file, writer->levels, rows_of(index, size->cells), H5T_NATIVE_UCHAR, numbers);
    free(numbers);
}

bool vtk_file_write(MPI_Comm comm, const char *path, const Frame *frame) {
    const View *view = frame->view;
    Writer writer = {.frame = frame, .size = part_size(view)};
    size_t cells = writer.size.cells;
    size_t part_bytes =
        sizeof(ViewPart) + writer.size.points * sizeof(double[3]) +
        cells * (2 + (writer.size.corners + 1) * sizeof(int) + frame->field_count * sizeof(double));
    if (!hdf5_create(&writer.file, comm, path, (double)part_bytes * view->count, 0))
        return false;
    write_description(&writer);
    create_arrays(&writer);
    double *values = memory_allocate(frame->field_count * cells, sizeof *values);
    for (int index = 0; index < view->count; index++) {
        if (!frame->fill(view, &view->at[index], values, frame->context))
            continue;
        write_points(&writer, index);
        write_cells(&writer, index);
        for (int f = 0; f < frame->field_count; f++)
            hdf5_write_rows(&writer.file, writer.fields[f], rows_of(index, writer.size.cells),
                            H5T_NATIVE_DOUBLE, values + f * cells);
    }
    free(values);
    close_arrays(&writer);
    return hdf5_close(&writer.file);
}

#include "io/hdf5_file.h"

#include "base/error.h"
#include "base/memory.h"
#include "io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

static const double METADATA_BYTES = 1 << 16;

static bool is_lack_of_room(int code) {
    return code == ENOSPC || code == EDQUOT || code == EFBIG;
}

// The innermost of HDF5's messages, without the internals that follow its colon.
static herr_t note_cause(unsigned depth, const H5E_error2_t *error, void *cause) {
    if (depth == 0 && error->desc)
        *(char **)cause = text_format("%.*s", (int)strcspn(error->desc, ":"), error->desc);
    return 0;
}

static hid_t checked(const Hdf5File *file, hid_t result) {
    if (result >= 0)
        return result;
    if (file->writing && is_lack_of_room(errno))
        file_error("write", file->path);
    char *cause = NULL;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_cause, &cause);
    error_raise(EXIT_FILE_ERROR, "cannot %s %s: %s%s", file->writing ? "write" : "read", file->path,
                cause ? cause : "HDF5 failed", file->writing ? "; is the disk full?" : "");
    free(cause);
    return result;
}

static hid_t access_list(MPI_Comm comm) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    int ranks = 1;
    MPI_Comm_size(comm, &ranks);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    if (ranks > 1)
        H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
    // The run's directory is locked already, and some parallel file systems refuse locks.
    H5Pset_file_locking(access, false, true);
#endif
    return access;
}

// Parallel HDF5 does not always recover from a failed write, so the room is tried beforehand.
static void try_room(const char *path, double bytes) {
    unlink(path);
    int trial = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (trial < 0) {
        file_error("write", path);
        return;
    }
    if (fallocate(trial, 0, 0, (off_t)(bytes + METADATA_BYTES)) != 0 && is_lack_of_room(errno))
        error_raise(EXIT_FILE_ERROR, "cannot write the %.1f MB of %s: %s", bytes / 1e6, path,
                    strerror(errno));
    close(trial);
    unlink(path);
}

bool hdf5_create(Hdf5File *file, MPI_Comm comm, const char *path, double bytes, size_t head) {
    *file = (Hdf5File){.comm = comm, .id = H5I_INVALID_HID, .path = path, .writing = true};
    if (is_first_rank(comm))
        try_room(path, bytes);
    if (!error_agree(comm))
        return false;
    hid_t access = access_list(comm), creation = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_userblock(creation, head);
    H5Pset_obj_track_times(creation, false);
    file->id = checked(file, H5Fcreate(path, H5F_ACC_TRUNC, creation, access));
    H5Pclose(creation);
    H5Pclose(access);
    return error_agree(comm) || hdf5_close(file);
}

bool hdf5_open(Hdf5File *file, MPI_Comm comm, const char *path) {
    *file = (Hdf5File){.comm = comm, .path = path};
    // Readers need no agreement, so each opens the file alone.
    hid_t access = access_list(MPI_COMM_SELF);
    file->id = checked(file, H5Fopen(path, H5F_ACC_RDONLY, access));
    H5Pclose(access);
    return error_agree(comm) || hdf5_close(file);
}

bool hdf5_close(Hdf5File *file) {
    if (file->id >= 0)
        checked(file, H5Fclose(file->id));
    file->id = H5I_INVALID_HID;
    if (file->writing)
        file_sync(file->path);
    if (error_agree(file->comm))
        return true;
    if (file->writing && is_first_rank(file->comm))
        unlink(file->path);
    return false;
}

hid_t hdf5_create_array(const Hdf5File *file, const char *name, hid_t type, Shape shape) {
    hid_t space = H5Screate_simple(shape.rank, shape.size, NULL);
    hid_t links = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_create_intermediate_group(links, 1);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(creation, false);
    hid_t array =
        checked(file, H5Dcreate2(file->id, name, type, space, links, creation, H5P_DEFAULT));
    H5Pclose(creation);
    H5Pclose(links);
    H5Sclose(space);
    return array;
}

static Shape shape_of(hid_t space) {
    Shape shape = {0};
    int rank = H5Sget_simple_extent_ndims(space);
    if (rank > 0 && rank <= HDF5_MAX_RANK)
        shape.rank = H5Sget_simple_extent_dims(space, shape.size, NULL);
    return shape;
}

static hsize_t element_count(Shape shape) {
    hsize_t count = 1;
    for (int d = 0; d < shape.rank; d++)
        count *= shape.size[d];
    return count;
}

hid_t hdf5_open_array(const Hdf5File *file, const char *name, Shape *shape) {
    hid_t array = checked(file, H5Dopen2(file->id, name, H5P_DEFAULT));
    hid_t space = H5Dget_space(array);
    *shape = shape_of(space);
    H5Sclose(space);
    return array;
}

void hdf5_close_array(const Hdf5File *file, hid_t array) {
    checked(file, H5Dclose(array));
}

// Gives the rows' place in the file and in memory.
static void select_rows(hid_t array, Rows rows, hid_t *in_file, hid_t *in_memory) {
    *in_file = H5Dget_space(array);
    Shape shape = shape_of(*in_file);
    shape.size[0] = rows.count;
    const hsize_t start[HDF5_MAX_RANK] = {rows.first};
    H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, start, NULL, shape.size, NULL);
    *in_memory = H5Screate_simple(shape.rank, shape.size, NULL);
}

void hdf5_write_rows(const Hdf5File *file, hid_t array, Rows rows, hid_t type, const void *values) {
    if (error_pending())
        return;
    hid_t in_file, in_memory;
    select_rows(array, rows, &in_file, &in_memory);
    checked(file, H5Dwrite(array, type, in_memory, in_file, H5P_DEFAULT, values));
    H5Sclose(in_memory);
    H5Sclose(in_file);
}

void hdf5_read_rows(const Hdf5File *file, hid_t array, Rows rows, hid_t type, void *values) {
    hid_t in_file, in_memory;
    select_rows(array, rows, &in_file, &in_memory);
    checked(file, H5Dread(array, type, in_memory, in_file, H5P_DEFAULT, values));
    H5Sclose(in_memory);
    H5Sclose(in_file);
}

void hdf5_put(const Hdf5File *file, const char *name, hid_t type, Shape shape, const void *values) {
    MPI_Bcast(&shape, sizeof shape, MPI_BYTE, 0, file->comm);
    hid_t array = hdf5_create_array(file, name, type, shape);
    if (is_first_rank(file->comm) && element_count(shape) > 0)
        checked(file, H5Dwrite(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    hdf5_close_array(file, array);
}

void hdf5_put_number(const Hdf5File *file, const char *name, double value) {
    hdf5_put(file, name, H5T_NATIVE_DOUBLE, (Shape){0}, &value);
}

void hdf5_put_text(const Hdf5File *file, const char *name, const char *text) {
    hdf5_put(file, name, H5T_NATIVE_UCHAR, (Shape){1, {strlen(text)}}, text);
}

void hdf5_put_attribute(const Hdf5File *file, const char *group, const char *name, hid_t type,
                        Shape shape, const void *values) {
    hid_t owner = H5Gopen2(file->id, group, H5P_DEFAULT);
    hid_t space = H5Screate_simple(shape.rank, shape.size, NULL);
    hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    checked(file, H5Awrite(attribute, type, values));
    H5Aclose(attribute);
    H5Sclose(space);
    H5Gclose(owner);
}

void *hdf5_get(const Hdf5File *file, const char *name, hid_t type, size_t *count) {
    Shape shape;
    hid_t array = hdf5_open_array(file, name, &shape), space = H5Dget_space(array);
    hssize_t points = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    *count = points > 0 ? (size_t)points : 0;
    void *values = memory_allocate(*count + 1, H5Tget_size(type));
    if (*count > 0)
        checked(file, H5Dread(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    H5Dclose(array);
    return values;
}

double hdf5_get_number(const Hdf5File *file, const char *name) {
    size_t count = 0;
    double *values = hdf5_get(file, name, H5T_NATIVE_DOUBLE, &count);
    double value = count == 1 ? values[0] : NAN;
    free(values);
    return value;
}

char *hdf5_get_text(const Hdf5File *file, const char *name) {
    size_t count = 0;
    return hdf5_get(file, name, H5T_NATIVE_UCHAR, &count);
}

// HDF5 files that all ranks write or read together. A failure raises an error, and the calls that
// follow stay safe, so it is enough to look at the result of hdf5_close.
#pragma once

#include <hdf5.h>
#include <mpi.h>
#include <stdbool.h>

enum { HDF5_MAX_RANK = 5 };

typedef struct {
    MPI_Comm comm;
    hid_t id;
    const char *path; // the caller's
    bool writing;
} Hdf5File;

typedef struct {
    int rank;
    hsize_t size[HDF5_MAX_RANK];
} Shape;

// Collective. Fails at once, and leaves no file, if the disk has no room for `bytes`. The first
// `head` bytes, 0 or a power of two from 512, are left to the caller.
bool hdf5_create(Hdf5File *file, MPI_Comm comm, const char *path, double bytes, size_t head);
// Collective. For reading.
bool hdf5_open(Hdf5File *file, MPI_Comm comm, const char *path);
// Collective. False, on every rank, if anything failed; a file being written is then removed.
bool hdf5_close(Hdf5File *file);

// Collective. Groups on the way to `name` are made as needed.
hid_t hdf5_create_array(const Hdf5File *file, const char *name, hid_t type, Shape shape);
hid_t hdf5_open_array(const Hdf5File *file, const char *name, Shape *shape);
void hdf5_close_array(const Hdf5File *file, hid_t array);

// Values of an array's first index.
typedef struct {
    hsize_t first, count;
} Rows;
// Not collective.
void hdf5_write_rows(const Hdf5File *file, hid_t array, Rows rows, hid_t type, const void *values);
void hdf5_read_rows(const Hdf5File *file, hid_t array, Rows rows, hid_t type, void *values);

// Collective. A small array, with the first rank's shape and values.
void hdf5_put(const Hdf5File *file, const char *name, hid_t type, Shape shape, const void *values);
void hdf5_put_number(const Hdf5File *file, const char *name, double value);
void hdf5_put_text(const Hdf5File *file, const char *name, const char *text);
// Collective, with the same values on every rank.
void hdf5_put_attribute(const Hdf5File *file, const char *group, const char *name, hid_t type,
                        Shape shape, const void *values);

// Collective. All of a small array, followed by a zero; never NULL. Release with free.
void *hdf5_get(const Hdf5File *file, const char *name, hid_t type, size_t *count);
double hdf5_get_number(const Hdf5File *file, const char *name);
char *hdf5_get_text(const Hdf5File *file, const char *name);

#include "io/seal.h"

#include "base/error.h"
#include "io/files.h"
#include "io/hdf5_file.h"
#include "support/support.h"

#include <fcntl.h>
#include <unistd.h>

static void flip_bit(const char *path, off_t place, int bit) {
    MPI_Barrier(MPI_COMM_WORLD);
    if (is_first_rank(MPI_COMM_WORLD)) {
        int file = open(path, O_RDWR);
        unsigned char byte = 0;
        assert_that(pread(file, &byte, 1, place) == 1);
        byte ^= 1U << bit;
        assert_that(pwrite(file, &byte, 1, place) == 1);
        close(file);
    }
    MPI_Barrier(MPI_COMM_WORLD);
}

static void assert_flip_is_found(const char *path, off_t place, int bit) {
    flip_bit(path, place, bit);
    assert_that(!seal_verify(MPI_COMM_WORLD, path), "byte %lld", (long long)place);
    assert_contains(error_message(), "is damaged");
    error_clear();
    flip_bit(path, place, bit);
}

TestOnRanks(seal, covers_every_byte, 1, 3) {
    const char *path = scratch_path("small.h5");
    Hdf5File file;
    assert_that(hdf5_create(&file, MPI_COMM_WORLD, path, 0, SEAL_BYTES));
    hdf5_put_text(&file, "text", "a few words");
    assert_that(hdf5_close(&file) && seal_write(MPI_COMM_WORLD, path), "%s", error_message());
    size_t size = 0;
    contents_of(path, &size);
    Random random = {3};
    for (size_t place = 0; place < size; place += 1 + (size_t)random_below(&random, 40))
        assert_flip_is_found(path, (off_t)place, random_below(&random, 8));
    assert_flip_is_found(path, (off_t)size - 1, 0);
    assert_that(seal_verify(MPI_COMM_WORLD, path));
}

// The file is sparse, and takes no room.
TestOnRanks(hdf5, handles_indices_and_offsets_past_two_to_the_31, 2) {
    const char *path = scratch_path("large.h5");
    const hsize_t length = ((hsize_t)1 << 31) + 1000;
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    Hdf5File file;
    assert_that(hdf5_create(&file, MPI_COMM_WORLD, path, 0, SEAL_BYTES));
    hid_t array = hdf5_create_array(&file, "large", H5T_NATIVE_UCHAR, (Shape){1, {length}});
    hdf5_write_rows(&file, array, (Rows){length - 1 - rank, 1}, H5T_NATIVE_INT, (int[]){7 + rank});
    hdf5_close_array(&file, array);
    hdf5_put_number(&file, "after", 0.5);
    assert_that(hdf5_close(&file) && seal_write(MPI_COMM_WORLD, path), "%s", error_message());

    assert_that(hdf5_open(&file, MPI_COMM_WORLD, path));
    Shape shape;
    int last[3];
    array = hdf5_open_array(&file, "large", &shape);
    hdf5_read_rows(&file, array, (Rows){length - 3, 3}, H5T_NATIVE_INT, last);
    hdf5_close_array(&file, array);
    assert_that(shape.size[0] == length && last[0] == 0 && last[1] == 8 && last[2] == 7);
    assert_close(hdf5_get_number(&file, "after"), 0.5, 0);
    assert_that(hdf5_close(&file));

    flip_bit(path, (off_t)length - 10, 0);
    assert_that(!seal_verify(MPI_COMM_WORLD, path));
    assert_contains(error_message(), "checksum");
    if (rank == 0)
        unlink(path);
}

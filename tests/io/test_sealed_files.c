#include "io/seal.h"

#include "base/error.h"
#include "io/files.h"
#include "io/hdf5_reader.h"
#include "io/shared_file.h"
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
    assert_that(seal_verify(MPI_COMM_WORLD, path) == FILE_DAMAGED, "byte %lld", (long long)place);
    assert_contains(error_message(), "is damaged");
    error_clear();
    flip_bit(path, place, bit);
}

TestOnRanks(seal, covers_every_byte_of_the_head, 1, 3) {
    const char *path = scratch_path("small.h5");
    Hdf5Image *image = hdf5_image_create(SEAL_BYTES);
    hdf5_put_text(image, "text", "a few words");
    Hdf5Head head = hdf5_image_finish(image, path);
    seal_write(head);
    if (is_first_rank(MPI_COMM_WORLD))
        assert_that(file_replace_bytes(path, head.bytes, (size_t)head.length));
    Random random = {3};
    for (int place = 0; place < 30; place++)
        assert_flip_is_found(path, place, random_below(&random, 8));
    for (off_t place = SEAL_BYTES / 2; place < head.length; place += 1 + random_below(&random, 400))
        assert_flip_is_found(path, place, random_below(&random, 8));
    assert_flip_is_found(path, head.length - 1, 0);
    assert_that(seal_verify(MPI_COMM_WORLD, path) == FILE_INTACT);
    free(head.bytes);
}

// Items that hold their own numbers, with owners drawn by lot.
typedef struct {
    int owners[100];
    int64_t offset;
    int rank, copied, transfers;
    bool reading;
} Numbered;

static int owner(int item, void *context) {
    return ((const Numbered *)context)->owners[item];
}

static void copy(int item, void *bytes, void *context) {
    Numbered *numbered = context;
    assert_that(numbered->owners[item] == numbered->rank);
    if (numbered->reading)
        assert_that(*(int *)bytes == item + 1);
    *(int *)bytes = item + 1;
    numbered->copied++;
}

static void transfer(SharedFile *file, int first, int count, void *bytes, void *context) {
    Numbered *numbered = context;
    shared_file_access(file, numbered->offset + first * (int64_t)sizeof(int), bytes,
                       count * sizeof(int));
    numbered->transfers++;
}

static const char *draw_hints(Random *random, int *per_piece) {
    *per_piece = 1 + random_below(random, 30);
    return test_text("cb_nodes=%d cb_buffer_size=%d", 1 + random_below(random, 5), 4 * *per_piece);
}

static int sum_over_ranks(int value) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    return value;
}

// The first array is never written, so the file is sparse and takes no room.
TestOnRanks(shared_file, moves_items_in_whole_pieces_past_two_to_the_32, 1, 4) {
    const char *path = scratch_path("large.h5");
    Random random = {5};
    for (int trial = 0; trial < 20; trial++) {
        Numbered numbered = {0};
        int ranks = 1, count = 1 + random_below(&random, 100), per_piece = 0;
        MPI_Comm_rank(MPI_COMM_WORLD, &numbered.rank);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks);
        for (int i = 1; i < count; i++)
            numbered.owners[i] =
                random_below(&random, 4) ? numbered.owners[i - 1] : random_below(&random, ranks);
        Hdf5Image *image = hdf5_image_create(0);
        hdf5_reserve(image, "gap", H5T_NATIVE_UCHAR, (Shape){1, {(hsize_t)1 << 32}});
        numbered.offset = hdf5_reserve(image, "items", H5T_NATIVE_INT, (Shape){1, {count}});
        Hdf5Head head = hdf5_image_finish(image, path);
        Items items = {count, sizeof(int), owner, copy, transfer, &numbered};

        SharedFile *file =
            shared_file_create(MPI_COMM_WORLD, path, draw_hints(&random, &per_piece), 0);
        if (numbered.rank == 0)
            shared_file_access(file, 0, head.bytes, (size_t)head.length);
        shared_file_move(file, &items);
        assert_that(shared_file_close(file), "%s", error_message());
        assert_that(sum_over_ranks(numbered.transfers) == (count + per_piece - 1) / per_piece);
        free(head.bytes);

        Hdf5Reader reader = hdf5_open(MPI_COMM_WORLD, path);
        size_t found = 0;
        int *values = test_keep(hdf5_get(&reader, "items", H5T_NATIVE_INT, &found));
        assert_that(hdf5_close(&reader) && found == (size_t)count, "%s", error_message());
        for (int i = 0; i < count; i++)
            assert_that(values[i] == i + 1);

        numbered.reading = true;
        file = shared_file_open(MPI_COMM_WORLD, path, draw_hints(&random, &per_piece));
        shared_file_move(file, &items);
        assert_that(shared_file_close(file), "%s", error_message());
        assert_that(sum_over_ranks(numbered.copied) == 2 * count);
    }
    if (is_first_rank(MPI_COMM_WORLD))
        unlink(path);
}

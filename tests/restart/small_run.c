#include "restart/small_run.h"

#include "base/memory.h"

#include <glob.h>
#include <hdf5.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

static const char PARAMETERS[] =
    "[data]\nconvention = hyperboloidal\nscri_radius = 8\nmax_l = 8\nshells_per_decade = 2\n"
    "[puncture1]\nmass = 1\n"
    "[mesh]\nsymmetry = octant\nblock_cells = 8\nroot_blocks = 1\n"
    "half_width = 12.8\nroot_width = 12.8\nhole_width = 1.5\n"
    "[refinement]\nmax_level = 3\nwave_width = 0\n"
    "gradient_refine = 0.2\n"
    "[time]\nend = 0.625\ninterval = 0.125\n"
    "[scri]\nl_max = 2\nspacing = 0.0625\n"
    "[horizons]\nmax_degree = 4\n"
    "[fields]\nplanes = xz\nplanes_every = 2\n";

Launch file_launch(const char *name, const char *text, int ranks, const char *directory,
                   const char *const *overrides) {
    if (!path_exists(scratch_path(name)))
        scratch_write(name, text);
    LIST(const char *) words = {0};
    LIST_PUSH(words, "run");
    LIST_PUSH(words, name);
    LIST_PUSH(words, test_text("output.directory=%s", directory));
    for (; *overrides; overrides++)
        LIST_PUSH(words, *overrides);
    LIST_PUSH(words, NULL);
    return (Launch){.ranks = ranks, .arguments = test_keep(words.at)};
}

Launch small_launch(int ranks, const char *directory, const char *const *overrides) {
    return file_launch("small.par", PARAMETERS, ranks, directory, overrides);
}

const char *result_path(const char *directory, const char *name) {
    return scratch_path(test_text("%s/%s", directory, name));
}

const char *checkpoint_in(const char *directory, int number) {
    return result_path(directory, test_text("checkpoint-%06d.h5", number));
}

const char *summary_text(const char *directory, const char *key) {
    return json_text_at(summary_read(scratch_path(directory)), key);
}

double summary_time(const char *directory) {
    return json_number_at(summary_read(scratch_path(directory)), "time");
}

Numbers dataset_read(const char *path, const char *name) {
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    hid_t array = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(array);
    assert_that(space >= 0, "%s in %s", name, path);
    Numbers numbers = {.count = (size_t)H5Sget_simple_extent_npoints(space)};
    numbers.values = test_keep(NEW(double, numbers.count));
    assert_that(H5Dread(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.values) >=
                0);
    H5Sclose(space);
    H5Dclose(array);
    H5Fclose(file);
    return numbers;
}

static void overwrite(hid_t file, const char *name, const double *values) {
    hid_t array = H5Dopen2(file, name, H5P_DEFAULT);
    assert_that(H5Dwrite(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Dclose(array);
}

void checkpoint_alter(const char *path, const char *name, Numbers numbers) {
    Numbers checksums = dataset_read(path, "checksums");
    size_t per_block = numbers.count / checksums.count;
    for (size_t b = 0; strcmp(name, "fields") == 0 && b < checksums.count; b++)
        checksums.values[b] = (double)crc32_z(0, (const Bytef *)(numbers.values + b * per_block),
                                              per_block * sizeof(double));
    hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
    overwrite(file, name, numbers.values);
    overwrite(file, "checksums", checksums.values);
    H5Fclose(file);
    size_t size = 0;
    const unsigned char *bytes = (const unsigned char *)contents_of(path, &size);
    FILE *stream = fopen(path, "r+");
    assert_that(stream != NULL);
    fprintf(stream, "nullforest checkpoint\nbytes %zu\ncrc32 %08lx\n", size,
            crc32_z(0, bytes + 512, size - 512));
    fclose(stream);
}

static void assert_same_bytes(const char *path, const char *other) {
    size_t size = 0, other_size = 0;
    const char *bytes = contents_of(path, &size), *others = contents_of(other, &other_size);
    assert_that(size == other_size && memcmp(bytes, others, size) == 0, "%s and %s", path, other);
}

void assert_same_files(const char *directory, const char *other, const char *pattern,
                       bool to_the_bit) {
    glob_t ours, theirs;
    assert_that(glob(result_path(directory, pattern), 0, NULL, &ours) == 0, "%s", pattern);
    assert_that(glob(result_path(other, pattern), 0, NULL, &theirs) == 0, "%s", pattern);
    assert_that(ours.gl_pathc == theirs.gl_pathc, "%s", pattern);
    for (size_t i = 0; to_the_bit && i < ours.gl_pathc; i++)
        assert_same_bytes(ours.gl_pathv[i], theirs.gl_pathv[i]);
    globfree(&ours);
    globfree(&theirs);
}

void assert_same_run(const char *directory, const char *other, int last_checkpoint,
                     double tolerance) {
    assert_same_results(scratch_path(directory), scratch_path(other),
                        (Agreement){tolerance, tolerance, WORDS("cost", "provenance.json")});
    assert_same_files(directory, other, "mesh.replay", true);
    assert_same_files(directory, other, "regrid.log", true);
    assert_same_files(directory, other, "fields/*.series", true);
    assert_same_files(directory, other, "fields/*", tolerance == 0);
    assert_same_files(directory, other, "r*.h5", tolerance == 0);
    Numbers ours = dataset_read(checkpoint_in(directory, last_checkpoint), "fields");
    Numbers theirs = dataset_read(checkpoint_in(other, last_checkpoint), "fields");
    assert_that(ours.count == theirs.count);
    assert_at_most(largest_difference(ours.values, theirs.values, ours.count), tolerance);
}

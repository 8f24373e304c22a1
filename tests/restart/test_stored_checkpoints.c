// Every release must go on from the checkpoints in tests/reference. They are never written anew.
#include "base/numeric.h"
#include "physics/variables.h"
#include "restart/small_run.h"

#include <string.h>
#include <sys/stat.h>

static const char *reference(const char *name) {
    return test_text(SOURCE_DIR "/tests/reference/%s", name);
}

// Puts a stored checkpoint into a directory, and gives the parameter file that it holds.
static const char *lay_out_as(const char *stored, const char *directory, int number) {
    size_t size = 0;
    const char *bytes = contents_of(reference(stored), &size);
    cr_assert_eq(mkdir(scratch_path(directory), 0777), 0);
    const char *path =
        scratch_write_bytes(test_text("%s/checkpoint-%06d.h5", directory, number), bytes, size);
    assert_close(dataset_read(path, "format_version").values[0],
                 stored[strlen("checkpoint-")] - '0', 0);
    Numbers letters = dataset_read(path, "parameters");
    char *text = test_keep(calloc(letters.count + 1, 1));
    for (size_t i = 0; i < letters.count; i++)
        text[i] = (char)letters.values[i];
    return scratch_write("stored.par", text);
}

static const char *lay_out(const char *stored, const char *directory) {
    return lay_out_as(stored, directory, 4);
}

Test(stored, a3_goes_on_along_the_exact_solution) {
    const char *parameters = lay_out("checkpoint-1-a3.h5", "run");
    Outcome outcome =
        RUN_NULLFOREST(2, "run", parameters, "output.directory=run", "time.end=0.125");
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "Going on from run/checkpoint-000004.h5, at t = 0.0625");
    assert_contains(outcome.errors, "have lost rows");
    const json_t *summary = summary_read(scratch_path("run"));
    assert_close(json_number_at(summary, "mesh.levels"), 2, 0);
    assert_between(json_number_at(summary, "exact_error"), 1e-14, 1e-5);
}

Test(stored, a_hole_at_rest_goes_on_with_the_mass_that_this_release_gives_its_data) {
    const char *parameters = lay_out("checkpoint-1-hole.h5", "run");
    assert_exit(RUN_NULLFOREST(1, "run", parameters, "output.directory=run", "time.end=1"), 0);
    assert_exit(RUN_NULLFOREST(1, "run", parameters, "output.directory=fresh", "time.end=0",
                               "data.convention=hyperboloidal"),
                0);
    const json_t *summary = summary_read(scratch_path("run"));
    const double mass = json_number_at(summary_read(scratch_path("fresh")), "bondi_mass_initial");
    assert_at_least(json_number_at(summary, "bondi_time"), 0.5);
    for (const char *const *key = WORDS("bondi_mass_initial", "bondi_mass_final"); *key; key++)
        assert_relative(json_number_at(summary, *key), mass, 1e-3, "%s", *key);
}

// In two jobs, so that the second starts from the converted file. The scheme has changed, so the
// tracks may part by the released run's truncation error, but not at once.
static void assert_tracks_go_on(const char *stem, int number, double end, double truncation_error) {
    const char *parameters = lay_out_as(test_text("%s.h5", stem), "run", number);
    for (int ranks = 3; ranks > 1; ranks--)
        assert_exit(RUN_NULLFOREST(ranks, "run", parameters, "output.directory=run",
                                   test_text("time.end=%g", end - 0.5 * (ranks - 2))),
                    0);
    Table released = table_read(reference(test_text("%s-tracks.txt", stem)));
    Table tracks = table_read(result_path("run", "tracks.asc"));
    assert_close(table_at(tracks, -1, 0), end, 0);
    // The steps may have changed, but not the ends of the intervals.
    for (int i = 0; i < 3; i++)
        for (int column = 1; column < released.columns; column++)
            assert_close(table_interpolate(tracks, column, end - 0.5 * i),
                         table_interpolate(released, column, end - 0.5 * i),
                         i == 2 ? 0.01 : truncation_error);
}

// With half the spacing, the released runs' last separations change by 0.3 and 0.012.
Test(stored, moving_holes_go_on_from_format_1) {
    assert_tracks_go_on("checkpoint-1-moving", 4, 3.5, 0.3);
}

Test(stored, moving_holes_go_on_from_format_2) {
    assert_tracks_go_on("checkpoint-2-moving", 3, 3, 0.01);
}

static bool is_leaf(Numbers blocks, size_t block) {
    const double *own = blocks.values + 4 * block;
    for (const double *other = blocks.values; other < blocks.values + blocks.count; other += 4)
        if (other[0] == own[0] + 1 && other[1] == 2 * own[1] && other[2] == 2 * own[2] &&
            other[3] == 2 * own[3])
            return false;
    return true;
}

// What format 3 holds in place of a variable of `damped`, over that variable, as the manual has it.
static double weight_of(const double *block, size_t cells, size_t i) {
    const bool is_A = i / cells >= DAMPED_A && i / cells < DAMPED_A + 6;
    return is_A ? block[DAMPED_CHI * cells + i % cells] + 0.02 : 1;
}

// Under an earlier number, the checkpoint is written again before the first step. The ancestors of
// the leaves are left out, as they are restricted from them.
static void assert_state_is_restored(const char *stored, int interval, double end, bool is_damped) {
    assert_exit(RUN_NULLFOREST(2, "run", lay_out_as(stored, stored, 0), EVERY_INTERVAL,
                               test_text("output.directory=%s", stored),
                               test_text("time.end=%g", end)),
                0);
    const char *old = checkpoint_in(stored, 0), *new = checkpoint_in(stored, interval);
    size_t size = 0, size_now = 0;
    const char *bytes = contents_of(reference(stored), &size), *now = contents_of(old, &size_now);
    assert_that(size == size_now && memcmp(bytes, now, size) == 0, "%s was changed", stored);
    assert_close(dataset_read(new, "format_version").values[0], 3, 0);
    assert_close(dataset_read(new, "time").values[0], dataset_read(old, "time").values[0], 0);

    const Numbers blocks = dataset_read(old, "blocks"), blocks_now = dataset_read(new, "blocks");
    const Numbers before = dataset_read(old, "fields"), after = dataset_read(new, "fields");
    assert_that(blocks.count == blocks_now.count && before.count == after.count);
    assert_close(largest_difference(blocks.values, blocks_now.values, blocks.count), 0, 0);
    const size_t numbers = before.count / (blocks.count / 4);
    for (size_t b = 0; b < blocks.count / 4; b++) {
        const double *was = before.values + b * numbers, *is = after.values + b * numbers;
        for (size_t i = is_leaf(blocks, b) ? 0 : numbers; i < numbers; i++) {
            const double weight = is_damped ? weight_of(was, numbers / DAMPED_VARIABLES, i) : 1;
            if (!is_close(is[i], weight * was[i], 0, weight == 1 ? 0 : 1e-15))
                fail_test("%s: number %zu of block %zu is %.17g", stored, i, b, is[i]);
        }
    }
}

Test(stored, the_state_is_restored_exactly_and_the_old_file_is_kept) {
    assert_state_is_restored("checkpoint-1-a3.h5", 4, 0.078125, false);
    assert_state_is_restored("checkpoint-1-moving.h5", 4, 2.0625, true);
    assert_state_is_restored("checkpoint-2-moving.h5", 3, 1.5625, true);
}

// The stored file holds the plain A, which has hardly changed a moment later.
Test(stored, field_files_hold_the_plain_curvature) {
    const char *stored = "checkpoint-2-moving.h5";
    assert_exit(RUN_NULLFOREST(1, "run", lay_out_as(stored, "run", 3), "output.directory=run",
                               "time.end=1.500001", "fields.variables=A_xx",
                               "fields.volume_every=1"),
                0);
    const Numbers blocks = dataset_read(reference(stored), "blocks");
    const Numbers fields = dataset_read(reference(stored), "fields");
    const Numbers written =
        dataset_read(result_path("run", "fields/volume-000004.hdf"), "VTKHDF/CellData/A_xx");
    const size_t cells = fields.count / (blocks.count / 4) / DAMPED_VARIABLES;
    double expected = 0, found = 0;
    for (size_t b = 0; b < blocks.count / 4; b++)
        for (size_t i = is_leaf(blocks, b) ? 0 : cells; i < cells; i++)
            expected =
                fmax(expected, fabs(fields.values[(b * DAMPED_VARIABLES + DAMPED_A) * cells + i]));
    for (size_t i = 0; i < written.count; i++)
        found = larger(found, fabs(written.values[i]));
    assert_relative(found, expected, 1e-4);
}

static bool starts_with(const double *letters, const char *text) {
    while (*text && *letters++ == *text)
        text++;
    return *text == '\0';
}

Test(stored, unknown_entries_and_missing_optional_ones_do_no_harm) {
    assert_exit(SMALL_RUN(1, "run", COARSE, "time.end=0.25"), 0);
    Numbers names = dataset_read(checkpoint_in("run", 1), "archive/names");
    for (const char *const *owner = WORDS("\ncost", "\nfields", "\nconstraints"); *owner; owner++) {
        int renamed = 0;
        for (size_t i = 0; i + strlen(*owner) < names.count; i++)
            if (starts_with(names.values + i, *owner)) {
                names.values[i + 1] = '?';
                renamed++;
            }
        cr_assert_gt(renamed, 0, "%s", *owner);
    }
    checkpoint_alter(checkpoint_in("run", 1), "archive/names", names);
    assert_exit(SMALL_RUN(1, "run", COARSE, "time.end=0.375"), 0);
    assert_close(table_at(table_read(result_path("run", "constraints.asc")), -1, 0), 0.375, 0);
    const json_t *series = json_read(result_path("run", "fields/xz.hdf.series"));
    assert_close(json_number_at(series, "files.0.time"), 0.25, 0);
}

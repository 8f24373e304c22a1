// However a merger's run ends, and however often it goes on, it has its strain and its files.
#include "base/numeric.h"
#include "support/support.h"

#include <hdf5.h>
#include <string.h>

static const char merger[] = "[data]\nconvention = flat\nscri_radius = 24\n"
                             "[puncture1]\nhorizon_mass = 0.4\nposition = 0 0 1.8\n"
                             "[puncture2]\nhorizon_mass = 0.6\nposition = 0 0 -1.2\n"
                             "[mesh]\nsymmetry = axisymmetric\nresolution = 6\n"
                             "[scri]\nl_max = 3\n[horizons]\nevery = 2\nmax_degree = 6\n"
                             "[output]\ndirectory = run\n";

static Table read_rows(const char *name, const char *path) {
    hid_t file = H5Fopen(scratch_path(name), H5F_ACC_RDONLY, H5P_DEFAULT);
    hid_t set = H5Dopen2(file, path, H5P_DEFAULT), space = H5Dget_space(set);
    hsize_t shape[2] = {0};
    assert_that(H5Sget_simple_extent_dims(space, shape, NULL) == 2, "%s in %s", path, name);
    double *values = test_keep(malloc(shape[0] * shape[1] * sizeof *values));
    assert_that(H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Sclose(space);
    H5Dclose(set);
    H5Fclose(file);
    return (Table){values, (int)shape[0], (int)shape[1]};
}

static Table read_strain(void) {
    return read_rows("run/rhOverM_scri1.h5", "Extrapolated_N2.dir/Y_l2_m0.dat");
}

static const json_t *run_until(const char *end, bool stopped) {
    const char *file = scratch_write("merger.par", merger);
    assert_exit(
        RUN_NULLFOREST(1, "run", file, end,
                       stopped ? "checkpoint.wall_minutes=0" : "checkpoint.wall_minutes=99"),
        stopped ? 75 : 0);
    return summary_read(scratch_path("run"));
}

static void assert_has_final_files(const json_t *summary) {
    assert_at_least(json_number_at(summary, "strain.peak"), 0.1);
    for (const char *const *name =
             WORDS("run/rhOverM_remnant_frame.h5", "run/Horizons.h5", "run/metadata.json");
         *name; name++)
        assert_that(path_exists(scratch_path(*name)), "%s", *name);
}

// The second puncture is the heavier. Past the junk, the news peak near the time when the common
// horizon forms.
static void assert_horizons_suit_the_waves(void) {
    const json_t *metadata = json_read(scratch_path("run/metadata.json"));
    assert_relative(json_number_at(metadata, "reference_mass1"), 0.6, 0.02);
    assert_close(json_number_at(metadata, "initial_position1.2"), -1.2, 0.3);
    assert_close(json_number_at(metadata, "number_of_orbits"), 0, 1e-9);
    assert_relative(table_at(read_rows("run/Horizons.h5", "AhA.dir/ChristodoulouMass.dat"), 0, 1),
                    0.6, 0.02);
    const Table news = read_rows("run/rNews_scri1.h5", "Extrapolated_N2.dir/Y_l2_m0.dat");
    assert_relative(json_number_at(metadata, "initial_time"), 24 / 2.0, 1e-3);
    int peak = 0;
    for (int row = 0; row < news.rows; row++)
        if (table_at(news, row, 0) > json_number_at(metadata, "reference_time") &&
            fabs(table_at(news, row, 1)) > fabs(table_at(news, peak, 1)))
            peak = row;
    const double formed = table_at(read_rows("run/Horizons.h5", "AhC.dir/ArealMass.dat"), 0, 0);
    assert_close(json_number_at(metadata, "common_horizon_time"), formed, 0);
    assert_between(table_at(news, peak, 0) - formed, 0, 14);
}

Test(scri_ends, a_merger_keeps_its_strain_and_its_files) {
    const json_t *early = run_until("time.end=40", false);
    assert_contains(json_text_at(early, "null_reasons.strain"), "needs a ringdown");
    const Table at_the_peak = read_strain();

    const json_t *finished = run_until("time.end=110", false);
    assert_has_final_files(finished);
    assert_horizons_suit_the_waves();
    const Table strain = read_strain();
    const double peak = json_number_at(finished, "strain.peak");
    for (int row = 0; row < at_the_peak.rows; row++)
        assert_close(table_at(at_the_peak, row, 1), table_at(strain, row, 1), 2e-3 * peak);

    // The stop leaves a checkpoint at the old end, so that the next job takes no step.
    assert_has_final_files(run_until("time.end=300", true));
    assert_that(remove(scratch_path("run/Horizons.h5")) == 0);
    const json_t *again = run_until("time.end=110", false);
    assert_has_final_files(again);
    assert_that(json_is_object(json_find(again, "scris.0.differences")));

    const json_t *longer = run_until("time.end=130", false);
    assert_has_final_files(longer);
    assert_relative(json_number_at(longer, "radiated_energy"),
                    json_number_at(finished, "radiated_energy"), 1e-4);
    assert_at_least(json_number_at(longer, "strain.drift"), 0.05 * peak);
    assert_at_most(json_number_at(longer, "strain.residue"), 0.01 * peak);
}

// Spaces in place of the last column and of its heading leave the table of a release, at its
// length.
static void blank_last_column(const char *name) {
    char *text = test_keep(strdup(contents_of(scratch_path(name), NULL)));
    char *heading = strstr(text, "# column 20");
    memset(heading + 1, ' ', strcspn(heading + 1, "\n"));
    for (char *end = strchr(heading, '\n'); (end = strchr(end + 1, '\n'));)
        for (char *letter = end - 1; *letter != ' '; letter--)
            *letter = ' ';
    scratch_write(name, text);
}

Test(scri_ends, a_releases_table_of_a_horizon_goes_on_in_its_own_width) {
    run_until("time.end=3", false);
    blank_last_column("run/BH_diagnostics.ah1.gp");
    run_until("time.end=4", false);
    const Table old = table_read(scratch_path("run/BH_diagnostics.ah1.gp"));
    const Table new = table_read(scratch_path("run/BH_diagnostics.ah2.gp"));
    assert_that(old.columns == 19 && new.columns == 20 && old.rows == 3);
    assert_relative(4 * M_PI * square(table_at(new, -1, 19)), table_at(new, -1, 11), 1e-12);
    assert_that(read_rows("run/Horizons.h5", "AhB.dir/ArealMass.dat").rows == 3);
}

Test(scri_ends, more_rows_than_the_limit_are_refused) {
    const char *file = scratch_write("merger.par", merger);
    Outcome outcome = RUN_NULLFOREST(1, "run", file, "time.end=4", "scri.spacing=1e-5");
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "4e+05 rows of the waveform, and the limit is 200000");
    assert_that(!path_exists(scratch_path("run")));
    assert_exit(RUN_NULLFOREST(1, "check", file, "time.end=1e9", "time.interval=1e-9"), 2);
}

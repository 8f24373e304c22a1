#include "base/numeric.h"
#include "support/support.h"

#include <hdf5.h>

Test(scri_runs, the_first_slice_gives_the_mass_and_one_row_of_each_mode) {
    const char *file = SOURCE_DIR "/parfiles/head-on.par";
    Outcome outcome = RUN_NULLFOREST(1, "run", file, "time.end=0", "refinement.max_level=1",
                                     "horizons.every=0", "scri.l_max=5", "output.directory=run");
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "Bondi mass: 0.966");
    const json_t *summary = summary_read(scratch_path("run"));
    assert_close(json_number_at(summary, "bondi_mass_initial"), 0.966101, 3e-5);
    assert_close(json_number_at(summary, "radiated_energy"), 0, 0);
    Table mode = table_read(scratch_path("run/mp_Psi4_l5_m-5_r1.00.asc"));
    assert_that(mode.rows == 1 && mode.columns == 3);
    assert_that(!path_exists(scratch_path("run/mp_Psi4_l6_m0_r1.00.asc")));
}

Test(scri_runs, a_binary_of_unequal_masses_gets_the_higher_modes) {
    const char *file = scratch_write("binary.par", "[binary]\nseparation = 6\n[time]\nend = 0\n"
                                                   "[refinement]\nmax_level = 0\n"
                                                   "[horizons]\nevery = 0\n");
    assert_exit(RUN_NULLFOREST(1, "run", file, "output.directory=equal"), 0);
    assert_that(path_exists(scratch_path("equal/mp_Psi4_l4_m4_r1.00.asc")));
    assert_that(!path_exists(scratch_path("equal/mp_Psi4_l5_m5_r1.00.asc")));
    assert_exit(RUN_NULLFOREST(1, "run", file, "binary.mass_ratio=2", "output.directory=2"), 0);
    assert_that(path_exists(scratch_path("2/mp_Psi4_l8_m8_r1.00.asc")));
}

// Moving a hole off the centre is a boost, which changes its energy but not its mass.
Test(scri_runs, the_rest_mass_does_not_depend_on_the_frame) {
    const char *file = scratch_write(
        "hole.par", "[data]\nconvention = hyperboloidal\nscri_radius = 60\n"
                    "[puncture1]\nmass = 1\n[mesh]\nsymmetry = quadrant\n"
                    "[refinement]\nmax_level = 0\n[horizons]\nevery = 0\n[time]\nend = 0\n");
    assert_exit(RUN_NULLFOREST(1, "run", file, "output.directory=centre"), 0);
    assert_exit(RUN_NULLFOREST(1, "run", file, "output.directory=off", "puncture1.position=0 0 6"),
                0);
    double mass = json_number_at(summary_read(scratch_path("centre")), "bondi_mass_initial");
    const json_t *moving = summary_read(scratch_path("off"));
    assert_at_least(json_number_at(moving, "bondi_mass_initial"), 1.01 * mass);
    assert_close(json_number_at(moving, "scris.0.rest_mass_initial"), mass, 1e-4);
}

static Table read_mode(const char *name, double *mass) {
    hid_t file = H5Fopen(scratch_path(name), H5F_ACC_RDONLY, H5P_DEFAULT);
    hid_t attribute =
        H5Aopen_by_name(file, "Extrapolated_N2.dir", "mass", H5P_DEFAULT, H5P_DEFAULT);
    hid_t set = H5Dopen2(file, "Extrapolated_N2.dir/Y_l2_m0.dat", H5P_DEFAULT);
    size_t bytes = H5Dget_storage_size(set);
    double *values = test_keep(malloc(bytes));
    assert_that(H5Aread(attribute, H5T_NATIVE_DOUBLE, mass) >= 0);
    assert_that(H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Dclose(set);
    H5Aclose(attribute);
    H5Fclose(file);
    return (Table){values, (int)(bytes / sizeof(double[3])), 3};
}

// In the files for sxs, Psi4 is minus the second derivative of the strain.
static void check_sxs_files(Table text, double bondi_mass) {
    double mass = 0, peak = 0;
    Table psi4 = read_mode("run/rMPsi4_scri1.h5", &mass);
    Table strain = read_mode("run/rhOverM_scri1.h5", &mass);
    assert_that(psi4.rows == text.rows && strain.rows == text.rows && mass == bondi_mass);
    for (int row = 0; row < text.rows; row++) {
        assert_relative(table_at(psi4, row, 0), table_at(text, row, 0) / mass, 1e-14);
        assert_relative(table_at(psi4, row, 1), -mass * table_at(text, row, 1), 1e-14);
        peak = larger(peak, fabs(table_at(psi4, row, 1)));
    }
    for (int row = 1; row + 1 < text.rows; row++) {
        double bend = table_at(strain, row + 1, 1) - 2 * table_at(strain, row, 1) +
                      table_at(strain, row - 1, 1);
        assert_close(bend / square(table_at(strain, 1, 0)), -table_at(psi4, row, 1), 1e-3 * peak);
    }
}

// Bondi's mass-loss formula ties the mass, read from Psi2 and the shear, to Psi4 at every time.
Test(scri_runs, a_wave_takes_away_the_mass_that_it_radiates) {
    const char *file =
        scratch_write("wave.par", "[system]\nkind = friedrich\n"
                                  "[data]\nkind = wave\nscri_radius = 2\n"
                                  "[wave]\namplitude = 0.1\nwidth = 0.6\n"
                                  "[mesh]\nsymmetry = octant\nblock_cells = 16\n"
                                  "[time]\nend = 1.125\n[output]\ndirectory = run\n");
    assert_exit(RUN_NULLFOREST(1, "run", file), 0);
    double mass = json_number_at(summary_read(scratch_path("run")), "bondi_mass_initial");
    Table record = table_read(scratch_path("run/scri1.asc"));
    for (int row = 0; row < record.rows; row++)
        assert_relative(table_at(record, row, 1) + table_at(record, row, 2), mass, 0.03, "u = %g",
                        table_at(record, row, 0));
    assert_at_least(table_at(record, -1, 2), 0.9 * mass);
    const json_t *differences = json_find(summary_read(scratch_path("run")), "scris.0.differences");
    assert_at_most(json_number_at(differences, "strain_from_shear"), 0.1);
    assert_at_most(json_number_at(differences, "strain_from_psi2"), 0.004);
    assert_at_most(json_number_at(differences, "news_from_ricci"), 0.01);
    assert_at_most(json_number_at(differences, "news_from_psi3"), 0.002);
    check_sxs_files(table_read(scratch_path("run/mp_Psi4_l2_m0_r1.00.asc")), mass);
}

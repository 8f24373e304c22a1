// A tenth of an orbit, on the coarsest mesh that holds it.
#include "support/support.h"

static const char ORBIT[] = "[binary]\nseparation = 5\n[data]\nscri_radius = 30\nmax_l = 16\n"
                            "[mesh]\nresolution = 5\nroot_blocks = 1\n"
                            "[refinement]\nwave_width = 0\nbetween_width = 0\n[time]\nend = 11\n"
                            "[horizons]\nmax_degree = 8\n[fields]\nplanes = none\n"
                            "[output]\ndirectory = run\n";

enum { MASS = 13, SEPARATION = 1, X = 2, Y = 3, BONDI_TIME = 1, TURN_XX = 2, TURN_YX = 5 };

// The holes drag the grid along, so on the waves' axes they have gone further than on its own.
static void assert_catalogue_is_in_the_waves_frame(Table horizon) {
    const Table bearings = table_read(scratch_path("run/bearings.asc"));
    const json_t *metadata = json_read(scratch_path("run/metadata.json"));
    const double drag = atan2(table_at(bearings, -1, TURN_YX), table_at(bearings, -1, TURN_XX));
    assert_between(drag, 1e-5, 1e-2);
    assert_close(2 * M_PI * json_number_at(metadata, "number_of_orbits"),
                 atan2(table_at(horizon, -1, Y), table_at(horizon, -1, X)) -
                     atan2(table_at(horizon, 0, Y), table_at(horizon, 0, X)) + drag,
                 1e-9);
    int row = 0;
    while (table_at(bearings, row, 0) < 6 - 1e-9)
        row++;
    const double delay = 30 / 2.0, mass = delay / json_number_at(metadata, "initial_time");
    assert_close(mass * json_number_at(metadata, "reference_time"),
                 table_at(bearings, row, BONDI_TIME) + delay, 1e-9);
}

Test(orbit_drift, holes_keep_their_mass_and_their_distance) {
    scratch_write("orbit.par", ORBIT);
    assert_exit(process_run((Launch){.seconds = 600, .arguments = WORDS("run", "orbit.par")}), 0);

    const Table horizon = table_read(scratch_path("run/BH_diagnostics.ah1.gp"));
    cr_assert_eq(horizon.rows, 12);
    for (int row = 1; row < horizon.rows; row++)
        assert_relative(table_at(horizon, row, MASS), 0.5, 1e-3, "t = %d", row);
    assert_relative(table_at(horizon, 11, MASS), table_at(horizon, 7, MASS), 2e-4, "once settled");

    // The shift takes some 2 M to catch up with the holes, and widens their orbit's coordinates.
    const Table tracks = table_read(scratch_path("run/tracks.asc"));
    const double post_newtonian_frequency = 0.068;
    assert_relative(atan2(table_at(tracks, -1, Y), table_at(tracks, -1, X)),
                    post_newtonian_frequency * (11 - 2), 0.15);
    assert_between(table_at(tracks, -1, SEPARATION) / table_at(tracks, 0, SEPARATION), 1, 1.15);
    assert_catalogue_is_in_the_waves_frame(horizon);
}

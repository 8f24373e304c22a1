// Holes that meet on one axis, at speed or from afar. The meshes are coarse, but the modes, the
// generators and Scri's radius are the defaults.
#include "support/support.h"

static const json_t *collide(double distance, double momentum, const char *more) {
    const char *text =
        test_text("[data]\nconvention = flat\nmax_l = 12\n[fields]\nplanes = none\n"
                  "[mesh]\nresolution = 6\n[constraints]\nevery = 1000\n"
                  "[puncture1]\nhorizon_mass = 0.5\nposition = 0 0 %g\nmomentum = 0 0 %.8g\n"
                  "[puncture2]\nhorizon_mass = 0.5\nposition = 0 0 %g\nmomentum = 0 0 %.8g\n%s",
                  distance, -momentum, -distance, momentum, more);
    assert_exit(RUN_NULLFOREST(1, "run", scratch_write("pair.par", text)), 0);
    const json_t *summary = summary_read(scratch_path("runs/pair"));
    cr_assert_str_eq(json_text_at(summary, "outcome"), "merged");
    return summary;
}

// The modes up to l = 4 hold only 0.056 of it.
Test(collisions, at_speed_count_the_energy_of_their_high_modes) {
    const json_t *summary = collide(6, 0.5, "[time]\nend = 130\n");
    assert_relative(json_number_at(summary, "radiated_energy"), 0.061, 0.03);
    assert_close(json_number_at(summary, "balance.energy_error_over_radiated"), 0, 0.03);
    cr_assert(json_is_null(json_find(summary, "encounter")));
}

// With the wave zone and the modes of slow holes, a fifth of the radiated energy would be lost.
Test(collisions, with_twice_their_mass_in_momentum_balance_their_energy) {
    const json_t *summary = collide(9, 1, "[time]\nend = 200\n");
    assert_relative(json_number_at(summary, "radiated_energy"), 0.258, 0.03);
    assert_close(json_number_at(summary, "balance.energy_error_over_radiated"), 0, 0.02);
}

// Damour et al., arXiv:1402.7307, give this pair the ADM energy 1.0226. Its waves lie between
// those of a fall from rest and twice that. With ten rings of generators the first burst would
// alias into a radiated energy of 0.5.
Test(collisions, from_afar_tell_their_own_waves_from_the_first_burst) {
    const json_t *summary =
        collide(50, 0.11456439, "[refinement]\nwave_width = 27\n[time]\nend = 390\n");
    const double incoming = json_number_at(summary, "encounter.incoming_energy");
    assert_close(incoming, 1.0226, 1.5e-3);
    assert_between(json_number_at(summary, "encounter.radiated_energy"), 5.5e-4, 1.1e-3);
    assert_at_most(json_number_at(summary, "radiated_energy"),
                   json_number_at(summary, "bondi_mass_initial") - incoming);
    assert_close(json_number_at(summary, "balance.energy_error"), 0, 5e-4);
}

// The summary of a made-up merger, whose ringing is that of a hole with M = 2 and S/M^2 = 0.7.
#include "base/numeric.h"
#include "monitors/scri_results.h"
#include "support/support.h"

static const double complex kerr = 0.53260024 - 0.08079287 * I;

static double complex strain_at(double u) {
    double t = u / 2 - 80;
    return 0.3 * cexp(-I * kerr * t) / (1 + exp(-t / 2));
}

// The (3, 2) mode, in phase with the (2, 2) mode, beams the waves towards +z.
static json_t *summarise_merger(int holes, json_t *summary) {
    ScriSphere scri = {.psi4 = {.l_max = 3, .spacing = 0.5}, .progress.initial.energy = 2.1};
    for (int row = 0; row < 800; row++) {
        double u = row * 0.5, du = 0.01;
        double complex value =
            (strain_at(u + du) - 2 * strain_at(u) + strain_at(u - du)) / (du * du);
        double complex *modes = waveform_append(&scri.psi4);
        modes[mode_index(2, 2)] = value;
        modes[mode_index(3, 2)] = 0.1 * value;
        LIST_PUSH(scri.coulomb_mass, 2.1);
    }
    Radiation radiation = {.scri = &scri, .news = waveform_integral(&scri.psi4)};
    radiation.strain = waveform_integral(&radiation.news);
    radiation.radiated = waveform_radiated(&radiation.news, &radiation.strain);
    InitialData data = {.puncture_count = 2,
                        .punctures = {{1, {2, 0, 0}, {0, 0.7, 0}, {0, 0, 0.2}},
                                      {1, {-2, 0, 0}, {0, -0.7, 0}, {0, 0, 0}}}};
    scri_summarise(&radiation, &(Scene){.problem = &(Problem){.data = &data}, .holes.count = holes},
                   summary);
    waveform_release(&scri.psi4);
    waveform_release(&radiation.news);
    waveform_release(&radiation.strain);
    free(radiation.radiated);
    free(scri.coulomb_mass.at);
    return summary;
}

static json_t *with_horizons(bool nested) {
    return json_pack("{s[{sb sf s[fff]} {sb sf s[fff]}]}", "horizons", "outermost", !nested, "mass",
                     1.0, "spin", 0.0, 0.0, 0.2, "outermost", true, "mass", 2.0, "spin", 0.0, 0.0,
                     2.8);
}

Test(scri_summary, sets_the_fluxes_and_the_ringing_against_the_final_horizon) {
    json_t *summary = summarise_merger(1, with_horizons(true));
    double energy = json_number_at(summary, "radiated_energy");
    double lost = json_number_at(summary, "radiated_angular_momentum.2");
    assert_close(json_number_at(summary, "angular_momentum_initial.2"), 3, 1e-14);
    // Each quantum takes m with its energy omega; the burst's width in frequency blurs that.
    assert_relative(lost / energy, 2 / (creal(kerr) / 2), 0.25);
    assert_close(json_number_at(summary, "balance.energy_error"), (energy - 0.1) / 2.1, 1e-5);
    assert_close(json_number_at(summary, "balance.angular_momentum_error"), (0.2 - lost) / 3,
                 1e-12);
    assert_between(json_number_at(summary, "kick.2"), -energy / 2, -energy / 4);

    assert_contains(json_text_at(summary, "ringdown.source"), "horizon");
    assert_close(json_number_at(summary, "ringdown.exact_frequency"), creal(kerr), 1e-7);
    assert_close(json_number_at(summary, "ringdown.frequency"), creal(kerr), 1e-5);
    assert_close(json_number_at(summary, "ringdown.damping"), -cimag(kerr), 1e-5);
    json_decref(summary);
}

// Horizons about inner Scris count although they are no holes, and so do holes without a horizon.
Test(scri_summary, makes_no_balance_with_one_horizon_of_several) {
    for (int holes = 0; holes <= 2; holes += 2) {
        json_t *summary = summarise_merger(holes, with_horizons(holes == 2));
        assert_that(!json_find(summary, "balance.energy_error"), "%d holes", holes);
        json_decref(summary);
    }
}

Test(scri_summary, falls_back_on_the_fluxes_without_a_common_horizon) {
    json_t *summary = summarise_merger(2, with_horizons(false));
    assert_contains(json_text_at(summary, "ringdown.source"), "fluxes");
    assert_close(json_number_at(summary, "ringdown.mass"),
                 2.1 - json_number_at(summary, "radiated_energy"), 1e-5);
    json_decref(summary);
}

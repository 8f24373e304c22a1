// The summary of a made-up merger, whose ringing is that of a hole with M = 2 and S/M^2 = 0.7.
#include "base/error.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "monitors/scri_results.h"
#include "support/support.h"

static const double complex kerr = 0.53260024 - 0.08079287 * I;

static double complex strain_at(double u) {
    double t = u / 2 - 80;
    return 0.3 * cexp(-I * kerr * t) / (1 + exp(-t / 2));
}

// The integrals of Psi2 times the real harmonics, for a strain with only that mode of m = 2.
static void set_psi2(double complex *psi2, int l, double complex strain) {
    psi2[harmonic_index(l, 2)] = -strain * sqrt((l - 1) * l * (l + 1) * (l + 2) / 32.0);
    psi2[harmonic_index(l, -2)] = I * psi2[harmonic_index(l, 2)];
}

typedef struct {
    double mass, loudness;
    int holes;
    bool nested;
    double momentum; // along z, as Psi2 gives it
    double tilt;     // of the grid's axes about x, against the waves'
} Merger;

// The (3, 2) mode, in phase with the (2, 2) mode, beams the waves towards +z.
static json_t *summarise(Merger merger) {
    const double mass = merger.mass, loudness = merger.loudness;
    const bool nested = merger.nested;
    ScriSphere scri = {.psi4 = {.l_max = 3, .spacing = 0.5}, .progress.initial.energy = mass};
    for (int row = 0; row < 800; row++) {
        double u = row * 0.5, du = 0.01;
        double complex value =
            loudness * (strain_at(u + du) - 2 * strain_at(u) + strain_at(u - du)) / (du * du);
        double complex *modes = waveform_append(&scri.psi4);
        modes[mode_index(2, 2)] = value;
        modes[mode_index(3, 2)] = 0.1 * value;
        LIST_PUSH(scri.coulomb_mass, mass);
        for (int i = 0; i < DIRECT_FIELDS * harmonic_count(3); i++)
            LIST_PUSH(scri.direct, 0);
        double complex *psi2 =
            scri.direct.at + (row * DIRECT_FIELDS + DIRECT_PSI2) * harmonic_count(3);
        psi2[harmonic_index(1, 0)] = -merger.momentum * sqrt(12 * M_PI);
        set_psi2(psi2, 2, loudness * strain_at(u));
        set_psi2(psi2, 3, 0.1 * loudness * strain_at(u));
    }
    const double c = cos(merger.tilt), s = sin(merger.tilt);
    scri.bearings = (Bearings){&(Bearing){.turn = {{1, 0, 0}, {0, c, -s}, {0, s, c}}}, 1, 1};
    Radiation radiation = radiation_create(&scri, 2);
    InitialData data = {.puncture_count = 2,
                        .punctures = {{1, {2, 0, 0}, {0, 0.7, 0}, {0, 0, 0.2}},
                                      {1, {-2, 0, 0}, {0, -0.7, 0}, {0, 0, 0}}}};
    Horizon horizons[] = {{.enclosed = nested ? 0 : INFINITY,
                           .first.mass = 1,
                           .last = {.mass = 1, .spin = {0, 0, 0.2}}},
                          {.enclosed = INFINITY,
                           .first.mass = 1,
                           .last = {.mass = 2, .spin = {0, 2.8 * s, 2.8 * c}}}};
    HorizonTracker tracker = {.horizons = {horizons, 2, 2}};
    const Scene scene = {
        .problem = &(Problem){.data = &data}, .holes.count = merger.holes, .horizons = &tracker};
    json_t *summary = json_pack("{ss}", "status", "finished");
    scri_summarise(&radiation, NULL, &scene, summary);
    json_object_set_new(summary, "physical_units",
                        scri_describe_in_physical_units(&radiation, 2, 60, summary));
    waveform_release(&scri.psi4);
    radiation_release(&radiation);
    free(scri.coulomb_mass.at);
    free(scri.direct.at);
    return summary;
}

static json_t *summarise_merger_of(double mass, double loudness, int holes, bool nested) {
    return summarise((Merger){mass, loudness, holes, nested, -1e-5, 0.3});
}

static json_t *summarise_merger(int holes, bool nested) {
    return summarise_merger_of(2.1, 1, holes, nested);
}

Test(scri_summary, sets_the_fluxes_and_the_ringing_against_the_final_horizon) {
    json_t *summary = summarise_merger(1, true);
    double energy = json_number_at(summary, "radiated_energy");
    double lost = json_number_at(summary, "radiated_angular_momentum.2");
    assert_close(json_number_at(summary, "angular_momentum_initial.2"), 3, 1e-14);
    // Each quantum takes m with its energy omega; the burst's width in frequency blurs that.
    assert_relative(lost / energy, 2 / (creal(kerr) / 2), 0.25);
    assert_close(json_number_at(summary, "balance.energy_error"), (energy - 0.1) / 2.1, 1e-5);
    assert_close(json_number_at(summary, "balance.angular_momentum_error"), (0.2 - lost) / 3,
                 1e-12);
    assert_between(json_number_at(summary, "balance.kick.2"), -energy / 2, -energy / 4);
    assert_close(json_number_at(summary, "bondi_momentum_final.2"), -1e-5, 1e-7);
    assert_close(json_number_at(summary, "balance.momentum_error_over_radiated"),
                 1 - 1e-5 / json_number_at(summary, "radiated_momentum.2"), 1e-4);

    assert_relative(json_number_at(summary, "balance.energy_error_over_radiated"), 1 - 0.1 / energy,
                    1e-3);

    assert_contains(json_text_at(summary, "ringdown.source"), "horizon");
    assert_close(json_number_at(summary, "ringdown.exact_frequency"), creal(kerr), 1e-7);
    assert_close(json_number_at(summary, "ringdown.frequency"), creal(kerr), 1e-5);
    assert_close(json_number_at(summary, "ringdown.damping"), -cimag(kerr), 1e-5);
    json_decref(summary);
}

Test(scri_summary, gives_a_kick_only_if_the_last_cut_confirms_it) {
    json_t *refuted = summarise_merger(1, true);
    assert_that(json_is_null(json_find(refuted, "kick")));
    assert_contains(json_text_at(refuted, "null_reasons.kick"), "momentum on the last cut");
    const double flux = json_number_at(refuted, "radiated_momentum.2");
    json_t *confirmed = summarise((Merger){2.1, 1, 1, true, -0.7 * flux, 0});
    assert_relative(json_number_at(confirmed, "kick.2"), -flux / 2.1, 0.01);
    assert_that(!json_find(confirmed, "null_reasons.kick"));
    json_decref(confirmed);
    json_decref(refuted);
}

// One solar mass is 4.9255 microseconds, so M omega = 1 is 32,312 Hz for it.
Test(scri_summary, gives_the_remnant_in_suns_and_hertz) {
    json_t *summary = summarise_merger(1, true);
    const json_t *units = json_find(summary, "physical_units");
    assert_close(json_number_at(summary, "remnant.dimensionless_spin.2"), 0.7, 1e-12);
    assert_close(json_number_at(units, "final_solar_masses"), 60, 1e-12);
    assert_relative(json_number_at(units, "ringdown_hz"), 32312 * creal(kerr) / 60, 1e-4);
    assert_relative(json_number_at(units, "ringdown_decay_seconds"), 4.9255e-6 * 60 / -cimag(kerr),
                    1e-3);
    assert_relative(json_number_at(units, "waveform_seconds"), 399.5 * 30 * 4.9255e-6, 1e-4);
    json_decref(summary);
}

// A hole that turns about a slanted axis rings with m = 2 about that axis, and more weakly with
// m = 1 at another frequency. It flies off at 0.02 c.
Test(scri_summary, fits_the_ringdown_in_the_remnants_frame) {
    static const double axis[3] = {6.0 / 7, -2.0 / 7, -3.0 / 7},
                        first[3] = {2.0 / 7, -3.0 / 7, 6.0 / 7},
                        second[3] = {-3.0 / 7, -6.0 / 7, -2.0 / 7};
    Waveform own = {.l_max = 6, .spacing = 0.5};
    while (own.rows < 800)
        waveform_append(&own);
    SphereGrid grid = sphere_grid_create(8);
    for (const SpherePoint *p = grid.at; p < grid.at + grid.count; p++) {
        const double complex m[3] = {cos(p->theta) * cos(p->phi) + I * sin(p->phi),
                                     cos(p->theta) * sin(p->phi) - I * cos(p->phi), -sin(p->theta)};
        double complex Y[5], arm = 0, up = 0;
        FOR_AXES (d) {
            arm += (first[d] + I * second[d]) * m[d];
            up += axis[d] * m[d];
        }
        spin_harmonics(2, p->theta, p->phi, Y);
        for (int row = 0; row < own.rows; row++)
            for (int mode = 0; mode < 5; mode++)
                waveform_row(&own, row)[mode] += p->weight * conj(Y[mode]) * strain_at(row * 0.5) *
                                                 arm * (arm + 0.5 * up * cexp(0.02 * I * row));
    }
    sphere_grid_release(&grid);
    const BmsFrame away = {.velocity = {0, -0.02, 0}}, back = {.velocity = {0, 0.02, 0}};
    ScriSphere scri = {.psi4 = bms_transform_psi4(&own, &away)};
    const Remnant remnant = {2, {2.8 * axis[0], 2.8 * axis[1], 2.8 * axis[2]}};
    json_t *fit = scri_describe_ringdown(&(Radiation){.scri = &scri}, &back, remnant, "horizon");
    assert_close(json_number_at(fit, "exact_frequency"), creal(kerr), 1e-7);
    assert_close(json_number_at(fit, "frequency"), creal(kerr), 2e-5);
    assert_close(json_number_at(fit, "damping"), -cimag(kerr), 2e-5);
    assert_close(json_number_at(fit, "axis.0"), -axis[0], 1e-12);
    json_decref(fit);
    waveform_release(&scri.psi4);
    waveform_release(&own);
}

// As at the mass ratio 30: 1e-5 is radiated, and the horizon's mass is 4e-5 off.
TestOnRanks(scri_summary, says_why_a_faint_merger_has_no_balance, 1) {
    json_t *summary = summarise_merger_of(2 + 5e-5, 0.1, 1, true);
    assert_between(json_number_at(summary, "radiated_energy"), 3e-6, 3e-5);
    assert_that(json_is_null(json_find(summary, "balance.energy_error_over_radiated")));
    assert_contains(scri_null_reason(summary, "balance.energy_error_over_radiated"),
                    "cannot confirm");
    warnings_share(MPI_COMM_WORLD);
    assert_that(warnings_count() == 1);
    json_decref(summary);
}

// Horizons about inner Scris count although they are no holes, and so do holes without a horizon.
Test(scri_summary, makes_no_balance_with_one_horizon_of_several) {
    for (int holes = 0; holes <= 2; holes += 2) {
        json_t *summary = summarise_merger(holes, false);
        assert_that(!json_find(summary, "balance.energy_error"), "%d holes", holes);
        json_decref(summary);
    }
}

Test(scri_summary, falls_back_on_the_fluxes_without_a_common_horizon) {
    json_t *summary = summarise_merger(2, false);
    assert_contains(json_text_at(summary, "ringdown.source"), "fluxes");
    assert_close(json_number_at(summary, "ringdown.mass"),
                 2.1 - json_number_at(summary, "radiated_energy"), 1e-5);
    json_decref(summary);
}

// The horizon has lost 0.1, and the waves carry away far less.
TestOnRanks(scri_summary, warns_of_a_balance_that_fails, 1) {
    json_decref(summarise_merger(2, false));
    warnings_share(MPI_COMM_WORLD);
    assert_that(warnings_count() == 0);
    json_decref(summarise_merger(1, true));
    warnings_share(MPI_COMM_WORLD);
    assert_that(warnings_count() == 1);
    assert_contains(warnings_text(0), "does not balance");
}

// The shipped mergers miss by under 2%. One that missed by 8% had lost 1e-3 of its final mass.
TestOnRanks(scri_summary, tells_a_resolved_balance_from_a_coarse_one, 1) {
    const double loudness = 4; // radiates 1% of the mass, far above the check's floor
    json_t *summary = summarise_merger_of(2.1, loudness, 2, false);
    const double radiated = json_number_at(summary, "radiated_energy");
    json_decref(summary);
    json_decref(summarise_merger_of(2 + 1.02 * radiated, loudness, 1, true));
    warnings_share(MPI_COMM_WORLD);
    assert_that(warnings_count() == 0);
    json_decref(summarise_merger_of(2 + 1.08 * radiated, loudness, 1, true));
    warnings_share(MPI_COMM_WORLD);
    assert_that(warnings_count() == 1);
    assert_contains(warnings_text(0), "does not balance");
}

TestOnRanks(scri_summary, writes_no_strain_once_another_job_has_the_lock, 1) {
    const Scene scene = {.comm = MPI_COMM_WORLD,
                         .output = output_open(MPI_COMM_WORLD, scratch_path("run"))};
    RemnantStrain remnant = {.strain = {.l_max = 2, .spacing = 1}};
    waveform_append(&remnant.strain);
    const char *path = scratch_path("run/" REMNANT_STRAIN_FILE);
    scri_write_remnant_strain(&scene, &remnant, 1);
    assert_that(remove(path) == 0);

    scratch_write("run/.lock", "node8 99\n");
    output_flush(scene.output);
    error_clear();
    scri_write_remnant_strain(&scene, &remnant, 1);
    assert_that(!path_exists(path));
    waveform_release(&remnant.strain);
    output_close(scene.output);
}

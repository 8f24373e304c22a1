// What the summary says of the remnant and its ringdown, also in physical units.
#include "analysis/scri/quasinormal.h"
#include "analysis/scri/ringdown.h"
#include "base/numeric.h"
#include "initial_data/binary/binary.h"
#include "monitors/scri_results.h"

// c^5 / G
static const double planck_watts = 3.628255e52;
// A smaller S / M^2 has no direction that counts.
static const double least_spin = 1e-3;

// Along the spin or against it, so that a remnant that turns about z keeps the waves' axes.
static void find_axis(Remnant remnant, double axis[3]) {
    const double size = sqrt(dot(remnant.spin, remnant.spin));
    FOR_AXES (d)
        axis[d] = size > least_spin * square(remnant.mass)
                      ? remnant.spin[d] / copysign(size, remnant.spin[2])
                      : d == 2;
}

static json_t *describe_fit(const Waveform *quadrupole, Remnant remnant, const double axis[3],
                            const char *source) {
    Ringdown fit = ringdown_fit(quadrupole, remnant.mass);
    if (!fit.found)
        return json_null();
    const double mass = remnant.mass, spin = sqrt(dot(remnant.spin, remnant.spin)) / square(mass);
    const int order = ringdown_order(quadrupole, &fit, (double[]){0, 0, dot(remnant.spin, axis)});
    const double complex exact = quasinormal_frequency(order, spin);
    return json_pack(
        "{si si so so so so so so so so so so so so ss}", "l", 2, "m", fit.m, "axis",
        summary_vector(axis), "frequency", summary_number(mass * creal(fit.omega)), "damping",
        summary_number(-mass * cimag(fit.omega)), "exact_frequency", summary_number(creal(exact)),
        "exact_damping", summary_number(-cimag(exact)), "spread", summary_number(mass * fit.spread),
        "misfit", summary_number(fit.misfit), "peak_time", summary_number(fit.peak_time), "start",
        summary_number(fit.start), "end", summary_number(fit.end), "mass", summary_number(mass),
        "dimensionless_spin", summary_number(spin), "source", source);
}

json_t *scri_describe_ringdown(const Radiation *radiation, const BmsFrame *frame, Remnant remnant,
                               const char *source) {
    const Waveform *psi4 = &radiation->scri->psi4;
    double axis[3];
    find_axis(remnant, axis);
    Waveform at_rest = frame ? bms_transform_psi4(psi4, frame) : (Waveform){0};
    Waveform quadrupole = ringdown_quadrupole(frame ? &at_rest : psi4, axis);
    json_t *entry = describe_fit(&quadrupole, remnant, axis, source);
    waveform_release(&quadrupole);
    waveform_release(&at_rest);
    return entry;
}

json_t *scri_describe_remnant(Remnant remnant, double total_mass, const json_t *summary) {
    double spin[3], kick[3] = {0};
    const bool has_kick =
        json_unpack(json_object_get(summary, "kick"), "[FFF]", &kick[0], &kick[1], &kick[2]) == 0;
    FOR_AXES (d) {
        spin[d] = remnant.spin[d] / square(remnant.mass);
        kick[d] *= light_km_per_s;
    }
    return json_pack("{so so so}", "mass_over_total", summary_number(remnant.mass / total_mass),
                     "dimensionless_spin", summary_vector(spin), "kick_km_s",
                     has_kick ? summary_vector(kick) : json_null());
}

json_t *scri_describe_in_physical_units(const Radiation *radiation, double total_mass,
                                        double solar_masses, const json_t *summary) {
    const double suns = solar_masses / total_mass, seconds = suns * solar_mass_seconds;
    const json_t *ringdown = json_object_get(summary, "ringdown");
    const double ringing = seconds * summary_number_at(ringdown, "mass");
    const double news = waveform_norm(&radiation->news, waveform_peak(&radiation->news, 0));
    json_t *entry = json_object();
    summary_set(entry, "total_solar_masses", solar_masses);
    summary_set(entry, "seconds_per_time", seconds);
    summary_set(entry, "waveform_seconds", seconds * summary_number_at(summary, "bondi_time"));
    summary_set(entry, "final_solar_masses",
                suns * summary_number_at(json_object_get(summary, "balance"), "horizon_mass"));
    summary_set(entry, "radiated_solar_masses",
                suns * summary_number_at(summary, "radiated_energy"));
    summary_set(entry, "peak_luminosity_watts", planck_watts * square(news) / (16 * M_PI));
    summary_set(entry, "ringdown_hz",
                summary_number_at(ringdown, "frequency") / (2 * M_PI * ringing));
    summary_set(entry, "ringdown_decay_seconds", ringing / summary_number_at(ringdown, "damping"));
    return entry;
}

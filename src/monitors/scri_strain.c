// When the strain in the remnant's frame can be had, and what the summary says of it.
#include "base/log.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "monitors/scri_results.h"

double scri_total_mass(const Radiation *radiation, const Scene *scene) {
    const InitialData *data = scene->problem->data;
    if (data->puncture_count == 0)
        return radiation->scri->progress.initial.energy;
    double sum = 0;
    for (int i = 0; i < data->puncture_count; i++) {
        if (!scene->horizons || !isfinite(scene->horizons->horizons.at[i].first_found))
            return data->mass_scale;
        sum +=
            scene->horizons->horizons.at[i].first.mass * (1 + data->punctures[i].relaxation_gain);
    }
    return sum;
}

// Light needs about half of Scri's coordinate radius to get there from the centre.
bool scri_has_rung_down(const Radiation *radiation, const Scene *scene) {
    const Horizon *remnant = tracker_remnant(scene->horizons);
    double mass = scri_total_mass(radiation, scene);
    double end = (radiation->news.rows - 1) * radiation->news.spacing;
    return remnant && remnant_has_settled(radiation, mass) &&
           end > remnant->first_found + radiation->scri->first_radius / 2 +
                     RINGDOWN_MASSES * mass / 2;
}

static json_t *describe(const RemnantStrain *remnant, double mass) {
    const Waveform *strain = &remnant->strain;
    int peak = waveform_peak(strain, 0);
    return json_pack("{ss so so so so so so so}", "file", REMNANT_STRAIN_FILE, "mass",
                     summary_number(mass), "origin", summary_vector(remnant->frame.origin),
                     "velocity", summary_vector(remnant->frame.velocity), "peak",
                     summary_number(waveform_norm(strain, peak) / mass), "drift",
                     summary_number(remnant->drift / mass), "magnetic_offset",
                     summary_number(bms_magnetic_offset(&remnant->frame, strain->l_max) / mass),
                     "residue", summary_number(remnant->residue / mass));
}

void scri_summarise_strain(const Radiation *radiation, const Scene *scene, json_t *summary) {
    if (!scene->last || !tracker_remnant(scene->horizons))
        return;
    json_object_set_new(summary, "strain", json_null());
    if (!scri_has_rung_down(radiation, scene))
        return;
    double mass = scri_total_mass(radiation, scene);
    RemnantStrain remnant = remnant_strain(radiation, mass);
    if (remnant.strain.rows > 0) {
        scri_write_remnant_strain(scene, &remnant, mass);
        json_object_set_new(summary, "strain", describe(&remnant, mass));
    } else {
        warning_raise("remnant strain",
                      "there is no " REMNANT_STRAIN_FILE ", as the run began with a version "
                      "that did not keep Psi2 on Scri; run it again from the start");
    }
    waveform_release(&remnant.strain);
}

void scri_conclude_strain(const json_t *summary) {
    const json_t *strain = json_object_get(summary, "strain");
    double peak, drift, residue;
    if (json_unpack((json_t *)strain, "{sF sF sF}", "peak", &peak, "drift", &drift, "residue",
                    &residue) == 0)
        log_info("Strain in the remnant's frame: " REMNANT_STRAIN_FILE
                 "; it peaks at %.4g and ends within %.1e of zero, "
                 "with a drift of %.1e taken out",
                 peak, residue, drift);
    else if (strain && json_number_value(json_object_get(summary, "bondi_time")) > 0)
        log_info("Strain in the remnant's frame: none; it needs a ringdown of %d M at Scri",
                 RINGDOWN_MASSES);
}

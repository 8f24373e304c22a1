// When the strain in the remnant's frame can be had, and what the summary says of it.
#include "analysis/scri/direct.h"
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
double scri_delay(const Radiation *radiation) {
    return radiation->scri->first_radius / 2;
}

double scri_arrival(const Radiation *radiation, double time) {
    return bearing_at(&radiation->scri->bearings, time).u + scri_delay(radiation);
}

// NULL if it has. Release with free.
static char *why_not_rung_down(const Radiation *radiation, const Scene *scene) {
    const double faded = 0.05;
    const Horizon *remnant = tracker_remnant(scene->horizons);
    if (!remnant)
        return text_format("no horizon encloses all the holes");
    const double mass = scri_total_mass(radiation, scene),
                 late = remnant_late_news(radiation, mass);
    const double end = (radiation->news.rows - 1) * radiation->news.spacing;
    if (isnan(late) ||
        end <= scri_arrival(radiation, remnant->first_found) + RINGDOWN_MASSES * mass / 2)
        return text_format("it needs a ringdown of %d M at Scri; a later time.end gives it",
                           RINGDOWN_MASSES);
    if (late > faded)
        return text_format("the last news are still %.2g%% of their peak, and must be under %g%%; "
                           "if a later time.end does not help, they are the mesh's noise",
                           100 * late, 100 * faded);
    return NULL;
}

bool scri_has_rung_down(const Radiation *radiation, const Scene *scene) {
    char *reason = why_not_rung_down(radiation, scene);
    const bool has = !reason;
    free(reason);
    return has;
}

static json_t *describe(const RemnantStrain *remnant, double drift, double mass) {
    const Waveform *strain = &remnant->strain;
    int peak = waveform_peak(strain, 0);
    return json_pack("{ss so so so so so so so}", "file", REMNANT_STRAIN_FILE, "mass",
                     summary_number(mass), "origin", summary_vector(remnant->frame.origin),
                     "velocity", summary_vector(remnant->frame.velocity), "peak",
                     summary_number(waveform_norm(strain, peak) / mass), "drift",
                     summary_number(drift / mass), "magnetic_offset",
                     summary_number(bms_magnetic_offset(&remnant->frame, strain->l_max) / mass),
                     "residue", summary_number(remnant->residue / mass));
}

bool scri_summarise_strain(const Radiation *radiation, const Scene *scene, json_t *summary,
                           BmsFrame *frame) {
    static const char no_psi2[] = "the run began with a version that did not keep Psi2 on Scri";
    if (!direct_fields_are_whole(radiation->scri))
        warning_raise("drift",
                      "the news, the strain and the fluxes keep their drift, as %s; run it again "
                      "from the start",
                      no_psi2);
    if (!tracker_remnant(scene->horizons))
        return false;
    char *reason = direct_fields_are_whole(radiation->scri) ? why_not_rung_down(radiation, scene)
                                                            : text_format("%s", no_psi2);
    const double mass = scri_total_mass(radiation, scene);
    RemnantStrain remnant = reason ? (RemnantStrain){0} : remnant_strain(radiation, mass);
    const bool found = remnant.strain.rows > 0;
    *frame = remnant.frame;
    if (found) {
        scri_write_remnant_strain(scene, &remnant, mass);
        json_object_set_new(summary, "strain", describe(&remnant, radiation->drift, mass));
    } else {
        json_object_set_new(summary, "strain", json_null());
        scri_explain_null(summary, "strain", reason ? reason : "the remnant's frame is not finite");
    }
    waveform_release(&remnant.strain);
    free(reason);
    return found;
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
        log_info("Strain in the remnant's frame: none; %s", scri_null_reason(summary, "strain"));
}

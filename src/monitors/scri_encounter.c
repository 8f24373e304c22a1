// What a pair that starts far apart brings in and radiates, without the first slice's burst. Most
// of that burst lies above scri.l_max, so the fluxes cannot account for it.
#include "analysis/scri/direct.h"
#include "base/log.h"
#include "base/warnings.h"
#include "monitors/scri_results.h"

// Over the mass: Psi2 gives the Bondi mass no better where Scri is far.
static const double bondi_mass_accuracy = 3e-4;

static int row_at(const Radiation *radiation, double u) {
    return (int)lround(u / radiation->news.spacing);
}

// The lull's later half, as the burst's echoes still fade in the first.
static int quiet_rows(const Radiation *radiation, Lull lull) {
    return row_at(radiation, (lull.end - lull.begin) / 2);
}

// What is on the cut plus what has been radiated, averaged over the readings' noise.
static Charges mean_total(const Radiation *radiation, int first, int last) {
    Charges mean = {0};
    const int rows = last - first + 1;
    for (int row = first; row <= last; row++) {
        const Charges *radiated = &radiation->radiated[row];
        double on_cut[3];
        direct_angular_momentum(radiation->scri, row, on_cut);
        mean.energy += (radiation_bondi_mass(radiation, row) + radiated->energy) / rows;
        FOR_AXES (d)
            mean.angular_momentum[d] += (on_cut[d] + radiated->angular_momentum[d]) / rows;
    }
    return mean;
}

bool scri_charges_in_lull(const Radiation *radiation, Lull lull, Charges *charges) {
    const int last = row_at(radiation, lull.end);
    if (last == 0 || last >= radiation->news.rows || !direct_fields_are_whole(radiation->scri))
        return false;
    const Charges mean = mean_total(radiation, last - quiet_rows(radiation, lull), last);
    charges->energy = mean.energy;
    FOR_AXES (d)
        charges->angular_momentum[d] = mean.angular_momentum[d];
    return true;
}

// NaN until as many rows as were read in the lull have followed it.
static double final_total_energy(const Radiation *radiation, Lull lull) {
    const int last = radiation->news.rows - 1, first = last - quiet_rows(radiation, lull);
    return first >= row_at(radiation, lull.end) ? mean_total(radiation, first, last).energy : NAN;
}

json_t *scri_describe_encounter(const Radiation *radiation, Lull lull, const Charges *total) {
    const Charges *before = &radiation->radiated[row_at(radiation, lull.begin)],
                  *after = &radiation->radiated[radiation->news.rows - 1];
    const double incoming = total->energy - before->energy,
                 radiated = after->energy - before->energy,
                 error = final_total_energy(radiation, lull) - total->energy;
    double brought[3], lost[3];
    FOR_AXES (d) {
        brought[d] = total->angular_momentum[d] - before->angular_momentum[d];
        lost[d] = after->angular_momentum[d] - before->angular_momentum[d];
    }
    json_t *entry = json_object();
    summary_set(entry, "since", lull.begin);
    summary_set(entry, "first_burst_energy", radiation->scri->progress.initial.energy - incoming);
    summary_set(entry, "incoming_energy", incoming);
    json_object_set_new(entry, "incoming_angular_momentum", summary_vector(brought));
    summary_set(entry, "radiated_energy", radiated);
    json_object_set_new(entry, "radiated_angular_momentum", summary_vector(lost));
    summary_set(entry, "energy_error", error / incoming);
    summary_set(entry, "energy_error_over_radiated", error / radiated);
    return entry;
}

const json_t *scri_own_waves(const json_t *summary) {
    const json_t *encounter = json_object_get(summary, "encounter");
    return json_is_object(encounter) ? encounter : summary;
}

void scri_judge_encounter(const json_t *encounter) {
    const double error = summary_number_at(encounter, "energy_error");
    if (fabs(error) > bondi_mass_accuracy &&
        fabs(summary_number_at(encounter, "energy_error_over_radiated")) > energy_tolerance)
        warning_raise("energy balance",
                      "the energy does not balance: the Bondi mass differs by %.2g of itself from "
                      "what the fluxes leave, and %.2g was radiated; lower refinement.wave_width, "
                      "or raise scri.l_max if the highest modes are strong",
                      error, summary_number_at(encounter, "radiated_energy"));
}

// A remnant's horizon gives the better balance.
void scri_conclude_encounter(const json_t *summary) {
    const json_t *encounter = json_object_get(summary, "encounter");
    if (!json_is_object(encounter))
        return;
    log_info("The first burst took %.3g. The holes came in with the energy %.6g, and radiated %.4e "
             "since u = %.4g",
             summary_number_at(encounter, "first_burst_energy"),
             summary_number_at(encounter, "incoming_energy"),
             summary_number_at(encounter, "radiated_energy"),
             summary_number_at(encounter, "since"));
    const double error = summary_number_at(encounter, "energy_error_over_radiated");
    if (isfinite(error) && !json_object_get(summary, "remnant"))
        log_info("  the Bondi mass differs from what that leaves by %+.2g%% of it", 100 * error);
}

// What is derived from the waveform of one spherical Scri: files that are written whole, the
// summary and the closing lines. Every rank calls these, but only the lock's holder writes, and
// none waits for another.
#pragma once

#include "analysis/scri/remnant_frame.h"
#include "monitors/monitor.h"

#define REMNANT_STRAIN_FILE "rhOverM_remnant_frame.h5"
#define HORIZONS_FILE "Horizons.h5"
#define METADATA_FILE "metadata.json"
#define BEARINGS_FILE "bearings.asc"

static const double light_km_per_s = 299792.458;
// A smaller kick counts as none.
static const double least_kick_km_per_s = 0.005;
// The mass that is left and the fluxes must agree to this share of the radiated energy.
static const double energy_tolerance = 0.05;

typedef struct {
    double mass, spin[3];
} Remnant;

// Appends the rows from `first` on to the Einstein Toolkit's files.
void scri_write_modes(Output *output, int index, const Waveform *psi4, int first);
// The table of the mass and the fluxes, the HDF5 files of SXS, and the first Scri's bearings.
void scri_write_radiation(const Scene *scene, int index, const Radiation *radiation);
// The strain in the remnant's frame, which must have rows.
void scri_write_remnant_strain(const Scene *scene, const RemnantStrain *remnant, double mass);
// Horizons.h5 and metadata.json, for a run with two punctures.
void scri_write_catalogue(const Radiation *radiation, const Scene *scene, const json_t *summary);

// The unit of SXS: the sum of the punctures' first horizon masses, with what those of a [binary]
// gain as they relax; without any, the Bondi mass.
double scri_total_mass(const Radiation *radiation, const Scene *scene);
// The Bondi time that light takes from the holes to Scri.
double scri_delay(const Radiation *radiation);
// The Bondi time at which light arrives that leaves the holes at that time of the grid.
double scri_arrival(const Radiation *radiation, double time);
// Whether one horizon encloses all the holes, and the waves of its birth have passed Scri.
bool scri_has_rung_down(const Radiation *radiation, const Scene *scene);

// Why a key of the summary is null. The key is a path such as "ringdown.spread", and the reason,
// which is NULL if none was given, is a sentence without its full stop.
void scri_explain_null(json_t *summary, const char *key, const char *reason);
const char *scri_null_reason(const json_t *summary, const char *key);

// One entry of the summary's list "scris".
json_t *scri_describe(const Radiation *radiation, const Scene *scene, const json_t *summary);
// Adds the key "strain". Once the run has rung down, it also writes that file, and gives the
// remnant's frame; until then it returns false.
bool scri_summarise_strain(const Radiation *radiation, const Scene *scene, json_t *summary,
                           BmsFrame *frame);
// The summary's own keys, which speak of the first Scri. The remnant's frame may be NULL.
void scri_summarise(const Radiation *radiation, const BmsFrame *frame, const Scene *scene,
                    json_t *summary);
// Two of those keys. The second needs the summary's kick.
json_t *scri_describe_ringdown(const Radiation *radiation, const BmsFrame *frame, Remnant remnant,
                               const char *source);
json_t *scri_describe_remnant(Remnant remnant, double total_mass, const json_t *summary);
// Those keys in suns, seconds and hertz, for a binary of that many solar masses.
json_t *scri_describe_in_physical_units(const Radiation *radiation, double total_mass,
                                        double solar_masses, const json_t *summary);

// Sets the energy and the angular momentum to those on the lull's cuts, plus what was radiated.
// False until a lull has passed.
bool scri_charges_in_lull(const Radiation *radiation, Lull lull, Charges *charges);
// The summary's "encounter", from those charges.
json_t *scri_describe_encounter(const Radiation *radiation, Lull lull, const Charges *total);
// The part of the summary whose radiated energy and angular momentum leave out such a first burst.
const json_t *scri_own_waves(const json_t *summary);
// Warns if an encounter's energy does not balance.
void scri_judge_encounter(const json_t *encounter);

// NaN for what is missing or null.
double summary_number_at(const json_t *object, const char *key);

void scri_conclude_encounter(const json_t *summary);
void scri_conclude_strain(const json_t *summary);
void scri_conclude(const json_t *summary);
